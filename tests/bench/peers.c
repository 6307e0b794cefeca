/* Every integrator gets a sweep of tolerances, ratios of atol to rtol, and its variants. For each
 * target error, its fastest run that meets it is then timed again, in turns with the others. */
#include "tests/bench/peers.h"

#include <signal.h>
#include <string.h>
#include <sys/time.h>

static const double TARGETS[] = {1e-4, 1e-6, 1e-8};
enum { TARGET_COUNT = XP_COUNT(TARGETS), OURS = 3, ROUNDS = 15 };

/* A run is cut off once it has taken MARGIN times as long as the best peer needs for the hardest
 * target, since it then cannot win any. The margin is for the noise of the machine. */
static const double MARGIN = 3, LEAST_LIMIT = 0.1, MOST_LIMIT = 5;

/* Tolerances count quarters of a decade. After a run that fails or is cut off, a sweep jumps. */
enum { LOOSEST = 8, TIGHTEST = 52, JUMP = 4, CUTS_THAT_END_A_SWEEP = 3 };

static const char *const OUR_METHODS[OURS] = {"erk43zb", "erk54lo", "cashkarp54"};
static expint_method *our_methods[OURS];

volatile sig_atomic_t peer_is_cut_off;

static bool solve_by_expint(const peer_task *task) {
    const expint_options options = {.rtol = task->rtol, .atol = task->atol};
    expint *integrator = NULL;
    require(expint_create(&task->system->model->problem, our_methods[task->variant], &options,
                          &integrator, NULL) == EXPINT_OK,
            "no integrator");
    memcpy(expint_edit_state(integrator), task->start, task->system->length * sizeof(double));
    bool succeeded = true;
    for (int stop = 1; succeeded && stop <= task->stops; stop++) {
        const double t = peer_stop_time(task, stop), *y = NULL;
        while (succeeded && expint_time(integrator) < t)
            succeeded = expint_step(integrator, task->end, NULL) == EXPINT_OK && !peer_is_cut_off;
        succeeded = succeeded && expint_state_at(integrator, t, &y, NULL) == EXPINT_OK;
        if (succeeded && task->visit)
            task->visit(task->context, t, y);
    }
    expint_free(integrator);
    return succeeded;
}

static const struct {
    const char *name;
    bool (*solve)(const peer_task *task);
    int first_variant, last_variant;
} SOLVERS[] = {{"erk43zb", solve_by_expint, 0, 0},
               {"erk54lo", solve_by_expint, 1, 1},
               {"cashkarp54", solve_by_expint, 2, 2},
               {"GSL rkck", solve_by_gsl, 0, 0},
               {"ARKODE Cash-Karp", solve_by_arkode_cash_karp, 0, 0},
               {"ARKODE IMEX", solve_by_arkode_imex, 3, 5},
               {"CVODE BDF", solve_by_cvode, 0, 0}};
enum { SOLVER_COUNT = XP_COUNT(SOLVERS) };

typedef struct {
    const char *name, *run_file;
    const char *const *keys;
    const char *end_table; /* null: the worst error against the exact solution at every stop */
    int stops;
    size_t bandwidth;
    double least_atol_ratio, required_lead;
} peer_case;

typedef struct {
    peer_task task;
    double error, seconds; /* infinite if no run met the target */
    double cut_at;         /* the least limit that cut a run off, or infinite */
} attempt;

typedef struct {
    const peer_case *c;
    peer_system *system;
    double worst;
} judge;

static void measure_error(void *context, double t, const double *y) {
    judge *j = context;
    model *m = j->system->model;
    const double error = j->c->end_table
                             ? error_against_table(m, y, j->c->end_table)
                             : grid_exact_error(m, XP_PICK_VARIANT(grid_kernels), t, y).l2 /
                                   sqrt(2 * grid_energy(m, y));
    j->worst = isnan(error) ? INFINITY : fmax(j->worst, error);
}

static void cut_off(int signal_number) {
    (void)signal_number;
    peer_is_cut_off = 1;
}

