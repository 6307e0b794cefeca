/* Model files that a test writes. */
#ifndef TESTS_SUPPORT_MODEL_FILES_H
#define TESTS_SUPPORT_MODEL_FILES_H

#include "tests/support/cases.h"

#define TWIN(name) "model.name=" DATA("models/" name ".model")

/* Writes case.model, and returns the word that names it. */
const char *put_model(const char *content);

/* The same for a shipped model, with these statements in place of its start. */
const char *put_shipped(const char *name, const char *starts);

/* A cell of one of a finished simulation's tables. */
double table_cell(const simulation *s, const char *file, size_t row, const char *column);

/* The largest error against the model's exact solution in a run with tight tolerances. */
double exact_error(const char *model_word, const char *const *keys);

#endif
