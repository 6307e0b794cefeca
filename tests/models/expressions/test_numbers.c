/* Numbers as people write them. */
#include "expint/methods/method.h"
#include "models/expressions/numbers.h"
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
        assert_ok(read_complex(cases[i].text, &value, &last_error));
        assert_below(cabs(value - cases[i].value), 0);
    }
    for (const char *const *bad = WORDS("", "1e-7x", "1e", "1 2", "1,5", "nan", "-inf", "1e999",
                                        "1/0", "(1", "1)", "0x10", "1/2pi", "2i", "1/2i", "1.#INF",
                                        "t", "2[1]", "1.2.3", "sqrt(-1)", "50%");
         *bad; bad++) {
        NOW("%s", *bad);
        assert_near(read_real(*bad, &(double){0}, &last_error), EXPINT_BAD_INPUT, 0);
    }
}

TEST(a_number_has_the_bits_of_plain_arithmetic) {
    const struct {
        const char *text;
        double parts[2];
    } cases[] = {{"1/3", {1.0 / 3, 0}},
                 {"0.1*3/7*pi", {0.1 * 3 / 7 * M_PI, 0}},
                 {"2^3pi", {8 * M_PI, 0}},
                 {"2^3i", {0, 8}},
                 {"1e3i", {0, 1000}},
                 {"3(1+2)", {9, 0}},
                 {"2 SQRT(2) CBRT(-8)", {-4 * M_SQRT2, 0}},
                 {"pi np.float64(2)", {2 * M_PI, 0}},
                 {"1/10^400", {0, 0}},
                 {"0.1i + 0.2i - 0.3i", {0, 0}},
                 {"-2J", {0, -2}},
                 {"(-0-1.5j)", {-0.0, -1.5}},
                 {"np.float64(-0.0)", {-0.0, 0}},
                 {"sqrt(-1*0)", {-0.0, 0}},
                 {"exp(1)", {M_E, 0}},
                 {"max(1, 2) + (1 < 2) + --1", {4, 0}},
                 {"i*i + sqrt(-4)", {-1, 2}},
                 {"2/(1+i)", {1, -1}}};
    for (size_t i = 0; i < XP_COUNT(cases); i++) {
        double complex value = NAN;
        NOW("%s", cases[i].text);
        assert_ok(read_complex(cases[i].text, &value, &last_error));
        assert_memory_equal(&value, cases[i].parts, sizeof value);
    }
}

TEST(a_fault_in_a_number_is_named_with_its_place) {
    static const char *const CASES[][2] = {
        {"1,5", "'1,5' is not a number: at character 2: write a decimal point, and no comma"},
        {"1/2pi", "at character 4: a factor after a fraction is ambiguous"},
        {"2 exp(1)", "at character 3: expected an operator such as *, not 'exp'"},
        {"1 + sqr(2)", "at character 5: there is no function 'sqr'; did you mean sqrt?"},
        {"2*x", "at character 3: 'x' has no meaning here"},
        {"mean(1)", "at character 1: mean needs space"},
        {"1/(2 - 2)", "at character 2: it divides by zero"},
        {"exp(1000)", "is not a number: it is not finite"}};
    for (size_t i = 0; i < XP_COUNT(CASES); i++) {
        assert_int_equal(read_real(CASES[i][0], &(double){0}, &last_error), EXPINT_BAD_INPUT);
        assert_contains(last_error.message, CASES[i][1]);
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
        assert_ok(read_real(format_number(value, number), &read, &last_error));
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

RUN_TESTS(CASE(numbers_in_their_many_spellings), CASE(a_number_has_the_bits_of_plain_arithmetic),
          CASE(a_fault_in_a_number_is_named_with_its_place),
          CASE(every_double_reads_back_from_its_text),
          CASE(a_callers_decimal_comma_changes_nothing))
