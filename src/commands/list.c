#include "src/commands/command.h"

#include "expint/base/text.h"
#include "models/catalog.h"
#include "src/formats/json.h"

#include <string.h>

static const char *const FAMILY_NAMES[] = {"exponential", "explicit", "implicit"};

/* Each writes JSON if `j` is not null, and else text. */
static expint_status list_methods(json *j, expint_error *error) {
    if (!j)
        printf("%-18s %-12s %-6s %s\n", "method", "family", "order", "stages");
    for (size_t i = 0; expint_method_name(i); i++) {
        expint_method *method = NULL;
        XP_TRY(expint_method_load(expint_method_name(i), &method, error));
        const expint_method_info *info = expint_method_describe(method);
        if (j) {
            json_open(j, NULL, '{');
            json_text(j, "name", info->name);
            json_text(j, "family", FAMILY_NAMES[info->family]);
            json_number(j, "stages", info->stages);
            json_number(j, "order", info->order);
            json_number(j, "estimate_order",
                        info->has_estimate ? (double)info->estimate_order : NAN);
            json_text(j, "summary", info->summary);
            json_close(j, '}');
        } else {
            char order[32];
            snprintf(order, sizeof order, info->has_estimate ? "%d(%d)" : "%d", info->order,
                     info->estimate_order);
            printf("%-18s %-12s %-6s %-6d %s\n", info->name, FAMILY_NAMES[info->family], order,
                   info->stages, info->summary);
        }
        expint_method_free(method);
    }
    if (!j)
        puts("\nThe families ssperk-S-2, ssperk-S-3, sspirk-S-2, sspirk-S-3 and ck43-2n:C3 have "
             "more members.\n"
             "A suffix such as :w or :e3 picks another estimate. A tableau file works as a name.");
    return EXPINT_OK;
}

static void list_model(json *j, const char *name, const char *summary, bool is_file) {
    if (!j) {
        printf("%-18s %s\n", name, summary);
        return;
    }
    json_open(j, NULL, '{');
    json_text(j, "name", name);
    json_text(j, "summary", summary);
    json_flag(j, "model_file", is_file);
    json_close(j, '}');
}

static void list_models(json *j) {
    const model_kind *kind = NULL;
    if (!j)
        puts("model file");
    for (const shipped_model *m = shipped_models; m->name; m++) {
        char summary[128];
        const char *line = m->text + strspn(m->text, "# ");
        snprintf(summary, sizeof summary, "%.*s", (int)strcspn(line, "\n"), line);
        list_model(j, m->name, summary, true);
    }
    if (!j)
        puts("\ntest problem");
    for (size_t i = 0; (kind = model_kind_at(i)); i++)
        list_model(j, kind->name, kind->summary, false);
    if (!j)
        puts("\n'expturb list NAME' prints a model file. The path of your own works as a name.");
}

static expint_status list_part(json *j, const char *key, bool methods, expint_error *error) {
    if (j)
        json_open(j, key, '[');
    if (methods)
        XP_TRY(list_methods(j, error));
    else
        list_models(j);
    if (j)
        json_close(j, ']');
    return EXPINT_OK;
}

static expint_status execute(invocation *call, expint_error *error) {
    json writer = {.out = stdout}, *j = call->options[OPTION_JSON] ? &writer : NULL;
    const char *part = call->operand;
    for (const shipped_model *m = shipped_models; part && m->name; m++) {
        if (xp_text_equal(part, m->name)) {
            if (j)
                json_text(j, NULL, m->text);
            else
                fputs(m->text, stdout);
            return EXPINT_OK;
        }
    }
    if (part && !xp_text_equal(part, "methods") && !xp_text_equal(part, "models"))
        return XP_REFUSE(
            error, "list takes 'methods', 'models' or a shipped model file, not '%.80s'", part);
    if (part)
        return list_part(j, NULL, xp_text_equal(part, "methods"), error);
    if (j)
        json_open(j, NULL, '{');
    XP_TRY(list_part(j, "methods", true, error));
    if (!j)
        putchar('\n');
    XP_TRY(list_part(j, "models", false, error));
    if (j)
        json_close(j, '}');
    return EXPINT_OK;
}

const command list_command = {
    .name = "list",
    .summary = "list the methods and models",
    .help = "usage: expturb list [methods|models|NAME]\n\n"
            "Lists the built-in methods, the models, or both, or prints a shipped model file.\n\n"
            "example: expturb list methods\n",
    .operand = "'methods' or 'models'",
    .execute = execute};
