/* The statements that choose starts, guard parameters and shape the results. */
#include "tests/support/model_files.h"

#include <stdlib.h>
#include <string.h>

#define ON_SHELL "space = shells\ndefault shells = 1\nreal u\n"
#define ON_LINE "space = periodic 1\ndefault points = 8\n"
#define IN_PLANE "space = periodic 2\ndefault points = 8\n"

/* Runs case.model to t = 1 with tight tolerances, into out/. */
static process run(const char *const *keys) {
    const char *words[32] = {
        "run",
        put_case("[model]\nname = case.model\n[time]\nend = 1\nrtol = 1e-11\natol = 1e-13\n"),
        "--out",
        "out",
        "--force",
        "--json"};
    for (size_t i = 0; keys[i]; i++) {
        words[6 + 2 * i] = "--set";
        words[7 + 2 * i] = keys[i];
    }
    return process_finish(expturb_start(0, words, 0));
}

/* Saves a shipped model as case.model, with these lines added. */
static void put_copy(const char *name, const char *lines) {
    put_model(text("%s%s", assert_status(EXPTURB("list", name), 0).out, lines));
}

#define RUN(...) assert_status(run(WORDS(__VA_ARGS__)), 0)
#define SUMMARY(...) json_of(RUN(__VA_ARGS__))
#define REFUSAL(...) assert_status(run(WORDS(__VA_ARGS__)), 2).err

static void assert_result(const json_t *summary, const char *key, double expected) {
    assert_near(number_at(summary, key), expected, 1e-9);
}

static const char *stored_settings(void) {
    return file_content("out/run.ini", NULL);
}

static double stored_number(const char *name) {
    const char *line = strstr(stored_settings(), text("\n%s = ", name));
    return line ? strtod(strchr(line, '=') + 1, NULL) : NAN;
}

TEST(a_zero_mean_field_loses_the_mean_of_its_start_and_its_slope) {
    /* The mean of w^2 + 1 goes, and cos(2x)/2 is cancelled, so w = cos(x) is steady. */
    put_model(ON_LINE "zero_mean w\ndt(w) = w^2 + 1 - cos(2*x)/2\nstart w = 3 + cos(x)\n"
                      "quantity average = w\n");
    const process p = RUN(NULL);
    assert_contains(p.err, "its mean");
    assert_result(json_of(p), "average", 0);
    assert_result(json_of(p), "energy", 0.25);
}

TEST(named_entries_serve_in_expressions_keys_and_files) {
    put_model(IN_PLANE "solenoidal flow(a, b)\ndt(flow) = lap(flow)\n"
                       "start flow = vector(sin(y), 2*sin(x))\n"
                       "quantity of_a = 2*a*sin(y)\nquantity of_b = 2*b*sin(x)\n");
    const json_t *summary = SUMMARY(NULL);
    assert_result(summary, "of_a", exp(-1));
    assert_result(summary, "of_b", 2 * exp(-1));
    size_t count = 0;
    assert_near(dataset_values("out/final_state.h5", "b", false, &count)[2], 2 * exp(-1), 1e-9);
    summary = SUMMARY("initial.kind=expression", "initial.b=3*sin(x)", "forcing.kind=expression",
                      "forcing.a=sin(y)");
    assert_result(summary, "of_a", 1 - exp(-1));
    assert_result(summary, "of_b", 3 * exp(-1));
    assert_contains(REFUSAL("forcing.kind=expression", "forcing.flow_x=sin(y)"), "forcing.flow_x");
}

TEST(a_parameter_of_the_start_is_a_key_of_initial) {
    put_model(ON_SHELL "parameter initial.height = 2\ndt(u) = 0\nstart u = height\n");
    assert_result(SUMMARY(NULL), "energy", 2);
    assert_result(SUMMARY("initial.height=4"), "energy", 8);
    assert_contains(RUN("initial.kind=random", "initial.height=4").err, "has no effect");
    assert_contains(REFUSAL("model.height=4"), "model.height");
}

