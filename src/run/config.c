#include "src/run/config.h"

#include "expint/base/text.h"
#include "models/catalog.h"
#include "models/core/lyapunov.h"
#include "src/figures/figures.h"

#include <float.h>
#include <string.h>

enum { MAX_MEMBERS = 10000, MAX_ROWS = 1000000000, MAX_SNAPSHOTS = 100000, DEFAULT_ROWS = 100 };

/* A trajectory is kept by default up to this size. */
static const double SMALL_TRAJECTORY_BYTES = 64.0 * (1 << 20);

const char *const CONTROLLER_NAMES[] = {
    "auto", "i", "pi", "pid", "gustafsson", "carpenter-kennedy", "per-unit-step", "cautious", NULL};
const char *const PHI_WAY_NAMES[] = {"auto", "diagonal", "eigen", "pade", "schur", "krylov", NULL};

file_path config_locate(const settings *s, const char *key, const char *path) {
    const file_path beside = path_in(folder_of(settings_origin(s)).text, path);
    if (settings_from_command_line(s, key) && (path_exists(path) || !path_exists(beside.text)))
        return path_in("", path);
    return beside;
}

static expint_status load_method(run_config *config, const char *name, expint_error *error) {
    const expint_status status = expint_method_load(name, &config->method, error);
    if (status == EXPINT_OK && !expint_method_describe(config->method)->from_file)
        return EXPINT_OK;
    file_path file = config_locate(config->settings, "time.method", name);
    const char *colon = strrchr(name, ':');
    if (!path_exists(file.text) && colon) {
        file = path_in("", name);
        file.text[xp_least((size_t)(colon - name), sizeof file.text - 1)] = '\0';
        file = config_locate(config->settings, "time.method", file.text);
        config->estimate = colon;
    }
    if (!path_exists(file.text) && status != EXPINT_OK)
        return status;
    expint_method_free(config->method);
    config->method = NULL;
    config->method_file = file;
    char with_estimate[2 * PATH_MAX];
    snprintf(with_estimate, sizeof with_estimate, "%s%s", file.text, config->estimate);
    return expint_method_load(with_estimate, &config->method, error);
}

static void read_method(run_config *config) {
    settings *s = config->settings;
    expint_error error;
    if (load_method(config, settings_text(s, "time.method", "erk43zb"), &error) != EXPINT_OK)
        settings_refuse(s, "time.method", "%s", error.message);
    else if (!config->method_file.text[0])
        settings_record(s, "time.method", expint_method_describe(config->method)->name);
}

static double zero_if_unset(double value) {
    return isnan(value) ? 0 : value;
}

static void read_step_control(settings *s, expint_options *options) {
    static const char *const NORMS[] = {"max", "rms", NULL}, *const EXPONENTS[] = {"m+1", "m",
                                                                                   NULL};
    static const char *const SOLUTIONS[] = {"result", "estimate", "higher", NULL};
    options->rtol = settings_real(s, "time.rtol", 1e-4, POSITIVE);
    options->atol = settings_real(s, "time.atol", DEFAULT_ATOL_PER_SIZE, POSITIVE);
    if (options->rtol < DBL_EPSILON && options->atol < 1e-20)
        settings_refuse(s, "time.rtol",
                        "is below the rounding error of %.1e, and time.atol leaves no room either",
                        DBL_EPSILON);
    options->step = zero_if_unset(settings_real(s, "time.step", NAN, POSITIVE));
    options->first_step = zero_if_unset(settings_real(s, "time.first_step", NAN, POSITIVE));
    options->max_step = settings_real(s, "time.max_step", 0, NOT_NEGATIVE);
    options->controller =
        (expint_controller)settings_choice(s, "time.controller", 0, CONTROLLER_NAMES);
    options->lower_order_exponent = settings_choice(s, "time.controller_k", 0, EXPONENTS) == 1;
    options->safety = zero_if_unset(settings_real(s, "time.safety", NAN, POSITIVE));
    if (options->safety > 1)
        settings_refuse(s, "time.safety", "must be at most 1");
    options->norm = (expint_norm)settings_choice(s, "time.norm", 0, NORMS);
    options->advance = (expint_advance_with)settings_choice(s, "time.advance", 0, SOLUTIONS);
    options->phi = (expint_phi_way)settings_choice(s, "time.phi", 0, PHI_WAY_NAMES);
    options->low_storage = settings_flag(s, "time.low_storage", false);
    if (options->step > 0)
        SETTINGS_UNUSED(s, "time.step", "time.rtol", "time.atol", "time.first_step",
                        "time.max_step", "time.safety", "time.norm", "time.controller_k");
}

