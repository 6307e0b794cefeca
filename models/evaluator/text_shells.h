/* A shell model from a file. */
#ifndef MODELS_EVALUATOR_TEXT_SHELLS_H
#define MODELS_EVALUATOR_TEXT_SHELLS_H

#include "models/evaluator/shell_sweep.h"
#include "models/evaluator/text_model.h"
#include "models/shell/noise.h"
#include "models/shell/scaling.h"

enum {
    SHELLS_SOURCE,
    SHELLS_TANGENT,
    SHELLS_SERIES,
    SHELLS_BALANCES,
    SHELLS_SPEEDS, /* the squared modulus of each field, then the transfer of energy */
    SHELLS_START,
    SHELLS_EXACT,
    SHELLS_NONLINEAR,
    SHELLS_RATES,
    SHELL_SWEEPS
};

typedef struct {
    model base;
    shell_sweep sweeps[SHELL_SWEEPS];
    const bytecode *slope_bytecode;
    shell_planes planes;
    size_t shells, stride;
    double *k, *slope, *scratch, *parts;
    shell_scaling scaling;
    const scaling_kernels *kernels;
    const char *field_names[MOST_PARTS];
    double start_amplitude;
    shell_forcing forcing;
    shell_noise noise;
} text_shells;

/* text_shells.c */
void text_shells_build(text_build *b);

/* text_shell_forcing.c. Reading returns the forced field, and makes a constant force a part of its
 * equation. */
size_t text_shells_read_forcing(const text_build *b, text_shells *self);
void text_shells_set_forcing(const text_build *b, text_shells *self, size_t which);
double text_shells_kick(model *m, double h, random_stream *stream, double *y);

/* text_shell_statistics.c */
void text_shells_declare_sums(text_shells *self);
void text_shells_accumulate(model *m, const model_point *point, double weight, double *sums);
void text_shells_sample(model *m, double t, const double *y, double weight, double *sums,
                        double *tallies);
void text_shells_report(const model *m, const model_averages *averages, report *r);

#endif
