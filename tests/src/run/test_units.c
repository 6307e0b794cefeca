/* The same problem in other units has the same answer. */
#include "tests/support/cases.h"

#include <stdlib.h>
#include <string.h>

/* A key's value, and the powers of length and of time in its unit. */
typedef struct {
    const char *key;
    double value, length, time;
} quantity;

typedef struct {
    const char *fixed[5];
    quantity quantities[5];
} problem;

static const problem PROBLEMS[] = {
    {{"model.name=ns2d", "model.points=24", "initial.kind=random"},
     {{"model.length", 6, 1, 0}, {"model.viscosity", 0.01, 2, -1}, {"initial.energy", 0.5, 2, -2}}},
    {{"model.name=ns3d", "model.points=10", "initial.kind=random", "initial.energy=0",
      "forcing.kind=white"},
     {{"model.length", 6, 1, 0},
      {"model.viscosity", 0.1, 2, -1},
      {"forcing.injection", 0.5, 2, -3}}},
    {{"model.name=burgers", "model.points=64"},
     {{"model.length", 6, 1, 0},
      {"model.viscosity", 0.05, 2, -1},
      {"initial.amplitude", 1, 1, -1}}},
    {{"model.name=sabra", "model.shells=8", "lyapunov.exponents=2"},
     {{"model.k0", 1, -1, 0},
      {"model.viscosity", 0.01, 2, -1},
      {"initial.amplitude", 1, 2.0 / 3, -1}}},
    {{"model.name=goy", "model.shells=8", "initial.amplitude=0", "forcing.kind=constant",
      "forcing.shells=0,1"},
     {{"model.k0", 1, -1, 0}, {"model.viscosity", 0.01, 2, -1}, {"forcing.amplitude", 1, 1, -2}}}};

static simulation *in_units(const problem *p, double length, double time) {
    const char *keys[16] = {text("time.end=%.17g", time),
                            text("time.first_step=%.17g", time / 1000)};
    size_t count = 2;
    for (size_t i = 0; i < XP_COUNT(p->fixed) && p->fixed[i]; i++)
        keys[count++] = p->fixed[i];
    for (const quantity *q = p->quantities; q->key; q++)
        keys[count++] =
            text("%s=%.17g", q->key, q->value * pow(length, q->length) * pow(time, q->time));
    return simulation_run(simulation_create(NULL, keys));
}

static double time_in_densities(const simulation *s) {
    const report_table *pdf = report_find_table(&s->results.report, "pdf.csv");
    double total = 0;
    for (size_t row = 0; pdf && row < pdf->rows; row++) {
        const double *cells = report_row(pdf, row);
        total += s->model->grid.is_periodic ? cells[1] : cells[2] * cells[3];
    }
    return total;
}

/* Units of time that are powers of two keep the ladder of steps, and so the noise. */
TEST(a_rescaled_problem_gives_the_rescaled_answer) {
    random_stream stream = random_start(1, 0);
    for (const problem *p = PROBLEMS; p < PROBLEMS + XP_COUNT(PROBLEMS); p++) {
        simulation *plain = in_units(p, 1, 1);
        for (int trial = 0; trial < 4; trial++) {
            const double length = pow(10, 24 * random_uniform(&stream) - 12),
                         time = exp2(floor(80 * random_uniform(&stream)) - 40);
            simulation *s = in_units(p, length, time);
            NOW("%s, length %g, time %g", p->fixed[0], length, time);
            assert_relative(simulation_value(s, "energy", 0) * pow(time / length, 2),
                            simulation_value(plain, "energy", 0), 1e-6);
            /* The length of tangent vectors follows the size only within a factor of 32. */
            assert_relative(s->results.steps, plain->results.steps,
                            s->ensemble.config.exponents > 0 ? 0.25 : 0.05);
            assert_relative(time_in_densities(s), time_in_densities(plain), 0.1);
            if (s->ensemble.config.exponents > 0)
                assert_relative(simulation_value(s, "lyapunov", 0) * time,
                                simulation_value(plain, "lyapunov", 0), 1e-4);
            simulation_free(s);
        }
        simulation_free(plain);
    }
}

TEST(run_ini_records_the_atol_that_was_used) {
    put_case("[model]\nname = burgers\n[initial]\namplitude = 3e-6\n[time]\nend = 1\n");
    assert_status(EXPTURB("run", "case.ini", "--out", "first"), 0);
    assert_contains(file_content("first/run.ini", NULL), "atol = 1.5e-14\n");
    assert_status(EXPTURB("run", "first/run.ini", "--out", "again"), 0);
    assert_same_results("first", "again");
    assert_status(EXPTURB("run", "case.ini", "--set", "time.atol=1e-3", "--out", "given"), 0);
    assert_contains(file_content("given/run.ini", NULL), "atol = 0.001\n");
}

TEST(a_tiny_seed_grows_without_a_crawl) {
    simulation *s = SIMULATE("model.name=ks", "initial.kind=random", "initial.peak=0.7",
                             "initial.energy=1e-40", "time.end=300");
    assert_above(simulation_value(s, "energy", 0), 0.3);
    assert_below(s->results.steps, 2e4);
    simulation_free(s);
}

RUN_TESTS(CASE(a_rescaled_problem_gives_the_rescaled_answer),
          CASE(run_ini_records_the_atol_that_was_used), CASE(a_tiny_seed_grows_without_a_crawl))
