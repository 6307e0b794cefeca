/* Transforms in one dimension. */
#include "tests/support/checks.h"

#include <stdlib.h>

TEST(lines_of_any_length_are_their_fourier_sums) {
    static const size_t LONG[] = {64, 96, 128, 144, 192, 208, 256, 268, 400, 512, 1072};
    for (size_t trial = 0; trial < 3 * (50 + XP_COUNT(LONG)); trial++) {
        const size_t points = trial / 3 < 50 ? 4 + trial / 3 : LONG[trial / 3 - 50];
        setenv("EXPINT_SIMD", WORDS("baseline", "avx2", "avx512")[trial % 3], 1);
        simulation *s =
            simulation_create(NULL, WORDS("model.name=kdv", text("model.points=%zu", points),
                                          "initial.kind=random", "initial.tail=0", "time.end=1"));
        NOW("%zu points with %s kernels", points, instructions_name());
        simulation_start(s);
        const size_t modes = s->model->problem.size, stride = expint_stride(modes);
        double *y = expint_edit_state(s->integrator), back[720];
        y[0] = 0.3;
        const double *u = grid_slab(s->model, y, 0);
        for (size_t j = 0; j < points; j++) {
            double sum = y[0];
            for (size_t m = 1; m < modes; m++)
                sum += 2 * creal((y[m] + I * y[stride + m]) *
                                 cexp(2 * M_PI * I * (double)(m * j % points) / (double)points));
            assert_near(u[j], sum, 1e-14);
        }
        grid_set_fields(s->model, u, back);
        for (size_t i = 0; i < 2 * stride; i++)
            assert_near(back[i], y[i], i % stride < modes ? 1e-15 : 0);
        simulation_free(s);
    }
}

RUN_TESTS(CASE(lines_of_any_length_are_their_fourier_sums))
