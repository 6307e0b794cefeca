#include "src/derive/template.h"

#include "expint/base/text.h"
#include "expint/methods/trees.h"
#include "models/expressions/numbers.h"
#include "src/formats/output.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_FILE_BYTES = 1 << 20 };

static bool is_own_key(const char *key) {
    return xp_text_is_among(key, "base family objective ssp margin may_meet");
}

static void write_line(const xp_statement *s, FILE *out, entry_writer fill, const void *context,
                       size_t *unknown) {
    if (xp_is_prose_key(s->key)) {
        fprintf(out, strpbrk(s->value, "#;") ? "%s = \"%s\"\n" : "%s = %s\n", s->key, s->value);
        return;
    }
    fprintf(out, "%s = ", s->key);
    for (const char *c = s->value; *c; c++) {
        if (*c == '?')
            fill(out, (*unknown)++, context);
        else
            fputc(*c, out);
    }
    fputc('\n', out);
}

/* The supplied rows are read first, since others may copy them, but belong after the headings. */
static bool is_heading(const xp_statement *s) {
    return xp_is_prose_key(s->key) || strcmp(s->key, "order") == 0 || strcmp(s->key, "format") == 0;
}

void template_write(const method_template *t, FILE *out, entry_writer fill, const void *context) {
    size_t unknown = 0;
    for (int headings = 1; headings >= 0; headings--)
        for (const xp_statement *s = t->lines.statements; s < t->lines.statements + t->lines.count;
             s++)
            if (is_heading(s) == headings && !is_own_key(s->key))
                write_line(s, out, fill, context, &unknown);
}

/* All differ, so that no two nodes or rows pass for the same. */
static void write_placeholder(FILE *out, size_t unknown, const void *context) {
    const method_template *t = context;
    fprintf(out, "%zu/1009%s", 200 + unknown,
            t->is_exponential && t->unknowns[unknown].home == IN_ROW ? " p1" : "");
}

/* Line i is statement i. The nodes of a classical method are conditions, which placeholders would
 * fail. */
static void write_skeleton(FILE *out, const void *content) {
    const method_template *t = content;
    size_t unknown = 0;
    for (const xp_statement *s = t->lines.statements; s < t->lines.statements + t->lines.count;
         s++) {
        const bool is_left_out =
            is_own_key(s->key) || (!t->is_exponential && strcmp(s->key, "c") == 0);
        fputs(is_left_out ? "# " : "", out);
        write_line(s, out, write_placeholder, t, &unknown);
    }
}

static expint_status parse_skeleton(method_template *t) {
    expint_error *error = t->lines.error;
    char *text = write_to_memory(write_skeleton, t);
    if (!text)
        return XP_OUT_OF_MEMORY(error, "the template");
    const expint_status status = expint_method_parse(text, "", &t->method, error);
    free(text);
    char *rest = NULL;
    const long line =
        status != EXPINT_OK && error->message[0] == ':' ? strtol(error->message + 1, &rest, 10) : 0;
    if (line > 0 && line <= t->lines.count)
        xp_describe(error, status, "%s:%d%s", t->lines.origin, t->lines.statements[line - 1].line,
                    rest);
    return status;
}

/* Rows past the stages count from the end, until the number of stages is known. */
enum { RESULT_ROW = -2, ESTIMATE_ROW = -1, NO_ROW = -3 };

static int row_named(method_template *t, const char *name) {
    const xp_statement *s = t->lines.statements;
    while (s < t->lines.statements + t->lines.count && !xp_is_estimate_key(s->key))
        s++;
    if (s < t->lines.statements + t->lines.count && strcmp(s->key, name) == 0)
        return ESTIMATE_ROW;
    return strcmp(name, "b") == 0          ? RESULT_ROW
           : xp_names_row(&t->lines, name) ? (int)xp_stage_of_key(name) - 1
                                           : NO_ROW;
}

