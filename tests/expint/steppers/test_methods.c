/* One battery, run over every method. */
#include "tests/support/equations.h"

#include <string.h>

static const char *const FURTHER_METHODS[] = {
    "ssperk-4-3:lit", "ssperk-4-3:w",   "ssperk-10-4:e1", "ssperk-10-4:e2", "ssperk-10-4:e3",
    "ssperk-10-4:e5", "ssperk-10-4:e6", "ssperk-10-4:e7", "ssperk-10-4:e8", "ssperk-2-2:w",
    "ssperk-3-2:w",   "ssperk-17-2",    "ssperk-49-3",    "ck43-2n:86/125", "ck43-2n:62/100",
    "ck43-2n:0.3",    "sspirk-7-2:e1",  "sspirk-7-2:e3",  "sspirk-2-3",     "sspirk-12-3:e1"};

static bool method_at(size_t index, const char **name, expint_method_info *info) {
    *name = index < XP_COUNT(FURTHER_METHODS)
                ? FURTHER_METHODS[index]
                : expint_method_name(index - XP_COUNT(FURTHER_METHODS));
    if (!*name)
        return false;
    expint_method *method = NULL;
    NOW("%s", *name);
    assert_ok(expint_method_load(*name, &method, &last_error));
    *info = *expint_method_describe(method);
    assert_string_equal(info->name, *name);
    expint_method_free(method);
    return true;
}

#define FOR_EACH_METHOD(name, info)                                                                \
    const char *name = NULL;                                                                       \
    expint_method_info info;                                                                       \
    for (size_t index = 0; method_at(index, &(name), &(info)); index++)

static const wave DAMPED = {.re = {-1, -2, 0}}, OSCILLATING = {.im = {2, -1, 1.5}},
                  STIFF = {.re = {-1, -30, -400}, .im = {1, 5, 0}};

static double error_with(wave w, const char *method, int steps, expint_options options) {
    options.step = 2.0 / steps;
    const solver s = wave_solver(&w, method, options);
    assert_ok(expint_advance(s.integrator, 2, &last_error));
    assert_int_equal(s.progress->steps, steps);
    const double error = wave_error(2, expint_state(s.integrator));
    solver_free(s);
    return error;
}

static void check_order(const char *method, int order, expint_options options) {
    /* Fine enough for the leading term to rule, yet well above rounding. */
    const int steps = order <= 2 ? 2048 : order == 3 ? 256 : order == 4 ? 64 : 32;
    wave waves[] = {DAMPED, OSCILLATING};
    /* etd35 has order 5 only if A commutes with dF/dy, as a multiple of the identity does. */
    if (strcmp(method, "etd35") == 0 && order == 5) {
        assert_near(log2(error_with(DAMPED, method, 128, options) /
                         error_with(DAMPED, method, 256, options)),
                    4, 0.3);
        waves[0] = (wave){.re = {-2, -2, -2}};
        waves[1] = (wave){.im = {2, 2, 2}};
    }
    for (size_t i = 0; i < XP_COUNT(waves); i++) {
        NOW("%s, weights %d, equation %zu", method, options.advance, i);
        assert_near(log2(error_with(waves[i], method, steps, options) /
                         error_with(waves[i], method, 2 * steps, options)),
                    order, 0.3);
    }
}

TEST(every_result_and_estimate_shows_its_order) {
    FOR_EACH_METHOD(name, info) {
        check_order(name, info.order, (expint_options){0});
        if (info.has_estimate && info.family != EXPINT_IMPLICIT)
            check_order(name, info.estimate_order,
                        (expint_options){.advance = EXPINT_ADVANCE_ESTIMATE});
        if (info.low_storage)
            check_order(name, info.order, (expint_options){.low_storage = true});
    }
}

/* The estimate is the local error of the lower order, so a step that is half as long divides it by
 * 2^(order + 1). This is the only way to see the estimates of the implicit methods. */
