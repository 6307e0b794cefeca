#include "src/outputs/trajectory.h"

#include "models/core/grid.h"
#include "src/outputs/field_file.h"

#include <errno.h>
#include <fcntl.h>
#include <float.h>
#include <string.h>
#include <unistd.h>

enum { FORMAT_VERSION = 1, TILE_ENTRIES = 1 << 16, VALUES_PER_WRITE = 1 << 13 };

trajectory_file trajectory_of_states(const model *m, trajectory_format format, size_t rows,
                                     size_t members, const char *folder) {
    const model_grid *grid = &m->grid;
    trajectory_file tr = {.model = m,
                          .path = path_in(folder, "trajectory.h5"),
                          .rows = rows,
                          .members = members,
                          .dimensions = grid->dimensions,
                          .format = format,
                          .coordinate_name = grid->coordinate,
                          .coordinate = grid_coordinate};
    for (size_t field = 0; field < grid->field_count; field++) {
        trajectory_dataset *set = &tr.datasets[tr.dataset_count++];
        *set = (trajectory_dataset){grid->fields[field], format.is_single ? H5_SINGLE : H5_REAL};
        if (grid->dimensions == 1 && grid->complex_names[field])
            *set = (trajectory_dataset){grid->complex_names[field++], H5_COMPLEX};
    }
    return tr;
}

trajectory_file trajectory_of_spectra(const model *m, size_t rows, size_t members,
                                      const char *folder) {
    return (trajectory_file){.model = m,
                             .path = path_in(folder, "spectra.h5"),
                             .rows = rows,
                             .members = members,
                             .dimensions = 1,
                             .format.points = {m->bands, 1, 1},
                             .coordinate_name = "k",
                             .coordinate = m->ops->band_wavenumber,
                             .datasets = {{"energy", H5_REAL}},
                             .dataset_count = 1};
}

/* A line has an axis of members only in an ensemble. */
static h5_extent shape_of(const trajectory_file *tr, size_t rows, size_t members) {
    const bool has_members = tr->members > 1 || tr->dimensions > 1;
    return field_file_extent(has_members ? H5_EXTENT(rows, members) : H5_EXTENT(rows),
                             tr->dimensions, tr->format.points);
}

static void define_datasets(h5_file *file, const trajectory_file *tr, double *buffer) {
    const model_grid *grid = &tr->model->grid;
    const size_t *points = tr->format.points;
    h5_define(file, "t", H5_REAL, H5_EXTENT(tr->rows));
    for (size_t i = 0; i < xp_least(tr->rows, TILE_ENTRIES); i++)
        buffer[i] = NAN;
    for (h5_tile t = h5_first_tile(H5_EXTENT(tr->rows), TILE_ENTRIES); !t.is_past; h5_next_tile(&t))
        h5_write(file, "t", H5_REAL, t.start, t.count, buffer);
    if (tr->dimensions == 1) {
        for (size_t i = 0; i < points[0]; i++)
            buffer[i] = tr->coordinate(tr->model, i);
        h5_put_list(file, tr->coordinate_name, points[0], buffer);
    } else {
        for (int d = 0; d < tr->dimensions; d++)
            field_file_put_coordinates(file, grid, d, points[d], 0);
        field_file_put_sizes(file, grid, tr->members);
    }
    for (const trajectory_dataset *set = tr->datasets; set < tr->datasets + tr->dataset_count;
         set++)
        h5_define(file, set->name, set->type, shape_of(tr, tr->rows, tr->members));
}

static void copy_dataset(h5_file *from, h5_file *to, trajectory_dataset set, h5_extent shape,
                         double *buffer) {
    for (h5_tile t = h5_first_tile(shape, TILE_ENTRIES);
         !t.is_past && from->status == EXPINT_OK && to->status == EXPINT_OK; h5_next_tile(&t)) {
        h5_read(from, set.name, set.type, t.start, t.count, buffer);
        h5_write(to, set.name, set.type, t.start, t.count, buffer);
    }
}

/* Replaces the file by one that has the first `kept` rows of `old`, which may be null. */
static expint_status create(const trajectory_file *tr, const char *settings_text, h5_file *old,
                            size_t kept, expint_error *error) {
    double *buffer = xp_allocate((size_t)2 * TILE_ENTRIES + tr->format.points[0]);
    if (!buffer)
        return XP_OUT_OF_MEMORY(error, "the trajectory");
    const file_path temporary = temporary_path(tr->path.text);
    h5_file file = h5_open(temporary.text, tr->path.text, H5_CREATE, error);
    h5_put_identity(&file, "expturb trajectory", FORMAT_VERSION, settings_text);
    define_datasets(&file, tr, buffer);
    if (old)
        copy_dataset(old, &file, (trajectory_dataset){"t", H5_REAL}, H5_EXTENT(kept), buffer);
    for (size_t i = 0; old && i < tr->dataset_count; i++)
        copy_dataset(old, &file, tr->datasets[i], shape_of(tr, kept, tr->members), buffer);
    xp_release(buffer);
    const expint_status status = h5_close(&file);
    return publish(temporary.text, tr->path.text,
                   old && old->status != EXPINT_OK ? old->status : status, error);
}

