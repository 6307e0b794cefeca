#include "tests/bench/harness.h"

#include <fftw3.h>
#include <omp.h>
#include <string.h>

typedef struct {
    simulation *simulation;
    double divisor;
} stepping;

/* A developed random field, and the step's error control and statistics, are all included. */
static stepping start_truncated(int dimensions, int points, int threads, double divisor,
                                const char *truncation) {
    omp_set_num_threads(threads);
    simulation *s = simulation_create(
        NULL,
        WORDS(text("model.name=ns%dd", dimensions), text("model.points=%d", points),
              "initial.kind=random", "time.end=1e4", "time.first_step=2^-12", "time.max_step=2^-12",
              "output.every=1e4", text("model.truncation=%s", truncation)));
    simulation_start(s);
    require(ensemble_advance(&s->ensemble, 0, &(expint_error){0}) == EXPINT_OK, "a step failed");
    omp_set_num_threads(1);
    return (stepping){s, divisor};
}

static stepping start_stepping(int dimensions, int points, int threads, double divisor) {
    return start_truncated(dimensions, points, threads, divisor, "cube");
}

static double time_steps(const void *context, int round) {
    (void)round;
    const stepping *job = context;
    const expint_progress *progress = expint_get_progress(job->simulation->integrator);
    const uint64_t before = progress->steps + progress->rejected;
    const double start = clock_seconds();
    require(ensemble_advance(&job->simulation->ensemble, 0.1, &(expint_error){0}) == EXPINT_OK,
            "a step failed");
    return (clock_seconds() - start) / (double)(progress->steps + progress->rejected - before) /
           job->divisor;
}

static double time_steps_on_two_threads(const void *context, int round) {
    omp_set_num_threads(2);
    const double seconds = time_steps(context, round);
    omp_set_num_threads(1);
    return seconds;
}

typedef struct {
    fftw_plan forward, inverse;
    int count;
} plain_transforms;

static double time_transforms(const void *context, int round) {
    (void)round;
    const plain_transforms *job = context;
    const double start = clock_seconds();
    int pairs = 0;
    for (; clock_seconds() - start < 0.1; pairs++) {
        fftw_execute(job->forward);
        fftw_execute(job->inverse);
    }
    return (clock_seconds() - start) / (2 * pairs) * job->count;
}

static void compare_with_fftw(int dimensions, int points, int count) {
    const int sizes[] = {points, points, points};
    const size_t doubles = (size_t)(pow(points, dimensions - 1) * (points + 2));
    const stepping ours = start_stepping(dimensions, points, 1, 5);
    double *grid = xp_allocate(doubles), *modes = xp_allocate(doubles);
    require(grid && modes, "no memory");
    const plain_transforms plain = {
        fftw_plan_dft_r2c(dimensions, sizes, grid, (fftw_complex *)modes, FFTW_MEASURE),
        fftw_plan_dft_c2r(dimensions, sizes, (fftw_complex *)modes, grid, FFTW_MEASURE), count};
    for (size_t i = 0; grid && i < doubles; i++)
        grid[i] = 0;
    print_ratio(text("ns%dd on %d^%d: a fifth of an erk43zb step / %d plain transforms", dimensions,
                     points, dimensions, count),
                compare((contender){time_steps, &ours}, (contender){time_transforms, &plain}, 15),
                AT_MOST, 1.15);
    fftw_destroy_plan(plain.forward);
    fftw_destroy_plan(plain.inverse);
    fftw_forget_wisdom();
    xp_release(grid);
    xp_release(modes);
    simulation_free(ours.simulation);
}

static void compare_sizes(int dimensions, int large, int small, double target) {
    const stepping on_large =
        start_stepping(dimensions, large, 1, pow(large, dimensions) * log(large));
    const stepping on_small =
        start_stepping(dimensions, small, 1, pow(small, dimensions) * log(small));
    print_ratio(text("ns%dd, cost of a step per n log n: %d^%d / %d^%d", dimensions, large,
                     dimensions, small, dimensions),
                compare((contender){time_steps, &on_large}, (contender){time_steps, &on_small}, 5),
                AT_MOST, target);
    simulation_free(on_large.simulation);
    simulation_free(on_small.simulation);
}

