/* inih reads the sections and keys. Values go round it, because it limits the length of a line and
 * knows nothing of quotes. */
#include "src/formats/run_file.h"

#include "expint/base/text.h"

#include <ini.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_FILE_BYTES = 16 << 20, FORMAT_VERSION = 1 };

typedef struct {
    settings *settings;
    char *cursor;
    int line;
    char *value; /* of the current line */
    expint_status status;
    expint_error *error;
} parser;

static bool is_blank_or_comment(const char *text) {
    text += xp_text_space(text);
    return *text == '\0' || *text == ';' || *text == '#';
}

/* A comment stands apart from the value, so "0;1" and "run#2.csv" stay whole. */
static void cut_comment(char *text) {
    for (char *at = text; *at; at++) {
        const bool after_space = at == text || at[-1] == ' ' || at[-1] == '\t';
        const char next = at[1 + strspn(at + 1, " \t")];
        const bool before_words = (next == '\0' || at[1] == ' ') && !(next >= '0' && next <= '9');
        if ((*at == ';' || *at == '#') && (after_space || before_words)) {
            *at = '\0';
            return;
        }
    }
}

/* Takes off quotes, within which a doubled quote stands for one. Null if they are not closed, or if
 * more than a comment follows. */
static char *clean_value(char *text) {
    text += xp_text_space(text);
    const char quote = *text;
    if (quote != '"' && quote != '\'') {
        cut_comment(text);
        return xp_text_trim(text);
    }
    char *to = text, *from = text + 1;
    for (; *from != quote || from[1] == quote; from += *from == quote ? 2 : 1) {
        if (*from == '\0')
            return NULL;
        *to++ = *from;
    }
    *to = '\0';
    return is_blank_or_comment(from + 1) ? text : NULL;
}

static char *next_line(char *buffer, int size, void *context) {
    parser *p = context;
    char *line = p->status == EXPINT_OK ? xp_text_line(&p->cursor) : NULL;
    if (!line)
        return NULL;
    p->line++;
    line = xp_text_trim(line);
    char *separator = line + strcspn(line, *line == '[' ? "]" : "=:");
    if (is_blank_or_comment(line)) {
        *buffer = '\0';
    } else if (*separator == '\0' || (*line == '[' && !is_blank_or_comment(separator + 1))) {
        p->status = XP_REFUSE(p->error, "%s:%d: expected [section] or key = value, not '%.60s'",
                              settings_origin(p->settings), p->line, line);
        return NULL;
    } else {
        const bool is_section = *separator == ']';
        *separator = '\0';
        p->value = separator + 1;
        snprintf(buffer, (size_t)size,
                 is_section ? "[%.40s]" : "%.48s=", xp_text_trim(line + is_section));
    }
    return buffer;
}

static int take_key(void *context, const char *section, const char *name, const char *unused) {
    (void)unused;
    parser *p = context;
    const char *value = clean_value(p->value), *origin = settings_origin(p->settings);
    char key[128];
    snprintf(key, sizeof key, "%s%s%s", section, *section ? "." : "", name);
    if (!value)
        p->status = XP_REFUSE(p->error, "%s:%d: %s: a quote is not closed, or text follows it",
                              origin, p->line, key);
    else if (xp_text_equal(key, "run.format") && strcmp(value, "1") != 0)
        p->status = XP_REFUSE(p->error, "%s:%d: %s: this version reads format %d, not '%.20s'",
                              origin, p->line, key, FORMAT_VERSION, value);
    else
        p->status = settings_put(p->settings, key, value, p->line, p->error);
    return 1;
}

expint_status run_file_parse(const char *text, const char *origin, settings **s,
                             expint_error *error) {
    char *copy = strdup(text);
    if (!copy || !(*s = settings_create(origin))) {
        free(copy);
        return XP_OUT_OF_MEMORY(error, "the settings");
    }
    parser p = {.settings = *s, .cursor = copy, .error = error};
    const int bad_line = ini_parse_stream(next_line, &p, take_key, &p);
    free(copy);
    if (p.status == EXPINT_OK && bad_line != 0)
        return XP_REFUSE(error, "%s:%d: expected [section] or key = value", origin, bad_line);
    return p.status;
}

expint_status run_file_read(const char *path, settings **s, expint_error *error) {
    char *text = NULL;
    XP_TRY(xp_text_read(path, MAX_FILE_BYTES, &text, error));
    const expint_status status = run_file_parse(text, path, s, error);
    free(text);
    return status;
}

expint_status run_file_override(settings *s, const char *assignment, expint_error *error) {
    char *key = strdup(assignment);
    if (!key)
        return XP_OUT_OF_MEMORY(error, "the settings");
    char *value = strchr(key, '=');
    if (value)
        *value++ = '\0';
    const expint_status status =
        value ? settings_put(s, xp_text_trim(key), xp_text_unquote(xp_text_trim(value)),
                             FROM_COMMAND_LINE, error)
              : XP_REFUSE(error, "--set %.80s: expected section.key=value", assignment);
    free(key);
    return status;
}

void run_file_write(FILE *out, const void *s) {
    fprintf(out, "; Every setting of this run, written by expturb %s.\n", expint_version());
    settings_write(s, out);
}