static void read_output(run_config *config) {
    settings *s = config->settings;
    /* The low-storage mode lands on every row, so by default it gets none but the ends. */
    config->every = settings_real(
        s, "output.every",
        config_duration(config) / (config->options.low_storage ? 1 : DEFAULT_ROWS), POSITIVE);
    if (!(config_duration(config) / config->every <= MAX_ROWS)) {
        settings_refuse(s, "output.every", "would give %.3g rows; the limit is %d",
                        config_duration(config) / config->every, MAX_ROWS);
        config->every = config->end;
    }
    config->rows = (size_t)(config_duration(config) / config->every) + 1;
    config->rows += config_multiple(config, config->every, (double)config->rows) <= config->end;
    config->has_row_per_step = settings_flag(s, "output.each_step", false);
    if (config->has_row_per_step) {
        config->rows = MAX_ROWS;
        SETTINGS_UNUSED(s, "output.each_step", "output.every");
    }
    config->snapshot_every =
        zero_if_unset(settings_real(s, "output.snapshot_every", NAN, POSITIVE));
    if (config->snapshot_every > 0 &&
        config_duration(config) / config->snapshot_every > MAX_SNAPSHOTS)
        settings_refuse(s, "output.snapshot_every", "would give more than %d snapshots",
                        MAX_SNAPSHOTS);
    config->keeps_trajectory = settings_flag(s, "output.trajectory", false);
    config->keeps_spectra = settings_flag(s, "output.spectra", false);
    settings_text(s, "output.trajectory_points", NULL);
    settings_text(s, "output.trajectory_precision", NULL);
    config->figure_format =
        FIGURE_FORMATS[settings_choice(s, "output.figure_format", 0, FIGURE_FORMATS)];
    if (!settings_flag(s, "output.figures", true))
        config->figure_format = NULL;
    config->checkpoint_seconds = settings_real(s, "output.checkpoint_seconds", 300, NOT_NEGATIVE);
}

static void read_statistics(run_config *config) {
    settings *s = config->settings;
    config->gathers = settings_flag(s, "statistics.gather", true);
    config->from = settings_real(s, "statistics.from", config->start,
                                 config->start == 0 ? NOT_NEGATIVE : ANY_NUMBER);
    if (config->from < config->start)
        settings_refuse(s, "statistics.from", "must not be before time.start");
    config->stride = settings_count(s, "statistics.stride", 16, 1, 1000000);
    const char *exponents = settings_text(s, "lyapunov.exponents", "0");
    config->exponents = xp_text_equal(exponents, "all")
                            ? ALL_EXPONENTS
                            : settings_count(s, "lyapunov.exponents", 0, 0, INT_MAX);
}

expint_status config_load_kind(settings *s, const model_kind **kind, expint_error *error) {
    const char *name = settings_given(s, "model.name");
    return model_kind_of(s, config_locate(s, "model.name", name ? name : "").text, kind, error);
}

