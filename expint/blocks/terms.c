#include "expint/blocks/terms.h"

#include "expint/base/error.h"

#include <float.h>
#include <string.h>

/* Of the size of the terms that make up an entry. */
static const double ROUNDING = 32 * DBL_EPSILON;

/* Eigenvalues are rounded to so many bits of that size, so that equal ones get equal bits. */
enum { KEPT_BITS = 48 };

/* An entry of an eigenvector above this would amplify rounding, and joins two clusters instead. */
static const double LARGEST_ENTRY = 64;

static const double MOST_AMPLIFICATION = 256;

/* T X = X D, where X is unit upper triangular, and D couples no two clusters. */
typedef struct {
    xp_schur form;
    double complex *x, *d, *product;
    size_t cluster[EXPINT_MAX_BLOCK]; /* of each eigenvalue, named by its first */
} clustered_form;

size_t xp_terms_scratch(size_t n) {
    return (2 * 6 + 2) * n * n;
}

static void lay_out(clustered_form *c, size_t n, double *scratch) {
    double complex *matrices = (double complex *)scratch;
    double *reals = (double *)(matrices + 6 * n * n);
    c->form = (xp_schur){n, matrices, matrices + n * n, matrices + 2 * n * n, reals, reals + n * n};
    c->x = matrices + 3 * n * n;
    c->d = matrices + 4 * n * n;
    c->product = matrices + 5 * n * n;
}

static double complex eigenvalue(const clustered_form *c, size_t i) {
    return c->form.t[i * c->form.n + i];
}

/* To a multiple of the last bit of `anchor`, which must be far larger. */
static double round_beside(double value, double anchor) {
    return (value + anchor) - anchor;
}

static void settle_eigenvalues(const xp_schur *f, bool is_real) {
    const size_t step = f->n + 1;
    for (size_t at = 0; at < f->n * f->n; at += step) {
        const double size = f->sizes[at],
                     anchor = isnormal(size) ? ldexp(1.5, ilogb(size) + 52 - KEPT_BITS) : 0;
        if (isfinite(anchor))
            f->t[at] =
                CMPLX(round_beside(creal(f->t[at]), anchor), round_beside(cimag(f->t[at]), anchor));
        if (is_real && fabs(cimag(f->t[at])) <= ROUNDING * size)
            f->t[at] = creal(f->t[at]);
        for (size_t earlier = 0; earlier < at; earlier += step)
            if (xp_size_of(f->t[at] - f->t[earlier]) <= ROUNDING * (size + f->sizes[earlier]))
                f->t[at] = f->t[earlier];
    }
}

static void join_clusters(clustered_form *c, size_t i, size_t j) {
    const size_t kept = c->cluster[i] < c->cluster[j] ? c->cluster[i] : c->cluster[j],
                 dropped = c->cluster[i] + c->cluster[j] - kept;
    for (size_t k = 0; k < c->form.n; k++)
        c->cluster[k] = c->cluster[k] == dropped ? kept : c->cluster[k];
}

/* Entry (i, j) of T X = X D is D_ij + (l_j - l_i) X_ij = r, where r is known from the entries to
 * the left and below. This gives r, or 0 if it is only rounding. */
static double complex remainder_at(const clustered_form *c, size_t i, size_t j) {
    const size_t n = c->form.n;
    double complex r = c->form.t[i * n + j];
    double size = c->form.sizes[i * n + j];
    for (size_t k = i + 1; k < j; k++) {
        const double complex taken = c->x[i * n + k] * c->d[k * n + j];
        r += c->form.t[i * n + k] * c->x[k * n + j] - taken;
        size += c->form.sizes[i * n + k] * xp_size_of(c->x[k * n + j]) + xp_size_of(taken);
    }
    return xp_size_of(r) <= ROUNDING * size ? 0 : r;
}

