/* Numbers, run files, state tables and tableaux as people save them. */
#include "expint/base/expression.h"
#include "expint/methods/method.h"
#include "src/files/run_file.h"
#include "src/files/state_table.h"
#include "tests/support/checks.h"
#include "tests/support/readers.h"

#include <dirent.h>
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

enum { SAVINGS = 9 };

static size_t put_character(unsigned char *out, unsigned char c, int saving) {
    if (saving < 1 || saving > 3) {
        *out = c;
        return 1;
    }
    out[saving == 2] = c;
    out[saving != 2] = 0;
    return 2;
}

/* With a byte-order mark; as UTF-16 of three kinds; with CRLF; with CR; in capitals; with stray
 * spaces, blank lines and long comments; and without the last newline. */
static const char *save_as(const char *original, int saving) {
    static unsigned char bytes[1 << 20];
    const char *const MARKS[SAVINGS] = {
        "\xEF\xBB\xBF", "\xFF\xFE", "\xFE\xFF", "", "", "", "", "", ""};
    size_t count = strlen(MARKS[saving]);
    memcpy(bytes, MARKS[saving], count);
    for (const char *c = original; *c && (saving != 8 || c[1]); c++) {
        const char *piece = text("%c", saving == 6 && *c >= 'a' && *c <= 'z' ? *c - 'a' + 'A' : *c);
        if (*c == '\n' && (saving == 1 || saving == 4 || saving == 5))
            piece = saving == 5 ? "\r" : "\r\n";
        if (saving == 7 && (*c == '\n' || *c == '=' || *c == ','))
            piece = *c == '\n' ? text(" \t\n\n# d\xC3\xA9j\xC3\xA0 vu %03000d\n  ", 0)
                               : text("  %c\xC2\xA0 ", *c);
        for (; *piece; piece++)
            count += put_character(bytes + count, (unsigned char)*piece, saving);
    }
    NOW("saving %d", saving);
    return put_bytes("sav\xC3\xA9 d.txt", bytes, count);
}

static char *settings_in_use(const char *path) {
    simulation *s = simulation_create(path, (const char *const[]){NULL});
    char *written = write_to_memory(run_file_write, s->settings);
    simulation_free(s);
    return written;
}

TEST(run_files_mean_the_same_however_they_are_saved) {
    const char *original =
        "[model]\nname = sabra\nshells = 12\nviscosity = 1e-4\n[forcing]\nkind = constant\nshells "
        "= 1,2\namplitude = 1-2i\n[time]\nend = 0.5\nmethod = ssperk-4-3:w\n";
    char *expected = settings_in_use(put_file("original.ini", original));
    assert_contains(expected, "shells = 1, 2\n");
    for (int saving = 0; saving <= SAVINGS; saving++) {
        char *found = settings_in_use(
            saving < SAVINGS
                ? save_as(original, saving)
                : put_file("other.ini", text("time.end: 1/2; it's half\n[ Model ] ; [x]\nname = "
                                             "\"sabra\" # \"a\"\nshells='12'\nviscosity = "
                                             "%0300d.0001\n[forcing]\nkind = constant\nshells = [1 "
                                             "2]\namplitude = (1-2j)\n[time]\nmethod=ssperk-4-3:w",
                                             0)));
        assert_string_equal(found, expected);
        free(found);
    }
    free(expected);
}

static expint_status read_shells(const char *path, double *fields) {
    simulation *s =
        simulation_create(NULL, WORDS("model.name=goy", "model.shells=3", "time.end=1"));
    const expint_status status = state_table_read(s->model, path, fields, &last_error);
    simulation_free(s);
    return status;
}

