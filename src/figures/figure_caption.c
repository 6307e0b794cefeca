#include "src/figures/figure_caption.h"

#include "expint/base/machine.h"
#include "expint/base/text.h"
#include "models/expressions/numbers.h"
#include "src/formats/h5.h"
#include "src/formats/run_file.h"
#include "src/formats/table_scan.h"

#include <fnmatch.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LINE_WIDTH = 76, LARGEST_DENOMINATOR = 9, SMALL_FILE_BYTES = 16 << 20 };

static const char *text_of(const settings *s, const char *key) {
    const char *text = settings_given(s, key);
    return text ? text : "";
}

static double number_of(const settings *s, const char *key) {
    double value = NAN;
    return read_real(text_of(s, key), &value, NULL) == EXPINT_OK ? value : NAN;
}

static void append(figure_caption *c, const char *item) {
    const char *separator = c->items++ == 0 ? ":" : ",";
    const char *newline = strrchr(c->heading, '\n'), *line = newline ? newline + 1 : c->heading;
    const size_t length = strlen(c->heading);
    if (length + strlen(item) + 3 < sizeof c->heading)
        snprintf(c->heading + length, sizeof c->heading - length, "%s%c%s", separator,
                 strlen(line) + strlen(item) > LINE_WIDTH ? '\n' : ' ', item);
}

static void append_key(figure_caption *c, const settings *s, const char *key) {
    char item[96];
    const char *name = strchr(key, '.') + 1, *text = text_of(s, key);
    const int used = snprintf(item, sizeof item, "%.30s = ", name);
    size_t at = (size_t)used;
    while (*text && at + 16 < sizeof item) {
        char *end = NULL;
        const double value = strtod(text, &end);
        if (*text < '0' || *text > '9') {
            item[at++] = *text++;
        } else {
            at += (size_t)snprintf(item + at, sizeof item - at, "%.5g", value);
            text = end;
        }
    }
    item[at] = '\0';
    append(c, item);
}

/* Terms that are switched off, and keys that do not change the equation, are left out. */
static bool is_worth_saying(const settings *s, const char *key) {
    if (fnmatch("model.!(name|label|planning|padding|precision|rewrites)", key, FNM_EXTMATCH) !=
            0 ||
        xp_text_is_among(text_of(s, key), "blocks diagonal"))
        return false;
    const char *order = strstr(key, "_order");
    char owner[96];
    snprintf(owner, sizeof owner, "%.*s", order ? (int)(order - key) : (int)strlen(key), key);
    return number_of(s, owner) != 0 && !(order && number_of(s, key) == 1);
}

static void read_heading(figure_caption *c, const settings *s) {
    const char *key = settings_given(s, "model.label") ? "model.label" : "model.name",
               *force = text_of(s, "forcing.kind");
    snprintf(c->heading, sizeof c->heading, "%.60s", text_of(s, key));
    for (size_t i = 0; (key = settings_given_key(s, i)); i++)
        if (is_worth_saying(s, key))
            append_key(c, s, key);
    if (number_of(s, "run.members") > 1)
        append_key(c, s, "run.members");
    if (!*force || strcmp(force, "none") == 0)
        return;
    char item[48];
    snprintf(item, sizeof item, "forcing = %.20s", force);
    append(c, item);
    if (strcmp(force, "white") == 0 || strcmp(force, "power") == 0)
        append_key(c, s, "forcing.injection");
    else if (strcmp(force, "expression") != 0)
        append_key(c, s, "forcing.amplitude");
    if (strcmp(force, "ou") == 0)
        append_key(c, s, "forcing.correlation_time");
}

/* For the folders of versions 0.1 and 0.2, which lack output.guides. */
static const char *slopes_of(const char *model, const char *spectrum) {
    const bool has_enstrophy_flux = table_holds(spectrum, "enstrophy_flux", A_NONZERO_NUMBER);
    const bool has_shells = strcmp(model, "goy") == 0 || strcmp(model, "sabra") == 0;
    return strcmp(model, "ns2d") == 0 || (has_shells && has_enstrophy_flux) ? "5/3 3"
           : strcmp(model, "ns3d") == 0 || has_shells                       ? "5/3"
           : strcmp(model, "burgers") == 0                                  ? "2"
                                                                            : "";
}

/* As a small fraction where it is one. */
static void format_slope(double slope, char text[NUMBER_TEXT]) {
    for (int denominator = 1; denominator <= LARGEST_DENOMINATOR; denominator++) {
        const double numerator = round(slope * denominator);
        if (fabs(slope * denominator - numerator) < 1e-9 && numerator != 0) {
            snprintf(text, NUMBER_TEXT, denominator > 1 ? "%g/%d" : "%g", numerator, denominator);
            return;
        }
    }
    snprintf(text, NUMBER_TEXT, "%g", slope);
}

