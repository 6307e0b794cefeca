#include "src/formats/h5.h"

#include "expint/base/machine.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* HDF5's own handler prints a stack, and its clean-up at exit crashes after a failed write. */
static void start_library(void) {
    /* The folder has its own lock, and a reader must not be able to stop a run. The variable is
     * read once, by every version, and overrules the property list. */
    const char *locking = getenv("HDF5_USE_FILE_LOCKING");
    if (!locking || strcmp(locking, "FALSE") != 0)
        setenv("HDF5_USE_FILE_LOCKING", "FALSE", 1);
    H5dont_atexit();
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    errno = 0;
}

static void check(h5_file *file, bool succeeded, const char *item) {
    if (succeeded || file->status != EXPINT_OK)
        return;
    if (file->mode != H5_READ)
        file->status = write_failed(file->name, file->error);
    else if (item)
        file->status = XP_REFUSE(file->error, "%s: '%s' is missing, damaged or of the wrong shape",
                                 file->name, item);
    else
        file->status = XP_REFUSE(file->error, "%s: cannot open it as HDF5%s%s", file->name,
                                 errno ? ": " : "", errno ? strerror(errno) : "");
}

bool h5_is_hdf5(const char *path) {
    start_library();
    return H5Fis_hdf5(path) > 0;
}

static h5_file open_file(const char *path, const char *name, h5_mode mode, hsize_t header,
                         expint_error *error) {
    start_library();
    h5_file file = {.mode = mode, .name = name, .error = error};
    const hid_t creation = H5Pcreate(H5P_FILE_CREATE);
    H5Pset_userblock(creation, header);
    H5Pset_obj_track_times(creation, false);
    errno = 0;
    file.id = mode == H5_CREATE
                  ? H5Fcreate(path, H5F_ACC_TRUNC, creation, H5P_DEFAULT)
                  : H5Fopen(path, mode == H5_READ ? H5F_ACC_RDONLY : H5F_ACC_RDWR, H5P_DEFAULT);
    check(&file, file.id >= 0, NULL);
    H5Pclose(creation);
    errno = 0;
    return file;
}

h5_file h5_open(const char *path, const char *name, h5_mode mode, expint_error *error) {
    return open_file(path, name, mode, 0, error);
}

expint_status h5_close(h5_file *file) {
    if (file->id >= 0)
        check(file, H5Fclose(file->id) >= 0, NULL);
    file->id = -1;
    return file->status;
}

static hid_t make_type(h5_type type) {
    if (type != H5_COMPLEX)
        return H5Tcopy(type == H5_REAL     ? H5T_NATIVE_DOUBLE
                       : type == H5_SINGLE ? H5T_NATIVE_FLOAT
                                           : H5T_NATIVE_UINT64);
    const hid_t pair = H5Tcreate(H5T_COMPOUND, 2 * sizeof(double));
    H5Tinsert(pair, "r", 0, H5T_NATIVE_DOUBLE);
    H5Tinsert(pair, "i", sizeof(double), H5T_NATIVE_DOUBLE);
    return pair;
}

static hid_t make_text_type(void) {
    const hid_t type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, H5T_VARIABLE);
    H5Tset_cset(type, H5T_CSET_UTF8);
    return type;
}

