/* The distinct values of a diagonal: a spectral A has few, one for each |k|^2. */
#include "expint/base/hash.h"
#include "expint/operators/operator.h"

#include <stdlib.h>

/* Below this size all weights stay in the cache, where reading them beats looking them up. */
enum { LEAST_MERGED_SIZE = 8192 };

/* Gives up, with false, once more than half of the entries prove distinct. */
static bool merge(xp_distinct *distinct, size_t size, const double *re, const double *im,
                  uint32_t *table) {
    distinct->count = 0;
    for (size_t i = 0; i < size; i++) {
        const double x = re ? re[i] : 0, y = im ? im[i] : 0;
        size_t at = xp_hash_pair(x, y, 0) % size;
        while (table[at] != 0 &&
               (distinct->re[table[at] - 1] != x || (im && distinct->im[table[at] - 1] != y)))
            at = (at + 1) % size;
        if (table[at] == 0) {
            if (distinct->count > size / 2)
                return false;
            distinct->re[distinct->count] = x;
            if (im)
                distinct->im[distinct->count] = y;
            table[at] = (uint32_t)++distinct->count;
        }
        distinct->index[i] = table[at] - 1;
    }
    return true;
}

expint_status xp_distinct_init(xp_distinct *distinct, size_t size, const double *re,
                               const double *im, xp_system *system) {
    const size_t stride = expint_stride(size);
    distinct->re = xp_take_doubles(system, stride);
    distinct->im = im ? xp_take_doubles(system, stride) : NULL;
    if (!distinct->re || (im && !distinct->im))
        return XP_OUT_OF_MEMORY(&system->error, "the diagonal");
    if (size >= LEAST_MERGED_SIZE && size < UINT32_MAX) {
        const xp_arena before = system->arena;
        uint32_t *table = calloc(size, sizeof *table);
        distinct->index = xp_arena_take(&system->arena, stride, sizeof *distinct->index);
        const bool merged = table && distinct->index && merge(distinct, size, re, im, table);
        free(table);
        if (merged)
            return EXPINT_OK;
        xp_arena_rewind(&system->arena, before);
        distinct->index = NULL;
    }
    distinct->count = size;
    if (re)
        memcpy(distinct->re, re, size * sizeof *re);
    if (im)
        memcpy(distinct->im, im, size * sizeof *im);
    return EXPINT_OK;
}
