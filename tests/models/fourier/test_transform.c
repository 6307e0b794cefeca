/* Transforms in two and three dimensions, against sums of waves. */
#include "models/fourier/transform.h"
#include "tests/support/checks.h"

#include <fftw3.h>
#include <stdlib.h>

enum { WAVES = 3, FIELDS = 2 };

/* Each field is a sum of a few kept modes with m_x > 0, and of their conjugates. */
typedef struct {
    spectral_grid grid;
    transform *transform;
    size_t modes[FIELDS][WAVES];
    double complex values[FIELDS][WAVES];
    double sizes[FIELDS];
    double *worst;
} waves;

static double complex coefficient(const waves *w, size_t field, size_t mode) {
    double complex sum = 0;
    for (size_t i = 0; i < WAVES; i++)
        sum += w->modes[field][i] == mode ? w->values[field][i] : 0;
    return w->sizes[field] * sum;
}

static void note_error(const waves *w, size_t field, double error) {
#pragma omp critical
    *w->worst = fmax(*w->worst, isnan(error) ? INFINITY : error / w->sizes[field]);
}

static void give(const void *context, mode_batch batch, const double **sources) {
    (void)sources;
    for (size_t field = 0; field < FIELDS; field++) {
        for (size_t i = 0; i < batch.count; i++) {
            const double complex value = coefficient(context, field, batch.first + i);
            batch.planes[2 * field * batch.pitch + i] = creal(value);
            batch.planes[(2 * field + 1) * batch.pitch + i] = cimag(value);
        }
    }
}

/* Compares the values on the grid, and puts the exact ones of the other field in their place. */
static void visit(const void *context, size_t block, double *fields) {
    const waves *w = context;
    double places[3 * BLOCK_POINTS];
    transform_locate(w->transform, block, places);
    const double last_x = w->grid.length[0] * (1 - 1.5 / (double)w->grid.points[0]);
    for (size_t i = 0; i < BLOCK_POINTS; i++) {
        double exact[FIELDS] = {0};
        for (size_t field = 0; field < FIELDS; field++) {
            for (size_t j = 0; j < WAVES; j++) {
                const spectral_mode mode = spectral_mode_at(&w->grid, w->modes[field][j]);
                double phase = 0;
                for (size_t d = 0; d < 3; d++)
                    phase += mode.k[d] * places[d * BLOCK_POINTS + i];
                exact[field] += 2 * w->sizes[field] * creal(w->values[field][j] * cexp(I * phase));
            }
            if (places[i] < last_x) /* places beyond the grid pose as its last */
                note_error(w, field, fabs(fields[field * BLOCK_POINTS + i] - exact[field]));
        }
        fields[i] = exact[1];
        fields[BLOCK_POINTS + i] = exact[0];
    }
}

static void take(const void *context, mode_batch batch) {
    for (size_t field = 0; field < FIELDS; field++)
        for (size_t i = batch.skipped; i < batch.count; i++)
            note_error(context, 1 - field,
                       cabs(batch.planes[2 * field * batch.pitch + i] +
                            I * batch.planes[(2 * field + 1) * batch.pitch + i] -
                            coefficient(context, 1 - field, batch.first + i)));
}

static void check_modes(const size_t points[3], size_t trial, bool is_sphere) {
    random_stream stream = random_start(14, trial);
    double worst = 0;
    const bool is_mixed = trial % 2;
    setenv("EXPINT_SIMD", WORDS("baseline", "avx2", "avx512")[trial / 2 % 3], 1);
    NOW("%zu x %zu x %zu, trial %zu", points[0], points[1], points[2], trial);
    waves w = {.grid = spectral_grid_resized((spectral_grid){.dimensions = points[2] > 1 ? 3 : 2,
                                                             .points = {1, 1, 1},
                                                             .length = {1, 2, 3},
                                                             .is_mixed = is_mixed,
                                                             .planner = FFTW_ESTIMATE,
                                                             .comm = COMM_SELF},
                                             points),
               .worst = &worst};
    size_t table[spectral_columns(&w.grid) + 1];
    if (is_sphere)
        w.grid = spectral_grid_sphere(w.grid, table);
    transform *both = NULL;
    assert_ok(transform_create(&w.grid, (transform_fields){1, FIELDS}, &both, &last_error));
    w.transform = transform_quick(both);
    for (int turn = 0; turn < 2; turn++) {
        for (size_t field = 0; field < FIELDS; field++) {
            w.sizes[field] = pow(10, 400 * random_uniform(&stream) - 200);
            for (size_t i = 0; i < WAVES; i++) {
                do
                    w.modes[field][i] = random_bits(&stream) % w.grid.count;
                while (spectral_mode_at(&w.grid, w.modes[field][i]).m[0] == 0);
                w.values[field][i] = random_phase(&stream);
            }
        }
        transform_apply(w.transform, give, (point_work){FIELDS, FIELDS, visit, &w}, take, &w);
    }
    /* The phases of the exact waves are rounded too. */
    assert_below(worst, is_mixed ? 3e-6 : 4e-15 * (double)(points[0] + points[1] + points[2]));
    assert_above(worst, is_mixed ? 1e-9 : 0);
    transform_free(both);
}

static void check_grid(const size_t points[3], size_t trial) {
    check_modes(points, trial, false);
    check_modes(points, trial, true);
}

TEST(every_length_on_every_axis) {
    static const size_t LONG[] = {96, 122, 128, 134, 160, 243, 256, 343, 384, 1024, 2560};
    for (size_t trial = 0; trial < 3 * (67 + XP_COUNT(LONG)); trial++) {
        size_t points[] = {4 + trial % 5, 4 + trial % 4, 4};
        points[trial % 3] = trial / 3 < 67 ? trial / 3 + 4 : LONG[trial / 3 - 67];
        check_grid(points, trial + trial / 6);
    }
}

TEST(grids_wider_than_a_vector) {
    for (size_t trial = 0; trial < 6; trial++) {
        check_grid((size_t[]){100, 75, 1}, trial);
        check_grid((size_t[]){134, 4, 1}, trial);
        check_grid((size_t[]){54, 9, 28}, trial);
    }
}

RUN_TESTS(CASE(every_length_on_every_axis), CASE(grids_wider_than_a_vector))
