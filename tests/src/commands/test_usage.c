/* Help, the small commands, and users' text. */
#include "tests/support/cases.h"

#include <string.h>
#include <sys/stat.h>

TEST(every_command_has_help_with_an_example) {
    for (const char *const *name =
             WORDS("run", "resume", "bench", "order", "check", "derive", "phi", "plot", "list");
         *name; name++) {
        assert_contains(assert_status(EXPTURB(*name, "--help"), 0).out,
                        text("example: expturb %s", *name));
        assert_contains(assert_status(EXPTURB("--help"), 0).out, *name);
        assert_contains(assert_status(EXPTURB(*name, "--jsno"), 2).err, "did you mean --json");
    }
    assert_contains(assert_status(EXPTURB("--version"), 0).out, expint_version());
    assert_contains(assert_status(EXPTURB("rnu"), 2).err, "did you mean run");
    assert_contains(assert_status(EXPTURB("run"), 2).err, "needs a run file");
    assert_status(EXPTURB("run", "--set", "model.name=inverse", "--set", "time.end=1"), 0);
    assert_contains(assert_status(EXPTURB("run", "absent.ini"), 2).err, "absent.ini");
    assert_contains(assert_status(EXPTURB("run", "x", "--out"), 2).err, "needs a value");
    assert_contains(assert_status(EXPTURB("run", put_case(SHELLS), "--threads", "0"), 2).err,
                    "--threads");
}

TEST(phi_and_list_give_json) {
    const json_t *values =
        json_of(assert_status(EXPTURB("phi", "--k", "1", "--z=-1.5,2i,-3+4i", "--json"), 0));
    const double complex z[] = {-1.5, 2 * I, -3 + 4 * I};
    for (size_t i = 0; i < 3; i++)
        assert_below(cabs(number_at(json_array_get(values, i), "re") +
                          I * number_at(json_array_get(values, i), "im") - (cexp(z[i]) - 1) / z[i]),
                     1e-15);
    assert_contains(assert_status(EXPTURB("phi", "--k", "9", "--z=1"), 2).err, "--k");
    assert_contains(assert_status(EXPTURB("phi", "--k", "1", "--z=1,x"), 2).err, "--z");
    assert_int_equal(json_array_size(json_of(EXPTURB("list", "models", "--json"))), 40);
    assert_above(
        (double)json_array_size(json_object_get(json_of(EXPTURB("list", "--json")), "methods")),
        40);
}

TEST(a_users_text_stays_text) {
    const char *folder = "a \"b\" 'c' `touch hacked` $(touch hacked)\n\xC3\xA9",
               *name = "=x\"; system('touch hacked'); `touch hacked`, \\ \xFF";
    assert_int_equal(mkdir(folder, 0700), 0);
    const file_path named = path_in(folder, "named"), unnamed = path_in(folder, "unnamed"),
                    out = path_in(folder, "out");
    const char *euler = "c = 0\nb = p1\n";
    put_file(named.text, text("name = %s\n%s", name, euler));
    put_file(unnamed.text, euler);
    const json_t *rows =
        json_of(assert_status(EXPTURB("order", "--problem", "inverse", "--methods",
                                      text("%s,%s", named.text, unnamed.text), "--steps", "8,16",
                                      "--out", out.text, "--json"),
                              0));
    assert_string_equal(json_string_value(json_object_get(json_array_get(rows, 2), "method")),
                        unnamed.text);
    assert_drawn(out.text, WORDS("order_error"));
    const table *written = read_table(path_in(out.text, "order.csv").text);
    assert_true(written->rows == 4 && strncmp(cell_text(written, 0, "label"), "\"'=x", 4) == 0);
    assert_status(EXPTURB("run", RUN_FILE("ns2d.ini"), "--set", "model.points=32", "--set",
                          "time.end=0.1", "--set", "time.step=0.01", "--set",
                          text("time.method=%s", unnamed.text), "--out", out.text),
                  0);
    assert_drawn(out.text, WORDS("vorticity"));
    assert_null(strstr(file_content(path_in(out.text, "snapshots.xdmf").text, NULL), "hacked"));
    assert_status(EXPTURB("resume", out.text, "--set", "time.end=0.2"), 0);
    assert_false(path_exists("hacked") || path_exists(path_in(out.text, "hacked").text));
}

RUN_TESTS(CASE(every_command_has_help_with_an_example), CASE(phi_and_list_give_json),
          CASE(a_users_text_stays_text))
