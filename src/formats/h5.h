/* A thin layer over HDF5. After one call fails the others do nothing, and h5_close reports it. */
#ifndef SRC_FORMATS_H5_H
#define SRC_FORMATS_H5_H

#include "models/support/communicator.h"
#include "src/formats/output.h"

#include <hdf5.h>

typedef enum { H5_READ, H5_UPDATE, H5_CREATE } h5_mode;

/* H5_COMPLEX is the pair r, i that h5py reads as a complex number. */
typedef enum { H5_REAL, H5_COMPLEX, H5_BITS, H5_SINGLE } h5_type;

enum { H5_MAX_RANK = 6, H5_HEADER_BYTES = 512 };

typedef struct {
    hid_t id;
    h5_mode mode;
    const char *name; /* in messages */
    expint_status status;
    expint_error *error;
} h5_file;

typedef struct {
    int rank;
    hsize_t at[H5_MAX_RANK];
} h5_extent;

#define H5_EXTENT(...) ((h5_extent){(int)XP_COUNT(((hsize_t[]){__VA_ARGS__})), {__VA_ARGS__}})

static inline size_t extent_entries(h5_extent extent) {
    size_t entries = 1;
    for (int d = 0; d < extent.rank; d++)
        entries *= extent.at[d];
    return entries;
}

bool h5_is_hdf5(const char *path);

h5_file h5_open(const char *path, const char *name, h5_mode mode, expint_error *error);

expint_status h5_close(h5_file *file);

/* The attributes of every file: its kind, its format, the program's version and the settings. */
void h5_put_identity(h5_file *file, const char *kind, int format, const char *settings_text);

/* Refuses a later format, if the file states one. */
void h5_check_format(h5_file *file, int latest);

void h5_put_text(h5_file *file, const char *name, const char *text);
void h5_put_values(h5_file *file, const char *name, h5_type type, size_t count, const void *values);

bool h5_has_attribute(const h5_file *file, const char *name);

/* For the caller to free; null on failure. */
char *h5_get_text(h5_file *file, const char *name);
void h5_get_values(h5_file *file, const char *name, h5_type type, size_t count, void *values);

/* The space is set aside at once, so that later writes change no metadata: a kill in the middle of
 * one cannot damage the file. Slashes in the name make groups. */
void h5_define(h5_file *file, const char *name, h5_type type, h5_extent shape);

/* Defines a list of reals, and writes it. */
void h5_put_list(h5_file *file, const char *name, size_t count, const double *values);

/* Where in the file the values of such a dataset begin; it fails if they are not in one piece. */
uint64_t h5_place(h5_file *file, const char *name, h5_type type, h5_extent shape);

/* Of rank 0 if there is no such dataset. */
h5_extent h5_shape(const h5_file *file, const char *name);
void h5_check_shape(h5_file *file, const char *name, h5_extent shape);
bool h5_same_extent(h5_extent left, h5_extent right);

/* Goes through a shape in tiles of at most `room` entries, each in one piece in its dataset. */
typedef struct {
    h5_extent start, count, shape, step;
    bool is_past; /* the last tile */
} h5_tile;

h5_tile h5_first_tile(h5_extent shape, size_t room);
void h5_next_tile(h5_tile *tile);

void h5_write(h5_file *file, const char *name, h5_type type, h5_extent start, h5_extent count,
              const void *values);
void h5_read(h5_file *file, const char *name, h5_type type, h5_extent start, h5_extent count,
             void *values);

/* What both do, for an open dataset: a write if `from` is not null, and else a read. */
bool h5_move(hid_t dataset, hid_t element, h5_extent start, h5_extent count, const void *from,
             void *to);

/* The ranks write their parts into a temporary file, one after another, and rank 0 then publishes
 * it. With a `write_header`, the first H5_HEADER_BYTES are left for that to fill in before. */
typedef void (*h5_part_writer)(h5_file *file, void *context);
typedef expint_status (*h5_header_writer)(const char *temporary, const char *path,
                                          expint_error *error);
expint_status h5_write_in_turn(communicator ranks, const char *path, h5_header_writer write_header,
                               h5_part_writer write, void *context, expint_error *error);

#endif
