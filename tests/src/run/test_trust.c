/* A statistic that cannot be trusted says so. */
#include "tests/support/checks.h"

#include <string.h>

static const char *warnings_of(const char *run_file, const char *const *keys) {
    simulation *s = simulation_run(simulation_create(run_file, keys));
    const warning_list *list = &s->results.report.warnings;
    const char *all = "";
    for (size_t i = 0; i < list->count; i++)
        all = text("%s%s\n", all, list->texts[i]);
    simulation_free(s);
    return all;
}

TEST(a_run_without_a_cascade_is_not_stationary) {
    const char *said =
        warnings_of(NULL, WORDS("model.name=sabra", "model.shells=20", "model.viscosity=1e-6",
                                "forcing.kind=white", "initial.amplitude=0", "time.end=50"));
    assert_contains(said, "not stationary");
    assert_contains(said, "the flux is 0");
    assert_contains(warnings_of(NULL, WORDS("model.name=ns2d", "model.points=16",
                                            "forcing.kind=white", "initial.kind=random",
                                            "initial.energy=0", "time.end=2", "run.members=8")),
                    "not stationary");
}

TEST(so_is_one_whose_noise_happens_to_put_little_in) {
    for (int seed = 1; seed <= 6; seed++)
        assert_contains(
            warnings_of(NULL, WORDS("model.name=goy", "model.shells=20", "model.viscosity=1e-6",
                                    "forcing.kind=white", "initial.amplitude=0", "time.end=100",
                                    "statistics.from=10", text("run.seed=%d", seed))),
            "not stationary");
}

TEST(a_window_too_short_for_lyapunov_exponents_is_named) {
    assert_contains(warnings_of(RUN_FILE("ks-lyapunov.ini"), WORDS("time.end=201")),
                    "renewed too few times");
}

TEST(a_field_that_has_decayed_to_nothing_is_not_called_unresolved) {
    assert_string_equal(
        warnings_of(NULL, WORDS("model.name=burgers", "model.points=64", "model.viscosity=1",
                                "time.end=40", "time.method=cashkarp54")),
        "");
}

TEST(a_fit_beyond_the_constant_flux_is_named) {
    assert_contains(
        warnings_of(RUN_FILE("sabra.ini"), WORDS("model.viscosity=1e-4", "time.end=60")),
        "shells 5 to 15 leaves the range of constant flux");
    assert_contains(
        warnings_of(NULL, WORDS("model.name=sabra", "model.shells=16", "model.viscosity=1e-3",
                                "forcing.kind=white", "time.end=20")),
        "there are no exponents, because fewer than three shells");
    assert_string_equal(warnings_of(RUN_FILE("goy-2d.ini"), WORDS("time.end=30000")), "");
}

TEST(a_grid_is_judged_at_its_worst_moment) {
    /* The shock is long gone at the end, and there is no average or row to show it. */
    assert_contains(
        warnings_of(NULL, WORDS("model.name=burgers", "model.points=48", "model.viscosity=0.02",
                                "time.end=200", "output.every=200", "statistics.gather=no")),
        "not resolved");
    assert_contains(
        warnings_of(RUN_FILE("ns3d.ini"), WORDS("model.points=24", "time.end=3", "time.rtol=1e-3")),
        "not resolved");
    assert_string_equal(warnings_of(NULL, WORDS("model.name=ns2d", "model.points=64,8",
                                                "model.length=2*pi", "time.end=1")),
                        "");
}

TEST(a_given_atol_that_dwarfs_the_state_is_named) {
    for (const char *const *name =
             WORDS("ns2d", "ks", "cgl", "goy", "heat-integral", "sod", "orbit");
         *name; name++) {
        NOW("%s", *name);
        assert_contains(warnings_of(NULL, WORDS(text("model.name=%s", *name), "time.end=1e-3",
                                                "time.atol=0.02")),
                        "time.atol = 0.02 is large");
    }
}

RUN_TESTS(CASE(a_run_without_a_cascade_is_not_stationary),
          CASE(so_is_one_whose_noise_happens_to_put_little_in),
          CASE(a_window_too_short_for_lyapunov_exponents_is_named),
          CASE(a_field_that_has_decayed_to_nothing_is_not_called_unresolved),
          CASE(a_fit_beyond_the_constant_flux_is_named), CASE(a_grid_is_judged_at_its_worst_moment),
          CASE(a_given_atol_that_dwarfs_the_state_is_named))
