/* Divided differences of the phi functions, which stay accurate however close their nodes are. By
 * Opitz's formula, f[z_i..z_j] is entry (i, j) of f(Z), for the matrix Z with the nodes on its
 * diagonal and ones above it. So this is scaling and squaring, on a Taylor series. */
#include "expint/base/simd.h"
#include "expint/blocks/kernels.h"

/* Accurate to rounding for nodes up to 1/4. */
enum { TAYLOR_TERMS = 13 };

/* The nodes are scaled, but the differences are taken with respect to the scaled ones. */
typedef struct {
    size_t length, order;
    cvec *nodes;
    cvec *less_one;    /* e^z_i - 1 */
    cvec *exponential; /* exp[z_i..z_j], by rows */
    cvec *phi;         /* phi_k[z_0..z_j], with a row for each k from 1 */
} tables;

XP_INLINE cvec times(cvec left, cvec right) {
    return cvec_add_product((cvec){{0}, {0}}, left, right);
}

/* sum over m >= first of h_m factors_m, with the small terms first */
XP_INLINE cvec taylor_sum(const cvec *h, size_t first, const double *factors) {
    cvec sum = {{0}, {0}};
#pragma GCC unroll 16
    for (size_t m = TAYLOR_TERMS; m-- > first;)
        sum = cvec_add_scaled(sum, vec_all(factors[m]), h[m]);
    return sum;
}

/* phi_k[z_i..z_j] = sum_m h_m / (m + j - i + k)!, where h_m is the sum of all products of m of
 * these nodes: h_m(z_i..z_j) = h_m(z_i..z_(j-1)) + z_j h_(m-1)(z_i..z_j). */
XP_INLINE void sum_series(const tables *t, const double *inverse_factorials) {
    const size_t n = t->length;
    for (size_t i = 0; i < n; i++) {
        cvec h[TAYLOR_TERMS];
#pragma GCC unroll 16
        for (size_t m = 0; m < TAYLOR_TERMS; m++)
            h[m] = (cvec){vec_all(m == 0), {0}};
        for (size_t j = i; j < n; j++) {
#pragma GCC unroll 16
            for (size_t m = 1; m < TAYLOR_TERMS; m++)
                h[m] = cvec_add_product(h[m], t->nodes[j], h[m - 1]);
            if (j == i)
                t->less_one[i] = taylor_sum(h, 1, inverse_factorials);
            t->exponential[i * n + j] = taylor_sum(h, 0, inverse_factorials + j - i);
            for (size_t k = 1; i == 0 && k <= t->order; k++)
                t->phi[(k - 1) * n + j] = taylor_sum(h, 0, inverse_factorials + j + k);
        }
    }
}

/* sum over m = first..j of row_m exp[z_m..z_j] */
XP_INLINE cvec times_column(const tables *t, const cvec *row, size_t first, size_t j) {
    cvec sum = {{0}, {0}};
    for (size_t m = first; m <= j; m++)
        sum = cvec_add_product(sum, row[m], t->exponential[m * t->length + j]);
    return sum;
}

/* e^2z - 1 = (e^z - 1)(e^z + 1) keeps the digits of a slow node, and (e^z)^2 those of one that has
 * decayed. */
XP_INLINE void double_node(cvec *less_one, cvec *exponential) {
    const cvec square = times(*exponential, *exponential);
    const vec_bits has_decayed = cvec_squared(square) < 0.25;
    *less_one = times(*less_one, (cvec){exponential->re + 1, exponential->im});
    *exponential = (cvec){vec_choose(has_decayed, square.re, less_one->re + 1),
                          vec_choose(has_decayed, square.im, less_one->im)};
}

/* 2^k phi_k(2 Z) = phi_k(Z) e^Z + sum_{l=1..k} phi_l(Z) / (k - l)!. The ones above the diagonal
 * double too, so a difference over p + 1 nodes is also divided by 2^p. */
