/* A model that is compiled from text, and the interface between it and its space. The engine
 * decides what is to be worked out; a space lays out the state, and works it out. */
#ifndef MODELS_SPACE_TEXT_MODEL_H
#define MODELS_SPACE_TEXT_MODEL_H

#include "models/space/force.h"
#include "models/space/hessians.h"
#include "models/statistics/balances.h"

typedef struct {
    const char *name;
    field_kind kind;
    size_t first, components; /* of the state */
    text_place start_at;
    int own_start_line;    /* of its start without a name, or 0 */
    const char *rates[3];  /* A as text, for each component that has its own */
    const double *weights; /* an entry's energy is this times its square; null for 1/2 */
    double saturation;
    bool starts_at_random, is_in_energy, has_zero_mean;
    bool has_linear_source; /* of a probe: its F has a derivative about rest */
} text_field;

/* An entry of A beside the diagonal, as text. */
typedef struct {
    const char *row, *column, *symbol;
    bool is_projected;
} printed_coupling;

/* A probe is built to be asked about its equations, and not to run. A small one has few modes. */
typedef enum { TO_RUN, TO_PROBE, TO_PROBE_SMALL } text_purpose;

enum { PROBE_STATES = 4 };

/* Each is null if the model has no need of it. */
typedef struct {
    evaluator *source, *tangent, *start;
    evaluator *series, *energy; /* the second for observe_energy */
    evaluator *balances[2];     /* from F, and if need be from A y + F */
    evaluator *exact, *error;
    evaluator *nonlinear, *rates; /* of a probe: the terms of degree 2 and higher, and the rate of
                                     each invariant along the other vector */
} model_evaluators;

typedef struct space_ops space_ops;

/* The struct of each space begins with this. */
typedef struct {
    model base;
    const space_ops *space;
    model_evaluators evaluators;
    balance_set balances;
    const hessian_row *hessians;
    struct coupled_noise *coupled_noise;
    const text_field *forced;
    double *slope, *band_sums; /* scratch: a state, or PROBE_STATES; two rows of bands */
    const double *tables;
    const bytecode *source_code; /* on those tables, if F can be fused into the steps */

    arena memory;
    model_ops ops;
    const model_kind *kind;
    settings *settings;
    text_purpose purpose;
    size_t field_count;
    text_field fields[MOST_PARTS];
    const printed_coupling *couplings; /* of a probe */
    size_t coupling_count;
    const remark *remarks;
    const char *doubt_of_flux; /* the warning, should a probe find the energy not conserved */
    bool is_polynomial, has_given_force, has_saturations;
    bool keeps_mean[MOST_PARTS]; /* of each component in a box; known only if there are tangents */
    size_t to_grid, to_modes, largest_grid[3]; /* the transforms of a stage */
} text_model;

/* While it is built. */
typedef struct {
    text_model *text;
    const model_request *request;
    workspace *workspace;
    equations *equations;
    const split_equations *split;
    table_set tables;
    evaluator *planned; /* a list of all */
    force_choice force;
    bool has_tangents;
    const char **part_names; /* as files have them; they end with null */
} text_build;

/* With a spread state, all ranks make each call together. */
struct space_ops {
    size_t model_bytes;
    const model_ops *ops; /* its part of them; the engine fills in the rest */

    /* The steps of building, in their order. The first reads the keys of the force, the random
     * start and the statistics. */
    void (*read_keys)(text_build *b);
    void (*choose_layout)(text_build *b); /* optional; once the equations are split */
    evaluator *(*plan)(text_build *b, evaluation_request request);
    /* Plans what only this space needs, checks the memory, lays out the state, and builds all that
     * is planned. */
    void (*build)(text_build *b);
    /* Once A is set and the balances are declared. */
    void (*declare_statistics)(text_build *b);
    /* For noise or an applied force. Gives these quadratic quantities in streams of the state, and
     * describes where it pushes. */
    force_design (*set_force)(text_build *b, expression *quantities, size_t count);

    /* A state goes to call->out, and values are then ready for export_slab. */
    void (*evaluate)(model *m, evaluator *e, const evaluation *call);
    /* Adds each density, times the uniform weight, to its row of bands in call->out. */
    void (*add_by_band)(model *m, evaluator *e, const evaluation *call);
    /* Each density's sum over the shells, or its mean over the box. */
    void (*totals)(model *m, evaluator *e, const evaluation *call);
    /* Gives the fields that start at random their values. */
    void (*draw_start)(model *m, random_stream *stream, double *y);

    /* Of an entry of a plane; a shell has only the first component. */
    void (*wavevector)(const model *m, size_t entry, double k[3]);
    /* Whether that double of a state can be other than zero. */
    bool (*is_free)(const model *m, size_t offset);
    /* Optional: of what the space cannot hold of the start, and of the force at that time. */
    void (*warn_of_losses)(model *m, double duration, warning_list *warnings);
};

static inline evaluator *plan_evaluator(text_build *b, result_kind result, const expression *wanted,
                                        size_t count, usage use) {
    evaluator *made = b->text->space->plan(b, (evaluation_request){result, wanted, count, use});
    made->next = b->planned;
    return b->planned = made;
}

static inline const text_model *text_of(const model *m) {
    return (const text_model *)m;
}

/* The field that a double of the state belongs to. */
static inline const text_field *field_at(const model *m, size_t offset) {
    return &text_of(m)->fields[m->field_of[offset / expint_stride(m->problem.size) >>
                                           m->problem.is_complex]];
}

static inline bool is_mean(const model *m, size_t offset) {
    return m->grid.is_periodic && m->first_entry + offset % expint_stride(m->problem.size) == 0;
}

/* probe_states.c: random states, on which the equations are tried. */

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
