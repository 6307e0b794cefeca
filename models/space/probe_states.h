/* Random states, on which a text model's equations are tried. */
#ifndef MODELS_SPACE_PROBE_STATES_H
#define MODELS_SPACE_PROBE_STATES_H

#include "models/space/text_model.h"

/* Entries of about amplitude (1 + (k / knee)^2)^(-slope / 2). */
typedef struct {
    double amplitude, knee, slope;
    bool has_mean;
} probe_shape;

/* The least wavenumber above 0. */
double probe_least_wavenumber(const model *m);

/* So smooth that any function of it is resolved. */
probe_shape smooth_probe(const model *m);

void probe_state(model *m, random_stream *stream, probe_shape shape, double *y);

#endif