TEST(every_error_estimate_shows_its_order) {
    FOR_EACH_METHOD(name, info) {
        const int order = info.order < info.estimate_order ? info.order : info.estimate_order;
        double estimates[2];
        for (int i = 0; i < 2 && info.has_estimate; i++) {
            wave w = DAMPED;
            const double h = ldexp(1, (order == 1 ? -12 : order == 2 ? -11 : -7) - i);
            const solver s = wave_solver(&w, name, (expint_options){.atol = 1e-6, .first_step = h});
            assert_ok(expint_step(s.integrator, 1, &last_error));
            assert_true(s.progress->last_step == h);
            estimates[i] = s.progress->last_error;
            solver_free(s);
        }
        if (info.has_estimate)
            assert_near(log2(estimates[0] / estimates[1]), order + 1, 0.25);
    }
}

TEST(every_pair_follows_its_tolerance) {
    FOR_EACH_METHOD(name, info) {
        if (!info.has_estimate)
            continue;
        wave w = DAMPED;
        const solver s = wave_solver(&w, name, (expint_options){.rtol = 1e-7, .atol = 1e-7});
        assert_ok(expint_advance(s.integrator, 2, &last_error));
        /* Where the lower order advances, the local errors add up. */
        const double allowed =
            info.order > info.estimate_order ? 1e-5 : 1e-6 * (double)s.progress->steps;
        assert_below(wave_error(2, expint_state(s.integrator)), allowed);
        const uint64_t attempts = s.progress->steps + s.progress->rejected, first_step_choice = 2;
        if (info.family != EXPINT_IMPLICIT)
            assert_int_equal(w.calls, first_step_choice + attempts * (uint64_t)(info.stages - 1) +
                                          (info.fsal ? 1 : s.progress->steps));
        assert_int_equal(w.calls, s.progress->source_evaluations);
        solver_free(s);
    }
}

static expint_options usual_options(const expint_method_info *info) {
    return (expint_options){.rtol = 1e-4, .atol = 1e-4, .step = info->has_estimate ? 0 : 0x1p-9};
}

/* One integrator is left alone. The other is looked into after every step, and then replaced by one
 * restored from it. */
TEST(neither_output_nor_a_restart_changes_a_bit) {
    FOR_EACH_METHOD(name, info) {
        wave w = STIFF;
        const solver plain = wave_solver(&w, name, usual_options(&info));
        solver busy = wave_solver(&w, name, usual_options(&info));
        const expint_problem problem = wave_problem(&w);
        for (int step = 0; step < 40; step++) {
            const double start = expint_time(busy.integrator), *y = NULL;
            assert_ok(expint_step(plain.integrator, 100, &last_error));
            assert_ok(expint_step(busy.integrator, 100, &last_error));
            assert_ok(expint_state_at(busy.integrator, start + 0.4 * busy.progress->last_step, &y,
                                      &last_error));
            if (step % 8 != 3)
                continue;
            double saved[64];
            expint *next = NULL;
            const expint_options options = usual_options(&info);
            assert_below((double)expint_saved_count(busy.integrator), 64);
            expint_save(busy.integrator, saved);
            assert_ok(expint_create(&problem, busy.method, &options, &next, &last_error));
            memcpy(expint_edit_state(next), expint_state(busy.integrator),
                   sizeof(double[2 * WAVE_STRIDE]));
            assert_ok(expint_restore(next, saved, expint_saved_count(next), &last_error));
            expint_free(busy.integrator);
            busy = (solver){busy.method, next, expint_get_progress(next)};
        }
        assert_true(expint_time(plain.integrator) == expint_time(busy.integrator));
        assert_memory_equal(expint_state(plain.integrator), expint_state(busy.integrator),
                            sizeof(double[2 * WAVE_STRIDE]));
        assert_int_equal(plain.progress->source_evaluations, busy.progress->source_evaluations);
        solver_free(plain);
        solver_free(busy);
    }
}

TEST(values_inside_a_step_are_about_as_good_as_its_ends) {
    FOR_EACH_METHOD(name, info) {
        wave w = DAMPED;
        const solver s = wave_solver(&w, name, (expint_options){.step = 1.0 / 16});
        const double *y = NULL;
        assert_ok(expint_advance(s.integrator, 1, &last_error));
        assert_ok(expint_state_at(s.integrator, 0.96, &y, &last_error));
        assert_below(wave_error(0.96, y), 3 * wave_error(1, expint_state(s.integrator)) + 1e-7);
        solver_free(s);
    }
}

