/* The derivations of the papers, from the shipped templates. */
#include "expint/methods/method.h"
#include "tests/support/checks.h"

#include <string.h>

static const json_t *derive_and_check(const char *template_path, const char *starts) {
    assert_status(EXPTURB("derive", template_path, "--out", "found", "--force", "--starts", starts),
                  0);
    return json_of(assert_status(EXPTURB("check", "found", "--json"), 0));
}

static double of_weights(const json_t *report, const char *weights, const char *key) {
    return number_at(json_object_get(report, weights), key);
}

static void assert_robust_pair(const json_t *report, double order) {
    assert_near(of_weights(report, "result", "stiff_order"), order, 0);
    assert_near(of_weights(report, "estimate", "stiff_order"), order - 1, 0);
    assert_true(json_is_true(json_object_get(report, "robust")));
}

TEST(a_robust_pair_of_order_four_beats_the_published_error_measure) {
    if (IS_SANITIZED)
        skip(); /* it would take minutes, and order 3 runs the same code */
    const json_t *report = derive_and_check(RUN_FILE("templates/erk43.template"), "20");
    assert_robust_pair(report, 4);
    assert_below(number_at(report, "error_measure"), 1.28);
    assert_null(strchr(strchr(file_content("found", NULL), '\n'), '.'));
    const json_t *rows = json_of(EXPTURB("order", "--problem", "heat-rational", "--methods",
                                         "found", "--steps", "32,64", "--json"));
    assert_near(number_at(json_array_get(rows, 1), "observed_order"), 4, 0.2);
}

TEST(pairs_of_order_three_come_on_any_nodes) {
    const json_t *report = derive_and_check(RUN_FILE("templates/erk32.template"), "3");
    assert_robust_pair(report, 3);
    assert_near(number_at(report, "error_measure"), 1.069, 1.069 - 1.067764);
    assert_robust_pair(derive_and_check(RUN_FILE("templates/erk32-nodes.template"), "2"), 3);
    random_stream stream = random_start(1, 0);
    for (int i = 0; i < 3; i++) {
        const int second = 2 + (int)(9 * random_uniform(&stream)),
                  third = 12 + (int)(7 * random_uniform(&stream));
        NOW("%d/20 and %d/20", second, third);
        assert_robust_pair(
            derive_and_check(
                put_file("nodes",
                         text("family = exponential\norder = 3(2)\nc = 0, %d/20, %d/20, 1\n"
                              "a2 = ?\na3 = ?, ?\na4 = ?, ?, ?\nb = a4\n",
                              second, third)),
                "2"),
            3);
    }
}

TEST(estimates_of_ssp_methods_are_no_worse_than_the_published_ones) {
    const struct {
        const char *base, *rest;
        double ssp, stability, error;
    } cases[] = {{"ssperk-2-2", "2(1)", 1, 7.99, 0.5005},
                 {"ssperk-3-2", "2(1)", 2, 9.76, 0.169},
                 {"ssperk-6-2", "2(1)", 5, 15.46, NAN},
                 {"ssperk-4-3", "3(2)", 2, 7.87, 0.207},
                 {"ssperk-6-4", "4(3)\nmargin = 1e-3", NAN, NAN, 0.84},
                 {"ssperk-10-4", "4(3)\nmay_meet = 7", 0, 15.73, NAN}};
    for (size_t i = 0; i < XP_COUNT(cases); i++) {
        NOW("%s", cases[i].base);
        const char *start = text("base = %s\norder = %s\n", cases[i].base, cases[i].rest);
        if (!isnan(cases[i].stability)) {
            const json_t *r = derive_and_check(
                put_file("t", text("%sssp = %g\nobjective = stability\n", start, cases[i].ssp)),
                cases[i].ssp > 0 ? "8" : "1");
            assert_above(of_weights(r, "estimate", "delta_R") +
                             of_weights(r, "estimate", "delta_I"),
                         cases[i].stability);
            assert_above(of_weights(r, "estimate", "ssp"), cases[i].ssp * (1 - 1e-8));
            assert_true(json_is_false(json_object_get(r, "defective")));
        }
        const json_t *r = isnan(cases[i].error)
                              ? NULL
                              : derive_and_check(put_file("t", text("%sssp = 0\n", start)), "20");
        for (const char *const *key = WORDS("B2", "Binf", "C2", "Cinf"); r && *key; key++)
            assert_near(of_weights(r, "estimate", *key), 1, cases[i].error);
        assert_true(!r || json_is_false(json_object_get(r, "defective_by_conditions")));
    }
}

