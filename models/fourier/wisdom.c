#include "models/fourier/wisdom.h"

#include "expint/base/text.h"

#include <fftw3.h>

bool wisdom_is_wanted(const settings *s) {
    const char *planning = settings_given(s, "model.planning");
    return planning && xp_text_equal(planning, "measure");
}

char *wisdom_export(void) {
    return fftw_export_wisdom_to_string();
}

bool wisdom_import(const char *wisdom) {
    return fftw_import_wisdom_from_string(wisdom) != 0;
}
