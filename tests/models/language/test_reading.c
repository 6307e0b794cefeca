/* What model files may say, and how their faults are named. */
#include "tests/support/model_files.h"
#include "tests/support/savings.h"

#include <string.h>

#define ON_SHELLS "space = shells\ncomplex u\n"
#define IN_PLANE "space = periodic 2\ndefault points = 12\nreal w\nsolenoidal u\n"

static process check(const char *content) {
    put_model(content);
    NOW("%.300s", content);
    return EXPTURB("check", "case.model", "--json");
}

TEST(a_fault_is_named_with_its_line_and_column) {
    static const char *const CASES[][2] = {
        {ON_SHELLS "parameter viscosity = 1\ndt(u) = -viscosty*u",
         "4:10: there is no field, parameter or helper 'viscosty'; did you mean viscosity?"},
        {ON_SHELLS "dt(U) = u", "3:4: there is no field 'U'; did you mean u?"},
        {ON_SHELLS "real v\ndt(u) = v", "3:6: the field 'v' has no equation"},
        {ON_SHELLS "dt(u) = u\ndt(u) = 0", "4:4: 'u' already has its dt, on line 3"},
        {ON_SHELLS "a = b\nb = 2*a\ndt(u) = u", "4:7: the definition of 'a' is circular"},
        {ON_SHELLS "real v\ndt(u) = 0\ndt(v) = i*v",
         "5:4: v is real, but this gives it a complex value"},
        {ON_SHELLS "dt(u) = u[n+9]", "3:10: an index is n plus or minus"},
        {ON_SHELLS "dt(u) = u[2]", "3:10: an index is n plus or minus"},
        {ON_SHELLS "dt(u) = u(n+1)", "3:9: 'u' is no function"},
        {ON_SHELLS "dt(u) = 2 u", "3:11: expected an operator such as *, not 'u'"},
        {ON_SHELLS "dt(u) = u/2pi", "3:12: a factor after a fraction is ambiguous"},
        {ON_SHELLS "parameter Re = 1\ndt(u) = Re(u)", "4:9: 'Re' is no function"},
        {ON_SHELLS "dt(u) = (u + 1\nstart u = 1", "3:9: this '(' is not closed"},
        {ON_SHELLS "dt(u) = (n = 1)", "3:12: expected == for a comparison"},
        {ON_SHELLS "dt(u) = |u|", "3:9: '|' has no meaning here; write abs"},
        {ON_SHELLS "dt(u) = dx(u)", "3:9: dx needs space = periodic 1"},
        {ON_SHELLS "dt(u) = u*u/n", "3:12: this is not finite at n = 0"},
        {ON_SHELLS "parameter a = 0\ndt(u) = u/a",
         "4:10: this is not finite with these parameters"},
        {ON_SHELLS "parameter a = k\ndt(u) = u",
         "3:15: a parameter or a default cannot depend on 'k'"},
        {ON_SHELLS "parameter ratio = 3\ndt(u) = u", "3:11: 'ratio' already has a meaning"},
        {ON_SHELLS "paramter a = 1",
         "3:1: no statement begins with 'paramter'; did you mean parameter?"},
        {ON_SHELLS "dt(u) = random()", "3:9: random() is for a start"},
        {ON_SHELLS "dt(u) = 0\nquantity q = u", "4:10: q is real, but"},
        {ON_SHELLS "dt(u) = 0\nquantity steps = abs2(u)",
         "4:10: the results have their own use for the name 'steps'"},
        {ON_SHELLS "real u_re\ndt(u) = 0\ndt(u_re) = 0",
         "3:6: in files, two fields would be called u_re"},
        {ON_SHELLS "default shells = 2.5\ndt(u) = 0", "3:9: shells must be a whole number"},
        {ON_SHELLS "real v\ndt(u) = 0\ndt(v) = 0\nexact u = 1",
         "3:6: another field has an exact solution"},
        {"format 2\n" ON_SHELLS, "1:1: this version reads format 1"},
        {"real u\ndt(u) = u", "1:1: the space is missing"},
        {IN_PLANE "dt(w) = 0\ndt(u) = u + w", "6:11: a vector and a scalar cannot be added"},
        {IN_PLANE "dt(w) = u\ndt(u) = 0", "5:4: w is a scalar, but this gives it a vector"},
        {IN_PLANE "dt(w) = u*u\ndt(u) = 0", "5:10: two vectors need dot"},
        {IN_PLANE "dt(w) = u.z\ndt(u) = 0", "5:11: the entries of a vector are x, y here"},
        {IN_PLANE "dt(w) = -k^2*w\ndt(u) = 0", "5:10: 'k' has a meaning only in a symbol"},
        {IN_PLANE "dt(w) = fourier(w, w)\ndt(u) = 0",
         "5:17: the symbol of fourier cannot depend on 'w'"},
        {IN_PLANE "dt(w) = fourier(kx, w)\ndt(u) = 0", "5:4: w is real, but"},
        {IN_PLANE "dt(w) = fourier(1/kx^2, w)\ndt(u) = 0",
         "5:18: this is not finite at kx = 0, ky = 1"},
        {IN_PLANE "dt(w) = dx(w, 0.5)\ndt(u) = 0", "5:9: dx needs a whole order"}};
    for (size_t i = 0; i < XP_COUNT(CASES); i++)
        assert_contains(assert_status(check(CASES[i][0]), 2).err,
                        text("case.model:%s", CASES[i][1]));
    put_model(ON_SHELLS "dt(u) = 0\nstart u = log(re(i*u))");
    assert_contains(assert_status(EXPTURB("check", "case.model"), 2).err, "circular");
    assert_contains(
        assert_status(EXPTURB("run", put_case("[time]\nend = 1\n"), "--set",
                              put_model("space = periodic 1\nreal u\ndt(u) = 0\nstart u = 1/x")),
                      2)
            .err,
        "case.model:4:7: the start of u is not finite");
    assert_contains(assert_status(EXPTURB("check", "sqg.model"), 2).err,
                    "the shipped model is plain sqg");
}

