/* The stiff order conditions, decided on seeded random 3 x 3 matrices that do not commute. */
#include "expint/analysis/conditions.h"
#include "expint/methods/method.h"
#include "expint/operators/operator.h"

#include <math.h>
#include <stdlib.h>

enum { N = 3, STAGES = XP_MAX_EXPONENTIAL_STAGES, SAMPLES = 3 };

/* The matrices may amplify the uncertainty of rounded decimals by this factor. */
static const double HOLDS_BELOW = 1e-12, UNCERTAINTY_GROWTH = 3;

typedef struct {
    double at[N * N];
} matrix;

typedef struct {
    const expint_method *method;
    int stages;
    matrix z;
    matrix free_matrices[3];      /* M above: J, K and W, by the power of c beside them */
    matrix a[STAGES + 1][STAGES]; /* the last row is b */
    matrix defects[XP_HIGHEST_STIFF_ORDER + 1][STAGES + 1]; /* psi_k,i; the last is psi_k */
} evaluation;

static matrix random_matrix(uint64_t *state, double size) {
    matrix m;
    for (int i = 0; i < N * N; i++) {
        *state = *state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
        m.at[i] = size * ((double)(*state >> 11) * 0x1p-52 - 1);
    }
    return m;
}

static matrix product(matrix left, matrix right) {
    matrix m = {{0}};
    for (int i = 0; i < N; i++)
        for (int j = 0; j < N; j++)
            for (int k = 0; k < N; k++)
                m.at[i * N + j] += left.at[i * N + k] * right.at[k * N + j];
    return m;
}

static void add(matrix *sum, double factor, matrix term) {
    for (int i = 0; i < N * N; i++)
        sum->at[i] += factor * term.at[i];
}

static double largest_entry(matrix m) {
    double largest = 0;
    for (int i = 0; i < N * N; i++)
        largest = isnan(m.at[i]) ? INFINITY : fmax(largest, fabs(m.at[i]));
    return largest;
}

static expint_status add_phi(matrix *sum, double factor, int order, const matrix *z, double scale,
                             expint_error *error) {
    double phi[(PHI_MAX_ORDER + 1) * N * N];
    XP_TRY(xp_phi_status(phi_dense(N, z->at, scale, order, phi), error));
    for (int i = 0; i < N * N; i++)
        sum->at[i] += factor * phi[order * N * N + i];
    return EXPINT_OK;
}

/* Evaluates a row of the tableau, and its defects, at z_factor Z. */
static expint_status evaluate_row(evaluation *e, int index, int row, double z_factor,
                                  expint_error *error) {
    const double *nodes = e->method->nodes;
    for (int j = 0; j < e->stages; j++) {
        const xp_form *form = &xp_forms(e->method, row)[j];
        e->a[index][j] = (matrix){{0}};
        for (const xp_term *term = form->terms; term < form->terms + form->count; term++)
            XP_TRY(add_phi(&e->a[index][j], term->coefficient, term->order, &e->z,
                           z_factor * term->scale, error));
    }
    for (int k = 1; k <= XP_HIGHEST_STIFF_ORDER; k++) {
        matrix *defect = &e->defects[k][index];
        *defect = (matrix){{0}};
        XP_TRY(add_phi(defect, pow(nodes[row], k), k, &e->z, z_factor * nodes[row], error));
        for (int j = 0; j < e->stages; j++)
            add(defect, -pow(nodes[j], k - 1) * phi_at_zero(k - 1), e->a[index][j]);
    }
    return EXPINT_OK;
}

static matrix weighted_sum(const evaluation *e, int row, int power, const matrix *terms) {
    matrix sum = {{0}};
    for (int j = 0; j < e->stages; j++)
        add(&sum, pow(e->method->nodes[j], power),
            product(e->a[row][j], product(e->free_matrices[power], terms[j])));
    return sum;
}

