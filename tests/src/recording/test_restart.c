/* Runs that are stopped, killed or extended. */
#include "tests/support/cases.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>

/* A wall limit of a nanosecond stops a run after its first steps, however fast the machine is. */
TEST(a_run_that_is_stopped_again_and_again_gives_the_same_bits) {
    const char *const cases[] = {
        NOISY_SHELLS "[time]\nend = 1\nmethod = erk32zb\ncontroller = pid\n",
        NOISY_SHELLS "[time]\nend = 1\n[run]\nmembers = 3\n[lyapunov]\nexponents = 3\n",
        "[model]\nname = sabra\nshells = 12\nviscosity = 1e-4\n[time]\nend = 1\nmethod = "
        "dormandprince54\n",
        "[model]\nname = heat-periodic\npoints = 30\n[time]\nend = 3\nmethod = esdirk34\n",
        "[model]\nname = allen-cahn\n[time]\nend = 5\nphi = schur\nmethod = erk32zb\n",
        "[model]\nname = allen-cahn\n[time]\nend = 5\nphi = krylov\n",
        "[model]\nname = sod\npoints = 40\n[time]\nend = 0.2\nmethod = ck43-2n\nlow_storage = "
        "yes\natol = 1e-4\n",
        "[model]\nname = ks\n[time]\nend = 20\nstep = 0.1\nmethod = erk4k\n",
        "[model]\nname = ns2d\npoints = 48\nplanning = measure\n[forcing]\nkind = "
        "white\n[time]\nend = 1\n[output]\nsnapshot_every = 0.02\n",
        /* Their sums and their states are larger than the buffer of a checkpoint. */
        "[model]\nname = sabra\nshells = 2001\nratio = 1.001\n[time]\nend = 0.1\nstep = "
        "0.01\n[statistics]\norder = 3\npdf = no\n[run]\nmembers = 2\n",
        "[model]\nname = square-wave\npoints = 140001\n[time]\nend = 1e-5\nstep = 1e-6\nmethod = "
        "rk4\n[output]\nevery = 5e-6\n",
        "[model]\nname = rotating3d\npoints = 8\nOmega = 20\n[forcing]\nkind = white\n[time]\nend "
        "= "
        "0.2\n[output]\nevery = 0.01\n[run]\nmembers = 2\n[lyapunov]\nexponents = 2\n",
        "[model]\nname = ns3d\npoints = 12\n[forcing]\nkind = white\n[time]\nend = 1\n"};
    for (size_t i = 0; i < XP_COUNT(cases); i++) {
        NOW("case %zu", i);
        assert_status(EXPTURB("run", put_case(cases[i]), "--out", "whole", "--force"), 0);
        assert_status(EXPTURB("run", "whole/run.ini", "--out", "parts", "--force", "--set",
                              "run.wall_limit=1e-9"),
                      3);
        for (int stop = 0; stop < 4; stop++)
            assert_status(EXPTURB("resume", "parts", "--threads", stop % 2 ? "1" : "2"), 3);
        assert_status(EXPTURB("resume", "parts", "--set", "run.wall_limit=0"), 0);
        assert_same_results("whole", "parts");
    }
}

static const char *const LONG_RUN = NOISY_SHELLS "[time]\nend = 1e7\n[output]\nevery = 0.5\n";

TEST(signals_save_and_exit_with_3_and_the_folder_is_locked_meanwhile) {
    const int signals[] = {SIGINT, SIGTERM};
    for (size_t i = 0; i < XP_COUNT(signals); i++) {
        const char *folder = text("signal%zu", i);
        const process running =
            expturb_start(0, WORDS("run", put_case(LONG_RUN), "--out", folder, "--json"), 0);
        wait_for_file(path_in(folder, "series.csv").text);
        assert_contains(
            assert_status(EXPTURB("run", "case.ini", "--out", folder, "--force"), 2).err, "in use");
        assert_contains(assert_status(EXPTURB("resume", folder), 2).err, "in use");
        kill(running.id, signals[i]);
        const json_t *summary = json_of(assert_status(process_finish(running), 3));
        assert_true(json_is_false(json_object_get(summary, "finished")));
        const double end = ceil(number_at(summary, "time")) + 1;
        assert_status(EXPTURB("resume", folder, "--set", text("time.end=%.0f", end)), 0);
        assert_status(EXPTURB("run", "case.ini", "--out", "direct", "--force", "--set",
                              text("time.end=%.0f", end)),
                      0);
        assert_same_file("direct/final_state.csv", path_in(folder, "final_state.csv").text);
        assert_same_file("direct/series.csv", path_in(folder, "series.csv").text);
    }
}