static expint_status list_unknowns(method_template *t, const xp_statement *s) {
    const int row = row_named(t, s->key);
    const entry_home home = row != NO_ROW                  ? IN_ROW
                            : strcmp(s->key, "low_a") == 0 ? IN_LOW_A
                            : strcmp(s->key, "low_b") == 0 ? IN_LOW_B
                                                           : IN_NODES;
    int column = 0;
    for (const char *item = s->value; *item;
         column++, item += strcspn(item, ","), item += *item == ',') {
        const size_t length = strcspn(item, ",");
        const char *mark = memchr(item, '?', length);
        if (!mark)
            continue;
        if (mark != item + strspn(item, " \t") ||
            mark + 1 + strspn(mark + 1, " \t") != item + length ||
            (home == IN_NODES && strcmp(s->key, "c") != 0))
            return XP_REFUSE_AT(
                &t->lines, s,
                "a ? must be a whole entry of c, a stage, b, the first estimate, low_a or low_b");
        if (t->unknown_count == MOST_UNKNOWN_ENTRIES)
            return XP_REFUSE_AT(&t->lines, s, "a template may have at most %d unknown entries",
                                MOST_UNKNOWN_ENTRIES);
        t->unknowns[t->unknown_count++] = (unknown_entry){home, row, column};
    }
    return EXPINT_OK;
}

static int placed(const method_template *t, int row) {
    return row < 0 ? xp_estimate_row(t->method) + 1 + row : row;
}

static void note_ties(method_template *t) {
    for (size_t i = 0; i < t->unknown_count; i++)
        t->unknowns[i].row = placed(t, t->unknowns[i].row);
    for (xp_statement *s = t->lines.statements; s < t->lines.statements + t->lines.count; s++) {
        const int row = row_named(t, s->key);
        if (row == NO_ROW)
            continue;
        xp_text_lower(s->value);
        t->takes_rest[placed(t, row)] = s->value[0] == '*';
        if (xp_names_row(&t->lines, s->value)) {
            t->copies[t->copy_count].from = placed(t, row_named(t, s->value));
            t->copies[t->copy_count++].to = placed(t, row);
        }
    }
}

/* Without changing the line. A ? gives NaN. */
static expint_status read_item(method_template *t, const xp_statement *s, int index,
                               double *value) {
    const char *item = s->value;
    while (index-- > 0)
        item = strchr(item, ',') + 1;
    char text[256];
    snprintf(text, sizeof text, "%.*s", (int)strcspn(item, ","), item);
    *value = NAN;
    return strchr(text, '?') ? EXPINT_OK
                             : xp_at_line(&t->lines, s, read_real(text, value, t->lines.error));
}

static expint_status read_classical_nodes(method_template *t) {
    const xp_statement *s = t->is_exponential ? NULL : xp_statements_find(&t->lines, "c");
    if (s && xp_count_entries(s->value) != t->method->info.stages)
        return XP_REFUSE_AT(&t->lines, s, "has %d entries, but the rows make %d stages",
                            xp_count_entries(s->value), t->method->info.stages);
    for (int i = 0; i < t->method->info.stages; i++) {
        t->classical_nodes[i] = NAN;
        if (s)
            XP_TRY(read_item(t, s, i, &t->classical_nodes[i]));
    }
    return EXPINT_OK;
}

static expint_status read_amount(method_template *t, const char *key, double *value) {
    const xp_statement *s = xp_statements_find(&t->lines, key);
    if (s)
        XP_TRY(xp_at_line(&t->lines, s, read_real(s->value, value, t->lines.error)));
    return s && *value < 0 ? XP_REFUSE_AT(&t->lines, s, "must not be negative") : EXPINT_OK;
}

