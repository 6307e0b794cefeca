/* A fused step against the library's own sums. */
#include "models/kernels/native.h"
#include "tests/support/model_files.h"

#include <stdlib.h>
#include <string.h>

static simulation *run(bool is_native, const char *const *keys) {
    setenv("EXPTURB_NATIVE", is_native ? "yes" : "no", 1);
    simulation *s = simulation_create(NULL, keys);
    ensemble_fuse(&s->ensemble);
    return simulation_run(s);
}

static void assert_same_either_way(const char *const *keys) {
    simulation *fused = run(true, keys), *plain = run(false, keys);
    assert_above(plain->results.steps, 5);
    assert_true(fused->results.steps == plain->results.steps &&
                fused->results.rejected == plain->results.rejected &&
                fused->results.source_evaluations == plain->results.source_evaluations);
    assert_true((fused->ensemble.code.bytes > 0) == (native_assembler() != NULL) &&
                plain->ensemble.code.bytes == 0);
    for (size_t i = 0; i < model_shape(plain->model).length; i++)
        assert_near(expint_state(fused->integrator)[i], expint_state(plain->integrator)[i], 0);
    assert_near(simulation_value(fused, "mean_dissipation", 0),
                simulation_value(plain, "mean_dissipation", 0), 0);
    simulation_free(fused);
    simulation_free(plain);
}

TEST(any_tableau_and_shell_model_keep_their_bits) {
    const char *const models[] = {
        "model.name=goy", "model.name=sabra", "model.name=shell-dyadic",
        put_model("space = shells\ncomplex u\nreal a\nparameter viscosity = 0\nstart u = 1/k\n"
                  "dt(u) = (i*n - viscosity*k^2)*u + i*a[n+5]*u[n-1]\ndt(a) = abs2(u[n-3]) - a")};
    const char *const *methods =
        WORDS("erk43zb", "erk32zb", "erk54lo", "etd34", "erkbs32", "cashkarp54", "dormandprince54",
              "ssperk-9-3", RUN_FILE("my-method.tableau"));
    for (int trial = 0; trial < 2 * 4 * 9; trial++) {
        const int shells = 5 + trial * 7 % 30;
        if (trial % 4 == 3 && trial / 4 % 9 >= 5 && trial / 4 % 9 < 8)
            continue; /* a classical method with a complex A is not fused */
        setenv("EXPINT_SIMD", trial < 36 ? "avx2" : "avx512", 1);
        NOW("trial %d", trial);
        assert_same_either_way(
            WORDS(models[trial % 4], text("time.method=%s", methods[trial / 4 % 9]),
                  text("model.shells=%d", shells), "model.ratio=1.2", "model.viscosity=1e-3",
                  trial % 3 ? "forcing.kind=white" : "forcing.kind=constant",
                  trial % 5 ? "time.norm=max" : "time.norm=rms", "time.rtol=1e-8", "time.end=1",
                  "time.first_step=0.3"));
    }
}

TEST(huge_and_tiny_states_keep_them_too) {
    for (int exponent = -200; exponent <= 200; exponent += 400)
        assert_same_either_way(WORDS(put_model(text("space = shells\ncomplex u\ndt(u) = i*u[n+1] - "
                                                    "u\nstart u = 1e%d\nquantity energy = re(u)",
                                                    exponent)),
                                     "model.shells=9", "time.end=3", "time.rtol=1e-7"));
}

TEST(only_a_long_run_is_fused_and_it_keeps_its_bits) {
    const char *const *keys = WORDS("time.rtol=1e-8", "time.atol=1e-12");
    setenv("EXPTURB_NATIVE", "no", 1);
    simulation *plain = simulation_run(simulation_create(RUN_FILE("goy-window.ini"), keys));
    unsetenv("EXPTURB_NATIVE");
    simulation *fused = simulation_run(simulation_create(RUN_FILE("goy-window.ini"), keys)),
               *brief = simulation_run(simulation_create(
                   RUN_FILE("goy-window.ini"), WORDS("time.rtol=1e-2", "time.atol=1e-5")));
    assert_true((fused->ensemble.code.bytes > 0) == (native_assembler() != NULL));
    assert_int_equal(brief->ensemble.code.bytes, 0);
    assert_memory_equal(expint_state(fused->integrator), expint_state(plain->integrator),
                        model_shape(plain->model).length * sizeof(double));
    simulation_free(plain);
    simulation_free(fused);
    simulation_free(brief);
}

RUN_TESTS(CASE(only_a_long_run_is_fused_and_it_keeps_its_bits),
          CASE(any_tableau_and_shell_model_keep_their_bits),
          CASE(huge_and_tiny_states_keep_them_too))
