/* What the papers judge a method by, beyond its order. */
#include "expint/analysis/words.h"
#include "expint/base/error.h"
#include "expint/methods/trees.h"
#include "phi/phi.h"

#include <math.h>

static expint_status find_order(const expint_method *method, expint_weights weights,
                                bool is_exponential, int *order, expint_error *error) {
    if ((method->info.family == EXPINT_EXPONENTIAL) != is_exponential)
        return XP_REFUSE(error, "%s is not %s method", method->name,
                         is_exponential ? "an exponential" : "a classical");
    XP_TRY(xp_require_weights(method, weights, error));
    xp_tree_errors trees;
    XP_TRY(xp_find_tree_errors(method, xp_row_of(method, weights), XP_HIGHEST_STIFF_ORDER, &trees,
                               error));
    *order = trees.order;
    return EXPINT_OK;
}

static expint_status find_measure(const expint_method *method, int row, int order, xp_arena *arena,
                                  double *measure, expint_error *error) {
    xp_words words;
    XP_TRY(xp_words_init(&words, method, arena, error));
    const size_t count = xp_words_error_terms(&words, row, order, false, NULL);
    double *terms = xp_arena_take(arena, count, sizeof *terms), squares = 0;
    if (!terms)
        return XP_OUT_OF_MEMORY(error, "the error measure");
    xp_words_error_terms(&words, row, order, false, terms);
    for (size_t i = 0; i < count; i++)
        squares += terms[i] * terms[i];
    *measure = sqrt(squares);
    return EXPINT_OK;
}

expint_status expint_error_measure(const expint_method *method, expint_weights weights,
                                   double *measure, expint_error *error) {
    int order = 0;
    *measure = NAN;
    XP_TRY(find_order(method, weights, true, &order, error));
    if (order == 0 || order == XP_HIGHEST_STIFF_ORDER)
        return EXPINT_OK;
    xp_arena arena = {NULL};
    const expint_status status =
        find_measure(method, xp_row_of(method, weights), order, &arena, measure, error);
    xp_arena_release(&arena);
    return status == EXPINT_BAD_INPUT ? EXPINT_OK : status;
}

expint_status expint_check_defects(const expint_method *method, expint_weights weights,
                                   bool spoils[EXPINT_CONDITIONS], expint_error *error) {
    int order = 0;
    XP_TRY(find_order(method, weights, false, &order, error));
    if (order == 0 || order == XP_HIGHEST_STIFF_ORDER)
        return XP_REFUSE(error, "the conditions tell defects only of the orders 1 to 4");
    const int row = xp_row_of(method, weights);
    xp_words words;
    xp_arena arena = {NULL};
    const expint_status status = xp_words_init(&words, method, &arena, error);
    for (int i = 0; status == EXPINT_OK && i < EXPINT_CONDITIONS; i++) {
        double residual = INFINITY;
        if (xp_is_next_condition(i, order))
            xp_words_residual(&words, row, i, EXPINT_AT_ZERO, &residual);
        spoils[i] = fabs(residual) < 1e-12 + xp_total_uncertainty(method, row) * phi_at_zero(order);
    }
    xp_arena_release(&arena);
    return status;
}
