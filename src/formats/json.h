/* Writes JSON as it goes. A key is null inside a list and for the outermost value. */
#ifndef SRC_FORMATS_JSON_H
#define SRC_FORMATS_JSON_H

#include <stdbool.h>
#include <stdio.h>

typedef struct {
    FILE *out;
    int depth;
    bool has_items;
} json;

/* `bracket` is one of { [ and then of } ]. */
void json_open(json *j, const char *key, char bracket);
void json_close(json *j, char bracket);

/* A null text, and a number that is not finite, become null. */
void json_text(json *j, const char *key, const char *text);
void json_number(json *j, const char *key, double value);
void json_flag(json *j, const char *key, bool value);
void json_numbers(json *j, const char *key, const double *values, size_t count);

#endif
