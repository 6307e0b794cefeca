#include "src/outputs/data_set.h"

#include "src/outputs/trajectory.h"

#include <fcntl.h>
#include <float.h>
#include <string.h>
#include <unistd.h>

enum { BUFFER = 1 << 13 };

static h5_type type_of(const data_set *set) {
    return set->format.is_single ? H5_SINGLE : H5_REAL;
}

static h5_extent extent_of(const model *m, size_t row, size_t member, const size_t place[3]) {
    return m->grid.dimensions == 3 ? H5_EXTENT(row, member, place[2], place[1], place[0])
                                   : H5_EXTENT(row, member, place[1], place[0]);
}

static void define_datasets(h5_file *file, const data_set *set, const model *m, double *buffer) {
    const size_t *points = set->format.points;
    double length[3];
    for (int d = 0; d < m->grid.dimensions; d++) {
        const char name[] = {"xyz"[d], '\0'};
        const size_t skip = m->grid.points[d] / points[d];
        length[d] = m->grid.spacing[d] * (double)m->grid.points[d];
        for (size_t i = 0; i < points[d]; i++)
            buffer[i] = (double)(i * skip) * m->grid.spacing[d];
        h5_define(file, name, H5_REAL, H5_EXTENT(points[d]));
        h5_write(file, name, H5_REAL, H5_EXTENT(0), H5_EXTENT(points[d]), buffer);
    }
    h5_put_values(file, "length", H5_REAL, (size_t)m->grid.dimensions, length);
    h5_put_values(file, "members", H5_BITS, 1, &(uint64_t){set->members});
    for (size_t field = 0; field < m->grid.field_count; field++)
        h5_define(file, m->grid.fields[field], type_of(set),
                  extent_of(m, set->rows, set->members, points));
}

/* Rows without a time are copied too, since members that are ahead have written to them. */
static void copy_rows(h5_file *from, h5_file *to, const data_set *set, const model *m,
                      double *buffer) {
    const size_t rows = xp_least(set->rows, h5_shape(from, "t").at[0]),
                 *points = set->format.points;
    const h5_extent slab = extent_of(m, 1, 1, (size_t[]){points[0], points[1], 1});
    for (size_t row = 0; row < rows && from->status == EXPINT_OK && to->status == EXPINT_OK;
         row++) {
        h5_read(from, "t", H5_REAL, H5_EXTENT(row), H5_EXTENT(1), buffer);
        h5_write(to, "t", H5_REAL, H5_EXTENT(row), H5_EXTENT(1), buffer);
        for (size_t i = 0; i < m->grid.field_count * set->members * points[2]; i++) {
            const char *name = m->grid.fields[i / points[2] / set->members];
            const h5_extent start =
                extent_of(m, row, i / points[2] % set->members, (size_t[]){0, 0, i % points[2]});
            h5_read(from, name, type_of(set), start, slab, buffer);
            h5_write(to, name, type_of(set), start, slab, buffer);
        }
    }
}

static expint_status rebuild(const data_set *set, const model *m, const char *settings_text,
                             h5_file *old, expint_error *error) {
    double *buffer =
        xp_allocate(set->format.points[0] * set->format.points[1] + set->format.points[2]);
    if (!buffer)
        return XP_OUT_OF_MEMORY(error, "the trajectory");
    const file_path temporary = temporary_path(set->path.text);
    h5_file file = h5_open(temporary.text, set->path.text, H5_CREATE, error);
    trajectory_define_times(&file, set->rows, settings_text);
    define_datasets(&file, set, m, buffer);
    if (old)
        copy_rows(old, &file, set, m, buffer);
    xp_release(buffer);
    const expint_status status = h5_close(&file);
    return publish(temporary.text, set->path.text,
                   old && old->status != EXPINT_OK ? old->status : status, error);
}

