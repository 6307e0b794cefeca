/* Reads the text format of docs/tableaux.md, in which the built-in methods are written too. */
#include "expint/base/text.h"
#include "expint/methods/method.h"
#include "expint/methods/statements.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    xp_statements text;
    expint_method *method;
    bool has_nodes, has_phi;
} reader;

static expint_status allocate_method(reader *r) {
    const xp_statement *widest = xp_statements_find(&r->text, "low_b");
    long stages = widest ? xp_count_entries(widest->value) : 1;
    for (int i = 0; i < r->text.count; i++) {
        if (r->text.statements[i].stage > stages) {
            widest = &r->text.statements[i];
            stages = widest->stage;
        }
    }
    if (widest && stages > XP_MAX_STAGES)
        return XP_REFUSE_AT(&r->text, widest, "a method may have at most %d stages", XP_MAX_STAGES);
    const size_t s = (size_t)stages, entries = (s + 2) * s;
    expint_method *method = r->method = calloc(1, sizeof *method);
    if (!method || !(method->nodes = calloc(2 * entries + 6 * s + 2, sizeof(double))) ||
        (s <= XP_MAX_EXPONENTIAL_STAGES && !(method->forms = calloc(entries, sizeof(xp_form)))))
        return XP_OUT_OF_MEMORY(r->text.error, "a tableau");
    method->info.stages = (int)stages;
    method->low_a = method->nodes + s + 2;
    method->low_b = method->low_a + s;
    method->values = method->low_b + s;
    method->uncertainties = method->values + entries;
    method->nodes[s] = method->nodes[s + 1] = 1;
    return EXPINT_OK;
}

static expint_status read_numbers(reader *r, xp_statement *s, double *numbers,
                                  double *uncertainties) {
    const int stages = r->method->info.stages;
    if (xp_count_entries(s->value) != stages)
        return XP_REFUSE_AT(&r->text, s, "has %d entries, but the rows make %d stages",
                            xp_count_entries(s->value), stages);
    char *cursor = s->value;
    for (char *item; (item = xp_text_item(&cursor, ','));) {
        xp_form form;
        XP_TRY(xp_statements_weight(&r->text, s, item, &form));
        if (!xp_form_is_constant(&form))
            return XP_REFUSE_AT(&r->text, s, "'%.60s' must be a plain number", item);
        *numbers++ = xp_form_at_zero(&form);
        *uncertainties++ = xp_form_uncertainty(&form);
    }
    return EXPINT_OK;
}

static expint_status store_entry(reader *r, const xp_statement *s, int row, int column,
                                 const xp_form *form) {
    expint_method *method = r->method;
    if (!xp_form_is_constant(form)) {
        if (!method->forms)
            return XP_REFUSE_AT(&r->text, s, "an exponential method may have at most %d stages",
                                XP_MAX_EXPONENTIAL_STAGES);
        if (!r->has_nodes)
            return XP_REFUSE_AT(&r->text, s, "an exponential method needs its nodes: c = 0, ...");
        r->has_phi = true;
    }
    xp_values(method, row)[column] = xp_form_at_zero(form);
    xp_uncertainties(method, row)[column] = xp_form_uncertainty(form);
    if (method->forms) {
        xp_forms(method, row)[column].count = 0;
        xp_form_add(&xp_forms(method, row)[column], 1, form);
    }
    return EXPINT_OK;
}

static bool is_zero(const xp_form *form) {
    return xp_form_is_constant(form) && xp_form_at_zero(form) == 0;
}

static xp_form uncertain_number(double value, double uncertainty) {
    xp_form form = xp_form_of(value, 0, 0);
    form.terms[0].uncertainty = uncertainty;
    return form;
}

