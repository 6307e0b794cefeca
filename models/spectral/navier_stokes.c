/* Incompressible flow in a periodic box: vorticity in two dimensions, and velocity in three. */
#include "models/spectral/navier_stokes.h"

#include "models/core/grid.h"

#include <string.h>

typedef struct {
    spectral_model spectral;
    const flow_kernels *kernels;
    const flow_rule *rule;
    transform *transform;
    double *slab;
} flow_model;

static double complex symbol(const spectral_mode *mode, const void *parameters) {
    return damping_at(parameters, mode->k_squared);
}

static int source(double t, const double *y, double *out, void *user) {
    (void)t;
    const flow_model *self = user;
    const flow_rule *rule = self->rule;
    const flow_call call = {&self->spectral, y, out};
    transform_apply(transform_quick(self->transform), rule->give_velocity,
                    (point_work){rule->velocities, rule->stresses, rule->form_stresses, NULL},
                    rule->take_stresses, &call);
    return 0;
}

static void begin_export(model *m, const double *y) {
    const flow_model *self = (flow_model *)m;
    const flow_call call = {&self->spectral, y, NULL};
    transform_from_modes(self->transform, m->grid.field_count, self->kernels->give_state, &call);
}

static const double *export_slab(model *m, size_t slab) {
    const flow_model *self = (flow_model *)m;
    const size_t fields = m->grid.field_count;
    transform_read_slab(self->transform, (point_work){.fields = fields, .products = fields}, slab,
                        self->slab);
    return self->slab;
}

static void import_slab(model *m, size_t slab, const double *fields) {
    transform_write_slab(((flow_model *)m)->transform, m->grid.field_count, slab, fields);
}

static void take_state(const void *context, mode_batch batch) {
    const flow_call *call = context;
    for (size_t plane = 0; plane < 2 * call->model->components; plane++)
        memcpy(call->out + plane * call->model->stride + batch.first,
               batch.planes + plane * batch.pitch, batch.count * sizeof(double));
}

static const char *constrain(model *m, double *y) {
    const spectral_model *self = (spectral_model *)m;
    if (self->components == 1) {
        y[0] = y[self->stride] = 0;
        return "its mean, which the vorticity of a periodic flow cannot have; check that it is the "
               "vorticity";
    }
    for (size_t at = 0; at < 2 * self->grid.count; at++) {
        const size_t i = at / 2;
        const double inverse = spectral_array(self, MODE_INVERSE_K_SQUARED)[i];
        double *u = y + at % 2 * self->stride + i, along_k = 0;
        for (size_t c = 0; c < 3; c++)
            along_k += spectral_array(self, MODE_KX + c)[i] * u[2 * c * self->stride] * inverse;
        for (size_t c = 0; c < 3; c++)
            u[2 * c * self->stride] -= spectral_array(self, MODE_KX + c)[i] * along_k;
    }
    return "its divergence; if the axes of its arrays are in the order [x][y][z], set initial.axes "
           "= xyz, and "
           "else check model.length";
}

static void end_import(model *m, double *y) {
    const flow_model *self = (flow_model *)m;
    const flow_call call = {&self->spectral, NULL, y};
    transform_to_modes(self->transform, m->grid.field_count, take_state, &call);
}

/* u = sin x cos y cos z and v = -cos x sin y cos z, with one period in each direction of the box.
 */
static void start_taylor_green(const spectral_model *self, double *y) {
    const double aspect = self->grid.length[1] / self->grid.length[0];
    for (size_t i = 0; i < self->grid.count; i++) {
        const spectral_mode mode = spectral_mode_at(&self->grid, i);
        if (mode.m[0] != 1 || mode.m[1] * mode.m[1] != 1 ||
            mode.m[2] * mode.m[2] != (self->components == 3))
            continue;
        const double u_im = self->components == 3 ? -0.125 : -0.25,
                     v_im = -u_im * aspect * (double)mode.m[1];
        if (self->components == 3) {
            y[self->stride + i] = u_im;
            y[3 * self->stride + i] = v_im;
        } else {
            y[i] = mode.k[1] * u_im - mode.k[0] * v_im;
        }
    }
}

