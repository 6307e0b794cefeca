/* sum_j f_j(A) x_j = sum_j f_j(m) x_j + sum over terms of left sum_j f_j[nodes] (right . x_j), in
 * one pass over the state. */
#include "expint/base/simd.h"
#include "expint/blocks/kernels.h"

enum { AHEAD = 4 * XP_BLOCK };

/* The compiler specialises the loops for these. Larger groups share loops that are not unrolled. */
typedef struct {
    size_t parts;
    xp_pack_kind kind;
    bool has_complex_parts;
} traits;

typedef struct {
    const xp_block_sum *sum;
    const size_t *offsets; /* of the parts in a state */
    const xp_pack_terms *pack;
    size_t entry, lane; /* the first of this vector, in a plane and in the pack */
} place;

XP_INLINE cvec load_part(traits is, place at, size_t input, size_t part) {
    const double *x = at.sum->inputs[input] + at.offsets[part] + at.entry;
    return (cvec){vec_load(x),
                  is.has_complex_parts ? vec_load(x + at.sum->imag_offset) : vec_all(0)};
}

/* There are more streams than the processor can follow by itself. */
XP_INLINE void fetch_ahead(traits is, place at, const double *state, size_t part) {
    const double *x = state + at.offsets[part] + at.entry + AHEAD;
    __builtin_prefetch(x, 0, 2);
    if (is.has_complex_parts)
        __builtin_prefetch(x + at.sum->imag_offset, 0, 2);
}

XP_INLINE cvec add_times(traits is, cvec sum, cvec factor, cvec value) {
    return is.kind == XP_COMPLEX_TERMS ? cvec_add_product(sum, factor, value)
                                       : cvec_add_scaled(sum, factor.re, value);
}

XP_INLINE cvec load_factor(traits is, const double *vectors, size_t index) {
    return is.kind == XP_REAL_TERMS ? (cvec){vec_load(vectors + index * XP_BLOCK), {0}}
                                    : cvec_load(vectors + 2 * index * XP_BLOCK, XP_BLOCK);
}

typedef struct {
    const double *of_lane[LANES];
} weight_rows;

XP_INLINE weight_rows find_weights(place at, size_t row) {
    weight_rows rows;
#pragma GCC unroll 8
    for (size_t i = 0; i < LANES; i++)
        rows.of_lane[i] =
            at.sum->weights + 2 * at.sum->count * at.pack->nodes[row * XP_BLOCK + at.lane + i];
    return rows;
}

XP_INLINE void add_base(traits is, place at, cvec *totals) {
    const weight_rows rows = find_weights(at, 0);
    for (size_t j = 0; j < at.sum->count; j++) {
        const cvec weight = cvec_gather(rows.of_lane, 2 * j);
#pragma GCC unroll 4
        for (size_t part = 0; part < is.parts; part++) {
            totals[part] = add_times(is, totals[part], weight, load_part(is, at, j, part));
            fetch_ahead(is, at, at.sum->inputs[j], part);
        }
    }
}

XP_INLINE void add_term(traits is, place at, const double *vectors, weight_rows rows,
                        cvec *totals) {
    cvec amount = {{0}, {0}};
    for (size_t j = 0; j < at.sum->count; j++) {
        cvec along = {{0}, {0}};
#pragma GCC unroll 4
        for (size_t part = 0; part < is.parts; part++)
            along =
                add_times(is, along, load_factor(is, vectors, part), load_part(is, at, j, part));
        amount = add_times(is, amount, cvec_gather(rows.of_lane, 2 * j), along);
    }
#pragma GCC unroll 4
    for (size_t part = 0; part < is.parts; part++)
        totals[part] =
            add_times(is, totals[part], load_factor(is, vectors, is.parts + part), amount);
}

/* The real part of a term is a real matrix, which acts on each plane by itself. */
XP_INLINE void add_real_part(traits is, place at, const double *vectors, weight_rows rows,
                             cvec *totals) {
    cvec of_re = {{0}, {0}}, of_im = of_re;
    for (size_t j = 0; j < at.sum->count; j++) {
        cvec along_re = {{0}, {0}}, along_im = along_re;
#pragma GCC unroll 4
        for (size_t part = 0; part < is.parts; part++) {
            const cvec right = load_factor(is, vectors, part), x = load_part(is, at, j, part);
            along_re = cvec_add_scaled(along_re, x.re, right);
            along_im = cvec_add_scaled(along_im, x.im, right);
        }
        const cvec weight = cvec_gather(rows.of_lane, 2 * j);
        of_re = cvec_add_product(of_re, weight, along_re);
        of_im = cvec_add_product(of_im, weight, along_im);
    }
#pragma GCC unroll 4
    for (size_t part = 0; part < is.parts; part++) {
        const cvec left = load_factor(is, vectors, is.parts + part);
        totals[part] = cvec_add_scaled(totals[part], left.re, (cvec){of_re.re, of_im.re});
        totals[part] = cvec_add_scaled(totals[part], -left.im, (cvec){of_re.im, of_im.im});
    }
}

/* Among complex blocks, the lanes in which a real block acts on real values, such as the means of
 * real fields. Rounding must give those no imaginary part, which could grow with nothing to check
 * it. */
