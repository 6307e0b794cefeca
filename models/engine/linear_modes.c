/* The eigenvalues of A, on the directions in which a state can move. */
#include "models/engine/engine_parts.h"

#include "expint/base/blocks.h"

#include <float.h>
#include <lapacke.h>
#include <stdlib.h>

/* A unit vector, among up to three neighbouring rows of a block. */
typedef struct {
    size_t first, count;
    double entries[3];
} direction;

typedef struct {
    const model *model;
    xp_group all;
    double complex *block, *restricted, *rates;
    direction directions[EXPINT_MAX_BLOCK];
    size_t count;
    bool
        pairs_planes; /* each row of `block` that counts is a real plane, with its imaginary next */
} mode_lister;

/* The columns of the reflection that takes k to the axis nearest to it, but for that axis. */
static void add_directions_across(mode_lister *l, size_t first, size_t dimensions,
                                  const double *k) {
    const double size = hypot(hypot(k[0], k[1]), k[2]);
    size_t axis = fabs(k[1]) > fabs(k[0]) ? 1 : 0;
    axis = fabs(k[2]) > fabs(k[axis]) ? 2 : axis;
    double normal[3] = {k[0] / size, k[1] / size, k[2] / size};
    normal[axis] += copysign(1, k[axis]);
    for (size_t column = 0; column < dimensions && column < 3; column++) {
        if (column == axis)
            continue;
        direction *across = &l->directions[l->count++];
        *across = (direction){first, dimensions, {0}};
        for (size_t d = 0; d < 3; d++)
            across->entries[d] = (d == column) - normal[d] * normal[column] / fabs(normal[axis]);
    }
}

/* Unless A conjugates, the second component of a complex field is the field at -k. */
static bool is_mirrored(const model *m, const text_field *f, size_t component) {
    return f->kind == COMPLEX_FIELD && component > f->first && !m->problem.blocks_act_on_planes;
}

static void list_directions(mode_lister *l, size_t entry, const double *k, bool mirrored) {
    const model *m = l->model;
    const text_model *text = text_of(m);
    const bool counts_planes = m->problem.blocks_act_on_planes && !l->pairs_planes;
    const size_t pitch = expint_stride(m->problem.size)
                         << (m->problem.is_complex && !counts_planes);
    l->count = 0;
    for (size_t row = 0; row * pitch < model_shape(m).length; row++) {
        const text_field *f = field_at(m, row * pitch);
        if (!text->space->is_free(m, row * pitch + entry) || is_mirrored(m, f, row) != mirrored ||
            (f->has_zero_mean && is_mean(m, entry)))
            continue;
        if (f->kind != SOLENOIDAL_FIELD || is_mean(m, entry))
            l->directions[l->count++] = (direction){row, 1, {1}};
        else if (row == f->first)
            add_directions_across(l, row, f->components, k);
    }
}

static double complex entry_of_block(const mode_lister *l, size_t row, size_t column) {
    const size_t n = l->all.count;
    if (!l->pairs_planes)
        return l->block[row * n + column];
    return l->block[2 * (row * n + column)] + I * l->block[2 * (row * n + column) + n];
}

static double complex between(const mode_lister *l, const direction *a, const direction *b) {
    double complex sum = 0;
    for (size_t i = 0; i < a->count; i++)
        for (size_t j = 0; j < b->count; j++)
            sum += a->entries[i] * b->entries[j] * entry_of_block(l, a->first + i, b->first + j);
    return sum;
}

static int compare_rates(const void *left, const void *right) {
    const double complex a = *(const double complex *)left, b = *(const double complex *)right;
    if (creal(a) != creal(b))
        return creal(a) > creal(b) ? -1 : 1;
    return (cimag(a) > cimag(b)) - (cimag(a) < cimag(b));
}

static double without_rounding(double value, double size) {
    return fabs(value) <= 16 * DBL_EPSILON * size ? 0 : value;
}

/* In falling order of their real parts. */
static expint_status find_rates(mode_lister *l, expint_error *error) {
    const size_t n = l->count;
    double coupling = 0;
    for (size_t at = 0; at < n * n; at++) {
        l->restricted[at] = between(l, &l->directions[at % n], &l->directions[at / n]);
        coupling += at % (n + 1) == 0 ? 0 : cabs(l->restricted[at]);
    }
    for (size_t i = 0; i < n; i++)
        l->rates[i] = l->restricted[i * (n + 1)];
    if (coupling > 0 && LAPACKE_zgeev(LAPACK_COL_MAJOR, 'N', 'N', (lapack_int)n, l->restricted,
                                      (lapack_int)n, l->rates, NULL, 1, NULL, 1) != 0)
        return XP_FAIL(error, EXPINT_NO_CONVERGENCE, "LAPACK cannot find the eigenvalues of A");
    /* A wave that nothing damps must not seem to grow. */
    double fastest = 0;
    for (size_t i = 0; coupling > 0 && i < n; i++)
        fastest = fmax(fastest, fabs(cimag(l->rates[i])));
    for (size_t i = 0; coupling > 0 && i < n; i++)
        l->rates[i] = CMPLX(without_rounding(creal(l->rates[i]), fastest),
                            without_rounding(cimag(l->rates[i]), fastest + cabs(l->rates[i])));
    qsort(l->rates, n, sizeof *l->rates, compare_rates);
    return EXPINT_OK;
}

static expint_status list_entry(mode_lister *l, size_t entry, linear_mode_taker take, void *context,
                                expint_error *error) {
    const model *m = l->model;
    linear_mode mode = {.entry = entry};
    text_of(m)->space->wavevector(m, entry, mode.k);
    xp_read_block(&m->problem, &l->all, entry, l->block);
    l->pairs_planes = m->problem.blocks_act_on_planes && m->grid.is_periodic && !is_mean(m, entry);
    for (int mirrored = 0; mirrored < 2; mirrored++) {
        list_directions(l, entry, mode.k, mirrored);
        XP_TRY(find_rates(l, error));
        for (size_t d = 0; mirrored && d < 3; d++)
            mode.k[d] = 0 - mode.k[d];
        for (mode.branch = 0; mode.branch < l->count; mode.branch++) {
            mode.rate = mirrored ? conj(l->rates[mode.branch]) : l->rates[mode.branch];
            take(context, &mode);
        }
    }
    return EXPINT_OK;
}

expint_status text_list_modes(const model *m, linear_mode_taker take, void *context,
                              expint_error *error) {
    const size_t n = m->problem.block_size > 0 ? m->problem.block_size : m->problem.components;
    mode_lister l = {.model = m, .all.count = n, .block = calloc(2 * n * n + n, sizeof *l.block)};
    if (!l.block)
        return XP_OUT_OF_MEMORY(error, "the eigenvalues of A");
    l.restricted = l.block + n * n;
    l.rates = l.restricted + n * n;
    for (size_t part = 0; part < n; part++)
        l.all.parts[part] = (uint8_t)part;
    expint_status status = EXPINT_OK;
    for (size_t entry = 0; entry < m->problem.size && status == EXPINT_OK; entry++)
        status = list_entry(&l, entry, take, context, error);
    free(l.block);
    return status;
}