TEST(a_parameter_of_the_start_has_an_effect_where_the_start_in_use_names_it) {
    put_model(ON_SHELL "parameter initial.height = 2\ndt(u) = 0\nstart low: u = 1\n");
    assert_contains(RUN("initial.height=4").err, "initial.height has no effect");
    const process p = RUN("initial.height=4", "initial.kind=expression", "initial.u=height");
    assert_result(json_of(p), "energy", 8);
    assert_null(strstr(p.err, "has no effect"));
    put_model(ON_SHELL "parameter initial.a = 1, initial.b = 2*a, initial.flag = 0\ndt(u) = 0\n"
                       "start u = b if flag > 0 else 1\ndefault start = random\n");
    assert_null(
        strstr(RUN("initial.kind=start", "initial.a=2", "initial.flag=1").err, "no effect"));
    assert_contains(RUN("initial.flag=1").err, "initial.flag has no effect");
}

TEST(a_condition_keeps_a_parameter_a_quantity_or_a_picture) {
    put_model(IN_PLANE "real w\nparameter drag = 0, power = 1 if drag > 0\n"
                       "dt(w) = -drag^power*w\nstart w = 1\n"
                       "quantity loss = drag*w if 0 < drag < 3\n"
                       "picture plain = w\npicture twice = 2*w if drag\n");
    const process without = RUN("model.power=2");
    assert_contains(without.err, "has no effect");
    assert_null(json_object_get(json_of(without), "loss"));
    assert_null(strstr(file_content("out/fields.csv", NULL), "twice"));
    const process with = RUN("model.drag=2", "model.power=2");
    assert_null(strstr(with.err, "has no effect"));
    assert_result(json_of(with), "loss", 2 * exp(-4));
    assert_contains(file_content("out/fields.csv", NULL), "twice");
    assert_null(json_object_get(SUMMARY("model.drag=3"), "loss"));
}

TEST(only_the_chosen_value_is_worked_out) {
    put_model(ON_SHELL "parameter a = 0\nrate = 1/a if a > 0 else 3\ndt(u) = rate\n"
                       "quantity value = u\n");
    assert_result(SUMMARY(NULL), "value", 3);
    assert_result(SUMMARY("model.a=4"), "value", 0.25);
}

TEST(a_requirement_blames_its_first_parameter) {
    put_model(ON_SHELL "parameter a = 1, b = 2, c = 1\nrequire a >= 0, b > 0\nrequire 2*c < b + 1\n"
                       "dt(u) = 0\nstart flat: u = 1\nstart root: u = sqrt(a - 1)\n"
                       "require root: a >= 1\n");
    RUN("model.a=0");
    assert_contains(REFUSAL("model.a=-1"), "model.a: must not be negative, but is -1");
    assert_contains(REFUSAL("model.b=0"), "model.b: must be positive, but is 0");
    assert_contains(REFUSAL("model.c=5"), "model.c: is 5, but the model needs 2*c < b + 1");
    assert_contains(REFUSAL("model.a=0", "initial.kind=root"),
                    "model.a: is 0, but the start root needs a >= 1");
}

#define TWO_STARTS                                                                                 \
    ON_SHELL "real v\ndt(u) = 0\ndt(v) = 0\nquantity total = u + v\n"                              \
             "start lone: u = 1\nstart pair-2: u = 2\nstart pair-2: v = 2*u\n"

TEST(initial_kind_chooses_among_named_starts) {
    put_model(TWO_STARTS);
    assert_result(SUMMARY(NULL), "total", 1);
    assert_result(SUMMARY("initial.kind=pair-2"), "total", 6);
    assert_contains(REFUSAL("initial.kind=other"), "pair-2");
    put_model(TWO_STARTS "start v = 10\ndefault start = pair-2\n");
    assert_result(SUMMARY(NULL), "total", 6);
    assert_result(SUMMARY("initial.kind=start"), "total", 10);
    put_model(TWO_STARTS "default start = random\n");
    RUN(NULL);
    assert_contains(stored_settings(), "kind = random");
}

TEST(a_start_that_the_default_passes_over_gets_a_warning) {
    put_model(TWO_STARTS "start u = 10\n");
    assert_contains(RUN(NULL).err,
                    "this start of u is not used, because the default start is lone");
    assert_null(strstr(RUN("initial.kind=lone").err, "is not used"));
    put_model(ON_SHELL "dt(u) = 0\nstart u = 10\ndefault start = random\n");
    assert_contains(RUN(NULL).err, "set initial.kind = start");
    put_model(TWO_STARTS "start v = 10\n");
    assert_null(strstr(RUN(NULL).err, "is not used"));
}