static expint_status fit_length(const trajectory_file *tr, const char *settings_text, size_t kept,
                                expint_error *error) {
    h5_file old = h5_open(tr->path.text, tr->path.text, H5_READ, error);
    h5_check_format(&old, FORMAT_VERSION);
    const size_t old_rows = h5_shape(&old, "t").at[0];
    h5_check_shape(&old, tr->datasets[0].name, shape_of(tr, old_rows, tr->members));
    /* Members that are ahead have written slabs to later rows too. */
    if (tr->dimensions > 1)
        kept = xp_least(tr->rows, old_rows);
    if (old.status == EXPINT_OK && old_rows != tr->rows)
        old.status = create(tr, settings_text, &old, kept, error);
    return h5_close(&old);
}

static expint_status prepare(trajectory_file *tr, const char *settings_text, size_t kept,
                             expint_error *error) {
    XP_TRY(kept > 0 && path_exists(tr->path.text) ? fit_length(tr, settings_text, kept, error)
                                                  : create(tr, settings_text, NULL, 0, error));
    if (tr->dimensions == 1)
        return EXPINT_OK;
    h5_file file = h5_open(tr->path.text, tr->path.text, H5_READ, error);
    for (size_t i = 0; i < tr->dataset_count; i++)
        tr->places[i] = h5_place(&file, tr->datasets[i].name, tr->datasets[i].type,
                                 shape_of(tr, tr->rows, tr->members));
    return h5_close(&file);
}

expint_status trajectory_read_settings(const char *path, char **text, expint_error *error) {
    h5_file file = h5_open(path, path, H5_READ, error);
    h5_check_format(&file, FORMAT_VERSION);
    *text = h5_get_text(&file, "settings");
    return h5_close(&file);
}

expint_status trajectory_open(trajectory_file *tr, communicator world, const char *settings_text,
                              size_t kept, expint_error *error) {
    const expint_status status =
        world.rank == 0 ? prepare(tr, settings_text, kept, error) : EXPINT_OK;
    if (status == EXPINT_BAD_INPUT)
        xp_describe(error, status, "%s; " TRAJECTORY_ADVICE, error->message);
    XP_TRY(comm_agree(world, status, error));
    tr->is_on_first_rank = world.rank == 0;
    tr->is_shared = world.size > 1;
    if (tr->dimensions == 1)
        return EXPINT_OK;
    comm_broadcast(world, 0, tr->places, sizeof tr->places);
    tr->descriptor = open(tr->path.text, O_WRONLY | O_CLOEXEC);
    tr->is_open = tr->descriptor >= 0;
    return comm_agree(world, tr->is_open ? EXPINT_OK : write_failed(tr->path.text, error), error);
}

expint_status trajectory_make_durable(const trajectory_file *tr, expint_error *error) {
    const char *path = tr->path.text;
    if (tr->is_open && fdatasync(tr->descriptor) != 0)
        return write_failed(path, error);
    return tr->is_on_first_rank && is_regular_file(path) ? make_durable(path, error) : EXPINT_OK;
}

void trajectory_close(trajectory_file *tr) {
    if (tr->is_open)
        close(tr->descriptor);
}

void trajectory_pack(const model_grid *grid, const double *fields, double *packed) {
    const size_t points = grid->slab_size;
    for (size_t field = 0; field < grid->field_count; field++) {
        const bool is_second = field > 0 && grid->complex_names[field - 1];
        const size_t step = is_second || grid->complex_names[field] ? 2 : 1;
        for (size_t i = 0; i < points; i++)
            packed[(field - is_second) * points + step * i + is_second] =
                fields[field * expint_stride(points) + i];
    }
}

static expint_status put_bytes(const trajectory_file *tr, const void *bytes, size_t count,
                               uint64_t place, expint_error *error) {
    for (size_t done = 0; done < count;) {
        const ssize_t written =
            pwrite(tr->descriptor, (const char *)bytes + done, count - done, (off_t)(place + done));
        if (written <= 0)
            return write_failed(tr->path.text, error);
        done += (size_t)written;
    }
    return EXPINT_OK;
}

