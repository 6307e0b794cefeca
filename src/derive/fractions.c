/* Numbers and weights as the text of a tableau. */
#include "models/settings/settings.h"
#include "src/derive/template.h"

#include <math.h>

/* A number that is no such fraction passes for one about once in 100,000 times. */
static const double ROUNDING = 1e-13, LONGEST_DENOMINATOR = 20000;

double fraction_denominator(double value, double tolerance, double most) {
    double rest = value - floor(value);
    for (double before = 0, denominator = 1; denominator <= most;) {
        if (fabs(round(value * denominator) / denominator - value) <= tolerance)
            return denominator;
        const double whole = floor(1 / rest), next = whole * denominator + before;
        rest = 1 / rest - whole;
        before = denominator;
        denominator = next;
    }
    return 0;
}

void write_number(FILE *out, double value, bool as_fraction) {
    const double denominator =
        as_fraction ? fraction_denominator(value, ROUNDING, LONGEST_DENOMINATOR) : 0;
    char text[NUMBER_TEXT];
    if (denominator == 0)
        fputs(format_number(value, text), out);
    else
        fprintf(out, denominator == 1 ? "%.0f" : "%.0f/%.0f", round(value * denominator) + 0.0,
                denominator);
}

void write_terms(FILE *out, const xp_term *terms, size_t count, bool as_fractions) {
    bool is_first = true;
    for (const xp_term *term = terms; term < terms + count; term++) {
        const double size = fabs(term->coefficient);
        if (size <= (as_fractions ? ROUNDING : 0))
            continue;
        fputs(term->coefficient < 0 ? (is_first ? "-" : " - ") : is_first ? "" : " + ", out);
        is_first = false;
        if (term->scale == 0 || fabs(size - 1) > (as_fractions ? ROUNDING : 0)) {
            write_number(out, size, as_fractions);
            fputs(term->scale == 0 ? "" : " ", out);
        }
        if (term->scale != 0)
            fprintf(out, "p%d", term->order);
        if (term->scale != 0 && term->scale != 1) {
            fputc('[', out);
            write_number(out, term->scale, true);
            fputc(']', out);
        }
    }
    if (is_first)
        fputc('0', out);
}
