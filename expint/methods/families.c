/* Families of classical methods: each rule writes the tableau of one member as text. */
#include "expint/base/error.h"
#include "expint/base/expression.h"
#include "expint/methods/catalog.h"
#include "expint/methods/method.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A line with `count` copies of an entry between its head and its tail. */
static void write_row(FILE *out, const char *head, int count, const char *entry, const char *tail) {
    fputs(head, out);
    for (int i = 0; i < count; i++)
        fprintf(out, "%s, ", entry);
    fprintf(out, "%s\n", tail);
}

/* Rows with one value below the diagonal and perhaps another on it, and equal weights. */
static void write_uniform_rows(FILE *out, int stages, const char *below, const char *diagonal) {
    for (int stage = diagonal ? 1 : 2; stage <= stages; stage++) {
        fprintf(out, "a%d = ", stage);
        write_row(out, "", diagonal ? stage - 1 : stage - 2, below, diagonal ? diagonal : below);
    }
    write_row(out, "b = ", stages - 1, "1/s", "1/s");
}

static void write_explicit_second_order(FILE *out, int stages) {
    fprintf(out, "summary = SSP coefficient %d\norder = 2(1)\n", stages - 1);
    write_uniform_rows(out, stages, "1/(s - 1)", NULL);
    write_row(out, "e = (s + 1)/s^2, ", stages - 2, "1/s", "(s - 1)/s^2");
    if (stages == 2)
        fputs("e:w = 0.694021459207626, 0.305978540792374\n", out);
    if (stages == 3)
        fputs("e:w = 0.635564950337195, 0.033488381714827, 0.330946667947978\n", out);
}

static void write_explicit_third_order(FILE *out, int n) {
    const int stages = n * n, low = (n - 1) * (n - 2) / 2, high = n * (n + 1) / 2;
    fprintf(out, "summary = SSP coefficient %d\norder = 3(2)\n", stages - n);
    for (int i = 2; i <= stages + 1; i++) {
        if (i <= stages)
            fprintf(out, "a%d = ", i);
        else
            fputs("b = ", out);
        for (int j = 1; j < i; j++)
            fprintf(out, "1/%d%s", low < j && j <= high && high < i ? n * (2 * n - 1) : n * (n - 1),
                    j + 1 < i ? ", " : "\n");
    }
    write_row(out, "e = ", stages - 1, "1/s", "1/s");
}

static void write_implicit_second_order(FILE *out, int stages) {
    fprintf(out, "summary = SSP coefficient %d; A-stable\norder = 2(1)\n", 2 * stages);
    write_uniform_rows(out, stages, "1/s", "1/(2s)");
    write_row(out, "e:e2 = ", stages - 2, "1/s", "5/(4s), 3/(4s)");
    write_row(out, "e:e1 = ", stages - 1, "2/(2s + 1)", "3/(2s + 1)");
    if (stages >= 4)
        write_row(out, "e:e3 = ", stages - 4, "1/s", "13/(12s), 10/(12s), 10/(12s), 15/(12s)");
}

static void write_implicit_third_order(FILE *out, int stages) {
    fprintf(out, "summary = SSP coefficient %d + sqrt(%d); not A-stable\norder = %s\n", stages - 1,
            stages * stages - 1, stages >= 3 ? "3(2)" : "3");
    fputs("r = sqrt(s^2 - 1)\n", out);
    write_uniform_rows(out, stages, "1/r", "(1 - r/(s + 1))/2");
    if (stages < 3)
        return;
    fputs("u = (21s + 39 - 3r)/(16 s^2 + 34s)\n", out);
    write_row(out, "e:e2 = ", stages - 3, "1/s", "u, (3s + 12 + 3r)/(8 s^2 + 17s), u");
    write_row(out, "e:e1 = ", stages - 2, "1/r",
              "(s - 1 - (s - 2) r/(s - 1))/2, (3 - s + (s - 2) r/(s + 1))/2");
}

