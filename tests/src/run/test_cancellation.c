/* What a run says when its other terms cancel a stiff linear one. */
#include "tests/support/model_files.h"

#include <string.h>

#define WARNING "other terms cancel the stiff linear term of "

/* On the slow manifold a = exp(b), a = 2 exp(-t/2) to within 1/K. The first field looks on. */
#define NONLINEAR_EXCHANGE                                                                         \
    "space = periodic 2\nreal other, a, b\nparameter K = 1e4\ndefault points = 8\n"                \
    "dt(other) = -other\ndt(a) = K*(exp(b) - a) - a\ndt(b) = K*(log(a) - b)\n"                     \
    "start other = 1\nstart a = 2\nstart b = log(2)\nquantity witness = a\n"

#define RUN(...)                                                                                   \
    assert_status(EXPTURB("run", "--set", "model.name=case.model", "--set", "time.end=1", "--set", \
                          "output.figures=no", "--json", "--force", "--out", "out", __VA_ARGS__),  \
                  0)

TEST(the_warning_names_the_field_and_a_remedy_that_works) {
    put_model(NONLINEAR_EXCHANGE);
    const process blind = RUN("--set", "model.K=1e5");
    assert_contains(blind.err, WARNING "a. ");
    assert_contains(blind.err, "time.method = cashkarp54");
    const process mended = RUN("--set", "time.method=cashkarp54");
    assert_null(strstr(mended.err, WARNING));
    assert_relative(number_at(json_of(mended), "witness"), 2 * exp(-0.5), 1e-3);
}

TEST(it_outlasts_a_resumption_and_reaches_every_mode) {
    put_model(NONLINEAR_EXCHANGE);
    for (const char *const *key =
             WORDS("run.members=2", "lyapunov.exponents=2", "model.precision=mixed");
         *key; key++) {
        NOW("%s", *key);
        RUN("--set", *key);
        assert_status(EXPTURB("resume", "out"), 0);
        assert_contains(file_content("out/summary.json", NULL), WARNING);
    }
    put_case("[model]\nname = case.model\n[time]\nend = 1\n");
    assert_contains(
        assert_status(EXPTURB("bench", "case.ini", "--methods", "erk43zb", "--repeats", "1"), 0)
            .err,
        "F cancels the stiff A");
}

TEST(a_diffusivity_that_varies_gives_no_alarm) {
    for (const char *const *depth = WORDS("1/3", "99/101"); *depth; depth++) {
        put_model(text("space = periodic 1\nreal u\ndt(u) = (1 + %s*sin(x))*lap(u)\n"
                       "start u = exp(cos(x))\n",
                       *depth));
        assert_null(strstr(RUN("--set", "model.points=256").err, WARNING));
    }
}

RUN_TESTS(CASE(the_warning_names_the_field_and_a_remedy_that_works),
          CASE(it_outlasts_a_resumption_and_reaches_every_mode),
          CASE(a_diffusivity_that_varies_gives_no_alarm))