static double residual_of(const evaluation *e, int index) {
    const xp_condition_kind kind = xp_conditions[index].kind;
    const matrix *defects = e->defects[xp_conditions[index].k];
    if (kind == XP_QUADRATURE)
        return largest_entry(defects[e->stages]);
    double largest = 0;
    matrix terms[STAGES] = {{{0}}};
    for (int i = 0; i < e->stages; i++) {
        terms[i] = kind == XP_BILINEAR
                       ? product(defects[i], product(e->free_matrices[1], defects[i]))
                       : defects[i];
        largest = fmax(largest, largest_entry(defects[i]));
    }
    if (kind == XP_ROW_SUMS)
        return largest;
    /* A stage reads only earlier ones, so going backwards lets this work in place. */
    for (int level = 0; level < xp_conditions[index].depth; level++)
        for (int i = e->stages - 1; i >= 0; i--)
            terms[i] = weighted_sum(e, i, xp_conditions[index].inner_power, terms);
    return largest_entry(weighted_sum(e, e->stages, xp_conditions[index].outer_power, terms));
}

static expint_status find_residuals(evaluation *e, int row, expint_stiff_report *report,
                                    expint_error *error) {
    uint64_t state = 1;
    for (int sample = 0; sample < SAMPLES; sample++) {
        e->z = random_matrix(&state, 1.5);
        for (size_t i = 0; i < XP_COUNT(e->free_matrices); i++)
            e->free_matrices[i] = random_matrix(&state, 1);
        for (int form = 0; form < EXPINT_FORMS; form++) {
            for (int i = 0; i < e->stages; i++)
                XP_TRY(evaluate_row(e, i, i, form == EXPINT_AT_ZERO ? 0 : 1, error));
            XP_TRY(evaluate_row(e, e->stages, row, form == EXPINT_STRONG ? 1 : 0, error));
            for (int i = 0; i < EXPINT_CONDITIONS; i++)
                report->residual[form][i] = fmax(report->residual[form][i], residual_of(e, i));
        }
    }
    return EXPINT_OK;
}

/* The highest order up to which every condition holds in this form. */
static int order_in(const expint_stiff_report *report, expint_condition_form form) {
    for (int i = 0; i < EXPINT_CONDITIONS; i++)
        if (!report->holds[form][i])
            return xp_conditions[i].order - 1;
    return XP_HIGHEST_STIFF_ORDER;
}

static void draw_conclusions(expint_stiff_report *report, double uncertainty) {
    for (int form = 0; form < EXPINT_FORMS; form++)
        for (int i = 0; i < EXPINT_CONDITIONS; i++)
            report->holds[form][i] = report->residual[form][i] <
                                     HOLDS_BELOW + UNCERTAINTY_GROWTH * uncertainty *
                                                       phi_at_zero(xp_conditions[i].order - 1);
    const int strong = order_in(report, EXPINT_STRONG), weak = order_in(report, EXPINT_WEAK);
    report->stiff_order = weak > strong ? strong + 1 : weak;
    report->classical_order = order_in(report, EXPINT_AT_ZERO);
    report->robust = report->classical_order < XP_HIGHEST_STIFF_ORDER;
    for (int i = 0; i < EXPINT_CONDITIONS; i++) {
        report->condition_order[i] = xp_conditions[i].order;
        report->spoils[i] =
            xp_is_next_condition(i, report->classical_order) && report->holds[EXPINT_AT_ZERO][i];
        report->robust = report->robust && !report->spoils[i];
    }
}

expint_status expint_check_stiff(const expint_method *method, expint_weights weights,
                                 expint_stiff_report *report, expint_error *error) {
    if (method->info.family != EXPINT_EXPONENTIAL)
        return XP_REFUSE(error, "%s is not an exponential method", method->name);
    XP_TRY(xp_require_weights(method, weights, error));
    evaluation *e = calloc(1, sizeof *e);
    if (!e)
        return XP_OUT_OF_MEMORY(error, "the order conditions");
    e->method = method;
    e->stages = method->info.stages;
    *report = (expint_stiff_report){0};
    const int row = xp_row_of(method, weights);
    const expint_status status = find_residuals(e, row, report, error);
    free(e);
    if (status == EXPINT_OK)
        draw_conclusions(report, xp_total_uncertainty(method, row));
    return status;
}
