#include "tests/support/folders.h"

#include <signal.h>
#include <stdlib.h>
#include <sys/stat.h>

#define ON_RANKS(ranks, ...) process_finish(expturb_start(ranks, WORDS(__VA_ARGS__), 0))

/* Adaptive, forced and not cubic; with three ranks no axis divides evenly. */
static const char *flow(void) {
    return put_file("flow.ini", "[model]\nname = ns3d\npoints = 12, 16, 14\nviscosity = "
                                "0.02\n[forcing]\nkind = white\n[initial]\nkind = random\n"
                                "[time]\nend = 0.5\natol = 1e-5\n[output]\nevery = "
                                "0.1\nsnapshot_every = 0.25\nfigures = no\n");
}

static void assert_runs_agree(const char *left, const char *right) {
    for (const char *const *name = WORDS("final_state.h5", "snapshot_000001.h5"); *name; name++) {
        size_t counts[2];
        const double *first = dataset_values(path_in(left, *name).text, "w", false, &counts[0]),
                     *second = dataset_values(path_in(right, *name).text, "w", false, &counts[1]);
        assert_true(counts[0] > 0 && counts[0] == counts[1]);
        for (size_t i = 0; i < counts[0]; i++)
            assert_near(second[i], first[i], 1e-12);
    }
    for (const char *const *name = WORDS("series.csv", "spectrum.csv"); *name; name++) {
        const table *first = read_table(path_in(left, *name).text),
                    *second = read_table(path_in(right, *name).text);
        assert_int_equal(first->rows, second->rows);
        for (size_t row = 0; row < first->rows; row++)
            for (size_t column = 0; column < 4; column++)
                assert_near(cell(second, row, first->cells[column]),
                            cell(first, row, first->cells[column]), 1e-12);
    }
}

static void skip_without_mpi(void) {
    if (!HAS_MPI)
        skip();
}

TEST(several_ranks_agree_with_one) {
    skip_without_mpi();
    assert_status(EXPTURB("run", flow(), "--out", "alone"), 0);
    for (int ranks = 1; ranks <= 3; ranks++) {
        NOW("%d ranks", ranks);
        assert_near(number_at(json_of(assert_status(ON_RANKS(ranks, "run", flow(), "--out",
                                                             "spread", "--force", "--json"),
                                                    0)),
                              "time"),
                    0.5, 0);
        assert_runs_agree("alone", "spread");
    }
}

/* Its rows differ in size, and the thin one has fewer of them than ranks. */
TEST(ranks_share_a_sphere) {
    skip_without_mpi();
#define SPHERE(points, out)                                                                        \
    "run", flow(), "--set", "model.truncation=sphere", "--set", points, "--out", out, "--force"
    for (const char *const *points = WORDS("model.points=8,4,6", "model.points=30,16,14"); *points;
         points++) {
        NOW("%s", *points);
        assert_status(EXPTURB(SPHERE(*points, "alone")), 0);
        assert_status(ON_RANKS(4, SPHERE(*points, "parts"), "--set", "run.wall_limit=1e-9"), 3);
        assert_status(ON_RANKS(3, "resume", "parts", "--set", "run.wall_limit=0"), 0);
        assert_runs_agree("alone", "parts");
    }
}

TEST(ranks_agree_on_blocks_and_their_noise) {
    skip_without_mpi();
    put_file(
        "coupled.model",
        "space = periodic 3\nsolenoidal u\nreal w\ncomplex c\nparameter viscosity = 1\n"
        "dt(u) = cross(u, curl(u) + vector(0, 9, 30)) + vector(0, 0, 20*w) + viscosity*lap(u)\n"
        "dt(w) = -advect(u, w) - 20*u.z + re(c)\ndt(c) = w + i*conj(c) - c\nstart c = 1 + i\n");
#define COUPLED_FLOW(out)                                                                          \
    "run", flow(), "--set", "model.name=coupled.model", "--set", "model.points=8,4,8", "--set",    \
        "time.end=0.25", "--out", out, "--force"
    assert_status(EXPTURB(COUPLED_FLOW("alone")), 0);
    for (int ranks = 2; ranks <= 4; ranks += 2) {
        NOW("%d ranks", ranks);
        assert_status(ON_RANKS(ranks, COUPLED_FLOW("spread")), 0);
        assert_runs_agree("alone", "spread");
    }
}

