#include "src/files/figures.h"

#include "expint/base/expression.h"
#include "expint/base/text.h"
#include "src/files/cells.h"
#include "src/files/output.h"

#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

const char *const FIGURE_FORMATS[] = {"png", "pdf", "svg", NULL};

static bool has_numbers(const char *path, const char *column) {
    FILE *file = is_regular_file(path) ? fopen(path, "re") : NULL;
    if (!file)
        return false;
    char *line = NULL;
    size_t capacity = 0, index = MAX_CELLS;
    bool found = false;
    cells row;
    for (bool is_header = true;
         !found && (is_header || index < MAX_CELLS) && getline(&line, &capacity, file) > 0;
         is_header = false) {
        line[strcspn(line, "\r\n")] = '\0';
        cells_split(line, ',', &row);
        for (size_t i = 0; is_header && i < row.count; i++)
            index = index == MAX_CELLS && fnmatch(column, row.text[i], 0) == 0 ? i : index;
        double value = 0;
        found = !is_header && index < row.count &&
                xp_parse_real(row.text[index], &value, NULL) == EXPINT_OK && value != 0;
    }
    free(line);
    fclose(file);
    return found;
}

static void put_script(FILE *out, const void *content) {
    const figure *f = content;
    fprintf(out,
            "# Draws %s.png. Edit it as you like, and run gnuplot on it in this folder.\n"
            "set terminal pngcairo size 900,600 font 'sans,12' linewidth 1.5\n"
            "set output '%s.png'\n"
            "set datafile separator comma\n"
            "set key autotitle columnhead\n"
            "set grid linecolor rgb '#d8d8d8' linetype 1 linewidth 0.5\n"
            "colors = '#0072b2 #d55e00 #009e73 #cc79a7 #e69f00 #56b4e9 #000000 #8c6d31'\n"
            "set for [i=1:8] linetype i linecolor rgb word(colors, i) pointtype 3 + 2 * i\n"
            "set linetype cycle 8\n"
            "data = '%s'\n"
            "%s",
            f->name, f->name, f->data, f->script);
}

/* Returns the child, or -1 with errno set. No shell is involved. */
static pid_t start_gnuplot(const char *folder, char *script) {
    char program[] = "gnuplot";
    char *const arguments[] = {program, script, NULL};
    posix_spawn_file_actions_t actions;
    pid_t child = -1;
    if ((errno = posix_spawn_file_actions_init(&actions)) != 0)
        return -1;
    int code = posix_spawn_file_actions_addchdir_np(&actions, folder);
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO && code == 0; stream++)
        code = posix_spawn_file_actions_addopen(&actions, stream, "/dev/null", O_RDWR, 0);
    if (code == 0)
        code = posix_spawnp(&child, program, &actions, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    errno = code;
    return code == 0 ? child : -1;
}

static const char *file_name(const char *figure_name, const char *suffix, char name[64]) {
    snprintf(name, 64, "%s%s", figure_name, suffix);
    return name;
}

static void run_scripts(const char *folder, figure_list *list) {
    pid_t children[MAX_FIGURES];
    char name[64];
    for (size_t i = 0; i < list->count; i++) {
        file_name(list->names[i], ".gp", name);
        children[i] = start_gnuplot(folder, name);
        list->has_gnuplot = children[i] >= 0 || errno != ENOENT;
    }
    for (size_t i = 0; i < list->count && list->has_gnuplot; i++) {
        int outcome = 0;
        list->drawn[i] = children[i] >= 0 && waitpid(children[i], &outcome, 0) >= 0 &&
                         WIFEXITED(outcome) && WEXITSTATUS(outcome) == 0;
        if (!list->drawn[i])
            unlink(path_in(folder, file_name(list->names[i], ".png", name)).text);
    }
}

static bool is_listed(const figure_list *list, const char *name) {
    for (size_t i = 0; i < list->count; i++)
        if (strcmp(list->names[i], name) == 0)
            return true;
    return false;
}

static expint_status add_scripts(const char *folder, const figure *f, bool keep_scripts,
                                 figure_list *list, expint_error *error) {
    for (; f->name && list->count < MAX_FIGURES; f++) {
        if (is_listed(list, f->name) || !has_numbers(path_in(folder, f->data).text, f->needs))
            continue;
        char name[64];
        file_name(f->name, ".gp", name);
        if (!keep_scripts || !path_exists(path_in(folder, name).text))
            XP_TRY(write_file(folder, name, put_script, f, error));
        list->names[list->count++] = f->name;
    }
    return EXPINT_OK;
}

expint_status figures_draw(const char *folder, bool keep_scripts, figure_list *list,
                           expint_error *error) {
    *list = (figure_list){.has_gnuplot = true};
    if (path_exists(path_in(folder, MODEL_COPY).text))
        XP_TRY(add_scripts(folder, model_file_figures, keep_scripts, list, error));
    XP_TRY(add_scripts(folder, figure_catalog, keep_scripts, list, error));
    run_scripts(folder, list);
    return EXPINT_OK;
}
