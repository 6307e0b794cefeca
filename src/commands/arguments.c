#include "src/commands/command.h"

#include "expint/base/text.h"
#include "models/expressions/numbers.h"
#include "src/formats/run_file.h"

#include <getopt.h>
#include <math.h>
#include <string.h>

enum { FIRST_CODE = 256 };

#define FLAG(id, name) [OPTION_##id] = {name, no_argument, NULL, FIRST_CODE + OPTION_##id}
#define VALUED(id, name) [OPTION_##id] = {name, required_argument, NULL, FIRST_CODE + OPTION_##id}

static const struct option ALL_OPTIONS[OPTIONS] = {FLAG(HELP, "help"),
                                                   FLAG(QUIET, "quiet"),
                                                   FLAG(JSON, "json"),
                                                   VALUED(SET, "set"),
                                                   VALUED(OUT, "out"),
                                                   FLAG(FORCE, "force"),
                                                   VALUED(THREADS, "threads"),
                                                   VALUED(METHODS, "methods"),
                                                   VALUED(TOLERANCES, "tolerances"),
                                                   VALUED(CONTROLLERS, "controllers"),
                                                   VALUED(RELATIVE_TO, "relative-to"),
                                                   VALUED(REPEATS, "repeats"),
                                                   VALUED(PROBLEM, "problem"),
                                                   VALUED(STEPS, "steps"),
                                                   FLAG(ESTIMATE, "estimate"),
                                                   VALUED(PHI, "phi"),
                                                   VALUED(K, "k"),
                                                   VALUED(Z, "z"),
                                                   VALUED(FORMAT, "format"),
                                                   VALUED(SEED, "seed"),
                                                   VALUED(STARTS, "starts")};

static expint_status refuse_option(const command *c, const struct option *own, const char *given,
                                   expint_error *error) {
    char typed[34], meant[34];
    given += strspn(given, "-");
    snprintf(typed, sizeof typed, "--%.*s", (int)strcspn(given, "="), given);
    const char *name = typed + strlen("--");
    const struct option *nearest = &ALL_OPTIONS[OPTION_HELP];
    for (const struct option *o = own; o->name; o++)
        if (xp_text_distance(name, o->name) < xp_text_distance(name, nearest->name))
            nearest = o;
    if (strcmp(name, nearest->name) == 0)
        return XP_REFUSE(error, "--%s %s", name,
                         nearest->has_arg ? "needs a value" : "takes no value");
    snprintf(meant, sizeof meant, "--%s", nearest->name);
    return XP_REFUSE(error, "%s has no option %s%s See 'expturb %s --help'", c->name, typed,
                     xp_text_hint(typed, meant).text, c->name);
}

static expint_status take_operand(const command *c, const char *operand, invocation *call,
                                  expint_error *error) {
    if (!c->operand || call->operand)
        return XP_REFUSE(error, "%s does not expect '%.200s'; see 'expturb %s --help'", c->name,
                         operand, c->name);
    call->operand = operand;
    return EXPINT_OK;
}

expint_status read_arguments(const command *c, int argc, char **argv, invocation *call,
                             expint_error *error) {
    struct option own[OPTIONS + 1] = {{0}};
    for (int id = 0, count = 0; id < OPTIONS; id++)
        if (id <= OPTION_JSON || c->options & 1U << id)
            own[count++] = ALL_OPTIONS[id];
    if (!(call->sets = xp_arena_take(&call->arena, (size_t)argc, sizeof *call->sets)))
        return XP_OUT_OF_MEMORY(error, "the arguments");
    for (int code; (code = getopt_long(argc, argv, "-:hq", own, NULL)) != -1;) {
        const int id = code == 'h' ? OPTION_HELP : code == 'q' ? OPTION_QUIET : code - FIRST_CODE;
        if (code == 1)
            XP_TRY(take_operand(c, optarg, call, error));
        else if (id < 0 && optopt > 0 && optopt < FIRST_CODE)
            return XP_REFUSE(error, "%s has no option -%c; see 'expturb %s --help'", c->name,
                             optopt, c->name);
        else if (id < 0)
            return refuse_option(c, own, argv[optind - 1], error);
        else if (id == OPTION_SET)
            call->sets[call->set_count++] = optarg;
        else
            call->options[id] = ALL_OPTIONS[id].has_arg ? optarg : argv[0];
    }
    while (optind < argc)
        XP_TRY(take_operand(c, argv[optind++], call, error));
    if (c->needs_operand && !call->operand && !call->options[OPTION_HELP])
        return XP_REFUSE(error, "%s needs %s; see 'expturb %s --help'", c->name, c->operand,
                         c->name);
    return EXPINT_OK;
}

expint_status option_blame(option_id id, expint_error *error) {
    xp_describe(error, error->status, "--%s: %s", ALL_OPTIONS[id].name, error->message);
    return error->status;
}

expint_status option_items(const invocation *call, option_id id, bool required, item_list *list,
                           expint_error *error) {
    char *cursor = call->options[id];
    list->count = 0;
    if (!cursor && required)
        return XP_REFUSE(error, "--%s is missing", ALL_OPTIONS[id].name);
    for (char *item; (item = xp_text_item(&cursor, ','));) {
        if (*item == '\0' || list->count == MAX_ITEMS)
            return XP_REFUSE(error, "--%s takes 1 to %d values with commas between, and none empty",
                             ALL_OPTIONS[id].name, MAX_ITEMS);
        list->items[list->count++] = item;
    }
    return EXPINT_OK;
}

expint_status option_count(option_id id, const char *text, size_t least, size_t most, size_t *count,
                           expint_error *error) {
    double value = 0;
    if (!text)
        return EXPINT_OK;
    if (read_real(text, &value, NULL) != EXPINT_OK || value != floor(value) ||
        value < (double)least || value > (double)most)
        return XP_REFUSE(error, "--%s: '%.80s' is not a whole number from %zu to %zu",
                         ALL_OPTIONS[id].name, text, least, most);
    *count = (size_t)value;
    return EXPINT_OK;
}

expint_status command_settings(invocation *call, expint_error *error) {
    settings **s = &call->run.settings;
    if (!*s)
        XP_TRY(call->operand ? run_file_read(call->operand, s, error)
                             : run_file_parse("", "the command line", s, error));
    for (size_t i = 0; i < call->set_count; i++)
        XP_TRY(run_file_override(*s, call->sets[i], error));
    return EXPINT_OK;
}

expint_status command_set(invocation *call, const char *key, const char *value,
                          expint_error *error) {
    return value ? settings_put(call->run.settings, key, value, FROM_COMMAND_LINE, error)
                 : EXPINT_OK;
}

expint_status claim_folder(invocation *call, const char *stem, file_group group,
                           expint_error *error) {
    return folder_claim(&call->run.folder, call->options[OPTION_OUT], stem, group,
                        call->options[OPTION_FORCE], error);
}
