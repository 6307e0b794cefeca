#include "src/figures/figures.h"

#include "src/formats/output.h"
#include "src/formats/table_scan.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

const char *const FIGURE_FORMATS[] = {"png", "pdf", "svg", NULL};
const figure *const FIGURE_TABLES[] = {model_file_figures, run_figures, study_figures, NULL};

typedef struct {
    const figure *figure;
    const char *format;
    figure_caption caption;
} script;

static void put_script(FILE *out, const void *content) {
    const script *s = content;
    fprintf(out,
            "# Edit it as you like, and run gnuplot on it in this folder.\n"
            "if (!exists('format')) { format = '%s' }   # png, pdf or svg\n"
            "figure = '%s.'.format\n"
            "data = '%s'\n",
            s->format, s->figure->name, s->figure->data);
    figure_caption_write(&s->caption, out);
    fprintf(
        out,
        "\npage(w, h) = format eq 'pdf' ? sprintf(\"set terminal pdfcairo size %%g,%%g font "
        "'sans,14' linewidth 1.2\", w / 120., h / 120.) : \\\n"
        "    format eq 'svg' ? sprintf(\"set terminal svg size %%d,%%d font 'sans,16' linewidth "
        "1.5 background 'white'\", w, h) : \\\n"
        "    sprintf(\"set terminal pngcairo size %%d,%%d font 'sans,12' linewidth 1.5\", w, h)\n"
        "eval page(900, 600)\n"
        "set output figure\n"
        "set datafile separator comma\n"
        "set key autotitle columnhead outside right top Left reverse samplen 2.5 width 1.5\n"
        "set grid linecolor rgb '#d8d8d8' linetype 1 linewidth 0.5\n"
        "colors = '#0072b2 #d55e00 #009e73 #cc79a7 #e69f00 #56b4e9 #000000 #8c6d31'\n"
        "set for [i=1:8] linetype i linecolor rgb word(colors, i) pointtype 3 + 2 * i\n"
        "set linetype cycle 8\n\n"
        "%s",
        s->figure->script);
}

/* Returns the child, or -1 with errno set. No shell is involved. */
static pid_t start_gnuplot(const char *folder, char *variables, char *name) {
    char program[] = "gnuplot", option[] = "-e";
    char *const arguments[] = {program, option, variables, name, NULL};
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
    snprintf(name, 64, "%s.%s", figure_name, suffix);
    return name;
}

/* A script that was kept may know neither the format nor the time that the run has reached. */
static void run_scripts(const char *folder, figure_list *list) {
    pid_t children[MAX_FIGURES];
    char name[64], variables[80];
    for (size_t i = 0; i < list->count; i++) {
        file_name(list->names[i], "gp", name);
        snprintf(variables, sizeof variables, "format = '%s'; until = %.8g", list->format,
                 list->times[i]);
        children[i] = start_gnuplot(folder, variables, name);
        list->has_gnuplot = children[i] >= 0 || errno != ENOENT;
    }
    for (size_t i = 0; i < list->count && list->has_gnuplot; i++) {
        const file_path picture = path_in(folder, file_name(list->names[i], list->format, name));
        int outcome = 0;
        list->drawn[i] = children[i] >= 0 && waitpid(children[i], &outcome, 0) >= 0 &&
                         WIFEXITED(outcome) && WEXITSTATUS(outcome) == 0 &&
                         (list->format == FIGURE_FORMATS[0] || path_exists(picture.text));
        if (!list->drawn[i])
            unlink(picture.text);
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
    script s = {.format = list->format};
    for (const char *source = NULL; f->name && list->count < MAX_FIGURES; f++) {
        if (is_listed(list, f->name) ||
            !table_holds(path_in(folder, f->data).text, f->needs, A_NONZERO_NUMBER))
            continue;
        s.figure = f;
        if (!source || strcmp(source, figure_caption_source(f->data)) != 0) {
            source = figure_caption_source(f->data);
            s.caption = figure_caption_read(folder, source);
        }
        /* Only with two cascades is the enstrophy conserved, so that it has a flux. */
        if (strcmp(f->name, "enstrophy_flux") == 0 && !strchr(s.caption.slopes, ' '))
            continue;
        char name[64];
        file_name(f->name, "gp", name);
        if (!keep_scripts || !path_exists(path_in(folder, name).text))
            XP_TRY(write_file(folder, name, put_script, &s, error));
        list->times[list->count] = isfinite(s.caption.time) ? s.caption.time : 0;
        list->names[list->count++] = f->name;
    }
    return EXPINT_OK;
}

expint_status figures_draw(const char *folder, const char *format, bool keep_scripts,
                           figure_list *list, expint_error *error) {
    *list = (figure_list){.format = format, .has_gnuplot = true};
    for (const figure *const *table = FIGURE_TABLES; *table; table++)
        if (*table != model_file_figures || path_exists(path_in(folder, MODEL_COPY).text))
            XP_TRY(add_scripts(folder, *table, keep_scripts, list, error));
    run_scripts(folder, list);
    return EXPINT_OK;
}
