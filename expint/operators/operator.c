#include "expint/operators/operator.h"

expint_status xp_operator_allocate(const xp_operator *base, size_t size,
                                   const xp_operator_calls *calls, xp_operator **op) {
    *op = xp_arena_take(&base->system->arena, 1, size);
    if (!*op)
        return XP_OUT_OF_MEMORY(&base->system->error, "the phi functions");
    **op = *base;
    (*op)->calls = calls;
    return EXPINT_OK;
}

expint_status xp_phi_status(phi_status status, expint_error *error) {
    switch (status) {
    case PHI_OK:
        return EXPINT_OK;
    case PHI_NO_MEMORY:
        return XP_OUT_OF_MEMORY(error, "matrix phi functions");
    case PHI_NOT_FINITE:
        return XP_FAIL(error, EXPINT_BLOW_UP, "a matrix phi function is not finite");
    case PHI_ILL_CONDITIONED:
        return XP_FAIL(error, EXPINT_NO_CONVERGENCE,
                       "the matrix is so far from normal that rounding swamps its phi functions");
    case PHI_NO_CONVERGENCE:
        return XP_FAIL(error, EXPINT_NO_CONVERGENCE,
                       "the Krylov projection cannot reach its tolerance");
    default:
        return EXPINT_CALLBACK_FAILED;
    }
}
