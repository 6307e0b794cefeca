/* An A of small blocks, against the matrix exponential in long double. */
#include "tests/support/equations.h"

#include <complex.h>
#include <float.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

enum { MOST = 12, WIDE = MOST + 2, ENTRIES = 21, STRIDE = 24 };

typedef long double complex precise;

typedef struct {
    size_t n;
    precise at[WIDE][WIDE];
} matrix;

static matrix product(const matrix *a, const matrix *b) {
    matrix c = {.n = a->n};
    for (size_t i = 0; i < c.n; i++)
        for (size_t k = 0; k < c.n; k++)
            for (size_t j = 0; j < c.n; j++)
                c.at[i][j] += a->at[i][k] * b->at[k][j];
    return c;
}

static void add_to(matrix *sum, long double keep, const matrix *a) {
    for (size_t i = 0; i < a->n; i++)
        for (size_t j = 0; j < a->n; j++)
            sum->at[i][j] = keep * sum->at[i][j] + a->at[i][j];
}

static long double norm_of(const matrix *a) {
    long double norm = 0;
    for (size_t i = 0; i < a->n * a->n; i++)
        norm += cabsl(a->at[i / a->n][i % a->n]);
    return norm;
}

/* e^(t A) - 1, by Taylor's series and squaring. */
static matrix exponential_less_one(const matrix *a, long double t) {
    const int doublings = (int)fmaxl(0, 12 + log2l(fabsl(t) * norm_of(a)));
    matrix sum = {.n = a->n}, term = *a;
    const matrix zero = sum;
    for (int k = 1; k < 20; k++) {
        add_to(&term, ldexpl(t, -doublings) / k, &zero);
        add_to(&sum, 1, &term);
        term = product(&term, a);
    }
    for (int i = 0; i < doublings; i++) {
        const matrix square = product(&sum, &sum);
        add_to(&sum, 2, &square);
    }
    return sum;
}

/* y' = A y + force (1 + t), which a method of order 2 follows exactly. */
typedef struct {
    expint_problem problem;
    double re[MOST * MOST][STRIDE], im[MOST * MOST][STRIDE];
    const double *re_list[MOST * MOST], *im_list[MOST * MOST];
    double start[2 * MOST * STRIDE], force[2 * MOST * STRIDE];
} driven_system;

static int drive(double t, const double *y, double *out, void *user) {
    (void)y;
    const driven_system *s = user;
    for (size_t at = 0; at < (s->problem.components << s->problem.is_complex) * STRIDE; at++)
        out[at] = s->force[at] * (1 + t);
    return 0;
}

static driven_system *new_system(size_t n, bool is_complex, random_stream *stream) {
    driven_system *s = calloc(1, sizeof *s);
    assert_non_null(s);
    s->problem = (expint_problem){.size = ENTRIES,
                                  .components = n,
                                  .is_complex = is_complex,
                                  .source = drive,
                                  .user = s,
                                  .block_size = n,
                                  .blocks = s->re_list,
                                  .blocks_imag = is_complex ? s->im_list : NULL};
    for (size_t at = 0; at < (n << is_complex) * STRIDE; at++) {
        s->start[at] = at % STRIDE < ENTRIES ? creal(random_gaussian(stream)) : 0;
        s->force[at] = at % STRIDE < ENTRIES ? creal(random_gaussian(stream)) : 0;
    }
    return s;
}

static void put_block(driven_system *s, size_t entry, const matrix *a) {
    for (size_t at = 0; at < a->n * a->n; at++) {
        const precise value = a->at[at / a->n][at % a->n];
        if ((s->re[at][entry] = (double)creall(value)) != 0)
            s->re_list[at] = s->re[at];
        if ((s->im[at][entry] = (double)cimagl(value)) != 0)
            s->im_list[at] = s->im[at];
    }
}

static precise part_of(const driven_system *s, const double *y, size_t part, size_t entry) {
    if (!s->problem.is_complex || s->problem.blocks_act_on_planes)
        return y[part * STRIDE + entry];
    return y[2 * part * STRIDE + entry] + I * y[(2 * part + 1) * STRIDE + entry];
}

