/* What `expturb check` finds out about a method, by its family. */
#ifndef SRC_CHECKS_CHECKER_H
#define SRC_CHECKS_CHECKER_H

#include "expint/check.h"
#include "src/formats/json.h"
#include "src/formats/output.h"

/* The arrays are indexed by expint_weights. */
typedef struct {
    const expint_method *method;
    const expint_method_info *info;
    const struct checker *checker; /* of its family */
    int orders[2];
    expint_stiff_report stiff[2];
    expint_classical_report classical[2];
    double error_measures[2];
    bool knows_defects, spoils[EXPINT_CONDITIONS]; /* of a classical pair's lower order */
    double *polynomials; /* numerator and denominator of each set of weights in turn */
} analysis;

static inline int weight_sets(const analysis *a) {
    return a->info->has_estimate ? 2 : 1;
}

static inline const char *weights_name(int weights) {
    return weights == EXPINT_RESULT ? "result" : "estimate";
}

static inline double *polynomial_of(const analysis *a, int weights, bool is_denominator) {
    return a->polynomials + (size_t)(2 * weights + is_denominator) * ((size_t)a->info->stages + 1);
}

/* A list of the numbers of the chosen conditions. */
static inline void json_conditions(json *j, const char *key, const bool *chosen) {
    double numbers[EXPINT_CONDITIONS];
    size_t count = 0;
    for (int i = 0; i < EXPINT_CONDITIONS; i++)
        if (chosen[i])
            numbers[count++] = i + 1;
    json_numbers(j, key, numbers, count);
}

typedef struct checker {
    expint_status (*analyse)(analysis *a, expint_weights weights, expint_error *error);
    /* Adds keys to the object of one set of weights, and to the outermost object. */
    void (*add_weights)(json *j, const analysis *a, expint_weights weights);
    void (*add_verdict)(json *j, const analysis *a);
    void (*print)(FILE *out, const analysis *a);
    const char *table_name;
    file_writer write_table;
} checker;

extern const checker stiff_checker, classical_checker;

/* regions.c: the tables of the figure of stability regions, with those of other methods. */
expint_status check_write_regions(const char *folder, expint_method *const *methods, size_t count,
                                  expint_error *error);

#endif
