/* The bench and order commands. */
#include "tests/support/cases.h"

#include <string.h>

TEST(bench_compares_methods_tolerances_and_controllers) {
    const json_t *rows = json_of(
        assert_status(EXPTURB("bench", RUN_FILE("goy-window.ini"), "--methods", "erk43zb,ERK54LO",
                              "--tolerances", "1e-4,1e-6", "--controllers", "i,pid", "--repeats",
                              "2", "--out", "bench", "--json"),
                      0));
    assert_int_equal(json_array_size(rows), 8);
    for (size_t i = 0; i < 8; i++) {
        assert_has_numbers(json_array_get(rows, i), WORDS("rtol", "steps", "source_evaluations",
                                                          "wall_seconds", "error", "speedup"));
        assert_string_equal(json_string_value(json_object_get(json_array_get(rows, i), "method")),
                            i < 4 ? "erk43zb" : "erk54lo");
    }
    simulation *s =
        simulation_run(simulation_create(RUN_FILE("goy-window.ini"), WORDS("time.rtol=1e-6")));
    assert_relative(
        number_at(json_array_get(rows, 1), "error"),
        error_against_table(s->model, expint_state(s->integrator), DATA("goy32_end.csv")), 1e-3);
    simulation_free(s);
    assert_drawn("bench", WORDS("error_evaluations", "error_time", "relative_work", "step_sizes"));
    rows = json_of(assert_status(EXPTURB("bench", put_file("drawn.ini", SHELLS), "--methods",
                                         "erk43zb,cashkarp54", "--json"),
                                 0));
    assert_true(json_is_null(json_object_get(json_array_get(rows, 1), "error")));
    assert_drawn("out/bench-1", WORDS("spectra"));
    assert_contains(assert_status(EXPTURB("bench", "drawn.ini", "--methods", "erk43zb,rk4"), 2).err,
                    "no error estimate");
}

TEST(chaos_and_instability_are_not_taken_for_results) {
    assert_contains(assert_status(EXPTURB("bench", RUN_FILE("ks.ini"), "--methods", "erk54lo",
                                          "--set", "time.end=600", "--repeats", "1"),
                                  0)
                        .err,
                    "reference is itself uncertain");
    const json_t *rows =
        json_of(assert_status(EXPTURB("order", "--problem", "heat-integral", "--methods", "rk4",
                                      "--steps", "4,8", "--json"),
                              0));
    assert_true(json_is_false(json_object_get(json_array_get(rows, 1), "order_reduction")));
}

TEST(order_and_check_draw_their_figures) {
    assert_status(EXPTURB("order", RUN_FILE("square-wave.ini"), "--methods", "ssperk-3-3,euler",
                          "--steps", "2,100,200", "--out", "study"),
                  0);
    assert_status(EXPTURB("check", "ssperk-10-4:e3", "--out", "study"), 0);
    assert_drawn("study", WORDS("order_error", "order_scaled", "stability"));
    assert_status(EXPTURB("check", "rk4", "--out", "study", "--force"), 0);
    assert_drawn("study", WORDS("order_error", "stability"));
    assert_status(EXPTURB("check", "erk43zb", "--out", "split"), 0);
    assert_drawn("split", WORDS("stability"));
    assert_status(EXPTURB("check", "radau5", "--methods", "euler,gauss4", "--out", "several"), 0);
    assert_drawn("several", WORDS("stability"));
    assert_string_equal(cell_text(read_table("several/regions.csv"), 2, "label"), "gauss4");
}

TEST(order_reduction_is_flagged_where_it_is_known) {
    const json_t *rows = json_of(
        assert_status(EXPTURB("order", "--problem", "heat-integral", "--methods",
                              "erk4cm,erk4k,erk4ho5,erk43zb", "--steps", "64,128", "--json"),
                      0));
    const double orders[] = {2.4, 3.2, 3.9, 3.8};
    for (size_t i = 0; i < 4; i++) {
        assert_true(json_is_null(json_object_get(json_array_get(rows, 2 * i), "observed_order")));
        assert_near(number_at(json_array_get(rows, 2 * i + 1), "observed_order"), orders[i], 0.05);
        assert_int_equal(
            json_is_true(json_object_get(json_array_get(rows, 2 * i + 1), "order_reduction")),
            i < 2);
    }
}

TEST(order_reduction_is_judged_from_the_finest_steps) {
    for (const char *const *method = WORDS("erk43zb", "erk4cm", "erk4k"); *method; method++) {
        const process p = EXPTURB("order", "--problem", "heat-integral", "--methods", *method,
                                  "--steps", "8,16,32,64,128");
        assert_int_equal(strstr(assert_status(p, 0).out, "order reduction") == NULL,
                         strcmp(*method, "erk43zb") == 0);
    }
}

TEST(an_error_far_above_the_tolerance_is_named) {
    const process p = EXPTURB("bench", RUN_FILE("heat-periodic.ini"), "--methods", "ifrk43,erk43zb",
                              "--tolerances", "1e-4", "--repeats", "1");
    assert_contains(assert_status(p, 0).err, "ifrk43 at rtol 0.0001 has an error of");
    assert_null(strstr(p.err, "erk43zb at"));
}

RUN_TESTS(CASE(bench_compares_methods_tolerances_and_controllers),
          CASE(chaos_and_instability_are_not_taken_for_results),
          CASE(order_and_check_draw_their_figures),
          CASE(order_reduction_is_flagged_where_it_is_known),
          CASE(order_reduction_is_judged_from_the_finest_steps),
          CASE(an_error_far_above_the_tolerance_is_named))
