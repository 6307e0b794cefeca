/* What holds for every model. */
#include "tests/support/cases.h"

#include <string.h>

TEST(every_family_of_methods_runs_every_model) {
    const char *name = NULL;
    for (size_t i = 0; (name = standard_model(i)); i++) {
        double energies[5], *energy = energies;
        for (const char *const *method =
                 WORDS("cashkarp54", "erk43zb", "ssperk-9-3", "esdirk34", "ck43-2n");
             *method; method++, energy++) {
            NOW("%s with %s", name, *method);
            simulation *s =
                SIMULATE(text("model.name=%s", name), small_size(name), "time.end=0.02",
                         "output.every=0.01", "time.rtol=1e-8", text("time.method=%s", *method),
                         text("time.low_storage=%d", strcmp(*method, "ck43-2n") == 0));
            *energy = simulation_value(s, "energy", 0);
            assert_relative(*energy, energies[0], 1e-5);
            simulation_free(s);
        }
    }
}

RUN_TESTS(CASE(every_family_of_methods_runs_every_model))
