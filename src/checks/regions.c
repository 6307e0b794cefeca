/* stability.csv has the amplification on a grid, with a column for each region, and regions.csv
 * names those that are drawn. */
#include "src/checks/checker.h"

#include "src/formats/csv.h"

#include <complex.h>
#include <math.h>

enum { PICTURE_POINTS = 241, SURVEY_POINTS = 96, MOST_REGIONS = 10, MOST_TERMS = 33 };

/* Of h A, for an exponential method by itself. */
static const double DAMPINGS[] = {-2, -5, -10};

typedef struct {
    const expint_method *method; /* null for a missing estimate */
    expint_weights weights;
    double z, polynomial[MOST_TERMS];
    bool is_drawn;
} region;

typedef struct {
    double left, right, top;
} window;

typedef struct {
    region regions[MOST_REGIONS];
    size_t count;
    window shown;
} picture;

static double amplification(const region *r, double re, double im) {
    const expint_method_info *info = expint_method_describe(r->method);
    if (info->family != EXPINT_EXPONENTIAL)
        return fmin(1e6, expint_amplification(r->method, r->weights, re, im));
    double complex value = 0;
    for (int k = info->stages; k >= 0; k--)
        value = value * (re + I * im) + r->polynomial[k];
    return fmin(1e6, cabs(value));
}

static bool is_stable(const region *r, double re, double im) {
    return amplification(r, re, im) <= 1;
}

static bool is_crossed(const region *r, double radius) {
    for (int i = 0; i < SURVEY_POINTS; i++) {
        const double angle = M_PI * (i + 0.5) / SURVEY_POINTS;
        if (is_stable(r, radius * cos(angle), radius * sin(angle)) != is_stable(r, -radius, 0))
            return true;
    }
    return false;
}

/* Widens the window to the whole boundary, or if that has no end, to its part near the origin. */
static void take_in(const region *r, window *w) {
    const double farthest = 4096;
    double reach = farthest;
    while (reach > 1 && !is_crossed(r, reach / M_SQRT2))
        reach /= M_SQRT2;
    reach = reach == farthest ? 3 + expint_method_describe(r->method)->stages : 1.2 * reach;
    const double cell = reach / SURVEY_POINTS;
    for (int row = 0; row <= SURVEY_POINTS; row++) {
        for (int column = -SURVEY_POINTS; column < SURVEY_POINTS; column++) {
            if (is_stable(r, (column + 0.5) * cell, row * cell) !=
                is_stable(r, (column + 1.5) * cell, row * cell))
                *w = (window){fmin(w->left, column * cell), fmax(w->right, (column + 2) * cell),
                              fmax(w->top, (row + 1) * cell)};
        }
    }
}

static expint_status add_region(picture *p, const expint_method *method, expint_weights weights,
                                double z, bool is_drawn, expint_error *error) {
    const expint_method_info *info = expint_method_describe(method);
    region *r = &p->regions[p->count++];
    if (weights == EXPINT_ESTIMATE && !info->has_estimate)
        return EXPINT_OK;
    *r = (region){.method = method, .weights = weights, .z = z, .is_drawn = is_drawn};
    double denominator[MOST_TERMS];
    if (info->family == EXPINT_EXPONENTIAL)
        XP_TRY(expint_stability_function(method, weights, z, r->polynomial, denominator, error));
    if (is_drawn)
        take_in(r, &p->shown);
    return EXPINT_OK;
}

/* A blank line ends each row of the grid, as gnuplot's contours need. */
static void write_grid(FILE *out, const void *content) {
    const picture *p = content;
    const window *w = &p->shown;
    const double top = 1.15 * fmax(w->top, (w->right - w->left) / 4),
                 half_width = 1.15 * fmax((w->right - w->left) / 2, 0.7 * w->top);
    fputs("re,im,result,estimate", out);
    for (size_t i = 2; i < p->count; i++)
        fprintf(out, ",region%zu", i + 1);
    fputc('\n', out);
    for (int row = 0; row < PICTURE_POINTS; row++) {
        for (int column = 0; column < PICTURE_POINTS; column++) {
            double values[2 + MOST_REGIONS] = {
                (w->left + w->right) / 2 + half_width * (2.0 * column / (PICTURE_POINTS - 1) - 1),
                top * (2.0 * row / (PICTURE_POINTS - 1) - 1)};
            for (size_t i = 0; i < p->count; i++)
                values[2 + i] = p->regions[i].method
                                    ? amplification(&p->regions[i], values[0], values[1])
                                    : NAN;
            csv_numbers(out, values, 2 + p->count, 6);
        }
        fputc('\n', out);
    }
}

static void write_names(FILE *out, const void *content) {
    const picture *p = content;
    const bool is_split = p->regions[p->count - 1].z != 0;
    fputs("label,curve,column,is_split\n", out);
    for (size_t i = 0, curve = 0; i < p->count; i++) {
        const region *r = &p->regions[i];
        if (!r->is_drawn)
            continue;
        const char *name = expint_method_describe(r->method)->name;
        char label[320];
        if (is_split)
            snprintf(label, sizeof label, "%s at hA = %g", name, r->z);
        else
            snprintf(label, sizeof label, "%s",
                     r->weights == EXPINT_ESTIMATE ? "its estimate" : name);
        csv_label(out, label);
        fprintf(out, "%zu,%zu,%d\n", ++curve, i + 3, is_split);
    }
}

expint_status check_write_regions(const char *folder, expint_method *const *methods, size_t count,
                                  expint_error *error) {
    const bool is_split =
        count == 1 && expint_method_describe(methods[0])->family == EXPINT_EXPONENTIAL;
    picture p = {.shown = {-1, 0.5, 1}};
    XP_TRY(add_region(&p, methods[0], EXPINT_RESULT, 0, true, error));
    XP_TRY(add_region(&p, methods[0], EXPINT_ESTIMATE, 0, count == 1 && !is_split, error));
    for (size_t i = 1; i < count; i++)
        XP_TRY(add_region(&p, methods[i], EXPINT_RESULT, 0, true, error));
    for (size_t i = 0; is_split && i < XP_COUNT(DAMPINGS); i++)
        XP_TRY(add_region(&p, methods[0], EXPINT_RESULT, DAMPINGS[i], true, error));
    XP_TRY(write_file(folder, "regions.csv", write_names, &p, error));
    return write_file(folder, "stability.csv", write_grid, &p, error);
}
