/* Runs inside this process, without files. */
#ifndef TESTS_SUPPORT_SIMULATION_H
#define TESTS_SUPPORT_SIMULATION_H

#include "src/run/results.h"
#include "tests/support/process.h"

#define DATA(name) SOURCE_PATH "/tests/data/" name
#define RUN_FILE(name) SOURCE_PATH "/runs/" name

typedef struct {
    settings *settings;
    ensemble ensemble;
    run_results results;
    model *model;
    expint *integrator;
} simulation;

/* From a run file, or from nothing if that is null, and "section.key=value" words. Any failure ends
 * the program. */
simulation *simulation_create(const char *run_file, const char *const *keys);
void simulation_start(simulation *s);

/* Starts, runs to the end and gathers the results. */
simulation *simulation_run(simulation *s);
void simulation_free(simulation *s);

#define SIMULATE(...) simulation_run(simulation_create(NULL, WORDS(__VA_ARGS__)))

/* A number of the summary; NaN if there is none. */
double simulation_value(const simulation *s, const char *name, size_t index);

/* A cell of one of the report's tables. */
double table_value(const report *r, const char *file, size_t row, size_t column);

expint_status read_state_table(const model *m, const char *path, double *fields,
                               expint_error *error);

/* The relative error, in the 2-norm, of a state against a table of fields. */
double error_against_table(model *m, const double *y, const char *path);

static inline const char *instructions_name(void) {
    return (const char *[]){
        [XP_BASELINE] = "baseline", [XP_AVX2] = "avx2", [XP_AVX512] = "avx512"}[xp_instructions()];
}

#endif
