#include "models/shell/forcing.h"

static void read_amplitudes(settings *s, bool is_complex, shell_forcing *forcing) {
    const force_kind kind = forcing->choice.kind;
    double complex *values = forcing->amplitudes;
    values[0] = kind == OU_FORCE ? 1 : is_complex ? 5e-3 + 5e-3 * I : 5e-3;
    const size_t given = settings_complexes(s, "forcing.amplitude", values, 1, SHELL_MAX_FORCED);
    if (kind != CONSTANT_FORCE && kind != OU_FORCE) {
        SETTINGS_UNUSED(s, "forcing.kind", "forcing.amplitude");
        return;
    }
    if (given > 1 && given != forcing->count)
        settings_refuse(s, "forcing.amplitude",
                        "has %zu values; give one, or one for each of the %zu in forcing.shells",
                        given, forcing->count);
    for (size_t i = 0; i < forcing->count; i++) {
        values[i] = values[i < given ? i : 0];
        if (kind == OU_FORCE && (cimag(values[i]) != 0 || creal(values[i]) < 0))
            settings_refuse(s, "forcing.amplitude",
                            "is the rms of this force, so it must be real and not negative");
        if (!is_complex && cimag(values[i]) != 0)
            settings_refuse(s, "forcing.amplitude", "is complex, but the field is real");
    }
}

void shell_forcing_read(settings *s, size_t shells, bool is_complex, shell_forcing *forcing) {
    forcing->choice = force_read(s, true, 1);
    const bool has_shells =
        forcing->choice.kind != NO_FORCE && forcing->choice.kind != EXPRESSION_FORCE;
    forcing->shells[0] = 0;
    forcing->count = settings_counts(s, "forcing.shells", forcing->shells, 1, SHELL_MAX_FORCED, 0,
                                     has_shells ? shells - 1 : MAX_SHELLS);
    for (size_t i = 0; i < forcing->count; i++)
        for (size_t j = 0; j < i; j++)
            if (forcing->shells[i] == forcing->shells[j])
                settings_refuse(s, "forcing.shells", "lists shell %zu twice", forcing->shells[i]);
    read_amplitudes(s, is_complex, forcing);
    if (!has_shells) {
        SETTINGS_UNUSED(s, "forcing.kind", "forcing.shells");
        forcing->count = 0;
    }
}

size_t shell_forcing_last(const shell_forcing *forcing) {
    size_t last = 0;
    for (size_t i = 0; i < forcing->count; i++)
        last = forcing->shells[i] > last ? forcing->shells[i] : last;
    return last;
}

static void draw(model *m, random_stream *stream, double size, double *f) {
    const force_design *d = &m->force->design;
    const shell_forcing *forcing = d->context;
    const size_t stride = expint_stride(m->problem.size);
    for (size_t i = 0; i < forcing->count; i++) {
        const double complex push = size * creal(forcing->amplitudes[i]) * random_gaussian(stream);
        double *re = f + d->first_plane * stride + forcing->shells[i];
        *re += creal(push) * (d->planes == 2 ? 1 : M_SQRT2);
        if (d->planes == 2)
            re[stride] += cimag(push);
    }
}

force_design shell_forcing_design(shell_forcing *forcing, size_t first_plane, size_t planes) {
    return (force_design){.choice = forcing->choice,
                          .entries = forcing->shells,
                          .count = forcing->count,
                          .first_plane = first_plane,
                          .planes = planes,
                          .powers_each_entry = true,
                          .draw = draw,
                          .context = forcing};
}