#define DIFFUSION ON_LINE "real u\nparameter drag = 0\ndt(u) = lap(u) - drag*u\n"

TEST(a_solution_that_does_not_hold_is_only_a_start) {
    put_model(DIFFUSION "solution u = exp(-t)*cos(x) if drag == 0\n");
    const json_t *summary = SUMMARY("time.start=0.5");
    assert_result(summary, "error_max", 0);
    assert_result(summary, "energy", exp(-2) / 4);
    /* These begin at t = 0.5 with the value of t = 0. */
    summary = SUMMARY("time.start=0.5", "model.drag=3");
    assert_null(json_object_get(summary, "error_max"));
    assert_result(summary, "energy", exp(-4) / 4);
    summary = SUMMARY("time.start=0.5", "forcing.kind=expression", "forcing.u=cos(x)");
    assert_null(json_object_get(summary, "error_max"));
    assert_result(summary, "energy", 0.25);
}

static double error_of_two_steps(void) {
    const json_t *rows =
        json_of(assert_status(EXPTURB("order", "--problem", "case.model", "--methods", "erk43zb",
                                      "--steps", "2,4", "--json"),
                              0));
    return number_at(json_array_get(rows, 0), "error_l2");
}

/* The grid does not keep cos(3x), and the steps are exact for the rest. */
TEST(order_measures_against_an_exact_but_not_against_a_solution) {
    put_model(ON_LINE "real u\ndt(u) = -u\nexact u = exp(-t)*(cos(x) + cos(3*x))\n");
    assert_above(error_of_two_steps(), 0.1);
    put_model(ON_LINE "real u\ndt(u) = -u\nsolution u = exp(-t)*(cos(x) + cos(3*x))\n");
    assert_below(error_of_two_steps(), 1e-12);
}

/* It is 1e-8 times the size, which is that of the start, or 1e-6 of the saturation. */
TEST(a_saturation_sets_the_default_atol) {
    put_model(ON_SHELL "parameter level = 0\ndt(u) = level*u/100 - u^3\nstart u = 1e-20\n"
                       "saturation u = level\n");
    const char *run_file = put_case("[model]\nname = case.model\n[time]\nend = 1\n");
    assert_status(EXPTURB("run", run_file, "--out", "out", "--force"), 0);
    assert_relative(stored_number("atol"), 1e-28, 1e-9);
    assert_status(EXPTURB("run", run_file, "--set", "model.level=100", "--out", "out", "--force"),
                  0);
    assert_relative(stored_number("atol"), 1e-12, 1e-9);
}

static void assert_fit(const json_t *summary, double first, double last) {
    const json_t *fit = json_object_get(summary, "fit");
    assert_near(json_number_value(json_array_get(fit, 0)), first, 0);
    assert_near(json_number_value(json_array_get(fit, 1)), last, 0);
}

TEST(the_fit_ends_five_octaves_below_the_cutoff) {
    put_model("space = shells\ncomplex u\ndt(u) = -u\ndefault start = kolmogorov\n"
              "default cutoff = 2^14*injection\n");
    assert_fit(SUMMARY("forcing.kind=white", "forcing.shells=1", "forcing.injection=8"), 5, 12);
    /* Without a force, the injection is the cube of the amplitude. */
    assert_fit(SUMMARY("initial.amplitude=4"), 4, 15);
}

TEST(spectrum_lists_the_columns_with_the_errors_of_each_line) {
    put_model(ON_LINE "real u\ndt(u) = cos(2*x) - u\nstart u = cos(2*x)\n"
                      "quantity slope = dx(u)^2\nquantity absent = u^2 if 0\n"
                      "spectrum dissipation, slope, absent_flux\nspectrum slope_injection\n");
    RUN(NULL);
    assert_contains(file_content("out/spectrum.csv", NULL),
                    "k,dissipation,slope,dissipation_error,slope_error,slope_injection,"
                    "slope_injection_error\n");
    const table *spectrum = read_table("out/spectrum.csv");
    assert_near(cell(spectrum, 2, "dissipation"), 0.5, 1e-9);
    assert_near(cell(spectrum, 2, "slope"), 2, 1e-9);
    assert_near(cell(spectrum, 2, "slope_injection"), 4, 1e-9);
}

