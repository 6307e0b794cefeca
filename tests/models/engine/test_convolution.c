/* Seeded random polynomial equations, against sums over their modes or shells. */
#include "expint/base/blocks.h"
#include "tests/support/model_files.h"

#include <stdlib.h>
#include <string.h>

enum { FIELDS = 3, MOST_MODES = 32 * 32 * 32, MOST_SHELLS = 40, POOL = 96 };

/* Modes -reach..reach in each direction, or the shells from -reach on. */
typedef struct {
    double complex *values;
    const char *spelling;
} known;

typedef struct {
    random_stream stream;
    int dimensions;
    bool is_sphere;
    long cut[3], reach[3], shells;
    size_t points[3], count, used;
    double length[3];
    known fields[FIELDS]; /* a and b are real, and c is complex */
    double complex *pool;
} problem;

static long draw(problem *p, long count) {
    return (long)(random_bits(&p->stream) % (uint64_t)count);
}

static known fresh(problem *p, const char *spelling) {
    require(p->used < POOL, "too many terms");
    return (known){memset(p->pool + p->used++ * p->count, 0, p->count * sizeof *p->pool), spelling};
}

static long mode_of(const problem *p, size_t index, int direction) {
    for (int d = 0; d < direction; d++)
        index /= (size_t)(2 * p->reach[d] + 1);
    return (long)(index % (size_t)(2 * p->reach[direction] + 1)) - p->reach[direction];
}

static double wavenumber(const problem *p, size_t index, int d) {
    return 2 * M_PI / p->length[d] * (double)mode_of(p, index, d);
}

static bool is_kept(const problem *p, size_t i) {
    const long volume = (long)(p->points[0] * p->points[1] * p->points[2]);
    long squares = 0;
    for (int d = 0; d < 3; d++) {
        const long scaled = 3 * mode_of(p, i, d) * (volume / (long)p->points[d]);
        squares += scaled * scaled;
    }
    if (p->is_sphere)
        return squares < volume * volume;
    return labs(mode_of(p, i, 0)) <= p->cut[0] && labs(mode_of(p, i, 1)) <= p->cut[1] &&
           labs(mode_of(p, i, 2)) <= p->cut[2];
}

static known conjugated(problem *p, known f) {
    const known result = fresh(p, text("conj(%s)", f.spelling));
    for (size_t i = 0; i < p->count; i++)
        result.values[i] = conj(f.values[p->dimensions == 0 ? i : p->count - 1 - i]);
    return result;
}

static known times(problem *p, known a, known b) {
    const known result = fresh(p, text("%s*%s", a.spelling, b.spelling));
    for (size_t i = 0; i < p->count; i++) {
        if (p->dimensions == 0)
            result.values[i] = a.values[i] * b.values[i];
        for (size_t j = 0; p->dimensions > 0 && b.values[i] != 0 && j < p->count; j++)
            if (a.values[j] != 0)
                result.values[i + j - p->count / 2] += a.values[j] * b.values[i];
    }
    return result;
}

static known shifted_by(problem *p, known f, long shift) {
    const known result = fresh(p, text("(%s)[n%+ld]", f.spelling, shift));
    for (size_t i = 0; i < p->count; i++)
        result.values[i] = i + (size_t)shift < p->count ? f.values[i + (size_t)shift] : 0;
    return result;
}

/* The last two symbols make a real field complex. */
static known operated(problem *p, known f) {
    if (p->dimensions == 0)
        return shifted_by(p, f, draw(p, 17) - 8);
    const int d = (int)draw(p, p->dimensions), kind = (int)draw(p, 7);
    const char axis = "xyz"[d];
    const char *const openings[] = {text("d%c(", axis),
                                    "lap(",
                                    "fourier(1/k^2, ",
                                    "mean(",
                                    text("fourier(i*((k%c > 0) - (k%c < 0)), ", axis, axis),
                                    text("fourier(exp(k%c/9), ", axis),
                                    "fourier(2i + k, "};
    const known result = fresh(p, text("%s%s)", openings[kind], f.spelling));
    for (size_t i = 0; i < p->count; i++) {
        const double own = wavenumber(p, i, d),
                     k = hypot(hypot(wavenumber(p, i, 0), wavenumber(p, i, 1)),
                               wavenumber(p, i, 2));
        const double complex symbols[] = {
            I * own,      -k * k,   k > 0 ? 1 / (k * k) : 0, k == 0, I * ((own > 0) - (own < 0)),
            exp(own / 9), 2 * I + k};
        result.values[i] = is_kept(p, i) ? symbols[kind] * f.values[i] : 0;
    }
    return result;
}