/* Both close the type. */
static void put_attribute(h5_file *file, const char *name, hid_t type, hsize_t count,
                          const void *values) {
    if (file->status == EXPINT_OK) {
        const hid_t space = count == 1 ? H5Screate(H5S_SCALAR) : H5Screate_simple(1, &count, NULL);
        const hid_t attribute = H5Acreate2(file->id, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
        check(file, H5Awrite(attribute, type, values) >= 0, name);
        check(file, H5Aclose(attribute) >= 0, name);
        H5Sclose(space);
    }
    H5Tclose(type);
}

static void get_attribute(h5_file *file, const char *name, hid_t type, size_t count, void *values) {
    if (file->status == EXPINT_OK) {
        const hid_t attribute = H5Aopen(file->id, name, H5P_DEFAULT),
                    space = H5Aget_space(attribute);
        check(file,
              H5Sget_simple_extent_npoints(space) == (hssize_t)count &&
                  H5Aread(attribute, type, values) >= 0,
              name);
        H5Sclose(space);
        H5Aclose(attribute);
    }
    H5Tclose(type);
}

void h5_put_text(h5_file *file, const char *name, const char *text) {
    put_attribute(file, name, make_text_type(), 1, &text);
}

void h5_put_values(h5_file *file, const char *name, h5_type type, size_t count,
                   const void *values) {
    put_attribute(file, name, make_type(type), count, values);
}

void h5_put_identity(h5_file *file, const char *kind, int format, const char *settings_text) {
    const uint64_t number = (uint64_t)format;
    h5_put_text(file, "kind", kind);
    h5_put_values(file, "format_version", H5_BITS, 1, &number);
    h5_put_text(file, "program_version", expint_version());
    h5_put_text(file, "settings", settings_text);
}

bool h5_has_attribute(const h5_file *file, const char *name) {
    return file->status == EXPINT_OK && H5Aexists(file->id, name) > 0;
}

void h5_check_format(h5_file *file, int latest) {
    double format = 0;
    if (h5_has_attribute(file, "format_version"))
        h5_get_values(file, "format_version", H5_REAL, 1, &format);
    if (format > latest)
        file->status = XP_REFUSE(
            file->error, "%s has format %g, and this version reads up to %d; use a later expturb",
            file->name, format, latest);
}

char *h5_get_text(h5_file *file, const char *name) {
    char *stored = NULL;
    get_attribute(file, name, make_text_type(), 1, &stored);
    char *text = stored ? strdup(stored) : NULL;
    H5free_memory(stored);
    check(file, text != NULL, name);
    return text;
}

void h5_get_values(h5_file *file, const char *name, h5_type type, size_t count, void *values) {
    get_attribute(file, name, make_type(type), count, values);
}

void h5_define(h5_file *file, const char *name, h5_type type, h5_extent shape) {
    if (file->status != EXPINT_OK)
        return;
    const hid_t element = make_type(type), space = H5Screate_simple(shape.rank, shape.at, NULL);
    const hid_t creation = H5Pcreate(H5P_DATASET_CREATE), link = H5Pcreate(H5P_LINK_CREATE);
    H5Pset_create_intermediate_group(link, true);
    H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY);
    H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER);
    H5Pset_obj_track_times(creation, false);
    const hid_t dataset = H5Dcreate2(file->id, name, element, space, link, creation, H5P_DEFAULT);
    check(file, dataset >= 0 && H5Dclose(dataset) >= 0, name);
    H5Pclose(link);
    H5Pclose(creation);
    H5Sclose(space);
    H5Tclose(element);
}

void h5_put_list(h5_file *file, const char *name, size_t count, const double *values) {
    h5_define(file, name, H5_REAL, H5_EXTENT(count));
    h5_write(file, name, H5_REAL, H5_EXTENT(0), H5_EXTENT(count), values);
}

static void check_unchanged(h5_file *file, bool is_unchanged, const char *name) {
    if (!is_unchanged && file->status == EXPINT_OK)
        file->status = XP_REFUSE(file->error, "%s: the dataset '%s' is not as it was written",
                                 file->name, name);
}

void h5_check_shape(h5_file *file, const char *name, h5_extent shape) {
    check_unchanged(file, h5_same_extent(h5_shape(file, name), shape), name);
}

uint64_t h5_place(h5_file *file, const char *name, h5_type type, h5_extent shape) {
    h5_check_shape(file, name, shape);
    if (file->status != EXPINT_OK)
        return 0;
    const hid_t dataset = H5Dopen2(file->id, name, H5P_DEFAULT), stored = H5Dget_type(dataset),
                wanted = make_type(type);
    const haddr_t place = H5Dget_offset(dataset);
    check_unchanged(file, place != HADDR_UNDEF && H5Tequal(stored, wanted) > 0, name);
    H5Tclose(wanted);
    H5Tclose(stored);
    H5Dclose(dataset);
    return place;
}

