/* Turns bytecode into machine code. Only its operations and offsets go into that code. */
#ifndef MODELS_KERNELS_NATIVE_H
#define MODELS_KERNELS_NATIVE_H

#include "models/kernels/assembler.h"
#include "models/kernels/kernel.h"

/* Null if this processor has none. */
const assembler *native_assembler(void);

/* Whether the system lets a program run code that it has written. */
bool native_is_allowed(void);

/* Empty if it calls a function such as sin, or its arrays are too long for an offset. */
machine_code native_assemble(workspace *w, const assembler *target, const bytecode *p,
                             pitches pitch, const double *pool, bool loops);

/* Makes the code of this processor callable, for as long as the kept arena lasts. Null if it is
 * empty. */
native_code native_install(machine_code code);

#endif