/* 0 switches the timer off. */
static void set_timer(double seconds) {
    const struct itimerval timer = {
        .it_value = {(time_t)seconds, (suseconds_t)(1e6 * fmod(seconds, 1))}};
    require(signal(SIGALRM, cut_off) != SIG_ERR && setitimer(ITIMER_REAL, &timer, NULL) == 0,
            "no timer");
}

/* Infinite if it fails, or passes a limit other than 0. */
static double time_solver(size_t solver, const peer_task *task, double limit) {
    peer_is_cut_off = 0;
    set_timer(limit);
    const xp_float_mode mode = xp_flush_subnormals();
    const double start = clock_seconds();
    const bool succeeded = SOLVERS[solver].solve(task);
    const double seconds = clock_seconds() - start;
    xp_restore_float_mode(mode);
    set_timer(0);
    return succeeded ? seconds : INFINITY;
}

static double time_limit(attempt best[SOLVER_COUNT][TARGET_COUNT]) {
    double limit = MOST_LIMIT;
    for (size_t solver = OURS; solver < SOLVER_COUNT; solver++)
        limit = fmin(limit, MARGIN * best[solver][TARGET_COUNT - 1].seconds);
    return fmax(limit, LEAST_LIMIT);
}

/* A loose tolerance can be slow because it is unstable. So only cuts that go on for decades, after
 * a run that finished, show that tighter ones have no chance. */
static void sweep(const peer_case *c, size_t solver, peer_task task, double atol_ratio,
                  double limit, attempt best[TARGET_COUNT]) {
    bool has_finished = false;
    for (int quarters = LOOSEST, cuts = 0; quarters <= TIGHTEST && cuts < CUTS_THAT_END_A_SWEEP;) {
        judge j = {c, task.system, 0};
        task.rtol = pow(10, -quarters / 4.0);
        task.atol = atol_ratio * task.rtol;
        peer_task judged = task;
        judged.visit = measure_error;
        judged.context = &j;
        double seconds = time_solver(solver, &judged, limit);
        const bool was_cut = !isfinite(seconds) && peer_is_cut_off;
        for (int i = 0; i < 3 && seconds < 0.02; i++)
            seconds = fmin(seconds, time_solver(solver, &task, 0));
        for (size_t i = 0; i < TARGET_COUNT; i++) {
            if (j.worst <= TARGETS[i] && seconds < best[i].seconds)
                best[i] = (attempt){task, j.worst, seconds, INFINITY};
            else if (was_cut)
                best[i].cut_at = fmin(best[i].cut_at, limit);
        }
        if (isfinite(seconds) &&
            (j.worst <= TARGETS[TARGET_COUNT - 1] || seconds > 2 * best[TARGET_COUNT - 1].seconds))
            return;
        has_finished = has_finished || isfinite(seconds);
        cuts = was_cut && has_finished ? cuts + 1 : 0;
        quarters += isfinite(seconds) ? 1 : JUMP;
    }
}

/* A peer that was cut off counts with its limit, so that a cut can only lower our lead. */
static double counted_seconds(size_t solver, const attempt *a) {
    return solver >= OURS && !isfinite(a->seconds) ? a->cut_at : a->seconds;
}

/* Gives the best peer's time over our best. */
static comparison time_again(attempt best[SOLVER_COUNT][TARGET_COUNT], size_t target) {
    double seconds[SOLVER_COUNT][ROUNDS], sorted[ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
        for (size_t solver = 0; solver < SOLVER_COUNT; solver++) {
            const attempt *a = &best[solver][target];
            seconds[solver][round] = isfinite(a->seconds) ? time_solver(solver, &a->task, 0)
                                                          : counted_seconds(solver, a);
        }
    }
    size_t fastest[2] = {0, OURS};
    for (size_t solver = 0; solver < SOLVER_COUNT; solver++) {
        attempt *a = &best[solver][target];
        if (isfinite(a->seconds))
            a->seconds = median(memcpy(sorted, seconds[solver], sizeof sorted), ROUNDS);
        size_t *leader = &fastest[solver >= OURS];
        if (counted_seconds(solver, a) < counted_seconds(*leader, &best[*leader][target]))
            *leader = solver;
    }
    return summarise(seconds[fastest[1]], seconds[fastest[0]], ROUNDS);
}