TEST(guides_are_the_default_of_output_guides) {
    put_model(ON_SHELL "parameter a = 0\ndt(u) = 0\nguide 3/2, 2*a if a > 0\n");
    RUN(NULL);
    assert_contains(stored_settings(), "guides = 1.5\n");
    RUN("model.a=2");
    assert_contains(stored_settings(), "guides = 1.5, 4\n");
    RUN("output.guides=7");
    assert_contains(stored_settings(), "guides = 7\n");
}

#define STILL "space = shells\nreal u\ndt(u) = 0\n"

static void assert_refused(const char *content, const char *message) {
    put_model(content);
    NOW("%s", content);
    assert_contains(assert_status(EXPTURB("check", "case.model"), 2).err,
                    text("case.model:%s", message));
}

TEST(a_faulty_statement_is_named_with_its_line_and_column) {
    static const char *const CASES[][2] = {
        {STILL "zero_mean w", "4:11: this kind of field needs a periodic space"},
        {IN_PLANE "vector v(a)",
         "3:8: a vector needs a name for each of its 2 entries, or for none"},
        {IN_PLANE "vector v(a, b, c)\ndt(v) = 0", "3:8: a vector needs a name for each of its 2"},
        {IN_PLANE "vector v(a, b, c, d)", "3:17: expected ')'"},
        {IN_PLANE "vector v(a, a)", "3:13: 'a' is already defined on line 3"},
        {STILL "parameter initial.kind = 1", "4:19: initial.kind is a key already"},
        {STILL "parameter initial.amplitude = 1", "4:19: initial.amplitude is a key already"},
        {STILL "h = 1 if 1", "4:11: expected else and another value"},
        {STILL "exact u = 1 if 1", "4:17: expected else and another value"},
        {STILL "h = 1 if u > 0 else 2", "4:10: a parameter or a default cannot depend on 'u', nor"},
        {STILL "require t > 0", "4:9: a parameter or a default cannot depend on 't'"},
        {STILL "require shells < 4", "4:9: the model needs shells < 4"},
        {STILL "require wave: 1", "4:15: there is no start 'wave'"},
        {STILL "default start = wave", "4:17: there is no start 'wave'"},
        {STILL "default start = random\ndefault start = random",
         "5:9: this default is already given on line 4"},
        {STILL "start file: u = 1", "4:13: initial.kind = file has a meaning already"},
        {STILL "start two words: u = 1", "4:7: the name of a start has no spaces"},
        {STILL "start a: u = 1\nsolution a: u = 2",
         "5:13: 'u' already has its start or exact solution, on line 4"},
        {STILL "real v\ndt(v) = 0\nexact u = 1", "4:6: another field has an exact solution"},
        {STILL "saturation v = 1", "4:12: there is no field 'v'"},
        {STILL "saturation u = k", "4:16: a parameter or a default cannot depend on 'k'"},
        {STILL "saturation u = 1\nsaturation u = 2",
         "5:12: 'u' already has its saturation, on line 4"},
        {STILL "default cutoff = 1\ndefault cutoff = 2", "5:9: a model has only one cutoff"},
        {STILL "start u = injection", "4:11: 'injection' has a meaning only in default cutoff"},
        {ON_LINE "default cutoff = 1", "3:9: a default is for points, length or padding"},
        {STILL "spectrum energy_flux", "4:10: 'energy_flux' is no column"},
        {STILL "spectrum flux, flux", "4:16: this column is listed twice"},
        {STILL "quantity q = u^4\nspectrum q", "5:10: only a quadratic quantity has a spectrum"},
        {STILL "guide 1, 2, 3", "4:13: a model may have at most 2 guides"}};
    for (size_t i = 0; i < XP_COUNT(CASES); i++)
        assert_refused(CASES[i][0], CASES[i][1]);
    char starts[512] = STILL;
    for (int i = 10; i <= 26; i++)
        snprintf(starts + strlen(starts), sizeof starts - strlen(starts), "start s%d: u = 1\n", i);
    assert_refused(starts, "20:12: a model may have at most 16 starts");
}

