/* Text as people save it. Every reader of the project takes its bytes through here. */
#ifndef EXPINT_BASE_TEXT_H
#define EXPINT_BASE_TEXT_H

#include "expint/expint.h"

/* Reads a file of at most `limit` bytes. UTF-16 becomes UTF-8, a byte-order mark goes, and every
 * line ends in \n. The caller frees *text. */
expint_status xp_text_read(const char *path, size_t limit, char **text, expint_error *error);

/* The same for bytes in memory; `origin` is for messages. */
expint_status xp_text_decode(const unsigned char *bytes, size_t count, const char *origin,
                             char **text, expint_error *error);

/* Cuts the next line off *cursor, in place; null after the last. */
char *xp_text_line(char **cursor);

/* The bytes of white space at the start of text, no-break spaces included. */
size_t xp_text_space(const char *text);

/* These two work in place and return the new start. */
char *xp_text_trim(char *text);
char *xp_text_unquote(char *text);

/* Cuts the next item off a list, in place and trimmed; null after the last. Separators inside
 * brackets do not count. */
char *xp_text_item(char **cursor, char separator);

/* ASCII only, whatever the locale. */
char xp_text_lower_char(char c);
void xp_text_lower(char *text);
bool xp_text_equal(const char *left, const char *right);

/* Whether a word is one of those in a list with spaces between, without regard to case. */
bool xp_text_is_among(const char *word, const char *list);

/* Edit distance without regard to case; a swap of neighbours counts as one edit. */
size_t xp_text_distance(const char *left, const char *right);

typedef struct {
    char text[128];
} xp_hint;

/* Ends the sentence that refuses a name: with "; did you mean ...?" if `nearest` is near enough to
 * have been meant, and else with a full stop. */
xp_hint xp_text_hint(const char *given, const char *nearest);

/* Appends an item to a list "a, b, c" in a buffer, as far as it fits. */
void xp_text_list(char *buffer, size_t size, const char *item);

/* As much as fits, without the cost of printf. Returns that length. */
size_t xp_text_copy(char *buffer, size_t size, const char *text);

#endif
