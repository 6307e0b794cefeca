#include "models/language/scope.h"

#include "expint/base/text.h"

enum { KEYS = 3 };

typedef struct {
    const char *name;
    bool is_whole, is_list; /* a list has a value for each direction */
    double least, most, values[3];
    size_t count;
    const statement *given;
} key_default;

bool is_key_of_space(const model_space *space, const char *name) {
    return xp_text_is_among(name, "name label planning precision") ||
           xp_text_is_among(name, is_box(space) ? "points length padding" : "shells k0 ratio");
}

static void read_default(scope *s, const statement *given, key_default keys[KEYS]) {
    workspace *w = s->graph->workspace;
    const text_place at = given->name->at;
    key_default *d = keys;
    while (d < keys + KEYS && !is(given->name, d->name))
        d++;
    if (d == keys + KEYS)
        refuse_at(w, at, "a default is for %s, %s or %s, or the start%s; others are parameters",
                  keys[0].name, keys[1].name, keys[2].name, is_box(&s->space) ? "" : " or cutoff");
    if (d->given)
        refuse_at(w, at, "this default is already given on line %d", d->given->name->at.line);
    const size_t directions = d->is_list ? (size_t)s->space.dimensions : 1;
    if (given->count != 1 && given->count != directions)
        refuse_at(w, at, "%s needs one value%s", d->name,
                  directions > 1 ? ", or one for each direction" : "");
    d->given = given;
    d->count = given->count;
    for (size_t i = 0; i < given->count; i++) {
        const double x = d->values[i] = scope_number(s, given, given->values[i]);
        if (x < d->least || x > d->most || (d->is_whole && x != floor(x)))
            refuse_at(w, at, "%s must be a %snumber from %g to %.10g, but is %g", d->name,
                      d->is_whole ? "whole " : "", d->least, d->most, x);
    }
}

static void read_shells(settings *s, const key_default keys[KEYS], model_space *space) {
    space->shells = settings_count(s, "model.shells", (size_t)keys[0].values[0], 1, MAX_SHELLS);
    space->k0 = settings_real(s, "model.k0", keys[1].values[0], POSITIVE);
    space->ratio = settings_real(s, "model.ratio", keys[2].values[0], POSITIVE);
    if (space->ratio <= 1)
        settings_refuse(s, "model.ratio", "must exceed 1, but is %g", space->ratio);
    const double k_last = space->k0 * pow(space->ratio, (double)space->shells - 1);
    if (!isfinite(k_last * k_last * space->ratio))
        settings_refuse(s, "model.shells",
                        "the last wavenumber overflows; take fewer shells or a smaller ratio");
    if (space->k0 < 1e-100)
        settings_refuse(s, "model.k0", "is too small");
}

static void read_box(settings *s, communicator comm, const key_default keys[KEYS],
                     model_space *space) {
    spectral_box wanted = {.point_count = keys[0].count, .length_count = keys[1].count};
    for (int d = 0; d < 3; d++) {
        wanted.points[d] = (size_t)keys[0].values[d];
        wanted.length[d] = keys[1].values[d];
    }
    space->grid = spectral_grid_read(s, comm, space->dimensions, wanted);
    space->padding = settings_real(s, "model.padding", keys[2].values[0], POSITIVE);
    if (space->padding < 1 || space->padding > 64)
        settings_refuse(s, "model.padding", "must lie between 1 and 64");
}

void space_keys_read(scope *s, const model_syntax *file, communicator comm) {
    workspace *w = s->graph->workspace;
    const double most_points =
                     is_box(&s->space) ? (double)spectral_most_points(s->space.dimensions) : 0,
                 points = s->space.dimensions == 3 ? 64 : 256;
    key_default of_shells[KEYS] = {{"shells", true, false, 1, MAX_SHELLS, {32}, 1, NULL},
                                   {"k0", false, false, 1e-20, 1e20, {1}, 1, NULL},
                                   {"ratio", false, false, 1, 1e20, {2}, 1, NULL}};
    key_default of_box[KEYS] = {{"points", true, true, 4, most_points, {points}, 1, NULL},
                                {"length", false, true, 1e-20, 1e20, {2 * M_PI}, 1, NULL},
                                {"padding", false, false, 1, 1e20, {2}, 1, NULL}};
    for (const statement *it = file->statements; it < file->statements + file->count; it++)
        if (it->kind == STATE_DEFAULT && !gives_cutoff(s, it))
            read_default(s, it, is_box(&s->space) ? of_box : of_shells);
    if (is_box(&s->space))
        read_box(s->settings, comm, of_box, &s->space);
    else
        read_shells(s->settings, of_shells, &s->space);
    workspace_require(w, settings_complaint(s->settings, w->error));
    s->knows_space = true;
}
