/* An A known by its products: each row takes one Krylov sum for each argument that it uses. */
#include "expint/operators/operator.h"

#include <string.h>

/* The share of a step's tolerance that one sum may use, and the tolerance of equal steps. */
static const double KRYLOV_SHARE = 0.01, EQUAL_STEP_TOLERANCE = 1e-13;

typedef struct {
    xp_operator base;
    phi_krylov *krylov;
    double *gathered, *part; /* what each phi_k acts on, and the sum for one argument */
    double h;
} krylov_operator;

static int product(const double *x, double *out, void *context) {
    xp_system *system = context;
    memset(out, 0, system->shape.length * sizeof *out);
    return xp_add_linear(system, x, out) != EXPINT_OK;
}

/* The Krylov error is in the 2-norm, so it must stay below what the smallest entry may have. */
static double tolerance_of(const xp_operator *op, double h) {
    const xp_space *space = op->space;
    double least = INFINITY, squares = 0;
    for (size_t i = 0; i < xp_unknowns(&space->shape); i++) {
        const double entry = space->vectors[XP_START][xp_padded_index(&space->shape, i)];
        least = fmin(least, fabs(entry));
        squares += entry * entry;
    }
    if (op->system->options.step > 0)
        return EQUAL_STEP_TOLERANCE * sqrt(squares);
    return KRYLOV_SHARE * xp_tolerance_factor(op->system, h) * (space->atol + space->rtol * least);
}

/* Returns the highest order that the row takes at this scale, or -1. */
static int gather(krylov_operator *self, const xp_plan_row *row, const xp_plan_request *request,
                  int scale_index, const double **vectors) {
    const xp_operator *op = &self->base;
    const size_t length = op->space->shape.length;
    int order = -1;
    for (int i = 0; i < row->count; i++) {
        const xp_plan_weight *weight = &op->plan->weights[row->first + i];
        for (const xp_plan_term *term = weight->terms; term < weight->terms + weight->count;
             term++) {
            if (term->scale_index != scale_index)
                continue;
            double *sum = self->gathered + (size_t)term->order * length;
            op->system->kernels->blend(length, xp_plan_factor(request, weight, term),
                                       op->space->vectors[row->inputs[i]],
                                       vectors[term->order] ? 1 : 0, sum, sum);
            vectors[term->order] = sum;
            order = term->order > order ? term->order : order;
        }
    }
    return order;
}

static expint_status evaluate(krylov_operator *self, const xp_plan_row *row,
                              xp_plan_request request, int out) {
    xp_operator *op = &self->base;
    const size_t length = op->space->shape.length;
    const double tolerance = tolerance_of(op, request.h);
    double *sum = op->space->vectors[out];
    memset(sum, 0, length * sizeof *sum);
    for (int i = 0; i < op->plan->scale_count; i++) {
        const double *vectors[PHI_MAX_ORDER + 1] = {NULL};
        const int order = gather(self, row, &request, i, vectors);
        if (order < 0)
            continue;
        const double reachable = fmax(tolerance, phi_krylov_floor(self->krylov, order, vectors));
        XP_TRY(xp_phi_status(phi_krylov_sum(self->krylov,
                                            op->plan->scales[i].scale * request.theta * request.h,
                                            order, vectors, reachable, self->part),
                             &op->system->error));
        op->system->kernels->blend(length, 1, self->part, 1, sum, sum);
    }
    return EXPINT_OK;
}

static expint_status select_step(xp_operator *op, const xp_step *step) {
    ((krylov_operator *)op)->h = step->h;
    return EXPINT_OK;
}

static expint_status combine(xp_operator *op, int row, int out) {
    krylov_operator *self = (krylov_operator *)op;
    return evaluate(self, &op->plan->rows[row], xp_plan_whole_step(op->plan, self->h), out);
}

static expint_status inside(xp_operator *op, double h, double theta) {
    const xp_plan *plan = op->plan;
    return evaluate((krylov_operator *)op, &plan->rows[plan->result_row],
                    xp_plan_inside(plan, h, theta), XP_STAGE);
}

expint_status xp_krylov_operator(const xp_operator *base, xp_operator **op) {
    static const xp_operator_calls CALLS = {
        .select = select_step, .combine = combine, .inside = inside};
    xp_system *system = base->system;
    const size_t length = system->shape.length, own_vectors = PHI_MAX_ORDER + 2;
    XP_TRY(xp_system_check_memory(
        system, (double)(PHI_KRYLOV_VECTORS + own_vectors) * (double)length, "the Krylov basis"));
    XP_TRY(xp_operator_allocate(base, sizeof(krylov_operator), &CALLS, op));
    krylov_operator *self = (krylov_operator *)*op;
    self->krylov = phi_krylov_init(xp_arena_take(&system->arena, 1, phi_krylov_bytes(length)),
                                   length, product, system);
    self->part = xp_take_doubles(system, own_vectors * length);
    if (!self->krylov || !self->part)
        return XP_OUT_OF_MEMORY(&system->error, "the Krylov basis");
    self->gathered = self->part + length;
    return EXPINT_OK;
}
