#include "tests/support/model_files.h"

#include <stdlib.h>
#include <string.h>

static double final_energy(const char *const *keys, const char *precision) {
    const char *all[16] = {text("model.precision=%s", precision)};
    for (size_t i = 0; keys[i]; i++)
        all[i + 1] = keys[i];
    simulation *s = simulation_run(simulation_create(NULL, all));
    const double energy = simulation_value(s, "energy", 0);
    simulation_free(s);
    return energy;
}

TEST(the_vortex_keeps_to_the_double_run) {
    for (const char *const *name =
             WORDS("model.name=ns3d", "model.name=ns2d", TWIN("ns3d"), TWIN("ns2d"));
         *name; name++) {
        NOW("%s", *name);
        const char *const *keys =
            WORDS(*name, "model.points=24", "model.viscosity=0.02", "time.end=3", "time.step=0.05",
                  strstr(*name, "ns2d") ? "initial.kind=random" : NULL);
        const double difference =
            fabs(final_energy(keys, "mixed") / final_energy(keys, "double") - 1);
        assert_below(difference, 1e-6);
        assert_above(difference, 1e-20);
    }
}

TEST(units_beyond_the_range_of_a_float) {
    double first = 0;
    for (const char *const *speed = WORDS("1", "1e-60", "1e60"); *speed; speed++) {
        const double energy =
            final_energy(WORDS("model.name=ns3d", "model.points=12", "initial.kind=random",
                               text("initial.energy=%s^2", *speed),
                               text("model.viscosity=0.1*%s", *speed),
                               text("time.end=1/%s", *speed)),
                         "mixed") /
            pow(strtod(*speed, NULL), 2);
        first = first > 0 ? first : energy;
        assert_relative(energy, first, 1e-5);
    }
}

TEST(a_tolerance_below_the_rounding_is_refused) {
    put_case("[model]\nname = ns2d\npoints = 16\nprecision = mixed\n[time]\nend = 1\n");
    assert_contains(assert_status(EXPTURB("run", "case.ini", "--set", "time.rtol=1e-7"), 2).err,
                    "cannot meet a time.rtol below 1e-06");
    assert_contains(assert_status(EXPTURB("run", "case.ini", "--set", "time.atol=1e-9"), 2).err,
                    "cannot meet a time.atol below");
    assert_status(EXPTURB("run", "case.ini"), 0);
}

TEST(a_resumed_run_has_the_same_bits) {
    put_case(
        "[model]\nname = mhd2d\npoints = 20\nprecision = mixed\n[initial]\nkind = "
        "random\nenergy = 2^100\n[time]\nend = 2^-52\nstep = 2^-56\n[output]\nevery = 2^-53\n");
    assert_status(EXPTURB("run", "case.ini", "--out", "whole"), 0);
    assert_status(EXPTURB("run", "case.ini", "--out", "parts", "--set", "time.end=2^-53"), 0);
    assert_status(EXPTURB("resume", "parts", "--set", "time.end=2^-52"), 0);
    assert_same_file("whole/series.csv", "parts/series.csv");
}

RUN_TESTS(CASE(the_vortex_keeps_to_the_double_run), CASE(units_beyond_the_range_of_a_float),
          CASE(a_tolerance_below_the_rounding_is_refused), CASE(a_resumed_run_has_the_same_bits))
