/* What a run says of its settings. */
#include "tests/support/cases.h"

#include <string.h>

#define BRIEF "[time]\nend = 1e-3\n[statistics]\ngather = no\n"

TEST(a_key_without_effect_is_named) {
    const char *const cases[][2] = {
        {"name = goy\n[forcing]\nkind = constant\ninjection = 1\n",
         "forcing.injection has no effect, because forcing.kind is constant"},
        {"name = goy\n[forcing]\nkind = white\namplitude = 2\n", "forcing.amplitude has no"},
        {"name = sabra\n[forcing]\nshells = 2\n", "is not set, which means none"},
        {"name = ns2d\npoints = 16\n[forcing]\nband = 2,3\n", "forcing.band has no"},
        {"name = ks\n[initial]\nenergy = 2\n", "initial.energy has no"},
        {"name = kdv\n[initial]\nkind = random\namplitude = 2\n", "initial.amplitude has no"},
        {"name = scalar\n[time]\nstep = 1e-3\nrtol = 1e-9\n", "time.rtol has no"}};
    for (size_t i = 0; i < XP_COUNT(cases); i++) {
        put_case(text("[model]\n%s" BRIEF, cases[i][0]));
        assert_contains(assert_status(EXPTURB("run", "case.ini", "--out", "o", "--force"), 0).err,
                        cases[i][1]);
        assert_status(EXPTURB("resume", "o"), 0);
        assert_contains(file_content("o/summary.json", NULL), cases[i][1]);
    }
}

TEST(defaults_in_run_ini_and_overruled_keys_are_not) {
    put_case("[model]\nname = goy\n[forcing]\nkind = white\nshells = 0\n" BRIEF);
    assert_null(strstr(
        EXPTURB("run", "case.ini", "--set", "forcing.kind=none", "--out", "first").err, "warning"));
    assert_null(strstr(assert_status(EXPTURB("run", "first/run.ini"), 0).err, "warning"));
    assert_contains(EXPTURB("run", "first/run.ini", "--set", "forcing.injection=1").err,
                    "no effect");
}

TEST(a_trajectory_that_is_left_out_for_its_size_is_named) {
    put_case("[model]\nname = ks\n[initial]\nkind = random\n[run]\nmembers = 700\n" BRIEF);
    assert_contains(assert_status(EXPTURB("run", "case.ini"), 0).err, "there is no trajectory.h5");
}

TEST(a_tableau_that_cannot_meet_the_tolerance_is_named) {
    put_file("short.tableau", "a2 = 0.66667\nb = 1/4, 3/4\ne = 1, 0\n");
    put_file("wrong.tableau", "order = 2(1)\na2 = 0.6\nb = 1/4, 3/4\ne = 1, 0\n");
    put_case("[model]\nname = scalar\n[time]\nrtol = 1e-7\n" BRIEF);
    assert_contains(EXPTURB("run", "case.ini", "--set", "time.method=short.tableau").err,
                    "decimals of 5 digits");
    assert_contains(EXPTURB("run", "case.ini", "--set", "time.method=wrong.tableau").err,
                    "order 1, not the stated 2");
}

RUN_TESTS(CASE(a_key_without_effect_is_named), CASE(defaults_in_run_ini_and_overruled_keys_are_not),
          CASE(a_trajectory_that_is_left_out_for_its_size_is_named),
          CASE(a_tableau_that_cannot_meet_the_tolerance_is_named))
