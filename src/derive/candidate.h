/* The method that a template becomes when its unknowns are given values. */
#ifndef SRC_DERIVE_CANDIDATE_H
#define SRC_DERIVE_CANDIDATE_H

#include "expint/analysis/words.h"
#include "models/support/random.h"
#include "src/derive/template.h"

enum { MOST_LETTERS_IN_ENTRY = XP_MAX_TERMS };

/* Unknown nodes come first among the variables. An unknown weight has one for each choice. */
typedef struct {
    const method_template *template;
    expint_method *method;
    xp_words words;
    struct {
        int row, order; /* phi_order at the node of that row */
    } choices[MOST_LETTERS_IN_ENTRY];
    size_t choice_count, node_count, count;
    size_t first[MOST_UNKNOWN_ENTRIES]; /* the variable of each unknown entry */
    bool varies_result;
} candidate;

expint_status candidate_init(candidate *c, const method_template *t, xp_arena *arena,
                             expint_error *error);

void candidate_draw(const candidate *c, random_stream *stream, double *x);
void candidate_set(candidate *c, const double *x);

/* The tableau, for the caller to free; null without memory. */
char *candidate_text(candidate *c, const double *x, bool as_fractions);

#endif