static known random_product(problem *p, long degree, bool may_nest) {
    const long nested = may_nest && degree > 2 && draw(p, 2) ? 2 : 1;
    known factor = nested == 2 ? random_product(p, 2, false) : p->fields[draw(p, FIELDS)];
    factor = nested == 2 || draw(p, 2) ? operated(p, factor) : factor;
    factor = draw(p, 4) == 0 ? conjugated(p, factor) : factor;
    return degree > nested ? times(p, random_product(p, degree - nested, may_nest), factor)
                           : factor;
}

/* Adds a term to the slope of a field, and returns it as text. */
static const char *add_term(problem *p, int field, double complex *slope) {
    p->used = FIELDS;
    known product = random_product(p, 1 + draw(p, 5), true);
    product = draw(p, 3) == 0 ? operated(p, product) : product;
    const known term = fresh(p, product.spelling);
    const double complex factor = (double)(draw(p, 9) - 4) / 2 + I * (double)draw(p, 3);
    const bool is_driven = draw(p, 4) == 0;
    for (size_t i = 0; i < p->count; i++)
        term.values[i] = product.values[i] * factor * (is_driven ? cos(0.3) : 1) *
                         (p->dimensions == 0 ? pow(1.1, (double)i - (double)p->reach[0]) : 1);
    const known mirror = conjugated(p, term);
    for (size_t i = 0; i < p->count; i++)
        slope[i] += field == 2 ? term.values[i] : (term.values[i] + mirror.values[i]) / 2;
    return text("\n + %s((%g + %gi)*%s%s%s)", field == 2 ? "" : "re", creal(factor), cimag(factor),
                is_driven ? "cos(t)*" : "", p->dimensions == 0 ? "k*" : "", term.spelling);
}

static void set_up(problem *p) {
    p->count = 1;
    p->shells = 1 + draw(p, MOST_SHELLS);
    for (int d = 0; d < 3; d++) {
        p->points[d] =
            d >= p->dimensions ? 1 : (size_t)(4 + draw(p, (long[]){0, 40, 11, 5}[p->dimensions]));
        p->length[d] = 4 + (double)draw(p, 6);
        p->cut[d] = (long)(p->points[d] - 1) / 3;
        p->reach[d] = p->dimensions == 0 && d == 0 ? MOST_SHELLS + 32 : 5 * p->cut[d];
        p->count *= (size_t)(2 * p->reach[d] + 1);
    }
    for (int f = 0; f < FIELDS; f++) {
        const known u = p->fields[f] = fresh(p, WORDS("a", "b", "c")[f]);
        for (size_t i = 0; i < p->count; i++)
            if (p->dimensions == 0 ? mode_of(p, i, 0) >= 0 && mode_of(p, i, 0) < p->shells
                                   : is_kept(p, i))
                u.values[i] = 0.2 * random_gaussian(&p->stream);
        const known mirror = conjugated(p, u);
        for (size_t i = 0; f < 2 && i < p->count; i++)
            u.values[i] = (u.values[i] + mirror.values[i]) / 2;
        p->used--;
    }
}

/* Part 0 to 3 of the three fields, at a point of the grid. */
static double value_at(const problem *p, const known *fields, size_t part, size_t point) {
    const double complex *modes = fields[part < 2 ? part : 2].values;
    const size_t at[] = {point % p->points[0], point / p->points[0] % p->points[1],
                         point / p->points[0] / p->points[1]};
    double complex sum = p->dimensions == 0 ? modes[(size_t)p->reach[0] + point] : 0;
    for (size_t i = 0; p->dimensions > 0 && i < p->count; i++) {
        double turns = 0;
        for (int d = 0; d < 3 && is_kept(p, i); d++)
            turns += (double)mode_of(p, i, d) * (double)at[d] / (double)p->points[d];
        sum += is_kept(p, i) ? modes[i] * cexp(2 * M_PI * I * turns) : 0;
    }
    return part == 3 ? cimag(sum) : creal(sum);
}

