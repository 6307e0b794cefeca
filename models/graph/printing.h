#ifndef MODELS_GRAPH_PRINTING_H
#define MODELS_GRAPH_PRINTING_H

#include "models/graph/graph.h"

/* re + i im, of a function of the wavenumber or the shell, as a model file would spell it. A long
 * one is cut short. The text is kept. */
const char *print_symbol(graph *g, expression re, expression im);

#endif