/* In the units that make the parts alike, and over what rounding in A alone would give. */
static double error_of_entry(const driven_system *s, size_t entry, double t, const double *y,
                             const double *units) {
    const size_t n = s->problem.block_size;
    matrix a = {.n = n + 2};
    precise start[WIDE] = {0};
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < n; j++)
            a.at[i][j] =
                (s->re[i * n + j][entry] + I * s->im[i * n + j][entry]) * units[j] / units[i];
        a.at[i][n] = part_of(s, s->force, i, entry) / units[i];
        start[i] = part_of(s, s->start, i, entry) / units[i];
    }
    a.at[n][n + 1] = start[n] = start[n + 1] = 1;
    const matrix change = exponential_less_one(&a, t);
    long double error = 0;
    for (size_t i = 0; i < n; i++) {
        precise exact = start[i];
        for (size_t j = 0; j < n + 2; j++)
            exact += change.at[i][j] * start[j];
        error += cabsl(part_of(s, y, i, entry) / units[i] - exact);
    }
    return (double)(error / (1 + norm_of(&change)) / (1 + fabs(t) * norm_of(&a)));
}

static const double PLAIN_UNITS[MOST] = {1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};

static double error_at(const driven_system *s, double t, const double *y, const double *units) {
    double worst = 0;
    for (size_t entry = 0; entry < ENTRIES; entry++) {
        const double error = error_of_entry(s, entry, t, y, units);
        worst = error <= worst || isnan(worst) ? worst : error;
    }
    return worst;
}

static solver start_solver(const driven_system *s, const char *method, expint_options options) {
    const solver made = solver_create(&s->problem, method, options);
    memcpy(expint_edit_state(made.integrator), s->start,
           (s->problem.components << s->problem.is_complex) * STRIDE * sizeof(double));
    return made;
}

/* Of a single step, at its end and inside it. */
static double error_of_step(const driven_system *s, double h, const double *units) {
    const solver made = start_solver(s, "erk43zb", (expint_options){.step = fabs(h)});
    const double *inside = NULL;
    assert_ok(expint_step(made.integrator, h, &last_error));
    assert_ok(expint_state_at(made.integrator, 0.3 * h, &inside, &last_error));
    const double error =
        error_at(s, h, expint_state(made.integrator), units) + error_at(s, 0.3 * h, inside, units);
    solver_free(made);
    return error;
}

typedef enum {
    GENERIC,
    WAVES,
    SINGULAR,
    JORDAN,
    NEARLY_JORDAN,
    HIDDEN_JORDAN,
    ONE_WAY,
    CYCLE,
    WEAK_LOOP,
    STIFF_AND_SLOW,
    KINDS
} block_kind;

/* H A H, for a reflection H. */
static matrix reflect(const matrix *a, random_stream *stream) {
    matrix h = {.n = a->n};
    long double u[MOST], squared = 0;
    for (size_t i = 0; i < a->n; i++) {
        u[i] = creal(random_gaussian(stream));
        squared += u[i] * u[i];
    }
    for (size_t i = 0; i < a->n; i++)
        for (size_t j = 0; j < a->n; j++)
            h.at[i][j] = (i == j) - 2 * u[i] * u[j] / squared;
    const matrix half = product(&h, a);
    return product(&half, &h);
}

static precise random_entry(block_kind kind, size_t i, size_t j, precise z, double gap) {
    const bool is_next = i == j + 1;
    switch (kind) {
    case GENERIC:
        return z - 3 * (i == j);
    case WAVES:
        return i > j ? z : 0;
    case SINGULAR:
        return i == j && i % 3 == 0 ? -cabsl(z) : 0;
    case JORDAN:
    case HIDDEN_JORDAN:
        return i == j ? -1 : is_next;
    case NEARLY_JORDAN:
        return i == j ? -1 + gap * z : is_next ? 1 : j > i ? gap * gap * z : 0;
    case ONE_WAY:
        return i == j ? -pow(gap, (double)(i % 3)) : i > j ? z : 0;
    case WEAK_LOOP: /* a stiff part looks on */
        return i == j && i == 4 ? -1e3 : is_next;
    case CYCLE:
        return is_next - (i == j);
    default:
        return i == j ? (i % 2 ? -gap * cabsl(z) : -1) : i > j ? gap * z : 0;
    }
}

