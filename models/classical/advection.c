/* u_t + u_x = 0 on a periodic grid: a sine by compact differences, and a square wave by WENO5. */
#include "models/classical/stencil.h"
#include "models/core/grid.h"

static const char *const FIELDS[] = {"u", NULL};
static const char *const SERIES[] = {"mass", "total_variation", NULL};

static void observe(model *m, double t, const double *y, double *row) {
    (void)t;
    const size_t points = m->grid.slab_size;
    double mass = 0, variation = 0;
    for (size_t i = 0; i < points; i++) {
        mass += y[i];
        variation += fabs(y[i] - y[i > 0 ? i - 1 : points - 1]);
    }
    row[SERIES_ENERGY] = grid_energy(m, y);
    row[SERIES_DISSIPATION] = 0;
    row[SERIES_DISSIPATION + 1] = mass * m->grid.spacing[0];
    row[SERIES_DISSIPATION + 2] = variation;
}

static void sine_exact(const model *m, double t, size_t first, size_t count, double *fields,
                       size_t pitch) {
    (void)pitch;
    for (size_t i = 0; i < count; i++)
        fields[i] = sin(2 * M_PI * (grid_coordinate(m, first + i) - t));
}

static expint_status create_compact(const model_request *request, model **m, expint_error *error) {
    static const model_ops OPS = {
        .initial = grid_start_exact, .observe = observe, .exact = sine_exact};
    const stencil_rule rule = XP_PICK_VARIANT(stencil_kernels)->compact;
    const stencil_design design = {&OPS, FIELDS, SERIES, 80, 1, rule, COMPACT_GHOSTS, true};
    return stencil_create(request, design, m, error);
}

static double cell_centre(const model *m, size_t i) {
    return ((double)i + 0.5) * m->grid.spacing[0] - 1;
}

/* Cell averages. In units of cells, the wave covers `half` of them from `start`, and wraps. */
static void square_exact(const model *m, double t, size_t first, size_t count, double *fields,
                         size_t pitch) {
    (void)pitch;
    const double cells = (double)m->grid.slab_size, half = cells / 2, start = fmod(t, 2) * half;
    for (size_t i = 0; i < count; i++) {
        double from_start = (double)(first + i) - start;
        from_start += from_start < -1 ? cells : 0;
        const double covered = from_start < 0 ? from_start + 1 : half - from_start;
        fields[i] = covered < 0 ? 0 : covered > 1 ? 1 : covered;
    }
}

static expint_status create_square(const model_request *request, model **m, expint_error *error) {
    static const model_ops OPS = {.initial = grid_start_exact,
                                  .observe = observe,
                                  .exact = square_exact,
                                  .coordinate = cell_centre};
    static const char *const SCHEMES[] = {"weno5", "upwind", NULL};
    const stencil_kernels *kernels = XP_PICK_VARIANT(stencil_kernels);
    const stencil_rule rule = settings_choice(request->settings, "model.scheme", 0, SCHEMES) == 0
                                  ? kernels->weno
                                  : kernels->upwind;
    const stencil_design design = {&OPS, FIELDS, SERIES, 256, 2, rule, WENO_GHOSTS, true};
    return stencil_create(request, design, m, error);
}

const model_kind compact_advection_model = {.name = "compact-advection",
                                            .summary =
                                                "a sine wave, by sixth-order compact differences",
                                            .create = create_compact,
                                            .natural_end = 1};
const model_kind square_wave_model = {.name = "square-wave",
                                      .summary = "a square wave, by WENO5 or first-order upwinding",
                                      .create = create_square,
                                      .natural_end = 0.2};
