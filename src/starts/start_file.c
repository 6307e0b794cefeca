#include "src/starts/start_file.h"

#include "expint/base/text.h"
#include "models/core/grid.h"
#include "src/formats/state_table.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

/* Slabs are read in whole chunks, or in about this size where z is not the slowest axis. */
enum { BLOCK_DOUBLES = 1 << 22, LARGEST_BLOCK_DOUBLES = 1 << 25 };

static void adopt_points(start_file *file, const size_t points[3]) {
    model_grid *grid = &file->model.grid;
    for (int d = 0; d < grid->dimensions; d++) {
        if (grid->is_periodic && points[d] != grid->points[d])
            grid->spacing[d] *= (double)grid->points[d] / (double)points[d];
        grid->points[d] = points[d];
    }
    grid->slab_size = grid->points[0] * grid->points[1];
    grid->first_slab = 0;
    grid->slabs = grid->points[2];
}

/* A table is the file's one slab, and needs no array. */
static expint_status read_table(start_file *file, char *text, expint_error *error) {
    const model_grid *grid = &file->model.grid;
    const size_t rows = file->request.resizes ? state_table_rows(text) : 0;
    if (rows > 1 + grid->field_count)
        adopt_points(file, (size_t[]){rows, 1, 1});
    file->members = 1;
    if (!(file->slab = xp_allocate(grid_slab_doubles(grid))))
        return XP_OUT_OF_MEMORY(error, "the initial state");
    return state_table_parse(&file->model, text, file->path.text, file->slab, file->placements,
                             file->request.warnings, error);
}

static expint_status open_table(start_file *file, expint_error *error) {
    if (file->model.grid.dimensions > 1)
        return XP_REFUSE(error, "%s: %s", file->path.text,
                         path_exists(file->path.text)
                             ? "is neither HDF5 nor .npy, which a 2-D or 3-D model needs"
                             : strerror(errno));
    char *text = NULL;
    XP_TRY(xp_text_read(file->path.text, STATE_TABLE_BYTES, &text, error));
    const expint_status status = read_table(file, text, error);
    free(text);
    return status;
}

/* A pipe is left untouched, for the reader of tables. */
static void map_file(start_file *file) {
    struct stat status;
    const int descriptor =
        is_regular_file(file->path.text) ? open(file->path.text, O_RDONLY | O_CLOEXEC) : -1;
    if (descriptor < 0)
        return;
    if (fstat(descriptor, &status) == 0 && status.st_size > 0) {
        void *mapping = mmap(NULL, (size_t)status.st_size, PROT_READ, MAP_PRIVATE, descriptor, 0);
        file->mapping = mapping == MAP_FAILED ? NULL : mapping;
        file->mapped_bytes = file->mapping ? (size_t)status.st_size : 0;
    }
    close(descriptor);
}

static bool begins_with(const start_file *file, const char *magic) {
    return file->mapping && file->mapped_bytes >= strlen(magic) &&
           memcmp(file->mapping, magic, strlen(magic)) == 0;
}

static expint_status open_source(start_file *file, expint_error *error) {
    static const char *const UNREAD[][2] = {
        {"PK\3\4",
         "a zip archive, as .npz and .xlsx are; save one array with numpy.save, or a table as CSV"},
        {"MATLAB 5.0", "an old MAT-file; save it with -v7.3"},
        {"CDF\1", "classic netCDF; convert it with nccopy -k nc4"},
        {"CDF\2", "classic netCDF; convert it with nccopy -k nc4"},
        {"\x1F\x8B", "compressed by gzip; unpack it"}};
    const char *path = file->path.text;
    if (is_regular_file(path) && h5_is_hdf5(path)) {
        file->h5 = h5_open(path, path, H5_READ, error);
        return start_h5_inspect(file, error);
    }
    if (file->request.datasets)
        add_warning(file->request.warnings,
                    "initial.datasets has no effect, because initial.file is not HDF5");
    map_file(file);
    for (size_t i = 0; i < XP_COUNT(UNREAD); i++)
        if (begins_with(file, UNREAD[i][0]))
            return XP_REFUSE(error, "%s is %s", path, UNREAD[i][1]);
    if (!begins_with(file, NPY_MAGIC))
        return open_table(file, error);
    return npy_open(file->mapping, file->mapped_bytes, path, start_add_array(file, 0), error);
}

static expint_status prepare_block(const model_grid *grid, start_array *a, expint_error *error) {
    const size_t each = grid->slab_size * a->fields << a->numbers->is_complex;
    const int z = a->axes.grid[2];
    a->depth = 1;
    if (z != NO_AXIS && a->numbers->chunk.at[z] > 0)
        a->depth = xp_least(a->numbers->chunk.at[z], xp_pieces(LARGEST_BLOCK_DOUBLES, each));
    else if (z != NO_AXIS && (z > a->axes.grid[0] || z > a->axes.grid[1]))
        a->depth = xp_pieces(BLOCK_DOUBLES, each);
    a->depth = xp_least(a->depth, grid->points[2]);
    a->start.rank = -1;
    a->block = xp_allocate(a->depth * each);
    return a->block ? EXPINT_OK : XP_OUT_OF_MEMORY(error, "the initial state");
}

