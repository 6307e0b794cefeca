/* Sod's shock tube: the Euler equations by WENO5 and Rusanov's flux, and their exact solution. */
#include "models/classical/stencil.h"
#include "models/core/grid.h"

typedef struct {
    double density, velocity, pressure;
} primitive;

static const double GAMMA = ADIABATIC_INDEX;
static const primitive LEFT = {1, 0, 1}, RIGHT = {0.125, 0, 0.1};

static double sound_speed(primitive gas) {
    return sqrt(GAMMA * gas.pressure / gas.density);
}

static double velocity_behind_fan(double pressure) {
    return 2 * sound_speed(LEFT) / (GAMMA - 1) *
           (1 - pow(pressure / LEFT.pressure, (GAMMA - 1) / (2 * GAMMA)));
}

static double velocity_behind_shock(double pressure) {
    return (pressure - RIGHT.pressure) *
           sqrt(2 / (RIGHT.density * ((GAMMA + 1) * pressure + (GAMMA - 1) * RIGHT.pressure)));
}

typedef struct {
    primitive before_contact, after_contact;
    double fan_tail, shock; /* their speeds */
} riemann_solution;

static riemann_solution solve_riemann(void) {
    double low = RIGHT.pressure, high = LEFT.pressure;
    for (int i = 0; i < 60; i++) {
        const double middle = (low + high) / 2;
        if (velocity_behind_shock(middle) < velocity_behind_fan(middle))
            low = middle;
        else
            high = middle;
    }
    const double velocity = velocity_behind_fan(low), jump = low / RIGHT.pressure,
                 mu = (GAMMA - 1) / (GAMMA + 1);
    const primitive before = {LEFT.density * pow(low / LEFT.pressure, 1 / GAMMA), velocity, low};
    const primitive after = {RIGHT.density * (jump + mu) / (mu * jump + 1), velocity, low};
    return (riemann_solution){before, after, velocity - sound_speed(before),
                              velocity * after.density / (after.density - RIGHT.density)};
}

static primitive gas_at(const riemann_solution *waves, double x, double t) {
    if (x < -sound_speed(LEFT) * t)
        return LEFT;
    if (x >= waves->shock * t)
        return RIGHT;
    if (x >= waves->fan_tail * t)
        return x < waves->before_contact.velocity * t ? waves->before_contact
                                                      : waves->after_contact;
    const double velocity = 2 * (sound_speed(LEFT) + x / t) / (GAMMA + 1);
    const double expansion = pow((velocity - x / t) / sound_speed(LEFT), 2 / (GAMMA - 1));
    return (primitive){LEFT.density * expansion, velocity, LEFT.pressure * pow(expansion, GAMMA)};
}

static double cell_centre(const model *m, size_t i) {
    return ((double)i + 0.5) * m->grid.spacing[0];
}

static void exact(const model *m, double t, size_t first, size_t count, double *fields,
                  size_t pitch) {
    const riemann_solution waves = solve_riemann();
    for (size_t i = 0; i < count; i++) {
        const primitive gas = gas_at(&waves, cell_centre(m, first + i) - 0.5, t);
        fields[i] = gas.density;
        fields[pitch + i] = gas.density * gas.velocity;
        fields[2 * pitch + i] =
            gas.pressure / (GAMMA - 1) + gas.density * gas.velocity * gas.velocity / 2;
    }
}

static void observe(model *m, double t, const double *y, double *row) {
    (void)t;
    const size_t points = m->grid.slab_size;
    double means[3] = {0, 0, 0};
    for (size_t field = 0; field < 3; field++)
        for (size_t i = 0; i < points; i++)
            means[field] += y[field * expint_stride(points) + i] / (double)points;
    row[SERIES_ENERGY] = means[2];
    row[SERIES_DISSIPATION] = 0;
    row[SERIES_DISSIPATION + 1] = means[0];
    row[SERIES_DISSIPATION + 2] = means[1];
}

static expint_status create(const model_request *request, model **m, expint_error *error) {
    static const model_ops OPS = {
        .initial = grid_start_exact, .observe = observe, .exact = exact, .coordinate = cell_centre};
    static const char *const FIELDS[] = {"density", "momentum", "energy", NULL};
    static const char *const SERIES[] = {"mass", "momentum", NULL};
    const stencil_rule rule = XP_PICK_VARIANT(stencil_kernels)->euler;
    const stencil_design design = {&OPS, FIELDS, SERIES, 256, 1, rule, WENO_GHOSTS, false};
    return stencil_create(request, design, m, error);
}

const model_kind sod_model = {
    .name = "sod", .summary = "Sod's shock tube, by WENO5", .create = create, .natural_end = 0.2};
