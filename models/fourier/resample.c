#include "models/fourier/resample.h"

#include "expint/base/memory.h"

#include <fftw3.h>
#include <stdlib.h>
#include <string.h>

struct resampler {
    const model_grid *from, *to;
    size_t reach[3], modes; /* the highest mode that both grids have; those of a slab */
    double *values, *slab;
    double complex *spectrum, *own, *sums;
    fftw_plan forward, inverse;
};

static size_t half_slab(const model_grid *grid) {
    return (grid->points[0] / 2 + 1) * grid->points[1];
}

expint_status resampler_create(const model_grid *from, const model_grid *to, resampler **made,
                               expint_error *error) {
    resampler *r = *made = calloc(1, sizeof *r);
    if (!r)
        return XP_OUT_OF_MEMORY(error, "the resized state");
    *r = (resampler){.from = from, .to = to};
    for (int d = 0; d < 3; d++)
        r->reach[d] = xp_least(from->points[d] / 2, (to->points[d] - 1) / 3);
    r->modes = (r->reach[0] + 1) * (2 * r->reach[1] + 1);
    const size_t spectrum = half_slab(from) + half_slab(to),
                 sums = to->slabs * to->field_count * r->modes;
    XP_TRY(
        xp_check_memory(sizeof(double complex) * (double)(sums + (8 + to->field_count) * spectrum),
                        0, "the resized state", error));
    r->values = xp_allocate(from->slab_size + to->slab_size);
    r->slab = xp_allocate(to->field_count * expint_stride(to->slab_size));
    r->spectrum = (double complex *)xp_allocate(2 * (spectrum + r->modes + sums));
    if (!r->values || !r->slab || !r->spectrum)
        return XP_OUT_OF_MEMORY(error, "the resized state");
    r->own = r->spectrum + spectrum;
    r->sums = r->own + r->modes;
    r->forward = fftw_plan_dft_r2c_2d((int)from->points[1], (int)from->points[0], r->values,
                                      r->spectrum, FFTW_ESTIMATE);
    r->inverse = fftw_plan_dft_c2r_2d((int)to->points[1], (int)to->points[0], r->spectrum,
                                      r->values, FFTW_ESTIMATE);
    return r->forward && r->inverse ? EXPINT_OK : XP_OUT_OF_MEMORY(error, "FFTW's plans");
}

void resampler_free(resampler *r) {
    if (!r)
        return;
    if (r->forward)
        fftw_destroy_plan(r->forward);
    if (r->inverse)
        fftw_destroy_plan(r->inverse);
    xp_release(r->values);
    xp_release(r->slab);
    xp_release((double *)r->spectrum);
    free(r);
}

/* Of row i of the common modes, in the spectrum of that grid. */
static double complex *row_in(const resampler *r, const model_grid *grid, size_t i) {
    return r->spectrum +
           (i + grid->points[1] - r->reach[1]) % grid->points[1] * (grid->points[0] / 2 + 1);
}

/* The highest mode of an even grid is a cosine, which k and -k share. */
static double share_of_mode(const resampler *r, int direction, size_t mode) {
    return 2 * mode == r->from->points[direction] ? 0.5 : 1;
}

/* Dirichlet's kernel along z, with the factor that the forward transforms lack. */
static double share_of(const resampler *r, size_t source, size_t target) {
    const size_t from = r->from->points[2], to = r->to->points[2], period = from * to,
                 apart = (target * from + period - source * to) % period;
    double sum = 1;
    for (size_t m = 1; m <= r->reach[2]; m++)
        sum += 2 * share_of_mode(r, 2, m) *
               cos(2 * M_PI * (double)(m * apart % period) / (double)period);
    return sum / (double)(from * r->from->slab_size);
}

void resampler_add(resampler *r, size_t slab, const double *fields) {
    const size_t width = r->reach[0] + 1;
    for (size_t field = 0; field < r->to->field_count; field++) {
        memcpy(r->values, fields + field * expint_stride(r->from->slab_size),
               r->from->slab_size * sizeof *fields);
        fftw_execute(r->forward);
        for (size_t i = 0; i <= 2 * r->reach[1]; i++)
            for (size_t j = 0; j < width; j++)
                r->own[i * width + j] =
                    row_in(r, r->from, i)[j] * share_of_mode(r, 0, j) *
                    share_of_mode(r, 1, i > r->reach[1] ? i - r->reach[1] : r->reach[1] - i);
        for (size_t z = 0; z < r->to->slabs; z++) {
            const double share = share_of(r, slab, r->to->first_slab + z);
            double complex *sums = r->sums + (z * r->to->field_count + field) * r->modes;
            for (size_t i = 0; i < r->modes; i++)
                sums[i] += share * r->own[i];
        }
    }
}

const double *resampler_slab(resampler *r, size_t slab) {
    const size_t width = r->reach[0] + 1;
    for (size_t field = 0; field < r->to->field_count; field++) {
        const double complex *sums =
            r->sums + ((slab - r->to->first_slab) * r->to->field_count + field) * r->modes;
        memset(r->spectrum, 0, half_slab(r->to) * sizeof *r->spectrum);
        for (size_t i = 0; i <= 2 * r->reach[1]; i++)
            memcpy(row_in(r, r->to, i), sums + i * width, width * sizeof *sums);
        fftw_execute(r->inverse);
        memcpy(r->slab + field * expint_stride(r->to->slab_size), r->values,
               r->to->slab_size * sizeof *r->values);
    }
    return r->slab;
}
