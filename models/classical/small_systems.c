/* Test equations of one or four unknowns, each with its exact solution. */
#include "models/core/grid.h"

typedef struct {
    model base;
    double parameter; /* the diagonal of `inverse`, or the eccentricity of `orbit` */
} small_system;

static expint_status create(const model_request *request, const model_ops *ops, size_t size,
                            expint_source source, double parameter, model **m,
                            expint_error *error) {
    static const char *const FIELDS[] = {"u", NULL};
    XP_TRY(model_allocate(request, sizeof(small_system), ops, "exact", m, error));
    ((small_system *)*m)->parameter = parameter;
    model_set_line(*m, size, 1, "index", FIELDS);
    (*m)->problem.source = source;
    (*m)->has_exact = (*m)->exact_is_discrete = !(*m)->starts_from_file;
    return EXPINT_OK;
}

static void observe_scalar(model *m, double t, const double *y, double *row) {
    (void)t;
    row[SERIES_ENERGY] = y[0] * y[0] / 2;
    row[SERIES_DISSIPATION] = 0 - ((small_system *)m)->parameter * y[0] * y[0];
    row[SERIES_DISSIPATION + 1] = y[0];
}

static int inverse_source(double t, const double *y, double *out, void *user) {
    (void)t, (void)user;
    out[0] = 1 / y[0];
    return 0;
}

static void inverse_exact(const model *m, double t, size_t first, size_t count, double *fields,
                          size_t pitch) {
    (void)first, (void)count, (void)pitch;
    const double a = ((const small_system *)m)->parameter;
    fields[0] = sqrt(exp(2 * a * t) + 2 * noise_time(a, t));
}

static expint_status create_inverse(const model_request *request, model **m, expint_error *error) {
    static const model_ops OPS = {
        .initial = grid_start_exact, .observe = observe_scalar, .exact = inverse_exact};
    XP_TRY(create(request, &OPS, 1, inverse_source,
                  -settings_real(request->settings, "model.rate", 6, NOT_NEGATIVE), m, error));
    (*m)->problem.diagonal = &((small_system *)*m)->parameter;
    model_add_series(*m, "y");
    return EXPINT_OK;
}

static int scalar_source(double t, const double *y, double *out, void *user) {
    (void)user;
    out[0] = y[0] * cos(t);
    return 0;
}

static void scalar_exact(const model *m, double t, size_t first, size_t count, double *fields,
                         size_t pitch) {
    (void)m, (void)first, (void)count, (void)pitch;
    fields[0] = exp(sin(t));
}

static expint_status create_scalar(const model_request *request, model **m, expint_error *error) {
    static const model_ops OPS = {
        .initial = grid_start_exact, .observe = observe_scalar, .exact = scalar_exact};
    XP_TRY(create(request, &OPS, 1, scalar_source, 0, m, error));
    model_add_series(*m, "y");
    return EXPINT_OK;
}

static int orbit_source(double t, const double *y, double *out, void *user) {
    (void)t, (void)user;
    const double squared = y[0] * y[0] + y[1] * y[1], pull = -1 / (squared * sqrt(squared));
    out[0] = y[2];
    out[1] = y[3];
    out[2] = pull * y[0];
    out[3] = pull * y[1];
    return 0;
}

static void orbit_exact(const model *m, double t, size_t first, size_t count, double *fields,
                        size_t pitch) {
    (void)first, (void)count, (void)pitch;
    const double e = ((const small_system *)m)->parameter, minor = sqrt(1 - e * e);
    /* From pi, Newton's method falls steadily to the root of Kepler's equation. */
    const double mean_anomaly = remainder(t, 2 * M_PI);
    double u = M_PI;
    for (int i = 0; i < 200; i++) {
        const double next = u - (u - e * sin(u) - fabs(mean_anomaly)) / (1 - e * cos(u));
        if (!(next < u))
            break;
        u = next;
    }
    u = mean_anomaly == 0 ? 0 : copysign(u, mean_anomaly);
    fields[0] = cos(u) - e;
    fields[1] = minor * sin(u);
    fields[2] = (0 - sin(u)) / (1 - e * cos(u));
    fields[3] = minor * cos(u) / (1 - e * cos(u));
}

static void observe_orbit(model *m, double t, const double *y, double *row) {
    (void)m, (void)t;
    row[SERIES_ENERGY] = (y[2] * y[2] + y[3] * y[3]) / 2 - 1 / hypot(y[0], y[1]);
    row[SERIES_DISSIPATION] = 0;
}

static expint_status create_orbit(const model_request *request, model **m, expint_error *error) {
    static const model_ops OPS = {
        .initial = grid_start_exact, .observe = observe_orbit, .exact = orbit_exact};
    const double eccentricity =
        settings_real(request->settings, "model.eccentricity", 0.9, NOT_NEGATIVE);
    if (eccentricity >= 1)
        settings_refuse(request->settings, "model.eccentricity", "must be below 1, but is %g",
                        eccentricity);
    return create(request, &OPS, 4, orbit_source, eccentricity, m, error);
}

const model_kind inverse_model = {.name = "inverse",
                                  .summary =
                                      "y' = 1/y - rate y; shows which methods keep fixed points",
                                  .create = create_inverse,
                                  .natural_end = 1};
const model_kind scalar_model = {
    .name = "scalar", .summary = "y' = y cos t", .create = create_scalar, .natural_end = 20};
const model_kind orbit_model = {.name = "orbit",
                                .summary = "an eccentric Kepler orbit",
                                .create = create_orbit,
                                .natural_end = 20};
