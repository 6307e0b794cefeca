#include "src/run/member.h"

#include "expint/base/pace.h"
#include "expint/fusing.h"
#include "models/core/size.h"
#include "models/space/force.h"
#include "models/space/landmarks.h"
#include "src/outputs/field_file.h"
#include "src/run/clock.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_STEPS_BETWEEN_CLOCKS = 4096 };
static const double SECONDS_BETWEEN_CLOCKS = 2e-4;

/* Tangent vectors are renewed about when the fastest has grown or shrunk by this many e-folds. */
static const double GROWTH_BETWEEN_RENEWALS = 1;

static const char *const EXTRA_VALUES[] = {"step", "error", "error_l2", "error_l1"};

static expint_status create_integrator(member *self, expint_error *error) {
    const run_config *config = self->config;
    expint_problem problem = self->model->problem;
    expint_options options = config->options;
    options.cache_bytes = EXPINT_DEFAULT_CACHE_BYTES / xp_least(config->members, 64);
    if (config->exponents > 0) {
        if (lyapunov_init(&self->tangents, self->model, config->exponents, &problem, error) !=
            EXPINT_OK)
            return settings_blame(config->settings, "lyapunov.exponents", error);
        double cap = 0;
        XP_TRY(lyapunov_step_cap(&self->tangents, &cap, error));
        if (cap > 0 && options.step > cap) {
            xp_describe(error, EXPINT_BAD_INPUT,
                        "is too long to measure %zu Lyapunov exponents; take at most %.3g, or "
                        "adaptive steps",
                        config->exponents, cap);
            return settings_blame(config->settings, "time.step", error);
        }
        options.max_step =
            cap > 0 && (options.max_step == 0 || cap < options.max_step) ? cap : options.max_step;
    }
    if (expint_create(&problem, config->method, &options, &self->integrator, error) == EXPINT_OK)
        return EXPINT_OK;
    const bool names_way = options.phi != EXPINT_PHI_AUTO &&
                           expint_method_describe(config->method)->family == EXPINT_EXPONENTIAL;
    return settings_blame(config->settings,
                          options.low_storage ? "time.low_storage"
                          : names_way         ? "time.phi"
                                              : "time.method",
                          error);
}

xp_shape member_shape(const member *self) {
    const xp_shape own = model_shape(self->model);
    return xp_shape_of(own.size, (1 + self->config->exponents) * own.components, own.is_complex);
}

bool member_gathers(const member *self, const char *name) {
    for (size_t i = 0; i < self->statistic_count; i++)
        if (strcmp(self->statistics[i].name, name) == 0)
            return true;
    return false;
}

static void add_statistic(member *self, const char *name, double due) {
    if (!member_gathers(self, name))
        self->statistics[self->statistic_count++] = (statistic){name, due, due};
}

expint_status member_init(member *self, const run_config *config, size_t index, model *m,
                          expint_error *error) {
    *self = (member){.config = config,
                     .index = index,
                     .model = m,
                     .grid_kernels = XP_PICK_VARIANT(grid_kernels),
                     .stream = random_start(config->seed, index),
                     .steps_between_clocks = 1,
                     .renewed_at = config->start,
                     .values = m->series_count + (m->has_exact ? XP_COUNT(EXTRA_VALUES) : 1) +
                               config->has_row_per_step + m->number_count};
    const bool keeps_line = config->keeps_trajectory && m->grid.dimensions == 1;
    self->spectrum_at = self->values + (keeps_line ? m->grid.field_count * m->grid.slab_size : 0);
    self->row_width =
        self->spectrum_at + (config->keeps_spectra ? m->bands : 0) + config->has_row_per_step;
    if (m->is_random &&
        !(self->kicked_state = xp_allocate(model_shape(m).length + bridge_doubles(m))))
        return XP_OUT_OF_MEMORY(error, "a state");
    XP_TRY(create_integrator(self, error));
    XP_TRY(averaging_init(&self->averaging, config, m, self->integrator, error));
    for (size_t i = 0; i < self->averaging.named_count; i++)
        add_statistic(self, self->averaging.named[i].statistic, config->from);
    if (m->has_exact)
        add_statistic(self, ERROR_STATISTIC, config->start);
    return EXPINT_OK;
}

void member_release(member *self) {
    xp_release(self->averaging.sums);
    expint_free(self->integrator);
    lyapunov_release(&self->tangents);
    model_free(self->model);
    free(self->rows);
    xp_release(self->kicked_state);
}

const char *member_value_name(const member *self, size_t index) {
    const model *m = self->model;
    if (index >= self->values - m->number_count)
        return m->numbers[index - (self->values - m->number_count)];
    if (self->config->has_row_per_step && index + 1 == self->values - m->number_count)
        return "estimate";
    return index < m->series_count ? m->series[index] : EXTRA_VALUES[index - m->series_count];
}

