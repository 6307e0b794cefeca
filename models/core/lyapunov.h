/* Lyapunov exponents. Tangent vectors join the state as further components, and a QR factorisation
 * now and then measures their growth and makes them orthogonal again, and as long as the model's
 * unit, since they share the state's atol. */
#ifndef MODELS_CORE_LYAPUNOV_H
#define MODELS_CORE_LYAPUNOV_H

#include "models/core/model.h"

typedef struct {
    model *model;
    size_t exponents;
    tangent_space space;
    size_t *offsets;
    xp_shape shape;                       /* of one vector */
    double *matrix, *reflectors, *growth; /* the first two are scratch */
} lyapunov;

/* The number of real directions in which the model's state can be perturbed. */
size_t lyapunov_dimension(model *m);

/* Also turns `problem`, a copy of the model's, into the one with tangents. */
expint_status lyapunov_init(lyapunov *l, model *m, size_t exponents, expint_problem *problem,
                            expint_error *error);
void lyapunov_release(lyapunov *l);

/* A longer step would contract the last vector by more than the error control can measure. */
expint_status lyapunov_step_cap(const lyapunov *l, double *cap, expint_error *error);

/* Both take the whole state. The second leaves the logarithms of the growth in l->growth. */
expint_status lyapunov_start(lyapunov *l, random_stream *stream, double *state,
                             expint_error *error);
expint_status lyapunov_renew(lyapunov *l, double *state, expint_error *error);

/* Each group holds a time, then the growth of each vector in it. */
void lyapunov_report(const lyapunov *l, grouped_sums sums, report *r);

#endif
