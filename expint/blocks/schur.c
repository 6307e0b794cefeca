/* T = Q* D^-1 P* A P D Q. The permutation P keeps the zeros of a one-way coupling exact, the
 * scaling D makes the units of the parts irrelevant, and Q comes from the shifted QR iteration. */
#include "expint/blocks/schur.h"

#include <float.h>
#include <string.h>

enum { MOST_SWEEPS = 64, MOST_ITERATIONS = 300, ODD_SHIFT_EVERY = 10 };

/* Parts that drive each other, directly or not, form a cycle, which is named by its first part. */
typedef struct {
    size_t part, cycle, drivers;
    double scale;
} placed_part;

/* Orders the parts so that each is driven only by its own cycle and by later ones. */
static void order_parts(size_t n, const double complex *a, placed_part *order) {
    bool drives[EXPINT_MAX_BLOCK * EXPINT_MAX_BLOCK];
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++)
            drives[i * n + j] = i == j || a[i * n + j] != 0;
    for (size_t via = 0; via < n; via++)
        for (size_t i = 0; i < n; i++)
            for (size_t j = 0; drives[i * n + via] && j < n; j++)
                drives[i * n + j] |= drives[via * n + j];
    for (size_t i = 0; i < n; i++) {
        placed_part next = {i, i, 0, 1};
        for (size_t j = n; j-- > 0;) {
            next.drivers += drives[i * n + j];
            next.cycle = drives[i * n + j] && drives[j * n + i] ? j : next.cycle;
        }
        size_t at = i;
        for (; at > 0 &&
               (order[at - 1].drivers == next.drivers ? order[at - 1].cycle > next.cycle
                                                      : order[at - 1].drivers < next.drivers);
             at--)
            order[at] = order[at - 1];
        order[at] = next;
    }
}

/* Osborne's iteration on each cycle, by powers of two. The diagonal counts, so that a coupling that
 * is weak beside it is left alone. Returns whether the part was scaled. */
static bool balance_part(size_t n, double complex *t, placed_part *order, size_t i) {
    double row = 0, column = 0;
    for (size_t j = 0; j < n; j++) {
        row += order[j].cycle == order[i].cycle ? xp_size_of(t[i * n + j]) : 0;
        column += order[j].cycle == order[i].cycle ? xp_size_of(t[j * n + i]) : 0;
    }
    if (!(row > 4 * column || column > 4 * row) || !isnormal(row) || !isnormal(column))
        return false;
    const double factor = ldexp(1, (ilogb(row) - ilogb(column)) / 2);
    for (size_t j = 0; j < n; j++) {
        t[i * n + j] /= factor;
        t[j * n + i] *= factor;
    }
    order[i].scale *= factor;
    return true;
}

/* The unitary matrix (c s; -conj(s) c). */
typedef struct {
    double c;
    double complex s;
} rotation;

static double squared(double complex z) {
    return creal(z) * creal(z) + cimag(z) * cimag(z);
}

/* The one that takes (x, y) to (r, 0), for y other than 0. */
static rotation rotation_of(double complex x, double complex y) {
    const double unit = 1 / (xp_size_of(x) + xp_size_of(y));
    x *= unit;
    y *= unit;
    const double first = sqrt(squared(x)), both = sqrt(squared(x) + squared(y));
    if (first < DBL_EPSILON * DBL_EPSILON)
        return (rotation){0, conj(y) / both};
    return (rotation){first / both, x * conj(y) / (first * both)};
}

static void rotate_pairs(size_t count, size_t pitch, rotation g, double complex *x,
                         double complex *y) {
    for (size_t at = 0; at < count * pitch; at += pitch) {
        const double complex first = x[at];
        x[at] = g.c * first + g.s * y[at];
        y[at] = g.c * y[at] - conj(g.s) * first;
    }
}

/* T becomes G T G*, with G acting on the rows i and j. W gathers Q*. */
static void rotate(const xp_schur *f, rotation g, size_t i, size_t j) {
    const size_t n = f->n;
    rotate_pairs(n, 1, g, f->t + i * n, f->t + j * n);
    rotate_pairs(n, 1, g, f->w + i * n, f->w + j * n);
    rotate_pairs(n, n, (rotation){g.c, conj(g.s)}, f->t + i, f->t + j);
}

/* Clears that column below the subdiagonal. */
static void clear_column(const xp_schur *f, size_t column) {
    const size_t n = f->n, pivot = column + 1;
    for (size_t row = pivot + 1; row < n; row++) {
        if (xp_size_of(f->t[row * n + column]) >= DBL_MIN)
            rotate(f, rotation_of(f->t[pivot * n + column], f->t[row * n + column]), pivot, row);
        f->t[row * n + column] = 0;
    }
}

/* Wilkinson's: of the corner (a b; c d) that ends in this row, the eigenvalue nearer to d. That is
 * d - b c / (p + sqrt(p^2 + b c)), with p = (a - d) / 2. */
