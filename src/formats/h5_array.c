/* A dataset that any program wrote: its type, storage and packing are checked first. */
#include "src/formats/array.h"

#include "expint/base/machine.h"
#include "expint/base/text.h"

#include <math.h>
#include <string.h>

enum { OWN_FILL, FILL_VALUE, MISSING_VALUES, MARKS = MISSING_VALUES + 16 };

typedef struct {
    number_array base;
    hid_t dataset, element;
    double scale, offset;
    double wrap;         /* what makes a negative integer unsigned, or 0 */
    double marks[MARKS]; /* stored values that stand for no value; the first may be NaN */
    size_t mark_count;
    double valid[2]; /* the least and the greatest stored value that stands for one */
} h5_array;

static double unwrapped(const h5_array *a, double stored) {
    return stored < 0 ? stored + a->wrap : stored;
}

/* What marks it as a gap, or null. */
static const char *gap_mark(const h5_array *a, double stored) {
    for (size_t mark = 0; mark < a->mark_count; mark++)
        if (stored == a->marks[mark])
            return "its _FillValue or missing_value";
    return unwrapped(a, stored) < a->valid[0] || unwrapped(a, stored) > a->valid[1]
               ? "a value outside its valid_range, valid_min or valid_max"
               : NULL;
}

static expint_status read_block(const number_array *a, h5_extent start, h5_extent count,
                                double *out, expint_error *error) {
    const h5_array *self = (const h5_array *)a;
    if (!h5_move(self->dataset, self->element, start, count, NULL, out))
        return XP_REFUSE(error, "%s is damaged, or its values cannot be read", a->name);
    const bool is_packed = self->scale != 1 || self->offset != 0 || self->wrap != 0;
    for (size_t i = 0, end = extent_entries(count) << a->is_complex; i < end; i++) {
        const char *mark = gap_mark(self, out[i]);
        if (mark && !a->may_have_gaps)
            return XP_REFUSE(error, "%s has gaps: it holds %s, %g", a->name, mark, out[i]);
        if (mark)
            out[i] = NAN;
        else if (is_packed)
            out[i] =
                unwrapped(self, out[i]) * self->scale + (a->is_complex && i % 2 ? 0 : self->offset);
    }
    return EXPINT_OK;
}

static void release(number_array *a) {
    H5Tclose(((h5_array *)a)->element);
    H5Dclose(((h5_array *)a)->dataset);
}

static bool is_number(H5T_class_t class) {
    return class == H5T_INTEGER || class == H5T_FLOAT;
}

/* 0 for a real part, 1 for an imaginary one, and else -1. */
static int part_named(const char *name) {
    static const char *const NAMES[] = {"r", "i", "re", "im", "real", "imag", "real", "imaginary"};
    for (size_t i = 0; name && i < XP_COUNT(NAMES); i++)
        if (xp_text_equal(name, NAMES[i]))
            return (int)(i % 2);
    return -1;
}

/* HDF5 matches members by name, and leaves those that it does not find unread. */
static expint_status choose_element(h5_array *a, hid_t stored, expint_error *error) {
    a->base.holds_integers = H5Tget_class(stored) == H5T_INTEGER;
    a->base.is_complex = H5Tget_class(stored) == H5T_COMPOUND;
    a->element = a->base.is_complex ? H5Tcreate(H5T_COMPOUND, 2 * sizeof(double))
                                    : H5Tcopy(H5T_NATIVE_DOUBLE);
    if (!a->base.is_complex)
        return is_number(H5Tget_class(stored))
                   ? EXPINT_OK
                   : XP_REFUSE(error, "%s does not hold numbers", a->base.name);
    char names[200] = "";
    const int members = H5Tget_nmembers(stored);
    int parts = 0;
    for (unsigned i = 0; (int)i < members; i++) {
        char *name = H5Tget_member_name(stored, i);
        const int part = is_number(H5Tget_member_class(stored, i)) ? part_named(name) : -1;
        parts += part >= 0 &&
                 H5Tinsert(a->element, name, (size_t)part * sizeof(double), H5T_NATIVE_DOUBLE) >= 0;
        xp_text_list(names, sizeof names, name ? name : "");
        H5free_memory(name);
    }
    if (members == 2 && parts == 2)
        return EXPINT_OK;
    return XP_REFUSE(
        error,
        "%s has the members %s; those of a complex number are r and i, re and im, or real and imag",
        a->base.name, names);
}

