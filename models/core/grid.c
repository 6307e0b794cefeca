#include "models/core/grid.h"

#include <string.h>

double grid_coordinate(const model *m, size_t i) {
    return m->ops->coordinate ? m->ops->coordinate(m, i) : (double)i * m->grid.spacing[0];
}

double grid_cell_volume(const model *m) {
    return m->grid.spacing[0] * m->grid.spacing[1] * m->grid.spacing[2];
}

const double *grid_slab(model *m, const double *y, size_t slab) {
    if (!m->ops->begin_export)
        return y;
    if (slab == 0)
        m->ops->begin_export(m, y);
    return m->ops->export_slab(m, slab);
}

void grid_set_fields(model *m, const double *fields, double *y) {
    if (!m->ops->end_import) {
        memcpy(y, fields, m->grid.field_count * expint_stride(m->grid.slab_size) * sizeof *y);
        return;
    }
    m->ops->import_slab(m, 0, fields);
    m->ops->end_import(m, y);
}

/* Against the model's pointwise solution, or against zero if the fields are errors already. */
static void add_errors(model *m, const grid_kernels *kernels, double t, const double *fields,
                       grid_error *error) {
    enum { CHUNK = 512, MOST_POINTWISE = 4 };
    static const double ZEROS[CHUNK];
    const size_t points = m->grid.slab_size;
    for (size_t first = 0; first < points; first += CHUNK) {
        _Alignas(64) double exact[MOST_POINTWISE * CHUNK];
        const size_t count = xp_least(CHUNK, points - first);
        if (m->ops->exact)
            m->ops->exact(m, t, first, count, exact, CHUNK);
        for (size_t field = 0; field < m->grid.field_count; field++) {
            const double l1 = error->l1;
            kernels->compare(count, fields + field * expint_stride(points) + first,
                             m->ops->exact ? exact + field * CHUNK : ZEROS, error);
            if (field > 0)
                error->l1 = l1;
        }
    }
}

grid_error grid_exact_error(model *m, const grid_kernels *kernels, double t, const double *y) {
    grid_error error = {0, 0, 0};
    if (m->ops->exact) {
        add_errors(m, kernels, t, grid_slab(m, y, 0), &error);
    } else {
        m->ops->begin_exact(m, t, y);
        for (size_t slab = m->grid.first_slab; slab < m->grid.first_slab + m->grid.slabs; slab++)
            add_errors(m, kernels, t, m->ops->export_slab(m, slab), &error);
    }
    double sums[] = {error.l2, error.l1};
    comm_sum(m->comm, sums, XP_COUNT(sums));
    const double volume = grid_cell_volume(m), largest = comm_largest(m->comm, error.largest);
    return (grid_error){isnan(sums[0]) ? NAN : largest, sqrt(volume * sums[0]), volume * sums[1]};
}

void grid_exact_fields(model *m, double t, double *fields) {
    const size_t pitch = expint_stride(m->grid.slab_size), doubles = m->grid.field_count * pitch;
    if (m->ops->exact) {
        m->ops->exact(m, t, 0, m->grid.slab_size, fields, pitch);
        return;
    }
    m->ops->begin_exact(m, t, NULL);
    for (size_t slab = 0; slab < m->grid.slabs; slab++)
        memcpy(fields + slab * doubles, m->ops->export_slab(m, slab), doubles * sizeof *fields);
}

void grid_start_exact(model *m, random_stream *stream, double *y) {
    (void)stream;
    grid_exact_fields(m, m->start_time, y);
}

void grid_report_picture(const model *m, const double *fields, const char *file, const char *header,
                         report *r) {
    const size_t largest = 512, *points = m->grid.points,
                 skip[] = {xp_pieces(points[0], largest), xp_pieces(points[1], largest)};
    report_table *table = report_add_table(
        r, file, header, xp_pieces(points[0], skip[0]) * xp_pieces(points[1], skip[1]));
    if (!table)
        return;
    table->digits = 6;
    double *cell = table->cells;
    for (size_t row = 0; row < points[1]; row += skip[1]) {
        for (size_t j = 0; j < points[0]; j += skip[0]) {
            *cell++ = (double)j * m->grid.spacing[0];
            *cell++ = (double)row * m->grid.spacing[1];
            for (size_t field = 0; field + 2 < table->columns; field++)
                *cell++ = fields[field * expint_stride(m->grid.slab_size) + row * points[0] + j];
        }
    }
}

double grid_energy(const model *m, const double *y) {
    double sum = 0;
    for (size_t i = 0; i < m->grid.slab_size; i++)
        sum += y[i] * y[i];
    return grid_cell_volume(m) * sum / 2;
}