static void compare_truncations(int dimensions, int points) {
    const stepping cube = start_truncated(dimensions, points, 1, 5, "cube"),
                   sphere = start_truncated(dimensions, points, 1, 5, "sphere");
    print_ratio(
        text("ns%dd on %d^%d, an evaluation: cube / sphere", dimensions, points, dimensions),
        compare((contender){time_steps, &cube}, (contender){time_steps, &sphere}, 21),
        dimensions == 3 ? AT_LEAST : NO_TARGET, 1.15);
    print_ratio("the same, the size of a state: sphere / cube",
                single_figure((double)sphere.simulation->model->problem.size /
                              (double)cube.simulation->model->problem.size),
                dimensions == 3 ? AT_MOST : NO_TARGET, 0.55);
    simulation_free(cube.simulation);
    simulation_free(sphere.simulation);
}

static void compare_statistics(const char *run_file) {
    const run_case with = {run_file, WORDS("time.end=4", "statistics.from=0"), 0, false},
                   without = {run_file,
                              WORDS("time.end=4", "statistics.from=0", "statistics.order=0",
                                    "statistics.pdf=no"),
                              0, false};
    print_ratio(
        text("%s: with the statistics of the velocity / without", strrchr(run_file, '/') + 1),
        compare((contender){time_run, &with}, (contender){time_run, &without}, 9), AT_MOST, 1.15);
}

void bench_statistics(void) {
    compare_statistics(RUN_FILE("ns2d.ini"));
    compare_statistics(RUN_FILE("ns3d-power.ini"));
}

void bench_spectral(void) {
    compare_with_fftw(2, 512, 5);
    compare_with_fftw(3, 128, 9);
    compare_truncations(2, 1024);
    compare_truncations(3, 128);
    compare_sizes(2, 2048, 256, 2);
    compare_sizes(3, 256, 64, 2);
    static const int SIZES[][3] = {{2, 384, 512}, {2, 640, 512}, {2, 768, 1024}, {2, 1280, 1024},
                                   {3, 80, 64},   {3, 96, 128},  {3, 160, 128},  {3, 192, 256}};
    for (size_t i = 0; i < XP_COUNT(SIZES); i++)
        compare_sizes(SIZES[i][0], SIZES[i][1], SIZES[i][2], 1.2);
}

static process start_large_flow(int ranks, int copy) {
    return start_program(ranks,
                         WORDS(DATA("timed-flow.ini"), "--set", "model.name=ns3d", "--set",
                               "model.points=128", "--set", "time.end=2^-7"),
                         copy);
}

static double time_on_ranks(const void *ranks, int round) {
    (void)round;
    return seconds_of_program(start_large_flow(*(const int *)ranks, 0));
}

/* For each of them. They never wait for each other, so this is what the machine allows. */
static double time_two_at_once(const void *context, int round) {
    (void)context, (void)round;
    const process first = start_large_flow(0, 0), second = start_large_flow(0, 1);
    return fmax(seconds_of_program(first), seconds_of_program(second)) / 2;
}

void bench_scaling(void) {
    const stepping one = start_stepping(3, 128, 1, 1), two = start_stepping(3, 128, 2, 1);
    print_ratio(
        "ns3d on 128^3: one thread / two",
        compare((contender){time_steps, &one}, (contender){time_steps_on_two_threads, &two}, 61),
        AT_LEAST, 1.8);
    simulation_free(one.simulation);
    simulation_free(two.simulation);
    const int no_mpi = 0, ranks = 2;
    const contender alone = {time_on_ranks, &no_mpi};
    if (HAS_MPI)
        print_ratio("the same: one process / two ranks",
                    compare(alone, (contender){time_on_ranks, &ranks}, 9), AT_LEAST, 1.8);
    print_ratio("the same: two runs in turn / both at once",
                compare(alone, (contender){time_two_at_once, NULL}, 5), NO_TARGET, 0);
}
