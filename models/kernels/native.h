/* Turns bytecode into machine code. Only its operations and offsets go into that code. */
#ifndef MODELS_KERNELS_NATIVE_H
#define MODELS_KERNELS_NATIVE_H

#include "models/kernels/kernel.h"

/* Whether the system lets a program run code that it has written. */
bool native_is_allowed(void);

/* Null if it calls a function such as sin, or its arrays are too long for an offset. */
native_code native_make(workspace *w, const bytecode *p, pitches pitch, const double *pool,
                        int lanes, bool loops);

#endif
