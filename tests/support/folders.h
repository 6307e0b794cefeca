/* Comparisons of whole runs. */
#ifndef TESTS_SUPPORT_FOLDERS_H
#define TESTS_SUPPORT_FOLDERS_H

#include "tests/support/checks.h"

/* Every table, trajectory and field has the same bits, and so has the summary but for its time. */
void assert_same_results(const char *left, const char *right);

/* Each of these figures is there, with its script. */
void assert_drawn(const char *folder, const char *const *names);

/* Each key holds a positive number. */
void assert_has_numbers(const json_t *object, const char *const *keys);

/* All values of a dataset, which last until the next call but one. */
const double *dataset_values(const char *path, const char *name, bool is_complex, size_t *count);

bool holds_temporary_file(const char *folder, const char *name);

void sleep_seconds(double seconds);
void wait_for_file(const char *path);

#endif
