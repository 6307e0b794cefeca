/* After the magic come two bytes of version, the length of the header, and the header: a Python
 * dictionary of descr, fortran_order and shape. */
#include "src/formats/array.h"

#include <math.h>
#include <string.h>

enum { VERSION_AT = sizeof NPY_MAGIC - 1, LENGTH_AT = VERSION_AT + 2, LONGEST_HEADER = 4096 };

/* How each number, or each part of a complex one, is stored. */
typedef struct {
    char kind; /* f, i or u */
    size_t bytes;
    bool is_swapped;
} number_type;

typedef struct {
    number_array base;
    const unsigned char *bytes;
    size_t pitches[H5_MAX_RANK]; /* in bytes */
    number_type type;
} npy_array;

static bool number_type_is_known(number_type type) {
    const size_t n = type.bytes;
    return n == 2 || n == 4 || n == 8 || n == (type.kind == 'f' ? sizeof(long double) : 1);
}

static double half_precision(uint64_t bits) {
    const int exponent = (int)(bits >> 10 & 31);
    const double fraction = (double)(bits & 1023),
                 size = exponent == 31  ? NAN
                        : exponent == 0 ? ldexp(fraction, -24)
                                        : ldexp(1024 + fraction, exponent - 25);
    return bits >> 15 ? -size : size;
}

static double number_at(const unsigned char *at, number_type type) {
    union {
        unsigned char bytes[sizeof(long double)];
        uint8_t u8;
        uint16_t u16;
        uint32_t u32;
        uint64_t u64;
        float single;
        double plain;
        long double extended;
    } n = {{0}};
    for (size_t i = 0; i < type.bytes; i++)
        n.bytes[i] = at[type.is_swapped ? type.bytes - 1 - i : i];
    const uint64_t bits = type.bytes == 1   ? n.u8
                          : type.bytes == 2 ? n.u16
                          : type.bytes == 4 ? n.u32
                                            : n.u64;
    if (type.kind == 'f')
        return type.bytes == 2   ? half_precision(bits)
               : type.bytes == 4 ? n.single
               : type.bytes == 8 ? n.plain
                                 : (double)n.extended;
    const uint64_t all = type.bytes < 8 ? (UINT64_C(1) << 8 * type.bytes) - 1 : UINT64_MAX;
    return type.kind == 'i' && bits > all / 2 ? -(double)(all - bits + 1) : (double)bits;
}

static double *read_axis(const npy_array *a, int axis, const unsigned char *at,
                         const h5_extent *start, const h5_extent *count, double *out) {
    if (axis == count->rank || axis == H5_MAX_RANK) {
        for (size_t part = 0; part <= a->base.is_complex; part++)
            *out++ = number_at(at + part * a->type.bytes, a->type);
        return out;
    }
    for (size_t i = start->at[axis]; i < start->at[axis] + count->at[axis]; i++)
        out = read_axis(a, axis + 1, at + i * a->pitches[axis], start, count, out);
    return out;
}

static expint_status read_block(const number_array *a, h5_extent start, h5_extent count,
                                double *out, expint_error *error) {
    (void)error;
    const npy_array *self = (const npy_array *)a;
    read_axis(self, 0, self->bytes, &start, &count, out);
    return EXPINT_OK;
}

/* What follows a key and its colon; empty if there is none. */
static const char *value_of(const char *header, const char *key) {
    const char *at = strstr(header, key);
    return at ? at + strlen(key) + 1 + strspn(at + strlen(key) + 1, ": ") : "";
}

static expint_status read_type(npy_array *a, const char *descr, expint_error *error) {
    const uint16_t one = 1;
    const char foreign = *(const unsigned char *)&one ? '>' : '<';
    if ((descr[0] == '\'' || descr[0] == '"') && descr[1] && strchr("<>|=", descr[1]) && descr[2] &&
        strchr("fciu", descr[2])) {
        const size_t bytes = strtoul(descr + 3, NULL, 10);
        a->base.is_complex = descr[2] == 'c';
        a->type = (number_type){(char)(a->base.is_complex ? 'f' : descr[2]),
                                bytes >> a->base.is_complex, descr[1] == foreign};
        if (number_type_is_known(a->type) && a->type.bytes << a->base.is_complex == bytes)
            return EXPINT_OK;
    }
    return XP_REFUSE(error, "%s has the type %.*s; save an array of real or complex numbers",
                     a->base.name, (int)strcspn(descr, ","), descr);
}

static bool read_shape(h5_extent *shape, const char *at) {
    if (*at++ != '(')
        return false;
    for (char *end = NULL; *(at += strspn(at, "L, ")) != ')'; at = end) {
        if (*at < '0' || *at > '9' || shape->rank == H5_MAX_RANK)
            return false;
        shape->at[shape->rank++] = strtoull(at, &end, 10);
    }
    return true;
}

static expint_status read_header(npy_array *a, const char *header, size_t available,
                                 expint_error *error) {
    h5_extent *shape = &a->base.shape;
    const char *order = value_of(header, "fortran_order");
    XP_TRY(read_type(a, value_of(header, "descr"), error));
    if (!read_shape(shape, value_of(header, "shape")) || (*order != 'T' && *order != 'F'))
        return XP_REFUSE(error, "%s has a damaged header, or more than %d axes", a->base.name,
                         H5_MAX_RANK);
    size_t bytes = a->type.bytes << a->base.is_complex;
    for (int i = 0; i < shape->rank; i++) {
        const int axis = *order == 'T' ? i : shape->rank - 1 - i;
        a->pitches[axis] = bytes;
        if (__builtin_mul_overflow(bytes, shape->at[axis], &bytes))
            bytes = SIZE_MAX;
    }
    if (bytes != available)
        return XP_REFUSE(error, "%s has %zu bytes of numbers, but its header says %zu; it %s",
                         a->base.name, available, bytes,
                         bytes > available ? "is cut short" : "may hold several arrays");
    return EXPINT_OK;
}

expint_status npy_open(const unsigned char *bytes, size_t count, const char *name,
                       number_array **array, expint_error *error) {
    npy_array *a = calloc(1, sizeof *a);
    *array = (number_array *)a;
    if (!a)
        return XP_OUT_OF_MEMORY(error, "the initial state");
    snprintf(a->base.name, sizeof a->base.name, "%s", name);
    a->base.read = read_block;
    if (count < LENGTH_AT + 4 || memcmp(bytes, NPY_MAGIC, VERSION_AT) != 0 ||
        bytes[VERSION_AT] < 1 || bytes[VERSION_AT] > 3)
        return XP_REFUSE(error, "%s is cut short, or is not .npy of version 1 to 3", name);
    const size_t first = LENGTH_AT + (bytes[VERSION_AT] == 1 ? 2 : 4);
    size_t length = 0;
    for (size_t i = first; i-- > LENGTH_AT;)
        length = 256 * length + bytes[i];
    if (length > count - first)
        return XP_REFUSE(error, "%s is cut short in its header", name);
    char header[LONGEST_HEADER + 2] = "";
    memcpy(header, bytes + first, length < LONGEST_HEADER ? length : LONGEST_HEADER);
    a->bytes = bytes + first + length;
    return read_header(a, header, count - first - length, error);
}
