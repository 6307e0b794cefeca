#include "tests/support/array_files.h"

#include <stdlib.h>
#include <string.h>

static void put_number(FILE *out, const char *descr, size_t size, double value) {
    const float single = (float)value;
    const long double extended = value;
    const int64_t whole = (int64_t)value;
    unsigned char bytes[sizeof extended] = {0};
    memcpy(bytes,
           descr[1] == 'i' ? (const void *)&whole
           : size == 4     ? (const void *)&single
           : size == 8     ? (const void *)&value
                           : &extended,
           size);
    for (size_t i = 0; i < size; i++)
        fputc(bytes[descr[0] == '>' ? size - 1 - i : i], out);
}

const char *put_npy(const char *path, const char *descr, bool in_fortran_order, h5_extent shape,
                    const double *values) {
    const size_t parts = descr[1] == 'c' ? 2 : 1, size = strtoul(descr + 2, NULL, 10) / parts;
    const char *sizes = "";
    for (int d = 0; d < shape.rank; d++)
        sizes = text("%s%zu, ", sizes, (size_t)shape.at[d]);
    FILE *out = fopen(path, "wb");
    require(out != NULL, path);
    fprintf(out, "\x93NUMPY\1%c%c%c%-117s\n", 0, 118, 0,
            text("{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }", descr,
                 in_fortran_order ? "True" : "False", sizes));
    for (size_t i = 0; i < extent_entries(shape); i++) {
        size_t in_c = 0, rest = i;
        for (int d = 0; d < shape.rank; rest /= shape.at[d++])
            in_c = in_c * shape.at[d] + rest % shape.at[d];
        for (size_t part = 0; part < parts; part++)
            put_number(out, descr, size, values[(in_fortran_order ? in_c : i) * parts + part]);
    }
    fclose(out);
    return path;
}

hid_t put_dataset(hid_t file, const char *name, hid_t stored, hid_t held, h5_extent shape,
                  hid_t creation, const void *values) {
    hsize_t sizes[H5_MAX_RANK];
    for (int d = 0; d < H5_MAX_RANK; d++)
        sizes[d] = shape.at[d];
    const hid_t space = H5Screate_simple(shape.rank, sizes, NULL),
                dataset = H5Dcreate2(file, name, stored, space, H5P_DEFAULT, creation, H5P_DEFAULT);
    require(dataset >= 0 &&
                (!values || H5Dwrite(dataset, held, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0),
            name);
    H5Sclose(space);
    return dataset;
}

void put_real_dataset(hid_t file, const char *name, h5_extent shape, const double *values) {
    H5Dclose(
        put_dataset(file, name, H5T_NATIVE_DOUBLE, H5T_NATIVE_DOUBLE, shape, H5P_DEFAULT, values));
}

void put_attribute(hid_t object, const char *name, double value) {
    expint_error error;
    h5_put_values(&(h5_file){.id = object, .error = &error}, name, H5_REAL, 1, &value);
}

hid_t create_h5(const char *path) {
    return h5_open(path, path, H5_CREATE, &last_error).id;
}
