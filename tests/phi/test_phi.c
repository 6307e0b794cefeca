#include "phi/phi.h"
#include "tests/support/checks.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

enum { ORDER = 4, LARGEST = 19 };

static double complex phi_of(int k, double complex z) {
    double re[EXPINT_MAX_PHI + 1], im[EXPINT_MAX_PHI + 1];
    assert_ok(expint_phi(creal(z), cimag(z), k, re, im, &last_error));
    return re[k] + I * im[k];
}

/* Each order also comes out of a call for higher ones, which takes another route. */
TEST(scalars_match_the_reference) {
    const table *t = read_table(DATA("phi.csv"));
    double worst[2] = {0, 0};
    for (size_t row = 0; row < t->rows; row++) {
        const int k = (int)cell(t, row, "k");
        const double complex z = cell(t, row, "z_re") + I * cell(t, row, "z_im"),
                             expected = cell(t, row, "phi_re") + I * cell(t, row, "phi_im");
        for (int highest = k; highest <= EXPINT_MAX_PHI; highest++) {
            NOW("phi_%d(%g%+gi) among %d", k, creal(z), cimag(z), highest);
            double re[EXPINT_MAX_PHI + 1], im[EXPINT_MAX_PHI + 1];
            assert_ok(expint_phi(creal(z), cimag(z), highest, re, im, &last_error));
            const double error = cabs(re[k] + I * im[k] - expected) / fmax(cabs(expected), DBL_MIN);
            assert_below(error, cimag(z) == 0 ? 2e-15 : 1e-14);
            worst[cimag(z) != 0] = fmax(worst[cimag(z) != 0], error);
        }
    }
    print_message("worst relative error: %.2g on the real axis, %.2g elsewhere\n", worst[0],
                  worst[1]);
}

TEST(scalars_match_their_series_at_random_points) {
    random_stream stream = random_start(1, 0);
    for (int trial = 0; trial < 20000; trial++) {
        const int k = trial % 6;
        const double complex z =
            5 * random_uniform(&stream) * (trial % 4 ? random_phase(&stream) : -1);
        long double complex sum = 1;
        for (int n = 80; n > 0; n--)
            sum = 1 + sum * z / (k + n);
        sum *= phi_at_zero(k);
        NOW("phi_%d(%.17g%+.17gi)", k, creal(z), cimag(z));
        assert_below((double)(cabsl(phi_of(k, z) - sum) / cabsl(sum)), 2e-15);
    }
}

TEST(a_phi_function_is_finite_where_only_the_exponential_overflows) {
    assert_relative(creal(phi_of(5, 720)), (double)(expl(720) / powl(720, 5)), 1e-14);
}

/* The other way to a matrix function: Taylor's series of the exponential of a block matrix with Z
 * in its corner and identities above the diagonal, whose first block row holds the phi_k. Only that
 * row is formed. With 113 bits, many doublings cost no digits that count. */
#ifdef __SIZEOF_FLOAT128__
typedef __float128 wide;
#else
typedef long double wide;
#endif

typedef struct {
    wide at[ORDER + 1][LARGEST * LARGEST];
} block_row;

/* out = left times the block matrix with the first row `top` and shifts^d / d! on diagonal d below.
 */
static void multiply_blocks(size_t n, const block_row *left, const block_row *top,
                            const wide *shifts, block_row *out) {
    block_row product = {{{0}}};
    for (size_t k = 0; k <= ORDER; k++) {
        for (size_t i = 0; i < n * n; i++) {
            for (size_t j = 0; j < n; j++)
                product.at[k][i] += left->at[0][i / n * n + j] * top->at[k][j * n + i % n];
            for (size_t d = 0; d < k; d++)
                product.at[k][i] += left->at[k - d][i] * shifts[d];
        }
    }
    *out = product;
}

static void wide_phi(size_t n, const double *z, block_row *sum) {
    const int doublings = 30, terms = 10;
    wide step = ldexp(1, -doublings);
    block_row generator = {{{0}}}, term = {{{0}}};
    for (size_t i = 0; i < n * n; i++) {
        generator.at[0][i] = z[i] * step;
        term.at[0][i] = i % (n + 1) == 0;
        generator.at[1][i] = term.at[0][i] * step;
    }
    *sum = term;
    for (int power = 1; power <= terms; power++) {
        multiply_blocks(n, &term, &generator, (wide[ORDER]){0, step}, &term);
        for (size_t k = 0; k <= ORDER; k++)
            for (size_t i = 0; i < n * n; i++)
                sum->at[k][i] += term.at[k][i] /= power;
    }
    for (int i = 0; i < doublings; i++) {
        multiply_blocks(n, sum, sum,
                        (wide[ORDER]){1, step, step * step / 2, step * step * step / 6}, sum);
        step *= 2;
    }
}

static void check_dense(const char *name, size_t n, const double *z, double tolerance) {
    double phi[(ORDER + 1) * LARGEST * LARGEST], worst = 0;
    block_row expected;
    wide_phi(n, z, &expected);
    assert_ok(expint_phi_dense(n, z, ORDER, phi, &last_error));
    for (size_t k = 0; k <= ORDER; k++) {
        double error = 0, size = 0;
        for (size_t i = 0; i < n * n; i++) {
            error = hypot(error, (double)(phi[k * n * n + i] - expected.at[k][i]));
            size = hypot(size, (double)expected.at[k][i]);
        }
        NOW("phi_%zu of %s", k, name);
        assert_below(error, tolerance * size);
        worst = size > 0 ? fmax(worst, error / size) : worst;
    }
    print_message("%s: %.2g\n", name, worst);
}