expint_status config_read(run_config *config, settings *s, expint_error *error) {
    *config = (run_config){.settings = s, .estimate = ""};
    XP_TRY(config_load_kind(s, &config->kind, error));
    settings_require(s, "time.end");
    config->start = config->options.start_time = model_read_start_time(s);
    config->end =
        settings_real(s, "time.end", config->start + 1, config->start == 0 ? POSITIVE : ANY_NUMBER);
    if (!(config->end > config->start)) {
        settings_refuse(s, "time.end", "must lie after time.start, which is %g", config->start);
        config->end = config->start + fmax(1, fabs(config->start));
    }
    read_method(config);
    read_step_control(s, &config->options);
    if (config->options.step > 0 && config_duration(config) / config->options.step > 1e14)
        settings_refuse(s, "time.step", "would take %.3g steps to reach time.end",
                        config_duration(config) / config->options.step);
    read_statistics(config);
    read_output(config);
    config->seed = settings_count(s, "run.seed", 1, 0, UINT64_MAX);
    config->seeds_from_start = settings_flag(s, "run.seed_from_start", true);
    config->axes = settings_text(s, "initial.axes", NULL);
    config->datasets = settings_text(s, "initial.datasets", NULL);
    config->resizes = settings_flag(s, "initial.resize", false);
    config->members = settings_count(s, "run.members", 1, 1, MAX_MEMBERS);
    config->wall_limit = settings_real(s, "run.wall_limit", 0, NOT_NEGATIVE);
    settings_count(s, "run.format", 1, 1, 1);
    return EXPINT_OK;
}

static void fit_start(run_config *config, const model *m) {
    static const char *const ORDERS[][7] = {
        {"x"}, {"yx", "xy"}, {"zyx", "xyz", "yxz", "zxy", "xzy", "yzx"}};
    const char *const *orders = ORDERS[m->grid.dimensions - 1];
    if (config->axes)
        config->axes = orders[settings_choice(config->settings, "initial.axes", 0, orders)];
    if (!m->starts_from_file)
        SETTINGS_UNUSED(config->settings, "initial.kind", "initial.axes", "initial.datasets",
                        "initial.resize");
    if (config->resizes && !m->ops->wavenumber)
        settings_refuse(config->settings, "initial.resize",
                        "is for shell models and periodic spectral ones");
}

static void fit_trajectory(run_config *config, const model *m) {
    static const char *const PRECISIONS[] = {"double", "single", NULL};
    settings *s = config->settings;
    const size_t dimensions = (size_t)m->grid.dimensions;
    size_t *points = memcpy(config->trajectory.points, m->grid.points, sizeof m->grid.points);
    if (!config->keeps_trajectory || dimensions == 1) {
        SETTINGS_UNUSED(s, dimensions == 1 ? "model.name" : "output.trajectory",
                        "output.trajectory_points", "output.trajectory_precision");
        return;
    }
    config->trajectory.is_single =
        settings_choice(s, "output.trajectory_precision", 0, PRECISIONS) == 1;
    const size_t given =
        settings_counts(s, "output.trajectory_points", points, dimensions, dimensions, 1, INT_MAX);
    if (given > 1 && given < dimensions)
        settings_refuse(s, "output.trajectory_points",
                        "needs one value, or one for each direction");
    for (size_t d = 0; d < dimensions; d++) {
        points[d] = points[d < given ? d : 0];
        if (m->grid.points[d] % points[d] != 0)
            settings_refuse(s, "output.trajectory_points",
                            "must divide the model's %zu points along %c", m->grid.points[d],
                            "xyz"[d]);
    }
}

static double bytes_in_rows(const run_config *config, size_t doubles) {
    return (double)config->rows * (double)config->members * (double)doubles * sizeof(double);
}

static void fit_spectra(run_config *config, const model *m) {
    config->keeps_spectra =
        settings_flag(config->settings, "output.spectra",
                      m->bands > 0 && !m->is_forced && config->gathers &&
                          bytes_in_rows(config, m->bands) <= SMALL_TRAJECTORY_BYTES);
    if (config->keeps_spectra && m->bands == 0)
        settings_refuse(config->settings, "output.spectra",
                        "needs shells or modes, and a quadratic energy");
}

double config_stored_bytes(const run_config *config, const model *m) {
    const size_t *kept = config->trajectory.points;
    const double fields = (double)m->grid.field_count,
                 states =
                     config->keeps_trajectory ? (double)config->rows * (double)config->members : 0,
                 snapshots = config->snapshot_every > 0
                                 ? floor(config_duration(config) / config->snapshot_every) + 1
                                 : 0;
    return fields * (states * (double)(kept[0] * kept[1] * kept[2]) *
                         (config->trajectory.is_single ? 4 : 8) +
                     snapshots * (double)(m->grid.slab_size * m->grid.points[2]) * 8) +
           (config->keeps_spectra ? bytes_in_rows(config, m->bands) : 0);
}

