/* The Allen-Cahn equation on Chebyshev points. */
#include "tests/support/checks.h"

TEST(the_chebyshev_operator_differentiates_polynomials) {
    simulation *s = simulation_create(RUN_FILE("allen-cahn.ini"), WORDS("model.viscosity=1"));
    const size_t n = s->model->problem.size;
    double u[24], source[24];
    for (size_t i = 0; i < n; i++)
        u[i] = pow(grid_coordinate(s->model, i), 7);
    s->model->problem.source(0, u, source, s->model);
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < n; j++)
            source[i] += s->model->problem.dense[i * n + j] * u[j];
        assert_near(source[i], 42 * pow(grid_coordinate(s->model, i), 5) + u[i] - pow(u[i], 3),
                    1e-10);
    }
    simulation_free(s);
}

TEST(the_ways_for_a_dense_matrix_agree_on_allen_cahn) {
    simulation *explicit = simulation_run(simulation_create(
        RUN_FILE("allen-cahn.ini"),
        WORDS("time.method=dormandprince54", "time.rtol=1e-11", "time.atol=1e-11", "time.end=10")));
    for (const char *const *key =
             WORDS("time.phi=auto", "time.phi=schur", "time.phi=krylov", "time.method=esdirk34");
         *key; key++) {
        simulation *s = simulation_run(
            simulation_create(RUN_FILE("allen-cahn.ini"),
                              WORDS(*key, "time.rtol=1e-8", "time.atol=1e-8", "time.end=10")));
        NOW("%s", *key);
        for (size_t i = 0; i < s->model->problem.size; i++)
            assert_near(expint_state(s->integrator)[i], expint_state(explicit->integrator)[i],
                        1e-6);
        simulation_free(s);
    }
    simulation_free(explicit);
}

RUN_TESTS(CASE(the_chebyshev_operator_differentiates_polynomials),
          CASE(the_ways_for_a_dense_matrix_agree_on_allen_cahn))
