#include "src/outputs/trajectory.h"

#include "models/core/grid.h"

#include <string.h>

enum { FORMAT_VERSION = 1, BUFFER = 1 << 16, PICTURE_ROWS = 400, PICTURE_POINTS = 256 };

/* A complex field is one dataset, and so is a real one. */
typedef struct {
    const char *name;
    h5_type type;
    size_t first, doubles; /* within a packed state */
} state_dataset;

typedef struct {
    state_dataset at[MODEL_MAX_FIELDS];
    size_t datasets, points;
} state_layout;

static state_layout layout_of(const model *m) {
    const model_grid *grid = &m->grid;
    state_layout layout = {.points = grid->slab_size};
    for (size_t field = 0; field < grid->field_count; field++) {
        const char *joined = grid->complex_names[field];
        layout.at[layout.datasets++] =
            (state_dataset){joined ? joined : grid->fields[field], joined ? H5_COMPLEX : H5_REAL,
                            field * layout.points, (joined ? 2 : 1) * layout.points};
        field += joined != NULL;
    }
    return layout;
}

/* Only an ensemble has an axis of members. */
static h5_extent extent_of(bool ensemble, size_t rows, size_t members, size_t points) {
    return ensemble ? H5_EXTENT(rows, members, points) : H5_EXTENT(rows, points);
}

size_t trajectory_width(const model *m) {
    return m->grid.field_count * m->grid.slab_size;
}

void trajectory_pack(const model *m, const double *fields, double *packed) {
    const size_t points = m->grid.slab_size;
    for (size_t field = 0; field < m->grid.field_count; field++) {
        const bool is_second = field > 0 && m->grid.complex_names[field - 1];
        const size_t step = is_second || m->grid.complex_names[field] ? 2 : 1;
        for (size_t i = 0; i < points; i++)
            packed[(field - is_second) * points + step * i + is_second] =
                fields[field * expint_stride(points) + i];
    }
}

void trajectory_define_times(h5_file *file, size_t rows, const char *settings_text) {
    double unreached[4096];
    h5_put_identity(file, "expturb trajectory", FORMAT_VERSION, settings_text);
    h5_define(file, "t", H5_REAL, H5_EXTENT(rows));
    for (size_t i = 0; i < XP_COUNT(unreached); i++)
        unreached[i] = NAN;
    for (size_t first = 0; first < rows; first += XP_COUNT(unreached))
        h5_write(file, "t", H5_REAL, H5_EXTENT(first),
                 H5_EXTENT(xp_least(XP_COUNT(unreached), rows - first)), unreached);
}

static void define_datasets(h5_file *file, const trajectory *tr, double *buffer) {
    const state_layout layout = layout_of(tr->model);
    const char *coordinate = tr->model->grid.coordinate;
    trajectory_define_times(file, tr->rows, tr->settings_text);
    h5_define(file, coordinate, H5_REAL, H5_EXTENT(layout.points));
    for (size_t i = 0; i < layout.datasets; i++)
        h5_define(file, layout.at[i].name, layout.at[i].type,
                  extent_of(tr->members > 1, tr->rows, tr->members, layout.points));
    for (size_t i = 0; i < layout.points; i++)
        buffer[i] = grid_coordinate(tr->model, i);
    h5_write(file, coordinate, H5_REAL, H5_EXTENT(0), H5_EXTENT(layout.points), buffer);
}

static void copy_rows(h5_file *from, h5_file *to, const trajectory *tr, size_t kept,
                      double *buffer) {
    const state_layout layout = layout_of(tr->model);
    const size_t at_once = xp_pieces(BUFFER, tr->members * 2 * layout.points);
    for (size_t first = 0; first < kept; first += at_once) {
        const size_t count = xp_least(at_once, kept - first);
        const h5_extent block = extent_of(tr->members > 1, count, tr->members, layout.points);
        h5_read(from, "t", H5_REAL, H5_EXTENT(first), H5_EXTENT(count), buffer);
        h5_write(to, "t", H5_REAL, H5_EXTENT(first), H5_EXTENT(count), buffer);
        for (size_t i = 0; i < layout.datasets; i++) {
            h5_read(from, layout.at[i].name, layout.at[i].type, H5_EXTENT(first), block, buffer);
            h5_write(to, layout.at[i].name, layout.at[i].type, H5_EXTENT(first), block, buffer);
        }
    }
}

static expint_status rebuild(const trajectory *tr, h5_file *old, size_t kept, expint_error *error) {
    double *buffer = xp_allocate(BUFFER + tr->members * 2 * tr->model->grid.slab_size);
    if (!buffer)
        return XP_OUT_OF_MEMORY(error, "the trajectory");
    const file_path temporary = temporary_path(tr->path);
    h5_file file = h5_open(temporary.text, tr->path, H5_CREATE, error);
    define_datasets(&file, tr, buffer);
    if (old)
        copy_rows(old, &file, tr, kept, buffer);
    xp_release(buffer);
    const expint_status status = h5_close(&file);
    return publish(temporary.text, tr->path, old && old->status != EXPINT_OK ? old->status : status,
                   error);
}

