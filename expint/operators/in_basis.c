/* The diagonal operator, on copies of the vectors in another basis. The stepper's own vectors stay
 * on the caller's grid, and so does the error norm. */
#include "expint/operators/basis.h"
#include "expint/operators/operator.h"

typedef struct {
    xp_operator base;
    xp_basis basis;
    xp_operator *diagonal;
    xp_space coordinates;
    double *vectors[XP_SLOPES + XP_MAX_EXPONENTIAL_STAGES];
} basis_operator;

static expint_status select_step(xp_operator *op, const xp_step *step) {
    xp_operator *diagonal = ((basis_operator *)op)->diagonal;
    return diagonal->calls->select(diagonal, step);
}

static expint_status combine(xp_operator *op, int row, int out) {
    basis_operator *self = (basis_operator *)op;
    XP_TRY(self->diagonal->calls->combine(self->diagonal, row, XP_STAGE));
    return self->basis.from_basis(&self->basis, self->vectors[XP_STAGE], op->space->vectors[out]);
}

static expint_status inside(xp_operator *op, double h, double theta) {
    basis_operator *self = (basis_operator *)op;
    XP_TRY(self->diagonal->calls->inside(self->diagonal, h, theta));
    return self->basis.from_basis(&self->basis, self->vectors[XP_STAGE],
                                  op->space->vectors[XP_STAGE]);
}

static expint_status note_slope(xp_operator *op, int slope, int stage) {
    basis_operator *self = (basis_operator *)op;
    xp_basis *basis = &self->basis;
    double **on_grid = op->space->vectors;
    if (stage == XP_START)
        XP_TRY(basis->to_basis(basis, on_grid[XP_START], self->vectors[XP_START]));
    XP_TRY(basis->to_basis(basis, on_grid[slope], self->vectors[slope]));
    if (basis->add_coupling)
        basis->add_coupling(basis, on_grid[stage], self->vectors[slope]);
    return EXPINT_OK;
}

expint_status xp_basis_operator(const xp_operator *base, const xp_basis *basis, xp_operator **op) {
    static const xp_operator_calls CALLS = {
        .select = select_step, .combine = combine, .inside = inside, .note_slope = note_slope};
    XP_TRY(xp_operator_allocate(base, sizeof(basis_operator), &CALLS, op));
    basis_operator *self = (basis_operator *)*op;
    self->basis = *basis;
    const size_t count = XP_SLOPES + (size_t)base->plan->result_row;
    self->vectors[0] = xp_take_doubles(base->system, count * basis->shape.length);
    if (!self->vectors[0])
        return XP_OUT_OF_MEMORY(&base->system->error, "the method's state vectors");
    for (size_t i = 1; i < count; i++)
        self->vectors[i] = self->vectors[i - 1] + basis->shape.length;
    self->coordinates = (xp_space){.shape = basis->shape, .vectors = self->vectors};
    xp_operator inner = *base;
    inner.space = &self->coordinates;
    return xp_diagonal_operator(&inner, basis->eigenvalues, basis->eigenvalues_imag,
                                &self->diagonal);
}
