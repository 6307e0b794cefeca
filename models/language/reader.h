/* From the text of a model file to its equations. */
#ifndef MODELS_LANGUAGE_READER_H
#define MODELS_LANGUAGE_READER_H

#include "models/equations/equations.h"

/* Reads the keys of the space and of the parameters. Unless it is null, most_points caps the points
 * in each direction, for each number of dimensions. */
equations *equations_read(workspace *w, const char *text, const model_request *request,
                          const size_t *most_points);

#endif
