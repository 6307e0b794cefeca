/* What the files of the space of shells share. */
#ifndef MODELS_SHELLS_SHELL_MODEL_H
#define MODELS_SHELLS_SHELL_MODEL_H

#include "models/shells/evaluator.h"
#include "models/shells/noise.h"
#include "models/space/text_model.h"
#include "models/statistics/scaling.h"

enum { MOST_FORCED_SHELLS = 256 };

typedef struct {
    size_t shells[MOST_FORCED_SHELLS], count; /* none for a force that is an expression */
    double complex amplitudes[MOST_FORCED_SHELLS];
    double variance_rates[MOST_FORCED_SHELLS]; /* of white noise, in each real part */
    const double *rates;                       /* A of the forced field */
    size_t offset;                             /* of that field in the state */
    size_t last;                               /* the highest forced shell, or 0 */
} shell_forcing;

typedef struct {
    text_model text;
    shell_evaluator *speeds; /* the squared modulus of each field, then the transfer of energy */
    shell_planes planes;
    size_t shells, stride;
    double *k, *scratch, *parts;
    shell_cascade cascade;
    const char *field_names[MOST_PARTS];
    double start_amplitude;
    shell_forcing forcing;
    shell_noise noise;
} shell_model;

extern const space_ops SHELL_SPACE;

/* forcing.c. Reading makes a constant force a part of the equations. */
void shell_forcing_read(text_build *b);
/* The flux of energy that the force, or else the start, is likely to give. */
double shell_expected_injection(const text_build *b);
void shell_expect_constant_force(const text_build *b);
force_design shell_set_force(text_build *b, expression *quantities, size_t count);

typedef struct {
    double (*kick)(model *m, double h, random_stream *stream, double *y);
} kick_kernels;

XP_DECLARE_VARIANTS(kick_kernels, kick_kernels);

#endif
