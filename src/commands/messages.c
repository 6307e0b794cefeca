#include "src/commands/command.h"

#include "src/figures/figures.h"

#include <math.h>
#include <stdarg.h>

XP_PRINTF(3, 0)
static void say(const invocation *call, const char *prefix, const char *format, va_list arguments) {
    if (call->run.world.rank != 0)
        return;
    fflush(stdout);
    fputs(prefix, stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
}

void say_note(const invocation *call, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (!call->options[OPTION_QUIET])
        say(call, "", format, arguments);
    va_end(arguments);
}

void say_warning(const invocation *call, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    say(call, "expturb: warning: ", format, arguments);
    va_end(arguments);
}

void say_warnings(const invocation *call, const warning_list *list, size_t first) {
    for (size_t i = first; i < list->count; i++)
        say_warning(call, "%s", list->texts[i]);
}

void say_result(const invocation *call, file_writer as_json, file_writer as_text,
                const void *content) {
    if (call->run.world.rank == 0 && call->options[OPTION_JSON])
        as_json(stdout, content);
    else if (call->run.world.rank == 0 && as_text)
        as_text(stdout, content);
}

expint_status finish_folder(const invocation *call, const char *format, expint_error *error) {
    const char *folder = call->run.folder.path;
    figure_list list = {.has_gnuplot = true};
    if (format)
        XP_TRY(figures_draw(folder, format, false, &list, error));
    if (!list.has_gnuplot)
        say_warning(
            call,
            "gnuplot is not installed, so there are no figures; 'expturb plot' draws them later");
    for (size_t i = 0; list.has_gnuplot && i < list.count; i++)
        if (!list.drawn[i])
            say_warning(call, FIGURE_NOT_DRAWN, list.names[i], format, list.names[i]);
    say_note(call, "results are in %s", folder);
    return EXPINT_OK;
}
