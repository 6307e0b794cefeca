/* What the shared code does for any model. */
#include "tests/support/checks.h"

static int added_columns, added_sums;

static expint_status create_wide(const model_request *request, model **m, expint_error *error) {
    static const model_ops OPS = {.initial = NULL};
    XP_TRY(model_allocate(request, sizeof(model), &OPS, "exact", m, error));
    for (int i = 0; i < added_columns; i++)
        model_add_series(*m, "column");
    for (int i = 0; i < added_sums; i++)
        model_name_sums(*m, &(named_sum){.statistic = MAIN_STATISTIC, .name = "sum"}, 1);
    return EXPINT_OK;
}

TEST(a_model_with_too_many_columns_or_sums_is_refused) {
    const model_kind wide = {.name = "wide", .create = create_wide};
    const model_request request = {
        .kind = &wide, .settings = settings_create("test"), .comm = COMM_SELF};
    for (int trial = 0; trial < 3; trial++) {
        model *m = NULL;
        added_columns = MODEL_MAX_SERIES - 2 + (trial == 1);
        added_sums = MODEL_MAX_SUMS + (trial == 2);
        assert_int_equal(model_create(&request, &m, &last_error),
                         trial == 0 ? EXPINT_OK : EXPINT_BAD_INPUT);
        model_free(m);
    }
    assert_contains(last_error.message, text("%d named sums", MODEL_MAX_SUMS + 1));
    settings_free(request.settings);
}

RUN_TESTS(CASE(a_model_with_too_many_columns_or_sums_is_refused))
