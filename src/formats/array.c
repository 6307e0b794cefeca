#include "src/formats/array.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void array_free(number_array *a) {
    if (a && a->release)
        a->release(a);
    free(a);
}

bool number_type_is_known(number_type type) {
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

static double *read_axis(const memory_array *a, int axis, const unsigned char *at,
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

static expint_status read_memory(const number_array *a, h5_extent start, h5_extent count,
                                 double *out, expint_error *error) {
    (void)error;
    const memory_array *self = (const memory_array *)a;
    read_axis(self, 0, self->bytes, &start, &count, out);
    return EXPINT_OK;
}

memory_array *memory_array_create(const char *name) {
    memory_array *a = calloc(1, sizeof *a);
    if (a) {
        snprintf(a->base.name, sizeof a->base.name, "%s", name);
        a->base.read = read_memory;
    }
    return a;
}
