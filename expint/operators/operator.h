/* A way to apply the phi functions of A: it forms the sums of a plan from a stepper's vectors. */
#ifndef EXPINT_OPERATORS_OPERATOR_H
#define EXPINT_OPERATORS_OPERATOR_H

#include "expint/algebra/system.h"
#include "expint/operators/plan.h"

typedef struct xp_way xp_way;

typedef struct {
    /* Gets the weights of a step ready. */
    expint_status (*select)(xp_way *way, const xp_step *step);
    /* vectors[out] = the sum of a row */
    expint_status (*combine)(xp_way *way, int row, int out);
    /* Optional: the result and the norm of the error in one pass. */
    xp_norm (*finish)(xp_way *way);
    /* vectors[XP_STAGE] = the value at theta h */
    expint_status (*inside)(xp_way *way, double h, double theta);
    /* Optional: told of each new slope, and of the vector at which it was evaluated. */
    expint_status (*note_slope)(xp_way *way, int slope, int stage);
    void (*free)(xp_way *way);
} xp_way_ops;

struct xp_way {
    const xp_way_ops *ops;
    xp_system *system;
    const xp_plan *plan;
    xp_space *space;
    bool fsal;
};

/* Each sets *way, to a struct that begins with a copy of `base`, even if it then fails. */
expint_status xp_diagonal_way(const xp_way *base, const double *re, const double *im, xp_way **way);
expint_status xp_pade_way(const xp_way *base, xp_way **way);
expint_status xp_krylov_way(const xp_way *base, xp_way **way);

/* Takes the basis over, and frees it. */
typedef struct xp_basis xp_basis;
expint_status xp_basis_way(const xp_way *base, xp_basis *basis, xp_way **way);

/* Makes the way that the options name, or a sound one. */
expint_status xp_choose_way(const xp_way *base, xp_way **way);

/* Allocates `size` bytes that begin with `base`. */
expint_status xp_way_allocate(const xp_way *base, size_t size, const xp_way_ops *ops, xp_way **way);

#endif
