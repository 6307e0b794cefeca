/* The rows that a template leaves out: those of its base, or else unknown ones. */
#include "src/derive/template.h"

#include "expint/base/text.h"
#include "src/formats/output.h"

#include <regex.h>
#include <string.h>

typedef struct {
    method_template *template;
    const expint_method *base;
    int stages;
} supply;

static void write_row(FILE *out, const supply *s, int row) {
    const int known = s->base ? s->base->info.stages : 0, from = row == s->stages ? known : row;
    const bool is_known = s->base && (row < known || row == s->stages);
    const int width = row >= s->stages ? s->stages
                      : is_known && s->base->info.family == EXPINT_IMPLICIT
                          ? xp_row_width(s->base, row)
                          : row;
    for (int column = 0; column < width; column++) {
        fputs(column > 0 ? ", " : "", out);
        if (!is_known)
            fputc(column == 0 && s->template->is_exponential ? '*' : '?', out);
        else if (column >= known)
            fputc('0', out);
        else if (s->base->forms)
            write_terms(out, xp_forms(s->base, from)[column].terms,
                        (size_t)xp_forms(s->base, from)[column].count, true);
        else
            write_number(out, xp_values(s->base, from)[column], true);
    }
    fputc('\n', out);
}

static void write_supplied(FILE *out, const void *content) {
    const supply *s = content;
    xp_statements *lines = &s->template->lines;
    for (int i = 0;
         s->base && s->base->forms && !xp_statements_find(lines, "c") && i < s->base->info.stages;
         i++) {
        fputs(i == 0 ? "c = " : ", ", out);
        write_number(out, s->base->nodes[i], true);
    }
    fputc('\n', out);
    bool has_estimate = !strchr(xp_statements_find(lines, "order")->value, '(');
    for (int i = 0; i < lines->count; i++)
        has_estimate = has_estimate || xp_is_estimate_key(lines->statements[i].key);
    const bool has_first = s->base && s->base->info.family == EXPINT_IMPLICIT;
    for (int row = xp_statements_find(lines, "low_b") ? s->stages + 1 : !has_first;
         row <= s->stages + !has_estimate; row++) {
        char key[16];
        snprintf(key, sizeof key, row < s->stages ? "a%d" : row == s->stages ? "b" : "e", row + 1);
        if (xp_statements_find(lines, key))
            continue;
        fprintf(out, "%s = ", key);
        write_row(out, s, row);
    }
}

static expint_status find_family(method_template *t, const expint_method *base) {
    xp_statements *lines = &t->lines;
    const xp_statement *family = xp_statements_find(lines, "family");
    regex_t sign;
    if (regcomp(&sign, "^\\*|(^|[^[:alpha:]_])(p|phi)[0-8]([^[:alnum:]_]|$)",
                REG_EXTENDED | REG_ICASE | REG_NOSUB) != 0)
        return XP_OUT_OF_MEMORY(lines->error, "the template");
    bool has_phi = base && base->forms, has_rows = base != NULL;
    for (const xp_statement *s = lines->statements; s < lines->statements + lines->count; s++) {
        if (!xp_is_prose_key(s->key) && strcmp(s->key, "base") != 0)
            has_phi = has_phi || regexec(&sign, s->value, 0, NULL, 0) == 0;
        has_rows = has_rows || xp_names_row(lines, s->key) || strcmp(s->key, "low_b") == 0;
    }
    regfree(&sign);
    t->is_exponential = has_phi || (family && xp_text_equal(family->value, "exponential"));
    if (family && !xp_text_equal(family->value, t->is_exponential ? "exponential" : "classical"))
        return XP_REFUSE_AT(lines, family, "must be %s",
                            has_phi ? "exponential, for weights with phi functions or a *"
                                    : "exponential or classical");
    if (base && !base->forms && t->is_exponential)
        return XP_REFUSE_AT(lines, xp_statements_find(lines, "base"),
                            "is classical, but the template is exponential");
    if (!family && !has_rows)
        return XP_REFUSE(lines->error,
                         "%s has no rows, so it needs family = exponential, or classical",
                         lines->origin);
    return EXPINT_OK;
}

static expint_status supply_from(method_template *t, const expint_method *base) {
    xp_statements *lines = &t->lines;
    supply s = {t, base, base ? base->info.stages : 1};
    for (const xp_statement *line = lines->statements; line < lines->statements + lines->count;
         line++) {
        const bool spans = strcmp(line->key, "c") == 0 || strcmp(line->key, "b") == 0 ||
                           strcmp(line->key, "low_b") == 0;
        const int stages = spans ? xp_count_entries(line->value) : line->stage;
        s.stages = stages > s.stages ? stages : s.stages;
    }
    if (s.stages > MOST_TEMPLATE_STAGES)
        return XP_REFUSE(lines->error, "%s has %d stages, but a template may have %d",
                         lines->origin, s.stages, MOST_TEMPLATE_STAGES);
    XP_TRY(find_family(t, base));
    t->supplied = write_to_memory(write_supplied, &s);
    return t->supplied ? EXPINT_OK : XP_OUT_OF_MEMORY(lines->error, "the template");
}

expint_status supply_rows(method_template *t) {
    const xp_statement *named = xp_statements_find(&t->lines, "base");
    expint_method *base = NULL;
    if (named) {
        const file_path beside = path_in(folder_of(t->lines.origin).text, named->value);
        XP_TRY(
            xp_at_line(&t->lines, named,
                       expint_method_load(is_regular_file(beside.text) ? beside.text : named->value,
                                          &base, t->lines.error)));
    }
    const expint_status status = supply_from(t, base);
    expint_method_free(base);
    return status;
}
