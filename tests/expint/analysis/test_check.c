/* Order conditions, error measures and stability limits. */
#include "expint/check.h"
#include "expint/methods/method.h"
#include "tests/support/checks.h"

#include <string.h>

static json_t *check(const char *method) {
    return json_of(assert_status(EXPTURB("check", method, "--json"), 0));
}

static const char *spaced(const json_t *numbers) {
    const char *list = "";
    for (size_t i = 0; i < json_array_size(numbers); i++)
        list =
            text("%s%s%g", list, i > 0 ? " " : "", json_number_value(json_array_get(numbers, i)));
    return list;
}

TEST(stiff_conditions_match_the_reference) {
    const table *t = read_table(DATA("stiff_conditions.csv"));
    for (size_t row = 0; row < t->rows; row++) {
        NOW("%s %s", cell_text(t, row, "method"), cell_text(t, row, "weights"));
        const json_t *weights =
            json_object_get(check(cell_text(t, row, "method")), cell_text(t, row, "weights"));
        for (const char *const *form = WORDS("strong", "weak", "at_zero"); *form; form++)
            assert_string_equal(spaced(json_object_get(weights, *form)), cell_text(t, row, *form));
    }
}

TEST(orders_and_robustness_are_the_published_ones) {
    const struct {
        const char *method, *spoiled_by;
        int stiff, classical;
    } cases[] = {{"erk43zb", "", 4, 4},
                 {"erk32zb", "", 3, 3},
                 {"erk43dk", "6 7 9", 4, 4},
                 {"erkbs32", "5", 3, 3},
                 {"erk54lo", "14 15 16 17 18", 5, 5},
                 {"etd35", "6 9", 3, 5},
                 {"erk4cm", NULL, 2, 4},
                 {"erk4k", NULL, 3, 4}};
    for (size_t i = 0; i < XP_COUNT(cases); i++) {
        NOW("%s", cases[i].method);
        const json_t *found = check(cases[i].method), *result = json_object_get(found, "result"),
                     *robust = json_object_get(found, "robust");
        assert_near(number_at(result, "stiff_order"), cases[i].stiff, 0);
        assert_near(number_at(result, "classical_order"), cases[i].classical, 0);
        assert_true(!cases[i].spoiled_by   ? json_is_null(robust)
                    : *cases[i].spoiled_by ? json_is_false(robust)
                                           : json_is_true(robust));
        assert_string_equal(spaced(json_object_get(found, "spoiled_by")),
                            cases[i].spoiled_by ? cases[i].spoiled_by : "");
    }
}

TEST(any_coefficient_changed_by_a_millionth_fails) {
    expint_method *method = NULL;
    assert_ok(expint_method_load("erk43zb", &method, &last_error));
    int changed = 0;
    for (int row = 1; row <= xp_estimate_row(method); row++) {
        for (xp_form *form = xp_forms(method, row); form < xp_forms(method, row + 1); form++) {
            for (xp_term *term = form->terms; term < form->terms + form->count; term++, changed++) {
                const double original = term->coefficient;
                const bool in_estimate = row == xp_estimate_row(method);
                expint_stiff_report report;
                term->coefficient += 1e-6;
                assert_ok(expint_check_stiff(method, in_estimate ? EXPINT_ESTIMATE : EXPINT_RESULT,
                                             &report, &last_error));
                assert_true(report.stiff_order < 3);
                term->coefficient = original;
            }
        }
    }
    assert_above(changed, 60);
    expint_method_free(method);
}

TEST(a_file_that_falls_short_of_its_stated_order_fails) {
    const char *format =
        "order = 4\na2 = 1/2\na3 = 0, 1/2\na4 = 0, 0, 1\nb = 1/6, 1/3 + %g, 1/3 - %g, 1/6\n";
    assert_near(number_at(json_object_get(check(put_file("good.tableau", text(format, 0.0, 0.0))),
                                          "result"),
                          "order"),
                4, 0);
    assert_contains(
        assert_status(EXPTURB("check", put_file("bad.tableau", text(format, 1e-6, 1e-6))), 1).err,
        "order 2, not the stated 4");
}

