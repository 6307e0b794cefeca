/* Weights kept for each rung of the ladder of step sizes, under a cap on memory. */
#include "expint/base/memory.h"
#include "expint/operators/operator.h"

enum { RUNGS = 256 };

typedef struct {
    double h; /* that the weights are valid for; 0 if none */
    double *weights;
} cache_slot;

struct xp_cache {
    cache_slot slots[RUNGS + 1]; /* the last is for a step off the ladder */
    size_t doubles, capacity, held;
    /* The first steps only grow, and until one shrinks, one slot will do. */
    bool has_shrunk;
    double last_size;
};

expint_status xp_cache_init(xp_operator *op, size_t doubles, size_t most_bytes) {
    xp_system *system = op->system;
    const size_t bytes = system->options.cache_bytes;
    const size_t fitting = xp_least(bytes > 0 ? bytes : EXPINT_DEFAULT_CACHE_BYTES, most_bytes) /
                           sizeof(double) / (doubles + 1);
    xp_cache *cache = op->cache = xp_arena_take(&system->arena, 1, sizeof *cache);
    if (!cache || !(cache->slots[0].weights = xp_take_doubles(system, doubles)))
        return XP_OUT_OF_MEMORY(&system->error, "the weights of a step");
    cache->doubles = doubles;
    cache->capacity = fitting > 2 ? fitting : 2;
    cache->held = 1;
    return EXPINT_OK;
}

static cache_slot *furthest_from(xp_cache *cache, double h) {
    cache_slot *furthest = NULL;
    double distance = 0;
    for (cache_slot *slot = cache->slots; slot < cache->slots + XP_COUNT(cache->slots); slot++) {
        const double ratio = slot->h / h > 0 ? fmax(slot->h / h, h / slot->h) : INFINITY;
        if (slot->weights && ratio > distance) {
            furthest = slot;
            distance = ratio;
        }
    }
    return furthest;
}

/* Gives the slot memory to fill, if need be that of the size furthest from h. */
static expint_status claim(xp_system *system, xp_cache *cache, cache_slot *slot, double h) {
    slot->h = 0;
    cache->has_shrunk = cache->has_shrunk || fabs(h) < cache->last_size;
    cache->last_size = fabs(h);
    if (!slot->weights && cache->has_shrunk && cache->held < cache->capacity) {
        const double bytes = (double)cache->doubles * sizeof(double);
        if (xp_can_spare(bytes, (double)cache->held * bytes))
            slot->weights = xp_take_doubles(system, cache->doubles);
        if (slot->weights)
            cache->held++;
        else
            cache->capacity = cache->held;
    }
    if (slot->weights)
        return EXPINT_OK;
    cache_slot *victim = furthest_from(cache, h);
    if (!victim)
        return XP_OUT_OF_MEMORY(&system->error, "the weights of a step");
    slot->weights = victim->weights;
    *victim = (cache_slot){0, NULL};
    return EXPINT_OK;
}

expint_status xp_select_from_cache(xp_operator *op, const xp_step *step) {
    cache_slot *slot =
        &op->cache->slots[step->rung == XP_OFF_LADDER ? RUNGS : (unsigned)step->rung % RUNGS];
    if (slot->h != step->h) {
        XP_TRY(claim(op->system, op->cache, slot, step->h));
        XP_TRY(op->calls->fill(op, xp_plan_whole_step(op->plan, step->h), slot->weights));
        slot->h = step->h;
    }
    op->weights = slot->weights;
    return EXPINT_OK;
}
