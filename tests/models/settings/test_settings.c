#include "src/formats/run_file.h"
#include "tests/support/checks.h"

static settings *parsed(const char *content, const char *change) {
    settings *s = NULL;
    assert_ok(run_file_parse(content, "case.ini", &s, &last_error));
    if (change)
        assert_ok(run_file_override(s, change, &last_error));
    return s;
}

TEST(case_matters_only_where_a_model_asks_for_it) {
    settings *s = parsed("[Model]\nF = 1\nf = 2\nDrag = 3\nG = 6\n", "model.DRAG=4");
    const char *const twins[] = {"model.F", "model.f", "model.G", "model.g"};
    for (size_t i = 0; i < XP_COUNT(twins); i++) {
        settings_mind_case(s, twins[i]);
        assert_near(settings_real(s, twins[i], 5, ANY_NUMBER), ((double[]){1, 2, 6, 5})[i], 0);
    }
    assert_near(settings_real(s, "model.drag", 0, ANY_NUMBER), 4, 0);
    assert_ok(settings_check(s, &last_error));
    settings_free(s);
    s = parsed("[model]\ndrag = 1\nDrag = 2\n", NULL);
    settings_real(s, "model.drag", 0, ANY_NUMBER);
    assert_int_equal(settings_check(s, &last_error), EXPINT_BAD_INPUT);
    assert_contains(last_error.message, "case.ini:3: model.Drag: repeated; first given on line 2");
    settings_free(s);
}

TEST(a_list_splits_only_at_commas_outside_brackets) {
    settings *s = parsed("[model]\nlength = [max(1, 2), 2pi]\n", "model.force=atan2(0, 1), (1+2j)");
    assert_int_equal(settings_reals(s, "model.length", (double[3]){0}, 1, 3, POSITIVE), 2);
    assert_int_equal(settings_complexes(s, "model.force", (double complex[3]){0}, 1, 3), 2);
    assert_ok(settings_check(s, &last_error));
    assert_string_equal(settings_in_use(s, "model.length"), "2, 6.283185307179586");
    assert_string_equal(settings_in_use(s, "model.force"), "0+0i, 1+2i");
    settings_free(s);
}

RUN_TESTS(CASE(a_list_splits_only_at_commas_outside_brackets),
          CASE(case_matters_only_where_a_model_asks_for_it))
