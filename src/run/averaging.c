/* The trapezoidal rule on the steps themselves, so every moment has the weight of its duration. */
#include "src/run/averaging.h"

#include "models/space/force.h"

#include <float.h>
#include <string.h>

enum { MOST_BLOCKS = 32, MOST_SUMS = 1 << 22, UNTHINNED_POINTS = 1024, MOST_PIECES = 256 };

/* An exponential step is exact on linear decay, and may then be far too long for the trapezoidal
 * rule. Where it loses more than this share of the energy, values inside it are used. */
static const double LARGE_LOSS = 0.02, LONG_STEP_SHARE = 1e-5;

/* A step may also span many periods of the waves in blocks, whose energy goes to and fro between
 * the fields. Many steps of changing sizes sample those well enough. Of few steps, or equal ones,
 * each gets its share of the pieces. */
static const double LARGE_TURN = 3, ENOUGH_STEPS = 256, PIECES_OF_WAVES = 1024;

static double *block_at(const averaging *a, size_t index) {
    return a->sums + index * a->pitch;
}

static void name_sum(averaging *a, const char *statistic, const char *name, array_layout layout) {
    a->named[a->named_count++] = (named_sum){statistic, name, layout, false};
}

static void list_sums(averaging *a) {
    const model *m = a->model;
    const size_t own = m->sum_count;
    if (a->integrates) {
        for (; a->named_count < m->named_sum_count; a->named_count++)
            a->named[a->named_count] = m->named_sums[a->named_count];
        name_sum(a, MAIN_STATISTIC, "noise_work", layout_of_word(own + SUM_KICKS));
        if (m->budget_count > 1)
            name_sum(a, MAIN_STATISTIC, "other_noise_work",
                     layout_of_line(averaging_kicks(a, 1), m->budget_count - 1));
    }
    if (a->config->exponents > 0) {
        name_sum(a, "lyapunov", "duration", layout_of_word(own + SUM_LYAPUNOV_TIME));
        name_sum(a, "lyapunov", "growth", layout_of_line(own + OWN_SUMS, a->config->exponents));
    }
}

expint_status averaging_init(averaging *a, const run_config *config, model *m, expint *integrator,
                             expint_error *error) {
    *a = (averaging){
        .config = config,
        .model = m,
        .integrator = integrator,
        .integrates = config->gathers && m->ops->accumulate,
        .blocks = MOST_BLOCKS,
        .block_end = -INFINITY,
        .pitch = expint_stride(m->sum_count + OWN_SUMS + config->exponents + m->budget_count - 1)};
    while (a->blocks > 2 && a->blocks * a->pitch > MOST_SUMS)
        a->blocks /= 2;
    /* They start short, so that a run that stops early has enough of them too. */
    const double window =
        config->end > config->from ? config->end - config->from : config_duration(config);
    a->block_length = fmax(0x1p-30 * window / (double)a->blocks, DBL_MIN);
    list_sums(a);
    return averaging_allocate(a, error);
}

size_t averaging_doubles(const averaging *a) {
    return a->blocks * a->pitch + a->model->tally_count;
}

expint_status averaging_allocate(averaging *a, expint_error *error) {
    if (a->blocks < 2 || a->blocks > MOST_BLOCKS || a->blocks % 2 != 0)
        return XP_REFUSE(error, "the averages cannot be kept in %.0f blocks", (double)a->blocks);
    xp_release(a->sums);
    if (!(a->sums = xp_allocate(averaging_doubles(a))))
        return XP_OUT_OF_MEMORY(error, "the statistics");
    a->tallies = block_at(a, a->blocks);
    return EXPINT_OK;
}

/* Of the first `filled` blocks; the others hold zeros. Returns how many are filled then. */
static size_t merge_neighbours(const averaging *a, size_t filled) {
    const size_t pitch = a->pitch, merged = (filled + 1) / 2;
    for (size_t b = 0; filled > 1 && b < merged; b++) {
        double *sum = block_at(a, b);
        const double *pair = block_at(a, 2 * b);
#pragma omp simd
        for (size_t i = 0; i < pitch; i++)
            sum[i] = pair[i] + pair[pitch + i];
    }
    memset(block_at(a, merged), 0, (filled - merged) * pitch * sizeof(double));
    return merged;
}

