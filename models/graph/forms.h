/* An expression as a sum of terms, each a linear operator on something that is no such sum. */
#ifndef MODELS_GRAPH_FORMS_H
#define MODELS_GRAPH_FORMS_H

#include "models/graph/graph.h"

/* coefficient * symbol * atom, mode by mode, and times i if the symbol is odd. */
typedef struct {
    double coefficient;
    expression symbol, atom;
    bool is_odd;
} term;

/* Terms with the same operator follow each other. */
typedef struct {
    term *terms;
    size_t count;
} form;

static const form NO_TERMS = {NULL, 0};

typedef struct {
    graph *graph;
    unsigned pass;
    unsigned factors; /* a factor that depends on no more than these joins the symbol */
} form_finder;

form_finder form_finder_create(graph *g, unsigned factors);
form form_of(const form_finder *finder, expression e);

/* a + factor b. Terms that cancel to rounding go. */
form form_add(graph *g, form a, double factor, form b);

/* The term of f with the operator and the atom of `like`; null if it has none. */
const term *form_find(form f, term like);

static inline bool have_same_operator(term a, term b) {
    return a.symbol == b.symbol && a.is_odd == b.is_odd;
}

/* The term without those factors of its symbol that depend on `varying`. Their product goes to
 * *factor. */
term term_without(graph *g, term t, unsigned varying, expression *factor);

expression term_expression(graph *g, term t);
expression form_expression(graph *g, form f);

/* Few members m_j, such that each wanted form is sum_j c_j m_j. Only they need be transformed. */
typedef struct {
    form *wanted, *members;
    size_t wanted_count, count;
} form_basis;

void basis_want(graph *g, form_basis *basis, form f);

/* Once all are wanted. */
void basis_settle(graph *g, form_basis *basis);

/* Fills factors[0..basis->count) for a form that was wanted. */
void basis_express(graph *g, const form_basis *basis, form f, double *factors);

#endif
