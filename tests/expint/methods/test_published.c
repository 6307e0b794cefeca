/* Tableaux as papers print them. */
#include "expint/methods/method.h"
#include "phi/phi.h"
#include "tests/support/checks.h"

#include <string.h>

#define RALSTON(a32)                                                                               \
    "a2 = 0.4\na3 = 0.29697761, " a32 "\na4 = 0.21810040, -3.05096516, 3.83286476\nb = "           \
    "0.17476028, -0.55148066, 1.20553560, 0.17118478\n"

static const json_t *result_of(const char *tableau, int status) {
    return json_object_get(
        json_of(
            assert_status(EXPTURB("check", put_file("own.tableau", tableau), "--json"), status)),
        "result");
}

TEST(rounded_decimals_are_judged_at_their_precision) {
    const json_t *result = result_of("c = 0, 0.4, 0.45573725, 1\n" RALSTON("0.15875964"), 0);
    assert_near(number_at(result, "order"), 4, 0);
    assert_near(number_at(result, "delta_I"), sqrt(8), 1e-5);
    assert_near(number_at(result, "ssp"), 0, 0);
    assert_contains(EXPTURB("check", "own.tableau").out, "decimals of 8 digits");
    assert_below(number_at(result_of("order = 4\n" RALSTON("0.15875994"), 1), "order"), 2);
}

/* The rows of a built-in method, with every coefficient rounded and the last one moved. */
static const char *in_decimals(const expint_method *method, int digits, double slip) {
    static char tableau[1 << 14];
    FILE *out = fmemopen(tableau, sizeof tableau, "w");
    const int stages = method->info.stages;
    require(out != NULL, "no memory");
    for (int j = 0; j < stages; j++)
        fprintf(out, "%s%.*f", j > 0 ? ", " : "c = ", digits, method->nodes[j]);
    for (int row = 0; row <= stages; row++) {
        fputs(row < stages ? text("\na%d = ", row + 1) : "\nb = ", out);
        for (int j = 0; j < stages; j++) {
            const xp_form *form = method->forms ? &xp_forms(method, row)[j] : NULL;
            fprintf(out, "%s%.*f", j > 0 ? ", " : "", digits, form ? 0 : xp_values(method, row)[j]);
            for (int i = 0; form && i < form->count; i++)
                fprintf(out, " + %.*f p%d[%.*f]", digits, form->terms[i].coefficient,
                        form->terms[i].order, digits, form->terms[i].scale);
        }
    }
    fprintf(out, " + %g%s\n", slip, method->forms ? " p1" : "");
    fclose(out);
    return tableau;
}

TEST(any_method_keeps_its_orders_in_decimals_but_not_with_a_wrong_digit) {
    for (const char *const *name =
             WORDS("rk4", "dormandprince54", "cashkarp54", "esdirk34", "ssperk-6-4", "ssperk-10-4",
                   "erk43zb", "erk4k", "erk4cm", "erk5lo8");
         *name; name++) {
        expint_method *method = NULL;
        assert_ok(expint_method_load(*name, &method, &last_error));
        const double axis = number_at(
            json_object_get(json_of(EXPTURB("check", *name, "--json")), "result"), "delta_I");
        const double stiff_order = number_at(
            json_object_get(json_of(EXPTURB("check", *name, "--json")), "result"), "stiff_order");
        for (int digits = 5; digits <= 11; digits += 2) {
            NOW("%s in %d digits", *name, digits);
            const json_t *result = result_of(in_decimals(method, digits, 0), 0);
            assert_near(number_at(result, "classical_order"), method->info.order, 0);
            assert_true(!method->forms || number_at(result, "stiff_order") == stiff_order);
            if (axis > 1)
                assert_relative(number_at(result, "delta_I"), axis, 0.01);
            result_of(in_decimals(method, digits, pow(10, digits < 11 ? 2 - digits : -8)), 1);
        }
        expint_method_free(method);
    }
}

TEST(short_exact_decimals_have_no_uncertainty) {
    expint_method *method = NULL;
    assert_ok(expint_method_parse("a2 = 0.55\nb = 0.125, 0.875\n", "own", &method, &last_error));
    assert_int_equal(method->info.digits, 0);
    expint_method_free(method);
}

TEST(square_matrices_and_the_papers_names_are_read) {
    assert_near(
        number_at(result_of("a1 = 0, 0, 0, 0\na2 = 1/2, 0, 0, 0\na3 = 0, 1/2, 0, 0\na4 = 0, "
                            "0, 1, 0\nb = 1/6, 1/3, 1/3, 1/6\n",
                            0),
                  "order"),
        4, 0);
    assert_near(number_at(result_of("c = 0, 1\na11 = p2\na21 = p1\na2 = a21\nb = *, a11\n", 0),
                          "stiff_order"),
                2, 0);
}

TEST(cox_and_matthews_product_is_erk4cm) {
    expint_method *printed = NULL, *built_in = NULL;
    assert_ok(
        expint_method_parse("c = 0, 1/2, 1/2, 1\na2 = *\na3 = 0, p1[1/2]/2\na4 = p1[1/2] "
                            "(p0[1/2] - 1)/2, 0, p1[1/2]\nb = *, 2p2 - 4p3, 2p2 - 4p3, 4p3 - p2",
                            "printed", &printed, &last_error));
    assert_ok(expint_method_load("erk4cm", &built_in, &last_error));
    for (size_t i = 0; i < 20; i++)
        assert_true(xp_form_equal(&printed->forms[i], &built_in->forms[i]));
    expint_method_free(printed);
    expint_method_free(built_in);
}