TEST(size_and_nesting_have_limits) {
    static char content[200000];
    const char *const pieces[][3] = {
        {"(", "u", "nested over"}, {"-", "u", "nested over"}, {"u+", "u", "in a row"}};
    for (size_t i = 0; i < XP_COUNT(pieces); i++) {
        char *end = stpcpy(content, ON_SHELLS "dt(u) = ");
        for (int repeat = 0; repeat < 50000; repeat++)
            end = stpcpy(end, pieces[i][0]);
        stpcpy(end, pieces[i][1]);
        assert_contains(assert_status(check(content), 2).err, pieces[i][2]);
    }
    const char *const doublings[][2] = {{ON_SHELLS, "h%d[n+1]*h%d[n-1]*(u + n)"},
                                        {"space = periodic 1\nreal u\n", "h%d*h%d"},
                                        {"space = periodic 1\nreal u\n", "dx(h%d*h%d)"}};
    for (size_t i = 0; i < XP_COUNT(doublings); i++) {
        char *end = stpcpy(stpcpy(content, doublings[i][0]), "h0 = u\ndt(u) = h400\n");
        for (int level = 0; level < 400; level++)
            end = stpcpy(end, text("h%d = %s\n", level + 1, text(doublings[i][1], level, level)));
        assert_contains(assert_status(check(content), 2).err, "case.model:");
    }
}