static matrix random_block(block_kind kind, size_t n, bool is_complex, random_stream *stream) {
    const double gap = pow(10, -1 - 13 * random_uniform(stream));
    matrix a = {.n = n};
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < n; j++) {
            const double complex z = random_gaussian(stream);
            a.at[i][j] += random_entry(kind, i, j, is_complex ? z : creal(z), gap);
            if (kind == WAVES && i > j)
                a.at[j][i] = -conjl(a.at[i][j]);
        }
    }
    a.at[0][n - 1] += kind == CYCLE;
    a.at[0][xp_least(n, 4) - 1] -= kind == WEAK_LOOP ? pow(gap, 4) : 0;
    const bool is_hidden = kind == SINGULAR || kind == HIDDEN_JORDAN || kind == STIFF_AND_SLOW;
    return is_hidden ? reflect(&a, stream) : a;
}

TEST(blocks_of_every_kind_are_right_to_rounding) {
    static const size_t SIZES[] = {1, 2, 3, 4, 5, 7};
    random_stream stream = random_start(1, 0);
    for (size_t trial = 0; trial < 2 * KINDS * XP_COUNT(SIZES); trial++) {
        const block_kind kind = (block_kind)(trial % KINDS);
        const size_t n = SIZES[trial / KINDS / 2];
        const bool is_complex = trial / KINDS % 2;
        driven_system *s = new_system(n, is_complex, &stream);
        for (size_t entry = 0; entry < ENTRIES; entry++) {
            const matrix a = random_block(kind, n, is_complex && entry > 8 && entry % 3, &stream);
            put_block(s, entry, &a);
        }
        static const double STEPS[] = {1e-6, -0.4, 3, 1e2, 1e5};
        /* Over long times a chain grows so much that its errors say nothing. */
        for (size_t i = 0;
             i < XP_COUNT(STEPS) - (kind == GENERIC || kind == ONE_WAY || kind == WEAK_LOOP); i++) {
            NOW("kind %d, size %zu, complex %d, step %g", kind, n, is_complex, STEPS[i]);
            assert_below(error_of_step(s, STEPS[i], PLAIN_UNITS), 1e-13);
        }
        free(s);
    }
}

TEST(the_units_of_the_components_do_not_matter) {
    random_stream stream = random_start(2, 0);
    for (size_t trial = 0; trial < 24; trial++) {
        const size_t n = 2 + trial % 4;
        driven_system *s = new_system(n, false, &stream);
        double units[MOST];
        for (size_t i = 0; i < n; i++)
            units[i] = pow(10, 24 * random_uniform(&stream) - 12);
        for (size_t at = 0; at < n * STRIDE; at++) {
            s->start[at] *= units[at / STRIDE];
            s->force[at] *= units[at / STRIDE];
        }
        for (size_t entry = 0; entry < ENTRIES; entry++) {
            matrix a = random_block((const block_kind[]){GENERIC, WAVES, JORDAN}[trial % 3], n,
                                    false, &stream);
            for (size_t at = 0; at < n * n; at++)
                a.at[at / n][at % n] *= units[at / n] / units[at % n];
            put_block(s, entry, &a);
        }
        NOW("trial %zu", trial);
        assert_below(error_of_step(s, 1e-3, units) + error_of_step(s, 20, units), 1e-13);
        free(s);
    }
}

TEST(a_long_chain_and_a_deep_decay_keep_their_digits) {
    driven_system *s = new_system(MOST, false, &(random_stream){{1, 2, 3, 4}});
    memset(s->force, 0, sizeof s->force);
    memset(s->start, 0, sizeof s->start);
    const matrix chain = random_block(JORDAN, MOST, false, &(random_stream){{1, 2, 3, 4}});
    put_block(s, 0, &chain);
    s->start[0] = 1;
    static const double TIMES[] = {1e-3, 1, 300};
    for (const double *t = TIMES; t < TIMES + XP_COUNT(TIMES); t++) {
        const solver made = start_solver(s, "erk43zb", (expint_options){.step = *t});
        assert_ok(expint_step(made.integrator, *t, &last_error));
        for (size_t i = 0; i < MOST; i++)
            assert_relative(expint_state(made.integrator)[i * STRIDE],
                            pow(*t, (double)i) / tgamma((double)i + 1) * exp(-*t), 1e-12);
        solver_free(made);
    }
    free(s);
}

