/* Numbers as people write them. */
#include "expint/base/expression.h"
#include "expint/methods/method.h"
#include "tests/support/checks.h"

#include <locale.h>
#include <stdlib.h>
#include <string.h>

TEST(numbers_in_their_many_spellings) {
    const struct {
        const char *text;
        double complex value;
    } cases[] = {{"1d-11", 1e-11},
                 {"1.5D+3", 1500},
                 {"2^-4", 0.0625},
                 {"2**-4", 0.0625},
                 {"-2^2", -4},
                 {"2^3^2", 512},
                 {"1/1600", 1.0 / 1600},
                 {"32*pi", 32 * M_PI},
                 {" 2 PI ", 2 * M_PI},
                 {"+.5", 0.5},
                 {"5.", 5},
                 {"1e-7", 1e-7},
                 {"sqrt(2)/2", M_SQRT2 / 2},
                 {"1-2-3", -4},
                 {"5e-3+5e-3i", 5e-3 + 5e-3 * I},
                 {"(1+2j)", 1 + 2 * I},
                 {"-0-1.5j", -1.5 * I},
                 {"1.e-03 -2.j", 1e-3 - 2 * I},
                 {"-i", -I},
                 {"(1.0e+00+-2.0e+00j)", 1 - 2 * I},
                 {"np.complex128(1-1j)", 1 - I},
                 {"np.float64(0.25)", 0.25},
                 {"\xE2\x88\x92"
                  "3e\xE2\x88\x92"
                  "2",
                  -3e-2}};
    for (size_t i = 0; i < XP_COUNT(cases); i++) {
        double complex value = NAN;
        NOW("%s", cases[i].text);
        assert_ok(xp_parse_complex(cases[i].text, &value, &last_error));
        assert_below(cabs(value - cases[i].value), 0);
    }
    for (const char *const *bad =
             WORDS("", "1e-7x", "1e", "1 2", "1,5", "nan", "-inf", "1e999", "1/0", "(1", "1)",
                   "0x10", "1/2pi", "i*i", "2i", "--1", "1.2.3", "sqrt(-1)", "50%");
         *bad; bad++) {
        NOW("%s", *bad);
        assert_near(xp_parse_real(*bad, &(double){0}, &last_error), EXPINT_BAD_INPUT, 0);
    }
}

TEST(every_double_reads_back_from_its_text) {
    random_stream stream = random_start(10, 0);
    for (int trial = 0; trial < 20000; trial++) {
        const uint64_t bits = trial == 0 ? UINT64_C(1) << 63 : random_bits(&stream);
        double value = 0, read = NAN;
        char number[NUMBER_TEXT];
        memcpy(&value, &bits, sizeof value);
        if (!isfinite(value))
            continue;
        assert_ok(xp_parse_real(format_number(value, number), &read, &last_error));
        assert_memory_equal(&read, &value, sizeof value);
    }
}

TEST(a_callers_decimal_comma_changes_nothing) {
    assert_status(process_finish(process_start(
                      WORDS("localedef", "-i", "de_DE", "-f", "ISO-8859-1", "./de_DE"), 0)),
                  0);
    setenv("LOCPATH", ".", 1);
    assert_non_null(setlocale(LC_ALL, "de_DE"));
    assert_string_equal(text("%.1f", 0.5), "0,5");
    expint_method *method = NULL;
    const expint_status status = expint_method_load("ck43-2n:0.62", &method, &last_error);
    setlocale(LC_ALL, "C");
    assert_ok(status);
    assert_near(method->nodes[2], 0.62, 1e-15);
    expint_method_free(method);
    setenv("LC_ALL", "de_DE", 1);
    assert_near(
        number_at(json_array_get(json_of(EXPTURB("phi", "--k", "0", "--z=0.5", "--json")), 0),
                  "re"),
        exp(0.5), 1e-15);
    unsetenv("LC_ALL");
    unsetenv("LOCPATH");
}

RUN_TESTS(CASE(numbers_in_their_many_spellings), CASE(every_double_reads_back_from_its_text),
          CASE(a_callers_decimal_comma_changes_nothing))
