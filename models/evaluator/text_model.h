/* What the shell and periodic models that come from a file have in common. */
#ifndef MODELS_EVALUATOR_TEXT_MODEL_H
#define MODELS_EVALUATOR_TEXT_MODEL_H

#include "models/core/force.h"
#include "models/evaluator/balances.h"
#include "models/evaluator/ledger.h"

typedef struct {
    const char *name;
    field_kind kind;
    size_t first, components; /* of the state */
    text_place start_at;
    const char *rates[3]; /* A as text, for each component that has its own */
    bool starts_at_random;
} text_field;

/* A probe is built to be asked about its equations, and not to run. A small one has few modes. */
typedef enum { TO_RUN, TO_PROBE, TO_PROBE_SMALL } text_purpose;

typedef struct text_model text_model;

typedef struct {
    /* Whether that double of a state can be other than zero. */
    bool (*is_free)(const model *m, size_t offset);
    /* Of a probe: the terms of degree 2 and higher, and the rate of each quantity along v. */
    void (*nonlinear)(model *m, double t, const double *y, double *out);
    void (*rates)(model *m, double t, const double *y, const double *v, double *out);
    /* Optional: of the start, and of the force at that time. */
    void (*warn_of_losses)(model *m, double t, warning_list *warnings);
} text_ops;

/* It is the model's `family`. */
struct text_model {
    arena memory;
    model_ops model_ops;
    const text_ops *ops;
    const model_kind *kind;
    settings *settings;
    text_purpose purpose;
    text_field fields[MOST_PARTS];
    size_t field_count;
    balance_set balances;
    noise_ledger ledger;
    const text_field *forced;
    bool is_polynomial;
    unsigned force_depends;
    size_t to_grid, to_modes, largest_grid[3]; /* the transforms of a stage */
};

/* While it is built. */
typedef struct {
    text_model *text;
    const model_request *request;
    model **made;
    equations *equations;
    const split_equations *split;
    table_set tables;
} text_build;

/* Adds those that all text models have. */
void text_set_ops(const text_build *b, model_ops ops);

/* For random(). It takes nothing from the member's own stream. */
static inline double text_seed(random_stream stream) {
    return random_uniform(&stream);
}

bool text_energy_holds(const text_build *b, size_t which);

/* Reads a key that names one of the fields. */
size_t text_read_field(const text_build *b, const char *key);

/* Reads initial.fields, and marks those that a random start is for. */
void text_read_random_fields(const text_build *b, bool is_random);

/* Whether the run asks for Lyapunov exponents. */
bool text_wants_tangents(const text_build *b);

/* Each has an expression for each part, or for each quantity. */
const expression *text_tangents(const text_build *b);
const expression *text_rates(const text_build *b);

/* The names of the parts on the grid, which end with null. */
const char *const *text_part_names(const text_build *b);

/* Once the model has its problem and its grid: fills in A, the names and the rest. */
void text_describe(const text_build *b, model *m);

/* Refuses noise if the energy is not quadratic. Returns the quantities that have budgets. */
const expression *text_noisy_quantities(const text_build *b, size_t *count);

/* Lets an applied force, if there is one, keep its books by the ledger. */
void text_account_for_force(const text_build *b, model *m, size_t which);

void text_release(model *m);

#endif