XP_INLINE void double_nodes(const tables *t, const double *inverse_factorials,
                            const double *halves) {
    const size_t n = t->length;
    for (size_t k = t->order; k >= 1; k--) {
        cvec *row = t->phi + (k - 1) * n;
        for (size_t j = n; j-- > 0;) {
            cvec sum = times_column(t, row, 0, j);
            for (size_t l = 1; l <= k; l++)
                sum = cvec_add_scaled(sum, vec_all(inverse_factorials[k - l]),
                                      t->phi[(l - 1) * n + j]);
            row[j] = cvec_scale(vec_all(halves[k + j]), sum);
        }
    }
    for (size_t i = 0; i < n; i++) {
        cvec *row = t->exponential + i * n;
        for (size_t j = n - 1; j > i; j--)
            row[j] = cvec_scale(vec_all(halves[j - i]), times_column(t, row, i, j));
        double_node(&t->less_one[i], &row[i]);
    }
}

static int count_doublings(const xp_differences *wanted) {
    vec largest = {0};
    for (size_t i = 0; i < wanted->length; i++) {
        for (size_t lane = 0; lane < XP_BLOCK; lane += LANES) {
            const cvec z = cvec_load(wanted->nodes + 2 * i * XP_BLOCK + lane, XP_BLOCK);
            largest = vec_max(largest, vec_abs(z.re) + vec_abs(z.im));
        }
    }
    return xp_count_doublings(wanted->factor * vec_largest(largest));
}

XP_INLINE void divide_lists(const xp_differences *wanted, size_t n, cvec *scratch) {
    const tables t = {n,           wanted->order,   scratch,
                      scratch + n, scratch + 2 * n, scratch + (2 + n) * n};
    double power = 1;
    for (size_t i = 1; i < n; i++)
        power *= wanted->factor;
    const int doublings = count_doublings(wanted);
    const vec factor = vec_all(ldexp(wanted->factor, -doublings));
    for (size_t lane = 0; lane < XP_BLOCK; lane += LANES) {
        for (size_t i = 0; i < n; i++)
            t.nodes[i] =
                cvec_scale(factor, cvec_load(wanted->nodes + 2 * i * XP_BLOCK + lane, XP_BLOCK));
        sum_series(&t, wanted->series->inverse_factorials);
        for (int done = 0; done < doublings; done++)
            double_nodes(&t, wanted->series->inverse_factorials, wanted->series->halves);
        for (size_t k = 0; k <= t.order; k++)
            cvec_store(
                wanted->out + 2 * k * XP_BLOCK + lane, XP_BLOCK,
                cvec_scale(vec_all(power), k == 0 ? t.exponential[n - 1] : t.phi[k * n - 1]));
    }
}

/* Nearly all lists have one node or two, and then the loops over them unroll. */
static void divide(const xp_differences *wanted) {
    cvec few[2 * (2 + EXPINT_MAX_PHI + 2)];
    if (wanted->length == 1)
        divide_lists(wanted, 1, few);
    else if (wanted->length == 2)
        divide_lists(wanted, 2, few);
    else
        divide_lists(wanted, wanted->length, (cvec *)wanted->scratch);
}

static const xp_weight_term *weigh(const xp_weight_term *terms, size_t count, const double *arrays,
                                   double *const *out) {
    const xp_weight_term *term = terms;
    for (size_t lane = 0; lane < XP_BLOCK; lane += LANES) {
        term = terms;
        for (size_t i = 0; i < count; i++) {
            cvec sum = {{0}, {0}};
            do
                sum = cvec_add_scaled(
                    sum, vec_all(term->factor),
                    cvec_load(arrays + 2 * XP_BLOCK * term->array + lane, XP_BLOCK));
            while (!term++->ends_weight);
#pragma GCC unroll 8
            for (size_t j = 0; j < LANES; j++) {
                out[lane + j][2 * i] = sum.re[j];
                out[lane + j][2 * i + 1] = sum.im[j];
            }
        }
    }
    return term;
}

const xp_difference_kernels XP_VARIANT(xp_block_differences) = {divide, weigh};