/* From "SSPERK(4,3)", "CK43-2N(a)" or "RK4", and the weights, to our name. */
static const char *our_name(const char *printed, const char *weights) {
    char name[64];
    size_t length = 0;
    for (const char *c = printed; *c; c++)
        if (*c != '"' && *c != ')')
            name[length++] = (char)(*c == '(' && printed[0] == 'C' ? ':'
                                    : *c == '(' || *c == ','       ? '-'
                                                                   : *c);
    name[length] = '\0';
    return strcmp(weights, "b") == 0 || strchr(name, ':') ? text("%s", name)
                                                          : text("%s:%s", name, weights);
}

TEST(classical_metrics_match_the_reference) {
    const table *t = read_table(DATA("classical_metrics.csv"));
    for (size_t row = 0; row < t->rows; row += IS_SANITIZED ? 7 : 1) {
        const char *weights = cell_text(t, row, "weights"),
                   *name = our_name(cell_text(t, row, "method"), weights);
        const json_t *found =
            json_object_get(check(name), strcmp(weights, "b") == 0 ? "result" : "estimate");
        for (char *const *column = t->cells + 2; strncmp(*column, "paper", 5) != 0; column++) {
            NOW("%s %s %s", name, weights, *column);
            const double expected = cell(t, row, *column);
            if (isnan(expected))
                assert_true(json_is_null(json_object_get(found, *column)));
            else if (isinf(expected))
                assert_contains(json_string_value(json_object_get(found, *column)), "inf");
            else /* the reference's discs are sampled, and good to four digits only */
                assert_relative(number_at(found, *column), expected,
                                strcmp(*column, "delta_C_disk") == 0 ? 5e-4 : 5e-6);
        }
    }
}

TEST(only_two_estimates_are_defective) {
    assert_true(json_is_true(json_object_get(check("merson43"), "defective")));
    assert_true(json_is_true(json_object_get(check("ssperk-10-4:e8"), "defective")));
    assert_true(json_is_false(json_object_get(check("ssperk-10-4:e3"), "defective")));
    assert_true(json_is_false(json_object_get(check("fehlberg45"), "defective")));
}

TEST(large_members_of_the_families_have_their_ssp_coefficients) {
    const struct {
        const char *name;
        double ssp, order;
    } cases[] = {{"ssperk-50-2", 49, 2},
                 {"ssperk-64-3", 56, 3},
                 {"sspirk-30-2", 60, 2},
                 {"sspirk-20-3", 19 + sqrt(399), 3}};
    for (size_t i = 0; i < XP_COUNT(cases); i++) {
        const json_t *result = json_object_get(check(cases[i].name), "result");
        assert_relative(number_at(result, "ssp"), cases[i].ssp, 1e-6);
        assert_near(number_at(result, "order"), cases[i].order, 0);
    }
}

TEST(a_large_disc_is_not_taken_for_no_limit) {
    assert_near(number_at(json_object_get(check("sspirk-12-3"), "result"), "delta_C_disk"), 286.5,
                0.2);
    assert_above(number_at(json_object_get(check("sspirk-100-3"), "result"), "delta_C_disk"), 1e4);
}

TEST(an_order_that_needs_commuting_says_so) {
    assert_contains(EXPTURB("check", "etd35").out, "unless A commutes with dF/dy");
    assert_null(strstr(EXPTURB("check", "erk43zb").out, "commutes"));
}

TEST(the_error_measures_are_those_of_zoto_and_bowman) {
    const struct {
        const char *name;
        double measure;
    } cases[] = {
        {"erk4ho5", 6.675446}, {"erk43zb", 1.429530}, {"erk32zb", 1.070264}, {"erkbs32", 1.130586}};
    for (size_t i = 0; i < XP_COUNT(cases); i++)
        assert_near(number_at(json_of(EXPTURB("check", cases[i].name, "--json")), "error_measure"),
                    cases[i].measure, 5e-7);
    assert_true(json_is_null(
        json_object_get(json_of(EXPTURB("check", "erk54lo", "--json")), "error_measure")));
}