static expint_status read_wishes(method_template *t) {
    static const char *const OBJECTIVES[] = {"error", "stability", "lead", "lag"};
    xp_statements *lines = &t->lines;
    const xp_statement *s = xp_statements_find(lines, "objective");
    size_t chosen = 0;
    while (s && chosen < XP_COUNT(OBJECTIVES) && !xp_text_equal(s->value, OBJECTIVES[chosen]))
        chosen++;
    if (chosen == XP_COUNT(OBJECTIVES))
        return XP_REFUSE_AT(lines, s, "must be error, stability, lead or lag");
    t->objective = (objective_kind)chosen;
    if (t->objective >= LEADING && !t->method->info.has_estimate)
        return XP_REFUSE_AT(lines, s, "is for a pair");
    t->ssp = NAN;
    t->margin = t->is_exponential ? 0.1 : 0.01;
    t->states_margin = xp_statements_find(lines, "margin") != NULL;
    XP_TRY(read_amount(t, "ssp", &t->ssp));
    XP_TRY(read_amount(t, "margin", &t->margin));
    if (t->is_exponential && !isnan(t->ssp))
        return XP_REFUSE_AT(lines, xp_statements_find(lines, "ssp"), "is for classical methods");
    const expint_method_info *info = &t->method->info;
    const int lower_order = info->has_estimate && info->estimate_order < info->order
                                ? info->estimate_order
                                : info->order;
    s = xp_statements_find(lines, "may_meet");
    for (int i = 0; s && i < xp_count_entries(s->value); i++) {
        double number = 0;
        XP_TRY(read_item(t, s, i, &number));
        if (!(number >= 1 && number <= EXPINT_CONDITIONS && number == floor(number)))
            return XP_REFUSE_AT(lines, s, "takes numbers of conditions, from 1 to %d",
                                EXPINT_CONDITIONS);
        if (!xp_is_next_condition((int)number - 1, lower_order))
            return XP_REFUSE_AT(lines, s, "condition %g is not one of order %d", number,
                                lower_order + 1);
        t->may_meet[(int)number - 1] = true;
    }
    const int highest = t->is_exponential ? XP_HIGHEST_STIFF_ORDER : XP_MAX_TREE_ORDER;
    if (info->order > highest || info->estimate_order > highest ||
        info->order == info->estimate_order)
        return XP_REFUSE_AT(lines, xp_statements_find(lines, "order"),
                            "the orders may be up to %d, and must differ", highest);
    return EXPINT_OK;
}

/* The file is split once by itself, to see what it lacks, and again behind those rows. The nodes go
 * first. */
static expint_status read_lines(method_template *t) {
    xp_statements *lines = &t->lines;
    char *copy = strdup(t->text);
    expint_status status =
        copy ? xp_statements_split(lines, copy) : XP_OUT_OF_MEMORY(lines->error, "the template");
    const xp_statement *order = xp_statements_find(lines, "order");
    const int order_line = order ? order->line : 0;
    if (status == EXPINT_OK)
        status = order ? supply_rows(t)
                       : XP_REFUSE(lines->error, "%s needs the order to reach, as in: order = 4(3)",
                                   lines->origin);
    free(copy);
    lines->count = 0;
    XP_TRY(status);
    XP_TRY(xp_statements_split(lines, t->supplied));
    for (int i = 0; i < lines->count; i++)
        lines->statements[i].line = order_line;
    XP_TRY(xp_statements_split(lines, t->text));
    xp_statement *nodes = xp_statements_find(lines, "c");
    if (nodes) {
        const xp_statement first = *nodes;
        memmove(lines->statements + 1, lines->statements,
                (size_t)(nodes - lines->statements) * sizeof first);
        lines->statements[0] = first;
    }
    return EXPINT_OK;
}

expint_status template_read(method_template *t, const char *path, expint_error *error) {
    t->lines.origin = path;
    t->lines.error = error;
    XP_TRY(xp_text_read(path, MAX_FILE_BYTES, &t->text, error));
    XP_TRY(read_lines(t));
    for (const xp_statement *s = t->lines.statements; s < t->lines.statements + t->lines.count; s++)
        if (!xp_is_prose_key(s->key))
            XP_TRY(list_unknowns(t, s));
    XP_TRY(parse_skeleton(t));
    if (t->is_exponential && !t->method->forms)
        return XP_REFUSE(error, "%s has neither unknown weights nor phi functions", path);
    note_ties(t);
    XP_TRY(read_classical_nodes(t));
    return read_wishes(t);
}

void template_release(method_template *t) {
    expint_method_free(t->method);
    free(t->text);
    free(t->supplied);
}
