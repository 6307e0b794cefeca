/* cmocka, comparisons that print their numbers, and files in a scratch folder. */
#ifndef TESTS_SUPPORT_CHECKS_H
#define TESTS_SUPPORT_CHECKS_H

#include "tests/support/simulation.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

/* NaN fails each of them. */
#define assert_below(value, bound)                                                                 \
    check_between(value, -INFINITY, bound, #value, __FILE__, __LINE__)
#define assert_above(value, bound) check_between(value, bound, INFINITY, #value, __FILE__, __LINE__)
#define assert_near(value, expected, tolerance)                                                    \
    check_between(value, (expected) - (tolerance), (expected) + (tolerance), #value, __FILE__,     \
                  __LINE__)
#define assert_relative(value, expected, share)                                                    \
    assert_near(value, expected, (share)*fabs((double)(expected)))
#define assert_contains(whole, part) check_contains(whole, part, __FILE__, __LINE__)
#define assert_status(p, expected) check_status(p, expected, __FILE__, __LINE__)
#define assert_ok(call) check_ok(call, __FILE__, __LINE__)
#define assert_same_file(left, right) check_same_file(left, right, __FILE__, __LINE__)

void check_between(double value, double least, double most, const char *what, const char *file,
                   int line);
void check_contains(const char *whole, const char *part, const char *file, int line);
process check_status(process p, int expected, const char *file, int line);
void check_ok(expint_status status, const char *file, int line);
void check_same_file(const char *left, const char *right, const char *file, int line);

/* For assert_ok to print. */
extern expint_error last_error;

/* Names the case of a loop, for the message of a failure. */
#define NOW(...) set_case(text(__VA_ARGS__))
void set_case(const char *name);

/* Runs the test of that name, or all for null, in a fresh folder. Returns how many failed. */
int run_in_scratch(const struct CMUnitTest *tests, size_t count, const char *name);

#define RUN_TESTS(...)                                                                             \
    int main(int argc, char **argv) {                                                              \
        const struct CMUnitTest tests[] = {__VA_ARGS__};                                           \
        return run_in_scratch(tests, XP_COUNT(tests), argc > 1 ? argv[1] : NULL);                  \
    }
#define CASE(name) cmocka_unit_test(name)
#define TEST(name) static void name(void **state __attribute__((unused)))

/* Both return the path. */
const char *put_bytes(const char *path, const void *bytes, size_t count);
const char *put_file(const char *path, const char *content);

/* The bytes end with a NUL, and last for the next few calls. */
char *file_content(const char *path, size_t *count);

typedef struct {
    char *content, **cells; /* row 0 is the header */
    size_t rows, columns;   /* without it */
} table;

/* It lasts for the next few calls. */
const table *read_table(const char *path);
const char *cell_text(const table *t, size_t row, const char *column);
double cell(const table *t, size_t row, const char *column);

#endif
