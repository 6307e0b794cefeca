#include "models/catalog.h"

#include "expint/base/text.h"
#include "models/engine/text_kind.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_MODEL_BYTES = 256 << 10, LONGEST_LABEL = 60, MOST_NAMES = 128 };

static const char SUFFIX[] = ".model";
static const char BUILT_IN_ONCE[] = "goy sabra ks burgers kdv cgl ns2d ns3d";

extern const model_kind heat_integral_model, heat_rational_model, heat_periodic_model,
    allen_cahn_model, inverse_model, scalar_model, orbit_model, compact_advection_model,
    square_wave_model, sod_model;

static const model_kind *const KINDS[] = {&heat_integral_model, &heat_rational_model,
                                          &heat_periodic_model, &allen_cahn_model,
                                          &inverse_model,       &scalar_model,
                                          &orbit_model,         &compact_advection_model,
                                          &square_wave_model,   &sod_model};

const model_kind *model_kind_at(size_t index) {
    return index < XP_COUNT(KINDS) ? KINDS[index] : NULL;
}

static const shipped_model *find_shipped(const char *name) {
    const shipped_model *m = shipped_models;
    while (m->name && !xp_text_equal(m->name, name))
        m++;
    return m->name ? m : NULL;
}

static bool has_suffix(const char *name) {
    return strlen(name) >= strlen(SUFFIX) &&
           xp_text_equal(name + strlen(name) - strlen(SUFFIX), SUFFIX);
}

bool names_model_file(const char *name) {
    return has_suffix(name) || find_shipped(name);
}

/* Of a character of two or three bytes that is no space, control or sign of direction; else 0. */
static size_t letter_bytes(const char *text) {
    const unsigned char *c = (const unsigned char *)text;
    const bool has_two = c[0] >= 0xC3 && c[0] <= 0xDF, has_three = c[0] >= 0xE1 && c[0] <= 0xEC &&
                                                                   c[0] != 0xE2 &&
                                                                   !(c[0] == 0xE3 && c[1] == 0x80);
    if (!(has_two || has_three) || (c[1] & 0xC0) != 0x80)
        return 0;
    return has_two ? 2 : (c[2] & 0xC0) == 0x80 ? 3 : 0;
}

/* It names a folder and stands in run.ini, so it keeps to letters and plain characters. */
static void make_label(const char *name, char label[LONGEST_LABEL]) {
    name = strrchr(name, '/') ? strrchr(name, '/') + 1 : name;
    const size_t length = strlen(name) - (has_suffix(name) ? strlen(SUFFIX) : 0);
    snprintf(label, LONGEST_LABEL, "%.*s", (int)(length > 0 ? length : strlen("model")),
             length > 0 ? name : "model");
    for (char *c = label; *c; c++)
        if (letter_bytes(c) > 0)
            c += letter_bytes(c) - 1;
        else if (!strchr("abcdefghijklmnopqrstuvwxyz0123456789+-.", xp_text_lower_char(*c)))
            *c = '_';
}

/* `origin` is the path of a file, or the name of a shipped one. */
static expint_status kind_of_text(settings *s, const char *text, const char *origin,
                                  const model_kind **kind, expint_error *error) {
    const bool keeps_name = find_shipped(origin) && find_shipped(origin)->text == text &&
                            xp_text_is_among(origin, BUILT_IN_ONCE);
    char label[LONGEST_LABEL];
    make_label(keeps_name ? origin : settings_text(s, "model.label", origin), label);
    if (!keeps_name)
        settings_record(s, "model.label", label);
    model_kind *made = NULL;
    const expint_status status = text_kind_create(text, origin, label, &made, error);
    if (made)
        made->was_built_in = keeps_name;
    *kind = made;
    return status;
}

static expint_status kind_of_file(settings *s, const char *path, const model_kind **kind,
                                  expint_error *error) {
    char *text = NULL, stem[LONGEST_LABEL];
    settings_text(s, "model.name", NULL);
    if (xp_text_read(path, MAX_MODEL_BYTES, &text, error) != EXPINT_OK) {
        make_label(path, stem);
        if (find_shipped(stem))
            xp_describe(error, error->status, "%s; the shipped model is plain %s", error->message,
                        stem);
        return error->status;
    }
    const expint_status status = kind_of_text(s, text, path, kind, error);
    free(text);
    return status;
}

expint_status model_kind_of(settings *s, const char *path, const model_kind **kind,
                            expint_error *error) {
    const char *name = settings_given(s, "model.name"), *names[MOST_NAMES] = {NULL};
    *kind = NULL;
    if (!name)
        return settings_missing(s, "model.name", error);
    if (strpbrk(name, "./"))
        return kind_of_file(s, path, kind, error);
    size_t count = 0;
    for (; count < XP_COUNT(KINDS); count++)
        names[count] = KINDS[count]->name;
    for (const shipped_model *m = shipped_models; m->name && count + 1 < MOST_NAMES; m++)
        names[count++] = m->name;
    const size_t choice = (size_t)settings_choice(s, "model.name", 0, names);
    XP_TRY(settings_complaint(s, error));
    if (choice >= XP_COUNT(KINDS))
        return kind_of_text(s, find_shipped(name)->text, names[choice], kind, error);
    *kind = KINDS[choice];
    return EXPINT_OK;
}

void model_kind_release(const model_kind *kind) {
    if (kind && kind->text)
        free((void *)kind);
}