TEST(values_inside_a_step_are_accurate_when_it_is_stiff) {
    const char *const methods[] = {"erk32zb", "erk43zb", "erk54lo"};
    const double allowed[] = {2e-4, 1e-5, 1e-7};
    for (size_t i = 0; i < XP_COUNT(methods); i++) {
        const double h = 1.0 / 64;
        wave w = {.re = {-1e3 / h, -1e3 / h, -1}};
        const solver s = wave_solver(&w, methods[i], (expint_options){.step = h});
        assert_ok(expint_advance(s.integrator, 0.5, &last_error));
        for (int share = 1; share < 1000; share *= 3) {
            const double t = 0.5 - h + h * share / 1000, *y = NULL;
            NOW("%s at %d/1000", methods[i], share);
            assert_ok(expint_state_at(s.integrator, t, &y, &last_error));
            /* A cubic Hermite polynomial would be off by the stiffness times the error at the ends.
             */
            assert_below(wave_error(t, y), allowed[i]);
        }
        solver_free(s);
    }
}

/* The last entry has a source that jumps, which forces rejections on all. */
static int constant_source(double t, const double *y, double *out, void *user) {
    (void)y, (void)user;
    out[0] = out[1] = out[2] = out[3] = 3;
    out[4] = sin(20 * t) > 0;
    return 0;
}

TEST(a_constant_source_is_exact_through_rejections) {
    const double rates[] = {0, -1e-9, -2, -1e7, -1};
    const expint_problem problem = {.size = 5, .source = constant_source, .diagonal = rates};
    FOR_EACH_METHOD(name, info) {
        if (info.family != EXPINT_EXPONENTIAL || strncmp(name, "if", 2) == 0 || !info.has_estimate)
            continue;
        const solver s = solver_create(
            &problem, name, (expint_options){.atol = 1e-5, .first_step = 0.1, .max_step = 0.1});
        assert_ok(expint_advance(s.integrator, 1, &last_error));
        for (size_t i = 0; i < 4; i++)
            assert_relative(expint_state(s.integrator)[i],
                            rates[i] == 0 ? 3 : 3 * expm1(rates[i]) / rates[i], 5e-14);
        /* The estimates of these four cannot see an error of quadrature. */
        if (!strstr("erk43dk erk43cm erk54dk etd34", name))
            assert_above((double)s.progress->rejected, 5);
        solver_free(s);
    }
}

static void go_back(const char *method, expint_options options, double allowed) {
    wave w = OSCILLATING;
    const solver s = wave_solver(&w, method, options);
    const double *y = NULL;
    while (expint_time(s.integrator) > -2) {
        const double start = expint_time(s.integrator);
        assert_ok(expint_step(s.integrator, -2, &last_error));
        assert_below(s.progress->last_step, 0);
        assert_ok(
            expint_state_at(s.integrator, start + 0.3 * s.progress->last_step, &y, &last_error));
        assert_below(wave_error(start + 0.3 * s.progress->last_step, y), allowed);
    }
    assert_true(expint_time(s.integrator) == -2);
    assert_below(wave_error(-2, expint_state(s.integrator)), allowed);
    assert_int_equal(expint_step(s.integrator, 0, &last_error), EXPINT_BAD_INPUT);
    solver_free(s);
}

TEST(every_method_goes_backwards_in_time) {
    FOR_EACH_METHOD(name, info) {
        go_back(name, (expint_options){.step = 1.0 / 256}, 30 * pow(256, -fmin(3, info.order)));
        if (info.has_estimate && info.order > 2)
            go_back(name, (expint_options){.rtol = 1e-7, .atol = 1e-7}, 2e-4);
    }
    for (expint_phi_way way = EXPINT_PHI_EIGEN; way <= EXPINT_PHI_KRYLOV; way++)
        go_back(
            "erk43zb",
            (expint_options){.atol = 1e-7, .phi = way, .controller = EXPINT_CONTROL_PER_UNIT_STEP},
            2e-6);
}

RUN_TESTS(CASE(every_result_and_estimate_shows_its_order),
          CASE(every_error_estimate_shows_its_order), CASE(every_pair_follows_its_tolerance),
          CASE(neither_output_nor_a_restart_changes_a_bit),
          CASE(values_inside_a_step_are_about_as_good_as_its_ends),
          CASE(values_inside_a_step_are_accurate_when_it_is_stiff),
          CASE(a_constant_source_is_exact_through_rejections),
          CASE(every_method_goes_backwards_in_time))