TEST(numbers_and_functions_mean_what_they_do_in_c) {
    const double complex z = 0.3 - 0.8 * I;
    const struct {
        const char *spelling;
        double complex value;
    } cases[] = {{"-2^2 + 2^3^2 - 2^-1 + 2**2", 511.5},
                 {"1 - 2 - 3 + 8/2/2", -2},
                 {"2pi + 2^3 Pi + 3(1 + n) + np.float64(1e\u22121) + 2 J", 10 * M_PI + 3.1 + 2 * I},
                 {"2^3i + 1/2i", cpow(2, 3 * I) - 0.5 * I},
                 {"SQRT(4) + cbrt(-8) + cbrt(n - 27)", -3},
                 {"2PI + j + e\nPI = 3\nj = 10\nparameter e = 100", 116},
                 {"1d-1 + .5E+1 + 2j", 5.1 + 2 * I},
                 {"(1 < 2 < 2) + 2*(1 <= 2 <= 2) + 4*(3 != 2) + 8*(2 >= 3)", 6},
                 {"sqrt(-4) + log(-1) + (-8)^(1/3)", 1 + (2 + M_PI + sqrt(3)) * I},
                 {"atan(2 + n) + atan2(-1, -2) + asin(0.3) + acos(n - 0.4)",
                  atan(2) + atan2(-1, -2) + asin(0.3) + acos(-0.4)},
                 {"sign(n - 3) + sign(n) + 2*min(n + 5, 7) + max(n + 1, 20)", 29},
                 {"sqrt(z) + exp(z) + log(z)", csqrt(z) + cexp(z) + clog(z)},
                 {"sin(z) + 2*cos(z) + 3*tan(z)", csin(z) + 2 * ccos(z) + 3 * ctan(z)},
                 {"sinh(z) + 2*cosh(z) + 3*tanh(z) + sech(z)",
                  csinh(z) + 2 * ccosh(z) + 3 * ctanh(z) + 1 / ccosh(z)},
                 {"abs(z) + abs2(z)*conj(z) + re(z)/im(z)", cabs(z) + 0.73 * conj(z) - 0.375},
                 {"z^z + z^-3 + z^1.5 + 2^z", cpow(z, z) + cpow(z, -3) + cpow(z, 1.5) + cpow(2, z)},
                 {"1 +\n 2\n\n # a comment\n * \u03bd \u2212 k[n-2]*shells", 6.75}};
    for (size_t i = 0; i < XP_COUNT(cases); i++) {
        NOW("%s", cases[i].spelling);
        simulation *s = simulation_create(
            NULL,
            WORDS(put_model(text(
                      ON_SHELLS "parameter \u03bd = 3\nz = 0.3 - 0.8i + n\ndt(u) = 0\nstart u = %s",
                      cases[i].spelling)),
                  "model.shells=1", "time.end=1"));
        simulation_start(s);
        assert_below(cabs(expint_state(s->integrator)[0] + I * expint_state(s->integrator)[8] -
                          cases[i].value),
                     1e-14);
        simulation_free(s);
    }
}

TEST(a_real_parameter_is_recorded_as_real) {
    assert_status(EXPTURB("run", put_case("[model]\na = 2pi\n[time]\nend = 1\n"), "--set",
                          put_model(ON_SHELLS "parameter a = 1\ndt(u) = -a*u\nstart u = 1"),
                          "--set", "output.figures=no", "--out", "out"),
                  0);
    assert_contains(file_content("out/run.ini", NULL), "\na = 6.283185307179586\n");
}

TEST(the_linear_part_is_found_wherever_it_stands) {
    static const char *const CASES[][3] = {
        {ON_SHELLS "dt(u) = u*(2 - abs2(u)) + u[n+1] + conj(u) + cos(t)/3*u", "u", "2"},
        {ON_SHELLS "dt(u) = (1 + u)^3*i*k", "u", "3*i*k"},
        {IN_PLANE "dt(w) = lap((2 + sin(x))*w - w^3)/(1 + 3)\ndt(u) = 0", "w", "-0.5*k^2"},
        {IN_PLANE "dt(w) = -advect(vector(3, 0) + u, w)\ndt(u) = 0", "w", "-3*i*kx"},
        {IN_PLANE "dt(w) = 0\ndt(u) = curl(cross(u, grad(w)) - 2*curl(u)) - vector(u.x, 0)", "u",
         "-2*ky^2 - 2*kx^2"},
        {"space = periodic 2\nvector v\ndt(v) = grad(div(v))", "v.y", "-ky^2"}};
    for (size_t i = 0; i < XP_COUNT(CASES); i++)
        assert_string_equal(
            json_string_value(json_object_get(
                json_object_get(json_of(assert_status(check(CASES[i][0]), 0)), "linear"),
                CASES[i][1])),
            CASES[i][2]);
}