/* Checkpoints follow each other so closely that most kills land inside the writing of one. */
TEST(a_kill_at_any_moment_loses_nothing) {
    random_stream stream = random_start(8, 0);
    int kills = 0, while_saving = 0;
    for (int round = 0; kills < (IS_SANITIZED ? 20 : 60); round++) {
        put_case(text(NOISY_SHELLS "[time]\nend = %d\n[run]\nseed = %d\nmembers = "
                                   "%d\n[output]\nevery = 0.01\ncheckpoint_seconds = 0.003\n",
                      IS_SANITIZED ? 3 : 20, round, 1 + 2 * (round % 2)));
        NOW("round %d", round);
        assert_status(EXPTURB("run", "case.ini", "--out", "whole", "--force", "--set",
                              "output.checkpoint_seconds=0"),
                      0);
        char kept[32];
        snprintf(kept, sizeof kept, "killed%d", round);
        process p = expturb_start(0, WORDS("run", "case.ini", "--out", kept), 0);
        wait_for_file(path_in(kept, "run.ini").text);
        for (int sitting = 0;; sitting++) {
            sleep_seconds(0.01 * pow(1.15, sitting) * random_uniform(&stream));
            kill(p.id, SIGKILL);
            if ((p = process_finish(p)).status != 128 + SIGKILL)
                break;
            kills++;
            while_saving += holds_temporary_file(kept, "checkpoint.h5");
            p = expturb_start(0, WORDS("resume", kept), 0);
        }
        assert_status(p, 0);
        assert_same_results("whole", kept);
        assert_false(holds_temporary_file(kept, "checkpoint.h5"));
    }
    print_message("%d kills, %d of them with a checkpoint half written\n", kills, while_saving);
    /* A sanitized program spends most of its short life starting up. */
    if (!IS_SANITIZED)
        assert_above(while_saving, 1);
}

TEST(a_finished_run_can_be_extended) {
    assert_status(EXPTURB("run", put_case(NOISY_SHELLS "[time]\nend = 2\n[output]\nevery = 0.25\n"),
                          "--out", "longer"),
                  0);
    char *before = strdup(file_content("longer/series.csv", NULL));
    assert_near(number_at(json_of(assert_status(
                              EXPTURB("resume", "longer", "--set", "time.end=11", "--json"), 0)),
                          "time"),
                11, 0);
    assert_memory_equal(file_content("longer/series.csv", NULL), before, strlen(before));
    free(before);
    const table *series = read_table("longer/series.csv");
    size_t count = 0;
    const double *times = dataset_values("longer/trajectory.h5", "t", false, &count),
                 *u = dataset_values("longer/trajectory.h5", "u", true, &count);
    assert_true(series->rows == 45 && count == (size_t)45 * 36);
    for (size_t row = 0; row < series->rows; row++) {
        double energy = 0;
        for (size_t i = 0; i < 36; i++)
            energy += u[36 * row + i] * u[36 * row + i] / 2;
        assert_true(cell(series, row, "t") == 0.25 * (double)row &&
                    times[row] == 0.25 * (double)row);
        assert_relative(energy, cell(series, row, "energy"), 1e-14);
    }
    const table *budget = read_table("longer/budget.csv");
    assert_relative(cell(budget, 0, "duration"), 10.8, 1e-12);
    assert_below(fabs(cell(budget, 0, "residual")), 0.01);
    assert_contains(assert_status(EXPTURB("resume", "longer", "--set", "time.end=3"), 2).err,
                    "already reached t = 11");
    assert_contains(assert_status(EXPTURB("resume", "longer", "--set", "model.viscosity=1"), 2).err,
                    "model.viscosity");
}

TEST(memory_does_not_grow_with_the_length_of_a_run) {
    if (IS_SANITIZED)
        skip(); /* the sanitizer holds on to freed memory */
    put_case(NOISY_SHELLS "[time]\nend = 40\n[output]\nevery = 0.002\ntrajectory = yes\n");
    const double brief = assert_status(EXPTURB("run", "case.ini", "--out", "memory"), 0).peak_bytes;
    assert_below(
        assert_status(
            EXPTURB("run", "case.ini", "--out", "memory", "--force", "--set", "time.end=400"), 0)
            .peak_bytes,
        brief + 6e6);
}

RUN_TESTS(CASE(a_run_that_is_stopped_again_and_again_gives_the_same_bits),
          CASE(signals_save_and_exit_with_3_and_the_folder_is_locked_meanwhile),
          CASE(a_kill_at_any_moment_loses_nothing), CASE(a_finished_run_can_be_extended),
          CASE(memory_does_not_grow_with_the_length_of_a_run))