XP_INLINE vec_bits stay_real(traits is, place at) {
    static const int64_t LANE_BITS[XP_BLOCK] = {1, 2, 4, 8, 16, 32, 64, 128};
    vec_bits lanes, imaginary = {0};
    memcpy(&lanes, LANE_BITS + at.lane, sizeof lanes);
    for (size_t j = 0; j < at.sum->count; j++)
#pragma GCC unroll 4
        for (size_t part = 0; part < is.parts; part++)
            imaginary |= (vec_bits)load_part(is, at, j, part).im;
    return ((lanes & at.pack->real_blocks) != 0) & ((imaginary & INT64_MAX) == 0);
}

XP_INLINE void sum_vector(traits is, place at, cvec *totals) {
#pragma GCC unroll 4
    for (size_t part = 0; part < is.parts; part++)
        totals[part] = (cvec){{0}, {0}};
    add_base(is, at, totals);
    const size_t term_doubles = is.parts * (is.kind == XP_REAL_TERMS ? 2 : 4) * XP_BLOCK;
    for (size_t term = 0; term < at.pack->terms; term++) {
        const double *vectors = at.pack->vectors + term * term_doubles + at.lane;
        if (is.kind == XP_REAL_PARTS)
            add_real_part(is, at, vectors, find_weights(at, 1 + term), totals);
        else
            add_term(is, at, vectors, find_weights(at, 1 + term), totals);
    }
    const bool may_leak = is.kind == XP_COMPLEX_TERMS && at.pack->real_blocks;
    const vec_bits real_lanes = may_leak ? stay_real(is, at) : (vec_bits){0};
#pragma GCC unroll 4
    for (size_t part = 0; part < is.parts; part++) {
        double *out = at.sum->out + at.offsets[part] + at.entry;
        fetch_ahead(is, at, at.sum->out, part);
        vec_store(out, totals[part].re);
        if (is.has_complex_parts)
            vec_store(out + at.sum->imag_offset, (vec)((vec_bits)totals[part].im & ~real_lanes));
    }
}

/* Each entry of a whole block has weights as a list of nodes does. */
static void sum_whole_blocks(size_t parts, bool has_complex_parts, place at) {
    const traits is = {parts, XP_WHOLE_BLOCKS, has_complex_parts};
    const size_t of_list = 2 * at.sum->count;
    for (size_t row = 0; row < parts; row++) {
        cvec total = {{0}, {0}};
        for (size_t column = 0; column < parts; column++) {
            const size_t first =
                (at.pack->earlier_arrays + row * parts + column) * XP_BLOCK + at.lane;
            weight_rows rows;
            for (size_t i = 0; i < LANES; i++)
                rows.of_lane[i] = at.sum->whole_weights + of_list * (first + i);
            for (size_t j = 0; j < at.sum->count; j++)
                total = cvec_add_product(total, cvec_gather(rows.of_lane, 2 * j),
                                         load_part(is, at, j, column));
        }
        double *out = at.sum->out + at.offsets[row] + at.entry;
        vec_store(out, total.re);
        if (has_complex_parts)
            vec_store(out + at.sum->imag_offset, total.im);
    }
}

XP_INLINE void sum_entries(size_t parts, place at, size_t end, cvec *totals) {
    const bool has_complex_parts = at.sum->imag_offset > 0;
    for (; at.entry < end; at.entry += LANES) {
        at.pack = &at.sum->group->packs[at.entry / XP_BLOCK];
        at.lane = at.entry % XP_BLOCK;
        if (at.pack->kind == XP_WHOLE_BLOCKS)
            sum_whole_blocks(parts, has_complex_parts, at);
        else if (at.pack->kind == XP_COMPLEX_TERMS)
            sum_vector((traits){parts, XP_COMPLEX_TERMS, true}, at, totals);
        else if (at.pack->kind == XP_REAL_PARTS && has_complex_parts)
            sum_vector((traits){parts, XP_REAL_PARTS, true}, at, totals);
        else if (at.pack->kind == XP_REAL_PARTS)
            sum_vector((traits){parts, XP_REAL_PARTS, false}, at, totals);
        else if (has_complex_parts)
            sum_vector((traits){parts, XP_REAL_TERMS, true}, at, totals);
        else
            sum_vector((traits){parts, XP_REAL_TERMS, false}, at, totals);
    }
}

static void sum_group(const xp_block_sum *given, size_t first, size_t begin, size_t end) {
    const xp_block_sum sum = *given; /* which no store can change */
    const xp_group *group = &sum.group->group;
    size_t offsets[EXPINT_MAX_BLOCK];
    for (size_t part = 0; part < group->count; part++)
        offsets[part] = first + group->parts[part] * sum.pitch;
    const place at = {&sum, offsets, NULL, begin, 0};
    cvec few[4], many[EXPINT_MAX_BLOCK];
    if (group->count == 1)
        sum_entries(1, at, end, few);
    else if (group->count == 2)
        sum_entries(2, at, end, few);
    else if (group->count == 3)
        sum_entries(3, at, end, few);
    else if (group->count == 4)
        sum_entries(4, at, end, few);
    else
        sum_entries(group->count, at, end, many);
}

const xp_block_sum_kernels XP_VARIANT(xp_block_sums) = {sum_group};