static double complex shift_at(const xp_schur *f, size_t last) {
    const double complex *d = f->t + last * f->n + last, *b = d - f->n, half_gap = (b[-1] - *d) / 2;
    const double size = xp_size_of(half_gap) + xp_size_of(*b) + xp_size_of(d[-1]);
    const double complex p = half_gap / size, product = *b / size * (d[-1] / size),
                         root = csqrt(p * p + product),
                         sum = creal(conj(p) * root) < 0 ? p - root : p + root;
    return squared(sum) < DBL_MIN ? *d : *d - size * (product * conj(sum) / squared(sum));
}

/* The first row of the unreduced part that ends in row `last`. */
static size_t deflate(const xp_schur *f, size_t last, double negligible) {
    size_t row = last;
    for (; row > 0; row--) {
        double complex *below = f->t + row * f->n + row - 1;
        const double neighbours = xp_size_of(below[1]) + xp_size_of(*(below - f->n));
        if (xp_size_of(*below) <= DBL_EPSILON * neighbours + negligible) {
            *below = 0;
            break;
        }
    }
    return row;
}

/* Small eigenvalues keep their digits if a subdiagonal entry is dropped only once it is rounding
 * beside its neighbours. If that takes too long, rounding beside the whole matrix will do. */
static bool triangularise(const xp_schur *f, double norm) {
    const size_t n = f->n;
    for (size_t column = 0; column + 2 < n; column++)
        clear_column(f, column);
    for (size_t last = n - 1; last > 0; last--) {
        for (int iteration = 1;; iteration++) {
            const bool is_slow = iteration > 3 * ODD_SHIFT_EVERY;
            const size_t first = deflate(f, last, DBL_MIN + (is_slow ? DBL_EPSILON * norm : 0));
            if (first == last)
                break;
            if (iteration == MOST_ITERATIONS)
                return false;
            double complex shift = shift_at(f, last);
            if (iteration % ODD_SHIFT_EVERY == 0)
                shift += CMPLX(0.75, 0.4) * xp_size_of(f->t[last * n + last - 1]);
            const double complex *top = f->t + first * n + first;
            rotate(f, rotation_of(*top - shift, top[n]), first, first + 1);
            for (size_t column = first; column + 1 < last; column++)
                clear_column(f, column);
        }
    }
    return true;
}

/* sizes = |Q*| sizes |Q| */
static void rotate_sizes(const xp_schur *f) {
    const size_t n = f->n;
    for (int side = 0; side < 2; side++) {
        const double *from = side == 0 ? f->sizes : f->scratch;
        double *to = memset(side == 0 ? f->scratch : f->sizes, 0, n * n * sizeof *to);
        for (size_t i = 0; i < n; i++)
            for (size_t k = 0; k < n; k++)
                for (size_t j = 0; j < n; j++)
                    to[j * n + i] += xp_size_of(f->w[i * n + k]) * from[k * n + j];
    }
}

bool xp_find_schur_form(const double complex *a, const xp_schur *form, xp_balance *balance) {
    const size_t n = form->n;
    placed_part order[EXPINT_MAX_BLOCK];
    order_parts(n, a, order);
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < n; j++) {
            form->t[i * n + j] = a[order[i].part * n + order[j].part];
            form->w[i * n + j] = i == j;
        }
    }
    bool has_scaled = true;
    for (int sweep = 0; sweep < MOST_SWEEPS && has_scaled; sweep++) {
        has_scaled = false;
        for (size_t i = 0; i < n; i++)
            has_scaled |= balance_part(n, form->t, order, i);
    }
    double norm = 0, given_norm = DBL_MIN, least = 1, most = 1;
    for (size_t at = 0; at < n * n; at++) {
        norm += form->sizes[at] = xp_size_of(form->t[at]);
        given_norm += xp_size_of(a[at]);
    }
    for (size_t i = 0; i < n; i++) {
        least = order[i].scale < least ? order[i].scale : least;
        most = order[i].scale > most ? order[i].scale : most;
    }
    /* Between two parts every entry of f(A) keeps its digits. Among more, one that stands for a
     * path of several couplings can be far below the norm, whichever entry of A is the largest. */
    const double shrinkage = fmax(norm / given_norm, n > 2 ? 0x1p-12 : 0);
    *balance = (xp_balance){norm, shrinkage * (most / least)};
    if (!triangularise(form, norm))
        return false;
    rotate_sizes(form);
    for (size_t i = 0; i < n; i++) {
        double complex row[EXPINT_MAX_BLOCK];
        memcpy(row, form->w + i * n, n * sizeof *row);
        for (size_t j = 0; j < n; j++) {
            form->v[order[j].part * n + i] = conj(row[j]) * order[j].scale;
            form->w[i * n + order[j].part] = row[j] / order[j].scale;
        }
    }
    return true;
}
