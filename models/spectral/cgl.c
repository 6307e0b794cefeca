/* u_t = m u + d u_xx + g |u|^2 u + q |u|^4 u. Products are formed on a padded grid. */
#include "models/core/grid.h"
#include "models/core/size.h"
#include "models/fourier/line.h"
#include "models/spectral/spectral.h"

typedef struct {
    double complex m, d, g, q;
    damping damping;
    double amplitude;
} cgl_parameters;

typedef struct {
    spectral_model spectral;
    cgl_parameters parameters;
    line_transform line, padded;
    double *fields;
} cgl_equation;

static double complex symbol(const spectral_mode *mode, const void *parameters) {
    const cgl_parameters *p = parameters;
    return p->m - p->d * mode->k_squared + damping_at(&p->damping, mode->k_squared);
}

static int source(double t, const double *y, double *out, void *user) {
    (void)t;
    cgl_equation *self = user;
    const cgl_parameters p = self->parameters;
    double *u = self->padded.values;
    line_to_values(&self->padded, y);
    for (size_t j = 0; j < self->padded.points; j++) {
        const double re = u[2 * j], im = u[2 * j + 1], squared = re * re + im * im;
        const double growth = squared * (creal(p.g) + squared * creal(p.q)),
                     turn = squared * (cimag(p.g) + squared * cimag(p.q));
        u[2 * j] = growth * re - turn * im;
        u[2 * j + 1] = growth * im + turn * re;
    }
    line_to_modes(&self->padded, out);
    return 0;
}

static void begin_export(model *m, const double *y) {
    cgl_equation *self = (cgl_equation *)m;
    line_to_values(&self->line, y);
    for (size_t j = 0; j < 2 * self->line.points; j++)
        self->fields[j % 2 * expint_stride(self->line.points) + j / 2] = self->line.values[j];
}

static const double *export_slab(model *m, size_t slab) {
    (void)slab;
    return ((cgl_equation *)m)->fields;
}

static void import_slab(model *m, size_t slab, const double *fields) {
    (void)slab;
    line_transform *line = &((cgl_equation *)m)->line;
    for (size_t j = 0; j < 2 * line->points; j++)
        line->values[j] = fields[j % 2 * expint_stride(line->points) + j / 2];
}

static void end_import(model *m, double *y) {
    line_to_modes(&((cgl_equation *)m)->line, y);
}

static bool has_solitons(const cgl_parameters *p) {
    return p->m == 0 && p->q == 0 && creal(p->d) == 0 && creal(p->g) == 0 &&
           cimag(p->d) * cimag(p->g) > 0;
}

/* In the middle of the box. Where the equation has no solitons, this is just a pulse to start from.
 */
static void soliton(const model *m, double t, size_t first, size_t count, double *fields,
                    size_t pitch) {
    const cgl_equation *self = (const cgl_equation *)m;
    const cgl_parameters *p = &self->parameters;
    const double steepness =
        p->amplitude * (has_solitons(p) ? sqrt(cimag(p->g) / cimag(p->d) / 2) : 1);
    const double complex peak =
        p->amplitude * cexp(I * (cimag(p->g) * p->amplitude * p->amplitude * t / 2));
    for (size_t i = 0; i < count; i++) {
        const double complex u =
            peak /
            cosh(steepness * (grid_coordinate(m, first + i) - self->spectral.grid.length[0] / 2));
        fields[i] = creal(u);
        fields[pitch + i] = cimag(u);
    }
}

static void initial(model *m, random_stream *stream, double *y) {
    cgl_equation *self = (cgl_equation *)m;
    if (self->spectral.start != 0) {
        spectral_random_start(&self->spectral, stream, y);
        return;
    }
    soliton(m, m->has_exact ? m->start_time : 0, 0, self->line.points, self->fields,
            expint_stride(self->line.points));
    grid_set_fields(m, self->fields, y);
}

static void release(model *m) {
    cgl_equation *self = (cgl_equation *)m;
    spectral_release(&self->spectral);
    line_release(&self->line);
    line_release(&self->padded);
    xp_release(self->fields);
}

static expint_status create(const model_request *request, model **m, expint_error *error) {
    static const model_ops OPS = {SPECTRAL_OPS,
                                  .initial = initial,
                                  .free = release,
                                  .exact = soliton,
                                  .begin_export = begin_export,
                                  .export_slab = export_slab,
                                  .import_slab = import_slab,
                                  .end_import = end_import};
    static const char *const STARTS[] = {"soliton", "random", NULL}, *const FIELDS[] = {"re", "im",
                                                                                        NULL};
    settings *s = request->settings;
    const spectral_grid grid = spectral_grid_read(request, 1, true, 512, 64);
    cgl_parameters p;
    p.m = settings_complex(s, "model.m", 0);
    p.d = settings_complex(s, "model.d", I);
    p.g = settings_complex(s, "model.g", 2 * I);
    p.q = settings_complex(s, "model.q", 0);
    p.damping = damping_read(s, 0, 0);
    p.amplitude = settings_real(s, "initial.amplitude", 1, POSITIVE);
    if (creal(p.d) < 0)
        settings_refuse(s, "model.d",
                        "has a negative real part, which makes the equation ill-posed");
    const size_t degree = p.q != 0 ? 5 : 3, padded = fast_size_above((degree + 1) * grid.slow.cut);
    const spectral_design design = {.ops = &OPS,
                                    .size = sizeof(cgl_equation),
                                    .grid = grid,
                                    .starts = STARTS,
                                    .fields = FIELDS,
                                    .transform_bytes = 16 * (double)padded * sizeof(double),
                                    .symbol = symbol,
                                    .parameters = &p};
    XP_TRY(spectral_create(request, &design, m, error));
    cgl_equation *self = (cgl_equation *)*m;
    self->parameters = p;
    (*m)->problem.source = source;
    (*m)->has_exact = self->spectral.start == 0 && has_solitons(&p) && p.damping.viscosity == 0 &&
                      p.damping.drag == 0 && self->spectral.forcing.choice.kind == NO_FORCE;
    if (creal(p.m) > 0 && (p.g != 0 || p.q != 0))
        (*m)->least_sizes[0] =
            LEAST_SHARE_OF_SIZE * sqrt(fmin(creal(p.m) / cabs(p.g), sqrt(creal(p.m) / cabs(p.q))));
    XP_TRY(spectral_set_forcing(&self->spectral, s, self->spectral.fields, error));
    if (!(self->fields = xp_allocate(2 * expint_stride(grid.points[0]))))
        return XP_OUT_OF_MEMORY(error, "the grid");
    XP_TRY(model_check_plans(request, *m, grid.points[0], error));
    XP_TRY(line_init(&self->line, &grid, grid.points[0], error));
    XP_TRY(model_check_plans(request, *m, padded, error));
    return line_init(&self->padded, &grid, padded, error);
}

const model_kind cgl_model = {
    .name = "cgl",
    .summary = "the complex Ginzburg-Landau equation; by default nonlinear Schroedinger",
    .create = create,
    .natural_end = 1};
