/* The plans that FFTW has measured. They differ from run to run, and so would the last bits. */
#ifndef MODELS_FOURIER_WISDOM_H
#define MODELS_FOURIER_WISDOM_H

#include "expint/base/text.h"
#include "models/settings/settings.h"

#include <fftw3.h>

static inline bool wisdom_is_wanted(const settings *s) {
    const char *planning = settings_given(s, "model.planning");
    return planning && xp_text_equal(planning, "measure");
}

#endif