TEST(state_tables_mean_the_same_however_they_are_saved) {
    const char *const tables[] = {
        "shell,re,im\n0,1.5,-2\n1,0.25,1e-3\n2,-3,0\n",
        "0,1.5,-2\n1,0.25,1e-3\n2,-3,0\n",
        "re,index,im\n-3,2,0\n0.25,1,1e-3\n1.5,0,-2\n",
        "1.5 -2\n0.25 1e-3\n-3 0\n",
        "sep=;\nRun 7, March\n\nshell;re;im;\n0;1,5;-2;\n1;0,25;1,0E-3;\n2;-3;0;\n;;;\n",
        "State of 2024\n  0   1.5D0  -2.0\n  1   0.25   1.0d-3\n  2  -3.0    0\n",
        "shell\tre\tim\n0\t1,5\t-2\n1\t0,25\t0,001\n2\t-3\t0\n",
        "0 1,5 -2\n1 0,25 0,001\n2 -3 0\n",
        "\"shell\",\"re\",\"im\"\n\"0\",\"1,5\",\"-2\"\n\"1\",\"0,25\",\"0,001\"\n\"2\",\"-3\","
        "\"0\"\n",
        ",Im(u),n,Re(u),note\n0,0,2,-3,last\n1,-2,0,1.5,first\n2,1e-3,1,1/4,x\n",
        "# shell im re\n0.0e+00 -2 1.5\n1.0e+00 0.001 0.25 # fine\n2.0e+00 0 -3\n",
        " (1.5-2j)\n (0.25+0.001j)\n (-3+0j)\n",
        "shell,u\n0,1.5-2i\n1,0.25+1e-3i\n2,-3\n"};
    const double expected[16] = {1.5, 0.25, -3, [8] = -2, 1e-3, 0};
    for (size_t i = 0; i < XP_COUNT(tables) + SAVINGS; i++) {
        double found[16] = {0};
        NOW("table %zu", i);
        assert_ok(read_shells(i < XP_COUNT(tables)
                                  ? put_file("state.csv", tables[i])
                                  : save_as(tables[0], (int)(i - XP_COUNT(tables))),
                              found));
        for (size_t j = 0; j < 16; j++)
            assert_near(found[j], expected[j], 0);
    }
}

TEST(doubtful_state_tables_are_refused_with_the_cause) {
    const char *const cases[][2] = {
        {"", "state.csv:1: the state ends after 0 rows"},
        {"0,1,0\n1,1,0\n", "after 2 rows, but the model has 3"},
        {"0,1,0\n1,1,0\n2,1,0\n3,1,0\n", ":4: the state has more rows"},
        {"shell,re,im\n0,nan,nan\n1,1,0\n2,1,0\n", ":2: 'nan' is not a number: it is not finite"},
        {"0,1,0\n1,1x,0\n2,1,0\n", ":2: '1x'"},
        {"0,1,0\n1,,0\n2,1,0\n", ":2: '' is not a number"},
        {"1,1,0\n2,1,0\n3,1,0\n", "run from 0 to 2"},
        {"0,1,0\n0,1,0\n2,1,0\n", "shell 0 is repeated"},
        {"0,1,5,2,5\n1,1,5,2,5\n2,1,5,2,5\n", "decimal marks"},
        {"0;1,5;0\n1;1.234;0\n2;1;0\n", "ambiguous"},
        {"0;1.234,5;0\n1;1;0\n2;1;0\n", "ambiguous"},
        {"0 (1,2)\n1 (1,2)\n2 (1,2)\n", "ambiguous"},
        {"k,re,im\n4,1,0\n2,1,0\n1,1,0\n", ":2: shell is 4"},
        {"k,i,re,im\n1,0,1,0\n2,1,1,0\n4,2,1,0\n", "which column is shell"},
        {"abs phase\n1 0\n1 0\n1 0\n", ":1: cannot tell what the columns are"},
        {"0,(0.4),0\n1,1,0\n2,1,0\n", "negative number"},
        {"0,1.5-100,0\n1,1,0\n2,1,0\n", "without its E"},
        {"0,1/2/2024,0\n1,1,0\n2,1,0\n", "a date"},
        {"0,1,0\n1,#DIV/0!,0\n2,1,0\n", ":2: '#DIV/0!'"},
        {"0,1.5\n1,2.5\n2,3.5\n", "imaginary parts seem to be missing"},
        {"shell,abs,phase\n0,1,0\n1,1,0\n2,1,0\n", ":1: cannot tell what the columns are"}};
    for (size_t i = 0; i < XP_COUNT(cases); i++) {
        NOW("%s", cases[i][0]);
        assert_near(read_shells(put_file("state.csv", cases[i][0]), (double[16]){0}),
                    EXPINT_BAD_INPUT, 0);
        assert_contains(last_error.message, cases[i][1]);
    }
    assert_contains(
        assert_status(EXPTURB("run", RUN_FILE("ks.ini"), "--set", "model.points=128", "--set",
                              "model.length=22", "--set", "initial.file=" DATA("ks128_start.csv")),
                      2)
            .err,
        "check model.points and model.length");
}

static void check_same_as_erk43zb(const char *path) {
    expint_method *own = NULL, *built_in = NULL;
    assert_ok(expint_method_load(path, &own, &last_error));
    assert_ok(expint_method_load("ERK43ZB", &built_in, &last_error));
    assert_true(own->info.stages == 5 && own->info.order == 4 && own->info.estimate_order == 3);
    for (size_t i = 0; i < 35; i++)
        assert_true(xp_form_equal(&own->forms[i], &built_in->forms[i]));
    expint_method_free(own);
    expint_method_free(built_in);
}

