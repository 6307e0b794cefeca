/* A periodic model from a file. */
#ifndef MODELS_EVALUATOR_TEXT_BOX_H
#define MODELS_EVALUATOR_TEXT_BOX_H

#include "models/evaluator/sweep.h"
#include "models/evaluator/text_model.h"

enum {
    BOX_SOURCE,
    BOX_TANGENT,
    BOX_SERIES,
    BOX_ENERGY,
    BOX_BALANCES,
    BOX_START,
    BOX_LOSSES, /* for each given function, its mean square and that of its kept modes */
    BOX_EXACT,
    BOX_ERROR,
    BOX_EXPORT,
    BOX_IMPORT,
    BOX_PROJECTION,
    BOX_PICTURES,
    BOX_VELOCITY, /* its modes, unless it is a field */
    BOX_GRADIENT, /* its x component, and the derivative of that by x */
    BOX_NONLINEAR,
    BOX_RATES,
    BOX_SWEEPS
};

typedef struct {
    spectral_model spectral;
    sweep *sweeps[BOX_SWEEPS]; /* null if it has no need of one */
    const sweep *exporting;
    double *slab, *bin_sums, *velocity;
    size_t velocity_component; /* of the state: the first that the velocity depends on */
    const char *picture_columns, *given_functions[2 * MOST_PARTS];
    bool is_in_energy[MOST_PARTS];
    bool keeps_mean[MOST_PARTS]; /* of each component; known only if there are tangents */
} text_box;

/* text_box_ops.c */
extern const model_ops TEXT_BOX_OPS;
extern const text_ops TEXT_BOX_TEXT_OPS;
flow_view text_box_flow_view(const text_box *self, const double *viscous_rates);
int text_box_source(double t, const double *y, double *out, void *user);

/* text_box.c */
void text_box_build(text_build *b);

#endif
