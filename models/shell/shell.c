/* The equation, forcing and initial state of the GOY and Sabra models. */
#include "models/shell/shell.h"

#include "expint/base/slices.h"
#include "models/core/damping.h"

typedef struct {
    shell_model model;
    double k0, delta;
    damping damping;
    bool has_force_formulas, has_start_formulas;
} shell_settings;

typedef struct {
    const shell_model *self;
    const double *u;
    double *out;
} source_call;

static xp_norm source_slice(const void *context, size_t begin, size_t end) {
    const source_call *call = context;
    call->self->kernels->source(call->self, call->u, call->out, begin, end);
    return (xp_norm){0, 0};
}

static int threaded_source(double t, const double *u, double *out, void *user) {
    (void)t;
    const source_call call = {user, u, out};
    xp_run_slices(call.self->stride, source_slice, &call);
    return 0;
}

static void tangent(model *m, double t, const double *y, size_t count, const double *v,
                    double *out) {
    (void)t;
    const shell_model *self = (shell_model *)m;
    for (size_t at = 0; at < count * 2 * self->stride; at += 2 * self->stride)
        self->kernels->tangent(self, y, v + at, out + at);
}

static void initial(model *m, random_stream *stream, double *y) {
    const shell_model *self = (shell_model *)m;
    for (size_t n = 0; n < self->shells; n++) {
        const double complex u =
            self->start_amplitude / cbrt(shell_array(self, SHELL_K)[n]) * random_phase(stream);
        y[n] = creal(u);
        y[self->stride + n] = cimag(u);
    }
}

static double kick(model *m, double h, random_stream *stream, double *y) {
    return ((shell_model *)m)->kernels->kick(m, h, stream, y);
}

static void observe(model *m, double t, const double *y, double *row) {
    (void)t;
    const shell_model *self = (shell_model *)m;
    double energy = 0, dissipation = 0, helicity = 0;
    for (size_t n = 0; n < self->shells; n++) {
        const double squared = y[n] * y[n] + y[self->stride + n] * y[self->stride + n];
        energy += squared / 2;
        dissipation -= shell_array(self, SHELL_DAMPING)[n] * squared;
        helicity += shell_array(self, SHELL_HELICITY)[n] * squared;
    }
    row[SERIES_ENERGY] = energy;
    row[SERIES_DISSIPATION] = dissipation;
    if (self->has_helicity)
        row[SERIES_DISSIPATION + 1] = helicity;
    if (self->enstrophy_per_helicity > 0)
        row[SERIES_DISSIPATION + 2] = self->enstrophy_per_helicity * helicity;
}

static void release(model *m) {
    xp_release(((shell_model *)m)->arrays);
}

static double wavenumber(const shell_settings *given, size_t n) {
    return given->k0 * pow(given->model.ratio, (double)n);
}

static double wavenumber_of(const model *m, size_t entry) {
    return shell_array((const shell_model *)m, SHELL_K)[entry];
}

static void spectrum(model *m, double t, const double *y, double *energies) {
    (void)t;
    const shell_model *self = (shell_model *)m;
    for (size_t n = 0; n < self->shells; n++)
        energies[n] =
            (y[n] * y[n] + y[self->stride + n] * y[self->stride + n]) / (2 * wavenumber_of(m, n));
}

static double expected_flux(const shell_settings *given) {
    const shell_forcing *forcing = &given->model.forcing;
    const force_choice *choice = &forcing->choice;
    if (choice->kind == NO_FORCE)
        return pow(given->model.start_amplitude, 3);
    if (choice->kind == WHITE_FORCE || choice->kind == POWER_FORCE)
        return choice->injection;
    double largest = 0;
    for (size_t i = 0; i < forcing->count; i++)
        largest = fmax(largest, cabs(forcing->amplitudes[i]));
    const double steady = sqrt(pow(largest, 3) / wavenumber(given, shell_forcing_last(forcing)));
    return choice->kind == OU_FORCE ? fmin(steady, largest * largest * choice->correlation_time)
                                    : steady;
}

