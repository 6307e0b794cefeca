/* u_t = L u - u u_x in one dimension: Kuramoto-Sivashinsky, Burgers and Korteweg-de Vries. */
#include "models/core/grid.h"
#include "models/core/size.h"
#include "models/fourier/line.h"
#include "models/spectral/spectral.h"

#include <string.h>

typedef struct advective_model advective_model;

typedef struct {
    damping damping;
    double amplitude;
    double (*profile)(const advective_model *self, double x,
                      double t); /* null for a random start */
} advective_parameters;

struct advective_model {
    spectral_model spectral;
    advective_parameters parameters;
    line_transform line;
    double *field;
};

static int source(double t, const double *y, double *out, void *user) {
    (void)t;
    advective_model *self = user;
    line_transform *line = &self->line;
    line_to_values(line, y);
    line->kernels->product_derivative(line, line->values, spectral_array(&self->spectral, MODE_KX),
                                      -0.5, out);
    return 0;
}

static void begin_export(model *m, const double *y) {
    advective_model *self = (advective_model *)m;
    line_to_values(&self->line, y);
    memcpy(self->field, self->line.values, self->line.points * sizeof *y);
}

static const double *export_slab(model *m, size_t slab) {
    (void)slab;
    return ((advective_model *)m)->field;
}

static void import_slab(model *m, size_t slab, const double *fields) {
    (void)slab;
    line_transform *line = &((advective_model *)m)->line;
    memcpy(line->values, fields, line->points * sizeof *fields);
}

static void end_import(model *m, double *y) {
    line_to_modes(&((advective_model *)m)->line, y);
}

static void tangent(model *m, double t, const double *y, size_t count, const double *v,
                    double *out) {
    (void)t;
    advective_model *self = (advective_model *)m;
    const size_t length = 2 * self->spectral.stride;
    begin_export(m, y);
    for (size_t at = 0; at < count * length; at += length) {
        line_to_values(&self->line, v + at);
        self->line.kernels->product_derivative(
            &self->line, self->field, spectral_array(&self->spectral, MODE_KX), -1, out + at);
    }
}

static void exact(const model *m, double t, size_t first, size_t count, double *fields,
                  size_t pitch) {
    (void)pitch;
    const advective_model *self = (const advective_model *)m;
    for (size_t i = 0; i < count; i++)
        fields[i] = self->parameters.profile(self, grid_coordinate(m, first + i), t);
}

static void initial(model *m, random_stream *stream, double *y) {
    advective_model *self = (advective_model *)m;
    if (!self->parameters.profile) {
        spectral_random_start(&self->spectral, stream, y);
        return;
    }
    exact(m, m->has_exact ? m->start_time : 0, 0, self->line.points, self->line.values, 0);
    end_import(m, y);
}

static void release(model *m) {
    advective_model *self = (advective_model *)m;
    spectral_release(&self->spectral);
    line_release(&self->line);
    xp_release(self->field);
}

static expint_status create(const model_request *request, spectral_design design,
                            advective_parameters parameters, model **m, expint_error *error) {
    static const model_ops OPS = {SPECTRAL_OPS,
                                  .initial = initial,
                                  .free = release,
                                  .exact = exact,
                                  .tangent = tangent,
                                  .begin_export = begin_export,
                                  .export_slab = export_slab,
                                  .import_slab = import_slab,
                                  .end_import = end_import};
    static const char *const FIELDS[] = {"u", NULL};
    const size_t points = design.grid.points[0];
    design.ops = &OPS;
    design.size = sizeof(advective_model);
    design.fields = FIELDS;
    design.transform_bytes = 6 * (double)points * sizeof(double);
    design.parameters = &parameters;
    XP_TRY(spectral_create(request, &design, m, error));
    advective_model *self = (advective_model *)*m;
    self->parameters = parameters;
    (*m)->problem.source = source;
    (*m)->fixed_entries = 1; /* the mean */
    if (!(self->field = xp_allocate(expint_stride(points))))
        return XP_OUT_OF_MEMORY(error, "the grid");
    XP_TRY(spectral_set_forcing(&self->spectral, request->settings, self->spectral.fields, error));
    XP_TRY(model_check_plans(request, *m, points, error));
    return line_init(&self->line, &design.grid, points, error);
}

static double angle_at(const advective_model *self, double x) {
    return 2 * M_PI * x / self->spectral.grid.length[0];
}

static double complex ks_symbol(const spectral_mode *mode, const void *parameters) {
    const damping *d = &((const advective_parameters *)parameters)->damping;
    return d->order == 2 ? mode->k_squared * (1 - d->viscosity * mode->k_squared)
                         : mode->k_squared + damping_at(d, mode->k_squared);
}

static double ks_start(const advective_model *self, double x, double t) {
    (void)t;
    return cos(angle_at(self, x)) * (1 + sin(angle_at(self, x)));
}