static expint_status write_ssp(const char *name, FILE *out, expint_error *error) {
    const bool implicit = name[3] == 'i';
    char *end = NULL;
    const char *numbers = name + strlen("ssperk");
    const long count = *numbers == '-' ? strtol(numbers + 1, &end, 10) : 0;
    const long order = end && *end == '-' ? strtol(end + 1, &end, 10) : 0;
    const int stages = count >= 2 && count <= XP_MAX_STAGES && end && !*end ? (int)count : 0;
    const int root = (int)lround(sqrt(stages));
    if (implicit && (stages == 0 || order < 2 || order > 3))
        return XP_REFUSE(
            error, "there is no method %.40s; valid are sspirk-S-2 and sspirk-S-3 for S = 2 to %d",
            name, XP_MAX_STAGES);
    if (!implicit && (stages == 0 || !(order == 2 || (order == 3 && root * root == stages))))
        return XP_REFUSE(
            error,
            "there is no method %.40s; valid are ssperk-S-2 for S = 2 to %d, ssperk-S-3 for S = 3 "
            "or a square (4, 9, 16, ..., %d), ssperk-6-4 and ssperk-10-4",
            name, XP_MAX_STAGES, XP_MAX_STAGES);
    fprintf(out, "s = %d\n", stages);
    if (implicit)
        (order == 2 ? write_implicit_second_order : write_implicit_third_order)(out, stages);
    else if (order == 2)
        write_explicit_second_order(out, stages);
    else
        write_explicit_third_order(out, root);
    return EXPINT_OK;
}

static expint_status check_third_node(const char *text, expint_error *error) {
    const char *valid = "c3 may be 'a' or any number but 0, 1/2, 2/3, 1, (3-sqrt(3))/6, "
                        "(3+sqrt(3))/6 and (2-cbrt(5/4))/3; the published members are a, 432/625, "
                        "86/125 and 62/100";
    xp_form node;
    if (xp_parse_weight(text, &(xp_vocabulary){0}, &node, NULL) != EXPINT_OK ||
        !xp_form_is_constant(&node))
        return XP_REFUSE(error, "ck43-2n has no member or estimate '%.40s': %s", text, valid);
    const double singular[] = {
        0, 0.5, 2.0 / 3, 1, (3 - sqrt(3)) / 6, (3 + sqrt(3)) / 6, (2 - cbrt(1.25)) / 3};
    /* Closer than this, the coefficients are so large that rounding destroys the order. */
    const double margin = 1e-4;
    for (size_t i = 0; i < XP_COUNT(singular); i++)
        if (fabs(xp_form_at_zero(&node) - singular[i]) < margin)
            return XP_REFUSE(error, "ck43-2n is singular at c3 = %.40s: %s", text, valid);
    return EXPINT_OK;
}

static expint_status write_carpenter_kennedy(const char **option, FILE *out, expint_error *error) {
    const char *node = "(1 + cbrt(5/4))/3";
    if (*option && strcmp(*option, "a") != 0 && strcmp(*option, "e") != 0) {
        XP_TRY(check_third_node(*option, error));
        node = *option;
    }
    *option = NULL;
    fprintf(out,
            "summary = Carpenter and Kennedy, in 2N form\n"
            "order = 3(2)\n"
            "x = %s\n"
            "cubic = 12 x^3 - 24 x^2 + 16x - 3\n"
            "low_a = 0, -(36 x^3 - 48 x^2 + 18x - 1)/(9 (2x - 1)^3),"
            "        9 (x - 1) (2x - 1)^3/(3x - 2), -1/cubic\n"
            "low_b = (3x - 2)/(6x - 3), 3 (2x - 1)^2/(6x - 4), (1 - x)/cubic,"
            "        x (12 x^2 - 18x + 7)/(6 (x - 1) (6 x^2 - 6x + 1))\n"
            "e = a4\n",
            node);
    return EXPINT_OK;
}

static bool is_ssp_name(const char *name) {
    const size_t length = strlen("ssperk");
    return (strncmp(name, "ssperk", length) == 0 || strncmp(name, "sspirk", length) == 0) &&
           !strpbrk(name, "./");
}

bool xp_is_family_name(const char *name) {
    return is_ssp_name(name) || strcmp(name, "ck43-2n") == 0;
}

expint_status xp_write_family_member(const char *name, const char **option, FILE *out,
                                     expint_error *error) {
    return is_ssp_name(name) ? write_ssp(name, out, error)
                             : write_carpenter_kennedy(option, out, error);
}
