/* The phi functions of whole blocks, by scaling and squaring a Taylor series. It only multiplies
 * and adds, so each entry keeps its digits, however unequal the entries are. */
#include "expint/base/simd.h"
#include "expint/blocks/kernels.h"

/* Beyond the order in which an entry first appears; accurate to rounding for a norm up to 1/4. */
enum { TAYLOR_TERMS = 12 };

/* out = constant I + factor left right */
static void multiply(size_t n, double constant, double factor, const cvec *left, const cvec *right,
                     cvec *out) {
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < n; j++) {
            cvec sum = {{0}, {0}};
            for (size_t k = 0; k < n; k++)
                sum = cvec_add_product(sum, left[i * n + k], right[k * n + j]);
            out[i * n + j] =
                cvec_add_scaled((cvec){vec_all(i == j ? constant : 0), {0}}, vec_all(factor), sum);
        }
    }
}

/* phi_k = 1 / k! + Z phi_(k+1), downwards from where that is negligible. The first matrix of phi
 * gets X = e^Z - 1, which keeps the digits of slow modes. */
static void sum_series(size_t n, size_t order, const cvec *z, cvec *phi, cvec *spare,
                       const double *inverse_factorials) {
    const size_t entries = n * n;
    cvec *highest = memset(phi + order * entries, 0, entries * sizeof *phi);
    for (size_t k = order + n + TAYLOR_TERMS; k-- > order;) {
        multiply(n, k == 0 ? 0 : inverse_factorials[k], 1, z, highest, spare);
        memcpy(highest, spare, entries * sizeof *spare);
    }
    for (size_t k = order; k-- > 0;)
        multiply(n, k == 0 ? 0 : inverse_factorials[k], 1, z, phi + (k + 1) * entries,
                 phi + k * entries);
}

/* 2^k phi_k(2 Z) = (X + 1) phi_k + sum_{l=1..k} phi_l / (k - l)!, and X becomes (X + 2) X. */
static void double_argument(size_t n, size_t order, cvec *phi, cvec *spare,
                            const xp_series_factors *series) {
    const size_t entries = n * n;
    for (size_t k = order + 1; k-- > 0;) {
        cvec *own = phi + k * entries;
        multiply(n, 0, 1, phi, own, spare);
        for (size_t at = 0; at < entries; at++) {
            cvec sum = cvec_add_scaled(spare[at], vec_all(k == 0 ? 2 : 1), own[at]);
            for (size_t l = 1; l <= k; l++)
                sum = cvec_add_scaled(sum, vec_all(series->inverse_factorials[k - l]),
                                      phi[l * entries + at]);
            own[at] = cvec_scale(vec_all(series->halves[k]), sum);
        }
    }
}

static void evaluate(const xp_matrix_functions *wanted) {
    const size_t n = wanted->n, entries = n * n;
    const int doublings = xp_count_doublings(wanted->factor * wanted->norm);
    const vec factor = vec_all(ldexp(wanted->factor, -doublings));
    cvec *z = (cvec *)wanted->scratch, *spare = z + entries, *phi = spare + entries;
    for (size_t lane = 0; lane < XP_BLOCK; lane += LANES) {
        for (size_t at = 0; at < entries; at++)
            z[at] = cvec_scale(factor, cvec_load(wanted->blocks + at * XP_ARRAY + lane, XP_BLOCK));
        sum_series(n, wanted->order, z, phi, spare, wanted->series->inverse_factorials);
        for (int done = 0; done < doublings; done++)
            double_argument(n, wanted->order, phi, spare, wanted->series);
        for (size_t i = 0; i < n; i++)
            phi[i * (n + 1)].re += 1;
        for (size_t k = 0; k <= wanted->order; k++)
            for (size_t at = 0; at < entries; at++)
                cvec_store(wanted->out + at * wanted->pitch + k * XP_ARRAY + lane, XP_BLOCK,
                           phi[k * entries + at]);
    }
}

const xp_matrix_kernels XP_VARIANT(xp_block_functions) = {evaluate};
