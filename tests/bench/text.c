/* Built-in models against the same equations as text. */
#include "models/catalog.h"
#include "tests/bench/harness.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *name, *what;
    double target;
    const char *keys[8];
} twin;

static const twin TWINS[] = {
    {"sabra", "sabra", 1.25, {"forcing.kind=white", "initial.kind=kolmogorov", "time.end=1e3"}},
    {"ks", "ks", 1.3, {"initial.kind=random", "time.end=1e7"}},
    {"ns2d",
     "ns2d on 512^2",
     1.3,
     {"initial.kind=random", "model.points=512", "time.end=1e4", "time.step=2^-12"}},
    {"ns3d",
     "ns3d on 128^3",
     1.3,
     {"initial.kind=random", "model.points=128", "time.end=1e4", "time.step=2^-12"}}};

static const char *model_word(const twin *t, bool is_text) {
    return text(is_text ? "model.name=" DATA("models/%s.model") : "model.name=%s", t->name);
}

static simulation *start_twin(const twin *t, bool is_text) {
    const char *keys[16] = {model_word(t, is_text), "output.trajectory=no"};
    memcpy(keys + 2, t->keys, sizeof t->keys);
    simulation *s = simulation_create(NULL, keys);
    simulation_start(s);
    require(ensemble_advance(&s->ensemble, 0.1, &(expint_error){0}) == EXPINT_OK, "a step failed");
    return s;
}

/* With the steps, the noise and the default statistics. */
static double time_in_a_run(const void *context, int round) {
    (void)round;
    simulation *s = *(simulation *const *)context;
    const uint64_t before = expint_get_progress(s->integrator)->source_evaluations;
    const double start = clock_seconds();
    require(ensemble_advance(&s->ensemble, 0.05, &(expint_error){0}) == EXPINT_OK, "a step failed");
    return (clock_seconds() - start) /
           (double)(expint_get_progress(s->integrator)->source_evaluations - before);
}

static double time_alone(const void *context, int round) {
    (void)round;
    const simulation *s = *(simulation *const *)context;
    model *m = s->model;
    const size_t length = model_shape(m).length, batch = xp_pieces(100000, length);
    double *out = xp_allocate(length), calls = 0;
    const double *y = expint_state(s->integrator);
    const xp_float_mode mode = xp_flush_subnormals();
    m->problem.source(0, y, out, m);
    const double start = clock_seconds();
    while (clock_seconds() - start < 0.03) {
        for (size_t i = 0; i < batch; i++)
            m->problem.source(0, y, out, m);
        calls += (double)batch;
    }
    const double seconds = (clock_seconds() - start) / calls;
    xp_restore_float_mode(mode);
    xp_release(out);
    return seconds;
}

static void compare_speed(const char *what, simulation *first, simulation *second, double target) {
    print_ratio(
        text("%s, in a run", what),
        compare((contender){time_in_a_run, &first}, (contender){time_in_a_run, &second}, 21),
        AT_MOST, target);
    print_ratio(text("%s, F alone", what),
                compare((contender){time_alone, &first}, (contender){time_alone, &second}, 21),
                AT_MOST, target);
    simulation_free(first);
    simulation_free(second);
}

static process run_briefly(const char *run_file, const char *first, const char *second) {
    const process p = EXPTURB(
        "run", run_file, "--force", "--threads", "1", "--out", BUILD_PATH "/benchmark-run", "--set",
        "output.figures=no", "--set", first, "--set", second, "--set", "time.step=2^-20", "--set",
        "time.end=2^-18", "--set", "output.every=1", "--set", "statistics.from=0");
    require(p.status == 0, p.err);
    return p;
}

static void compare_memory(const twin *t) {
    double bytes[2];
    for (int is_text = 0; is_text < 2; is_text++)
        bytes[is_text] =
            run_briefly(RUN_FILE("ns3d-forced.ini"), model_word(t, is_text), t->keys[1]).peak_bytes;
    print_ratio(text("%s as text / built in, peak memory", t->what),
                (comparison){bytes[1] / bytes[0], 0, 0}, AT_MOST, 1.3);
}

static void time_start_up(void) {
    double slowest = 0;
    const char *name = "";
    for (const shipped_model *m = shipped_models; m->name; m++) {
        double seconds[5];
        for (size_t i = 0; i < XP_COUNT(seconds); i++) {
            const double start = clock_seconds();
            simulation *s =
                simulation_create(text(RUN_FILE("%s.ini"), m->name), WORDS("run.seed=1"));
            simulation_start(s);
            seconds[i] = clock_seconds() - start;
            simulation_free(s);
        }
        name = median(seconds, XP_COUNT(seconds)) > slowest ? m->name : name;
        slowest = fmax(slowest, median(seconds, XP_COUNT(seconds)));
    }
    print_ratio(text("seconds to the first step of the slowest shipped model, %s", name),
                (comparison){slowest, 0, 0}, AT_MOST, 0.1);
}

void bench_text(void) {
    /* First, while this process is small: a child's peak starts from its parent's. */
    compare_memory(&TWINS[2]);
    compare_memory(&TWINS[3]);
    time_start_up();
    for (const twin *t = TWINS; t < TWINS + XP_COUNT(TWINS); t++)
        compare_speed(text("%s as text / built in", t->what), start_twin(t, true),
                      start_twin(t, false), t->target);
    setenv("EXPTURB_NATIVE", "no", 1);
    simulation *interpreted = start_twin(TWINS, true), *native = NULL;
    unsetenv("EXPTURB_NATIVE");
    native = start_twin(TWINS, true);
    print_ratio(
        "sabra interpreted / as native code, in a run",
        compare((contender){time_in_a_run, &interpreted}, (contender){time_in_a_run, &native}, 21),
        AT_MOST, 5);
    simulation_free(interpreted);
    simulation_free(native);
}