static expint_status create_ks(const model_request *request, model **m, expint_error *error) {
    static const char *const STARTS[] = {"cosine", "random", NULL};
    const spectral_design design = {.grid = spectral_grid_read(request, 1, false, 128, 32 * M_PI),
                                    .starts = STARTS,
                                    .symbol = ks_symbol};
    const advective_parameters parameters = {
        .damping = {.viscosity = settings_real(request->settings, "model.viscosity", 1, POSITIVE),
                    .order =
                        settings_real(request->settings, "model.viscosity_order", 2, POSITIVE)}};
    if (parameters.damping.order <= 1)
        settings_refuse(request->settings, "model.viscosity_order",
                        "must exceed 1, or nothing damps the short waves");
    XP_TRY(create(request, design, parameters, m, error));
    advective_model *self = (advective_model *)*m;
    self->parameters.profile = self->spectral.start == 0 ? ks_start : NULL;
    const double fastest = pow(parameters.damping.viscosity, -0.5 / (parameters.damping.order - 1));
    if (self->spectral.bin_width < fastest)
        (*m)->least_sizes[0] = fmax((*m)->least_sizes[0], LEAST_SHARE_OF_SIZE * fastest);
    return EXPINT_OK;
}

static double complex burgers_symbol(const spectral_mode *mode, const void *parameters) {
    return damping_at(&((const advective_parameters *)parameters)->damping, mode->k_squared);
}

static double sine_start(const advective_model *self, double x, double t) {
    (void)t;
    return self->parameters.amplitude * sin(angle_at(self, x));
}

/* -2 viscosity (log w)_x, where w = a + exp(-viscosity k^2 t) cos kx solves the heat equation, and
 * a makes the greatest speed at the start equal to the amplitude. */
static double cole_hopf(const advective_model *self, double x, double t) {
    const double k = angle_at(self, 1), speed = 2 * self->parameters.damping.viscosity * k;
    const double decay = exp(-self->parameters.damping.viscosity * k * k * t);
    return speed * decay * sin(k * x) /
           (hypot(1, speed / self->parameters.amplitude) + decay * cos(k * x));
}

static bool is_left_alone(const advective_model *self) {
    return self->parameters.damping.drag == 0 && self->spectral.forcing.choice.kind == NO_FORCE;
}

static expint_status create_burgers(const model_request *request, model **m, expint_error *error) {
    static const char *const STARTS[] = {"sine", "cole-hopf", "random", NULL};
    const spectral_design design = {.grid = spectral_grid_read(request, 1, false, 256, 2 * M_PI),
                                    .starts = STARTS,
                                    .symbol = burgers_symbol};
    advective_parameters parameters = {.damping = damping_read(request->settings, 0.1, 0)};
    parameters.amplitude = settings_real(request->settings, "initial.amplitude", 1, POSITIVE);
    XP_TRY(create(request, design, parameters, m, error));
    advective_model *self = (advective_model *)*m;
    const bool is_cole_hopf = self->spectral.start == 1;
    (*m)->has_exact = is_cole_hopf && parameters.damping.order == 1 && is_left_alone(self);
    self->parameters.profile = self->spectral.start == 0 ? sine_start
                               : is_cole_hopf            ? cole_hopf
                                                         : NULL;
    if (is_cole_hopf && parameters.damping.viscosity == 0) {
        xp_describe(error, EXPINT_BAD_INPUT, "must be positive for the Cole-Hopf solution");
        return settings_blame(request->settings, "model.viscosity", error);
    }
    return EXPINT_OK;
}

static double complex kdv_symbol(const spectral_mode *mode, const void *parameters) {
    return burgers_symbol(mode, parameters) + I * (mode->k[0] * mode->k_squared);
}

/* 3 a^2 sech^2(a (x - a^2 t) / 2), which starts in the middle of the box. */
static double soliton(const advective_model *self, double x, double t) {
    const double length = self->spectral.grid.length[0], speed = self->parameters.amplitude / 3;
    const double spread = cosh(sqrt(speed) * remainder(x - length / 2 - speed * t, length) / 2);
    return self->parameters.amplitude / (spread * spread);
}

static expint_status create_kdv(const model_request *request, model **m, expint_error *error) {
    static const char *const STARTS[] = {"soliton", "random", NULL};
    const spectral_design design = {.grid = spectral_grid_read(request, 1, false, 256, 64),
                                    .starts = STARTS,
                                    .symbol = kdv_symbol};
    advective_parameters parameters = {.damping = damping_read(request->settings, 0, 0)};
    parameters.amplitude = settings_real(request->settings, "initial.amplitude", 3, POSITIVE);
    XP_TRY(create(request, design, parameters, m, error));
    advective_model *self = (advective_model *)*m;
    self->parameters.profile = self->spectral.start == 0 ? soliton : NULL;
    (*m)->has_exact =
        self->spectral.start == 0 && parameters.damping.viscosity == 0 && is_left_alone(self);
    return EXPINT_OK;
}

const model_kind ks_model = {.name = "ks",
                             .summary = "the Kuramoto-Sivashinsky equation",
                             .create = create_ks,
                             .natural_end = 1};
const model_kind burgers_model = {.name = "burgers",
                                  .summary = "the viscous Burgers equation",
                                  .create = create_burgers,
                                  .natural_end = 1};
const model_kind kdv_model = {.name = "kdv",
                              .summary = "the Korteweg-de Vries equation",
                              .create = create_kdv,
                              .natural_end = 1};
