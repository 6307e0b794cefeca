#include "expint/analysis/words.h"

#include "expint/base/error.h"
#include "phi/phi.h"

#include <math.h>
#include <string.h>

/* Returns -1 if there is no room. */
static int letter_of(xp_words *words, int order, double scale) {
    const xp_term wanted = xp_form_of(1, order, scale).terms[0];
    size_t i = 0;
    while (i < words->count && !(words->letters[i].order == wanted.order &&
                                 xp_nearly_equal(words->letters[i].scale, wanted.scale)))
        i++;
    if (i == XP_MAX_LETTERS)
        return -1;
    if (i == words->count)
        words->letters[words->count++] = (xp_term){wanted.order, wanted.scale, 1, 0};
    return (int)i;
}

/* The first time it only finds the letters. */
static bool spell_weights(xp_words *words) {
    const expint_method *method = words->method;
    bool fits = true;
    for (int row = 0; row <= xp_estimate_row(method); row++)
        for (int k = 1; k <= XP_HIGHEST_LETTER && method->nodes[row] != 0; k++)
            fits = fits && (words->own[row][k] = letter_of(words, k, method->nodes[row])) >= 0;
    for (int row = 0; row <= xp_estimate_row(method); row++) {
        for (int column = 0; column < method->info.stages; column++) {
            const xp_form *form = &xp_forms(method, row)[column];
            for (const xp_term *term = form->terms; fits && term < form->terms + form->count;
                 term++) {
                const int letter = letter_of(words, term->order, term->scale);
                fits = letter >= 0;
                if (fits && words->weights)
                    xp_words_weight(words, row, column)[letter] += term->coefficient;
            }
        }
    }
    return fits;
}

expint_status xp_words_init(xp_words *words, const expint_method *method, xp_arena *arena,
                            expint_error *error) {
    *words = (xp_words){.method = method};
    if (method->forms && !spell_weights(words))
        return XP_REFUSE(error, "its nodes and weights make more than %d different phi functions",
                         XP_MAX_LETTERS);
    const size_t s = (size_t)method->info.stages, n = words->count;
    words->weights = xp_arena_take(arena, (s + 2) * s * n, sizeof(double));
    words->work = xp_arena_take(arena, 2 * s * (n * n * n + 1), sizeof(double));
    if (!words->weights || !words->work)
        return XP_OUT_OF_MEMORY(error, "the order conditions");
    if (method->forms)
        spell_weights(words);
    return EXPINT_OK;
}

/* The weights as letters, or at Z = 0. */
typedef struct {
    const xp_words *words;
    bool is_at_zero;
    size_t width;
} view;

static view view_of(const xp_words *words, bool is_at_zero) {
    return (view){words, is_at_zero, is_at_zero ? 1 : words->count};
}

static const double *weight_in(view v, int row, int column) {
    return v.is_at_zero ? xp_values(v.words->method, row) + column
                        : xp_words_weight(v.words, row, column);
}

static double power_of(double base, int exponent) {
    double power = 1;
    while (exponent-- > 0)
        power *= base;
    return power;
}

static void find_defect(view v, int row, int k, double *psi) {
    const expint_method *method = v.words->method;
    memset(psi, 0, v.width * sizeof *psi);
    if (v.is_at_zero)
        psi[0] = power_of(method->nodes[row], k) * phi_at_zero(k);
    else if (method->nodes[row] != 0)
        psi[v.words->own[row][k]] = power_of(method->nodes[row], k);
    for (int j = 0; j < method->info.stages; j++) {
        const double factor = power_of(method->nodes[j], k - 1) * phi_at_zero(k - 1),
                     *weight = weight_in(v, row, j);
        for (size_t letter = 0; letter < v.width; letter++)
            psi[letter] -= factor * weight[letter];
    }
}

/* out = sum_j c_j^power a_row,j X_j, where each X_j has that length. */
static void prefix_row(view v, int row, int power, const double *terms, size_t length,
                       double *out) {
    const expint_method *method = v.words->method;
    memset(out, 0, v.width * length * sizeof *out);
    for (int j = 0; j < method->info.stages; j++, terms += length) {
        const double *weight = weight_in(v, row, j), scale = power_of(method->nodes[j], power);
        for (size_t letter = 0; letter < v.width; letter++) {
            const double factor = scale * weight[letter];
            for (size_t i = 0; factor != 0 && i < length; i++)
                out[letter * length + i] += factor * terms[i];
        }
    }
}

static void find_chain(view outer, view inner, int row, const xp_condition *c, size_t longest,
                       double *out) {
    const size_t stages = (size_t)inner.words->method->info.stages;
    double *terms = inner.words->work, *next = terms + stages * longest;
    size_t length = inner.width;
    for (size_t i = 0; i < stages; i++)
        find_defect(inner, (int)i, c->k, terms + i * length);
    for (int level = 0; level < c->depth + (c->kind == XP_BILINEAR); level++) {
        for (size_t i = 0; i < stages; i++) {
            double *own = next + i * length * inner.width;
            for (size_t at = 0; c->kind == XP_BILINEAR && at < length * length; at++)
                own[at] = terms[i * length + at / length] * terms[i * length + at % length];
            if (c->kind == XP_CHAIN)
                prefix_row(inner, (int)i, c->inner_power, terms, length, own);
        }
        double *const free_half = terms;
        terms = next;
        next = free_half;
        length *= inner.width;
    }
    prefix_row(outer, row, c->outer_power, terms, length, out);
}

size_t xp_words_residual(const xp_words *words, int row, int index, expint_condition_form form,
                         double *out) {
    const xp_condition *c = &xp_conditions[index];
    const view outer = view_of(words, form != EXPINT_STRONG),
               inner = view_of(words, form == EXPINT_AT_ZERO);
    const size_t stages = (size_t)words->method->info.stages;
    if (c->kind == XP_QUADRATURE) {
        if (out)
            find_defect(outer, row, c->k, out);
        return outer.width;
    }
    if (c->kind == XP_ROW_SUMS) {
        for (size_t i = 0; out && i < stages; i++)
            find_defect(inner, (int)i, 1, out + i * inner.width);
        return stages * inner.width;
    }
    const size_t longest =
        (size_t)power_of((double)inner.width, 1 + c->depth + (c->kind == XP_BILINEAR));
    if (out)
        find_chain(outer, inner, row, c, longest, out);
    return outer.width * longest;
}

static bool has_defect(const xp_words *words, int stage) {
    double psi[XP_MAX_LETTERS], size = 0;
    find_defect(view_of(words, false), stage, 2, psi);
    for (size_t letter = 0; letter < words->count; letter++)
        size += fabs(psi[letter]);
    return size > 1e-10 + 3 * xp_row_uncertainty(words->method, stage);
}

size_t xp_words_error_terms(const xp_words *words, int row, int order, bool is_smooth,
                            double *out) {
    size_t count = 0;
    for (int i = 0; i < EXPINT_CONDITIONS; i++) {
        const xp_condition *c = &xp_conditions[i];
        if (c->order == order + 1 && c->kind == XP_BILINEAR) {
            for (int stage = 1; stage < words->method->info.stages; stage++, count++)
                if (out)
                    out[count] = is_smooth || has_defect(words, stage)
                                     ? xp_values(words->method, row)[stage]
                                     : 0;
        } else if (c->order == order || c->order == order + 1) {
            count +=
                xp_words_residual(words, row, i, c->order == order ? EXPINT_STRONG : EXPINT_WEAK,
                                  out ? out + count : NULL);
        }
    }
    return count;
}