TEST(fekete_and_horvaths_estimates_come_out_exactly) {
    assert_contains(
        assert_status(EXPTURB("derive", RUN_FILE("templates/sspirk-lead.template")), 0).out,
        "e = 2/9, 2/9, 2/9, 1/3\n");
    assert_contains(
        assert_status(EXPTURB("derive", RUN_FILE("templates/sspirk-lag.template")), 0).out,
        "e = 1/4, 1/4, 5/16, 3/16\n");
    const process none = assert_status(
        EXPTURB("derive", RUN_FILE("templates/sspirk-none.template"), "--out", "none"), 1);
    assert_contains(none.err, "fails condition 2");
    assert_contains(none.err, "SSP coefficient of 8");
    assert_false(path_exists("none"));
}

TEST(carpenter_and_kennedys_pair_follows_from_its_node) {
    derive_and_check(RUN_FILE("templates/ck43-2n.template"), "4");
    expint_method *found = NULL;
    assert_ok(expint_method_load("found", &found, &last_error));
    const double a[] = {0, -756391.0 / 934407, -36441873.0 / 15625000, -1953125.0 / 1085297},
                 b[] = {8.0 / 141, 6627.0 / 2000, 609375.0 / 1085297, 198961.0 / 526383};
    for (int i = 0; i < 4; i++) {
        assert_near(found->low_a[i], a[i], 1e-12);
        assert_near(found->low_b[i], b[i], 1e-12);
    }
    expint_method_free(found);
}

TEST(an_impossible_order_is_named) {
    const process p = assert_status(
        EXPTURB("derive", put_file("short", "family = classical\norder = 3\nc = 0, ?\n"),
                "--starts", "2"),
        1);
    assert_contains(p.err, "the result meets the conditions of order 3");
    assert_null(strstr(p.err, "order 1"));
    put_file("free", "base = bogackishampine32\norder = 3(2)\nobjective = lead\n");
    assert_contains(assert_status(EXPTURB("derive", "free"), 1).err, "no bound");
    assert_contains(assert_status(EXPTURB("check", RUN_FILE("templates/erk43.template")), 2).err,
                    "derive");
}

TEST(the_seed_decides_and_bad_templates_name_their_line) {
    for (const char *const *out = WORDS("one", "again"); *out; out++)
        assert_status(EXPTURB("derive", RUN_FILE("templates/erk32-nodes.template"), "--starts", "1",
                              "--seed", "7", "--out", *out),
                      0);
    assert_same_file("one", "again");
    assert_contains(
        assert_status(EXPTURB("derive", RUN_FILE("templates/erk32.template"), "--out", "one"), 2)
            .err,
        "--force");
    const char *const cases[][2] = {
        {"b = ?\n", "needs the order"},
        {"order = 2\n\na2 = 2 ?\n", ":3: a2: a ? must be a whole entry"},
        {"order = 2\nb = ?, ?\n\na2 = q\n", ":4: a2: 'q'"},
        {"order = 2\nc = 0, 1\n", "family"},
        {"order = 2\nb = ?, ?\nobjectiv = error\n", ":3: objectiv"},
        {"order = 2\nb = ?, ?\nobjective = speed\n", ":3: objective"},
        {"order = 2\nbase = rk5\n", ":2: base"},
        {"order = 3(2)\nbase = ssperk-4-3\nfamily = exponential\n", ":2: base: is classical"},
        {"order = 3(2)\nbase = ssperk-4-3\nmay_meet = 12\n", "not one of order 3"},
        {"order = 1\nb = 1\n", "no unknown"},
        {"order = 9\nb = ?, ?\n", "up to 8"}};
    for (size_t i = 0; i < XP_COUNT(cases); i++)
        assert_contains(assert_status(EXPTURB("derive", put_file("bad", cases[i][0])), 2).err,
                        cases[i][1]);
}

RUN_TESTS(CASE(a_robust_pair_of_order_four_beats_the_published_error_measure),
          CASE(pairs_of_order_three_come_on_any_nodes),
          CASE(estimates_of_ssp_methods_are_no_worse_than_the_published_ones),
          CASE(fekete_and_horvaths_estimates_come_out_exactly),
          CASE(carpenter_and_kennedys_pair_follows_from_its_node),
          CASE(an_impossible_order_is_named),
          CASE(the_seed_decides_and_bad_templates_name_their_line))
