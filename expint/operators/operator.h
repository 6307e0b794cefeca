/* An operator applies the phi functions of A: it forms a plan's sums from a stepper's vectors. */
#ifndef EXPINT_OPERATORS_OPERATOR_H
#define EXPINT_OPERATORS_OPERATOR_H

#include "expint/algebra/system.h"
#include "expint/operators/plan.h"

typedef struct xp_operator xp_operator;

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
    void (*free)(xp_operator *op);
    /* Optional: as for a stepper. */
    bool (*describe)(const xp_operator *op, xp_step_recipe *recipe);
} xp_operator_calls;

struct xp_operator {
    const xp_operator_calls *calls;
    xp_system *system;
    const xp_plan *plan;
    xp_space *space;
    bool fsal;
    const double *weights; /* of the selected step, if it keeps any */
};

/* Each sets *op, to a struct that begins with a copy of `base`, even if it then fails. */
expint_status xp_diagonal_operator(const xp_operator *base, const double *re, const double *im,
                                   xp_operator **op);
expint_status xp_pade_operator(const xp_operator *base, xp_operator **op);
expint_status xp_krylov_operator(const xp_operator *base, xp_operator **op);

/* Takes the basis over, and frees it. */
typedef struct xp_basis xp_basis;
expint_status xp_basis_operator(const xp_operator *base, xp_basis *basis, xp_operator **op);

/* Makes the operator that the options name, or a sound one. */
expint_status xp_choose_operator(const xp_operator *base, xp_operator **op);

/* Allocates `size` bytes that begin with `base`. */
expint_status xp_operator_allocate(const xp_operator *base, size_t size,
                                   const xp_operator_calls *calls, xp_operator **op);

#endif
