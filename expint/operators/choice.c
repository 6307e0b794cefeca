/* Picks the operator that suits A. */
#include "expint/operators/basis.h"
#include "expint/operators/operator.h"

/* Up to these numbers of unknowns, the default may diagonalise once, or use Pade at every
 * size of step; both cost n^3. */
enum { AUTO_EIGEN_LIMIT = 2000, AUTO_PADE_LIMIT = 400 };

/* Leaves basis->to_basis null if A has no eigenvectors fit to work in. */
static expint_status find_basis(xp_system *system, expint_phi_way wanted, xp_basis *basis) {
    const bool automatic = wanted == EXPINT_PHI_AUTO;
    if (system->problem.eigenvalues && (automatic || wanted == EXPINT_PHI_DIAGONAL)) {
        *basis = xp_given_basis(system);
        return EXPINT_OK;
    }
    if (automatic && xp_unknowns(&system->shape) > AUTO_EIGEN_LIMIT)
        return EXPINT_OK;
    XP_TRY(xp_computed_basis(system, wanted == EXPINT_PHI_SCHUR, basis));
    if (!basis->to_basis && !automatic)
        return XP_REFUSE(&system->error, "A is neither symmetric nor normal, so it cannot be "
                                         "diagonalised safely; set phi to pade, schur or krylov");
    return EXPINT_OK;
}

expint_status xp_choose_operator(const xp_operator *base, xp_operator **op) {
    xp_system *system = base->system;
    const expint_problem *problem = &system->problem;
    expint_phi_way *chosen = &system->progress.phi;
    *chosen = system->options.phi;
    if (*chosen <= EXPINT_PHI_DIAGONAL && xp_is_entrywise(system)) {
        *chosen = EXPINT_PHI_DIAGONAL;
        if (problem->block_size > 0)
            return xp_block_operator(base, op);
        return xp_diagonal_operator(base, problem->diagonal, problem->diagonal_imag, op);
    }
    if (problem->reduce)
        return XP_REFUSE(&system->error,
                         "a state spread over processes needs phi set to auto or diagonal");
    if (*chosen != EXPINT_PHI_PADE && *chosen != EXPINT_PHI_KRYLOV) {
        xp_basis basis = {.to_basis = NULL};
        XP_TRY(find_basis(system, *chosen, &basis));
        if (basis.to_basis) {
            *chosen = basis.kind;
            return xp_basis_operator(base, &basis, op);
        }
        *chosen =
            xp_unknowns(&system->shape) <= AUTO_PADE_LIMIT ? EXPINT_PHI_PADE : EXPINT_PHI_KRYLOV;
    }
    return *chosen == EXPINT_PHI_PADE ? xp_pade_operator(base, op) : xp_krylov_operator(base, op);
}
