/* Nesting the products of a shell model must not change their sum. */
#include "tests/support/model_files.h"

#include <string.h>

enum { SHELLS_TRIED = 11, TERMS = 6, MOST_DEGREE = 3 };

typedef struct {
    int shift;
    bool is_conjugated;
} factor;

typedef struct {
    int coefficient, power_of_k, degree;
    factor factors[MOST_DEGREE];
} product;

static int draw(random_stream *stream, int least, int most) {
    return least + (int)(random_bits(stream) % (uint64_t)(most - least + 1));
}

/* Appends its text. Few shifts are used, so that the products have factors in common. */
static product draw_product(random_stream *stream, char *equation, size_t room) {
    product p = {draw(stream, -3, 3), draw(stream, 0, 1), draw(stream, 2, MOST_DEGREE), {{0}}};
    snprintf(equation + strlen(equation), room - strlen(equation), " + (%d)*k^%d", p.coefficient,
             p.power_of_k);
    for (factor *f = p.factors; f < p.factors + p.degree; f++) {
        *f = (factor){draw(stream, -1, 2), draw(stream, 0, 1)};
        snprintf(equation + strlen(equation), room - strlen(equation), "*%s(u[n + (%d)])",
                 f->is_conjugated ? "conj" : "", f->shift);
    }
    return p;
}

static double complex value_of(const product *p, const double *y, int n) {
    double complex value = p->coefficient * pow(2, n * p->power_of_k);
    for (const factor *f = p->factors; f < p->factors + p->degree; f++) {
        const int at = n + f->shift;
        const double complex u = at < 0 || at >= SHELLS_TRIED
                                     ? 0
                                     : y[at] + I * y[expint_stride(SHELLS_TRIED) + (size_t)at];
        value *= f->is_conjugated ? conj(u) : u;
    }
    return value;
}

TEST(random_sums_of_products_have_their_values) {
    random_stream stream = random_start(21, 0);
    for (int trial = 0; trial < 60; trial++) {
        char equation[1024] = "space = shells\ncomplex u\ndt(u) = 0";
        product products[TERMS];
        for (int i = 0; i < TERMS; i++)
            products[i] = draw_product(&stream, equation, sizeof equation);
        NOW("%s", equation);
        simulation *s = simulation_create(NULL, WORDS(put_model(equation),
                                                      text("model.shells=%d", SHELLS_TRIED),
                                                      "initial.kind=random", "time.end=1"));
        simulation_start(s);
        const double *y = expint_state(s->integrator);
        const size_t stride = expint_stride(SHELLS_TRIED);
        double *slope = xp_allocate(2 * stride);
        require(slope != NULL, "no memory");
        s->model->problem.source(0, y, slope, s->model);
        for (int n = 0; n < SHELLS_TRIED; n++) {
            double complex expected = 0;
            double size = 0;
            for (const product *p = products; p < products + TERMS; p++) {
                expected += value_of(p, y, n);
                size += cabs(value_of(p, y, n));
            }
            assert_below(cabs(slope[n] + I * slope[stride + (size_t)n] - expected),
                         1e-14 * size + 1e-300);
        }
        xp_release(slope);
        simulation_free(s);
    }
}

RUN_TESTS(CASE(random_sums_of_products_have_their_values))
