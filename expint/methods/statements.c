#include "expint/methods/statements.h"

#include "expint/base/text.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FORMAT_VERSION = 1 };

expint_status xp_at_line(const xp_statements *list, const xp_statement *s, expint_status status) {
    if (status != EXPINT_OK && list->error)
        xp_describe(list->error, status, "%s:%d: %.40s: %s", list->origin, s->line, s->key,
                    list->error->message);
    return status;
}

xp_statement *xp_statements_find(xp_statements *list, const char *key) {
    for (int i = 0; i < list->count; i++)
        if (strcmp(list->statements[i].key, key) == 0)
            return &list->statements[i];
    return NULL;
}

static void cut_comment(char *line) {
    char quote = '\0';
    for (char *at = line; *at; at++) {
        if (quote) {
            if (*at == quote)
                quote = '\0';
        } else if (*at == '"') {
            quote = *at;
        } else if (*at == '#' || (*at == ';' && (at == line || at[-1] == ' ' || at[-1] == '\t'))) {
            *at = '\0';
            return;
        }
    }
}

long xp_stage_of_key(const char *key) {
    if (key[0] != 'a' || key[1] < '1' || key[1] > '9' || key[1 + strspn(key + 1, "0123456789")])
        return 0;
    return strtol(key + 1, NULL, 10);
}

int xp_count_entries(const char *list) {
    int count = 1;
    for (; *list; list++)
        count += *list == ',';
    return count;
}

bool xp_is_prose_key(const char *key) {
    return strcmp(key, "name") == 0 || strcmp(key, "summary") == 0;
}

bool xp_is_estimate_key(const char *key) {
    return strcmp(key, "e") == 0 || strncmp(key, "e:", 2) == 0;
}

bool xp_names_row(xp_statements *list, const char *name) {
    const xp_statement *s = xp_statements_find(list, name);
    return strcmp(name, "b") == 0 || (s ? s->stage : xp_stage_of_key(name)) > 0;
}

/* Papers call single entries a21 or a52. A row from the tenth on is a list, or copies a row. */
static void find_stages(xp_statements *list) {
    for (xp_statement *s = list->statements; s < list->statements + list->count; s++) {
        const long stage = xp_stage_of_key(s->key);
        char copied[16];
        snprintf(copied, sizeof copied, "%s", s->value);
        xp_text_lower(copied);
        if (stage < 10 || strchr(s->value, ',') || xp_names_row(list, copied))
            s->stage = (int)(stage < INT_MAX ? stage : INT_MAX);
    }
}

static bool is_helper(const xp_statement *s) {
    if (xp_text_is_among(s->key, "format name summary order b c low_a low_b"))
        return false;
    return s->stage == 0 && !xp_is_estimate_key(s->key);
}

static const xp_form *lookup_helper(const char *name, void *context) {
    xp_statement *s = xp_statements_find(context, name);
    if (!s || !s->helper)
        return NULL;
    s->used = true;
    return s->helper;
}

expint_status xp_statements_weight(xp_statements *list, const xp_statement *s, const char *text,
                                   xp_form *weight) {
    if (strchr(text, '?'))
        return XP_REFUSE_AT(list, s, "a ? belongs in a template, which 'expturb derive' fills in");
    return xp_at_line(list, s, xp_parse_weight(text, &list->words, weight, list->error));
}

static expint_status read_helper(xp_statements *list, xp_statement *s) {
    if (xp_name_is_reserved(s->key))
        return XP_REFUSE_AT(list, s, "this name already has a meaning; leave the line out");
    if (strchr(s->value, ','))
        return XP_REFUSE_AT(list, s,
                            "unknown key; the lists are c, a2, a3, ..., b, e, low_a and low_b");
    xp_form form;
    if (xp_statements_weight(list, s, s->value, &form) != EXPINT_OK)
        return XP_FAIL(list->error, list->error->status,
                       "%s (%s is no key of the format, so it is read as a helper)",
                       list->error->message, s->key);
    s->helper = xp_arena_take(&list->helpers, 1, sizeof form);
    if (!s->helper)
        return XP_OUT_OF_MEMORY(list->error, "a tableau");
    *s->helper = form;
    return EXPINT_OK;
}

expint_status xp_statements_split(xp_statements *list, char *text) {
    int number = 0;
    for (char *line; (line = xp_text_line(&text));) {
        number++;
        cut_comment(line);
        line = xp_text_trim(line);
        if (*line == '\0')
            continue;
        char *equals = strchr(line, '=');
        if (!equals || equals == line)
            return XP_REFUSE(list->error, "%s:%d: expected 'name = value', not '%.60s'",
                             list->origin, number, line);
        *equals = '\0';
        xp_text_lower(line);
        const xp_statement next = {
            number, xp_text_trim(line), xp_text_unquote(xp_text_trim(equals + 1)), NULL, 0, false};
        const xp_statement *earlier = xp_statements_find(list, next.key);
        if (earlier)
            return XP_REFUSE_AT(list, &next, "repeated; first given on line %d", earlier->line);
        if (list->count == XP_MAX_STATEMENTS)
            return XP_REFUSE_AT(list, &next, "a tableau may have at most %d definitions",
                                XP_MAX_STATEMENTS);
        list->statements[list->count++] = next;
    }
    find_stages(list);
    return EXPINT_OK;
}

expint_status xp_statements_read(xp_statements *list, char *text) {
    XP_TRY(xp_statements_split(list, text));
    const xp_statement *format = xp_statements_find(list, "format");
    if (format && strcmp(format->value, "1") != 0)
        return XP_REFUSE_AT(list, format, "this version reads format %d", FORMAT_VERSION);
    list->words = (xp_vocabulary){.lookup = lookup_helper, .context = list};
    for (const xp_statement *s = list->statements; s < list->statements + list->count; s++)
        if (!xp_is_prose_key(s->key))
            xp_survey_decimals(s->value, &list->words);
    for (int i = 0; i < list->count; i++)
        if (is_helper(&list->statements[i]))
            XP_TRY(read_helper(list, &list->statements[i]));
    return EXPINT_OK;
}