/* Bavely and Stewart's elimination. False if it has joined two clusters, and must begin again. */
static bool separate_clusters(clustered_form *c) {
    const size_t n = c->form.n;
    memset(c->d, 0, n * n * sizeof *c->d);
    for (size_t j = 0; j < n; j++) {
        c->d[j * n + j] = eigenvalue(c, j);
        for (size_t i = j; i-- > 0;) {
            const double complex r = remainder_at(c, i, j),
                                 gap = eigenvalue(c, j) - eigenvalue(c, i);
            const bool stays = c->cluster[i] == c->cluster[j] || r == 0;
            if (!stays && !(xp_size_of(r) <= LARGEST_ENTRY * xp_size_of(gap))) {
                join_clusters(c, i, j);
                return false;
            }
            c->d[i * n + j] = stays ? r : 0;
            c->x[i * n + j] = stays ? 0 : r / gap;
        }
    }
    return true;
}

/* V becomes V X, and W becomes X^-1 W. Then A = V D W. */
static void change_basis(const clustered_form *c) {
    const size_t n = c->form.n;
    for (size_t j = n; j-- > 0;) {
        for (size_t i = 0; i < j; i++) {
            const double complex x = c->x[i * n + j];
            for (size_t k = 0; x != 0 && k < n; k++) {
                c->form.v[k * n + j] += c->form.v[k * n + i] * x;
                c->form.w[i * n + k] -= x * c->form.w[j * n + k];
            }
        }
    }
}

static bool is_left_of(double complex a, double complex b) {
    if (creal(a) != creal(b))
        return creal(a) < creal(b);
    return fabs(cimag(a)) == fabs(cimag(b)) ? cimag(a) < cimag(b) : fabs(cimag(a)) < fabs(cimag(b));
}

/* The eigenvalue m that saves the most terms. Of several, it is the most damped, since f(m) is then
 * too small to have to be taken back. */
static double complex choose_base(const clustered_form *c) {
    double complex base = 0;
    size_t most = 0;
    for (size_t i = 0; i < c->form.n; i++) {
        size_t saved = 0;
        for (size_t j = 0; c->cluster[i] == i && j < c->form.n; j++)
            saved += c->cluster[j] == i || eigenvalue(c, j) == eigenvalue(c, i);
        if (saved > most || (saved == most && is_left_of(eigenvalue(c, i), base))) {
            most = saved;
            base = eigenvalue(c, i);
        }
    }
    return base;
}

/* How often the terms of an eigenvalue count, if those beyond this frequency stand for their
 * conjugates too. */
static int copies_of(double complex value, double frequency) {
    return 1 + (cimag(value) > frequency) - (cimag(value) < -frequency);
}

/* Such a frequency for a real matrix and a real base. No eigenvalue may be near it, and no cluster
 * across it; else it is infinite. */
static double mirroring_frequency(const clustered_form *c) {
    double frequency = 0;
    size_t copies = 0;
    for (size_t i = 0; i < c->form.n; i++)
        frequency = fmax(frequency, 0x1p-10 * c->form.sizes[i * (c->form.n + 1)]);
    for (size_t i = 0; i < c->form.n; i++) {
        const int own = copies_of(eigenvalue(c, i), 0.9 * frequency);
        if (own != copies_of(eigenvalue(c, i), 1.1 * frequency) ||
            own != copies_of(eigenvalue(c, c->cluster[i]), frequency))
            return INFINITY;
        copies += (size_t)own;
    }
    return copies == c->form.n ? frequency : INFINITY;
}

typedef struct {
    size_t count, members[EXPINT_MAX_BLOCK];
    bool is_node[EXPINT_MAX_BLOCK];
    double complex *product; /* N = (D - m)(D - l_1)... on the members, count x count */
} newton_basis;

/* N becomes (D - node) N. Both are upper triangular. */
static void multiply_by_factor(const clustered_form *c, const newton_basis *b,
                               double complex node) {
    const size_t count = b->count;
    for (size_t i = 0; i < count; i++) {
        const double complex *row = c->d + b->members[i] * c->form.n;
        for (size_t j = i; j < count; j++) {
            b->product[i * count + j] *= row[b->members[i]] - node;
            for (size_t k = i + 1; k <= j; k++)
                b->product[i * count + j] += row[b->members[k]] * b->product[k * count + j];
        }
    }
}

