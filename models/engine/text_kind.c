#include "models/engine/text_kind.h"

#include "models/box/box_model.h"
#include "models/engine/engine_parts.h"
#include "models/language/statements.h"
#include "models/shells/shell_model.h"

#include <stdlib.h>
#include <string.h>

/* A relative rate that neither rounding nor aliasing explains. */
static const double CLEAR_CHANGE = 1e-3;

typedef struct {
    model_kind base;
    const space_ops *space;
} text_kind;

static expint_status check_finite(const model *m, const double *y, expint_error *error) {
    const text_model *text = text_of(m);
    const xp_shape shape = model_shape(m);
    for (size_t at = 0; at < shape.length; at++) {
        if (!isfinite(y[at])) {
            const text_field *f = field_at(m, at);
            if (f->start_at.line >= FIRST_KEY_LINE) {
                xp_describe(error, EXPINT_BAD_INPUT,
                            "the expression for %s is not finite everywhere", f->name);
                return settings_blame(text->settings, "initial.kind", error);
            }
            return XP_REFUSE(error, "%s:%d:%d: the start of %s is not finite everywhere",
                             text->kind->origin, f->start_at.line, f->start_at.column, f->name);
        }
    }
    return EXPINT_OK;
}

static void warn_of_claims(model *probe, warning_list *warnings) {
    const balance_set *set = &text_of(probe)->balances;
    double changes[MOST_QUANTITIES];
    invariants_measure(probe, changes);
    if (text_of(probe)->doubt_of_flux && changes[0] > CLEAR_CHANGE)
        add_warning(warnings, "%s", text_of(probe)->doubt_of_flux);
    for (size_t i = 0; i < set->count; i++) {
        if (!set->items[i].is_conserved || !set->items[i].has_spectrum)
            continue;
        if (!isnan(changes[i]) && !invariant_holds(probe, changes[i]))
            add_warning(
                warnings,
                "the nonlinear terms do not conserve %s, so its flux and budget are wrong; see "
                "'expturb check' on the model, or write quantity for conserved",
                set->items[i].name);
    }
}

/* Whoever adds a start to a copy of a shipped model expects it to be used. */
static void warn_of_ignored_starts(const text_model *text, warning_list *warnings) {
    const settings *s = text->settings;
    if (settings_given(s, "initial.kind") || settings_given(s, "initial.file") ||
        settings_given(s, "initial.fields"))
        return;
    for (const text_field *f = text->fields; f < text->fields + text->field_count; f++)
        if (f->own_start_line && (f->starts_at_random || f->start_at.line != f->own_start_line))
            add_warning(warnings,
                        "%s:%d: this start of %s is not used, because the default start is %s; "
                        "set initial.kind = start",
                        text->kind->origin, f->own_start_line, f->name,
                        settings_in_use(s, "initial.kind"));
}

/* The tests hold the classic models to their invariants, unless a formula adds to their equations.
 */
static bool has_doubtful_claims(const text_model *text) {
    if (text->kind->was_built_in &&
        strcmp(settings_in_use(text->settings, "forcing.kind"), "expression") != 0)
        return false;
    for (size_t i = 0; i < text->balances.count; i++)
        if (text->balances.items[i].is_conserved && text->balances.items[i].has_spectrum)
            return true;
    return text->doubt_of_flux != NULL;
}

void text_add_warnings(const model *m, warning_list *warnings) {
    for (const remark *r = text_of(m)->remarks; r; r = r->next)
        if (!r->is_note)
            add_warning(warnings, "%s", r->text);
}

static expint_status review_start(model *m, const double *y, double duration,
                                  warning_list *warnings, expint_error *error) {
    const text_model *text = text_of(m);
    XP_TRY(comm_agree(m->comm, check_finite(m, y, error), error));
    text_add_warnings(m, warnings);
    warn_of_ignored_starts(text, warnings);
    if (text->space->warn_of_losses)
        text->space->warn_of_losses(m, duration, warnings);
    model *probe = NULL;
    expint_status status = expect_sizes(m, &probe, y, duration, error);
    if (status == EXPINT_OK && has_doubtful_claims(text)) {
        status = need_small_probe(m, &probe, error);
        if (status == EXPINT_OK)
            warn_of_claims(probe, warnings);
    }
    model_free(probe);
    return status;
}

static expint_status create(const model_request *request, model **m, expint_error *error) {
    XP_TRY(text_create(request, ((const text_kind *)request->kind)->space, TO_RUN, m, error));
    ((text_model *)*m)->ops.review_start = review_start;
    return EXPINT_OK;
}

expint_status text_probe_create(const model_kind *kind, settings *s, text_purpose purpose,
                                model **probe, expint_error *error) {
    *probe = NULL;
    return text_create(&(model_request){kind, s, COMM_SELF, PROBE_STATES, 1, 1, false},
                       ((const text_kind *)kind)->space, purpose, probe, error);
}

static void find_space(workspace *w, void *context) {
    text_kind *kind = context;
    const int dimensions = statements_read(w, kind->base.text).dimensions;
    kind->space = dimensions > 0 ? &BOX_SPACE : &SHELL_SPACE;
    kind->base.can_spread = dimensions == 3;
    kind->base.natural_end = dimensions > 0 ? 1 : 0.01;
}

expint_status text_kind_create(const char *text, const char *origin, const char *name,
                               model_kind **kind, expint_error *error) {
    const size_t sizes[] = {strlen(text) + 1, strlen(origin) + 1, strlen(name) + 1};
    text_kind *made = malloc(sizeof *made + sizes[0] + sizes[1] + sizes[2]);
    *kind = (model_kind *)made;
    if (!made)
        return XP_OUT_OF_MEMORY(error, "the model");
    char *copies = (char *)(made + 1);
    made->base = (model_kind){.name = memcpy(copies + sizes[0] + sizes[1], name, sizes[2]),
                              .summary = "",
                              .create = create,
                              .text = memcpy(copies, text, sizes[0]),
                              .origin = memcpy(copies + sizes[0], origin, sizes[1])};
    return workspace_run(origin, NULL, find_space, made, error);
}