void member_observe(member *self, double t, const double *y, double *values) {
    model *m = self->model;
    m->ops->observe(m, t, y, values);
    if (m->number_count > 0)
        m->ops->observe_numbers(m, t, y, values + self->values - m->number_count);
    const expint_progress *progress = expint_get_progress(self->integrator);
    if (self->config->has_row_per_step)
        values[self->values - m->number_count - 1] =
            self->config->options.step > 0 ? NAN : progress->last_error;
    values += m->series_count;
    values[0] = progress->last_step;
    if (m->has_exact) {
        const grid_error error = grid_exact_error(m, self->grid_kernels, t, y);
        values[1] = error.largest;
        values[2] = error.l2;
        values[3] = error.l1;
    }
}

expint_status member_reserve_rows(member *self, size_t count, expint_error *error) {
    if (count <= self->row_capacity)
        return EXPINT_OK;
    double *rows = reallocarray(self->rows, count, 2 * self->row_width * sizeof *rows);
    if (!rows)
        return XP_OUT_OF_MEMORY(error, "the rows of the series; raise output.every");
    self->rows = rows;
    self->row_capacity = 2 * count;
    return EXPINT_OK;
}

void member_drop_rows(member *self, size_t count) {
    self->waiting_rows -= count;
    if (count > 0)
        memmove(self->rows, self->rows + count * self->row_width,
                self->waiting_rows * self->row_width * sizeof(double));
}

double member_row_time(const member *self, size_t index, const double *row) {
    return self->config->has_row_per_step
               ? row[self->values]
               : config_multiple(self->config, self->config->every, (double)index);
}

static double next_row_time(const member *self) {
    if (self->config->has_row_per_step)
        return self->next_row <= expint_get_progress(self->integrator)->steps
                   ? expint_time(self->integrator)
                   : INFINITY;
    return config_multiple(self->config, self->config->every, (double)self->next_row);
}

static double next_snapshot_time(const member *self) {
    const double every = self->config->snapshot_every;
    return every > 0 ? config_multiple(self->config, every, (double)self->next_snapshot) : INFINITY;
}

static expint_status state_at(member *self, double t, const double **y, expint_error *error) {
    model *m = self->model;
    const double now = expint_time(self->integrator),
                 h = expint_get_progress(self->integrator)->last_step, passed = h - (now - t);
    XP_TRY(expint_state_at(self->integrator, t, y, error));
    if (m->is_random && t < now && passed > 0) {
        const size_t length = model_shape(m).length;
        *y = memcpy(self->kicked_state, *y, length * sizeof **y);
        bridge_add(m, self->stream_before_kick, h, passed, self->kicked_state + length,
                   self->kicked_state);
    }
    return EXPINT_OK;
}

/* Gives every row and snapshot that is due, and sets the time of the next. */
static expint_status give_output(member *self, double *next, expint_error *error) {
    const double now = expint_time(self->integrator);
    const double *y = NULL;
    while (next_row_time(self) <= now) {
        const double t = next_row_time(self);
        XP_TRY(member_reserve_rows(self, self->waiting_rows + 1, error));
        XP_TRY(state_at(self, t, &y, error));
        double *row = self->rows + self->waiting_rows * self->row_width;
        member_observe(self, t, y, row);
        if (self->config->has_row_per_step)
            row[self->values] = t;
        if (self->spectrum_at > self->values)
            trajectory_pack(&self->model->grid, grid_slab(self->model, y, 0), row + self->values);
        if (self->config->keeps_spectra)
            self->model->ops->spectrum(self->model, t, y, row + self->spectrum_at);
        if (self->trajectory)
            XP_TRY(comm_agree(self->model->comm,
                              trajectory_put_slabs(self->trajectory, self->model, self->next_row,
                                                   self->index, y, error),
                              error));
        self->waiting_rows++;
        self->next_row++;
    }
    while (next_snapshot_time(self) <= now) {
        if (self->snapshot_folder) {
            XP_TRY(state_at(self, next_snapshot_time(self), &y, error));
            const state_list list = {self->model, self->config->start, self->config->snapshot_every,
                                     self->next_snapshot};
            XP_TRY(
                field_file_write_state(list, y, self->settings_text, self->snapshot_folder, error));
        }
        self->next_snapshot++;
    }
    *next = fmin(next_row_time(self), next_snapshot_time(self));
    return EXPINT_OK;
}

expint_status member_adopt_size(member *self, double size, expint_error *error) {
    double *y = expint_edit_state(self->integrator);
    self->model->unit = unit_of_size(size);
    if (expint_set_atol(self->integrator, self->config->options.atol, error) != EXPINT_OK)
        return settings_blame(self->config->settings, "time.rtol", error);
    /* A stream of their own leaves the noise as it would be without them. */
    random_stream for_tangents = random_start(~self->config->seed, self->index);
    return self->config->exponents > 0 ? lyapunov_start(&self->tangents, &for_tangents, y, error)
                                       : EXPINT_OK;
}