expint_status data_set_prepare(data_set *set, const model *m, const char *settings_text,
                               bool keeps_rows, expint_error *error) {
    const char *path = set->path.text;
    if (!keeps_rows || !path_exists(path))
        XP_TRY(rebuild(set, m, settings_text, NULL, error));
    h5_file file = h5_open(path, path, H5_READ, error);
    if (file.status == EXPINT_OK && h5_shape(&file, "t").at[0] != set->rows) {
        file.status = rebuild(set, m, settings_text, &file, error);
        XP_TRY(h5_close(&file));
        file = h5_open(path, path, H5_READ, error);
    }
    for (size_t field = 0; field < m->grid.field_count; field++)
        set->places[field] = h5_place(&file, m->grid.fields[field], type_of(set),
                                      extent_of(m, set->rows, set->members, set->format.points));
    if (file.status == EXPINT_BAD_INPUT)
        xp_describe(error, file.status, "%s; " TRAJECTORY_ADVICE, error->message);
    return h5_close(&file);
}

expint_status data_set_open(data_set *set, expint_error *error) {
    set->descriptor = open(set->path.text, O_WRONLY | O_CLOEXEC);
    set->is_open = set->descriptor >= 0;
    return set->is_open ? EXPINT_OK : write_failed(set->path.text, error);
}

void data_set_close(data_set *set) {
    if (set->is_open)
        close(set->descriptor);
    set->is_open = false;
}

static expint_status put_bytes(const data_set *set, const void *bytes, size_t count, uint64_t place,
                               expint_error *error) {
    for (size_t done = 0; done < count;) {
        const ssize_t written = pwrite(set->descriptor, (const char *)bytes + done, count - done,
                                       (off_t)(place + done));
        if (written <= 0)
            return write_failed(set->path.text, error);
        done += (size_t)written;
    }
    return EXPINT_OK;
}

static expint_status put_plane(const data_set *set, const model_grid *grid, const double *values,
                               uint64_t place, expint_error *error) {
    const size_t *points = set->format.points,
                 skip[] = {grid->points[0] / points[0], grid->points[1] / points[1]},
                 bytes = set->format.is_single ? sizeof(float) : sizeof(double);
    union {
        double doubles[BUFFER];
        float singles[BUFFER];
    } buffer;
    size_t held = 0;
    for (size_t row = 0; row < points[1]; row++) {
        for (size_t i = 0; i < points[0]; i++) {
            const double value = values[row * skip[1] * grid->points[0] + i * skip[0]];
            if (set->format.is_single && fabs(value) > FLT_MAX)
                return XP_FAIL(error, WRITE_FAILED,
                               "%g is too large for output.trajectory_precision = single", value);
            if (set->format.is_single)
                buffer.singles[held++] = (float)value;
            else
                buffer.doubles[held++] = value;
            if (held < BUFFER && (row + 1 < points[1] || i + 1 < points[0]))
                continue;
            XP_TRY(put_bytes(set, &buffer, held * bytes, place, error));
            place += held * bytes;
            held = 0;
        }
    }
    return EXPINT_OK;
}

expint_status data_set_put(const data_set *set, model *m, size_t row, size_t member,
                           const double *y, expint_error *error) {
    const model_grid *grid = &m->grid;
    const size_t *points = set->format.points, skip = grid->points[2] / points[2],
                 plane_bytes = points[0] * points[1] *
                               (set->format.is_single ? sizeof(float) : sizeof(double));
    m->ops->begin_export(m, y);
    for (size_t z = xp_pieces(grid->first_slab, skip); z * skip < grid->first_slab + grid->slabs;
         z++) {
        const double *fields = m->ops->export_slab(m, z * skip);
        for (size_t field = 0; field < grid->field_count; field++)
            XP_TRY(put_plane(set, grid, fields + field * expint_stride(grid->slab_size),
                             set->places[field] +
                                 ((row * set->members + member) * points[2] + z) * plane_bytes,
                             error));
    }
    return EXPINT_OK;
}

expint_status data_set_put_times(const data_set *set, size_t first, size_t count,
                                 const double *times, expint_error *error) {
    h5_file file = h5_open(set->path.text, set->path.text, H5_UPDATE, error);
    h5_write(&file, "t", H5_REAL, H5_EXTENT(first), H5_EXTENT(count), times);
    return h5_close(&file);
}

expint_status data_set_make_durable(const data_set *set, expint_error *error) {
    return !set->is_open || fdatasync(set->descriptor) == 0 ? EXPINT_OK
                                                            : write_failed(set->path.text, error);
}