TEST(tableaux_mean_the_same_however_they_are_saved) {
    for (int saving = 0; saving < SAVINGS; saving++)
        check_same_as_erk43zb(save_as(file_content(RUN_FILE("my-method.tableau"), NULL), saving));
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

TEST(malformed_tableaux_are_refused_with_their_line) {
    const char *const cases[][2] = {
        {"b = 1\nb = 1\n", ":2: b: repeated"},
        {"c = 0, 1\n\na2 = *\nb = *, p2 +\n", ":4: b: 'p2 +' is not a weight"},
        {"c = 0, 1\na2 = *\nb = *, p2*p1\n", ":3: b: 'p2*p1'"},
        {"c = 0, 1\na2 = *\nb = *, q\n", "'q' has no meaning"},
        {"c = 0, 1\na2 = *\nb = *, p9\n", "highest phi"},
        {"a2 = 1\nb = 1\n", ":2: b: has 1 entries, but the rows make 2 stages"},
        {"a3 = 1, 0\nb = 1, 0, 0\n", "without row a2"},
        {"a2 = 1, 0, 0\nb = 1, 0\n", ":1: a2: has 3 entries"},
        {"a2 = p1\nb = p1, 0\n", "needs its nodes"},
        {"c = 0, 1/2\na2 = 1\nb = 0, 1\n", ":2: a2: stage 2 sums to 1"},
        {"c = 0, 1\na2 = *, p2\nb = *, p2\n", ":2: a2: has 2 entries"},
        {"a2 = 1\nb = 1/2, 1/2\ne = 0.5, 0.5\n", ":3: e: equals b"},
        {"b = 1/0\n", "divides by zero"},
        {"ordr = 1\nb = 1\n", ":1: ordr: this is no key"},
        {"order = 2(1)\nb = 1\n", ":1: order"},
        {"b = 1\njust words\n", ":2: expected 'name = value'"},
        {"format = 2\nb = 1\n", "format 1"},
        {"a401 = 1\nb = 1\n", "at most 400 stages"},
        {"e = a7\nb = 1\na2 = b\n", ":2: b"}};
    for (size_t i = 0; i < XP_COUNT(cases); i++) {
        expint_method *method = NULL;
        NOW("%s", cases[i][0]);
        assert_near(expint_method_parse(cases[i][0], "own", &method, &last_error), EXPINT_BAD_INPUT,
                    0);
        assert_contains(last_error.message, cases[i][1]);
    }
}

/* The inputs that once broke a reader, and the fuzzer's seeds; then seeded damage to each. */
TEST(damaged_input_is_refused_cleanly) {
    static const char NOISE[] = "0123456789,;.=[]()*/^-+\n\t \"'#eipab\xC2\xFF";
    DIR *listing = opendir(SOURCE_PATH "/tests/fuzz/seeds");
    require(listing != NULL, "no seeds");
    int accepted = 0, refused = 0;
    for (const struct dirent *entry; (entry = readdir(listing));) {
        for (int trial = 0; entry->d_name[0] != '.' && trial < 150; trial++) {
            size_t size = 0;
            unsigned char *bytes = (unsigned char *)file_content(
                text(SOURCE_PATH "/tests/fuzz/seeds/%s", entry->d_name), &size);
            random_stream stream = random_start(size, (uint64_t)trial);
            for (int edit = 0; trial > 0 && edit <= trial % 3; edit++)
                bytes[random_bits(&stream) % size] =
                    (unsigned char)NOISE[random_bits(&stream) % (sizeof NOISE - 1)];
            const bool is_accepted = try_run_file(bytes, size) + try_tableau(bytes, size) +
                                         try_state_table(bytes, size) >
                                     0;
            accepted += is_accepted;
            refused += !is_accepted;
        }
    }
    closedir(listing);
    assert_true(accepted > 50 && refused > 500);
}

RUN_TESTS(CASE(numbers_in_their_many_spellings), CASE(every_double_reads_back_from_its_text),
          CASE(run_files_mean_the_same_however_they_are_saved),
          CASE(state_tables_mean_the_same_however_they_are_saved),
          CASE(doubtful_state_tables_are_refused_with_the_cause),
          CASE(tableaux_mean_the_same_however_they_are_saved),
          CASE(a_callers_decimal_comma_changes_nothing),
          CASE(malformed_tableaux_are_refused_with_their_line),
          CASE(damaged_input_is_refused_cleanly))
