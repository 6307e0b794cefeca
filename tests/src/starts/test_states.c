/* State tables as people save them, and field files. */
#include "src/formats/h5.h"
#include "tests/support/cases.h"
#include "tests/support/savings.h"

TEST(snapshots_hold_the_fields_with_x_last_and_can_start_a_run) {
    const char *run_file =
        put_file("box.ini", "[model]\nname = ns3d\npoints = 6, 8, 10\n[time]\nend = 1\nstep = "
                            "0.125\n[output]\nsnapshot_every = 0.5\nfigures = no\n");
    const double energy = number_at(
        json_of(assert_status(EXPTURB("run", run_file, "--out", "box", "--json"), 0)), "energy");
    double v[10][8][6];
    h5_file file = h5_open("box/snapshot_000000.h5", "snapshot", H5_READ, &last_error);
    h5_read(&file, "v", H5_REAL, H5_EXTENT(0), H5_EXTENT(10, 8, 6), v);
    assert_ok(h5_close(&file));
    for (int i = 0; i < 480; i++) {
        const int x = i % 6, y = i / 6 % 8, z = i / 48;
        assert_near(v[z][y][x], -cos(M_PI * x / 3) * sin(M_PI * y / 4) * cos(M_PI * z / 5), 1e-15);
    }
    assert_contains(file_content("box/snapshots.xdmf", NULL), "snapshot_000002.h5:/w");
    const process second = EXPTURB("run", run_file, "--set", "initial.file=box/snapshot_000001.h5",
                                   "--set", "time.end=0.5", "--json");
    assert_relative(number_at(json_of(second), "energy"), energy, 1e-14);
    assert_contains(assert_status(EXPTURB("run", run_file, "--set", "initial.file=box", "--set",
                                          "model.points=10,8,6"),
                                  2)
                        .err,
                    "is [10][8][6], but the model needs [6][8][10]");
}

static expint_status read_shells(const char *path, double *fields) {
    simulation *s =
        simulation_create(NULL, WORDS("model.name=goy", "model.shells=3", "time.end=1"));
    const expint_status status = read_state_table(s->model, path, fields, &last_error);
    simulation_free(s);
    return status;
}

TEST(state_tables_mean_the_same_however_they_are_saved) {
    const char *const tables[] = {
        "shell,re,im\n0,1.5,-2\n1,0.25,1e-3\n2,-3,0\n",
        "0,1.5,-2\n1,0.25,1e-3\n2,-3,0\n",
        "re,index,im\n-3,2,0\n0.25,1,1e-3\n1.5,0,-2\n",
        "1.5 -2\n0.25 1e-3\n-3 0\n",
        "sep=;\nRun 7, March\n\nshell;re;im;\n0;1,5;-2;\n1;0,25;1,0E-3;\n2;-3;0;\n;;;\n",
        "State of 2024\n  0   1.5D0  -2.0\n  1   0.25   1.0d-3\n  2  -3.0    0\n",
        "shell\tre\tim\n0\t1,5\t-2\n1\t0,25\t0,001\n2\t-3\t0\n",
        "0 1,5 -2\n1 0,25 0,001\n2 -3 0\n",
        "\"shell\",\"re\",\"im\"\n\"0\",\"1,5\",\"-2\"\n\"1\",\"0,25\",\"0,001\"\n\"2\",\"-3\","
        "\"0\"\n",
        ",Im(u),n,Re(u),note\n0,0,2,-3,last\n1,-2,0,1.5,first\n2,1e-3,1,1/4,x\n",
        "# shell im re\n0.0e+00 -2 1.5\n1.0e+00 0.001 0.25 # fine\n2.0e+00 0 -3\n",
        " (1.5-2j)\n (0.25+0.001j)\n (-3+0j)\n",
        " (1.5000D+00,-2.0000D+00)\n (2.5000D-01,1.0000D-03)\n (-3.0000D+00,0.1000-399)\n",
        "  1  (  1.50000000    , -2.00000000    )\n  2  ( 0.250000000    ,  1.00000E-03)\n  3  ( "
        "-3.0 , 0.0 )\n",
        "(1.5,-2) (0.25,0.001) (-3,0)\n",
        " (1.5,-2.0) (0.25,1.0E-003)\n (-3.0,0.0)\n",
        "1.5 - 2.0im\n0.25 + 0.001im\n-3.0 + 0.0im\n",
        "3-element Vector{ComplexF32}:\n 1.5f0 - 2.0f0im\n 0.25f0 + 1.0f-3im\n -3.0f0 + 0.0f0im\n",
        "1\t1.5 - 2.0im\n2\t0.25 + 1.0e-3im\n3\t-3.0 + 0.0im\n",
        "ComplexF64[1.5 - 2.0im, 0.25 + 0.001im, -3.0 + 0.0im]\n",
        "[ 1.5 -2.j     0.25+0.001j\n -3.  +0.j   ]\n",
        "[[ 0.   1.5 -2. ]\n [ 1.   0.25 0.001]\n [ 2.  -3.   0. ]]\n",
        "u =\n\n   1.0e+03 *\n\n   0.0015 - 0.0020i\n   0.00025 + 0.000001i\n  -0.0030 + 0.0000i\n",
        "  Columns 1 through 2\n\n 1.5 - 2i   0.25 + 0.001i\n\n  Column 3\n\n -3 + 0i\n",
        " 3\n1.5 -2\n0.25 1e-3\n-3 0\n",
        "3 -3 0\n1 1.5 -2\n2 0.25 1e-3\n",
        "shell,u\n0,1.5-2i\n1,0.25+1e-3i\n2,-3\n"};
    const double expected[16] = {1.5, 0.25, -3, [8] = -2, 1e-3, 0};
    for (size_t i = 0; i < XP_COUNT(tables) + SAVINGS; i++) {
        double found[16] = {0};
        NOW("table %zu", i);
        assert_ok(read_shells(i < XP_COUNT(tables)
                                  ? put_file("state.csv", tables[i])
                                  : save_as(tables[0], (int)(i - XP_COUNT(tables))),
                              found));
        for (size_t j = 0; j < 16; j++)
            assert_near(found[j], expected[j], 0);
    }
}