/* Two opposite tanh layers, with a small wave across them that makes them roll up. */
static void start_shear_layers(flow_model *self, double *y) {
    model *m = &self->spectral.base;
    const size_t *points = m->grid.points;
    const double *length = self->spectral.grid.length, steepness = 30, wave = 0.05;
    for (size_t row = 0; row < points[1]; row++) {
        const double height = (double)row / (double)points[1];
        const double lower = cosh(steepness * remainder(height - 0.25, 1)),
                     upper = cosh(steepness * remainder(height - 0.75, 1));
        for (size_t j = 0; j < points[0]; j++)
            self->slab[row * points[0] + j] =
                wave * 2 * M_PI / length[0] * cos(2 * M_PI * (double)j / (double)points[0]) +
                steepness / length[1] * (1 / (upper * upper) - 1 / (lower * lower));
    }
    import_slab(m, 0, self->slab);
    end_import(m, y);
    constrain(m, y);
}

enum { TAYLOR_GREEN, RANDOM, SHEAR_LAYERS };

static void initial(model *m, random_stream *stream, double *y) {
    flow_model *self = (flow_model *)m;
    if (self->spectral.start == TAYLOR_GREEN)
        start_taylor_green(&self->spectral, y);
    else if (self->spectral.start == RANDOM)
        spectral_random_start(&self->spectral, stream, y);
    else
        start_shear_layers(self, y);
}

static void give_vertical_vorticity(const void *context, mode_batch batch, const double **sources) {
    (void)sources;
    const flow_call *call = context;
    const size_t stride = call->model->stride;
    for (size_t i = 0; i < batch.count; i++) {
        const double kx = spectral_array(call->model, MODE_KX)[batch.first + i],
                     ky = spectral_array(call->model, MODE_KY)[batch.first + i];
        const double *y = call->y + batch.first + i;
        batch.planes[i] = ky * y[stride] - kx * y[3 * stride];
        batch.planes[batch.pitch + i] = kx * y[2 * stride] - ky * y[0];
    }
}

/* The vorticity, or in three dimensions its z component on the plane z = 0. */
static void report_state(model *m, double t, const double *y, report *r) {
    (void)t;
    const flow_model *self = (flow_model *)m;
    const flow_call call = {&self->spectral, y, NULL};
    transform_from_modes(
        self->transform, 1,
        m->grid.dimensions == 3 ? give_vertical_vorticity : self->kernels->give_state, &call);
    if (m->comm.rank != 0)
        return;
    transform_read_slab(self->transform, (point_work){.fields = 1, .products = 1}, 0, self->slab);
    grid_report_picture(m, self->slab, "vorticity.csv", "x,y,vorticity", r);
}

static const double *own_modes(model *m, double t, const double *y) {
    (void)m, (void)t;
    return y;
}

/* u, and its derivative by x. */
static void give_gradient(const void *context, mode_batch batch, const double **sources) {
    (void)sources;
    const flow_call *call = context;
    const spectral_model *self = call->model;
    for (size_t i = 0, at = batch.first; i < batch.count; i++, at++) {
        const double re = call->y[at], im = call->y[self->stride + at],
                     kx = spectral_array(self, MODE_KX)[at],
                     factor = spectral_array(self, MODE_KY)[at] *
                              spectral_array(self, MODE_INVERSE_K_SQUARED)[at];
        const double u_re = self->components == 1 ? -factor * im : re,
                     u_im = self->components == 1 ? factor * re : im;
        batch.planes[i] = u_re;
        batch.planes[batch.pitch + i] = u_im;
        batch.planes[2 * batch.pitch + i] = -kx * u_im;
        batch.planes[3 * batch.pitch + i] = kx * u_re;
    }
}

static void begin_gradient(model *m, double t, const double *y) {
    (void)t;
    const flow_model *self = (flow_model *)m;
    transform_from_modes(self->transform, 2, give_gradient, &(flow_call){&self->spectral, y, NULL});
}

