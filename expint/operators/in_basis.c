/* The diagonal way, on copies of the vectors in another basis. The stepper's own vectors stay on
 * the caller's grid, and so does the error norm. */
#include "expint/operators/basis.h"
#include "expint/operators/operator.h"

#include <stdlib.h>

typedef struct {
    xp_way base;
    xp_basis *basis;
    xp_way *diagonal;
    xp_space coordinates;
    double *vectors[XP_SLOPES + XP_MAX_EXPONENTIAL_STAGES];
} basis_way;

static expint_status select_step(xp_way *way, const xp_step *step) {
    xp_way *diagonal = ((basis_way *)way)->diagonal;
    return diagonal->ops->select(diagonal, step);
}

static expint_status combine(xp_way *way, int row, int out) {
    basis_way *self = (basis_way *)way;
    XP_TRY(self->diagonal->ops->combine(self->diagonal, row, XP_STAGE));
    return self->basis->from_basis(self->basis, self->vectors[XP_STAGE], way->space->vectors[out]);
}

static expint_status inside(xp_way *way, double h, double theta) {
    basis_way *self = (basis_way *)way;
    XP_TRY(self->diagonal->ops->inside(self->diagonal, h, theta));
    return self->basis->from_basis(self->basis, self->vectors[XP_STAGE],
                                   way->space->vectors[XP_STAGE]);
}

static expint_status note_slope(xp_way *way, int slope, int stage) {
    basis_way *self = (basis_way *)way;
    xp_basis *basis = self->basis;
    double **on_grid = way->space->vectors;
    if (stage == XP_START)
        XP_TRY(basis->to_basis(basis, on_grid[XP_START], self->vectors[XP_START]));
    XP_TRY(basis->to_basis(basis, on_grid[slope], self->vectors[slope]));
    if (basis->add_coupling)
        basis->add_coupling(basis, on_grid[stage], self->vectors[slope]);
    return EXPINT_OK;
}

static void free_way(xp_way *way) {
    basis_way *self = (basis_way *)way;
    if (self->diagonal)
        self->diagonal->ops->free(self->diagonal);
    xp_basis_free(self->basis);
    xp_release(self->vectors[0]);
    free(self);
}

expint_status xp_basis_way(const xp_way *base, xp_basis *basis, xp_way **way) {
    static const xp_way_ops OPS = {select_step, combine, NULL, inside, note_slope, free_way};
    const expint_status status = xp_way_allocate(base, sizeof(basis_way), &OPS, way);
    if (status != EXPINT_OK) {
        xp_basis_free(basis);
        return status;
    }
    basis_way *self = (basis_way *)*way;
    self->basis = basis;
    const size_t count = XP_SLOPES + (size_t)base->plan->result_row;
    self->vectors[0] = xp_allocate(count * basis->shape.length);
    if (!self->vectors[0])
        return XP_OUT_OF_MEMORY(&base->system->error, "the method's state vectors");
    for (size_t i = 1; i < count; i++)
        self->vectors[i] = self->vectors[i - 1] + basis->shape.length;
    self->coordinates = (xp_space){.shape = basis->shape, .vectors = self->vectors};
    xp_way inner = *base;
    inner.space = &self->coordinates;
    return xp_diagonal_way(&inner, basis->eigenvalues, basis->eigenvalues_imag, &self->diagonal);
}
