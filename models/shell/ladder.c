#include "models/shell/ladder.h"

shell_ladder shell_ladder_read(settings *s, shell_ladder fallback) {
    shell_ladder ladder;
    ladder.shells = settings_count(s, "model.shells", fallback.shells, 1, MAX_SHELLS);
    ladder.k0 = settings_real(s, "model.k0", fallback.k0, POSITIVE);
    ladder.ratio = settings_real(s, "model.ratio", fallback.ratio, POSITIVE);
    if (ladder.ratio <= 1) {
        settings_refuse(s, "model.ratio", "must exceed 1, but is %g", ladder.ratio);
        ladder.ratio = 2;
    }
    const double k_last = shell_wavenumber(ladder, (double)ladder.shells - 1);
    if (!isfinite(k_last * k_last * ladder.ratio))
        settings_refuse(s, "model.shells",
                        "the last wavenumber overflows; take fewer shells or a smaller ratio");
    if (ladder.k0 < 1e-100)
        settings_refuse(s, "model.k0", "is too small");
    return ladder;
}