h5_extent h5_shape(const h5_file *file, const char *name) {
    h5_extent shape = {0, {0}};
    if (file->status != EXPINT_OK)
        return shape;
    const hid_t dataset = H5Dopen2(file->id, name, H5P_DEFAULT), space = H5Dget_space(dataset);
    const int rank = H5Sget_simple_extent_ndims(space);
    if (rank > 0 && rank <= H5_MAX_RANK && H5Sget_simple_extent_dims(space, shape.at, NULL) == rank)
        shape.rank = rank;
    H5Sclose(space);
    H5Dclose(dataset);
    return shape;
}

bool h5_same_extent(h5_extent left, h5_extent right) {
    return left.rank == right.rank &&
           memcmp(left.at, right.at, (size_t)left.rank * sizeof left.at[0]) == 0;
}

h5_tile h5_first_tile(h5_extent shape, size_t room) {
    h5_extent step = shape;
    for (int d = shape.rank - 1; d >= 0 && shape.at[d] > 0; d--) {
        step.at[d] = xp_least(shape.at[d], room);
        room = shape.at[d] < room ? room / shape.at[d] : 1;
    }
    return (h5_tile){.start.rank = shape.rank, .count = step, .shape = shape, .step = step};
}

void h5_next_tile(h5_tile *tile) {
    tile->is_past = true;
    for (int d = tile->shape.rank - 1; d >= 0 && tile->is_past; d--) {
        tile->start.at[d] += tile->step.at[d];
        tile->is_past = tile->start.at[d] >= tile->shape.at[d];
        if (tile->is_past)
            tile->start.at[d] = 0;
        tile->count.at[d] = xp_least(tile->step.at[d], tile->shape.at[d] - tile->start.at[d]);
    }
}

bool h5_move(hid_t dataset, hid_t element, h5_extent start, h5_extent count, const void *from,
             void *to) {
    const hid_t stored = H5Dget_space(dataset), held = H5Screate_simple(count.rank, count.at, NULL);
    const bool moved =
        H5Sget_simple_extent_ndims(stored) == count.rank &&
        H5Sselect_hyperslab(stored, H5S_SELECT_SET, start.at, NULL, count.at, NULL) >= 0 &&
        (from ? H5Dwrite(dataset, element, held, stored, H5P_DEFAULT, from)
              : H5Dread(dataset, element, held, stored, H5P_DEFAULT, to)) >= 0;
    H5Sclose(held);
    H5Sclose(stored);
    return moved;
}

static void transfer(h5_file *file, const char *name, h5_type type, h5_extent start,
                     h5_extent count, const void *from, void *to) {
    if (file->status != EXPINT_OK || extent_entries(count) == 0)
        return;
    const hid_t dataset = H5Dopen2(file->id, name, H5P_DEFAULT), element = make_type(type);
    check(file, h5_move(dataset, element, start, count, from, to), name);
    H5Tclose(element);
    check(file, H5Dclose(dataset) >= 0, name);
}

void h5_write(h5_file *file, const char *name, h5_type type, h5_extent start, h5_extent count,
              const void *values) {
    transfer(file, name, type, start, count, values, NULL);
}

void h5_read(h5_file *file, const char *name, h5_type type, h5_extent start, h5_extent count,
             void *values) {
    transfer(file, name, type, start, count, NULL, values);
}

expint_status h5_write_in_turn(communicator ranks, const char *path, h5_header_writer write_header,
                               h5_part_writer write, void *context, expint_error *error) {
    file_path temporary = temporary_path(path);
    comm_broadcast(ranks, 0, temporary.text, sizeof temporary.text);
    expint_status status = EXPINT_OK;
    for (size_t turn = 0; turn < ranks.size && status == EXPINT_OK; turn++) {
        if (turn == ranks.rank) {
            h5_file file = open_file(temporary.text, path, turn == 0 ? H5_CREATE : H5_UPDATE,
                                     write_header ? H5_HEADER_BYTES : 0, error);
            write(&file, context);
            /* Rank 0 cannot sync what lies in the cache of another machine. */
            if ((status = h5_close(&file)) == EXPINT_OK && turn > 0)
                status = make_durable(temporary.text, error);
        }
        status = comm_agree(ranks, status, error);
    }
    if (ranks.rank == 0 && write_header && status == EXPINT_OK)
        status = write_header(temporary.text, path, error);
    return comm_agree(
        ranks, ranks.rank == 0 ? publish(temporary.text, path, status, error) : status, error);
}
