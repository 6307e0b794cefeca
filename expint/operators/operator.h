/* An operator applies the phi functions of A: it forms a plan's sums from a stepper's vectors. */
#ifndef EXPINT_OPERATORS_OPERATOR_H
#define EXPINT_OPERATORS_OPERATOR_H

#include "expint/operators/plan.h"
#include "phi/phi.h"

typedef struct xp_operator xp_operator;
typedef struct xp_cache xp_cache;

typedef struct {
    /* Gets the weights of a step ready. */
    expint_status (*select)(xp_operator *op, const xp_step *step);
    /* vectors[out] = the sum of a row */
    expint_status (*combine)(xp_operator *op, int row, int out);
    /* Optional: the result and the norm of the error in one pass. */
    xp_norm (*finish)(xp_operator *op);
    /* vectors[XP_STAGE] = the value at theta h */
    expint_status (*inside)(xp_operator *op, double h, double theta);
    /* Optional: told of each new slope, and of the vector at which it was evaluated. */
    expint_status (*note_slope)(xp_operator *op, int slope, int stage);
    /* Optional: as for a stepper. */
    bool (*describe)(const xp_operator *op, xp_step_recipe *recipe);
    /* For an operator with a cache: works out the requested weights. */
    expint_status (*fill)(xp_operator *op, xp_plan_request request, double *out);
} xp_operator_calls;

struct xp_operator {
    const xp_operator_calls *calls;
    xp_system *system;
    const xp_plan *plan;
    xp_space *space;
    bool fsal;
    xp_cache *cache;
    const double *weights; /* of the selected step, if it keeps any */
};

/* Each sets *op to a struct in the system's arena, which begins with a copy of `base`. */
expint_status xp_diagonal_operator(const xp_operator *base, const double *re, const double *im,
                                   xp_operator **op);
expint_status xp_block_operator(const xp_operator *base, xp_operator **op);
expint_status xp_pade_operator(const xp_operator *base, xp_operator **op);
expint_status xp_krylov_operator(const xp_operator *base, xp_operator **op);

typedef struct xp_basis xp_basis;
expint_status xp_basis_operator(const xp_operator *base, const xp_basis *basis, xp_operator **op);

/* Makes the operator that the options name, or a sound one. */
expint_status xp_choose_operator(const xp_operator *base, xp_operator **op);

/* Allocates `size` bytes that begin with `base`. */
expint_status xp_operator_allocate(const xp_operator *base, size_t size,
                                   const xp_operator_calls *calls, xp_operator **op);

/* A failure of phi/ as the library's own. PHI_CALLBACK_FAILED keeps the description that the
 * callback left. */
expint_status xp_phi_status(phi_status status, expint_error *error);

/* cache.c: each slot holds `doubles`. The first is allocated at once; a second whatever the cap,
 * and like the rest only if memory can spare it. The cap is the options', or most_bytes if less. */
expint_status xp_cache_init(xp_operator *op, size_t doubles, size_t most_bytes);
expint_status xp_select_from_cache(xp_operator *op, const xp_step *step);

typedef struct {
    size_t count;
    double *re, *im; /* padded with zeros to a stride; im is null for a real diagonal */
    uint32_t *index; /* of each entry's value; null if the values are simply the entries */
} xp_distinct;

/* distinct.c: either part may be null, for zeros. Merges equal values only where that pays. */
expint_status xp_distinct_init(xp_distinct *distinct, size_t size, const double *re,
                               const double *im, xp_system *system);

#endif
