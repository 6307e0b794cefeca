/* The loop of attempts that makes one accepted step. */
#include "expint/base/pace.h"
#include "expint/integrator.h"

static inline int floor_to_int(double value) {
    const int truncated = (int)value;
    return truncated - (value < truncated);
}

void xp_propose(expint *integrator, double h) {
    const double cap = integrator->system.options.max_step;
    integrator->rung = XP_OFF_LADDER;
    if (cap > 0 && h >= cap) {
        h = cap;
    } else if (h > DBL_MAX) {
        h = DBL_MAX;
    } else if (integrator->stepper->uses_ladder && h > DBL_MIN) {
        integrator->rung = floor_to_int(XP_RUNGS_PER_OCTAVE * log2(h));
        h = xp_rung_size(integrator->rung);
    }
    integrator->h = h;
}

static inline void climb(expint *integrator, int rung) {
    const double cap = integrator->system.options.max_step;
    integrator->rung = rung;
    integrator->h = xp_rung_size(rung);
    if (integrator->h > (cap > 0 ? cap : DBL_MAX))
        xp_propose(integrator, integrator->h);
}

static inline void rescale(expint *integrator, const xp_step *step, double squared_error,
                           bool kept) {
    const double *edges = integrator->control.edges;
    /* Mostly the rung stays, or moves by one. As branches, these cases need no logarithm, and let
     * the processor start on the next step before it has worked out the error of this one. */
    if (step->rung != XP_OFF_LADDER && kept) {
        if (squared_error <= edges[1] && squared_error > edges[2])
            return;
        if (squared_error <= edges[0] && squared_error > edges[3]) {
            climb(integrator, step->rung + (squared_error > edges[1] ? -1 : 1));
            return;
        }
    }
    const double log_factor = xp_control_update(&integrator->control, squared_error, kept);
    if (step->rung == XP_OFF_LADDER)
        xp_propose(integrator, fmin(fabs(step->h), integrator->h) * exp2(log_factor));
    else
        climb(integrator, step->rung + floor_to_int(XP_RUNGS_PER_OCTAVE * log_factor));
}

static inline xp_step next_step(const expint *integrator, double limit) {
    const double t = integrator->t, h = copysign(integrator->h, limit - t);
    const double remaining = (limit - t) - integrator->carry;
    const double slack = 4 * DBL_EPSILON * fabs(t + h);
    if (fabs(remaining) > integrator->h + slack)
        return (xp_step){t, h, t + (h + integrator->carry), integrator->rung};
    if (fabs(remaining - h) <= fmin(slack, 1e-9 * integrator->h))
        return (xp_step){t, h, limit, integrator->rung};
    return (xp_step){t, remaining, limit, XP_OFF_LADDER};
}

static inline void accept(expint *integrator, const xp_step *step, double limit,
                          double squared_error) {
    xp_stepper *stepper = integrator->stepper;
    expint_progress *progress = &integrator->system.progress;
    integrator->carry =
        step->end == limit ? 0 : (step->h + integrator->carry) - (step->end - step->t);
    integrator->t = step->end;
    integrator->last = *step;
    stepper->accepted = true;
    stepper->edited = false;
    progress->steps++;
    progress->last_step = step->h;
    progress->last_error = sqrt(squared_error);
    progress->last_start = stepper->overwrites_state ? NULL : stepper->space.vectors[XP_START];
    progress->last_slope = stepper->reported_slope ? *stepper->reported_slope : NULL;
    if (step->end == limit)
        xp_expect_changes(integrator);
}

/* With adaptive steps, an attempt that overflows or does not converge gives a NaN error. */
static inline expint_status try_step(expint *integrator, const xp_step *step,
                                     double *squared_error) {
    xp_stepper *stepper = integrator->stepper;
    xp_system *system = &integrator->system;
    xp_norm norm = {0, 0};
    const expint_status status = stepper->ops->attempt(stepper, step, &norm);
    if (status != EXPINT_OK) {
        stepper->first_slope = XP_SLOPE_UNKNOWN;
        *squared_error = NAN;
        const bool may_shrink = status == EXPINT_BLOW_UP || status == EXPINT_NO_CONVERGENCE;
        if (may_shrink && stepper->other_row >= 0)
            return EXPINT_OK;
        if (may_shrink)
            xp_describe(&system->error, status, "at t = %.10g, %s; take a smaller step", step->t,
                        system->error.message);
        return status;
    }
    stepper->first_slope = XP_SLOPE_IN_USE;
    XP_TRY(xp_reduce_norm(system, norm, system->options.norm, squared_error));
    if (integrator->control.per_unit_step)
        *squared_error = *squared_error / step->h / step->h;
    return EXPINT_OK;
}

static expint_status too_small(expint *integrator, double h, bool finite) {
    return XP_FAIL(&integrator->system.error, EXPINT_BLOW_UP,
                   "the solution blows up at t = %.10g%s: the step has shrunk to %.3g%s",
                   integrator->t, finite ? ", or the tolerance is out of reach" : "", h,
                   finite ? "" : " and still gives no finite result");
}

