/* The two halves of `expturb check`. */
#ifndef SRC_COMMANDS_CHECK_H
#define SRC_COMMANDS_CHECK_H

#include "expint/check.h"
#include "src/commands/command.h"
#include "src/files/json.h"

/* The arrays are indexed by expint_weights. */
typedef struct {
    const expint_method *method;
    const expint_method_info *info;
    int orders[2];
    expint_stiff_report stiff[2];
    expint_classical_report classical[2];
} analysis;

static inline int weight_sets(const analysis *a) {
    return a->info->has_estimate ? 2 : 1;
}

static inline const char *weights_name(int weights) {
    return weights == EXPINT_RESULT ? "result" : "estimate";
}

typedef struct {
    expint_status (*analyse)(analysis *a, expint_weights weights, expint_error *error);
    /* Adds keys to the object of one set of weights, and to the outermost object. */
    void (*add_weights)(json *j, const analysis *a, expint_weights weights);
    void (*add_verdict)(json *j, const analysis *a);
    void (*print)(FILE *out, const analysis *a);
    expint_status (*write_tables)(const char *folder, const analysis *a, expint_error *error);
} checker;

extern const checker stiff_checker, classical_checker;

/* check_model.c */
expint_status check_model(const invocation *call, expint_error *error);

#endif