/* A row given as the name of a stage or of b is a copy of it. */
static expint_status copy_row(reader *r, const xp_statement *s, int row) {
    expint_method *method = r->method;
    const int stages = method->info.stages;
    const xp_statement *original = xp_statements_find(&r->text, s->value);
    if (original ? original >= s : !method->info.low_storage)
        return XP_REFUSE_AT(&r->text, s, "row %.20s must be given before it is copied", s->value);
    const long from = xp_stage_of_key(s->value) > 0 ? xp_stage_of_key(s->value) - 1 : stages;
    if (from > stages)
        return XP_REFUSE_AT(&r->text, s, "there is no row %.20s", s->value);
    for (int column = 0; column < stages; column++) {
        const xp_form form = method->forms
                                 ? xp_forms(method, (int)from)[column]
                                 : uncertain_number(xp_values(method, (int)from)[column],
                                                    xp_uncertainties(method, (int)from)[column]);
        XP_TRY(store_entry(r, s, row, column, &form));
    }
    return EXPINT_OK;
}

static expint_status read_row(reader *r, xp_statement *s, int row) {
    const int stages = r->method->info.stages, count = xp_count_entries(s->value);
    xp_text_lower(s->value);
    if (xp_names_row(&r->text, s->value))
        return copy_row(r, s, row);
    if (row < stages && (count < row || count > stages))
        return XP_REFUSE_AT(&r->text, s, "has %d entries; it needs %d, or up to %d", count, row,
                            stages);
    if (row >= stages && count != stages)
        return XP_REFUSE_AT(&r->text, s, "has %d entries, but the rows make %d stages", count,
                            stages);
    const double node = r->method->nodes[row];
    xp_form rest_of_sum = xp_form_of(node, 1, node);
    bool starred = false;
    char *cursor = s->value;
    int column = 0;
    for (char *item; (item = xp_text_item(&cursor, ',')); column++) {
        if (column == 0 && strcmp(item, "*") == 0) {
            starred = true;
            continue;
        }
        xp_form form;
        XP_TRY(xp_statements_weight(&r->text, s, item, &form));
        XP_TRY(store_entry(r, s, row, column, &form));
        if (starred && !xp_form_add(&rest_of_sum, -1, &form))
            return XP_REFUSE_AT(&r->text, s, "the row has more than %d different phi terms",
                                XP_MAX_TERMS);
    }
    if (starred && !r->has_nodes)
        return XP_REFUSE_AT(&r->text, s, "* needs the nodes: c = 0, ...");
    return starred ? store_entry(r, s, row, 0, &rest_of_sum) : EXPINT_OK;
}

/* Butcher rows from D = A_j D + h f, U = U + B_j D. */
static expint_status read_low_storage(reader *r, xp_statement *low_a, xp_statement *low_b) {
    expint_method *method = r->method;
    if (!low_a || !low_b)
        return XP_REFUSE_AT(&r->text, low_a ? low_a : low_b,
                            "a 2N method needs both low_a and low_b");
    double *a_uncertainties = xp_node_uncertainties(method) + method->info.stages,
           *b_uncertainties = a_uncertainties + method->info.stages;
    XP_TRY(read_numbers(r, low_a, method->low_a, a_uncertainties));
    XP_TRY(read_numbers(r, low_b, method->low_b, b_uncertainties));
    if (method->low_a[0] != 0)
        return XP_REFUSE_AT(&r->text, low_a, "the first entry must be 0");
    for (int column = 0; column < method->info.stages; column++) {
        double in_register = 1, in_state = 0, register_uncertainty = 0, state_uncertainty = 0;
        for (int j = column; j < method->info.stages; j++) {
            if (j > column) {
                register_uncertainty = register_uncertainty * fabs(method->low_a[j]) +
                                       a_uncertainties[j] * fabs(in_register);
                in_register *= method->low_a[j];
            }
            state_uncertainty += register_uncertainty * fabs(method->low_b[j]) +
                                 b_uncertainties[j] * fabs(in_register);
            in_state += method->low_b[j] * in_register;
            const xp_form form = uncertain_number(in_state, state_uncertainty);
            XP_TRY(store_entry(r, low_b, j + 1, column, &form));
        }
    }
    method->info.low_storage = true;
    return EXPINT_OK;
}