static inline expint_status take_step(expint *integrator, double limit) {
    xp_system *system = &integrator->system;
    const double last = system->progress.last_step;
    if (!(limit > integrator->t && last >= 0) && !(limit < integrator->t && last <= 0))
        return XP_REFUSE(&system->error, "the step's limit %.17g is not %s the time %.17g", limit,
                         last < 0 ? "before" : "after", integrator->t);
    const bool follows_step = integrator->stepper->accepted;
    xp_stepper_turn(integrator->stepper);
    if (follows_step &&
        (system->progress.steps >= integrator->look_at || integrator->h > integrator->look_above))
        XP_TRY(xp_look_for_cancellation(integrator, limit));
    if (integrator->may_have_changed)
        XP_TRY(xp_follow_changes(integrator));
    xp_stepper *stepper = integrator->stepper;
    const bool adaptive = stepper->other_row >= 0;
    if (integrator->h == 0 && system->progress.steps + system->progress.rejected == 0) {
        double h = 0;
        XP_TRY(xp_first_step(stepper, integrator->t, limit - integrator->t,
                             stepper->method->info.order, &h));
        stepper->first_slope = XP_SLOPE_UNKNOWN;
        xp_propose(integrator, fmax(h, 64 * DBL_EPSILON * fabs(integrator->t)));
    }
    for (double squared_error = 0;; system->progress.rejected++) {
        if (integrator->h <= 4 * DBL_EPSILON * fabs(integrator->t) + DBL_MIN)
            return too_small(integrator, integrator->h, !isnan(squared_error));
        const xp_step step = next_step(integrator, limit);
        XP_TRY(try_step(integrator, &step, &squared_error));
        const bool within = squared_error <= 1,
                   kept = within || !adaptive || stepper->overwrites_state;
        if (kept && isnan(squared_error))
            return XP_FAIL(&system->error, EXPINT_BLOW_UP,
                           "the solution blows up at t = %.10g: a step of %.3g gives a state that "
                           "is not finite",
                           step.t, step.h);
        /* A step cut short to land on the limit says little about the next one. */
        if (adaptive && !(within && fabs(step.h) < integrator->h))
            rescale(integrator, &step, squared_error, kept);
        if (kept && adaptive && xp_rounding_is_due(system, fabs(step.h)))
            XP_TRY(xp_check_rounding(stepper, &step));
        if (kept) {
            system->progress.over_tolerance += !within;
            accept(integrator, &step, limit, squared_error);
            return EXPINT_OK;
        }
    }
}

/* The caller's callbacks may start OpenMP's pool, and if so they do in their first calls. */
__attribute__((cold)) static void mind_new_workers(expint *integrator, size_t threads_before,
                                                   xp_float_mode mode) {
    integrator->has_stepped = true;
    if (mode != XP_FLUSH_BITS && xp_count_threads() > threads_before)
        xp_reset_workers(mode);
}

expint_status xp_step_flushed(expint *integrator, double limit, expint_error *error) {
    const expint_status status = take_step(integrator, limit);
    return status == EXPINT_OK ? status : xp_report(integrator, status, error);
}

expint_status expint_step(expint *integrator, double limit, expint_error *error) {
    const size_t threads = integrator->has_stepped ? 0 : xp_count_threads();
    const xp_float_mode mode = xp_flush_subnormals();
    const expint_status status = xp_step_flushed(integrator, limit, error);
    xp_restore_float_mode(mode);
    if (!integrator->has_stepped)
        mind_new_workers(integrator, threads, mode);
    return status;
}

expint_status expint_advance(expint *integrator, double end, expint_error *error) {
    if (!isfinite(end))
        return XP_REFUSE(error, "the end time is not finite");
    const double start = integrator->t;
    xp_expect_changes(integrator);
    /* The first step must see the caller's own mode. */
    expint_status status = start == end ? EXPINT_OK : expint_step(integrator, end, error);
    const xp_float_mode mode = xp_flush_subnormals();
    for (uint64_t steps = 2; status == EXPINT_OK && integrator->t != end; steps++) {
        status = xp_step_flushed(integrator, end, error);
        if (status == EXPINT_OK)
            status = xp_check_pace(start, integrator->t, end, steps, error);
    }
    xp_restore_float_mode(mode);
    return status;
}

expint_status expint_state_at(expint *integrator, double t, const double **state,
                              expint_error *error) {
    xp_stepper *stepper = integrator->stepper;
    const xp_step *last = &integrator->last;
    if (t == integrator->t) {
        *state = xp_stepper_state(stepper);
        return EXPINT_OK;
    }
    if (stepper->overwrites_state)
        return XP_REFUSE(error, "the low-storage mode has no values inside a step");
    if (!stepper->accepted || !(t >= fmin(last->t, last->end) && t <= fmax(last->t, last->end)))
        return XP_REFUSE(error, "t = %.17g is not inside the last step", t);
    *state = stepper->space.vectors[t == last->t ? XP_START : XP_STAGE];
    if (t == last->t)
        return EXPINT_OK;
    const expint_progress progress = integrator->system.progress;
    const xp_float_mode mode = xp_flush_subnormals();
    const expint_status status = stepper->ops->inside(stepper, last, (t - last->t) / last->h);
    xp_restore_float_mode(mode);
    integrator->system.progress = progress;
    return xp_report(integrator, status, error);
}