static expint_status renew_tangents(member *self, double start, expint_error *error) {
    const run_config *config = self->config;
    const double now = expint_time(self->integrator), since = self->renewed_at,
                 duration = now - since;
    const bool at_window = since < config->from && now >= config->from;
    if (duration < self->renew_after && now < config->end && !at_window)
        return EXPINT_OK;
    XP_TRY(lyapunov_renew(&self->tangents, expint_edit_state(self->integrator), error));
    double fastest = GROWTH_BETWEEN_RENEWALS / 2;
    for (size_t i = 0; i < config->exponents; i++)
        fastest = fmax(fastest, fabs(self->tangents.growth[i]));
    if (since >= config->from)
        averaging_add_growth(&self->averaging, start, duration, self->tangents.growth);
    self->renewed_at = now;
    self->renew_after = duration * GROWTH_BETWEEN_RENEWALS / fastest;
    return EXPINT_OK;
}

static inline expint_status take_step(member *self, double limit, expint_error *error) {
    model *m = self->model;
    expint *integrator = self->integrator;
    const double start = expint_time(integrator);
    if (extremes_are_due(expint_get_progress(integrator)->steps))
        extremes_update(&self->extremes, self->config, m, start, expint_state(integrator));
    if (m->landmarks && self->config->options.step == 0)
        limit = fmin(limit,
                     landmarks_limit(m->landmarks, self->config->start, start, self->config->end));
    if (force_is_random(m)) {
        force_renew(m, &self->stream, start);
        expint_edit_state(integrator); /* the slope that it carries is void */
    }
    XP_TRY(xp_step_flushed(integrator, limit, error));
    self->stream_before_kick = self->stream;
    const double kicked = m->is_random ? m->ops->kick(m, expint_get_progress(integrator)->last_step,
                                                      &self->stream, expint_edit_state(integrator))
                                       : 0;
    XP_TRY(averaging_add_step(&self->averaging, start, kicked, error));
    if (m->has_exact) {
        const double largest = grid_exact_error(m, self->grid_kernels, expint_time(integrator),
                                                expint_state(integrator))
                                   .largest;
        self->error_max = fmax(self->error_max, largest);
    }
    return self->config->exponents > 0 ? renew_tangents(self, start, error) : EXPINT_OK;
}

static bool has_room(const member *self) {
    const size_t waiting = self->waiting_rows;
    return waiting < 2 ||
           waiting * self->row_width * xp_least(self->config->members, 16) < WAITING_DOUBLES;
}

bool member_can_advance(const member *self) {
    return expint_time(self->integrator) < self->config->end && has_room(self);
}

/* Reading the clock costs a good part of a step, so it is read only every few. Ranks that share a
 * state must stop after the same step, so they ask each other every time. */
static bool time_is_up(member *self, double deadline, double *last_clock) {
    const double now = clock_seconds();
    const bool is_up = now >= deadline || stop_signal != 0;
    if (self->model->comm.size > 1)
        return comm_largest(self->model->comm, is_up) > 0;
    const double fitting =
        (double)self->steps_between_clocks * fmin(2, SECONDS_BETWEEN_CLOCKS / (now - *last_clock));
    self->steps_between_clocks = (uint64_t)fmax(1, fmin(fitting, MOST_STEPS_BETWEEN_CLOCKS));
    *last_clock = now;
    return is_up;
}

static expint_status advance(member *self, double deadline, expint_error *error) {
    const double end = self->config->end;
    const bool lands_on_output = self->config->options.low_storage;
    double next_output = 0, last_clock = clock_seconds();
    XP_TRY(give_output(self, &next_output, error));
    for (uint64_t steps = 1; expint_time(self->integrator) < end; steps++) {
        XP_TRY(take_step(self, lands_on_output && next_output < end ? next_output : end, error));
        if (expint_time(self->integrator) >= next_output || self->config->has_row_per_step) {
            XP_TRY(give_output(self, &next_output, error));
            if (!has_room(self))
                break;
        }
        if (steps >= self->steps_between_clocks) {
            if (self->config->wall_limit == 0)
                XP_TRY(xp_check_pace(self->config->start, expint_time(self->integrator), end,
                                     expint_get_progress(self->integrator)->steps, error));
            if (time_is_up(self, deadline, &last_clock))
                break;
            steps = 0;
        }
    }
    return EXPINT_OK;
}

expint_status member_advance(member *self, double deadline, expint_error *error) {
    const xp_float_mode mode = xp_flush_subnormals();
    const expint_status status = advance(self, deadline, error);
    extremes_note_cancellation(&self->extremes, self->model, self->integrator);
    xp_restore_float_mode(mode);
    if (status != EXPINT_OK && self->config->members > 1)
        xp_describe(error, status, "member %zu: %s", self->index, error->message);
    return status;
}