static const char *estimate_name(const xp_statement *s) {
    return s->key[1] == ':' ? s->key + 2 : s->key;
}

/* Every estimate is read, so that a fault in any is reported; the chosen one comes last. */
static expint_status read_estimates(reader *r, const char *wanted) {
    xp_statement *chosen = NULL;
    char names[256] = "";
    for (xp_statement *s = r->text.statements; s < r->text.statements + r->text.count; s++) {
        if (!xp_is_estimate_key(s->key))
            continue;
        xp_text_list(names, sizeof names, estimate_name(s));
        if (!chosen && (!wanted || xp_text_equal(wanted, estimate_name(s))))
            chosen = s;
        else
            XP_TRY(read_row(r, s, xp_estimate_row(r->method)));
    }
    if (wanted && !chosen)
        return XP_REFUSE(r->text.error, "%s has no estimate '%.40s'; it has %s", r->text.origin,
                         wanted, *names ? names : "none");
    r->method->info.has_estimate = chosen != NULL;
    if (!chosen)
        return EXPINT_OK;
    XP_TRY(read_row(r, chosen, xp_estimate_row(r->method)));
    if (xp_rows_equal(r->method, xp_result_row(r->method), xp_estimate_row(r->method)))
        return XP_REFUSE_AT(&r->text, chosen, "equals b, so it would see no error at all");
    return EXPINT_OK;
}

static expint_status read_rows(reader *r) {
    const expint_method *method = r->method;
    for (xp_statement *s = r->text.statements; s < r->text.statements + r->text.count; s++) {
        if (!xp_names_row(&r->text, s->key))
            continue;
        if (method->info.low_storage)
            return XP_REFUSE_AT(&r->text, s, "low_a and low_b already fix this row");
        XP_TRY(read_row(r, s, s->stage > 0 ? s->stage - 1 : xp_result_row(method)));
    }
    for (int stage = 2; !method->info.low_storage && stage <= method->info.stages + 1; stage++) {
        char key[16] = "b";
        if (stage <= method->info.stages)
            snprintf(key, sizeof key, "a%d", stage);
        if (!xp_statements_find(&r->text, key) || !xp_names_row(&r->text, key))
            return XP_REFUSE(
                r->text.error, "%s:%d: the tableau ends without row %s", r->text.origin,
                r->text.count > 0 ? r->text.statements[r->text.count - 1].line : 1, key);
    }
    return EXPINT_OK;
}

static expint_status classify(reader *r) {
    expint_method *method = r->method;
    const xp_statement *nodes = xp_statements_find(&r->text, "c");
    method->info.family = r->has_phi ? EXPINT_EXPONENTIAL : EXPINT_EXPLICIT;
    for (int row = 0; row < method->info.stages; row++) {
        double sum = 0;
        char key[16];
        snprintf(key, sizeof key, "a%d", row + 1);
        const xp_statement *s = xp_statements_find(&r->text, key);
        for (int column = 0; column < method->info.stages; column++) {
            const double value = xp_values(method, row)[column];
            sum += value;
            if (column < row || (r->has_phi ? is_zero(&xp_forms(method, row)[column]) : value == 0))
                continue;
            if (r->has_phi)
                return XP_REFUSE_AT(
                    &r->text, s, "entry %d is not 0, but an exponential method cannot be implicit",
                    column + 1);
            if (column > row && method->info.stages > XP_MAX_COUPLED_STAGES)
                return XP_REFUSE_AT(&r->text, s,
                                    "entry %d lies above the diagonal, which only a method of up "
                                    "to %d stages may have",
                                    column + 1, XP_MAX_COUPLED_STAGES);
            method->info.family = EXPINT_IMPLICIT;
            method->is_coupled = method->is_coupled || column > row;
        }
        const double uncertainty =
            xp_row_uncertainty(method, row) + xp_node_uncertainties(method)[row];
        if (!nodes)
            method->nodes[row] = fabs(sum - 1) < 1e-14 + uncertainty ? 1 : sum;
        else if (!r->has_phi && fabs(sum - method->nodes[row]) > 1e-9 + uncertainty)
            return XP_REFUSE_AT(&r->text, s ? s : nodes,
                                "stage %d sums to %.12g, but its node is %.12g", row + 1, sum,
                                method->nodes[row]);
    }
    if (r->has_phi && nodes && method->nodes[0] != 0)
        return XP_REFUSE_AT(&r->text, nodes, "the first node must be 0");
    if (!r->has_phi) {
        free(method->forms);
        method->forms = NULL;
    }
    method->info.fsal = xp_last_stage_is(method, xp_result_row(method));
    return EXPINT_OK;
}

