/* The plans that FFTW has measured. They differ from run to run, and so would the last bits. */
#ifndef MODELS_FOURIER_WISDOM_H
#define MODELS_FOURIER_WISDOM_H

#include "models/settings/settings.h"

bool wisdom_is_wanted(const settings *s);

/* The caller frees it. Null without memory. */
char *wisdom_export(void);

/* False if this FFTW cannot use it. */
bool wisdom_import(const char *wisdom);

#endif