static const double *gradient_slab(model *m, size_t slab) {
    const flow_model *self = (flow_model *)m;
    transform_read_slab(self->transform, (point_work){.fields = 2, .products = 2}, slab,
                        self->slab);
    return self->slab;
}

static void release(model *m) {
    flow_model *self = (flow_model *)m;
    spectral_release(&self->spectral);
    transform_free(self->transform);
    xp_release(self->slab);
}

static expint_status create(const model_request *request, spectral_design design, model **m,
                            expint_error *error) {
    static const model_ops OPS = {SPECTRAL_OPS,
                                  .initial = initial,
                                  .free = release,
                                  .observe_numbers = flow_observe,
                                  .sample = flow_sample,
                                  .report_state = report_state,
                                  .begin_export = begin_export,
                                  .export_slab = export_slab,
                                  .import_slab = import_slab,
                                  .end_import = end_import,
                                  .constrain = constrain};
    const flow_kernels *kernels = XP_PICK_VARIANT(flow_kernels);
    const flow_rule *rule = design.grid.dimensions == 3 ? &kernels->space : &kernels->plane;
    const damping linear = damping_read(request->settings, 1.0 / 1600, 0);
    const transform_fields most = {rule->velocities, rule->stresses};
    const flow_choice statistics = flow_read(request->settings);
    design.ops = &OPS;
    design.size = sizeof(flow_model);
    design.transform_bytes = transform_bytes(&design.grid, most);
    design.symbol = symbol;
    design.parameters = &linear;
    XP_TRY(spectral_create(request, &design, m, error));
    flow_model *self = (flow_model *)*m;
    self->kernels = kernels;
    self->rule = rule;
    (*m)->problem.source = source;
    (*m)->fixed_entries = design.grid.first == 0 && design.grid.count > 0; /* the mean */
    if (!(self->slab = xp_allocate(most.exact * expint_stride((*m)->grid.slab_size))))
        return XP_OUT_OF_MEMORY(error, "the grid");
    XP_TRY(spectral_set_forcing(&self->spectral, request->settings, self->spectral.fields, error));
    XP_TRY(flow_declare(*m, statistics,
                        (flow_view){own_modes,
                                    self->spectral.components,
                                    {.viscosity = linear.viscosity, .order = linear.order},
                                    NULL,
                                    begin_gradient,
                                    gradient_slab},
                        error));
    for (int d = 0; d < design.grid.dimensions; d++)
        XP_TRY(model_check_plans(request, *m, design.grid.points[d], error));
    return transform_create(&design.grid, most, &self->transform, error);
}

static expint_status create_2d(const model_request *request, model **m, expint_error *error) {
    static const char *const STARTS[] = {"taylor-green", "random", "shear-layers", NULL},
                             *const FIELDS[] = {"vorticity", NULL};
    return create(request,
                  (spectral_design){.grid = spectral_grid_read(request, 2, false, 256, 2 * M_PI),
                                    .starts = STARTS,
                                    .fields = FIELDS,
                                    .holds_vorticity = true},
                  m, error);
}

static expint_status create_3d(const model_request *request, model **m, expint_error *error) {
    static const char *const STARTS[] = {"taylor-green", "random", NULL}, *const FIELDS[] = {
                                                                              "u", "v", "w", NULL};
    return create(request,
                  (spectral_design){.grid = spectral_grid_read(request, 3, false, 64, 2 * M_PI),
                                    .starts = STARTS,
                                    .fields = FIELDS},
                  m, error);
}

const model_kind ns2d_model = {.name = "ns2d",
                               .summary = "two-dimensional Navier-Stokes flow, in vorticity form",
                               .create = create_2d,
                               .natural_end = 1};
const model_kind ns3d_model = {.name = "ns3d",
                               .summary =
                                   "three-dimensional Navier-Stokes flow; spreads over MPI ranks",
                               .create = create_3d,
                               .natural_end = 1,
                               .can_spread = true};
