/* The transform that diagonalises the heat equation. */
#include "models/parabolic/sine.h"
#include "tests/support/checks.h"

TEST(the_sine_transform_is_the_sum_that_defines_it) {
    const size_t sizes[] = {1, 2, 7, 16, 22, 50, 56, 99, 200, 254, 288, 322, 400, 402};
    random_stream stream = random_start(3, 0);
    for (size_t k = 0; k < XP_COUNT(sizes); k++) {
        const size_t n = sizes[k];
        double in[408], out[408];
        for (size_t j = 0; j < n; j++)
            in[j] = random_uniform(&stream) - 0.5;
        sine_transform transform;
        assert_true(sine_init(&transform, n));
        sine_apply(&transform, in, out);
        sine_apply(&transform, in, out);
        sine_release(&transform);
        NOW("%zu points", n);
        for (size_t mode = 0; mode < n; mode++) {
            double sum = 0;
            for (size_t j = 0; j < n; j++)
                sum += in[j] *
                       sin(M_PI * (double)((j + 1) * (mode + 1) % (2 * n + 2)) / (double)(n + 1));
            assert_near(out[mode], sum * sqrt(2 / (double)(n + 1)), 1e-14);
        }
    }
}

RUN_TESTS(CASE(the_sine_transform_is_the_sum_that_defines_it))