/* When a run outgrows its blocks, neighbours merge. */
static void find_block(averaging *a, double t) {
    const double from = a->config->from;
    double *length = &a->block_length;
    size_t filled = a->blocks;
    while (t - from > *length * (double)a->blocks * (1 + 1e-9)) {
        filled = merge_neighbours(a, filled);
        *length *= 2;
    }
    size_t index = 0;
    while (index + 1 < a->blocks && t >= from + *length * (double)(index + 1))
        index++;
    a->block = block_at(a, index);
    a->block_end = from + *length * (double)(index + 1);
}

static inline double *block_for(averaging *a, double t) {
    if (t >= a->block_end)
        find_block(a, t);
    return a->block;
}

static inline void accumulate(const averaging *a, const model_point *point, double weight,
                              double *sums) {
    model *m = a->model;
    if (!m->force) {
        m->ops->accumulate(m, point, weight, sums);
        return;
    }
    double rates[MODEL_MAX_SERIES];
    const model_point unforced = force_take_out(m, point, rates);
    m->ops->accumulate(m, &unforced, weight, sums);
    for (size_t i = 0; i < m->budget_count; i++)
        sums[averaging_kicks(a, i)] += weight * rates[i];
}

/* Costly statistics see one point in `stride`, which then counts that many times. */
static inline void add_point(averaging *a, const model_point *point, double weight, bool may_thin) {
    model *m = a->model;
    double *sums = block_for(a, point->t);
    accumulate(a, point, weight, sums);
    const uint64_t unthinned = m->has_costly_samples ? 0 : UNTHINNED_POINTS;
    if ((may_thin || m->has_costly_samples) && ++a->points > unthinned) {
        if (a->points < unthinned + a->config->stride)
            return;
        a->points = unthinned;
        weight *= (double)a->config->stride;
    }
    m->ops->sample(m, point->t, point->y, weight, sums, a->tallies);
}

/* Two-point Gauss quadrature on equal pieces. Where the waves turn too far for that, its points
 * could fall in time with them, and so they wander by the golden ratio instead. */
static expint_status add_inside(averaging *a, double start, double end, double pieces, double turn,
                                expint_error *error) {
    const int count = (int)fmin(MOST_PIECES, ceil(pieces));
    const double length = (end - start) / count, golden = (sqrt(5) - 1) / 2,
                 earlier = (double)expint_get_progress(a->integrator)->steps * count;
    for (int piece = 0; piece < count; piece++) {
        const double offset =
            turn > LARGE_TURN * count ? fmod((earlier + piece) * golden, 1) / 2 : sqrt(3) / 6;
        for (int side = -1; side <= 1; side += 2) {
            model_point point = {.t = fmin(end, start + length * (piece + 0.5 + side * offset))};
            XP_TRY(expint_state_at(a->integrator, point.t, &point.y, error));
            add_point(a, &point, length / 2, false);
        }
    }
    return EXPINT_OK;
}

static expint_status begin(averaging *a, double start, expint_error *error) {
    const double *y = expint_state(a->integrator);
    double row[MODEL_MAX_SERIES];
    if (!a->config->options.low_storage)
        XP_TRY(expint_state_at(a->integrator, start, &y, error));
    a->model->ops->observe(a->model, start, y, row);
    for (size_t i = 0; i < a->model->budget_count; i++)
        a->start_values[i] = row[a->model->budgets[i]];
    a->has_begun = 1;
    return EXPINT_OK;
}

/* The share of its energy that a state would lose in this time, where that is worth asking. */
static inline double loss_in(const averaging *a, const model_point *point, double duration) {
    if (a->model->is_random || duration < LONG_STEP_SHARE * (a->config->end - a->config->from))
        return 0;
    double row[MODEL_MAX_SERIES];
    a->model->ops->observe_energy(a->model, point->t, point->y, row);
    return row[SERIES_ENERGY] > 0 ? duration * fabs(row[SERIES_DISSIPATION]) / row[SERIES_ENERGY]
                                  : 0;
}

