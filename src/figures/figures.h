/* Figures are drawn by gnuplot from scripts saved beside the data. The scripts are fixed text and
 * read all names from the data, but for a title that cannot leave its quotes. So nothing that a
 * user wrote is ever run. */
#ifndef SRC_FIGURES_FIGURES_H
#define SRC_FIGURES_FIGURES_H

#include "src/figures/figure_caption.h"

/* name.gp draws name.png, if the file `data` has a number other than 0 in a column that the
 * pattern `needs` matches. Of several figures with one name, the first that can be drawn counts. */
typedef struct {
    const char *name, *data, *needs, *script;
} figure;

/* Each ends with a null name. The first is for runs of model files, and goes before the second. */
extern const figure model_file_figures[], run_figures[], study_figures[];
extern const figure *const FIGURE_TABLES[]; /* these three, and null */

/* It ends with null. A format is one of these very pointers. */
extern const char *const FIGURE_FORMATS[];

enum { MAX_FIGURES = 40 };

typedef struct {
    const char *format;
    const char *names[MAX_FIGURES];
    double times[MAX_FIGURES]; /* that their data reach */
    bool drawn[MAX_FIGURES];
    size_t count;
    bool has_gnuplot;
} figure_list;

/* Writes the scripts for a folder's data, or with `keep_scripts` only the missing ones, and runs
 * them. Only a failed write is an error. */
expint_status figures_draw(const char *folder, const char *format, bool keep_scripts,
                           figure_list *list, expint_error *error);

/* A message, given the name, the format and the name again. */
#define FIGURE_NOT_DRAWN                                                                           \
    "gnuplot could not draw %s.%s; run it on %s.gp in the folder to see why, or remove that "      \
    "script for a new one"

#endif
