/* A dense A: every weight is a matrix, worked out once for each rung of the ladder. */
#include "expint/operators/operator.h"
#include "expint/operators/weights.h"

#include <cblas.h>
#include <string.h>

typedef struct {
    xp_operator base;
    size_t n;
    double *matrix, *functions, *inside_weights, *packed, *sum;
} pade_operator;

static expint_status fill(xp_operator *op, xp_plan_request request, double *out) {
    const pade_operator *self = (pade_operator *)op;
    const xp_plan *plan = op->plan;
    const size_t entries = self->n * self->n;
    for (int i = 0; i < plan->scale_count; i++) {
        const xp_plan_scale *scale = &plan->scales[i];
        if (xp_plan_uses_scale(plan, &request, i))
            XP_TRY(xp_phi_status(phi_dense(self->n, self->matrix,
                                           scale->scale * request.theta * request.h, scale->order,
                                           self->functions + (size_t)scale->first * entries),
                                 &op->system->error));
    }
    const xp_function_table table = {self->functions, entries, entries};
    for (int i = 0; i < request.count; i++)
        XP_PICK_VARIANT(xp_weights)
            ->weigh(plan, &request, request.first + i, table, out + (size_t)i * entries, 1);
    return EXPINT_OK;
}

static void multiply(pade_operator *self, const xp_plan_row *row, const double *weights, int out) {
    const xp_space *space = self->base.space;
    const int n = (int)self->n;
    memset(self->sum, 0, self->n * sizeof *self->sum);
    for (int i = 0; i < row->count; i++, weights += self->n * self->n) {
        xp_pack(&space->shape, space->vectors[row->inputs[i]], self->packed);
        cblas_dgemv(CblasColMajor, CblasNoTrans, n, n, 1, weights, n, self->packed, 1, 1, self->sum,
                    1);
    }
    xp_unpack(&space->shape, self->sum, space->vectors[out]);
}

static expint_status combine(xp_operator *op, int row, int out) {
    pade_operator *self = (pade_operator *)op;
    const xp_plan_row *sum = &op->plan->rows[row];
    multiply(self, sum, op->weights + (size_t)sum->first * self->n * self->n, out);
    return EXPINT_OK;
}

static expint_status inside(xp_operator *op, double h, double theta) {
    pade_operator *self = (pade_operator *)op;
    XP_TRY(fill(op, xp_plan_inside(op->plan, h, theta), self->inside_weights));
    multiply(self, &op->plan->rows[op->plan->result_row], self->inside_weights, XP_STAGE);
    return EXPINT_OK;
}

expint_status xp_pade_operator(const xp_operator *base, xp_operator **op) {
    static const xp_operator_calls CALLS = {
        .select = xp_select_from_cache, .combine = combine, .inside = inside, .fill = fill};
    const xp_plan *plan = base->plan;
    xp_system *system = base->system;
    const size_t n = xp_unknowns(&system->shape);
    const int held = 1 + plan->function_count + plan->rows[plan->result_row].count;
    XP_TRY(xp_system_check_memory(
        system, (held + PHI_DENSE_WORK_MATRICES + 2 * plan->weight_count) * (double)n * (double)n,
        "the dense matrices of the Pade approximants"));
    XP_TRY(xp_operator_allocate(base, sizeof(pade_operator), &CALLS, op));
    pade_operator *self = (pade_operator *)*op;
    self->n = n;
    self->matrix = xp_take_doubles(system, (size_t)held * n * n + 2 * n);
    if (!self->matrix)
        return XP_OUT_OF_MEMORY(&system->error, "the dense matrices of the Pade approximants");
    self->functions = self->matrix + n * n;
    self->inside_weights = self->functions + (size_t)plan->function_count * n * n;
    self->packed = self->matrix + (size_t)held * n * n;
    self->sum = self->packed + n;
    XP_TRY(xp_cache_init(*op, (size_t)plan->weight_count * n * n, SIZE_MAX));
    return xp_add_linear_matrix(system, n, n, self->matrix, n);
}