expint_status start_file_open(const model *m, const char *path, start_request request,
                              start_file **file, expint_error *error) {
    start_file *f = *file = malloc(sizeof *f);
    if (!f)
        return XP_OUT_OF_MEMORY(error, "the initial state");
    *f = (start_file){request, *m, path_in("", path), .h5.id = -1, .row_axis = NO_AXIS};
    const model_grid *grid = &f->model.grid;
    XP_TRY(open_source(f, error));
    if (f->array_count == 0)
        return EXPINT_OK;
    const char *order = request.axes ? request.axes
                        : *f->order  ? f->order
                                     : &"zyx"[3 - grid->dimensions];
    size_t points[3];
    if (request.resizes && axes_guess_points(f, order, points))
        adopt_points(f, points);
    for (start_array *a = f->arrays; a < f->arrays + f->array_count; a++) {
        XP_TRY(axes_find(f, a, order, error));
        f->members = f->arrays[0].axes.members;
        if (a->axes.members != f->members)
            return XP_REFUSE(error, "%s holds another number of states than the first",
                             a->numbers->name);
        XP_TRY(prepare_block(grid, a, error));
    }
    if (f->h5.id >= 0)
        XP_TRY(start_h5_place(f, error));
    f->slab = xp_allocate(grid_slab_doubles(grid));
    if (!f->slab)
        return XP_OUT_OF_MEMORY(error, "the initial state");
    if (!grid->is_complex || f->arrays[0].axes.field == NO_AXIS)
        return EXPINT_OK;
    XP_TRY(start_file_read(f, 0, 0, error));
    if (state_table_counts_rows(f->slab, grid->slab_size))
        return XP_REFUSE(error,
                         "%s is ambiguous: what should be the real parts counts the rows; save the "
                         "complex values alone",
                         f->arrays[0].numbers->name);
    return EXPINT_OK;
}

void start_file_close(start_file *file) {
    if (!file)
        return;
    for (size_t i = 0; i < file->array_count; i++) {
        array_free(file->arrays[i].numbers);
        xp_release(file->arrays[i].block);
    }
    for (int d = 0; d < 3; d++)
        array_free(file->coordinates[d]);
    array_free(file->times);
    file->h5.error = NULL;
    h5_close(&file->h5);
    if (file->mapping)
        munmap(file->mapping, file->mapped_bytes);
    xp_release(file->slab);
    free(file);
}

static void narrow(h5_extent *start, h5_extent *count, int axis, size_t first, size_t most) {
    if (axis == NO_AXIS)
        return;
    start->at[axis] = first;
    count->at[axis] = xp_least(most, count->at[axis] - first);
}

static expint_status hold_block(start_array *a, size_t row, size_t state, size_t z,
                                expint_error *error) {
    h5_extent start = {a->numbers->shape.rank, {0}}, count = a->numbers->shape;
    narrow(&start, &count, a->axes.row, row, 1);
    narrow(&start, &count, a->axes.member, state, 1);
    narrow(&start, &count, a->axes.grid[2], z - z % a->depth, a->depth);
    if (h5_same_extent(start, a->start))
        return EXPINT_OK;
    a->start.rank = -1;
    XP_TRY(a->numbers->read(a->numbers, start, count, a->block, error));
    a->start = start;
    a->count = count;
    return EXPINT_OK;
}

/* In doubles, within the block. */
static size_t pitch_of(const start_array *a, int axis) {
    size_t pitch = axis == NO_AXIS ? 0 : (size_t)1 << a->numbers->is_complex;
    for (int d = axis + 1; d < a->count.rank; d++)
        pitch *= a->count.at[d];
    return pitch;
}

/* `field` counts from the array's first. */
static expint_status copy_field(start_file *file, const start_array *a, size_t field, size_t z,
                                expint_error *error) {
    const model_grid *grid = &file->model.grid;
    const bool holds_parts =
        a->fields == 2 && grid->complex_names[a->first_field] && a->axes.field == NO_AXIS;
    if (holds_parts && field == 1 && !a->numbers->is_complex)
        return EXPINT_OK;
    const double *plane = a->block + z % a->depth * pitch_of(a, a->axes.grid[2]) +
                          field * (holds_parts ? 1 : pitch_of(a, a->axes.field));
    const size_t x_pitch = pitch_of(a, a->axes.grid[0]), y_pitch = pitch_of(a, a->axes.grid[1]);
    double *to = file->slab + (a->first_field + field) * expint_stride(grid->slab_size);
    for (size_t j = 0; j < grid->points[1]; j++) {
        const size_t y = placement_index(file->placements[1], grid->points[1], j);
        for (size_t i = 0; i < grid->points[0]; i++) {
            const size_t x = placement_index(file->placements[0], grid->points[0], i);
            const double *value = plane + y * y_pitch + x * x_pitch,
                         imaginary = a->numbers->is_complex && !holds_parts ? value[1] : 0;
            if (!isfinite(*value) || !isfinite(imaginary))
                return XP_REFUSE(error, "%s is not finite at the point x = %zu, y = %zu, z = %zu",
                                 a->numbers->name, x, y, z);
            *to++ = *value;
            file->imaginary_squares += imaginary * imaginary;
        }
    }
    return EXPINT_OK;
}

expint_status start_file_read(start_file *file, size_t state, size_t slab, expint_error *error) {
    const size_t z = placement_index(file->placements[2], file->model.grid.points[2], slab);
    file->imaginary_squares = 0;
    for (start_array *a = file->arrays; a < file->arrays + file->array_count; a++) {
        XP_TRY(hold_block(a, file->row, state, z, error));
        for (size_t field = 0; field < a->fields; field++)
            XP_TRY(copy_field(file, a, field, z, error));
    }
    return EXPINT_OK;
}