TEST(no_word_of_a_statement_is_reserved) {
    static const char *const NAMES[] = {"if",       "else",       "require",  "guide",
                                        "spectrum", "saturation", "solution", "injection",
                                        "initial",  "cutoff",     "zero_mean"};
    /* In each, a value decays from 2 at the rate 2, and @ stands for the name. */
    static const char *const USES[] = {
        ON_SHELL "@ = 2\ndt(u) = -@*u\nstart u = @\nquantity value = u*@/2\n",
        ON_SHELL "parameter @ = 2, rate = @\ndt(u) = -rate*u\nstart u = @\nquantity value = u\n",
        "space = shells\ndefault shells = 1\nreal @\ndt(@) = -2*@\nstart @ = 2\n"
        "quantity value = @\n"};
    for (size_t i = 0; i < XP_COUNT(NAMES) * XP_COUNT(USES); i++) {
        char content[512], *end = content;
        for (const char *c = USES[i % XP_COUNT(USES)]; *c; c++)
            end = stpcpy(end, *c == '@' ? NAMES[i / XP_COUNT(USES)] : (const char[]){*c, 0});
        NOW("%s", content);
        simulation *s = SIMULATE(put_model(content), "time.end=1");
        assert_relative(simulation_value(s, "value", 0), 2 * exp(-2), 1e-12);
        simulation_free(s);
    }
}

static void assert_same_final_field(const char *name) {
    size_t count = 0;
    const double *named = dataset_values("named/final_state.h5", name, false, &count),
                 *copy = dataset_values("copy/final_state.h5", name, false, &count);
    assert_memory_equal(named, copy, count * sizeof *copy);
}

TEST(a_listed_model_runs_as_its_name_does) {
    static const char *const OF_2D[] = {"vorticity", NULL}, *const OF_3D[] = {"u", "v", "w", NULL};
    const char *const *names = WORDS("goy", "sabra", "ks", "burgers", "kdv", "cgl", "ns2d", "ns3d");
    for (const char *const *name = names; *name; name++) {
        NOW("%s", *name);
        put_model(assert_status(EXPTURB("list", *name), 0).out);
        for (int is_copy = 0; is_copy < 2; is_copy++)
            assert_status(EXPTURB("run", put_case("[time]\nend = 0.2\n"), "--set",
                                  text("model.name=%s", is_copy ? "case.model" : *name), "--set",
                                  small_size(*name), "--out", is_copy ? "copy" : "named",
                                  "--force"),
                          0);
        assert_same_file("named/series.csv", "copy/series.csv");
        assert_same_file("named/spectrum.csv", "copy/spectrum.csv");
        if (strncmp(*name, "ns", 2) != 0)
            assert_same_file("named/final_state.csv", "copy/final_state.csv");
        else
            for (const char *const *field = strcmp(*name, "ns2d") == 0 ? OF_2D : OF_3D; *field;
                 field++)
                assert_same_final_field(*field);
    }
}

TEST(a_start_that_is_added_to_a_copy_counts) {
    put_copy(
        "ns2d",
        "real c\ndt(c) = -advect(velocity, c)\nstart c = sin(x)\nconserved variance = c^2/2\n");
    const json_t *summary = SUMMARY("model.points=16", "model.viscosity=0");
    assert_near(number_at(summary, "variance"), 0.25, 1e-9);
    assert_near(number_at(summary, "energy"), 0.25, 1e-9);
    put_copy("goy", "complex T\ndt(T) = 0\nstart T = 5\nquantity heat = abs2(T)\n");
    summary = SUMMARY("model.shells=4");
    assert_near(number_at(summary, "heat"), 100, 0);
    assert_above(number_at(summary, "energy"), 1);
    put_copy("burgers", "start u = 5\n");
    assert_near(number_at(SUMMARY("model.points=8"), "energy"), 12.5, 1e-12);
    put_copy("kdv", "real c\ndt(c) = 0\nstart c = 2\nquantity level = c\n");
    summary = SUMMARY("time.end=0.01");
    assert_near(number_at(summary, "level"), 2, 1e-12);
    assert_null(json_object_get(summary, "error_max"));
}

TEST(a_copy_checks_its_second_invariant_and_shows_a_new_one) {
    put_copy("goy", "conserved wrong = k*abs2(u)\n");
    const process checked = assert_status(EXPTURB("check", "case.model"), 1);
    assert_contains(checked.out, "helicity: relative rate");
    assert_contains(checked.err, "do not conserve wrong;");
    put_copy(
        "ns2d",
        "real c\ndt(c) = -advect(velocity, c)\nstart c = sin(x)\nconserved variance = c^2/2\n");
    RUN("model.points=16");
    assert_contains(file_content("out/spectrum.csv", NULL),
                    "enstrophy_flux_error,variance,variance_flux,");
    assert_null(strstr(file_content("out/budget.csv", NULL), "enstrophy"));
}