static driven_system *mixed_system(bool acts_on_planes) {
    random_stream stream = random_start(3, 0);
    driven_system *s = new_system(acts_on_planes ? 2 : 4, true, &stream);
    s->problem.block_size = 4;
    s->problem.blocks_act_on_planes = acts_on_planes;
    s->problem.blocks_imag = acts_on_planes ? NULL : s->im_list;
    for (size_t entry = 0; entry < ENTRIES; entry++) {
        const matrix a = random_block((block_kind)(entry % KINDS), 4, !acts_on_planes, &stream);
        put_block(s, entry, &a);
    }
    return s;
}

TEST(every_method_takes_blocks_of_components_and_of_planes) {
    for (int acts_on_planes = 0; acts_on_planes < 2; acts_on_planes++) {
        driven_system *s = mixed_system(acts_on_planes);
        for (const char *const *method = ONE_OF_EACH; *method; method++) {
            NOW("%s, planes %d", *method, acts_on_planes);
            const solver made =
                start_solver(s, *method, (expint_options){.rtol = 1e-8, .atol = 1e-8});
            assert_ok(expint_advance(made.integrator, 1, &last_error));
            assert_below(error_at(s, 1, expint_state(made.integrator), PLAIN_UNITS), 1e-7);
            solver_free(made);
        }
        free(s);
    }
}

/* The dense way knows A only by its products. */
TEST(a_diagonal_and_further_sets_of_components_agree_with_the_dense_way) {
    for (int acts_on_planes = 0; acts_on_planes < 2; acts_on_planes++) {
        driven_system *s = mixed_system(acts_on_planes);
        random_stream stream = random_start(4, 0);
        double rates[4 * STRIDE] = {0};
        for (size_t at = 0; at < XP_COUNT(rates); at++)
            rates[at] = at % STRIDE < 3 ? -random_uniform(&stream) : 0;
        const size_t length = 4 * s->problem.components * STRIDE;
        for (size_t at = 0; at < length; at++)
            s->start[at] = s->force[at] = at % STRIDE < 3 ? random_uniform(&stream) : 0;
        s->problem.size = STRIDE - 7;
        s->problem.components *= 2;
        s->problem.diagonals = 2;
        s->problem.diagonal = rates;
        s->problem.diagonal_imag = rates + 2 * STRIDE;
        const solver blocks = start_solver(s, "erk43zb", (expint_options){.step = 0.5}),
                     dense = start_solver(s, "erk43zb",
                                          (expint_options){.step = 0.5, .phi = EXPINT_PHI_PADE});
        assert_ok(expint_advance(blocks.integrator, 1, &last_error));
        assert_ok(expint_advance(dense.integrator, 1, &last_error));
        for (size_t at = 0; at < length; at++)
            assert_near(expint_state(blocks.integrator)[at], expint_state(dense.integrator)[at],
                        1e-13);
        solver_free(blocks);
        solver_free(dense);
        free(s);
    }
}

TEST(a_real_block_keeps_a_real_entry_real) {
    random_stream stream = random_start(5, 0);
    driven_system *s = new_system(3, true, &stream);
    for (size_t entry = 0; entry < ENTRIES; entry++) {
        const matrix a = random_block(WAVES, 3, entry > 0, &stream);
        put_block(s, entry, &a);
    }
    for (size_t part = 0; part < 3; part++)
        s->start[(2 * part + 1) * STRIDE] = s->force[(2 * part + 1) * STRIDE] = 0;
    const solver made = start_solver(s, "erk43zb", (expint_options){.step = 0.3});
    assert_ok(expint_advance(made.integrator, 3, &last_error));
    for (size_t part = 0; part < 3; part++)
        assert_true(expint_state(made.integrator)[(2 * part + 1) * STRIDE] == 0);
    solver_free(made);
    free(s);
}