TEST(dense_functions_of_hard_matrices) {
    const double eigenvalues[] = {0, -3, 2, -60};
    for (size_t e = 0; e < XP_COUNT(eigenvalues); e++) {
        double jordan[8 * 8] = {0};
        for (size_t i = 0; i < 8; i++) {
            jordan[9 * i] = eigenvalues[e];
            if (i < 7)
                jordan[9 * i + 1] = 1;
        }
        check_dense(text("a Jordan block of %g", eigenvalues[e]), 8, jordan, 1e-12);
    }
    double steep[7 * 7] = {0};
    for (size_t i = 0; i < 7; i++) {
        steep[8 * i] = -91;
        if (i < 6)
            steep[8 * i + 1] = 390;
    }
    check_dense("a steep Jordan block", 7, steep, 1e-12);
    check_dense("a singular matrix", 3, (double[]){-1, -2, -3, -4, -5, -6, -7, -8, -9}, 1e-12);
    check_dense("a triangle of norm 1e6", 3, (double[]){-1e6, 5e5, 1e3, 0, -1, 2, 0, 0, -1e-3},
                1e-12);
    check_dense("a full matrix of norm 1e6", 3,
                (double[]){-1e6, 2e5, 1e5, 3e5, -5e5, 1e5, 1e4, 2e4, -1e5}, 1e-12);
}

TEST(dense_functions_of_the_chebyshev_operator) {
    simulation *s = simulation_create(NULL, WORDS("model.name=allen-cahn", "time.end=1"));
    assert_int_equal(s->model->problem.size, LARGEST);
    const double steps[] = {0.25, 4, 1e4};
    for (size_t k = 0; k < XP_COUNT(steps); k++) {
        double z[LARGEST * LARGEST];
        for (size_t i = 0; i < XP_COUNT(z); i++)
            z[i] = steps[k] * s->model->problem.dense[i];
        /* At the last the norm is 1e6, and rounding Z alone moves e^Z by that many ulps. */
        check_dense(text("the Chebyshev operator at h = %g", steps[k]), LARGEST, z,
                    k < 2 ? 1e-12 : 1e6 * DBL_EPSILON);
    }
    simulation_free(s);
}

enum { POINTS = 120 };

/* Diffusion with advection, which is stiff and not normal. */
static int transport(const double *x, double *out, void *code) {
    for (size_t i = 0; i < POINTS; i++)
        out[i] =
            -2000 * x[i] + (i > 0 ? 1200 * x[i - 1] : 0) + (i + 1 < POINTS ? 800 * x[i + 1] : 0);
    return code ? *(int *)code : 0;
}

TEST(krylov_meets_its_tolerance_or_fails) {
    static double z[POINTS * POINTS], phi[(ORDER + 1) * POINTS * POINTS];
    double vectors[ORDER + 1][POINTS], found[POINTS];
    const double *pointers[ORDER + 1] = {vectors[0], vectors[1], NULL, vectors[3], vectors[4]};
    random_stream stream = random_start(2, 0);
    for (int decade = -4; decade <= 0; decade++) {
        const double h = pow(10, decade);
        for (size_t j = 0; j < POINTS; j++) {
            double unit[POINTS] = {0};
            unit[j] = h;
            transport(unit, z + j * POINTS, NULL);
            for (size_t k = 0; k <= ORDER; k++)
                vectors[k][j] = pointers[k] ? creal(random_gaussian(&stream)) : 0;
        }
        assert_ok(expint_phi_dense(POINTS, z, ORDER, phi, &last_error));
        for (int digits = 3; digits <= 11; digits += 4) {
            NOW("h = %g with %d digits", h, digits);
            assert_ok(expint_phi_krylov(POINTS, transport, NULL, h, ORDER, pointers,
                                        pow(10, -digits), found, &last_error));
            double error = 0;
            for (size_t i = 0; i < POINTS; i++) {
                for (size_t j = 0; j < (size_t)(ORDER + 1) * POINTS; j++)
                    found[i] -= phi[j * POINTS + i] * vectors[j / POINTS][j % POINTS];
                error = hypot(error, found[i]);
            }
            assert_below(error, pow(10, -digits));
        }
    }
    assert_int_equal(
        expint_phi_krylov(POINTS, transport, NULL, 1, ORDER, pointers, 1e-20, found, &last_error),
        EXPINT_NO_CONVERGENCE);
    assert_int_equal(expint_phi_krylov(POINTS, transport, &(int){5}, 1, ORDER, pointers, 1e-6,
                                       found, &last_error),
                     EXPINT_CALLBACK_FAILED);
    assert_int_equal(last_error.callback_code, 5);
    vectors[1][3] = NAN;
    assert_int_equal(
        expint_phi_krylov(POINTS, transport, NULL, 1, ORDER, pointers, 1e-6, found, &last_error),
        EXPINT_BLOW_UP);
}

RUN_TESTS(CASE(scalars_match_the_reference), CASE(scalars_match_their_series_at_random_points),
          CASE(a_phi_function_is_finite_where_only_the_exponential_overflows),
          CASE(dense_functions_of_hard_matrices), CASE(dense_functions_of_the_chebyshev_operator),
          CASE(krylov_meets_its_tolerance_or_fails))