TEST(a_copy_that_is_made_unstable_outgrows_its_saturation_of_zero) {
    put_model(ON_LINE
              "real u\ndt(u) = u - u^3 + lap(u)/2\nstart u = 1e-30*sin(x)\nsaturation u = 0\n");
    assert_status(
        EXPTURB("run", put_case("[model]\nname = case.model\n[time]\nend = 1\n"), "--out", "out"),
        0);
    const char *atol = strstr(file_content("out/run.ini", NULL), "atol = ");
    require(atol != NULL, "no atol");
    /* 1e-8 of 1e-6 of a saturation near 1 */
    assert_near(log10(strtod(atol + strlen("atol = "), NULL)), -14, 1);
}

TEST(extreme_parameters_of_the_classic_models_are_taken) {
    const char *const cases[][3] = {
        {"model.name=goy", "model.viscosity_order=1/3", "model.shells=12"},
        {"model.name=ks", "model.viscosity_order=1.0001", "model.viscosity=0.5"},
        {"model.name=burgers", "initial.kind=cole-hopf", "initial.amplitude=1e-200"}};
    for (size_t i = 0; i < XP_COUNT(cases); i++)
        assert_near(
            number_at(SUMMARY(cases[i][0], cases[i][1], cases[i][2], "time.end=0.01"), "time"),
            0.01, 0);
}

TEST(slips_in_the_new_statements_are_explained) {
    put_copy("burgers", "");
    assert_contains(REFUSAL("model.viscosity=1+i"), "model.viscosity: must be real");
    put_model(ON_SHELL "parameter initial.push = 1\ndt(u) = push\n");
    assert_null(strstr(RUN("initial.kind=random", "initial.push=2").err, "no effect"));
    const char *const cases[][2] = {
        {"parameter a = 0\nrequire a > 0\n", "case.model:6:9: the model needs a > 0"},
        {"parameter a = 1\nrequire a > 0 and a < 2\n", "(a > 0)*(b > 0)"},
        {"h = (1 if 1 else 2)\n", "'if' may stand once"},
        {"h = 1\nstart h = 2\n", "line 5 makes it"},
        {"saturation u = -1\n", "cannot be negative"}};
    for (size_t i = 0; i < XP_COUNT(cases); i++) {
        put_model(text(ON_SHELL "dt(u) = 0\n%s", cases[i][0]));
        assert_contains(REFUSAL("run.seed=1"), cases[i][1]);
    }
}

RUN_TESTS(CASE(slips_in_the_new_statements_are_explained),
          CASE(extreme_parameters_of_the_classic_models_are_taken),
          CASE(a_copy_that_is_made_unstable_outgrows_its_saturation_of_zero),
          CASE(a_copy_checks_its_second_invariant_and_shows_a_new_one),
          CASE(a_start_that_is_added_to_a_copy_counts),
          CASE(a_zero_mean_field_loses_the_mean_of_its_start_and_its_slope),
          CASE(named_entries_serve_in_expressions_keys_and_files),
          CASE(a_parameter_of_the_start_is_a_key_of_initial),
          CASE(a_parameter_of_the_start_has_an_effect_where_the_start_in_use_names_it),
          CASE(a_start_that_the_default_passes_over_gets_a_warning),
          CASE(a_condition_keeps_a_parameter_a_quantity_or_a_picture),
          CASE(only_the_chosen_value_is_worked_out), CASE(a_requirement_blames_its_first_parameter),
          CASE(initial_kind_chooses_among_named_starts),
          CASE(a_solution_that_does_not_hold_is_only_a_start),
          CASE(order_measures_against_an_exact_but_not_against_a_solution),
          CASE(a_saturation_sets_the_default_atol),
          CASE(the_fit_ends_five_octaves_below_the_cutoff),
          CASE(spectrum_lists_the_columns_with_the_errors_of_each_line),
          CASE(guides_are_the_default_of_output_guides),
          CASE(a_faulty_statement_is_named_with_its_line_and_column),
          CASE(no_word_of_a_statement_is_reserved), CASE(a_listed_model_runs_as_its_name_does))
