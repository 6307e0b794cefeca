/* The parabolic problems of Hochbruck and Ostermann, and of Zoto and Bowman. */
#include "models/parabolic/heat.h"

#include "models/core/grid.h"
#include "models/parabolic/sine.h"

enum { MAX_POINTS = 500000000 };

extern const model_kind heat_integral_model, heat_periodic_model;

typedef struct {
    model base;
    bool is_integral; /* G is the integral of y, and else 1 / (1 + y^2) */
    bool is_periodic; /* in time */
    const heat_kernels *kernels;
    size_t points;
    double dx, diffusion, boundary, profile_integral;
    double *profile, *eigenvalues;
    sine_transform sine;
} heat_model;

static double amplitude_at(const heat_model *self, double t) {
    return self->is_periodic ? 10 * (1 + sin(t)) : exp(t);
}

static xp_norm sum_slice(const void *context, size_t begin, size_t end) {
    const double *y = context;
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t i = begin; i < end; i++)
        sum += y[i];
    return (xp_norm){0, sum};
}

static xp_norm over_grid(const heat_model *self, xp_slice_work work, const void *context) {
    const size_t stride = expint_stride(self->points);
    return xp_run_slices_if_long(stride, stride, work, context);
}

static void run_call(const heat_model *self, heat_call call) {
    call.points = self->points;
    call.profile = self->profile;
    over_grid(self, self->kernels->evaluate, &call);
    for (size_t i = self->points; i < expint_stride(self->points); i++)
        call.d[i] = 0;
}

static void evaluate(const heat_model *self, double t, heat_call call) {
    call.amplitude = amplitude_at(self, t);
    call.rate = self->is_periodic ? 10 * cos(t) : call.amplitude;
    call.boundary = self->boundary;
    call.rational = !self->is_integral;
    call.uniform = 2 * call.amplitude;
    if (self->is_integral)
        call.uniform += self->dx * over_grid(self, sum_slice, call.y).sum -
                        call.amplitude * self->profile_integral;
    run_call(self, call);
    call.d[0] += call.h * self->diffusion * self->boundary;
    call.d[self->points - 1] += call.h * self->diffusion * self->boundary;
}

static int source(double t, const double *y, double *out, void *user) {
    evaluate(user, t, (heat_call){.y = y, .d = out, .h = 1});
    return 0;
}

static int update(double t, const double *y, double keep, double h, double *d, void *user) {
    const heat_model *self = user;
    evaluate(self, t,
             (heat_call){.y = y, .d = d, .keep = keep, .h = h, .diffusion = self->diffusion});
    return 0;
}

static int apply(const double *x, double *out, void *user) {
    const heat_model *self = user;
    run_call(self, (heat_call){.y = x, .d = out, .h = 1, .diffusion = self->diffusion});
    return 0;
}

static int change_basis(const double *x, double *out, void *user) {
    sine_apply(&((heat_model *)user)->sine, x, out);
    return 0;
}

/* The integral couples all points, but so weakly that Newton's method converges without it. */
static int jacobian(double t, const double *y, double *out, size_t pitch, void *user) {
    (void)t;
    const heat_model *self = user;
    for (size_t i = 0; i < self->points; i++)
        out[i + i * pitch] +=
            self->is_integral ? self->dx : -2 * y[i] / ((1 + y[i] * y[i]) * (1 + y[i] * y[i]));
    return 0;
}

static void exact(const model *m, double t, size_t first, size_t count, double *fields,
                  size_t pitch) {
    (void)pitch;
    const heat_model *self = (const heat_model *)m;
    self->kernels->exact(count, self->profile + first, amplitude_at(self, t), self->boundary,
                         fields);
}

static double coordinate(const model *m, size_t i) {
    return (double)(i + 1) / (double)(m->problem.size + 1);
}

static void observe(model *m, double t, const double *y, double *row) {
    (void)t;
    const heat_model *self = (heat_model *)m;
    double squares = 0;
    for (size_t i = 0; i <= self->points; i++) {
        const double jump =
            (i < self->points ? y[i] : self->boundary) - (i > 0 ? y[i - 1] : self->boundary);
        squares += jump * jump;
    }
    row[SERIES_ENERGY] = grid_energy(m, y);
    row[SERIES_DISSIPATION] = squares / self->dx;
}

static void release(model *m) {
    heat_model *self = (heat_model *)m;
    xp_release(self->profile);
    sine_release(&self->sine);
}

static expint_status create(const model_request *request, model **m, expint_error *error) {
    static const model_ops OPS = {.initial = grid_start_exact,
                                  .observe = observe,
                                  .free = release,
                                  .coordinate = coordinate,
                                  .exact = exact};
    static const char *const FIELDS[] = {"u", NULL};
    const size_t points = settings_count(request->settings, "model.points", 200, 1, MAX_POINTS);
    XP_TRY(model_allocate(request, sizeof(heat_model), &OPS, "exact", m, error));
    const double bytes = (double)points * sizeof(double), own_vectors = 10;
    XP_TRY(model_check_memory(request, "model.points", own_vectors * bytes, bytes, error));
    heat_model *self = (heat_model *)*m;
    const double intervals = (double)(points + 1);
    self->is_integral = request->kind == &heat_integral_model;
    self->is_periodic = request->kind == &heat_periodic_model;
    self->kernels = XP_PICK_VARIANT(heat_kernels);
    self->points = points;
    self->dx = 1 / intervals;
    self->diffusion = intervals * intervals;
    self->boundary = self->is_periodic ? 2 : 0;
    self->profile_integral = (1 - self->dx * self->dx) / 6;
    self->profile = xp_allocate(2 * expint_stride(points));
    XP_TRY(model_check_plans(request, *m, 2 * (points + 1), error));
    if (!self->profile || !sine_init(&self->sine, points))
        return XP_OUT_OF_MEMORY(error, "the grid");
    self->eigenvalues = self->profile + expint_stride(points);
    model_set_line(*m, points, self->dx, "x", FIELDS);
    (*m)->least_sizes[0] = 1; /* of the source */
    for (size_t i = 0; i < points; i++) {
        const double x = coordinate(*m, i), half_angle_sine = sin(M_PI * x / 2);
        self->profile[i] = x * (1 - x);
        self->eigenvalues[i] = -4 * self->diffusion * half_angle_sine * half_angle_sine;
    }
    (*m)->problem = (expint_problem){.size = points,
                                     .source = source,
                                     .user = self,
                                     .apply = apply,
                                     .eigenvalues = self->eigenvalues,
                                     .to_basis = change_basis,
                                     .from_basis = change_basis,
                                     .update = update,
                                     .jacobian = jacobian,
                                     .banded = true,
                                     .lower_bandwidth = 1,
                                     .upper_bandwidth = 1};
    (*m)->has_exact = (*m)->exact_is_discrete = !(*m)->starts_from_file;
    return EXPINT_OK;
}

const model_kind heat_integral_model = {
    .name = "heat-integral",
    .summary = "heat equation with an integral source; shows order reduction",
    .create = create,
    .natural_end = 1};
const model_kind heat_rational_model = {.name = "heat-rational",
                                        .summary = "heat equation with the source 1/(1+y^2)",
                                        .create = create,
                                        .natural_end = 1};
const model_kind heat_periodic_model = {
    .name = "heat-periodic",
    .summary = "heat equation with a solution that is periodic in time",
    .create = create,
    .natural_end = 1};
