/* The space of Fourier modes in a periodic box, in one to three dimensions. */
#ifndef MODELS_BOX_BOX_H
#define MODELS_BOX_BOX_H

#include "models/space/text_model.h"

extern const space_ops BOX_SPACE;

#endif
