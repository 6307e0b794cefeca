#include "models/space/text_model.h"

#include <string.h>

/* Of the correlation time. */
static const double LONGEST_STEP = 0.1;

/* Of the squares of the whole state; rounding alone stays below it. */
static const double LEAST_FORCED_SHARE = 1e-24;

force_choice force_read(settings *s, bool offers_constant, double injection) {
    const char *const names[] = {
        "none", "white", "power", "ou", "expression", offers_constant ? "constant" : NULL, NULL};
    force_choice choice = {.kind = (force_kind)settings_choice(s, "forcing.kind", 0, names)};
    choice.injection = settings_real(s, "forcing.injection", injection, NOT_NEGATIVE);
    choice.correlation_time =
        settings_real(s, "forcing.correlation_time", choice.kind == OU_FORCE ? 1 : NAN, POSITIVE);
    if (choice.kind != WHITE_FORCE && choice.kind != POWER_FORCE)
        SETTINGS_UNUSED(s, "forcing.kind", "forcing.injection");
    if (choice.kind != OU_FORCE)
        SETTINGS_UNUSED(s, "forcing.kind", "forcing.correlation_time");
    return choice;
}

typedef struct {
    size_t first, end;
} entry_range;

/* to = keep to + factor from, in the forced doubles. */
static void blend(const model *m, entry_range range, double keep, double factor, const double *from,
                  double *to) {
    const force_design *d = &m->force->design;
    const size_t stride = expint_stride(m->problem.size);
    for (size_t plane = d->pushed.first_plane; plane < d->pushed.first_plane + d->pushed.planes;
         plane++) {
        for (size_t i = range.first; i < range.end; i++) {
            const size_t at = plane * stride + d->pushed.entries[i];
            to[at] = (keep == 0 ? 0 : keep * to[at]) + factor * from[at];
        }
    }
}

/* In a state, of pushed double number i. Those of one entry follow each other. */
static inline size_t pushed_offset(const model *m, const pushed_doubles *d, size_t i) {
    return (d->first_plane + i % d->planes) * expint_stride(m->problem.size) +
           d->entries[i / d->planes];
}

static double work_by_weights(const model *m, entry_range range, const double *y, const double *f) {
    const pushed_doubles *d = &m->force->design.pushed;
    double rate = 0;
    for (size_t i = range.first * d->planes; i < range.end * d->planes; i++) {
        const size_t at = pushed_offset(m, d, i);
        rate += 2 * m->force->design.weights[d->entries[i / d->planes]] * y[at] * f[at];
    }
    return rate;
}

/* Adds f . H y, what the force in these entries feeds into each budget on this rank. */
static void add_work(const model *m, entry_range range, const double *y, const double *f,
                     double *rates) {
    const pushed_doubles *d = &m->force->design.pushed;
    for (size_t i = range.first * d->planes; i < range.end * d->planes; i++) {
        const hessian_row *row = &text_of(m)->hessians[i];
        const size_t offset = pushed_offset(m, d, i);
        rates[0] += row->energy_diagonal * f[offset] * y[offset];
        for (const hessian_entry *c = row->others; c < row->end; c++)
            rates[c->budget] += c->coefficient * f[offset] * y[c->offset];
    }
}

/* Of the forced part of f, on the state y. A field that the energy lacks goes by its weights. */
static double power_of(const model *m, entry_range range, const double *y, const double *f) {
    double rates[MODEL_MAX_SERIES];
    memset(rates, 0, m->budget_count * sizeof *rates);
    if (text_of(m)->forced->is_in_energy)
        add_work(m, range, y, f, rates);
    else
        rates[0] = work_by_weights(m, range, y, f);
    comm_sum(m->comm, rates, 1);
    return rates[0];
}

static size_t power_groups(const force_design *d) {
    return d->powers_each_entry ? d->pushed.count : 1;
}

static entry_range power_group(const force_design *d, size_t group) {
    return d->powers_each_entry ? (entry_range){group, group + 1}
                                : (entry_range){0, d->pushed.count};
}

/* The force is then the values times the factor that this returns. */
static double evaluate(model *m, double t, const double *y) {
    applied_force *f = m->force;
    const force_design *d = &f->design;
    if (d->choice.kind == OU_FORCE)
        return exp((f->time - t) / d->choice.correlation_time);
    for (size_t g = 0; d->choice.kind == POWER_FORCE && g < power_groups(d); g++)
        blend(m, power_group(d, g), 0,
              d->choice.injection / (double)power_groups(d) / power_of(m, power_group(d, g), y, y),
              y, f->values);
    return 1;
}

static entry_range all_forced(const model *m) {
    return (entry_range){0, m->force->design.pushed.count};
}

static int forced_source(double t, const double *y, double *out, void *user) {
    model *m = user;
    const int code = m->force->unforced(t, y, out, m);
    blend(m, all_forced(m), 1, evaluate(m, t, y), m->force->values, out);
    return code;
}