static const char *describe(const attempt *a) {
    if (isfinite(a->seconds))
        return text("%.3g (%.0e)", 1e3 * a->seconds, a->task.rtol);
    return isfinite(a->cut_at) ? text("> %.3g", 1e3 * a->cut_at) : "not reached";
}

static void print_case(const peer_case *c, attempt best[SOLVER_COUNT][TARGET_COUNT],
                       const comparison *leads) {
    printf("| %s: ms (rtol) | error %.0e | %.0e | %.0e |\n|---|---|---|---|\n", c->name, TARGETS[0],
           TARGETS[1], TARGETS[2]);
    for (size_t solver = 0; solver < SOLVER_COUNT; solver++) {
        printf("| %s |", SOLVERS[solver].name);
        for (const attempt *a = best[solver]; a < best[solver] + TARGET_COUNT; a++)
            printf(" %s |", describe(a));
        putchar('\n');
    }
    putchar('\n');
    for (size_t target = 0; target < TARGET_COUNT; target++)
        print_ratio(text("%s at an error of %.0e: the best of GSL and SUNDIALS / our best", c->name,
                         TARGETS[target]),
                    leads[target], TARGETS[target] == 1e-6 ? AT_LEAST : NO_TARGET,
                    c->required_lead);
    end_table();
}

static void run_case_against_peers(const peer_case *c) {
    simulation *s = simulation_create(c->run_file, c->keys);
    simulation_start(s);
    peer_system system = peer_system_of(s->model);
    peer_task task = {.system = &system,
                      .start = expint_state(s->integrator),
                      .end = s->ensemble.config.end,
                      .bandwidth = c->bandwidth,
                      .stops = c->stops};
    attempt best[SOLVER_COUNT][TARGET_COUNT];
    for (size_t solver = 0; solver < SOLVER_COUNT; solver++)
        for (size_t target = 0; target < TARGET_COUNT; target++)
            best[solver][target] = (attempt){.seconds = INFINITY, .cut_at = INFINITY};
    /* Backwards, so that the solvers for stiff problems set the limit for the rest. */
    for (size_t solver = SOLVER_COUNT; solver-- > 0;) {
        for (task.variant = SOLVERS[solver].last_variant;
             task.variant >= SOLVERS[solver].first_variant; task.variant--)
            for (int decades = 0; pow(10, -decades) >= c->least_atol_ratio; decades += 2)
                sweep(c, solver, task, pow(10, -decades), time_limit(best), best[solver]);
    }
    comparison leads[TARGET_COUNT];
    for (size_t target = 0; target < TARGET_COUNT; target++)
        leads[target] = time_again(best, target);
    print_case(c, best, leads);
    peer_system_release(&system);
    simulation_free(s);
}

void bench_peers(void) {
    const peer_case cases[] = {
        {"goy32 window", RUN_FILE("goy-window.ini"), WORDS("time.end=0.01"), DATA("goy32_end.csv"),
         1, 5, 1e-5, 70},
        {"heat-periodic", RUN_FILE("heat-periodic.ini"), WORDS("time.end=30"), NULL, 30, 1, 1, 3},
        {"ks128", NULL,
         WORDS("model.name=ks", "initial.file=" DATA("ks128_start.csv"), "time.end=30"),
         DATA("ks128_end.csv"), 1, 0, 1e-5, 4.5}};
    for (size_t i = 0; i < OURS; i++)
        require(expint_method_load(OUR_METHODS[i], &our_methods[i], NULL) == EXPINT_OK,
                "no method");
    for (size_t i = 0; i < XP_COUNT(cases); i++)
        run_case_against_peers(&cases[i]);
    for (size_t i = 0; i < OURS; i++)
        expint_method_free(our_methods[i]);
}
