#include "expint/base/blocks.h"

static const double *array_at(const expint_problem *p, const double *const *arrays, size_t row,
                              size_t column) {
    return arrays ? arrays[row * p->block_size + column] : NULL;
}

static bool has_array(const expint_problem *p, size_t row, size_t column) {
    return array_at(p, p->blocks, row, column) || array_at(p, p->blocks_imag, row, column);
}

bool xp_is_coupled(const expint_problem *p, size_t component) {
    const size_t n = p->block_size;
    for (size_t part = 0; part < n; part++)
        for (size_t other = 0;
             xp_component_of(p, part) == component % xp_component_of(p, n) && other < n; other++)
            if (has_array(p, part, other) || has_array(p, other, part))
                return true;
    return false;
}

static bool acts_on(const expint_problem *p, size_t row, size_t column) {
    return has_array(p, row, column) ||
           (p->diagonal_imag && xp_component_of(p, row) == xp_component_of(p, column));
}

xp_group xp_group_of(const expint_problem *p, size_t part) {
    bool is_member[EXPINT_MAX_BLOCK] = {false};
    xp_group group = {1, {(uint8_t)part}};
    is_member[part] = true;
    for (size_t i = 0; i < group.count; i++) {
        for (size_t other = 0; other < p->block_size; other++) {
            if (is_member[other] ||
                !(acts_on(p, group.parts[i], other) || acts_on(p, other, group.parts[i])))
                continue;
            is_member[other] = true;
            group.parts[group.count++] = (uint8_t)other;
        }
    }
    for (size_t other = 0, i = 0; other < p->block_size; other++)
        if (is_member[other])
            group.parts[i++] = (uint8_t)other;
    return group;
}

static double value_at(const double *array, size_t entry) {
    return array ? array[entry] : 0;
}

/* On the planes of a component, its rate a + i b is the matrix (a -b; b a). */
static double complex diagonal_at(const expint_problem *p, size_t row, size_t column,
                                  size_t entry) {
    const size_t component = xp_component_of(p, row);
    if (component != xp_component_of(p, column))
        return 0;
    entry += p->diagonals > 1 ? component % p->diagonals * expint_stride(p->size) : 0;
    const double a = value_at(p->diagonal, entry), b = value_at(p->diagonal_imag, entry);
    if (row != column)
        return row > column ? b : -b;
    return CMPLX(a, xp_parts_are_complex(p) ? b : 0);
}

void xp_read_block(const expint_problem *p, const xp_group *group, size_t entry,
                   double complex *block) {
    const uint8_t *end = group->parts + group->count;
    for (const uint8_t *row = group->parts; row < end; row++)
        for (const uint8_t *column = group->parts; column < end; column++)
            *block++ = CMPLX(value_at(array_at(p, p->blocks, *row, *column), entry),
                             value_at(array_at(p, p->blocks_imag, *row, *column), entry)) +
                       diagonal_at(p, *row, *column, entry);
}

void xp_add_products(size_t size, double sign, const double *restrict factors,
                     const double *restrict x, double *restrict sum) {
    for (size_t i = 0; i < size; i++)
        sum[i] += sign * factors[i] * x[i];
}

void xp_add_blocks(const expint_problem *p, const double *x, double *sum) {
    const xp_shape shape = xp_shape_of(p->size, p->components, p->is_complex);
    const size_t n = p->block_size, pitch = xp_part_pitch(p);
    for (size_t part = 0; n > 0 && part * pitch < shape.length; part++) {
        for (size_t column = 0; column < n; column++) {
            const double *re = array_at(p, p->blocks, part % n, column),
                         *im = array_at(p, p->blocks_imag, part % n, column),
                         *from = x + (part - part % n + column) * pitch;
            double *to = sum + part * pitch;
            for (size_t plane = 0; re && plane < pitch; plane += shape.stride)
                xp_add_products(p->size, 1, re, from + plane, to + plane);
            if (im) {
                xp_add_products(p->size, -1, im, from + shape.stride, to);
                xp_add_products(p->size, 1, im, from, to + shape.stride);
            }
        }
    }
}