TEST(products_under_one_operator_share_a_transform) {
    const struct {
        const char *content;
        int transforms;
    } cases[] = {
        {"space = periodic 1\nreal u, v\ndt(u) = dx(u^2) + 2*dx(v^2)\ndt(v) = lap(2*v*v + u*u) + "
         "cos(t)*sin(x)",
         3},
        {"space = periodic 1\nreal u, v\ndt(u) = (u + v)*(u - v)\ndt(v) = u*v", 4},
        {"space = periodic 2\nsolenoidal u\ndt(u) = -advect(u, u)", 4},
        {"space = periodic 2\nreal p\ndt(p) = dx(p)*dy(lap(p)) - dx(lap(p))*dy(p)", 4},
        {"space = periodic 2\nreal q\ndt(q) = -advect(curl(fourier(1/(k^2 + 3), q)), q)", 4},
        {"space = periodic 2\nreal q\ndt(q) = -advect(curl(fourier(1/(k^2 + 1e-12*k^4), q)), q)",
         5},
        {"space = periodic 3\ndefault points = 8\nsolenoidal u\ndt(u) = cross(u, curl(u))", 8}};
    for (size_t i = 0; i < XP_COUNT(cases); i++)
        assert_near(number_at(json_of(assert_status(check(cases[i].content), 0)), "transforms"),
                    cases[i].transforms, 0);
}

TEST(check_catches_a_coupling_that_breaks_an_invariant) {
    static const char *const CASES[][3] = {
        {"space = shells\nreal u\ndt(u) = k*u[n-1]^2 - k[n+1]*u*u[n+1]*(1 + %g*(n == "
         "0))\nconserved e = u^2"},
        {"space = shells\nreal u\ndt(u) = k*u[n-1]^2 - k[n+1]*u*u[n+1]*(1 + %g*(n == "
         "15))\nconserved e = u^2"},
        {"space = periodic 1\nreal u\ndt(u) = -u*dx(u) + %g*u^2\nconserved e = u"},
        {"space = periodic 1\nreal u\ndt(u) = -u*dx(u) + %g*u^2\nconserved e = u^3"},
        {"space = periodic 1\nreal u\ndt(u) = dx(sin(u)) + 1e4*%g*u^3\nconserved e = u^2"},
        {IN_PLANE "dt(u) = 0\ndt(w) = -advect(u, w) + %g*u.x*dx(w)\nconserved e = w^2"}};
    for (size_t i = 0; i < XP_COUNT(CASES); i++) {
        assert_status(check(text(CASES[i][0], 0.0)), 0);
        assert_contains(assert_status(check(text(CASES[i][0], 1e-6)), 1).err, "do not conserve e;");
    }
    assert_contains(
        assert_status(EXPTURB("run", put_case("[model]\nname = case.model\n[time]\nend = 0.1\n")),
                      0)
            .err,
        "do not conserve e,");
}

TEST(a_model_file_reads_the_same_however_it_was_saved) {
    const char *original = SOURCE_PATH "/models/library/shell-mhd.model";
    const char *expected =
        strchr(text("%s", assert_status(EXPTURB("check", original), 0).out), ',');
    for (int saving = 0; saving < SAVINGS; saving++) {
        const int in_capitals = 6; /* which are other names */
        NOW("saving %d", saving);
        require(rename(save_as(file_content(original, NULL), saving), "saved.model") == 0,
                "no file");
        if (saving != in_capitals)
            assert_contains(assert_status(EXPTURB("check", "saved.model"), 0).out, expected);
    }
}

RUN_TESTS(CASE(a_fault_is_named_with_its_line_and_column), CASE(size_and_nesting_have_limits),
          CASE(numbers_and_functions_mean_what_they_do_in_c),
          CASE(a_real_parameter_is_recorded_as_real),
          CASE(the_linear_part_is_found_wherever_it_stands),
          CASE(products_under_one_operator_share_a_transform),
          CASE(check_catches_a_coupling_that_breaks_an_invariant),
          CASE(a_model_file_reads_the_same_however_it_was_saved))
