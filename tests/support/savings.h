/* A text as people and their editors save it. */
#ifndef TESTS_SUPPORT_SAVINGS_H
#define TESTS_SUPPORT_SAVINGS_H

enum { SAVINGS = 9 };

/* With a byte-order mark; as UTF-16 of three kinds; with CRLF; with CR; in capitals; with stray
 * spaces, blank lines and long comments; and without the last newline. Returns the path. */
const char *save_as(const char *original, int saving);

#endif