/* From four octaves above the forcing to about five below Kolmogorov's wavenumber. */
static bool default_fit(const shell_settings *given, size_t *fit) {
    const shell_model *self = &given->model;
    const double forced = (double)shell_forcing_last(&self->forcing),
                 per_octave = 1 / log2(self->ratio);
    const double rate = expected_flux(given);
    const double cutoff =
        pow(cbrt(rate) / given->damping.viscosity, 1 / (2 * given->damping.order - 2.0 / 3));
    const double first = ceil(forced + 4 * per_octave);
    const double last =
        fmin(round((log2(cutoff / given->k0) - 5) * per_octave), (double)self->shells - 4);
    if (!(last >= first + 2))
        return false;
    fit[0] = (size_t)first;
    fit[1] = (size_t)last;
    return true;
}

static void read_settings(settings *s, shell_settings *given) {
    static const char *const STARTS[] = {"kolmogorov", NULL}, *const FIELD[] = {"u", NULL};
    shell_model *self = &given->model;
    const shell_ladder ladder = shell_ladder_read(s, (shell_ladder){32, 1, 2});
    self->shells = ladder.shells;
    given->k0 = ladder.k0;
    self->ratio = ladder.ratio;
    given->delta = settings_real(s, "model.delta", 0.5, ANY_NUMBER);
    given->damping = damping_read(s, 1e-11, 1);
    const double k_last = wavenumber(given, self->shells - 1);
    if (!isfinite(damping_at(&given->damping, k_last * k_last)))
        settings_refuse(
            s, "model.shells",
            "the damping of the last shell overflows; take fewer shells or a smaller ratio");
    if (!isfinite(damping_at(&given->damping, given->k0 * given->k0)))
        settings_refuse(s, "model.k0", "is too small");
    shell_forcing_read(s, self->shells, true, &self->forcing);
    given->has_force_formulas = model_read_formulas(s, "forcing", FIELD);
    given->has_start_formulas = model_read_formulas(s, "initial", FIELD);
    const int start = model_initial_kind(s, STARTS, true);
    self->start_amplitude = settings_real(s, "initial.amplitude", 1, NOT_NEGATIVE);
    if (start < 0)
        SETTINGS_UNUSED(s, "initial.kind", "initial.amplitude");
    size_t fit[2] = {0, 0};
    const bool has_fit = default_fit(given, fit);
    self->scaling = scaling_read(s, self->shells, has_fit ? fit : NULL);
}

static void fill_arrays(shell_model *self, const shell_settings *given, bool sabra) {
    double *k = shell_array(self, SHELL_K);
    for (size_t n = 0; n < self->shells; n++)
        k[n] = wavenumber(given, n);
    const size_t shift = sabra;
    for (size_t n = 0; n < self->shells; n++) {
        if (n + 2 < self->shells)
            shell_array(self, SHELL_AHEAD)[n] = k[n + shift];
        if (n >= 1 && n + 1 < self->shells)
            shell_array(self, SHELL_AROUND)[n] = -given->delta * k[n - 1 + shift];
        if (n >= 2)
            shell_array(self, SHELL_BEHIND)[n] = (sabra ? -self->c : self->c) * k[n - 2 + shift];
        shell_array(self, SHELL_INVERSE_K)[n] = 1 / k[n];
        shell_array(self, SHELL_DAMPING)[n] = damping_at(&given->damping, k[n] * k[n]);
        shell_array(self, SHELL_HELICITY)[n] = self->has_helicity ? pow(self->c, -(double)n) : 0;
    }
    for (size_t i = 0; self->has_constant_force && i < self->forcing.count; i++) {
        shell_array(self, SHELL_FORCE_RE)[self->forcing.shells[i]] =
            creal(self->forcing.amplitudes[i]);
        shell_array(self, SHELL_FORCE_IM)[self->forcing.shells[i]] =
            cimag(self->forcing.amplitudes[i]);
    }
}

