#include "src/derive/candidate.h"

#include "phi/phi.h"
#include "src/formats/output.h"

#include <string.h>

/* One order below the method's suffices for its conditions; phi_3 helps the error at order 3 too.
 */
static expint_status list_choices(candidate *c, expint_error *error) {
    const expint_method *method = c->method;
    const int order = (int)fmax(method->info.order, method->info.estimate_order),
              highest = order > 3 ? order - 1 : order;
    for (int k = 1; k <= highest; k++) {
        for (int row = xp_result_row(method); row > 0; row--) {
            bool is_new = method->nodes[row] != 0;
            for (size_t i = 0; i < c->choice_count; i++)
                is_new = is_new && c->words.own[c->choices[i].row][c->choices[i].order] !=
                                       c->words.own[row][k];
            if (is_new && c->choice_count == MOST_LETTERS_IN_ENTRY)
                return XP_REFUSE(error, "its nodes would give a weight more than %d phi terms",
                                 MOST_LETTERS_IN_ENTRY);
            if (is_new) {
                c->choices[c->choice_count].row = row;
                c->choices[c->choice_count++].order = k;
            }
        }
    }
    return EXPINT_OK;
}

expint_status candidate_init(candidate *c, const method_template *t, xp_arena *arena,
                             expint_error *error) {
    *c = (candidate){.template = t, .method = t->method};
    if (xp_words_init(&c->words, c->method, arena, error) != EXPINT_OK ||
        (t->is_exponential && list_choices(c, error) != EXPINT_OK))
        return XP_FAIL(error, error->status, "%s: %s", t->lines.origin, error->message);
    for (size_t i = 0; i < t->unknown_count; i++)
        if (t->unknowns[i].home == IN_NODES && t->is_exponential)
            c->first[i] = c->count++;
    c->node_count = c->count;
    c->varies_result = c->count > 0;
    for (size_t i = 0; i < t->unknown_count; i++) {
        const unknown_entry *u = &t->unknowns[i];
        if (u->home == IN_NODES)
            continue;
        c->first[i] = c->count;
        c->count += t->is_exponential ? c->choice_count : 1;
        bool counts = u->home != IN_ROW || u->row <= xp_result_row(c->method);
        if (u->home == IN_ROW && u->row < xp_result_row(c->method)) {
            /* Later stages that the result does not use serve the estimate alone. */
            counts = false;
            for (int j = u->row; j < c->method->info.stages; j++)
                counts = counts || c->method->is_coupled ||
                         xp_values(c->method, xp_result_row(c->method))[j] != 0;
        }
        c->varies_result = c->varies_result || counts;
    }
    if (t->is_exponential && c->method->info.low_storage)
        return XP_REFUSE(error, "%s: a 2N method cannot be exponential", t->lines.origin);
    return c->count > 0
               ? EXPINT_OK
               : XP_REFUSE(error, "%s has no unknown weight; write ? for each", t->lines.origin);
}

void candidate_draw(const candidate *c, random_stream *stream, double *x) {
    const bool has_any_sign = c->template->is_exponential || c->method->info.low_storage;
    for (size_t i = 0; i < c->count; i++) {
        const double u = random_uniform(stream);
        x[i] = i < c->node_count ? 0.1 + 0.9 * u
               : has_any_sign    ? u - 0.5
                                 : (3 * u - 0.5) / c->method->info.stages;
    }
}

static void set_entry(candidate *c, const unknown_entry *u, const double *x) {
    expint_method *method = c->method;
    if (u->home == IN_ROW && c->template->is_exponential) {
        double *weight = xp_words_weight(&c->words, u->row, u->column);
        for (size_t i = 0; i < c->choice_count; i++)
            weight[c->words.own[c->choices[i].row][c->choices[i].order]] = x[i];
    } else if (u->home != IN_NODES || c->template->is_exponential) {
        double *const homes[] = {
            [IN_NODES] = method->nodes, [IN_LOW_A] = method->low_a, [IN_LOW_B] = method->low_b};
        (u->home == IN_ROW ? xp_values(method, u->row) : homes[u->home])[u->column] = *x;
    }
}

static void finish_exponential_row(candidate *c, int row) {
    const int stages = c->method->info.stages;
    const size_t letters = c->words.count;
    double *first = xp_words_weight(&c->words, row, 0);
    if (c->template->takes_rest[row]) {
        memset(first, 0, letters * sizeof *first);
        first[c->words.own[row][1]] = c->method->nodes[row];
        for (size_t at = letters; at < (size_t)stages * letters; at++)
            first[at % letters] -= first[at];
    }
    for (int column = 0; column < stages; column++) {
        double value = 0;
        for (size_t i = 0; i < letters; i++)
            value +=
                xp_words_weight(&c->words, row, column)[i] * phi_at_zero(c->words.letters[i].order);
        xp_values(c->method, row)[column] = value;
    }
}

static void expand_low_storage(expint_method *method) {
    for (int column = 0; column < method->info.stages; column++) {
        double in_register = 1, in_state = 0;
        for (int j = column; j < method->info.stages; j++) {
            in_register *= j > column ? method->low_a[j] : 1;
            xp_values(method, j + 1)[column] = in_state += method->low_b[j] * in_register;
        }
    }
}

void candidate_set(candidate *c, const double *x) {
    const method_template *t = c->template;
    expint_method *method = c->method;
    const size_t stages = (size_t)method->info.stages;
    for (size_t i = 0; i < t->unknown_count; i++)
        set_entry(c, &t->unknowns[i], x + c->first[i]);
    if (method->info.low_storage)
        expand_low_storage(method);
    for (int row = 0; t->is_exponential && row <= xp_estimate_row(method); row++)
        finish_exponential_row(c, row);
    for (size_t i = 0; i < t->copy_count; i++) {
        const int from = t->copies[i].from, to = t->copies[i].to;
        memcpy(xp_values(method, to), xp_values(method, from), stages * sizeof(double));
        memcpy(xp_words_weight(&c->words, to, 0), xp_words_weight(&c->words, from, 0),
               stages * c->words.count * sizeof(double));
    }
    for (int row = 0; !t->is_exponential && row < method->info.stages; row++) {
        method->nodes[row] = 0;
        for (size_t j = 0; j < stages; j++)
            method->nodes[row] += xp_values(method, row)[j];
    }
}

typedef struct {
    const candidate *candidate;
    const double *x;
    bool as_fractions;
} filling;

static void write_entry(FILE *out, size_t unknown, const void *context) {
    const filling *f = context;
    const candidate *c = f->candidate;
    const unknown_entry *u = &c->template->unknowns[unknown];
    const double *x = f->x + c->first[unknown];
    if (u->home == IN_NODES || !c->template->is_exponential) {
        write_number(out, u->home == IN_NODES ? c->method->nodes[u->column] : *x,
                     f->as_fractions || u->home == IN_NODES);
        return;
    }
    xp_term terms[MOST_LETTERS_IN_ENTRY];
    for (size_t i = 0; i < c->choice_count; i++)
        terms[i] = (xp_term){c->choices[i].order, c->method->nodes[c->choices[i].row], x[i], 0};
    write_terms(out, terms, c->choice_count, f->as_fractions);
}

static void write_filled(FILE *out, const void *content) {
    template_write(((const filling *)content)->candidate->template, out, write_entry, content);
}

char *candidate_text(candidate *c, const double *x, bool as_fractions) {
    candidate_set(c, x);
    return write_to_memory(write_filled, &(filling){c, x, as_fractions});
}
