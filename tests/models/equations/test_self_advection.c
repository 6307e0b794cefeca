/* Basdevant's form replaces only the terms that it equals. */
#include "tests/support/model_files.h"

/* With psi = q / (k^2 + 1 + t), the two waves give b' = 6 / ((2 + t)(5 + t)) at first. So
 * b = 0.6 t - 0.21 t^2 + O(t^3). */
TEST(a_stream_function_may_depend_on_the_time) {
    simulation *s = SIMULATE(put_model("space = periodic 2\nreal q\n"
                                       "default points = 16\ndefault length = 2*pi\n"
                                       "psi = fourier(1/(k^2 + 1 + t), q)\n"
                                       "dt(q) = -advect(curl(psi), q)\n"
                                       "start q = cos(x) + cos(2*y)\n"
                                       "quantity b = 4*q*sin(x)*sin(2*y)"),
                             "time.end=1e-4");
    assert_relative(simulation_value(s, "b", 0), 5.99979e-5, 1e-6);
    simulation_free(s);
}

RUN_TESTS(CASE(a_stream_function_may_depend_on_the_time))