/* One of an attribute's few strings, in lower case; empty if it has no such. */
static void text_at(hid_t attribute, int index, char text[32]) {
    const hid_t space = H5Aget_space(attribute), own = H5Aget_type(attribute),
                type = H5Tcopy(own); /* its own cannot be resized */
    const hssize_t count = H5Sget_simple_extent_npoints(space);
    const bool is_variable = H5Tis_variable_str(type) > 0;
    char *strings[H5_MAX_RANK] = {NULL}, fixed[H5_MAX_RANK][32] = {""};
    *text = '\0';
    if (H5Tget_class(type) == H5T_STRING && index < count && count <= H5_MAX_RANK &&
        (is_variable || H5Tset_size(type, sizeof fixed[0]) >= 0) &&
        H5Aread(attribute, type, is_variable ? (void *)strings : fixed) >= 0)
        snprintf(text, 32, "%.31s", strings[index] ? strings[index] : fixed[index]);
    xp_text_lower(text);
    for (int i = 0; i < H5_MAX_RANK; i++)
        H5free_memory(strings[i]);
    H5Tclose(type);
    H5Tclose(own);
    H5Sclose(space);
}

static size_t attribute_length(const h5_array *a, const char *name) {
    if (H5Aexists(a->dataset, name) <= 0)
        return 0;
    const hid_t attribute = H5Aopen(a->dataset, name, H5P_DEFAULT), space = H5Aget_space(attribute);
    const hssize_t count = H5Sget_simple_extent_npoints(space);
    H5Sclose(space);
    H5Aclose(attribute);
    return count > 0 ? (size_t)count : 0;
}

/* Leaves the values alone if there is no such attribute. */
static expint_status read_attribute(const h5_array *a, const char *name, size_t count,
                                    double *values, expint_error *error) {
    h5_file owner = {.id = a->dataset, .name = a->base.name};
    if (h5_has_attribute(&owner, name))
        h5_get_values(&owner, name, H5_REAL, count, values);
    if (owner.status == EXPINT_OK)
        return EXPINT_OK;
    return count == 1
               ? XP_REFUSE(error, "%s: its %s is not one number", a->base.name, name)
               : XP_REFUSE(error, "%s: its %s is not %zu numbers", a->base.name, name, count);
}

/* netCDF also marks gaps by the dataset's own fill value. */
static expint_status read_gap_marks(h5_array *a, hid_t stored, hid_t creation,
                                    expint_error *error) {
    const size_t missing = xp_least(attribute_length(a, "missing_value"), MARKS - MISSING_VALUES);
    a->mark_count = MISSING_VALUES + missing;
    a->marks[FILL_VALUE] = 0x1.ep122; /* netCDF's default */
    a->valid[0] = -INFINITY;
    a->valid[1] = INFINITY;
    XP_TRY(read_attribute(a, "_FillValue", 1, a->marks + FILL_VALUE, error));
    if (missing > 0)
        XP_TRY(read_attribute(a, "missing_value", missing, a->marks + MISSING_VALUES, error));
    XP_TRY(read_attribute(a, "valid_min", 1, a->valid, error));
    XP_TRY(read_attribute(a, "valid_max", 1, a->valid + 1, error));
    XP_TRY(read_attribute(a, "valid_range", 2, a->valid, error));
    const bool is_single = !a->base.holds_integers && H5Tget_size(stored) == sizeof(float);
    for (size_t i = FILL_VALUE; is_single && i < a->mark_count; i++)
        a->marks[i] = (float)a->marks[i];
    for (size_t i = 0; i < 2; i++)
        a->valid[i] = is_single ? (float)a->valid[i] : unwrapped(a, a->valid[i]);
    if (a->base.is_complex ||
        H5Pget_fill_value(creation, H5T_NATIVE_DOUBLE, a->marks + OWN_FILL) < 0 ||
        fabs(a->marks[OWN_FILL]) < (a->base.holds_integers ? 32767 : 1e30))
        a->marks[OWN_FILL] = NAN;
    return EXPINT_OK;
}

/* The conventions of netCDF. */
static expint_status read_packing(h5_array *a, hid_t stored, hid_t creation, expint_error *error) {
    a->scale = 1;
    XP_TRY(read_attribute(a, "scale_factor", 1, &a->scale, error));
    XP_TRY(read_attribute(a, "add_offset", 1, &a->offset, error));
    if (a->base.holds_integers && H5Aexists(a->dataset, "_Unsigned") > 0) {
        const hid_t attribute = H5Aopen(a->dataset, "_Unsigned", H5P_DEFAULT);
        char flag[32];
        text_at(attribute, 0, flag);
        H5Aclose(attribute);
        a->wrap = strcmp(flag, "true") == 0 ? exp2(8 * (double)H5Tget_size(stored)) : 0;
    }
    return read_gap_marks(a, stored, creation, error);
}