/* White noise, or a constant force. */
static void set_own_force(shell_model *self) {
    model *m = &self->base;
    const shell_forcing *forcing = &self->forcing;
    const double injection = forcing->choice.injection;
    m->is_forced = m->is_random = force_is_white(forcing->choice);
    m->noise_injection = m->is_random ? injection : 0;
    m->noisy = forcing->shells;
    m->noisy_count = forcing->count;
    if (m->is_random)
        m->natural_step_cap =
            noise_step_cap(injection, wavenumber_of(m, shell_forcing_last(forcing)));
    for (size_t i = 0; i < forcing->count; i++) {
        const double k = wavenumber_of(m, forcing->shells[i]), force = cabs(forcing->amplitudes[i]),
                     rate = shell_array(self, SHELL_DAMPING)[forcing->shells[i]];
        self->noise.rates[i] = injection / (double)forcing->count;
        m->is_forced = m->is_forced || (self->has_constant_force && force > 0);
        m->least_sizes[0] = fmax(m->least_sizes[0], self->has_constant_force
                                                        ? fmin(sqrt(force / k), force / fabs(rate))
                                                        : noise_speed(injection, k, rate));
    }
}

static expint_status create(const model_request *request, bool sabra, model **m,
                            expint_error *error) {
    static const model_ops OPS = {.initial = initial,
                                  .observe = observe,
                                  .free = release,
                                  .wavenumber = wavenumber_of,
                                  .spectrum = spectrum,
                                  .band_wavenumber = wavenumber_of,
                                  .kick = kick,
                                  .slope_bytecode = shell_slope_bytecode,
                                  .tangent = tangent,
                                  .accumulate = shell_accumulate,
                                  .sample = shell_sample,
                                  .budget = shell_budget,
                                  .report_averages = shell_report};
    static const char *const FIELDS[] = {"re", "im", NULL};
    shell_settings given = {0};
    read_settings(request->settings, &given);
    XP_TRY(model_allocate(request, sizeof(shell_model), &OPS, m, error));
    shell_model *self = (shell_model *)*m;
    given.model.base = self->base;
    *self = given.model;
    self->stride = expint_stride(self->shells);
    const double array_bytes = (double)self->stride * sizeof(double);
    XP_TRY(model_check_memory(request, "model.shells", SHELL_ARRAYS * array_bytes, 2 * array_bytes,
                              error));
    if (!(self->arrays = xp_allocate(SHELL_ARRAYS * self->stride)))
        return XP_OUT_OF_MEMORY(error, "the shells");
    self->kernels = sabra ? XP_PICK_VARIANT(sabra_kernels) : XP_PICK_VARIANT(goy_kernels);
    self->is_sabra = sabra;
    self->base.slope_tables = self->arrays;
    self->c = given.delta - 1;
    self->has_constant_force = self->forcing.choice.kind == CONSTANT_FORCE;
    self->has_helicity = pow(fabs(self->c), -(double)self->shells) < 1e150;
    if (self->has_helicity && fabs(self->c * self->ratio * self->ratio - 1) < 1e-12)
        self->enstrophy_per_helicity = given.k0 * given.k0 / 2;
    fill_arrays(self, &given, sabra);

    model *base = *m;
    model_set_line(base, self->shells, 1, "shell", FIELDS);
    model_set_complex(base);
    base->problem.diagonal = shell_array(self, SHELL_DAMPING);
    base->problem.source =
        2 * self->stride >= XP_THREADED_LENGTH ? threaded_source : self->kernels->whole_source;
    if (self->has_helicity)
        model_add_series(base, "helicity");
    if (self->enstrophy_per_helicity > 0)
        model_add_series(base, "enstrophy");
    shell_declare_sums(self);
    base->bands = self->shells;
    base->wants_force_formulas = given.has_force_formulas;
    base->wants_start_formulas = given.has_start_formulas;
    if (force_is_applied(self->forcing.choice))
        return force_attach(base, shell_forcing_design(&self->forcing, 0, 2), error);
    set_own_force(self);
    return EXPINT_OK;
}

static expint_status create_goy(const model_request *request, model **m, expint_error *error) {
    return create(request, false, m, error);
}

static expint_status create_sabra(const model_request *request, model **m, expint_error *error) {
    return create(request, true, m, error);
}

const model_kind goy_model = {.name = "goy",
                              .summary = "the Gledzer-Ohkitani-Yamada shell model",
                              .create = create_goy,
                              .natural_end = 0.01};
const model_kind sabra_model = {.name = "sabra",
                                .summary = "the Sabra shell model",
                                .create = create_sabra,
                                .natural_end = 0.01};
