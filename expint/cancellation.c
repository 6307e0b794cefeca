/* Notices when F cancels a stiff A. Each step then advances the slow motion by a few times 1/|A|,
 * whatever its length, and the result and its estimate make the same mistake.
 *
 * With J = dF/dy, the sign of it is a direction v in which A is stiff and J v = -A v. For a
 * diagonal A, that is an eigenvector of N = -A^-1 J with the eigenvalue 1, on the entries with |h
 * A| > 3. Starting from the last step's change, (1 + N) / 2 brings it out, and damps the eigenvalue
 * -1 that an exchange has too. Any other A has no cheap inverse, so there that change alone is
 * tried. */
#include "expint/base/blocks.h"
#include "expint/integrator.h"

#include <complex.h>
#include <stdio.h>
#include <string.h>

enum { ITERATIONS = 8, FIRST_REGULAR_STEP = 8, LONGEST_INTERVAL = 4096 };

static const double STIFF = 3;

/* A diffusivity with a contrast of 100 leaves a twelfth of A, and does no harm. */
static const double MOST_LEFT_OF_A = 0.025, MOST_OVERSHOOT = 1.1;

/* A step that grows by this factor can make further entries stiff. */
static const double GROWTH_BETWEEN_LOOKS = 8;

/* Between two steps, all vectors but the state and its slope are free. */
typedef struct {
    xp_stepper *stepper;
    xp_system *system;
    double t, h;
    double *direction, *image, *scratch;
} probe;

static double rate_at(const double *diagonal, size_t at) {
    return diagonal ? diagonal[at] : 0;
}

/* x = -x / A, or else x itself, on the stiff entries that A leaves uncoupled; and 0 on the others.
 */
static void keep_stiff(const probe *p, bool divides, double *x) {
    const expint_problem *problem = &p->system->problem;
    const xp_shape *shape = &p->system->shape;
    for (size_t c = 0; c < shape->components; c++) {
        const double least_square =
            xp_is_coupled(problem, c) ? INFINITY : STIFF * STIFF / (p->h * p->h);
        const size_t first = c % (1 + p->system->further_diagonals) * shape->stride;
        double *re = x + (c << shape->is_complex) * shape->stride, *im = re + shape->stride;
        for (size_t i = 0; i < shape->size; i++) {
            const double a = rate_at(problem->diagonal, first + i),
                         b = rate_at(problem->diagonal_imag, first + i), square = a * a + b * b;
            double complex factor = square > least_square;
            if (divides && square > least_square)
                factor = CMPLX(-a / square, b / square);
            const double complex z = factor * CMPLX(re[i], shape->is_complex ? im[i] : 0);
            re[i] = creal(z);
            if (shape->is_complex)
                im[i] = cimag(z);
        }
    }
}

typedef struct {
    double left_left, left_right, right_right;
} products;

/* Of `count` doubles from `first`, over all processes. */
static expint_status find_products(xp_system *system, const double *left, const double *right,
                                   size_t first, size_t count, products *found) {
    double sums[3] = {0, 0, 0}, unused = 0;
    for (size_t at = first; at < first + count; at++) {
        sums[0] += left[at] * left[at];
        sums[1] += left[at] * right[at];
        sums[2] += right[at] * right[at];
    }
    if (system->problem.reduce)
        XP_TRY(xp_called(system, "reduce",
                         system->problem.reduce(&unused, sums, 3, system->problem.user)));
    *found = (products){sums[0], sums[1], sums[2]};
    return EXPINT_OK;
}

static bool are_alike(products p) {
    return p.left_left > 0 && fabs(p.left_right - p.left_left) <= MOST_LEFT_OF_A * p.left_left &&
           p.right_right <= MOST_OVERSHOOT * p.left_left;
}

/* Scales the direction to one tolerance, by which the stages of a step may stray as well. Then
 * image = J v = F(y + v) - F(y). */
static expint_status apply_jacobian(const probe *p, double size) {
    const size_t length = p->system->shape.length;
    const xp_sum_kernels *kernels = p->system->kernels;
    double *const *vectors = p->stepper->space.vectors;
    kernels->blend(length, 1 / size, p->direction, 0, NULL, p->direction);
    kernels->blend(length, 1, p->direction, 1, vectors[XP_START], p->scratch);
    XP_TRY(xp_source(p->system, p->t, p->scratch, p->image));
    kernels->blend(length, -1, vectors[XP_SLOPES], 1, p->image, p->image);
    return EXPINT_OK;
}

static expint_status find_slope(const probe *p) {
    double *const *vectors = p->stepper->space.vectors;
    return p->stepper->first_slope == XP_SLOPE_CARRIED
               ? EXPINT_OK
               : xp_source(p->system, p->t, vectors[XP_START], vectors[XP_SLOPES]);
}

