/* Figures are drawn by gnuplot from scripts saved beside the data. The scripts are fixed text and
 * read all names from the data, so nothing that a user wrote is ever run. */
#ifndef SRC_FILES_FIGURES_H
#define SRC_FILES_FIGURES_H

#include "expint/base/error.h"

/* The copy of a model file in the folder of its run. */
#define MODEL_COPY "equations.model"

/* name.gp draws name.png, if the file `data` has a number other than 0 in a column that the
 * pattern `needs` matches. Of several figures with one name, the first that can be drawn counts. */
typedef struct {
    const char *name, *data, *needs, *script;
} figure;

/* Each ends with a null name. The first is for runs of model files, and goes before the second. */
extern const figure model_file_figures[], figure_catalog[];

/* It ends with null. */
extern const char *const FIGURE_FORMATS[];

enum { MAX_FIGURES = 32 };

typedef struct {
    const char *names[MAX_FIGURES];
    bool drawn[MAX_FIGURES];
    size_t count;
    bool has_gnuplot;
} figure_list;

/* Writes the scripts for a folder's data, or with `keep_scripts` only the missing ones, and runs
 * them. Only a failed write is an error. */
expint_status figures_draw(const char *folder, bool keep_scripts, figure_list *list,
                           expint_error *error);

#endif
