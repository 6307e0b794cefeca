/* The space of shells, with the wavenumbers k0 ratio^n. */
#ifndef MODELS_SHELLS_SHELLS_H
#define MODELS_SHELLS_SHELLS_H

#include "models/space/text_model.h"

extern const space_ops SHELL_SPACE;

#endif
