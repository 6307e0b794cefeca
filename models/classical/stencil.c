#include "models/classical/stencil.h"

#include <string.h>

static const size_t MAX_POINTS = 2000000000;

/* These rules cost several times a stage sum, so threads pay sooner. */
enum { THREADED_CHUNKS = 8 };

typedef struct {
    model base;
    stencil_design design;
} stencil_model;

typedef struct {
    const stencil_model *self;
    const double *y;
    double keep, h;
    double *d;
} update_call;

static void copy_with_ghosts(const stencil_design *design, const double *y, size_t points,
                             size_t first, size_t count, double *cells) {
    const size_t ghosts = design->ghosts;
    memcpy(cells + ghosts, y + first, count * sizeof *y);
    for (size_t g = 1; g <= ghosts; g++) {
        const size_t after = first + count - 1 + g;
        const size_t left = g <= first         ? first - g
                            : design->periodic ? (first + ghosts * points - g) % points
                                               : 0;
        const size_t right = after < points     ? after
                             : design->periodic ? after % points
                                                : points - 1;
        cells[ghosts - g] = y[left];
        cells[ghosts + count - 1 + g] = y[right];
    }
}

static void update_chunk(void *context, size_t chunk, size_t worker) {
    (void)worker;
    const update_call *call = context;
    const model_grid *grid = &call->self->base.grid;
    const size_t points = grid->slab_size, stride = expint_stride(points);
    const size_t first = chunk * STENCIL_CHUNK, count = xp_least(STENCIL_CHUNK, points - first);
    double cells[STENCIL_MAX_FIELDS * STENCIL_PITCH], slopes[STENCIL_MAX_FIELDS * STENCIL_PITCH];
    for (size_t field = 0; field < grid->field_count; field++)
        copy_with_ghosts(&call->self->design, call->y + field * stride, points, first, count,
                         cells + field * STENCIL_PITCH);
    call->self->design.rule(count, cells, slopes);
    const double factor = call->h / grid->spacing[0], keep = call->keep;
    for (size_t field = 0; field < grid->field_count; field++) {
        double *d = call->d + field * stride + first;
        for (size_t i = 0; i < count; i++)
            d[i] = (keep == 0 ? 0 : keep * d[i]) + factor * slopes[field * STENCIL_PITCH + i];
    }
}

static int update(double t, const double *y, double keep, double h, double *d, void *user) {
    (void)t;
    update_call call = {user, y, keep, h, d};
    const size_t chunks = xp_pieces(call.self->base.grid.slab_size, STENCIL_CHUNK);
    xp_for_each(chunks, chunks >= THREADED_CHUNKS ? xp_thread_limit() : 1, update_chunk, &call);
    return 0;
}

static int source(double t, const double *y, double *out, void *user) {
    return update(t, y, 0, 1, out, user);
}

expint_status stencil_create(const model_request *request, stencil_design design, model **m,
                             expint_error *error) {
    const size_t points =
        settings_count(request->settings, "model.points", design.default_points, 2, MAX_POINTS);
    XP_TRY(model_allocate(request, sizeof(stencil_model), design.ops, "exact", m, error));
    ((stencil_model *)*m)->design = design;
    model_set_line(*m, points, design.length / (double)points, "x", design.fields);
    for (const char *const *name = design.series; *name; name++)
        model_add_series(*m, *name);
    (*m)->problem.source = source;
    (*m)->problem.update = update;
    (*m)->has_exact = !(*m)->starts_from_file;
    return model_check_memory(request, "model.points", 0,
                              (double)(points * (*m)->grid.field_count * sizeof(double)), error);
}