/* Leja's order, which keeps Newton's terms small: the member at which N is largest. It gives the
 * count if all are nodes already. */
static size_t next_node(const newton_basis *b) {
    size_t next = b->count;
    for (size_t i = 0; i < b->count; i++)
        if (!b->is_node[i] &&
            (next == b->count || xp_size_of(b->product[i * b->count + i]) >
                                     xp_size_of(b->product[next * b->count + next])))
            next = i;
    return next;
}

/* V N W has a term for each column of N that is not zero. */
static bool take_columns(const xp_term_finder *finder, const clustered_form *c,
                         const newton_basis *b, uint32_t nodes) {
    const size_t n = c->form.n;
    for (size_t j = 0; j < b->count; j++) {
        double complex left[EXPINT_MAX_BLOCK];
        bool is_zero = true;
        for (size_t row = 0; row < n; row++) {
            left[row] = 0;
            for (size_t i = 0; i <= j; i++)
                left[row] += c->form.v[row * n + b->members[i]] * b->product[i * b->count + j];
            is_zero = is_zero && left[row] == 0;
        }
        if (!is_zero && !finder->take(finder->context, nodes, left, c->form.w + b->members[j] * n))
            return false;
    }
    return true;
}

static bool take_cluster(const xp_term_finder *finder, const clustered_form *c, size_t first,
                         int copies, uint32_t nodes) {
    double complex node = finder->lists->lists[nodes].last;
    newton_basis b;
    b.count = 0;
    b.product = c->product;
    for (size_t i = first; i < c->form.n; i++) {
        b.is_node[b.count] = i == first && eigenvalue(c, i) == node;
        b.members[b.count] = i;
        b.count += c->cluster[i] == first;
    }
    for (size_t at = 0; at < b.count * b.count; at++)
        b.product[at] = at % (b.count + 1) == 0 ? copies : 0;
    for (;;) {
        multiply_by_factor(c, &b, node);
        const size_t next = next_node(&b);
        if (next == b.count)
            return true;
        b.is_node[next] = true;
        node = eigenvalue(c, b.members[next]);
        if (!xp_find_list(finder->lists, nodes, node, &nodes) ||
            !take_columns(finder, c, &b, nodes))
            return false;
    }
}

expint_status xp_find_terms(const xp_term_finder *finder, const double complex *a, uint32_t *base,
                            double *norm, expint_error *error) {
    clustered_form c;
    xp_balance balance;
    lay_out(&c, finder->n, finder->scratch);
    if (!xp_find_schur_form(a, &c.form, &balance))
        return XP_FAIL(error, EXPINT_NO_CONVERGENCE,
                       "the eigenvalues of a block of A do not converge");
    *base = XP_NO_LIST;
    *norm = balance.norm;
    if (!(balance.amplification <= MOST_AMPLIFICATION))
        return EXPINT_OK;
    settle_eigenvalues(&c.form, finder->takes_real_parts);
    for (size_t i = 0; i < finder->n; i++)
        c.cluster[i] = i;
    while (!separate_clusters(&c))
        continue;
    change_basis(&c);
    const double complex m = choose_base(&c);
    const double frequency =
        finder->takes_real_parts && cimag(m) == 0 ? mirroring_frequency(&c) : INFINITY;
    bool has_memory = xp_find_list(finder->lists, XP_NO_LIST, m, base);
    for (size_t i = 0; has_memory && i < finder->n; i++) {
        const int copies = c.cluster[i] == i ? copies_of(eigenvalue(&c, i), frequency) : 0;
        has_memory = copies == 0 || take_cluster(finder, &c, i, copies, *base);
    }
    return has_memory ? EXPINT_OK : XP_OUT_OF_MEMORY(error, "the blocks of A");
}
