#include "models/catalog.h"

#define EACH_MODEL(DO)                                                                             \
    DO(goy_model)                                                                                  \
    DO(sabra_model)                                                                                \
    DO(ks_model)                                                                                   \
    DO(burgers_model)                                                                              \
    DO(kdv_model)                                                                                  \
    DO(cgl_model)                                                                                  \
    DO(ns2d_model)                                                                                 \
    DO(ns3d_model)                                                                                 \
    DO(heat_integral_model)                                                                        \
    DO(heat_rational_model)                                                                        \
    DO(heat_periodic_model)                                                                        \
    DO(allen_cahn_model)                                                                           \
    DO(inverse_model)                                                                              \
    DO(scalar_model)                                                                               \
    DO(orbit_model)                                                                                \
    DO(compact_advection_model)                                                                    \
    DO(square_wave_model)                                                                          \
    DO(sod_model)

#define DECLARE_MODEL(name) extern const model_kind name;
EACH_MODEL(DECLARE_MODEL)

#define POINT_TO(name) &(name),
static const model_kind *const KINDS[] = {EACH_MODEL(POINT_TO)};

const model_kind *model_kind_at(size_t index) {
    return index < XP_COUNT(KINDS) ? KINDS[index] : NULL;
}

expint_status model_kind_of(settings *s, const model_kind **kind, expint_error *error) {
    const char *names[XP_COUNT(KINDS) + 1] = {NULL};
    for (size_t i = 0; i < XP_COUNT(KINDS); i++)
        names[i] = KINDS[i]->name;
    *kind = KINDS[settings_choice(s, "model.name", 0, names)];
    return settings_given(s, "model.name") ? settings_complaint(s, error)
                                           : settings_missing(s, "model.name", error);
}
