#include "src/formats/json.h"

#include "models/settings/settings.h"

#include <math.h>

/* The bytes of the UTF-8 character that starts here; 0 if it is malformed. */
static size_t character_length(const unsigned char *c) {
    if (c[0] < 0x80)
        return 1;
    if (c[0] < 0xC2 || c[0] > 0xF4)
        return 0;
    const size_t length = c[0] < 0xE0 ? 2 : c[0] < 0xF0 ? 3 : 4;
    for (size_t i = 1; i < length; i++)
        if ((c[i] & 0xC0) != 0x80)
            return 0;
    const bool overlong = (c[0] == 0xE0 && c[1] < 0xA0) || (c[0] == 0xF0 && c[1] < 0x90);
    const bool unassignable = (c[0] == 0xED && c[1] > 0x9F) || (c[0] == 0xF4 && c[1] > 0x8F);
    return overlong || unassignable ? 0 : length;
}

static void put_string(FILE *out, const char *text) {
    fputc('"', out);
    for (const unsigned char *c = (const unsigned char *)text; *c;) {
        const size_t length = character_length(c);
        if (length == 0)
            fputs("\\ufffd", out);
        else if (*c == '"' || *c == '\\')
            fprintf(out, "\\%c", *c);
        else if (*c < ' ')
            fprintf(out, "\\u%04x", *c);
        else
            fwrite(c, 1, length, out);
        c += length > 0 ? length : 1;
    }
    fputc('"', out);
}

static void put_number(FILE *out, double value) {
    char text[NUMBER_TEXT];
    fputs(isfinite(value) ? format_number(value, text) : "null", out);
}

static void begin_item(json *j, const char *key) {
    if (j->depth > 0)
        fprintf(j->out, "%s\n%*s", j->has_items ? "," : "", 2 * j->depth, "");
    if (key) {
        put_string(j->out, key);
        fputs(": ", j->out);
    }
    j->has_items = true;
}

void json_open(json *j, const char *key, char bracket) {
    begin_item(j, key);
    fputc(bracket, j->out);
    j->depth++;
    j->has_items = false;
}

void json_close(json *j, char bracket) {
    j->depth--;
    if (j->has_items)
        fprintf(j->out, "\n%*s", 2 * j->depth, "");
    fprintf(j->out, "%c%s", bracket, j->depth == 0 ? "\n" : "");
    j->has_items = true;
}

void json_text(json *j, const char *key, const char *text) {
    begin_item(j, key);
    if (text)
        put_string(j->out, text);
    else
        fputs("null", j->out);
}

void json_number(json *j, const char *key, double value) {
    begin_item(j, key);
    put_number(j->out, value);
}

void json_flag(json *j, const char *key, bool value) {
    begin_item(j, key);
    fputs(value ? "true" : "false", j->out);
}

void json_numbers(json *j, const char *key, const double *values, size_t count) {
    begin_item(j, key);
    fputc('[', j->out);
    for (size_t i = 0; i < count; i++) {
        fputs(i > 0 ? ", " : "", j->out);
        put_number(j->out, values[i]);
    }
    fputc(']', j->out);
}
