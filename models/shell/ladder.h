/* The wavenumbers of the shells: k0 ratio^n. */
#ifndef MODELS_SHELL_LADDER_H
#define MODELS_SHELL_LADDER_H

#include "models/support/settings.h"

#include <math.h>

enum { MAX_SHELLS = 1 << 22 };

typedef struct {
    size_t shells;
    double k0, ratio;
} shell_ladder;

/* Reads model.shells, model.k0 and model.ratio. */
shell_ladder shell_ladder_read(settings *s, shell_ladder fallback);

static inline double shell_wavenumber(shell_ladder ladder, double n) {
    return ladder.k0 * pow(ladder.ratio, n);
}

#endif