expint_status config_fit_model(run_config *config, model *m, expint_error *error) {
    settings *s = config->settings;
    const bool is_line = m->grid.dimensions == 1;
    const double trajectory_bytes = bytes_in_rows(config, m->grid.field_count * m->grid.slab_size);
    const double cap = !m->varies_in_time
                           ? m->natural_step_cap
                           : fmin(config_duration(config) / FORCE_LOOKS,
                                  m->natural_step_cap > 0 ? m->natural_step_cap : INFINITY);
    config->options.max_step = settings_real(s, "time.max_step", cap, NOT_NEGATIVE);
    if (config->options.controller == EXPINT_CONTROL_DEFAULT && !is_line &&
        expint_method_describe(config->method)->family == EXPINT_EXPONENTIAL)
        config->options.controller = EXPINT_CONTROL_CAUTIOUS;
    config->keeps_trajectory = settings_flag(s, "output.trajectory",
                                             is_line && trajectory_bytes <= SMALL_TRAJECTORY_BYTES);
    config->omits_trajectory = is_line && !config->keeps_trajectory && !config->has_row_per_step &&
                               !settings_given(s, "output.trajectory");
    fit_start(config, m);
    fit_trajectory(config, m);
    fit_spectra(config, m);
    if (config->has_row_per_step &&
        (config->members > 1 || config->keeps_trajectory || config->keeps_spectra))
        settings_refuse(s, "output.each_step",
                        "needs a single member, and output.trajectory and output.spectra off");
    if (config->start < 0 && m->has_exact && !kind_is_copied(config->kind))
        settings_refuse(s, "time.start", "the exact solution of this model begins at t = 0");
    if (m->has_costly_samples)
        config->stride = settings_count(s, "statistics.stride", 8, 1, 1000000);
    if (config->snapshot_every > 0 && is_line)
        settings_refuse(s, "output.snapshot_every",
                        "is for 2-D and 3-D models; use output.trajectory");
    if (config->exponents > 0 && !m->ops->tangent)
        settings_refuse(s, "lyapunov.exponents", "the model %s has no tangent dynamics",
                        config->kind->name);
    else if (config->exponents > 0 && m->comm.size > 1)
        settings_refuse(s, "lyapunov.exponents",
                        "needs a state that is not spread; run it without mpirun");
    else if (config->exponents == ALL_EXPONENTS)
        config->exponents = lyapunov_dimension(m);
    else if (config->exponents > 0 && config->exponents > lyapunov_dimension(m))
        settings_refuse(s, "lyapunov.exponents", "the model has only %zu; write 'all' for those",
                        lyapunov_dimension(m));
    return settings_complaint(s, error);
}

void config_warn(const run_config *config, warning_list *warnings) {
    const expint_method_info *method = expint_method_describe(config->method);
    if (method->caveat)
        add_warning(warnings, "%s: %s; see 'expturb check'", method->name, method->caveat);
    if (method->from_file && method->digits > 0 && config->options.step == 0 &&
        pow(10, -method->digits) > config->options.rtol)
        add_warning(warnings, "%s has decimals of %d digits, too few for time.rtol = %g; give more",
                    method->name, method->digits, config->options.rtol);
    if (config->omits_trajectory)
        add_warning(warnings,
                    "there is no trajectory.h5, because it would exceed %.0f MiB; set "
                    "output.trajectory to yes for it, or to no",
                    SMALL_TRAJECTORY_BYTES / (1 << 20));
    settings_warn_of_unused(config->settings, warnings);
}

void config_release(run_config *config) {
    expint_method_free(config->method);
    model_kind_release(config->kind);
}

double config_multiple(const run_config *config, double interval, double index) {
    const double t = config->start + index * interval;
    return index > 0 && fabs(t - config->end) <=
                            1e-9 * interval +
                                4 * DBL_EPSILON * fmax(fabs(config->start), fabs(config->end))
               ? config->end
               : t;
}