static expint_status try_diagonal(const probe *p, bool *cancels) {
    const size_t length = p->system->shape.length;
    keep_stiff(p, false, p->direction);
    for (int i = 0; i < ITERATIONS; i++) {
        double size = 0;
        XP_TRY(xp_scaled_size(p->stepper, p->direction, EXPINT_NORM_MAX, &size));
        if (!isnormal(size))
            break;
        if (i == 0)
            XP_TRY(find_slope(p));
        XP_TRY(apply_jacobian(p, size));
        keep_stiff(p, true, p->image);
        products found;
        XP_TRY(find_products(p->system, p->direction, p->image, 0, length, &found));
        *cancels = are_alike(found);
        /* N v holds all of the eigenvector, whose share at most doubles in each iteration left. */
        const double least_share = ldexp(4, i - ITERATIONS);
        if (*cancels || !(found.right_right > least_share * least_share * found.left_left))
            break;
        p->system->kernels->blend(length, 0.5, p->image, 0.5, p->direction, p->direction);
    }
    return EXPINT_OK;
}

/* scratch = -A v */
static expint_status apply_linear(const probe *p) {
    const size_t length = p->system->shape.length;
    memset(p->scratch, 0, length * sizeof *p->scratch);
    XP_TRY(xp_add_linear(p->system, p->direction, p->scratch));
    p->system->kernels->blend(length, -1, p->scratch, 0, NULL, p->scratch);
    return EXPINT_OK;
}

static expint_status try_matrix(const probe *p, bool *cancels) {
    const size_t length = p->system->shape.length;
    double size = 0;
    products found;
    XP_TRY(xp_scaled_size(p->stepper, p->direction, EXPINT_NORM_MAX, &size));
    XP_TRY(apply_linear(p));
    XP_TRY(find_products(p->system, p->direction, p->scratch, 0, length, &found));
    if (!isnormal(size) || !(p->h * p->h * found.right_right > STIFF * STIFF * found.left_left))
        return EXPINT_OK;
    XP_TRY(find_slope(p));
    XP_TRY(apply_jacobian(p, size));
    XP_TRY(apply_linear(p));
    XP_TRY(find_products(p->system, p->scratch, p->image, 0, length, &found));
    *cancels = are_alike(found);
    return EXPINT_OK;
}

/* It names the component that holds the most of the direction, and its largest entry there. */
static expint_status describe(expint *integrator, const probe *p) {
    const xp_shape *shape = &p->system->shape;
    const size_t doubles = shape->length / shape->components;
    expint_progress *progress = &p->system->progress;
    double most = 0;
    for (size_t c = 0; c < shape->components; c++) {
        products own;
        XP_TRY(find_products(p->system, p->direction, p->direction, c * doubles, doubles, &own));
        progress->cancelled_component = own.left_left > most ? c : progress->cancelled_component;
        most = fmax(most, own.left_left);
    }
    const double *v = p->direction + progress->cancelled_component * doubles;
    size_t largest = 0;
    for (size_t at = 1; at < doubles; at++)
        largest = fabs(v[at]) > fabs(v[largest]) ? at : largest;
    progress->cancelled_entry = largest < shape->stride ? largest : largest - shape->stride;
    snprintf(integrator->cancellation, sizeof integrator->cancellation,
             "at t = %.4g, F cancels the stiff A of component %zu, most at entry %zu. That holds "
             "back the slow motion, and the error estimate cannot see it, so the result may be "
             "wrong; move the term that cancels into A, or take a method that is not exponential",
             p->t, progress->cancelled_component, progress->cancelled_entry);
    progress->cancellation = integrator->cancellation;
    return EXPINT_OK;
}

static void plan_next_look(expint *integrator) {
    const uint64_t steps = integrator->system.progress.steps;
    integrator->look_above = fmax(integrator->look_above, GROWTH_BETWEEN_LOOKS * integrator->h);
    if (steps >= integrator->look_at)
        integrator->look_at =
            steps + (steps < FIRST_REGULAR_STEP ? FIRST_REGULAR_STEP - steps
                                                : xp_least(steps, LONGEST_INTERVAL));
}

expint_status xp_look_for_cancellation(expint *integrator, double limit) {
    xp_system *system = &integrator->system;
    xp_stepper *stepper = integrator->stepper;
    plan_next_look(integrator);
    if (stepper->method->info.family != EXPINT_EXPONENTIAL || stepper->other_row < 0 ||
        stepper->method->info.stages < 2 || system->progress.cancellation)
        return EXPINT_OK;
    double **vectors = stepper->space.vectors;
    const double h = fmin(integrator->h, fabs(limit - integrator->t));
    const probe p = {
        stepper,          system, integrator->t, h, vectors[XP_NEXT], vectors[XP_SLOPES + 1],
        vectors[XP_STAGE]};
    system->kernels->blend(system->shape.length, 1, vectors[XP_START], -1, p.direction,
                           p.direction);
    const uint64_t evaluations = system->progress.source_evaluations;
    bool cancels = false;
    const bool is_entrywise = xp_is_entrywise(system);
    expint_status status = EXPINT_OK;
    if (!is_entrywise || system->problem.block_size > 0)
        status = try_matrix(&p, &cancels);
    if (is_entrywise && status == EXPINT_OK && !cancels)
        status = try_diagonal(&p, &cancels);
    system->progress.source_evaluations = evaluations;
    return status == EXPINT_OK && cancels ? describe(integrator, &p) : status;
}
