#include "models/core/grid.h"

#include <string.h>

double grid_coordinate(const model *m, size_t i) {
    return m->ops->coordinate ? m->ops->coordinate(m, i) : (double)i * m->grid.spacing[0];
}

double grid_cell_volume(const model *m) {
    return m->grid.spacing[0] * m->grid.spacing[1] * m->grid.spacing[2];
}

const double *grid_fields(model *m, const double *y) {
    if (!m->ops->begin_export)
        return y;
    m->ops->begin_export(m, y);
    return m->ops->export_slab(m, 0);
}

const double *grid_slab(model *m, const double *y, size_t slab) {
    return slab == 0 ? grid_fields(m, y) : m->ops->export_slab(m, slab);
}

void grid_set_fields(model *m, const double *fields, double *y) {
    if (!m->ops->end_import) {
        memcpy(y, fields, m->grid.field_count * expint_stride(m->grid.slab_size) * sizeof *y);
        return;
    }
    m->ops->import_slab(m, 0, fields);
    m->ops->end_import(m, y);
}

grid_error grid_exact_error(model *m, const grid_kernels *kernels, double t, const double *y) {
    enum { CHUNK = 512 };
    const double *fields = grid_fields(m, y);
    const size_t points = m->grid.slab_size;
    grid_error error = {0, 0, 0};
    for (size_t first = 0; first < points; first += CHUNK) {
        _Alignas(64) double exact[MODEL_MAX_FIELDS * CHUNK];
        const size_t count = xp_least(CHUNK, points - first);
        m->ops->exact(m, t, first, count, exact, CHUNK);
        for (size_t field = 0; field < m->grid.field_count; field++) {
            const double l1 = error.l1;
            kernels->compare(count, fields + field * expint_stride(points) + first,
                             exact + field * CHUNK, &error);
            if (field > 0)
                error.l1 = l1;
        }
    }
    const double volume = grid_cell_volume(m);
    return (grid_error){error.largest, sqrt(volume * error.l2), volume * error.l1};
}

void grid_start_exact(model *m, random_stream *stream, double *y) {
    (void)stream;
    m->ops->exact(m, 0, 0, m->grid.slab_size, y, expint_stride(m->grid.slab_size));
}

double grid_energy(const model *m, const double *y) {
    double sum = 0;
    for (size_t i = 0; i < m->grid.slab_size; i++)
        sum += y[i] * y[i];
    return grid_cell_volume(m) * sum / 2;
}