void force_attach(workspace *w, model *m, force_design design) {
    const size_t length = model_shape(m).length;
    double *values = workspace_keep_doubles(w, 2 * length);
    m->force = KEPT(w, applied_force, 1);
    *m->force = (applied_force){design, m->problem.source, values, values + length, 0};
    m->problem.source = forced_source;
    if (design.choice.kind == OU_FORCE)
        m->natural_step_cap = LONGEST_STEP * design.choice.correlation_time;
}

/* The push f acts for the time T = min(duration, 1/|A|, 1/sqrt(k |f|)), until the damping or
 * advection takes over. That builds up f T; or f sqrt(T tau), if it keeps its sign only for a
 * shorter time tau. */
void force_expect_size(model *m, size_t offset, double push, double weight, double duration) {
    const size_t stride = expint_stride(m->problem.size);
    const double turnover_rate =
                     sqrt(m->ops->wavenumber(m, offset % stride) * sqrt(2 * weight) * fabs(push)),
                 damping_rate = fabs(m->problem.diagonal[model_rate_index(m, offset)]),
                 time = fmin(duration, 1 / fmax(turnover_rate, damping_rate)),
                 coherent = force_is_random(m)
                                ? fmin(time, m->force->design.choice.correlation_time)
                                : time;
    double *size = &m->least_sizes[m->field_of[offset / stride >> m->problem.is_complex]];
    *size = fmax(*size, fabs(push) * sqrt(time) * sqrt(coherent));
}

static expint_status check_energy(const model *m, const settings *s, const double *y,
                                  expint_error *error) {
    const force_design *d = &m->force->design;
    const size_t stride = expint_stride(m->problem.size);
    double whole = 0;
    for (size_t at = d->pushed.first_plane * stride;
         at < (d->pushed.first_plane + d->pushed.planes) * stride; at++)
        whole += at % stride < m->problem.size ? d->weights[at % stride] * y[at] * y[at] : 0;
    comm_sum(m->comm, &whole, 1);
    for (size_t g = 0; g < power_groups(d); g++) {
        if (power_of(m, power_group(d, g), y, y) > LEAST_FORCED_SHARE * whole)
            continue;
        char place[32] = "the band";
        if (d->powers_each_entry)
            snprintf(place, sizeof place, "shell %zu", d->pushed.entries[g]);
        xp_describe(error, EXPINT_BAD_INPUT,
                    "%s is empty at the start, and a force of constant power needs energy to "
                    "push on; change it, or set initial.kind = %s",
                    place, d->powers_each_entry ? "kolmogorov" : "random");
        return settings_blame(s, d->powers_each_entry ? "forcing.shells" : "forcing.band", error);
    }
    return EXPINT_OK;
}

expint_status force_start(model *m, const settings *s, random_stream *stream, const double *y,
                          double duration, expint_error *error) {
    const force_design *d = &m->force->design;
    if (d->choice.kind == POWER_FORCE)
        return check_energy(m, s, y, error);
    d->draw(m, stream, 1, m->force->values);
    m->force->time = m->start_time;
    for (size_t i = 0; i < d->pushed.count * d->pushed.planes; i++) {
        const size_t at = pushed_offset(m, &d->pushed, i),
                     entry = d->pushed.entries[i / d->pushed.planes];
        force_expect_size(m, at, m->force->values[at], d->weights[entry], duration);
    }
    return EXPINT_OK;
}

/* Within a step the force only decays, so it is smooth. Between steps it gets all the noise of the
 * step before. By Campbell's theorem its mean square and its correlation over time are then exact
 * for any sequence of steps. */
void force_renew(model *m, random_stream *stream, double t) {
    applied_force *f = m->force;
    const double passed = (t - f->time) / f->design.choice.correlation_time;
    if (passed == 0)
        return;
    blend(m, all_forced(m), 0, exp(-passed), f->values, f->values);
    f->design.draw(m, stream, sqrt(2 * passed), f->values);
    f->time = t;
}

void force_add_tangent(model *m, const double *y, const double *v, double *out) {
    const force_design *d = &m->force->design;
    for (size_t g = 0; d->choice.kind == POWER_FORCE && g < power_groups(d); g++) {
        const entry_range group = power_group(d, g);
        const double power = power_of(m, group, y, y),
                     factor = d->choice.injection / (double)power_groups(d) / power;
        blend(m, group, 1, factor, v, out);
        blend(m, group, 1, -factor * (power_of(m, group, y, v) + power_of(m, group, v, y)) / power,
              y, out);
    }
}

model_point force_take_out(model *m, const model_point *point, double *rates) {
    const applied_force *f = m->force;
    const double factor = evaluate(m, point->t, point->y);
    memset(rates, 0, m->budget_count * sizeof *rates);
    add_work(m, all_forced(m), point->y, f->values, rates);
    comm_sum(m->comm, rates, m->budget_count);
    for (size_t i = 0; i < m->budget_count; i++)
        rates[i] *= factor;
    if (point->slope) {
        memcpy(f->scratch, point->slope, model_shape(m).length * sizeof(double));
        blend(m, all_forced(m), 1, -factor, f->values, f->scratch);
    } else {
        f->unforced(point->t, point->y, f->scratch, m);
    }
    return (model_point){point->t, point->y, f->scratch, point->slope && point->slope_is_whole};
}
