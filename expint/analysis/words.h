/* The residuals of the stiff order conditions, exactly. Each phi_k(cZ) is a letter, and letters
 * commute neither with each other nor with J, K and W. A residual is then a sum of words of one
 * length, and so an array of their coefficients. At Z = 0 it is a single number. */
#ifndef EXPINT_ANALYSIS_WORDS_H
#define EXPINT_ANALYSIS_WORDS_H

#include "expint/analysis/conditions.h"
#include "expint/base/machine.h"
#include "expint/methods/method.h"

enum { XP_MAX_LETTERS = 64, XP_HIGHEST_LETTER = 4 };

/* The nodes and the values at Z = 0 are read from the method each time, so a caller may vary them
 * along with the weights. A classical method has no letters. */
typedef struct {
    const expint_method *method;
    size_t count;
    xp_term letters[XP_MAX_LETTERS];
    int own[XP_MAX_EXPONENTIAL_STAGES + 2]
           [XP_HIGHEST_LETTER + 1]; /* phi_k at the node of each row */
    double *weights, *work;
} xp_words;

/* Fails with EXPINT_BAD_INPUT if there are too many letters. */
expint_status xp_words_init(xp_words *words, const expint_method *method, xp_arena *arena,
                            expint_error *error);

/* A coefficient for each letter. */
static inline double *xp_words_weight(const xp_words *words, int row, int column) {
    return words->weights +
           ((size_t)row * (size_t)words->method->info.stages + (size_t)column) * words->count;
}

/* Both return the number of values, and fill `out` unless it is null. The strong form is known up
 * to order 4. */
size_t xp_words_residual(const xp_words *words, int row, int index, expint_condition_form form,
                         double *out);

/* The terms whose 2-norm is Zoto and Bowman's error measure, for weights of order 1 to 4. In place
 * of condition 17 it has the weights of the stages whose psi_2 is not zero, or for a smooth measure
 * of all. */
size_t xp_words_error_terms(const xp_words *words, int row, int order, bool is_smooth, double *out);

#endif
