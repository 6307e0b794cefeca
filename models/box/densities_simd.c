#include "expint/base/simd.h"
#include "models/box/densities.h"

/* The entries after the last mode may hold anything. */
XP_INLINE vec last_vector(const double *values, size_t length) {
    static const double NUMBERS[] = {0, 1, 2, 3, 4, 5, 6, 7};
    const size_t first = (length - 1) / LANES * LANES;
    return vec_choose(vec_load(NUMBERS) < (double)(length - first), vec_load(values + first),
                      vec_all(0));
}

static void to_totals(const density_chunk *chunk, double weight, double *sums) {
    const double *values = chunk->values;
    for (size_t d = 0; d < chunk->count; d++, values += CHUNK) {
        vec total = last_vector(values, chunk->length);
        for (size_t i = 0; i + LANES < chunk->length; i += LANES)
            total += vec_load(values + i);
        sums[d] += weight * vec_total(total);
    }
}

static void to_bands(const density_chunk *chunk, double weight, double *sums) {
    const density_chunk c = *chunk;
    const mode_arrays modes = *c.modes;
    const size_t pitch = expint_stride(modes.bands);
    size_t bands[CHUNK];
#pragma omp simd
    for (size_t i = 0; i < c.length; i++)
        bands[i] = band_of_mode(&modes, c.first + i);
    for (size_t i = 0; i < c.length; i++)
        for (size_t d = 0; d < c.count; d++)
            sums[d * pitch + bands[i]] += weight * c.values[d * CHUNK + i];
}

static void to_bands_of_line(const density_chunk *chunk, double weight, double *sums) {
    const size_t length = chunk->length, count = chunk->count, pitch = chunk->modes->stride;
    const double *values = chunk->values;
    sums += chunk->first;
    for (size_t d = 0; d < count; d++, values += CHUNK, sums += pitch) {
        size_t i = 0;
        for (; i + LANES < length; i += LANES)
            vec_store(sums + i, vec_load(sums + i) + weight * vec_load(values + i));
        vec_store(sums + i, vec_load(sums + i) + weight * last_vector(values, length));
    }
}

const density_kernels XP_VARIANT(density_kernels) = {to_totals, to_bands, to_bands_of_line};
