/* No text kills the program: each is taken, or refused with its place. */
#include "models/expressions/values.h"
#include "tests/support/composer.h"
#include "tests/support/model_files.h"
#include "tests/support/readers.h"

#include <string.h>

static bool is_taken(const char *model) {
    set_case(model);
    return try_model_file((const unsigned char *)model, strlen(model));
}

TEST(every_function_may_stand_in_every_statement) {
    random_stream stream = random_start(3, 0);
    size_t taken = 0;
    for (size_t f = 0; function_name(f); f++) {
        for (size_t pattern = 0; statement_pattern(pattern); pattern++) {
            for (size_t trial = 0; trial < (IS_SANITIZED ? 1 : 4); trial++) {
                const char *first = operand_word(random_bits(&stream) % 8),
                           *second = operand_word(random_bits(&stream) % 8);
                char model[COMPOSED_BYTES];
                compose_statement(model, (f + pattern + trial) % COMPOSED_SPACES, pattern,
                                  trial == 3 ? text("%s(%s, %s)", function_name(f), first, second)
                                             : text("%s(%s)", function_name(f), first));
                taken += is_taken(model);
            }
        }
    }
    assert_above((double)taken, 100);
}

TEST(composed_files_are_taken_or_refused) {
    random_stream stream = random_start(4, 0);
    size_t taken = 0;
    for (int trial = 0; trial < (IS_SANITIZED ? 300 : 2000); trial++) {
        unsigned char bytes[24];
        for (size_t i = 0; i < sizeof bytes; i++)
            bytes[i] = (unsigned char)random_bits(&stream);
        char model[COMPOSED_BYTES];
        compose_model(model, bytes, sizeof bytes);
        taken += is_taken(model);
    }
    assert_above((double)taken, 5);
}

TEST(operators_on_modes_are_refused_where_there_are_none) {
    for (const char *const *lines =
             WORDS("dt(u) = fourier(dx(k), u)", "dt(u) = fourier(1 + mean(k), u)",
                   "dt(u) = fourier(lap(kx)*t, u)", "default points = mean(8)\ndt(u) = 0",
                   "parameter p = mean(2)\ndefault length = p\ndt(u) = 0");
         *lines; lines++) {
        put_model(text("space = periodic 1\nreal u\n%s", *lines));
        assert_contains(assert_status(EXPTURB("check", "case.model"), 2).err, "case.model:3:");
    }
}

RUN_TESTS(CASE(every_function_may_stand_in_every_statement),
          CASE(composed_files_are_taken_or_refused),
          CASE(operators_on_modes_are_refused_where_there_are_none))
