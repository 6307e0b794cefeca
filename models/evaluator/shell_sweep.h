/* Evaluates expressions on all shells. */
#ifndef MODELS_EVALUATOR_SHELL_SWEEP_H
#define MODELS_EVALUATOR_SHELL_SWEEP_H

#include "models/equations/equations.h"
#include "models/evaluator/tables.h"

/* A state has a plane for each field, or two for each if any is complex. */
typedef struct {
    size_t of_part[MOST_PARTS], count;
    bool is_complex;
} shell_planes;

shell_planes shell_planes_of(const equations *eq);

/* With streams of the planes for the fields. */
expression shell_in_planes(graph *g, const shell_planes *planes, expression e);

typedef struct {
    kernel kernel;
    const double *tables;
    bool is_unrolled;
    /* Otherwise, the vectors are copied between margins of zeros, this far apart. */
    size_t shells, planes, outputs, margin, pitch;
    double *padded;
    const bytecode *bytecode; /* until it is built */
} shell_sweep;

/* It sets a plane of the output for each expression, or else adds the weight times that to it. */
shell_sweep shell_sweep_plan(table_set *tables, const shell_planes *planes,
                             const expression *wanted, size_t count, bool adds);
void shell_sweep_build(workspace *w, shell_sweep *s, const double *tables);

void shell_sweep_run_padded(const shell_sweep *s, const evaluation *call);

static inline void shell_sweep_run(const shell_sweep *s, const evaluation *call) {
    kernel_set_uniforms(&s->kernel, call->uniforms);
    if (s->is_unrolled)
        s->kernel.native(call->y, call->other, call->out, s->tables, NULL, 0);
    else
        shell_sweep_run_padded(s, call);
}

#endif