expint_status trajectory_read_settings(const char *path, char **text, expint_error *error) {
    h5_file file = h5_open(path, path, H5_READ, error);
    h5_check_format(&file, FORMAT_VERSION);
    *text = h5_get_text(&file, "settings");
    return h5_close(&file);
}

expint_status trajectory_prepare(const trajectory *tr, size_t kept, expint_error *error) {
    if (kept == 0 || !path_exists(tr->path))
        return rebuild(tr, NULL, 0, error);
    const state_layout layout = layout_of(tr->model);
    h5_file old = h5_open(tr->path, tr->path, H5_READ, error);
    h5_check_format(&old, FORMAT_VERSION);
    if (old.status == EXPINT_OK &&
        !h5_same_extent(h5_shape(&old, layout.at[0].name),
                        extent_of(tr->members > 1, tr->rows, tr->members, layout.points)))
        old.status = rebuild(tr, &old, kept, error);
    if (old.status == EXPINT_BAD_INPUT)
        xp_describe(error, old.status, "%s; " TRAJECTORY_ADVICE, error->message);
    return h5_close(&old);
}

expint_status trajectory_append(const trajectory *tr, size_t first, size_t count,
                                const double *times, const double *states, size_t pitch,
                                expint_error *error) {
    const state_layout layout = layout_of(tr->model);
    double *buffer = xp_allocate(count * tr->members * 2 * layout.points);
    if (!buffer)
        return XP_OUT_OF_MEMORY(error, "the trajectory");
    h5_file file = h5_open(tr->path, tr->path, H5_UPDATE, error);
    for (size_t i = 0; i < layout.datasets; i++) {
        for (size_t state = 0; state < count * tr->members; state++)
            memcpy(buffer + state * layout.at[i].doubles,
                   states + state * pitch + layout.at[i].first,
                   layout.at[i].doubles * sizeof *buffer);
        h5_write(&file, layout.at[i].name, layout.at[i].type, H5_EXTENT(first),
                 extent_of(tr->members > 1, count, tr->members, layout.points), buffer);
    }
    /* The times come last, so that a row that has one is whole. */
    h5_write(&file, "t", H5_REAL, H5_EXTENT(first), H5_EXTENT(count), times);
    xp_release(buffer);
    return h5_close(&file);
}

/* An image needs even spacing, which a Chebyshev grid lacks, so each row is interpolated. */
static void add_picture_row(report_table *table, const model *m, double t, const double *state,
                            size_t columns) {
    const size_t last = m->grid.slab_size - 1;
    const double first_x = grid_coordinate(m, 0), width = grid_coordinate(m, last) - first_x;
    for (size_t column = 0, i = 0; column < columns; column++) {
        const double x = first_x + width * (double)column / (double)(columns - 1);
        while (i + 1 < last && grid_coordinate(m, i + 1) < x)
            i++;
        double ends[2];
        for (size_t j = i; j <= i + 1; j++)
            ends[j - i] =
                m->grid.complex_names[0] ? hypot(state[2 * j], state[2 * j + 1]) : state[j];
        const double share =
            (x - grid_coordinate(m, i)) / (grid_coordinate(m, i + 1) - grid_coordinate(m, i));
        const double cells[] = {t, x, ends[0] + share * (ends[1] - ends[0])};
        memcpy(report_row(table, table->rows++), cells, sizeof cells);
    }
}

expint_status trajectory_report(const trajectory *tr, size_t rows, report *r, expint_error *error) {
    const model *m = tr->model;
    if (rows < 3 || m->grid.slab_size < 3 || strcmp(m->grid.coordinate, "x") != 0)
        return EXPINT_OK;
    const size_t skip = xp_pieces(rows, PICTURE_ROWS),
                 columns = xp_least(4 * m->grid.slab_size, PICTURE_POINTS);
    report_table *table =
        report_add_table(r, "space_time.csv", "t,x,value", xp_pieces(rows, skip) * columns);
    const state_layout layout = layout_of(m);
    double *state = table ? xp_allocate(layout.at[0].doubles) : NULL;
    if (!state)
        return XP_OUT_OF_MEMORY(error, "the picture of the trajectory");
    table->digits = 6;
    table->rows = 0;
    h5_file file = h5_open(tr->path, tr->path, H5_READ, error);
    for (size_t row = 0; row < rows; row += skip) {
        double t = NAN;
        h5_read(&file, "t", H5_REAL, H5_EXTENT(row), H5_EXTENT(1), &t);
        h5_read(&file, layout.at[0].name, layout.at[0].type, H5_EXTENT(row),
                extent_of(tr->members > 1, 1, 1, layout.points), state);
        if (!isnan(t))
            add_picture_row(table, m, t, state, columns);
    }
    xp_release(state);
    return h5_close(&file);
}