/* The script evaluates the slopes, so they never pass on as the user wrote them. */
static void read_slopes(figure_caption *c, settings *s, const char *spectrum) {
    if (!settings_given(s, "output.guides")) {
        snprintf(c->slopes, sizeof c->slopes, "%s", slopes_of(text_of(s, "model.name"), spectrum));
        return;
    }
    double slopes[2];
    char texts[2][NUMBER_TEXT] = {"", ""};
    const size_t count = settings_reals(s, "output.guides", slopes, 0, 2, ANY_NUMBER);
    for (size_t i = 0; i < count; i++)
        if (slopes[i] != 0)
            format_slope(slopes[i], texts[i]);
    snprintf(c->slopes, sizeof c->slopes, "%s%s%s", texts[0], *texts[0] && *texts[1] ? " " : "",
             texts[1]);
}

static double time_reached(const char *folder, double end) {
    static const char KEY[] = "\"time\":";
    char *summary = NULL;
    const file_path path = path_in(folder, "summary.json");
    if (is_regular_file(path.text))
        xp_text_read(path.text, SMALL_FILE_BYTES, &summary, NULL);
    const char *found = summary ? strstr(summary, KEY) : NULL;
    const double time = found ? strtod(found + strlen(KEY), NULL) : end;
    free(summary);
    return time;
}

/* The picture of a trajectory shows its first field, or the modulus if that is complex. */
static void read_field(figure_caption *c, const char *folder) {
    cells names;
    table_read_names(path_in(folder, "final_state.csv").text, &names);
    const char *name = names.count > 1 ? names.text[1] : "";
    const size_t length = strlen(name);
    if (strcmp(name, "re") == 0)
        snprintf(c->field, sizeof c->field, "|u|");
    else if (length > 3 && strcmp(name + length - 3, "_re") == 0)
        snprintf(c->field, sizeof c->field, "|%.*s|", (int)xp_least(length - 3, 32), name);
    else
        snprintf(c->field, sizeof c->field, "%.32s", name);
}

static bool has_three_dimensions(const char *folder) {
    const file_path path = path_in(folder, "final_state.h5");
    if (!is_regular_file(path.text))
        return false;
    h5_file file = h5_open(path.text, path.text, H5_READ, NULL);
    double sides[3];
    h5_get_values(&file, "length", H5_REAL, XP_COUNT(sides), sides);
    return h5_close(&file) == EXPINT_OK;
}

const char *figure_caption_source(const char *data) {
    if (strncmp(data, "bench", strlen("bench")) == 0)
        return "bench.ini";
    if (strcmp(data, "modes.csv") == 0)
        return "modes.ini";
    return strcmp(data, "order.csv") == 0 ? "order.ini" : "run.ini";
}

figure_caption figure_caption_read(const char *folder, const char *source) {
    const bool is_run = strcmp(source, "run.ini") == 0;
    const file_path path = path_in(folder, source);
    figure_caption c = {
        .has_exact = path_exists(path_in(folder, is_run ? "exact.csv" : "bench_exact.csv").text)};
    settings *s = NULL;
    expint_error ignored;
    if (is_regular_file(path.text) && run_file_read(path.text, &s, &ignored) == EXPINT_OK) {
        read_heading(&c, s);
        const char *method = text_of(s, "time.method"), *slash = strrchr(method, '/');
        snprintf(c.method, sizeof c.method, "%s", slash ? slash + 1 : method);
        read_slopes(&c, s, path_in(folder, is_run ? "spectrum.csv" : "bench_spectra.csv").text);
        c.from = number_of(s, "statistics.from");
        c.time = number_of(s, "time.end");
        c.decays = is_run && strcmp(text_of(s, "forcing.kind"), "none") == 0 &&
                   !table_holds(path_in(folder, "series.csv").text, "energy", A_RISE);
    }
    settings_free(s);
    if (is_run) {
        c.time = time_reached(folder, c.time);
        c.is_slice = has_three_dimensions(folder);
        read_field(&c, folder);
    }
    return c;
}

/* Nothing is special between single quotes but a quote and the end of the line. */
static void put_text(FILE *out, const char *name, const char *text) {
    fprintf(out, "%s = '", name);
    for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
        if (*c == '\n')
            fputs("'.\"\\n\".'", out);
        else
            fputc(*c < ' ' || strchr("'\"`\\@", *c) ? ' ' : *c, out);
    }
    fputs("'\n", out);
}

void figure_caption_write(const figure_caption *c, FILE *out) {
    put_text(out, "heading", c->heading);
    put_text(out, "method", c->method);
    put_text(out, "field", c->field);
    put_text(out, "slopes", c->slopes);
    fprintf(out,
            "from = %.8g\nif (!exists('until')) { until = %.8g }\ndecays = %d\nis_slice = "
            "%d\nhas_exact = %d\n",
            isfinite(c->from) ? c->from : 0, isfinite(c->time) ? c->time : 0, c->decays,
            c->is_slice, c->has_exact);
}
