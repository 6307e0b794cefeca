#include "expint/operators/operator.h"

#include <stdlib.h>

expint_status xp_way_allocate(const xp_way *base, size_t size, const xp_way_ops *ops,
                              xp_way **way) {
    *way = calloc(1, size);
    if (!*way)
        return XP_OUT_OF_MEMORY(&base->system->error, "the phi functions");
    **way = *base;
    (*way)->ops = ops;
    return EXPINT_OK;
}
