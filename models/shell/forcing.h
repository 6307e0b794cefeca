/* The [forcing] of a shell model. */
#ifndef MODELS_SHELL_FORCING_H
#define MODELS_SHELL_FORCING_H

#include "models/core/force.h"
#include "models/shell/ladder.h"

enum { SHELL_MAX_FORCED = 256 };

typedef struct {
    force_choice choice;
    size_t shells[SHELL_MAX_FORCED], count; /* none for a force that is an expression */
    double complex amplitudes[SHELL_MAX_FORCED];
} shell_forcing;

void shell_forcing_read(settings *s, size_t shells, bool is_complex, shell_forcing *forcing);

/* The highest forced shell, or 0. */
size_t shell_forcing_last(const shell_forcing *forcing);

/* For constant power and for an Ornstein-Uhlenbeck force, on a field in these planes. */
force_design shell_forcing_design(shell_forcing *forcing, size_t first_plane, size_t planes);

#endif
