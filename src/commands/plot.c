#include "src/commands/command.h"

#include "expint/base/text.h"
#include "src/figures/figures.h"
#include "src/formats/json.h"

static void write_json(FILE *out, const void *content) {
    const figure_list *list = content;
    json j = {.out = out};
    json_open(&j, NULL, '[');
    for (size_t i = 0; i < list->count; i++) {
        char name[64];
        snprintf(name, sizeof name, "%s.%s", list->names[i], list->format);
        if (list->drawn[i])
            json_text(&j, NULL, name);
    }
    json_close(&j, ']');
}

static expint_status execute(invocation *call, expint_error *error) {
    const char *folder = call->operand;
    if (!is_folder(folder))
        return XP_REFUSE(error, "%s is not a folder", folder);
    const char *const *format = FIGURE_FORMATS, *wanted = call->options[OPTION_FORMAT];
    while (wanted && *format && !xp_text_equal(wanted, *format))
        format++;
    if (!*format)
        return XP_REFUSE(error, "--format: '%.40s' is not png, pdf or svg", wanted);
    figure_list list;
    XP_TRY(figures_draw(folder, *format, true, &list, error));
    if (list.count == 0)
        return XP_REFUSE(error, "%s holds no results to draw", folder);
    if (!list.has_gnuplot)
        return XP_FAIL(error, WRITE_FAILED, "gnuplot is not installed; the scripts are in %s",
                       folder);
    say_result(call, write_json, NULL, &list);
    expint_status status = EXPINT_OK;
    for (size_t i = 0; i < list.count; i++) {
        if (list.drawn[i])
            say_note(call, "%s.%s", path_in(folder, list.names[i]).text, *format);
        else
            status = XP_FAIL(error, WRITE_FAILED, FIGURE_NOT_DRAWN, list.names[i], *format,
                             list.names[i]);
    }
    return status;
}

const command plot_command = {.name = "plot",
                              .summary = "draw the figures of a folder again",
                              .help = "usage: expturb plot DIR [--format png|pdf|svg]\n\n"
                                      "Draws the figures of a folder that run, bench, order or "
                                      "check wrote, also while a run goes on.\n"
                                      "It runs the gnuplot scripts that are there, edits included, "
                                      "and writes those that are missing.\n\n"
                                      "example: expturb plot out/goy-1\n",
                              .operand = "a folder of results",
                              .needs_operand = true,
                              .options = TAKES(FORMAT),
                              .execute = execute};