/* One field's values in a slab, as the slab of that number in its dataset. */
static expint_status put_slab(const trajectory_file *tr, size_t field, size_t slab,
                              const double *values, expint_error *error) {
    const size_t *points = tr->format.points, *all = tr->model->grid.points,
                 skip[] = {all[0] / points[0], all[1] / points[1]},
                 bytes = tr->format.is_single ? sizeof(float) : sizeof(double);
    uint64_t place = tr->places[field] + slab * points[0] * points[1] * bytes;
    union {
        double doubles[VALUES_PER_WRITE];
        float singles[VALUES_PER_WRITE];
    } buffer;
    size_t held = 0;
    for (size_t j = 0; j < points[1]; j++) {
        for (size_t i = 0; i < points[0]; i++) {
            const double value = values[j * skip[1] * all[0] + i * skip[0]];
            if (tr->format.is_single && fabs(value) > FLT_MAX)
                return XP_FAIL(error, WRITE_FAILED,
                               "%g is too large for output.trajectory_precision = single", value);
            if (tr->format.is_single)
                buffer.singles[held++] = (float)value;
            else
                buffer.doubles[held++] = value;
            if (held < VALUES_PER_WRITE && (j + 1 < points[1] || i + 1 < points[0]))
                continue;
            XP_TRY(put_bytes(tr, &buffer, held * bytes, place, error));
            place += held * bytes;
            held = 0;
        }
    }
    return EXPINT_OK;
}

/* An NFS client writes back whole pages, which may hold another machine's values as they were. A
 * lock makes it read afresh, and write before it lets go. File systems without locks, such as
 * Lustre without flock, keep their pages coherent by themselves. */
static expint_status set_lock(const trajectory_file *tr, short type, expint_error *error) {
    const struct flock whole = {.l_type = type, .l_whence = SEEK_SET};
    while (fcntl(tr->descriptor, F_SETLKW, &whole) != 0 && errno != ENOLCK && errno != ENOSYS &&
           errno != EOPNOTSUPP)
        if (errno != EINTR)
            return write_failed(tr->path.text, error);
    return EXPINT_OK;
}

static expint_status put_fields(const trajectory_file *tr, size_t slab, const double *fields,
                                expint_error *error) {
    const model_grid *grid = &tr->model->grid;
    expint_status status = tr->is_shared ? set_lock(tr, F_WRLCK, error) : EXPINT_OK;
    for (size_t field = 0; status == EXPINT_OK && field < grid->field_count; field++)
        status = put_slab(tr, field, slab, fields + field * expint_stride(grid->slab_size), error);
    if (status != EXPINT_OK && tr->is_shared)
        set_lock(tr, F_UNLCK, &(expint_error){0});
    return status == EXPINT_OK && tr->is_shared ? set_lock(tr, F_UNLCK, error) : status;
}

expint_status trajectory_put_slabs(const trajectory_file *tr, model *m, size_t row, size_t member,
                                   const double *y, expint_error *error) {
    const model_grid *grid = &m->grid;
    const size_t slabs = tr->format.points[2], skip = grid->points[2] / slabs;
    m->ops->begin_export(m, y);
    for (size_t z = xp_pieces(grid->first_slab, skip); z * skip < grid->first_slab + grid->slabs;
         z++) {
        const double *fields = m->ops->export_slab(m, z * skip);
        expint_status status = EXPINT_OK;
#pragma omp critical(trajectory) /* a lock is the whole process's */
        status = put_fields(tr, (row * tr->members + member) * slabs + z, fields, error);
        XP_TRY(status);
    }
    return EXPINT_OK;
}

static void write_lines(const trajectory_file *tr, h5_file *file, size_t first, size_t count,
                        const double *packed, size_t pitch) {
    const size_t lines = count * tr->members, points = tr->format.points[0];
    double *buffer = xp_allocate(lines * 2 * points);
    if (!buffer) {
        file->status = XP_OUT_OF_MEMORY(file->error, "the trajectory");
        return;
    }
    for (const trajectory_dataset *set = tr->datasets; set < tr->datasets + tr->dataset_count;
         set++) {
        const size_t doubles = set->type == H5_COMPLEX ? 2 * points : points;
        for (size_t line = 0; line < lines; line++)
            memcpy(buffer + line * doubles, packed + line * pitch, doubles * sizeof *buffer);
        h5_write(file, set->name, set->type, H5_EXTENT(first), shape_of(tr, count, tr->members),
                 buffer);
        packed += doubles;
    }
    xp_release(buffer);
}

expint_status trajectory_finish_rows(const trajectory_file *tr, size_t first, size_t count,
                                     const double *times, const double *packed, size_t pitch,
                                     expint_error *error) {
    if (!tr->is_on_first_rank)
        return EXPINT_OK;
    h5_file file = h5_open(tr->path.text, tr->path.text, H5_UPDATE, error);
    if (tr->dimensions == 1)
        write_lines(tr, &file, first, count, packed, pitch);
    /* The times come last, so that a row that has one is whole. */
    h5_write(&file, "t", H5_REAL, H5_EXTENT(first), H5_EXTENT(count), times);
    return h5_close(&file);
}

double trajectory_read_row(const trajectory_file *tr, h5_file *file, size_t row, size_t members,
                           double *values) {
    double t = NAN;
    h5_read(file, "t", H5_REAL, H5_EXTENT(row), H5_EXTENT(1), &t);
    h5_read(file, tr->datasets[0].name, tr->datasets[0].type, H5_EXTENT(row),
            shape_of(tr, 1, members), values);
    return t;
}