/* The angle by which the waves turn in this step, where that is worth asking. */
static inline double turn_in(const averaging *a, const model_point *point, double duration) {
    model *m = a->model;
    if (m->problem.block_size == 0 || m->is_random || !point->slope || point->slope_is_whole)
        return 0;
    const run_config *c = a->config;
    const bool is_regular =
        c->options.step > 0 || (c->options.max_step > 0 && duration > 0.999 * c->options.max_step);
    return is_regular || duration * ENOUGH_STEPS > c->end - c->from
               ? duration * m->ops->fastest_change(m, point)
               : 0;
}

expint_status averaging_add_step(averaging *a, double start, double kicked, expint_error *error) {
    const double end = expint_time(a->integrator), from = a->config->from;
    if (!a->integrates || end <= from)
        return EXPINT_OK;
    const expint_progress *progress = expint_get_progress(a->integrator);
    const bool is_cut = start < from;
    const double duration = is_cut ? end - from : progress->last_step;
    start = is_cut ? from : start;
    if (a->has_begun == 0)
        XP_TRY(begin(a, start, error));
    double *block = block_for(a, start);
    block[averaging_kicks(a, 0)] += kicked;
    for (size_t i = 1; i < a->model->budget_count && a->model->is_random; i++)
        block[averaging_kicks(a, i)] += a->model->kicked[i];
    if (!progress->last_start) {
        add_point(a, &(model_point){.t = start, .y = expint_state(a->integrator)}, duration, true);
        return EXPINT_OK;
    }
    const model_point point = {start, progress->last_start, progress->last_slope,
                               progress->slope_is_whole};
    const double loss = loss_in(a, &point, duration), pending = a->pending_weight,
                 turn = turn_in(a, &point, duration), share = duration / (a->config->end - from),
                 for_waves = turn > LARGE_TURN ? fmin(turn, fmax(1, share * PIECES_OF_WAVES)) : 0;
    const bool looks_inside =
        loss > LARGE_LOSS || for_waves > 0 || (is_cut && !a->model->is_random);
    a->pending_weight = looks_inside ? 0 : duration / 2;
    if (pending + a->pending_weight > 0)
        add_point(a, &point, pending + a->pending_weight, true);
    return looks_inside ? add_inside(a, start, end, fmax(fmax(1, 8 * loss), for_waves), turn, error)
                        : EXPINT_OK;
}

void averaging_add_growth(averaging *a, double start, double duration, const double *growth) {
    double *sums = block_for(a, start) + a->model->sum_count + SUM_LYAPUNOV_TIME;
    sums[0] += duration;
    for (size_t i = 0; i < a->config->exponents; i++)
        sums[1 + i] += growth[i];
}

size_t averaging_groups(const averaging *a) {
    const size_t in_all = 16, members = a->config->members;
    return xp_least(a->blocks, members < in_all ? in_all / members : 1);
}

void averaging_collect(const averaging *a, size_t groups, double *sums, double *tallies) {
    model *m = a->model;
    const model_point last = {.t = expint_time(a->integrator), .y = expint_state(a->integrator)};
    const double reached = ceil((last.t - a->config->from) / a->block_length);
    const size_t used = (size_t)fmax(1, fmin(reached, (double)a->blocks));
    for (size_t b = 0; b < a->blocks; b++)
        for (size_t i = 0; i < a->pitch; i++)
            sums[xp_least(b, used - 1) * groups / used * a->pitch + i] += block_at(a, b)[i];
    for (size_t i = 0; i < m->tally_count; i++)
        tallies[i] += a->tallies[i];
    const double pending = a->pending_weight;
    double *last_group = sums + (used - 1) * groups / used * a->pitch;
    if (pending > 0) {
        accumulate(a, &last, pending, last_group);
        m->ops->sample(m, last.t, last.y, pending, last_group, tallies);
    }
}
