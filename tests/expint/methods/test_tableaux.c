/* Tableaux as text, and the families of methods. */
#include "expint/check.h"
#include "expint/methods/method.h"
#include "tests/support/checks.h"
#include "tests/support/savings.h"

TEST(invalid_members_are_refused_with_the_valid_ones) {
    const char *const cases[][2] = {{"ck43-2n:1/2", "86/125"},
                                    {"ck43-2n:2/3", "singular"},
                                    {"ck43-2n:0.788675134594813", "singular"},
                                    {"ck43-2n:0", "singular"},
                                    {"ck43-2n:w", "86/125"},
                                    {"ssperk-5-3", "4, 9, 16"},
                                    {"ssperk-1-2", "S = 2 to"},
                                    {"sspirk-4-4", "sspirk-S-3"},
                                    {"ssperk-999999999999-2", "400"},
                                    {"ssperk-10-4:e9", "e4, e1, e2"},
                                    {"sspirk-3-2:e3", "it has e2, e1"},
                                    {"rk4:e", "none"},
                                    {"cashcarp54", "did you mean cashkarp54"}};
    for (size_t i = 0; i < XP_COUNT(cases); i++) {
        NOW("%s", cases[i][0]);
        assert_contains(assert_status(EXPTURB("check", cases[i][0]), 2).err, cases[i][1]);
    }
}

TEST(the_2n_coefficients_are_the_published_ones) {
    const double a[] = {0, -756391.0 / 934407, -36441873.0 / 15625000, -1953125.0 / 1085297},
                 b[] = {8.0 / 141, 6627.0 / 2000, 609375.0 / 1085297, 198961.0 / 526383};
    expint_method *method = NULL;
    assert_ok(expint_method_load("ck43-2n:86/125", &method, &last_error));
    for (size_t i = 0; i < 4; i++) {
        assert_near(method->low_a[i], a[i], 1e-13);
        assert_near(method->low_b[i], b[i], 1e-13);
    }
    expint_method_free(method);
}

static void check_same_as_erk43zb(const char *path) {
    expint_method *own = NULL, *built_in = NULL;
    assert_ok(expint_method_load(path, &own, &last_error));
    assert_ok(expint_method_load("ERK43ZB", &built_in, &last_error));
    assert_true(own->info.stages == 5 && own->info.order == 4 && own->info.estimate_order == 3);
    for (size_t i = 0; i < 35; i++)
        assert_true(xp_form_equal(&own->forms[i], &built_in->forms[i]));
    expint_method_free(own);
    expint_method_free(built_in);
}

TEST(tableaux_mean_the_same_however_they_are_saved) {
    for (int saving = 0; saving < SAVINGS; saving++)
        check_same_as_erk43zb(save_as(file_content(RUN_FILE("my-method.tableau"), NULL), saving));
}

TEST(malformed_tableaux_are_refused_with_their_line) {
    const char *const cases[][2] = {
        {"b = 1\nb = 1\n", ":2: b: repeated"},
        {"c = 0, 1\n\na2 = *\nb = *, p2 +\n", ":4: b: 'p2 +' is not a weight"},
        {"c = 0, 1\na2 = *\nb = *, p2/p1\n", ":3: b: 'p2/p1'"},
        {"c = 0, 1\na2 = *\nb = *, p5 p4\n", "above p8"},
        {"c = 0, 1\na1 = 0, p1\na2 = *\nb = *, p2\n", ":2: a1: entry 2 is not 0"},
        {"c = 0, 1\na2 = *\nb = *, q\n", "'q' has no meaning"},
        {"c = 0, 1\na2 = *\nb = *, p9\n", "highest phi"},
        {"a2 = 1\nb = 1\n", ":2: b: has 1 entries, but the rows make 2 stages"},
        {"a3 = 1, 0\nb = 1, 0, 0\n", "without row a2"},
        {"a2 = 1, 0, 0\nb = 1, 0\n", ":1: a2: has 3 entries"},
        {"a2 = p1\nb = p1, 0\n", "needs its nodes"},
        {"c = 0, 1/2\na2 = 1\nb = 0, 1\n", ":2: a2: stage 2 sums to 1"},
        {"c = 0, 1\na2 = *, p2\nb = *, p2\n", ":2: a2: entry 2 is not 0"},
        {"a2 = 1\nb = 1/2, 1/2\ne = 0.5, 0.5\n", ":3: e: equals b"},
        {"b = 1/0\n", "divides by zero"},
        {"ordr = 1\nb = 1\n", ":1: ordr: this is no key"},
        {"order = 2(1)\nb = 1\n", ":1: order"},
        {"b = 1\njust words\n", ":2: expected 'name = value'"},
        {"format = 2\nb = 1\n", "format 1"},
        {"a401 = 1, 1\nb = 1\n", "at most 400 stages"},
        {"e = a7\nb = 1\na2 = b\n", ":2: b"}};
    for (size_t i = 0; i < XP_COUNT(cases); i++) {
        expint_method *method = NULL;
        NOW("%s", cases[i][0]);
        assert_near(expint_method_parse(cases[i][0], "own", &method, &last_error), EXPINT_BAD_INPUT,
                    0);
        assert_contains(last_error.message, cases[i][1]);
    }
}

TEST(erk54r_is_the_reference_tableau_and_is_robust) {
    expint_method *reference = NULL, *built_in = NULL;
    assert_ok(expint_method_load(DATA("erk54r.tableau"), &reference, &last_error));
    assert_ok(expint_method_load("erk54r", &built_in, &last_error));
    for (size_t i = 0; i < 120; i++)
        assert_true(xp_form_equal(&reference->forms[i], &built_in->forms[i]));
    expint_stiff_report result, estimate;
    assert_ok(expint_check_stiff(built_in, EXPINT_RESULT, &result, &last_error));
    assert_ok(expint_check_stiff(built_in, EXPINT_ESTIMATE, &estimate, &last_error));
    assert_true(result.stiff_order == 5 && estimate.stiff_order == 4 && estimate.robust);
    expint_method_free(reference);
    expint_method_free(built_in);
}

RUN_TESTS(CASE(invalid_members_are_refused_with_the_valid_ones),
          CASE(the_2n_coefficients_are_the_published_ones),
          CASE(tableaux_mean_the_same_however_they_are_saved),
          CASE(malformed_tableaux_are_refused_with_their_line),
          CASE(erk54r_is_the_reference_tableau_and_is_robust))
