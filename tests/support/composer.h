/* Model files that are put together from the words of the language. */
#ifndef TESTS_SUPPORT_COMPOSER_H
#define TESTS_SUPPORT_COMPOSER_H

#include <stddef.h>

enum { COMPOSED_BYTES = 4096, COMPOSED_SPACES = 4 };

/* Null after the last. The first is a pattern for printf, and the second an operand. */
const char *statement_pattern(size_t index);
const char *operand_word(size_t index);

/* A valid file for shells, or a box of that many dimensions, with that statement added. */
void compose_statement(char *model, size_t space, size_t pattern, const char *value);

/* The bytes choose the space, some statements and their expressions. */
void compose_model(char *model, const unsigned char *bytes, size_t count);

#endif
