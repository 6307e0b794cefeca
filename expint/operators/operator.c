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