static expint_status read_orders(reader *r) {
    expint_method_info *info = &r->method->info;
    const xp_statement *s = xp_statements_find(&r->text, "order");
    if (!s)
        return EXPINT_OK;
    char *end = NULL;
    const long order = strtol(s->value, &end, 10);
    end += xp_text_space(end);
    const bool paired = *end == '(';
    const long estimate_order = paired ? strtol(end + 1, &end, 10) : 1;
    end += xp_text_space(end);
    if (strcmp(end, paired ? ")" : "") != 0 || paired != info->has_estimate || order < 1 ||
        order > 20 || estimate_order < 1 || estimate_order > 20)
        return XP_REFUSE_AT(&r->text, s, "write it as %s",
                            info->has_estimate ? "4(3), with the estimate's in brackets"
                                               : "one whole number");
    info->order = (int)order;
    info->estimate_order = paired ? (int)estimate_order : 0;
    return EXPINT_OK;
}

static expint_status read_tableau(reader *r, char *text, const char *estimate) {
    XP_TRY(xp_statements_read(&r->text, text));
    XP_TRY(allocate_method(r));
    r->has_nodes = xp_statements_find(&r->text, "c") != NULL;
    if (r->has_nodes)
        XP_TRY(read_numbers(r, xp_statements_find(&r->text, "c"), r->method->nodes,
                            xp_node_uncertainties(r->method)));
    if (xp_statements_find(&r->text, "low_a") || xp_statements_find(&r->text, "low_b"))
        XP_TRY(read_low_storage(r, xp_statements_find(&r->text, "low_a"),
                                xp_statements_find(&r->text, "low_b")));
    XP_TRY(read_rows(r));
    XP_TRY(read_estimates(r, estimate));
    for (const xp_statement *s = r->text.statements; s < r->text.statements + r->text.count; s++)
        if (s->helper && !s->used)
            return XP_REFUSE_AT(&r->text, s, "this is no key of the format, and no weight uses it");
    XP_TRY(classify(r));
    XP_TRY(read_orders(r));
    expint_method *method = r->method;
    method->info.digits = r->text.words.fewest_digits;
    XP_TRY(xp_judge_weights(method, r->text.error));
    const xp_statement *name = xp_statements_find(&r->text, "name"),
                       *summary = xp_statements_find(&r->text, "summary");
    snprintf(method->name, sizeof method->name, "%s%s%s", name ? name->value : r->text.origin,
             estimate ? ":" : "", estimate ? estimate : "");
    snprintf(method->summary, sizeof method->summary, "%s", summary ? summary->value : "");
    method->info.name = method->name;
    method->info.summary = method->summary;
    return EXPINT_OK;
}

expint_status xp_parse_tableau(const char *text, const char *origin, const char *estimate,
                               expint_method **method, expint_error *error) {
    *method = NULL;
    char *copy = NULL;
    XP_TRY(xp_text_decode((const unsigned char *)text, strlen(text), origin, &copy, error));
    reader *r = calloc(1, sizeof *r);
    if (!r) {
        free(copy);
        return XP_OUT_OF_MEMORY(error, "a tableau");
    }
    r->text.origin = origin;
    r->text.error = error;
    const expint_status status = read_tableau(r, copy, estimate);
    if (status == EXPINT_OK)
        *method = r->method;
    else
        expint_method_free(r->method);
    xp_arena_release(&r->text.helpers);
    free(r);
    free(copy);
    return status;
}
