/* What the figures say of the case that a folder holds, and what they need to know of it. */
#ifndef SRC_FIGURES_FIGURE_CAPTION_H
#define SRC_FIGURES_FIGURE_CAPTION_H

#include "expint/base/error.h"

#include <stdio.h>

/* The copy of a model file in the folder of its run. */
#define MODEL_COPY "equations.model"

typedef struct {
    char heading[512]; /* the model and its parameters, in lines */
    char method[96], field[40];
    char slopes[64]; /* the s of each guide line k^-s, with a space between */
    double from, time;
    bool decays, is_slice, has_exact;
    size_t items; /* in the heading, after the name of the model */
} figure_caption;

/* The file of settings that describes a table. */
const char *figure_caption_source(const char *data);

/* What the folder does not tell stays empty. */
figure_caption figure_caption_read(const char *folder, const char *source);

/* As variables of gnuplot. */
void figure_caption_write(const figure_caption *caption, FILE *out);

#endif
