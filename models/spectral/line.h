/* Transforms between the kept modes of a 1-D field and a grid. */
#ifndef MODELS_SPECTRAL_LINE_H
#define MODELS_SPECTRAL_LINE_H

#include "models/spectral/modes.h"

#include <fftw3.h>

typedef struct {
    size_t points, modes, cut, stride;
    bool complex_field;
    double *values;          /* on the grid; complex ones have their parts interleaved */
    double *padded, *result; /* all modes, interleaved: before and after */
    fftw_plan inverse, forward;
} line_transform;

/* `points` may exceed the grid's, to keep higher powers free of aliasing. */
expint_status line_init(line_transform *line, const spectral_grid *grid, size_t points,
                        expint_error *error);
void line_release(line_transform *line);

/* Sets line->values from a state. */
void line_to_values(line_transform *line, const double *y);

/* Sets a state from line->values. */
void line_to_modes(line_transform *line, double *y);

/* For a real field: y = factor d/dx of line->values, where k holds the wavenumbers. */
void line_to_derivative(line_transform *line, const double *k, double factor, double *y);

#endif