static void whole_slope(model *m, const double *y, double *slope) {
    const xp_shape shape = model_shape(m);
    m->problem.source(0.3, y, slope, m);
    xp_add_blocks(&m->problem, y, slope);
    for (size_t at = 0; at < shape.length; at++) {
        const size_t rate = model_rate_index(m, at);
        const bool is_imaginary = at / shape.stride % 2;
        slope[at] += m->problem.diagonal[rate] * y[at];
        if (m->problem.diagonal_imag)
            slope[at] += m->problem.diagonal_imag[rate] *
                         (is_imaginary ? y[at - shape.stride] : -y[at + shape.stride]);
    }
}

static void compare(const problem *p, model *m, const known *slopes) {
    const size_t size = m->grid.slab_size, pitch = expint_stride(size),
                 length = model_shape(m).length;
    double *y = xp_allocate(2 * length + 4 * pitch), *slope = y + length, *slab = slope + length,
           largest = 0, worst = 0;
    for (size_t z = 0; z < m->grid.slabs; z++) {
        for (size_t i = 0; i < 4 * size; i++)
            slab[i / size * pitch + i % size] =
                value_at(p, p->fields, i / size, z * size + i % size);
        m->ops->import_slab(m, z, slab);
    }
    m->ops->end_import(m, y);
    whole_slope(m, y, slope);
    for (size_t z = 0; z < m->grid.slabs; z++) {
        const double *found = grid_slab(m, slope, z);
        for (size_t i = 0; i < 4 * size; i += 1 + size / 16) {
            const double expected = value_at(p, slopes, i / size, z * size + i % size),
                         error = fabs(found[i / size * pitch + i % size] - expected);
            largest = fmax(largest, fabs(expected));
            worst = error <= worst ? worst : error;
        }
    }
    assert_below(worst, 1e-12 * (1 + largest));
    xp_release(y);
}

static void try_models(int dimensions, int count) {
    double complex *pool = malloc((POOL + FIELDS) * MOST_MODES * sizeof *pool);
    for (int seed = 0; pool && seed < count; seed++) {
        problem p = {.stream = random_start((uint64_t)seed, (uint64_t)dimensions),
                     .dimensions = dimensions,
                     .is_sphere = dimensions > 1 && seed % 2,
                     .pool = pool};
        set_up(&p);
        char content[8192];
        snprintf(content, sizeof content, "real a, b\ncomplex c\n%s",
                 dimensions == 0
                     ? text("space = shells\ndefault ratio = 1.1\ndefault shells = %ld", p.shells)
                     : text("space = periodic %d", dimensions));
        for (int d = 0; d < 2 * dimensions; d++)
            snprintf(content + strlen(content), 64, "%s %g",
                     d == 0            ? "\ndefault points ="
                     : d == dimensions ? "\ndefault length ="
                                       : ",",
                     d < dimensions ? (double)p.points[d] : p.length[d - dimensions]);
        known slopes[FIELDS];
        for (int f = 0; f < FIELDS; f++) {
            slopes[f].values =
                memset(pool + (size_t)(POOL + f) * MOST_MODES, 0, p.count * sizeof *pool);
            snprintf(content + strlen(content), 64, "\ndt(%s) = 0", p.fields[f].spelling);
            for (long terms = 1 + draw(&p, 3); terms > 0; terms--)
                snprintf(content + strlen(content), 800, "%s", add_term(&p, f, slopes[f].values));
        }
        NOW("%s", content);
        simulation *s =
            simulation_create(NULL, WORDS(put_model(content), "time.end=1",
                                          p.is_sphere ? "model.truncation=sphere" : NULL));
        compare(&p, s->model, slopes);
        simulation_free(s);
    }
    assert_non_null(pool);
    free(pool);
}

TEST(shell_models_agree_with_their_sums) {
    try_models(0, 150);
}

TEST(lines_agree_with_a_convolution) {
    try_models(1, 100);
}

TEST(planes_agree_with_a_convolution) {
    try_models(2, 60);
}

TEST(boxes_agree_with_a_convolution) {
    try_models(3, 24);
}

RUN_TESTS(CASE(shell_models_agree_with_their_sums), CASE(lines_agree_with_a_convolution),
          CASE(planes_agree_with_a_convolution), CASE(boxes_agree_with_a_convolution))
