/* Valid files that may not mean what they seem to, and true messages at the limits. */
#include "tests/support/model_files.h"

#include <string.h>

#define LINE "space = periodic 1\nreal u\n"
#define WAVE "space = periodic 1\ncomplex u\n"
#define PLANE "space = periodic 2\nreal u\n"

static process run(const char *content) {
    NOW("%.300s", content);
    return EXPTURB("run", "--set", put_model(content), "--set", "time.end=0.01", "--set",
                   "model.points=16", "--set", "output.figures=no", "--out", "o", "--force");
}

TEST(a_slip_is_named_with_its_line_and_can_be_declared_intended) {
    static const char *const CASES[][3] = {
        {LINE "parameter Lx = 10", "dt(u) = -u/Lx", "'default length'"},
        {PLANE "Ly = 3", "dt(u) = -u/Ly", "Ly is 3 here"},
        {LINE "points = 16", "dt(u) = 0", "begin with 'default'"},
        {LINE "energy = u^2", "dt(u) = 0", "begin with 'quantity'"},
        {LINE "parameter drag = 1", "dt(u) = -u", "nothing uses the parameter drag"},
        {PLANE "dt(u) = -advect(curl(u), u + 2*y)", "", "not periodic in y"},
        {LINE "dt(u) = dx(exp(x/9)*dx(u))", "", "not periodic in x"},
        {LINE "quantity q = lap(u + sin(x/4))^2", "dt(u) = 0", "not periodic in x"},
        {WAVE "dt(u) = fourier(i*k^3/6, u)", "", "abs(kx)"},
        {WAVE "dt(u) = -i*fourier(k^2 + 2*k, u)", "", "abs(kx)"},
        {LINE "quantity energy = u^2", "dt(u) = -u^3", "do not conserve this energy"},
        {LINE "dt(u) = fourier((kx + t)^2 - 2*kx*t, u)", "", "may not keep u real"},
        {LINE "dt(u) = -fourier(exp(-1/k)/k, u)", "", "no limit"}};
    for (size_t i = 0; i < XP_COUNT(CASES); i++) {
        const char *said = assert_status(run(text("%s\n%s", CASES[i][0], CASES[i][1])), 0).err;
        assert_contains(said, "case.model:3: ");
        assert_contains(said, CASES[i][2]);
        said = assert_status(run(text("%s  # intended\n%s", CASES[i][0], CASES[i][1])), 0).err;
        assert_null(strstr(said, "case.model:"));
    }
}

TEST(what_is_right_gets_no_warning) {
    for (const char *const *content = WORDS(
             LINE "parameter Lx = 10\ndefault length = Lx\ndt(u) = 0",
             PLANE "dt(u) = dx(y*u) + x*dy(u) + lap(sin(x)*u)",
             LINE "dt(u) = dx((1 < x < 2)*u) + mean(x*u)",
             WAVE "dt(u) = fourier(i*kx^3 + i*abs(kx) + i*kx*k - k + i*k^2, u)",
             WAVE "dt(u) = fourier(i*k*tanh(k), u)", LINE "dt(u) = -u*dx(u)\nquantity energy = u^2",
             LINE "dt(u) = fourier((t > 1)*(kx == 0) + i*t*sign(kx) + 1/k^2, u)");
         *content; content++)
        assert_null(strstr(assert_status(run(*content), 0).err, "case.model:"));
}

TEST(check_says_what_a_pole_becomes) {
    put_model(LINE "dt(u) = -fourier(1/k^2, u)");
    assert_contains(assert_status(EXPTURB("check", "case.model"), 0).out,
                    "case.model:3: this symbol has no limit at k = 0");
}

static const char *with_lines(const char *before, const char *after, int count) {
    static char content[1 << 19];
    int length = snprintf(content, sizeof content, LINE "dt(u) = 0\n");
    for (int i = 0; i < count; i++)
        length += snprintf(content + length, sizeof content - (size_t)length, "%s%d%s\n", before, i,
                           after);
    return content;
}

TEST(messages_at_the_limits_are_true) {
    assert_status(run(with_lines("quantity q", " = u", 25)), 0);
    assert_contains(assert_status(run(with_lines("quantity q", " = u", 26)), 2).err,
                    "at most 25 quantities");
    assert_contains(assert_status(run(with_lines("parameter p", " = 1", 230)), 2).err,
                    "at most 256 keys");
    assert_contains(assert_status(run(with_lines("# ", "", 40000)), 2).err, "limit of 256 KiB");
    assert_contains(assert_status(run(LINE "dt(u) = fourier(cosh(900*k)/cosh(901*k), u)"), 2).err,
                    "cosh overflows");
}

TEST(a_name_keeps_its_letters) {
    put_file("Bénard (2).model", LINE "dt(u) = 0");
    assert_contains(assert_status(EXPTURB("check", "Bénard (2).model"), 0).out, "Bénard__2_, on");
}

RUN_TESTS(CASE(a_slip_is_named_with_its_line_and_can_be_declared_intended),
          CASE(what_is_right_gets_no_warning), CASE(check_says_what_a_pole_becomes),
          CASE(messages_at_the_limits_are_true), CASE(a_name_keeps_its_letters))