TEST(ranks_without_modes_and_a_start_from_a_file) {
    skip_without_mpi();
    const char *thin = "model.points=8,4,6";
    assert_status(EXPTURB("run", flow(), "--set", thin, "--out", "thin"), 0);
    assert_status(EXPTURB("run", flow(), "--set", thin, "--set", "initial.kind=file", "--set",
                          "initial.file=thin", "--out", "thin-alone"),
                  0);
    assert_status(ON_RANKS(4, "run", "thin-alone/run.ini", "--set", "model.planning=measure",
                           "--out", "thin-spread"),
                  0);
    assert_runs_agree("thin-alone", "thin-spread");
}

TEST(a_checkpoint_resumes_on_another_number_of_ranks) {
    skip_without_mpi();
    assert_status(EXPTURB("run", flow(), "--out", "whole"), 0);
    assert_status(ON_RANKS(2, "run", flow(), "--out", "parts", "--set", "run.wall_limit=1e-9"), 3);
    assert_status(EXPTURB("resume", "parts"), 3);
    assert_status(ON_RANKS(3, "resume", "parts", "--set", "run.wall_limit=0"), 0);
    assert_runs_agree("whole", "parts");
}

TEST(the_members_of_an_ensemble_spread_over_ranks) {
    skip_without_mpi();
    const char *run_file =
        put_file("shells.ini", "[model]\nname = goy\nshells = 16\nviscosity = "
                               "1e-5\n[forcing]\nkind = white\n[statistics]\npdf = no\n"
                               "[time]\nend = 2\n[output]\nfigures = no\n[run]\nmembers = 2\n");
    assert_status(EXPTURB("run", run_file, "--out", "threads"), 0);
    assert_contains(
        assert_status(
            ON_RANKS(3, "run", run_file, "--out", "ranks", "--set", "run.wall_limit=1e-9"), 3)
            .err,
        "1 of 3 ranks have nothing to do");
    assert_status(ON_RANKS(2, "resume", "ranks", "--set", "run.wall_limit=0"), 0);
    assert_same_results("threads", "ranks");
}

TEST(an_error_on_one_rank_ends_all) {
    skip_without_mpi();
    assert_contains(assert_status(ON_RANKS(2, "run", flow(), "--set", "model.viscosity=-1"), 2).err,
                    "model.viscosity");
    assert_contains(assert_status(ON_RANKS(3, "run", flow(), "--set", "time.step=5", "--set",
                                           "time.end=1e3", "--set", "output.snapshot_every=1e3"),
                                  1)
                        .err,
                    "blows up");
    /* Only rank 0 renames a snapshot into place, and here it cannot. */
    assert_status(EXPTURB("run", flow(), "--out", "blocked", "--set", "run.wall_limit=1e-9"), 3);
    assert_int_equal(mkdir("blocked/snapshot_000001.h5", 0700), 0);
    assert_contains(
        assert_status(ON_RANKS(3, "resume", "blocked", "--set", "run.wall_limit=0"), 1).err,
        "snapshot_000001.h5");
}

TEST(tasks_that_mpi_does_not_connect_are_refused) {
    const char *run_file = RUN_FILE("scalar.ini");
    setenv("SLURM_NTASKS", "4", 1);
    setenv("SLURM_PROCID", "0", 1);
    assert_status(EXPTURB("run", run_file), 0);
    setenv("SLURM_STEP_ID", "0", 1);
    setenv("SLURM_STEP_NUM_TASKS", "4", 1);
    assert_contains(assert_status(EXPTURB("run", run_file), 2).err, "4 tasks were started");
    assert_status(EXPTURB("list"), 0);
    setenv("EXPTURB_MPI", "no", 1);
    assert_status(EXPTURB("run", run_file), 0);
}

TEST(other_commands_may_follow_under_one_launcher) {
    skip_without_mpi();
    const char *script =
        "\"$0\" run \"$1\" --out o$OMPI_COMM_WORLD_SIZE && \"$0\" list && \"$0\" check rk4";
    assert_status(
        process_finish(launcher_start(2, WORDS("sh", "-c", script, PROGRAM_PATH, flow()), 0)), 0);
    assert_status(
        process_finish(launcher_start(
            1, WORDS("sh", "-c", text("%s && \"$0\" resume o1", script), PROGRAM_PATH, flow()), 0)),
        0);
}

