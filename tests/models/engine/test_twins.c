/* The shipped models against the same equations in other words. */
#include "tests/support/model_files.h"

#include <string.h>

static simulation *run_both_ways(const char *model_word, const char *const *keys) {
    const char *all[32] = {model_word, "initial.kind=random"};
    for (size_t i = 0; keys[i]; i++)
        all[2 + i] = keys[i];
    return simulation_run(simulation_create(NULL, all));
}

static void assert_column_agrees(const simulation *left, const simulation *right, const char *file,
                                 const char *column) {
    const size_t rows = report_find_table(&left->results.report, file)->rows;
    double largest = 0;
    NOW("%s, %s", file, column);
    for (size_t row = 0; row < rows; row++)
        largest = fmax(largest, fabs(table_cell(left, file, row, column)));
    for (size_t row = 0; row < rows; row++)
        assert_near(table_cell(right, file, row, column), table_cell(left, file, row, column),
                    1e-10 * largest);
}

/* Frees both. */
static void assert_twins(simulation *shipped, simulation *typed, const char *const *columns) {
    const model_grid *grid = &shipped->model->grid;
    assert_near(typed->results.steps, shipped->results.steps, 0);
    for (size_t slab = 0; slab < grid->slabs; slab++) {
        const double *expected = grid_slab(shipped->model, expint_state(shipped->integrator), slab),
                     *found = grid_slab(typed->model, expint_state(typed->integrator), slab);
        for (size_t i = 0; i < grid->field_count * expint_stride(grid->slab_size); i++)
            assert_near(found[i], expected[i], 2e-12);
    }
    const report *r = &shipped->results.report;
    for (const report_item *item = r->items; item < r->items + r->item_count; item++) {
        NOW("%s", item->name);
        for (size_t i = 0; i < item->count && !isnan(item->values[i]); i++)
            assert_near(simulation_value(typed, item->name, i), item->values[i],
                        1e-10 * (1 + fabs(item->values[i])));
    }
    for (const char *const *column = WORDS("energy", "flux", "dissipation", "flux_error"); *column;
         column++)
        assert_column_agrees(shipped, typed, "spectrum.csv", *column);
    for (; *columns; columns += 2)
        assert_column_agrees(shipped, typed, columns[0], columns[1]);
    simulation_free(shipped);
    simulation_free(typed);
}

#define TWINS(name, columns, ...)                                                                  \
    assert_twins(run_both_ways("model.name=" name, WORDS(__VA_ARGS__)),                            \
                 run_both_ways(TWIN(name), WORDS(__VA_ARGS__)), columns)

TEST(sabra_agrees) {
    for (const char *const *shells = WORDS("13", "16", "700"); *shells; shells++)
        for (const char *const *force = WORDS("white", "constant"); *force; force++)
            TWINS("sabra",
                  WORDS("structure_functions.csv", "u4", "structure_functions.csv", "flux3",
                        "exponents.csv", "zeta_u", "pdf.csv", "density", "pdf.csv", "rms"),
                  "initial.kind=kolmogorov", text("model.shells=%s", *shells),
                  strlen(*shells) > 2 ? "model.ratio=1.005" : "model.ratio=2", "model.delta=0.1",
                  "model.viscosity=1e-4", text("forcing.kind=%s", *force), "forcing.shells=1,2",
                  "statistics.fit=3,7", "statistics.stride=1", "time.end=0.125", "time.step=2^-10",
                  "lyapunov.exponents=3");
}

TEST(ks_agrees) {
    for (const char *const *points = WORDS("model.points=128", "model.points=75"); *points;
         points++)
        TWINS("ks", WORDS("spectrum.csv", "enstrophy"), *points, "time.end=3", "time.atol=1e-8");
    TWINS("ks", WORDS("lyapunov.csv", "exponent"), "model.points=16", "model.length=12",
          "time.end=3", "time.step=0.01", "lyapunov.exponents=all");
}

TEST(cgl_agrees) {
    for (const char *const *quintic = WORDS("model.q=0", "model.q=-0.2+0.1i"); *quintic; quintic++)
        TWINS("cgl", WORDS("spectrum.csv", "enstrophy"), "model.points=50", "model.m=1+0.3i",
              "model.d=1+0.5i", "model.g=-1-1.5i", *quintic, "time.end=2", "time.atol=1e-8");
}

TEST(flows_agree) {
    for (const char *const *method = WORDS("time.method=erk43zb", "time.method=cashkarp54");
         *method; method++) {
        TWINS("ns2d", WORDS("spectrum.csv", "enstrophy_flux"), "model.points=30,25",
              "model.length=5,7", "model.viscosity=0.02", "forcing.kind=white", "time.end=0.3",
              "time.step=0.02", *method);
        TWINS("ns3d", WORDS("spectrum.csv", "enstrophy"), "model.points=12,15,10",
              "model.length=5,7,6", "model.viscosity=0.02", "forcing.kind=white", "time.end=0.3",
              "time.step=0.02", *method);
    }
}

RUN_TESTS(CASE(sabra_agrees), CASE(ks_agrees), CASE(cgl_agrees), CASE(flows_agree))
