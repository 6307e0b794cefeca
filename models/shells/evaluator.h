/* Evaluates expressions on all shells. */
#ifndef MODELS_SHELLS_EVALUATOR_H
#define MODELS_SHELLS_EVALUATOR_H

#include "models/equations/equations.h"
#include "models/space/tables.h"

/* A state has a plane for each field, or two for each if any is complex. */
typedef struct {
    size_t of_part[MOST_PARTS], count;
    bool is_complex;
} shell_planes;

shell_planes shell_planes_of(const equations *eq);

/* With streams of the planes for the fields. */
expression shell_in_planes(graph *g, const shell_planes *planes, expression e);

typedef struct {
    evaluator base;
    kernel kernel;
    const double *tables;
    bool is_unrolled;
    /* Otherwise, the vectors are copied between margins of zeros, this far apart. */
    size_t shells, planes, margin, pitch;
    double *padded;
    const bytecode *bytecode; /* until it is built */
} shell_evaluator;

/* Densities are added to the rows of the output, times the uniform weight. All else sets them. */
shell_evaluator *shell_evaluator_create(table_set *tables, const shell_planes *planes,
                                        evaluation_request request);
void shell_evaluator_build(workspace *w, shell_evaluator *s, const double *tables);

void shell_evaluate_padded(const shell_evaluator *s, const evaluation *call);

static inline void shell_evaluate(const shell_evaluator *s, const evaluation *call) {
    kernel_set_uniforms(&s->kernel, call->uniforms);
    if (s->is_unrolled)
        s->kernel.native(call->y, call->other, call->out, s->tables, NULL, 0);
    else
        shell_evaluate_padded(s, call);
}

/* horner.c: sums of products, nested. */

/* For an expression in streams. Brackets that hold fields are never multiplied out against each
 * other, so nothing new cancels. */
expression horner_form(table_set *tables, expression e);

/* factor * e, with each table taken out of all the terms that have it: A (factor (u1 u1 + u2 u2)).
 * Quantities that differ only in their weights then share the rest. */
expression weights_outside(table_set *tables, expression factor, expression e);

#endif
