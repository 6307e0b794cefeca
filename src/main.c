#include "expint/base/machine.h"
#include "expint/base/text.h"
#include "models/support/launch.h"
#include "src/commands/command.h"
#include "src/run/clock.h"

#include <dlfcn.h>
#include <omp.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_THREADS = 1024 };

static const command *const COMMANDS[] = {
    &run_command,   &resume_command, &bench_command, &order_command, &check_command,
    &modes_command, &derive_command, &phi_command,   &plot_command,  &list_command};

static void print_overview(FILE *out) {
    fputs("usage: expturb COMMAND [options]\n\n"
          "Turbulence simulations on adaptive exponential Runge-Kutta pairs.\n\n",
          out);
    for (size_t i = 0; i < XP_COUNT(COMMANDS); i++)
        fprintf(out, "  %-8s%s\n", COMMANDS[i]->name, COMMANDS[i]->summary);
    fputs("\nSee 'expturb COMMAND --help', and 'expturb --version'.\n"
          "Exit status: 0 done, 1 failed, 2 bad input, 3 stopped early and resumable.\n\n"
          "example: expturb run runs/goy.ini\n",
          out);
}

static expint_status find_command(const char *name, const command **found, expint_error *error) {
    *found = COMMANDS[0];
    for (size_t i = 0; i < XP_COUNT(COMMANDS); i++)
        if (xp_text_distance(name, COMMANDS[i]->name) < xp_text_distance(name, (*found)->name))
            *found = COMMANDS[i];
    if (xp_text_equal(name, (*found)->name))
        return EXPINT_OK;
    return XP_REFUSE(error, "there is no command '%.80s'%s See 'expturb --help'", name,
                     xp_text_hint(name, (*found)->name).text);
}

static expint_status set_threads(const invocation *call, expint_error *error) {
    size_t threads = xp_thread_limit();
    if (threads > 1 && !getenv("OMP_NUM_THREADS"))
        threads = call->run.world.size > 1 ? 1 : xp_least(threads, expint_usable_cores());
    XP_TRY(option_count(OPTION_THREADS, call->options[OPTION_THREADS], 1, MAX_THREADS, &threads,
                        error));
    /* OpenBLAS's own threads would compete with ours, and change the last bits with their number.
     * Its OpenMP build sets our number too, so it goes first. */
    union {
        void *address;
        void (*set)(int count);
    } blas_threads = {dlsym(RTLD_DEFAULT, "openblas_set_num_threads")};
    if (blas_threads.address)
        blas_threads.set(1);
    omp_set_num_threads((int)threads);
    return EXPINT_OK;
}

static expint_status dispatch(int argc, char **argv, invocation *call, expint_error *error) {
    if (argc < 2 || strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0 ||
        strcmp(argv[1], "help") == 0) {
        print_overview(argc < 2 ? stderr : stdout);
        return argc < 2 ? XP_REFUSE(error, "a command is missing") : EXPINT_OK;
    }
    if (strcmp(argv[1], "--version") == 0) {
        printf("expturb %s\n", expint_version());
        return EXPINT_OK;
    }
    const command *c = NULL;
    XP_TRY(find_command(argv[1], &c, error));
    XP_TRY(read_arguments(c, argc - 1, argv + 1, call, error));
    if (call->options[OPTION_HELP]) {
        printf("%s\nEvery command also takes --json, which prints one JSON value and nothing else, "
               "--quiet and --help.\n",
               c->help);
        return EXPINT_OK;
    }
    if (c->is_resumable) {
        stop_on_signals();
        XP_TRY(comm_start(&call->run.world, error));
    } else if (c->options & TAKES(THREADS) && launch_of_process().tasks > 1) {
        return XP_REFUSE(
            error,
            "only run and resume spread over MPI ranks; start %s without mpirun, or set "
            "EXPTURB_MPI=no if each task has its own",
            c->name);
    }
    XP_TRY(set_threads(call, error));
    return c->execute(call, error);
}

int main(int argc, char **argv) {
    /* A limit on the size of files then fails the write, which can be reported. */
    signal(SIGXFSZ, SIG_IGN);
    /* If it stayed ignored, as some launchers leave it, gnuplot's status would be lost. */
    signal(SIGCHLD, SIG_DFL);
    invocation call = {.run.world = COMM_SELF};
    expint_error error = {0};
    expint_status status = dispatch(argc, argv, &call, &error);
    if ((fflush(stdout) != 0 || ferror(stdout)) && status == EXPINT_OK && !call.stopped_early)
        status = write_failed("the standard output", &error);
    if (status != EXPINT_OK && call.run.world.rank == 0)
        fprintf(stderr, "expturb: %s\n", error.message);
    recording_release(&call.run);
    xp_arena_release(&call.arena);
    comm_finish();
    if (status == EXPINT_OK)
        return call.stopped_early ? EXIT_STOPPED : EXIT_DONE;
    return status == EXPINT_BAD_INPUT ? EXIT_BAD_INPUT : EXIT_FAILED;
}
