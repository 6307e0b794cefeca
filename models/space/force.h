/* Forces that are added to a model's own F: of constant power, or Ornstein-Uhlenbeck. All ranks
 * that share a state make these calls together. */
#ifndef MODELS_SPACE_FORCE_H
#define MODELS_SPACE_FORCE_H

#include "models/core/model.h"
#include "models/graph/workspace.h"

#include <math.h>

/* A force that follows the time is looked at this often in a run, at the least. */
enum { FORCE_LOOKS = 200 };

/* In the order of their names in force_read. */
typedef enum {
    NO_FORCE,
    WHITE_FORCE,
    POWER_FORCE,
    OU_FORCE,
    EXPRESSION_FORCE,
    CONSTANT_FORCE
} force_kind;

typedef struct {
    force_kind kind;
    double injection, correlation_time;
} force_choice;

/* Reads forcing.kind, forcing.injection and forcing.correlation_time. */
force_choice force_read(settings *s, bool offers_constant, double injection);

/* Which doubles are pushed: these planes, of each of these entries. */
typedef struct {
    const size_t *entries;
    size_t count, first_plane, planes;
} pushed_doubles;

typedef struct {
    force_choice choice;
    pushed_doubles pushed;
    const double *weights;  /* an entry's energy is this times its square */
    bool powers_each_entry; /* with an equal share; otherwise all together */
    /* Adds Gaussians, whose rms is `size` times the amplitude of the force. */
    void (*draw)(model *m, random_stream *stream, double size, double *f);
    /* Of white noise: the covariance that pushed entry i gains in unit time, planes x planes. */
    void (*covariance)(const model *m, size_t i, double *rates);
} force_design;

struct applied_force {
    force_design design;
    expint_source unforced;
    double *values, *scratch; /* laid out as states */
    double time;              /* of the values */
};

static inline bool force_is_applied(force_choice choice) {
    return choice.kind == OU_FORCE || (choice.kind == POWER_FORCE && choice.injection > 0);
}

static inline bool force_is_white(force_choice choice) {
    return choice.kind == WHITE_FORCE && choice.injection > 0;
}

/* The speed at which the cascade, or else the damping, takes away what noise puts in at k. */
static inline double noise_speed(double injection, double k, double rate) {
    return fmin(cbrt(injection / k), sqrt(injection / fabs(rate)));
}

/* Noise enters between steps, so a step must stay well below the turnover time where it acts. */
static inline double noise_step_cap(double injection, double k) {
    return 0.02 / cbrt(injection * k * k);
}

/* A nonlinear term sees the noise only as it has decayed inside the step, which takes about rate h
 * of a mode's variance. This is the h that loses 1 %, for a mode with that damping rate. */
static inline double noise_decay_cap(double rate, double turnover_cap) {
    return fmin(0.01 / fmax(-rate, 0), 2 * turnover_cap);
}

/* Raises least_sizes to what a push on that double of the state builds up, if advection limits it.
 * The entry's energy is `weight` times its square. */
void force_expect_size(model *m, size_t offset, double push, double weight, double duration);

void force_attach(workspace *w, model *m, force_design design);

static inline bool force_is_random(const model *m) {
    return m->force && m->force->design.choice.kind == OU_FORCE;
}

/* Whether the trajectory depends on the steps, so that two runs cannot be compared. */
static inline bool model_is_stochastic(const model *m) {
    return m->is_random || force_is_random(m);
}

/* Once the state is set: draws a random force, refuses one that cannot act, sets least_sizes. */
expint_status force_start(model *m, const settings *s, random_stream *stream, const double *y,
                          double duration, expint_error *error);

/* Before each step of a random force, which starts at t. */
void force_renew(model *m, random_stream *stream, double t);

/* Adds dF/dy v to out. */
void force_add_tangent(model *m, const double *y, const double *v, double *out);

/* Gives the force's input to each budget, and the point with the slope of the model alone. */
model_point force_take_out(model *m, const model_point *point, double *rates);

#endif