static expint_status check_filters(const h5_array *a, hid_t creation, expint_error *error) {
    for (int i = 0; i < H5Pget_nfilters(creation); i++) {
        char name[64] = "";
        const H5Z_filter_t filter =
            H5Pget_filter2(creation, (unsigned)i, NULL, NULL, NULL, sizeof name, name, NULL);
        if (H5Zfilter_avail(filter) <= 0)
            return XP_REFUSE(
                error,
                "%s is compressed by the filter '%s' (%d), which this HDF5 lacks; save it "
                "with gzip or none, or set HDF5_PLUGIN_PATH",
                a->base.name, name, (int)filter);
    }
    return EXPINT_OK;
}

static bool holds_dataset(const char *path, const char *name) {
    h5_file file = h5_open(path, path, H5_READ, NULL);
    const bool holds = h5_shape(&file, name).rank > 0;
    h5_close(&file);
    return holds;
}

/* Where a virtual dataset finds no source, HDF5 gives zeros without a word. */
static expint_status check_sources(const h5_array *a, const h5_file *file, hid_t creation) {
    size_t count = 0;
    if (H5Pget_layout(creation) == H5D_VIRTUAL)
        H5Pget_virtual_count(creation, &count);
    for (size_t i = 0; i < count; i++) {
        char path[PATH_MAX] = "", name[PATH_MAX] = "";
        H5Pget_virtual_filename(creation, i, path, sizeof path);
        H5Pget_virtual_dsetname(creation, i, name, sizeof name);
        const char *leaf = strrchr(path, '/');
        if (strcmp(path, ".") == 0
                ? h5_shape(file, name).rank == 0
                : !holds_dataset(path_in(folder_of(file->name).text, path).text, name) &&
                      !holds_dataset(path, name) &&
                      !(*path == '/' &&
                        holds_dataset(path_in(folder_of(file->name).text, leaf + 1).text, name)))
            return XP_REFUSE(file->error,
                             "%s is virtual, and its source '%.200s' in %.400s is missing",
                             a->base.name, name, path);
    }
    return EXPINT_OK;
}

static expint_status inspect(h5_array *a, const h5_file *file, hid_t stored, hid_t creation) {
    if (H5Pget_layout(creation) == H5D_CHUNKED)
        H5Pget_chunk(creation, H5_MAX_RANK, a->base.chunk.at);
    a->base.is_unwritten = H5Pget_layout(creation) != H5D_VIRTUAL &&
                           H5Pget_external_count(creation) <= 0 &&
                           H5Dget_storage_size(a->dataset) == 0;
    XP_TRY(choose_element(a, stored, file->error));
    XP_TRY(check_filters(a, creation, file->error));
    XP_TRY(check_sources(a, file, creation));
    return read_packing(a, stored, creation, file->error);
}

expint_status h5_array_open(const h5_file *file, const char *name, number_array **array) {
    h5_array *a = calloc(1, sizeof *a);
    *array = (number_array *)a;
    if (!a)
        return XP_OUT_OF_MEMORY(file->error, "the initial state");
    a->base = (number_array){.shape = h5_shape(file, name), .read = read_block, .release = release};
    snprintf(a->base.name, sizeof a->base.name, "%s: the dataset '%.100s'", file->name, name);
    a->dataset = H5Dopen2(file->id, name, H5P_DEFAULT);
    const hid_t stored = H5Dget_type(a->dataset), creation = H5Dget_create_plist(a->dataset);
    const expint_status status = inspect(a, file, stored, creation);
    H5Pclose(creation);
    H5Tclose(stored);
    return status;
}

static void name_scale(hid_t dataset, int axis, char label[32]) {
    const hid_t attribute = H5Aopen(dataset, "DIMENSION_LIST", H5P_DEFAULT),
                space = H5Aget_space(attribute), type = H5Tvlen_create(H5T_STD_REF_OBJ);
    const hssize_t count = H5Sget_simple_extent_npoints(space);
    hvl_t scales[H5_MAX_RANK] = {{0}};
    char path[256] = "";
    if (axis < count && count <= H5_MAX_RANK && H5Aread(attribute, type, scales) >= 0 &&
        scales[axis].len > 0)
        H5Rget_name(dataset, H5R_OBJECT, scales[axis].p, path, sizeof path);
    snprintf(label, 32, "%.31s", strrchr(path, '/') ? strrchr(path, '/') + 1 : path);
    xp_text_lower(label);
    for (int d = 0; d < H5_MAX_RANK; d++)
        H5free_memory(scales[d].p);
    H5Tclose(type);
    H5Sclose(space);
    H5Aclose(attribute);
}

void h5_array_label(const number_array *a, int axis, char label[32]) {
    const hid_t dataset = ((const h5_array *)a)->dataset,
                labels = H5Aopen(dataset, "DIMENSION_LABELS", H5P_DEFAULT);
    text_at(labels, axis, label);
    H5Aclose(labels);
    if (!*label)
        name_scale(dataset, axis, label);
}
