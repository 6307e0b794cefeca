/* Run files as people save them, and their faults. */
#include "src/formats/run_file.h"
#include "tests/support/cases.h"
#include "tests/support/savings.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

TEST(bad_input_names_its_place_before_anything_is_written) {
    put_file("nan.csv", "shell,re,im\n0,1,0\n1,nan,0\n");
    put_file("short.csv", "shell,re,im\n0,1,0\n");
    const char *const cases[][2] = {
        {"[model]\nviscosty = 1",
         "bad.ini:6: model.viscosty: unknown key; did you mean model.viscosity?"},
        {"[model]\nrtol = 1", "did you mean time.rtol?"},
        {"[tiem]\nmethod = rk4", "bad.ini:6: tiem.method: unknown key; did you mean time.method?"},
        {"END = 2", "bad.ini:5: time.end: repeated; first given on line 4"},
        {"rtol = 1e-7x", "bad.ini:5: time.rtol: '1e-7x' is not a number"},
        {"rtol = 0", "bad.ini:5: time.rtol: must be positive"},
        {"atol = 0,001", "bad.ini:5: time.atol"},
        {"method = erk43bz", "bad.ini:5: time.method: 'erk43bz' is neither a method nor a tableau "
                             "file; did you mean erk43zb?"},
        {"method = rk4", "bad.ini:5: time.method: rk4 has no error estimate"},
        {"controller = pidd", "did you mean pid?"},
        {"[forcing]\nkind = kolmogorov",
         "is not one of none, white, power, ou, expression, constant.\n"},
        {"method = leapfrog", "nor a tableau file. The methods are"},
        {"[model]\nprandtl = 1", "unknown key; for this model, its section has name, shells"},
        {"low_storage = yes", "no 2N form"},
        {"just words", "bad.ini:5: expected [section] or key = value"},
        {"method = \"erk43zb", "bad.ini:5: time.method: a quote is not closed"},
        {"[model]\nviscosity = -1e-3", "bad.ini:6: model.viscosity: must not be negative"},
        {"[model]\nshells = 2.5", "bad.ini:6: model.shells: must be a whole number"},
        {"[model]\nshells = 1e9", "from 1 to 4194304"},
        {"[model]\nshells = 2000", "overflows"},
        {"[forcing]\nkind = white\nshells = 32", "bad.ini:7: forcing.shells"},
        {"[initial]\nfile = nan.csv", "bad.ini:6: initial.file: nan.csv:3: 'nan'"},
        {"[initial]\nfile = short.csv",
         "bad.ini:6: initial.file: short.csv:2: the state ends after 1 rows, but the model has 32"},
        {"[initial]\nfile = absent.csv", "bad.ini:6: initial.file: absent.csv: cannot open it"},
        {"[initial]\nkind = kolmogorov\nfile = short.csv", "would go unused"},
        {"[output]\nevery = 1e-12", "bad.ini:6: output.every"},
        {"[lyapunov]\nexponents = 65", "has only 64"},
        {"step = 1e-3\n[lyapunov]\nexponents = all", "bad.ini:5: time.step: is too long"},
        {"[initial]\nfile = .", "holds no run that has ended"},
        {"[run]\nformat = 2", "reads format 1"}};
    for (size_t i = 0; i < XP_COUNT(cases); i++) {
        const process p = EXPTURB(
            "run",
            put_file("bad.ini", text("[model]\nname = goy\n[time]\nend = 1\n%s\n", cases[i][0])),
            "--out", "never", "--json");
        assert_contains(assert_status(p, 2).err, cases[i][1]);
        assert_true(*p.out == '\0' && !path_exists("never"));
    }
    assert_contains(
        assert_status(EXPTURB("run", put_file("bad.ini", "[model]\nname = goy\n")), 2).err,
        "time.end: missing");
    assert_contains(
        assert_status(EXPTURB("run", put_file("bad.ini", "[model]\nnmae = goy\n")), 2).err,
        "bad.ini:2: model.nmae: unknown key; did you mean model.name?");
    assert_contains(assert_status(EXPTURB("run", put_case(SHELLS), "--set", "time.atoll=1"), 2).err,
                    "--set time.atoll");
    assert_null(strstr(assert_status(EXPTURB("run", "case.ini", "--set", "model.name=mhd"), 2).err,
                       "did you mean"));
    assert_int_equal(truncate("bad.ini", 1 << 30), 0);
    assert_contains(assert_status(EXPTURB("run", "bad.ini"), 2).err, "limit of 16 MiB");
}

static char *written_settings(const char *path) {
    simulation *s = simulation_create(path, (const char *const[]){NULL});
    char *written = write_to_memory(run_file_write, s->settings);
    simulation_free(s);
    return written;
}

TEST(run_files_mean_the_same_however_they_are_saved) {
    const char *original =
        "[model]\nname = sabra\nshells = 12\nviscosity = 1e-4\n[forcing]\nkind = constant\nshells "
        "= 1,2\namplitude = 1-2i\n[time]\nend = 0.5\nmethod = ssperk-4-3:w\n";
    char *expected = written_settings(put_file("original.ini", original));
    assert_contains(expected, "shells = 1, 2\n");
    for (int saving = 0; saving <= SAVINGS; saving++) {
        char *found = written_settings(
            saving < SAVINGS
                ? save_as(original, saving)
                : put_file("other.ini", text("time.end: 1/2; it's half\n[ Model ] ; [x]\nname = "
                                             "\"sabra\" # \"a\"\nshells='12'\nviscosity = "
                                             "%0300d.0001\n[forcing]\nkind = constant\nshells = [1 "
                                             "2]\namplitude = (1-2j)\n[time]\nmethod=ssperk-4-3:w",
                                             0)));
        assert_string_equal(found, expected);
        free(found);
    }
    free(expected);
}

RUN_TESTS(CASE(bad_input_names_its_place_before_anything_is_written),
          CASE(run_files_mean_the_same_however_they_are_saved))
