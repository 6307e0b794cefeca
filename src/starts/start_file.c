#include "src/starts/start_file.h"

#include "expint/base/text.h"
#include "src/formats/npy.h"
#include "src/formats/state_table.h"
#include "src/starts/axes.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

/* Slabs are read in blocks of whole chunks, or where z is not the slowest axis of about this size.
 */
enum { BLOCK_DOUBLES = 1 << 22, LARGEST_BLOCK_DOUBLES = 1 << 25 };

typedef struct {
    array_axes axes;
    size_t depth; /* the slabs in a block */
    double *values;
    h5_extent start, count; /* of the block that is held; of rank -1 before the first */
} block;

struct start_file {
    model model; /* the run's, with the file's grid */
    const model_grid *grid;
    file_path path;
    start_source source;
    h5_file h5;
    void *mapping;
    size_t mapped_bytes;
    double *table, *slab;
    block blocks[MODEL_MAX_FIELDS];
    bool staggering[3];
};

static size_t slab_doubles(const model_grid *grid) {
    return grid->field_count * expint_stride(grid->slab_size);
}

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

static expint_status read_table(const start_request *request, start_file *file, char *text,
                                expint_error *error) {
    const model_grid *grid = file->grid;
    const size_t rows = request->resizes ? state_table_rows(text) : 0;
    if (rows > 1 + grid->field_count)
        adopt_points(file, (size_t[]){rows, 1, 1});
    memory_array *array = memory_array_create(request->path);
    file->source.arrays[file->source.array_count++] = (number_array *)array;
    if (!array || !(file->table = xp_allocate(slab_doubles(grid))))
        return XP_OUT_OF_MEMORY(error, "the initial state");
    array->base.shape = H5_EXTENT(grid->slab_size, grid->field_count);
    array->bytes = (const unsigned char *)file->table;
    array->pitches[0] = sizeof(double);
    array->pitches[1] = expint_stride(grid->slab_size) * sizeof(double);
    array->type = (number_type){'f', sizeof(double), false};
    return state_table_parse(request->model, text, request->path, file->table,
                             file->source.placements, request->warnings, error);
}

static expint_status open_table(const start_request *request, start_file *file,
                                expint_error *error) {
    const model_grid *grid = file->grid;
    if (grid->dimensions > 1)
        return XP_REFUSE(error, "%s: %s", request->path,
                         path_exists(request->path)
                             ? "is neither HDF5 nor .npy, which a 2-D or 3-D model needs"
                             : strerror(errno));
    char *text = NULL;
    XP_TRY(xp_text_read(request->path, STATE_TABLE_BYTES, &text, error));
    const expint_status status = read_table(request, file, text, error);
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

static expint_status open_source(const start_request *request, start_file *file,
                                 expint_error *error) {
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
        return start_h5_inspect(request, &file->h5, &file->source);
    }
    if (request->datasets)
        add_warning(request->warnings,
                    "initial.datasets has no effect, because initial.file is not HDF5");
    map_file(file);
    for (size_t i = 0; i < XP_COUNT(UNREAD); i++)
        if (begins_with(file, UNREAD[i][0]))
            return XP_REFUSE(error, "%s is %s", path, UNREAD[i][1]);
    if (!begins_with(file, NPY_MAGIC))
        return open_table(request, file, error);
    return npy_open(file->mapping, file->mapped_bytes, path,
                    &file->source.arrays[file->source.array_count++], error);
}

static expint_status prepare_block(start_file *file, size_t index, expint_error *error) {
    const number_array *array = file->source.arrays[index];
    block *b = &file->blocks[index];
    const model_grid *grid = file->grid;
    const size_t each = grid->slab_size * start_source_fields(grid, &file->source, index)
                        << array->is_complex;
    const int z = b->axes.grid[2];
    b->depth = 1;
    if (z != NO_AXIS && array->chunk.at[z] > 0)
        b->depth = xp_least(array->chunk.at[z], xp_pieces(LARGEST_BLOCK_DOUBLES, each));
    else if (z != NO_AXIS && (z > b->axes.grid[0] || z > b->axes.grid[1]))
        b->depth = xp_pieces(BLOCK_DOUBLES, each);
    b->depth = xp_least(b->depth, grid->points[2]);
    b->start.rank = -1;
    b->values = xp_allocate(b->depth * each);
    return b->values ? EXPINT_OK : XP_OUT_OF_MEMORY(error, "the initial state");
}

expint_status start_file_open(const start_request *given, start_file **file, expint_error *error) {
    start_file *f = *file = calloc(1, sizeof *f);
    if (!f)
        return XP_OUT_OF_MEMORY(error, "the initial state");
    f->model = *given->model;
    const model_grid *grid = f->grid = &f->model.grid;
    start_request own = *given, *request = &own;
    own.model = &f->model;
    f->path = path_in("", request->path);
    f->h5.id = -1;
    start_source *source = &f->source;
    source->row_axis = NO_AXIS;
    XP_TRY(open_source(request, f, error));
    const char *order = request->axes    ? request->axes
                        : *source->order ? source->order
                                         : &"zyx"[3 - grid->dimensions];
    size_t points[3];
    if (request->resizes && !f->table && axes_guess_points(grid, source, order, points))
        adopt_points(f, points);
    for (size_t i = 0; i < source->array_count; i++) {
        XP_TRY(axes_find(request, source, i, order, &f->blocks[i].axes, error));
        if (f->blocks[i].axes.members != start_file_members(f))
            return XP_REFUSE(error, "%s holds another number of states than the first",
                             source->arrays[i]->name);
        XP_TRY(prepare_block(f, i, error));
    }
    if (f->h5.id >= 0)
        XP_TRY(start_h5_place(request, &f->h5, source));
    for (int d = 0; d < 3; d++)
        f->staggering[d] = source->placements[d].is_staggered;
    f->slab = xp_allocate(slab_doubles(grid));
    if (!f->slab)
        return XP_OUT_OF_MEMORY(error, "the initial state");
    if (!grid->is_complex || f->table || f->blocks[0].axes.field == NO_AXIS)
        return EXPINT_OK;
    start_slab first;
    XP_TRY(start_file_read(f, 0, 0, &first, error));
    if (state_table_counts_rows(first.fields, grid->slab_size))
        return XP_REFUSE(error,
                         "%s is ambiguous: what should be the real parts counts the rows; save the "
                         "complex values alone",
                         source->arrays[0]->name);
    return EXPINT_OK;
}