TEST(doubtful_state_tables_are_refused_with_the_cause) {
    const char *const cases[][2] = {
        {"", "state.csv:1: the state ends after 0 rows"},
        {"0,1,0\n1,1,0\n", "after 2 rows, but the model has 3"},
        {"0,1,0\n1,1,0\n2,1,0\n3,1,0\n", ":4: the state has more rows"},
        {"shell,re,im\n0,nan,nan\n1,1,0\n2,1,0\n", ":2: 'nan' is not a number: it is not finite"},
        {"0,1,0\n1,1x,0\n2,1,0\n", ":2: '1x'"},
        {"shell,re,im\nn/a,n/a,0\n1,1,0\n2,1,0\n", ":2: is not a row of numbers"},
        {"0,1,0\n1,,0\n2,1,0\n", ":2: '' is not a number"},
        {"1,1,0\n2,1,0\n4,1,0\n", "run from 0 to 2"},
        {"0,1,0\n0,1,0\n2,1,0\n", "shell 0 is repeated"},
        {"0,1,5,2,5\n1,1,5,2,5\n2,1,5,2,5\n", "decimal marks"},
        {"0;1,5;0\n1;1.234;0\n2;1;0\n", "ambiguous"},
        {"0,1,0\n1,1.23(4),0\n2,1,0\n", "may hold an uncertainty"},
        {"0;1.234,5;0\n1;1;0\n2;1;0\n", "ambiguous"},
        {"0 (1,2) 0\n1 (1,2) 0\n2 (1,2) 0\n", "ambiguous"},
        {"k,re,im\n4,1,0\n2,1,0\n1,1,0\n", ":2: shell is 4"},
        {"k,i,re,im\n1,0,1,0\n2,1,1,0\n4,2,1,0\n", "which column is shell"},
        {"abs phase\n1 0\n1 0\n1 0\n", ":1: cannot tell what the columns are"},
        {"0,(0.4),0\n1,1,0\n2,1,0\n", "negative number"},
        {"0,1.5-100,0\n1,1,0\n2,1,0\n", "without its E"},
        {"0,1/2/2024,0\n1,1,0\n2,1,0\n", "a date"},
        {"0,1,0\n1,#DIV/0!,0\n2,1,0\n", ":2: '#DIV/0!'"},
        {"0,1.5\n1,2.5\n2,3.5\n", "imaginary parts seem to be missing"},
        {"shell,abs,phase\n0,1,0\n1,1,0\n2,1,0\n", ":1: cannot tell what the columns are"}};
    for (size_t i = 0; i < XP_COUNT(cases); i++) {
        NOW("%s", cases[i][0]);
        assert_near(read_shells(put_file("state.csv", cases[i][0]), (double[16]){0}),
                    EXPINT_BAD_INPUT, 0);
        assert_contains(last_error.message, cases[i][1]);
    }
    assert_contains(
        assert_status(EXPTURB("run", RUN_FILE("ks.ini"), "--set", "model.points=128", "--set",
                              "model.length=22", "--set", "initial.file=" DATA("ks128_start.csv")),
                      2)
            .err,
        "check model.points and model.length");
}

TEST(a_new_run_starts_from_anothers_last_state) {
    assert_status(EXPTURB("run", put_case(NOISY_SHELLS "[time]\nend = 1\n"), "--out", "first"), 0);
    for (const char *const *start = WORDS("first", "first/final_state.csv", "first/trajectory.h5");
         *start; start++) {
        assert_status(EXPTURB("run", "case.ini", "--set", text("initial.file=%s", *start), "--out",
                              "second", "--force"),
                      0);
        assert_same_file("first/final_state.csv", "second/initial_state.csv");
        assert_true(cell(read_table("second/series.csv"), 0, "energy") ==
                    cell(read_table("first/series.csv"), 100, "energy"));
    }
}

RUN_TESTS(CASE(snapshots_hold_the_fields_with_x_last_and_can_start_a_run),
          CASE(state_tables_mean_the_same_however_they_are_saved),
          CASE(doubtful_state_tables_are_refused_with_the_cause),
          CASE(a_new_run_starts_from_anothers_last_state))