static double value_at(const xp_form *form, double z) {
    double sum = 0, phi[PHI_MAX_ORDER + 1];
    for (int i = 0; i < form->count; i++) {
        phi_real(form->terms[i].scale * z, form->terms[i].order, phi);
        sum += form->terms[i].coefficient * phi[form->terms[i].order];
    }
    return sum;
}

TEST(a_product_of_phi_functions_has_the_products_values) {
    random_stream stream = random_start(1, 0);
    for (int trial = 0; trial < 200; trial++) {
        const double z = 8 * random_uniform(&stream) - 6;
        const xp_form left = xp_form_of(1.5, trial % 4, 0.25 + random_uniform(&stream)),
                      right = xp_form_of(-2, trial / 4 % 4, trial % 3 ? 0.5 : 1);
        xp_form product = left;
        assert_true(xp_form_multiply(&product, &right));
        assert_relative(value_at(&product, z), value_at(&left, z) * value_at(&right, z), 1e-11);
    }
}

TEST(inconsistent_weights_never_run) {
    const char *const cases[][2] = {
        {"a2 = 1\nb = 1/2, 0.55\ne = 1, 0.05\n", "the weights of b sum to 1.05, not 1"},
        {"a2 = 1\nb = 1/2, 1/2\ne = -1/2, 1/2\n", "e sums to 0, so it is a difference of weights"},
        {"c = 0, 1\na2 = *\nb = p1, p2\ne = p1, 0\n", "sum to 1.5"}};
    for (size_t i = 0; i < 2 * XP_COUNT(cases); i++) {
        put_file("own.tableau", text("%s%s", i % 2 ? "order = 2(1)\n" : "", cases[i / 2][0]));
        assert_contains(assert_status(EXPTURB("check", "own.tableau"), 1).err, cases[i / 2][1]);
        assert_contains(
            assert_status(
                EXPTURB("run", RUN_FILE("scalar.ini"), "--set", "time.method=own.tableau"), 2)
                .err,
            cases[i / 2][1]);
    }
    assert_status(EXPTURB("run", RUN_FILE("inverse.ini"), "--set", "time.method=own.tableau"), 2);
}

TEST(rounding_leaves_a_method_a_stable_and_makes_no_other_so) {
    for (int digits = 6; digits <= 12; digits++) {
        NOW("%d digits", digits);
        for (const char *const *name = WORDS("gauss4", "radau5"); *name; name++) {
            expint_method *method = NULL;
            assert_ok(expint_method_load(*name, &method, &last_error));
            const json_t *result = result_of(in_decimals(method, digits, 0), 0);
            for (const char *const *key = WORDS("delta_R", "delta_I", "delta_C_disk"); *key; key++)
                assert_true(json_is_string(json_object_get(result, *key)));
            expint_method_free(method);
        }
        /* Lobatto IIIA with five stages. */
        const double r = sqrt(21),
                     rows[4][5] = {
                         {(119 + 3 * r) / 1960, (343 - 9 * r) / 2520, (392 - 96 * r) / 2205,
                          (343 - 69 * r) / 2520, (-21 + 3 * r) / 1960},
                         {13.0 / 320, (392 + 105 * r) / 2880, 8.0 / 45, (392 - 105 * r) / 2880,
                          3.0 / 320},
                         {(119 - 3 * r) / 1960, (343 + 69 * r) / 2520, (392 + 96 * r) / 2205,
                          (343 + 9 * r) / 2520, (-21 - 3 * r) / 1960},
                         {1.0 / 20, 49.0 / 180, 16.0 / 45, 49.0 / 180, 1.0 / 20}};
        const char *lobatto = "a1 = 0, 0, 0, 0, 0";
        for (int i = 0; i < 20; i++)
            lobatto = text("%s%s%.*g", lobatto, i % 5 ? ", " : text("\na%d = ", 2 + i / 5), digits,
                           rows[i / 5][i % 5]);
        assert_true(json_is_string(
            json_object_get(result_of(text("%s\nb = a5\n", lobatto), 0), "delta_I")));
    }
    /* The theta method is stable up to 2 / (1 - 2 theta). */
    const json_t *theta = result_of("a1 = 0.499123\nb = 1\n", 0);
    assert_relative(number_at(theta, "delta_R"), 2 / (1 - 2 * 0.499123), 1e-4);
    assert_near(number_at(theta, "delta_I"), 0, 0);
}

RUN_TESTS(CASE(rounded_decimals_are_judged_at_their_precision),
          CASE(any_method_keeps_its_orders_in_decimals_but_not_with_a_wrong_digit),
          CASE(short_exact_decimals_have_no_uncertainty),
          CASE(square_matrices_and_the_papers_names_are_read),
          CASE(cox_and_matthews_product_is_erk4cm),
          CASE(a_product_of_phi_functions_has_the_products_values),
          CASE(inconsistent_weights_never_run),
          CASE(rounding_leaves_a_method_a_stable_and_makes_no_other_so))
