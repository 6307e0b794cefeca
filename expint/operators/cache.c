#include "expint/operators/cache.h"

#include "expint/base/error.h"
#include "expint/base/machine.h"
#include "expint/base/memory.h"

#include <math.h>

expint_status xp_cache_init(xp_cache *cache, size_t doubles, const expint_options *options,
                            expint_error *error) {
    const size_t fitting =
        (options->cache_bytes > 0 ? options->cache_bytes : EXPINT_DEFAULT_CACHE_BYTES) /
        sizeof(double) / (doubles + 1);
    cache->doubles = doubles;
    cache->capacity = fitting > 2 ? fitting : 2;
    cache->held = 1;
    cache->slots[0].weights = xp_allocate(doubles);
    return cache->slots[0].weights ? EXPINT_OK : XP_OUT_OF_MEMORY(error, "the weights of a step");
}

void xp_cache_release(xp_cache *cache) {
    for (size_t i = 0; i < XP_COUNT(cache->slots); i++)
        xp_release(cache->slots[i].weights);
}

static xp_cache_slot *furthest_from(xp_cache *cache, double h) {
    xp_cache_slot *furthest = NULL;
    double distance = 0;
    for (xp_cache_slot *slot = cache->slots; slot < cache->slots + XP_COUNT(cache->slots); slot++) {
        const double ratio = slot->h / h > 0 ? fmax(slot->h / h, h / slot->h) : INFINITY;
        if (slot->weights && ratio > distance) {
            furthest = slot;
            distance = ratio;
        }
    }
    return furthest;
}

expint_status xp_cache_claim(xp_cache *cache, xp_cache_slot *slot, double h, expint_error *error) {
    slot->h = 0;
    const bool first_is_unused =
        cache->held == 1 && cache->slots[0].weights && cache->slots[0].h == 0;
    if (!slot->weights && !first_is_unused && cache->held < cache->capacity) {
        if (xp_can_spare((double)cache->doubles * sizeof(double)))
            slot->weights = xp_allocate(cache->doubles);
        if (slot->weights)
            cache->held++;
        else
            cache->capacity = cache->held;
    }
    if (slot->weights)
        return EXPINT_OK;
    xp_cache_slot *victim = furthest_from(cache, h);
    if (!victim)
        return XP_OUT_OF_MEMORY(error, "the weights of a step");
    slot->weights = victim->weights;
    *victim = (xp_cache_slot){0, NULL};
    return EXPINT_OK;
}