TEST(every_estimate_of_ssperk_10_4_is_defective_by_the_conditions) {
    for (int i = 1; i <= 8; i++) {
        const json_t *found = json_of(EXPTURB("check", text("ssperk-10-4:e%d", i), "--json"));
        assert_true(json_is_true(json_object_get(found, "defective_by_conditions")));
        assert_int_equal(json_is_true(json_object_get(found, "defective")), i == 8);
        assert_near(json_number_value(json_array_get(json_object_get(found, "spoiled_by"), 0)), 7,
                    0);
    }
    assert_true(json_is_false(json_object_get(json_of(EXPTURB("check", "ssperk-4-3", "--json")),
                                              "defective_by_conditions")));
}

static void assert_list(const json_t *list, const double *expected, size_t count) {
    assert_int_equal(json_array_size(list), count);
    for (size_t i = 0; i < count; i++)
        assert_near(json_number_value(json_array_get(list, i)), expected[i], 1e-14);
}

static const json_t *of_result(const char *method, const char *key) {
    return json_object_get(json_object_get(json_of(EXPTURB("check", method, "--json")), "result"),
                           key);
}

TEST(stability_functions_and_butcher_forms_are_the_published_ones) {
    assert_list(of_result("ck43-2n:86/125", "stability_polynomial"),
                (double[]){1, 1, 0.5, 1.0 / 6, 1168895875.0 / 29296507218}, 5);
    assert_list(of_result("erk4k", "stability_polynomial"),
                (double[]){1, 1, 0.5, 1.0 / 6, 1.0 / 24}, 5);
    assert_list(of_result("radau5", "stability_polynomial"), (double[]){1, 0.4, 0.05}, 3);
    assert_list(of_result("radau5", "stability_denominator"), (double[]){1, -0.6, 0.15, -1.0 / 60},
                4);
    assert_list(of_result("sspirk-2-2", "stability_polynomial"), (double[]){1, 0.5, 0.0625}, 3);
    assert_list(of_result("sspirk-2-2", "stability_denominator"), (double[]){1, -0.5, 0.0625}, 3);
    const json_t *form =
        json_object_get(json_of(EXPTURB("check", "williamson33-2n", "--json")), "butcher");
    assert_list(json_array_get(json_object_get(form, "a"), 2), (double[]){-3.0 / 16, 15.0 / 16, 0},
                3);
    assert_list(json_object_get(form, "b"), (double[]){1.0 / 6, 0.3, 8.0 / 15}, 3);
}

/* A method that keeps fixed points must leave y alone where F cancels A y. */
TEST(the_split_stability_function_keeps_fixed_points) {
    expint_method *method = NULL;
    assert_ok(expint_method_load("erk43zb", &method, &last_error));
    double p[6], denominator[6], value = 0;
    assert_ok(expint_stability_function(method, EXPINT_RESULT, -3, p, denominator, &last_error));
    for (int k = 5; k >= 0; k--)
        value = 3 * value + p[k];
    assert_near(p[0], exp(-3), 1e-16);
    assert_near(value, 1, 1e-13);
    expint_method_free(method);
}

RUN_TESTS(CASE(stiff_conditions_match_the_reference),
          CASE(orders_and_robustness_are_the_published_ones),
          CASE(any_coefficient_changed_by_a_millionth_fails),
          CASE(a_file_that_falls_short_of_its_stated_order_fails),
          CASE(classical_metrics_match_the_reference), CASE(only_two_estimates_are_defective),
          CASE(large_members_of_the_families_have_their_ssp_coefficients),
          CASE(a_large_disc_is_not_taken_for_no_limit), CASE(an_order_that_needs_commuting_says_so),
          CASE(the_error_measures_are_those_of_zoto_and_bowman),
          CASE(every_estimate_of_ssperk_10_4_is_defective_by_the_conditions),
          CASE(stability_functions_and_butcher_forms_are_the_published_ones),
          CASE(the_split_stability_function_keeps_fixed_points))
