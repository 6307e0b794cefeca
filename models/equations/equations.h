/* What a model file says, as real expressions in the parts of its fields. A complex field has two
 * parts, and a vector one for each dimension. */
#ifndef MODELS_EQUATIONS_EQUATIONS_H
#define MODELS_EQUATIONS_EQUATIONS_H

#include "models/equations/space.h"
#include "models/graph/calculus.h"

enum { MOST_PARTS = MODEL_MAX_FIELDS, MOST_QUANTITIES = MODEL_MAX_SERIES - 1, MOST_PICTURES = 6 };

typedef struct {
    const char *name;
    field_kind kind;
    size_t first, parts;
    text_place at, dt_at, start_at;
    const char *entry_names[3]; /* of a vector that names them */
    bool has_zero_mean;
    int own_start_line; /* of its start without a name, or 0 */
    double saturation;  /* the size that it grows to without a force, if the model says */
} field;

typedef struct {
    const char *name;
    expression value;
    bool is_conserved;
    text_place at;
} quantity;

/* A quantity, and its rates of loss by the real part of A, of gain by the nonlinear terms, and of
 * gain by the rest. */
typedef enum { AMOUNT, DISSIPATION, TRANSFER, WORK, BALANCE_TERMS } balance_term;

/* What follows the quantity's name in that of a column. The transfer is shown as a flux. */
static inline const char *balance_term_name(balance_term term) {
    return (const char *[]){
        [AMOUNT] = "", [DISSIPATION] = "dissipation", [TRANSFER] = "flux", [WORK] = "injection"}
        [term];
}

typedef struct {
    size_t quantity;
    balance_term term;
    bool ends_group; /* the errors of a group follow its columns */
} spectrum_column;

enum { MOST_COLUMNS = MOST_QUANTITIES * BALANCE_TERMS };

typedef enum { START_WRITTEN, START_RANDOM, START_FILE, START_EXPRESSION } start_kind;

typedef struct {
    graph *graph;
    model_space space;
    field fields[MOST_PARTS];
    size_t field_count, parts;
    expression slope[MOST_PARTS]; /* not yet projected */
    /* Its two parts for the budgets. The second is a force of the run's that depends on fields;
     * without one, the first is null. */
    expression unforced_slope[MOST_PARTS], injecting[MOST_PARTS];
    /* The slope, with what stands in explicit() times the mark; null if the file has none. */
    expression marked_slope[MOST_PARTS];
    bool takes_coupling; /* into A */
    double start_time;
    expression start[MOST_PARTS], exact[MOST_PARTS];
    expression given_start[MOST_PARTS]; /* before it is projected */
    expression velocity[3];
    const field *velocity_field; /* the first that it depends on; null if there is no velocity */
    start_kind start_kind;
    bool is_random_by_default;
    bool has_exact;
    bool exact_is_discrete; /* it solves the truncated equations too */
    bool has_saturations;
    expression cutoff; /* Kolmogorov's wavenumber as a function of the injection, or null */
    spectrum_column columns[MOST_COLUMNS]; /* none, unless the model chooses them */
    size_t column_count;
    quantity quantities[MOST_QUANTITIES]; /* the first is the energy */
    quantity pictures[MOST_PICTURES];
    size_t quantity_count, picture_count;
} equations;

static inline expression state_part(graph *g, size_t part) {
    return leaf(g, OP_FIELD, OF_STATE, (int)part, 0);
}

/* Of a second vector like the state. */
static inline expression other_part(graph *g, size_t part) {
    return leaf(g, OP_FIELD, OF_OTHER, (int)part, 0);
}

/* The rate of change of e, where parts first..end - 1 change as the other vector does. */
static inline expression along_other(const equations *eq, expression e, size_t first, size_t end) {
    expression rates[MOST_PARTS];
    for (size_t part = 0; part < eq->parts; part++)
        rates[part] = part >= first && part < end ? other_part(eq->graph, part) : eq->graph->zero;
    return derivative_along(eq->graph, e, rates);
}

static inline bool holds_field(const equations *eq, expression e, const field *f) {
    return along_other(eq, e, f->first, f->first + f->parts) != eq->graph->zero;
}

/* In a file whose default start is random, a field that has a start of its own keeps it, if others
 * have none. */
static inline bool keeps_written_starts(const equations *eq) {
    bool lacks_one = false;
    for (size_t i = 0; i < eq->field_count; i++)
        lacks_one = lacks_one || !eq->fields[i].own_start_line;
    return eq->is_random_by_default && lacks_one;
}

static inline bool is_one_complex_field(const equations *eq) {
    return eq->field_count == 1 && eq->fields->kind == COMPLEX_FIELD;
}

/* The only variable of the cutoff. No kernel knows it. */
static inline expression injection_variable(graph *g) {
    return uniform(g, UNIFORMS);
}

/* It counts as varying in time, which keeps a term out of A. No kernel knows it either. */
static inline expression explicit_mark(graph *g) {
    return uniform(g, UNIFORMS + 1);
}

static inline const field *field_of_part(const equations *eq, size_t part) {
    const field *f = eq->fields;
    while (f->first + f->parts <= part)
        f++;
    return f;
}

static inline bool is_quadratic(expression e) {
    return e->powers == QUADRATIC_TERMS && !(e->depends & ON_TIME);
}

/* In a box, a weight that varies in space would couple the modes. */
static inline bool has_spectrum(const equations *eq, const quantity *q) {
    return is_quadratic(q->value) && !(is_box(&eq->space) && q->value->depends & ON_POSITION);
}

#endif