void start_file_close(start_file *file) {
    if (!file)
        return;
    for (size_t i = 0; i < file->source.array_count; i++) {
        array_free(file->source.arrays[i]);
        xp_release(file->blocks[i].values);
    }
    for (int d = 0; d < 3; d++)
        array_free(file->source.coordinates[d]);
    array_free(file->source.times);
    file->h5.error = NULL;
    h5_close(&file->h5);
    if (file->mapping)
        munmap(file->mapping, file->mapped_bytes);
    xp_release(file->table);
    xp_release(file->slab);
    free(file);
}

const model *start_file_model(const start_file *file) {
    return &file->model;
}

size_t start_file_members(const start_file *file) {
    return file->blocks[0].axes.members;
}

const bool *start_file_staggering(const start_file *file) {
    return file->staggering;
}

static void narrow(h5_extent *start, h5_extent *count, int axis, size_t first, size_t most) {
    if (axis == NO_AXIS)
        return;
    start->at[axis] = first;
    count->at[axis] = xp_least(most, count->at[axis] - first);
}

static expint_status hold_block(const start_file *file, const number_array *array, block *b,
                                size_t state, size_t z, expint_error *error) {
    h5_extent start = {array->shape.rank, {0}}, count = array->shape;
    narrow(&start, &count, b->axes.row, file->source.row, 1);
    narrow(&start, &count, b->axes.member, state, 1);
    narrow(&start, &count, b->axes.grid[2], z - z % b->depth, b->depth);
    if (h5_same_extent(start, b->start))
        return EXPINT_OK;
    b->start.rank = -1;
    XP_TRY(array->read(array, start, count, b->values, error));
    b->start = start;
    b->count = count;
    return EXPINT_OK;
}

/* In doubles, within the block. */
static size_t pitch_of(const number_array *array, const block *b, int axis) {
    size_t pitch = axis == NO_AXIS ? 0 : (size_t)1 << array->is_complex;
    for (int d = axis + 1; d < b->count.rank; d++)
        pitch *= b->count.at[d];
    return pitch;
}

static expint_status copy_field(start_file *file, size_t field, size_t z, start_slab *out,
                                expint_error *error) {
    const model_grid *grid = file->grid;
    size_t index = file->source.array_count - 1;
    while (file->source.first_field[index] > field)
        index--;
    const number_array *array = file->source.arrays[index];
    const block *b = &file->blocks[index];
    const size_t within = field - file->source.first_field[index];
    const bool holds_parts = start_source_fields(grid, &file->source, index) == 2 &&
                             grid->complex_names[field - within] && b->axes.field == NO_AXIS;
    if (holds_parts && within == 1 && !array->is_complex)
        return EXPINT_OK;
    const double *plane = b->values + z % b->depth * pitch_of(array, b, b->axes.grid[2]) +
                          within * (holds_parts ? 1 : pitch_of(array, b, b->axes.field));
    const size_t x_pitch = pitch_of(array, b, b->axes.grid[0]),
                 y_pitch = pitch_of(array, b, b->axes.grid[1]);
    double *to = file->slab + field * expint_stride(grid->slab_size);
    for (size_t j = 0; j < grid->points[1]; j++) {
        const size_t y = placement_index(file->source.placements[1], grid->points[1], j);
        for (size_t i = 0; i < grid->points[0]; i++) {
            const size_t x = placement_index(file->source.placements[0], grid->points[0], i);
            const double *value = plane + y * y_pitch + x * x_pitch,
                         imaginary = array->is_complex && !holds_parts ? value[1] : 0;
            if (!isfinite(*value) || !isfinite(imaginary))
                return XP_REFUSE(error, "%s is not finite at the point x = %zu, y = %zu, z = %zu",
                                 array->name, x, y, z);
            *to++ = *value;
            out->imaginary_squares += imaginary * imaginary;
        }
    }
    return EXPINT_OK;
}

expint_status start_file_read(start_file *file, size_t state, size_t slab, start_slab *out,
                              expint_error *error) {
    const size_t z = placement_index(file->source.placements[2], file->grid->points[2], slab);
    *out = (start_slab){file->slab, 0};
    for (size_t i = 0; i < file->source.array_count; i++)
        XP_TRY(hold_block(file, file->source.arrays[i], &file->blocks[i], state, z, error));
    for (size_t field = 0; field < file->grid->field_count; field++)
        XP_TRY(copy_field(file, field, z, out, error));
    return EXPINT_OK;
}