TEST(a_change_of_the_blocks_is_followed) {
    driven_system *s = mixed_system(false), *changed = mixed_system(false);
    const solver made = start_solver(s, "erk43zb", (expint_options){.step = 1});
    s->re[1][0] = changed->re[1][0] = 7;
    assert_ok(expint_advance(made.integrator, 1, &last_error));
    assert_below(error_at(changed, 1, expint_state(made.integrator), PLAIN_UNITS), 1e-13);
    solver_free(made);
    free(s);
    free(changed);
}

enum { LARGE = 20000 };

static int square_each(double t, const double *y, double *out, void *user) {
    (void)t;
    (void)user;
    for (size_t at = 0; at < 2 * LARGE; at++)
        out[at] = -y[at] * y[at] * y[at];
    return 0;
}

TEST(threads_change_no_bit) {
    static double up[LARGE], down[LARGE], ends[2][2 * LARGE];
    for (size_t i = 0; i < LARGE; i++)
        down[i] = -(up[i] = sqrt((double)i));
    const expint_problem problem = {.size = LARGE,
                                    .components = 2,
                                    .source = square_each,
                                    .block_size = 2,
                                    .blocks = (const double *[]){NULL, up, down, NULL}};
    for (int threads = 1; threads <= 2; threads++) {
        omp_set_num_threads(2 * threads - 1);
        const solver made =
            solver_create(&problem, "erk43zb",
                          (expint_options){.rtol = 1e-3, .atol = 1e-3, .norm = EXPINT_NORM_RMS});
        for (size_t i = 0; i < LARGE; i++)
            expint_edit_state(made.integrator)[i] = 1;
        assert_ok(expint_advance(made.integrator, 0.1, &last_error));
        memcpy(ends[threads - 1], expint_state(made.integrator), sizeof ends[0]);
        solver_free(made);
    }
    assert_memory_equal(ends[0], ends[1], sizeof ends[0]);
}

static void assert_refused(expint_problem problem, const char *reason) {
    expint_method *method = NULL;
    expint *integrator = NULL;
    assert_ok(expint_method_load("erk43zb", &method, &last_error));
    assert_int_equal(
        expint_create(&problem, method, &(expint_options){.step = 1}, &integrator, &last_error),
        EXPINT_BAD_INPUT);
    assert_contains(last_error.message, reason);
    expint_method_free(method);
}

#define REFUSED_WITH(field, value, reason)                                                         \
    do {                                                                                           \
        expint_problem bad = s->problem;                                                           \
        bad.field = value;                                                                         \
        assert_refused(bad, reason);                                                               \
    } while (0)

TEST(bad_blocks_are_refused_with_the_reason) {
    driven_system *s = mixed_system(false);
    static const double DENSE[ENTRIES * ENTRIES] = {0};
    REFUSED_WITH(block_size, 0, "need their block_size");
    REFUSED_WITH(block_size, 3, "do not divide the 4 components");
    REFUSED_WITH(block_size, 200, "at most 128");
    REFUSED_WITH(is_complex, false, "need a complex state");
    REFUSED_WITH(blocks_act_on_planes, true, "cannot act on planes");
    REFUSED_WITH(diagonals, 3, "the same diagonals");
    REFUSED_WITH(dense, DENSE, "no other form");
    s->re[1][2] = NAN;
    assert_refused(s->problem, "problem.blocks[1][2] is not finite");
    free(s);
}

RUN_TESTS(CASE(blocks_of_every_kind_are_right_to_rounding),
          CASE(the_units_of_the_components_do_not_matter),
          CASE(a_long_chain_and_a_deep_decay_keep_their_digits),
          CASE(every_method_takes_blocks_of_components_and_of_planes),
          CASE(a_diagonal_and_further_sets_of_components_agree_with_the_dense_way),
          CASE(a_real_block_keeps_a_real_entry_real), CASE(a_change_of_the_blocks_is_followed),
          CASE(threads_change_no_bit), CASE(bad_blocks_are_refused_with_the_reason))