TEST(ranks_agree_in_mixed_precision) {
    skip_without_mpi();
    assert_status(
        EXPTURB("run", flow(), "--out", "alone", "--force", "--set", "model.precision=mixed"), 0);
    assert_status(
        ON_RANKS(3, "run", flow(), "--out", "spread", "--force", "--set", "model.precision=mixed"),
        0);
    assert_runs_agree("alone", "spread");
}

TEST(a_finer_grid_and_its_data_set_are_the_same_on_ranks) {
    skip_without_mpi();
    assert_status(EXPTURB("run", flow(), "--out", "coarse"), 0);
    for (int ranks = 0; ranks <= 3; ranks += 3)
        assert_status(ON_RANKS(ranks, "run", flow(), "--set", "initial.file=coarse", "--set",
                               "initial.resize=yes", "--set", "model.points=20", "--set",
                               "forcing.kind=ou", "--set", "output.trajectory=yes", "--set",
                               "output.trajectory_points=10", "--out",
                               ranks ? "finer-spread" : "finer"),
                      0);
    assert_runs_agree("finer", "finer-spread");
    size_t counts[2];
    const double *alone = dataset_values("finer/trajectory.h5", "v", false, &counts[0]),
                 *spread = dataset_values("finer-spread/trajectory.h5", "v", false, &counts[1]);
    assert_true(counts[0] == 6000 && counts[1] == 6000);
    for (size_t i = 0; i < counts[0]; i++)
        assert_near(spread[i], alone[i], 1e-12);
    for (size_t row = 0; row < 6; row++) {
        assert_near(cell(read_table("finer/series.csv"), row, "helicity"),
                    cell(read_table("finer-spread/series.csv"), row, "helicity"), 1e-12);
        assert_near(cell(read_table("finer/structure_functions.csv"), row, "S3"),
                    cell(read_table("finer-spread/structure_functions.csv"), row, "S3"), 1e-12);
    }
}

/* The first rank notes its process, and is killed in the middle of the run. */
TEST(a_killed_rank_loses_nothing) {
    skip_without_mpi();
    put_file("long.ini",
             "[model]\nname = ns3d\npoints = 12, 16, 14\nviscosity = 0.02\n[forcing]\n"
             "kind = white\n[initial]\nkind = random\n[time]\nend = 12\n[output]\n"
             "every = 0.1\ntrajectory = yes\ncheckpoint_seconds = 0.003\nfigures = no\n");
    assert_status(ON_RANKS(2, "run", "long.ini", "--out", "unbroken"), 0);
    const process p = launcher_start(
        2,
        WORDS("sh", "-c", "echo $$ > rank$OMPI_COMM_WORLD_RANK; exec \"$0\" run long.ini --out cut",
              PROGRAM_PATH),
        0);
    wait_for_file("cut/checkpoint.h5");
    assert_int_equal(kill((pid_t)strtol(file_content("rank0", &(size_t){0}), NULL, 10), SIGKILL),
                     0);
    assert_int_not_equal(process_finish(p).status, 0);
    assert_status(ON_RANKS(2, "resume", "cut"), 0);
    for (const char *const *name = WORDS("series.csv", "spectrum.csv"); *name; name++)
        assert_same_file(path_in("unbroken", *name).text, path_in("cut", *name).text);
    size_t counts[2];
    const double *whole = dataset_values("unbroken/trajectory.h5", "w", false, &counts[0]),
                 *resumed = dataset_values("cut/trajectory.h5", "w", false, &counts[1]);
    assert_true(counts[0] > 0 && counts[0] == counts[1]);
    assert_memory_equal(whole, resumed, counts[0] * sizeof *whole);
}

RUN_TESTS(CASE(ranks_share_a_sphere), CASE(a_killed_rank_loses_nothing),
          CASE(several_ranks_agree_with_one), CASE(ranks_agree_on_blocks_and_their_noise),
          CASE(ranks_without_modes_and_a_start_from_a_file),
          CASE(a_checkpoint_resumes_on_another_number_of_ranks),
          CASE(the_members_of_an_ensemble_spread_over_ranks), CASE(an_error_on_one_rank_ends_all),
          CASE(tasks_that_mpi_does_not_connect_are_refused),
          CASE(other_commands_may_follow_under_one_launcher), CASE(ranks_agree_in_mixed_precision),
          CASE(a_finer_grid_and_its_data_set_are_the_same_on_ranks))
