#include "models/kernels/whole_step.h"

#include "models/kernels/native.h"
#include "models/kernels/unroll.h"

/* Beyond this, fetching the code costs what fusing gains. */
enum { MOST_INSTRUCTIONS = 12000 };

_Static_assert((int)XP_FUSED_TABLES == (int)BASE_TABLES && (int)XP_FUSED_BASES <= (int)BASES,
               "the slope reads its tables in place");

typedef struct {
    int re, im; /* the latter is NO_VALUE in a real state */
} entry;

/* An entry's error on its way into the norm. */
typedef struct {
    entry error;
    int size, factor;
} scaled_error;

typedef struct {
    unrolling unrolling;
    const xp_step_recipe *recipe;
    size_t parts, stride; /* the planes of a component */
    int *stage, *next_stage, *slope;
    int *largest, *total; /* of each component's scaled errors */
    scaled_error *errors;
    /* In hand: */
    int row, block;
    size_t component;
} fusing;

static int put(fusing *f, operation op, int a, int b, int c) {
    return bytecode_put(f->unrolling.workspace, &f->unrolling.bytecode, op, a, b, c);
}

static int append(fusing *f, instruction next) {
    return bytecode_append(f->unrolling.workspace, &f->unrolling.bytecode, next);
}

static int fetch(fusing *f, operation op, int base, size_t at) {
    return append(f, op == OP_UNIFORM ? reading(op, base, at, 0) : reading(op, base, 0, (int)at));
}

static size_t first_entry(const fusing *f) {
    return (size_t)f->block * (size_t)f->unrolling.lanes;
}

static size_t offset_of(const fusing *f, size_t part) {
    return (f->component * f->parts + part) * f->stride + first_entry(f);
}

static entry load(fusing *f, int base, size_t start) {
    const int re = fetch(f, OP_STREAM, base, start + offset_of(f, 0));
    return (entry){re,
                   f->parts == 2 ? fetch(f, OP_STREAM, base, start + offset_of(f, 1)) : NO_VALUE};
}

static void store(fusing *f, int base, size_t start, entry value) {
    for (size_t part = 0; part < f->parts; part++)
        append(f, storing(part == 0 ? value.re : value.im, base, 0,
                          (int)(start + offset_of(f, part))));
}

static int *slot(const fusing *f, int *values, size_t part) {
    return values + (f->component * f->parts + part) * (size_t)f->unrolling.blocks + f->block;
}

static entry recall(const fusing *f, int *values) {
    return (entry){*slot(f, values, 0), f->parts == 2 ? *slot(f, values, 1) : NO_VALUE};
}

static void remember(const fusing *f, int *values, entry value) {
    *slot(f, values, 0) = value.re;
    if (f->parts == 2)
        *slot(f, values, 1) = value.im;
}

static int slope_base(const fusing *f, int slope) {
    if (slope == 0)
        return XP_FUSED_FIRST_SLOPE;
    return slope == f->recipe->stages - 1 ? XP_FUSED_LAST_SLOPE : XP_FUSED_SLOPES;
}

static size_t slope_start(const fusing *f, int slope) {
    return slope_base(f, slope) == XP_FUSED_SLOPES ? (size_t)slope * f->recipe->slope_pitch : 0;
}

static entry add_scaled(fusing *f, entry sum, int factor, entry value) {
    sum.re = put(f, OP_ADD_PRODUCT, factor, value.re, sum.re);
    return (entry){sum.re,
                   f->parts == 2 ? put(f, OP_ADD_PRODUCT, factor, value.im, sum.im) : NO_VALUE};
}

/* Its place among the entries of all diagonals. */
static size_t in_diagonals(const fusing *f) {
    return f->component % f->recipe->diagonals * f->stride + first_entry(f);
}

/* sum + w value, where w is a number, or a real or complex diagonal. */
static entry add_weighted(fusing *f, entry sum, size_t weight, entry value) {
    const xp_step_recipe *recipe = f->recipe;
    const xp_fused_sum *row = &recipe->sums[f->row];
    if (!recipe->is_exponential)
        return add_scaled(f, sum, fetch(f, OP_UNIFORM, XP_FUSED_WEIGHTS, row->first + weight),
                          value);
    const size_t at = row->first + in_diagonals(f) / XP_FUSED_BLOCK * row->block_size +
                      weight * recipe->parts * XP_FUSED_BLOCK + in_diagonals(f) % XP_FUSED_BLOCK;
    sum = add_scaled(f, sum, fetch(f, OP_STREAM, XP_FUSED_WEIGHTS, at), value);
    if (recipe->parts == 1)
        return sum;
    const int turn = fetch(f, OP_STREAM, XP_FUSED_WEIGHTS, at + XP_FUSED_BLOCK);
    sum.re = put(f, OP_SUB_PRODUCT, turn, value.im, sum.re);
    return (entry){sum.re, put(f, OP_ADD_PRODUCT, turn, value.re, sum.im)};
}

static int squared(fusing *f, entry z) {
    const int first = put(f, OP_MULTIPLY, z.re, z.re, NO_VALUE);
    return f->parts == 2 ? put(f, OP_ADD_PRODUCT, z.im, z.im, first) : first;
}

/* max(|before|, |after|); squared, if they are complex. */
static int larger_size(fusing *f, entry before, entry after) {
    if (f->parts == 2) {
        const int first = squared(f, before);
        return put(f, OP_LARGER, first, squared(f, after), NO_VALUE);
    }
    const int unsigned_bits = unroll_number(&f->unrolling, with_bits(INT64_MAX)),
              first = put(f, OP_AND, before.re, unsigned_bits, NO_VALUE);
    return put(f, OP_LARGER, first, put(f, OP_AND, after.re, unsigned_bits, NO_VALUE), NO_VALUE);
}

static scaled_error *error_of(const fusing *f, int block) {
    return block < 0 || block >= f->unrolling.blocks
               ? NULL
               : f->errors + (size_t)block * f->recipe->components + f->component;
}

/* Takes |factor error|^2 into the largest and the total. The total also gets 0 * size, which is NaN
 * where the state is not finite. */
static void add_to_norm(fusing *f, scaled_error e, bool is_first) {
    e.error.re = put(f, OP_MULTIPLY, e.factor, e.error.re, NO_VALUE);
    e.error.im = f->parts == 2 ? put(f, OP_MULTIPLY, e.factor, e.error.im, NO_VALUE) : NO_VALUE;
    const int square = squared(f, e.error);
    int *largest = &f->largest[f->component], *total = &f->total[f->component];
    *largest = is_first ? square : put(f, OP_LARGER, *largest, square, NO_VALUE);
    const int checked = put(f, OP_ADD_PRODUCT, e.size, f->unrolling.zero, square);
    *total = is_first ? checked : put(f, OP_ADD, *total, checked, NO_VALUE);
}

/* factor = 1 / (atol + rtol size). The root and the quotient are slow. So each works on an earlier
 * block than the step before it, and its operand is ready when the processor comes to it. */
enum { NORM_LAG = 3 };

static void advance_norm(fusing *f) {
    scaled_error *e = error_of(f, f->block - 1);
    if (e && f->parts == 2)
        e->size = put(f, OP_SQRT, e->size, NO_VALUE, NO_VALUE);
    if ((e = error_of(f, f->block - 2))) {
        const int rtol = fetch(f, OP_UNIFORM, XP_FUSED_NORMS, 0),
                  tolerance = put(f, OP_ADD_PRODUCT, rtol, e->size,
                                  fetch(f, OP_UNIFORM, XP_FUSED_NORMS, 1));
        e->factor = put(f, OP_DIVIDE, unroll_number(&f->unrolling, 1), tolerance, NO_VALUE);
    }
    if ((e = error_of(f, f->block - NORM_LAG)))
        add_to_norm(f, *e, f->block == NORM_LAG);
}

/* Combines all lanes, by halves. */
static void store_norm(fusing *f, operation op, int value, size_t index) {
    for (int lanes = f->unrolling.lanes / 2; lanes > 0; lanes /= 2)
        value = put(f, op, value, append(f, aligning(value, value, lanes)), NO_VALUE);
    append(f, storing(value, XP_FUSED_NORMS, 0, (int)(index * XP_FUSED_BLOCK)));
}

/* The slope of the stage before, which is still in its registers if it is new. */
static entry latest_slope(fusing *f, bool is_new) {
    const int slope = f->row - 1;
    if (!is_new)
        return load(f, slope_base(f, slope), 0);
    entry value = recall(f, f->slope);
    if (!f->recipe->is_exponential)
        value = add_scaled(f, value, fetch(f, OP_STREAM, XP_FUSED_DIAGONAL, in_diagonals(f)),
                           recall(f, f->stage));
    store(f, slope_base(f, slope), slope_start(f, slope), value);
    return value;
}

/* The next stage is w_0 y + sum_j w_j F_j, with w_0 = 1 in a classical method. The last row also
 * gives the error, sum_j e_j F_j; in an FSAL method its result is the stage before. */
static void put_sum(fusing *f, bool has_new_slope) {
    const xp_step_recipe *recipe = f->recipe;
    const xp_fused_sum *row = &recipe->sums[f->row];
    const bool is_last = f->row == recipe->stages, is_known = is_last && recipe->is_fsal;
    const entry latest = latest_slope(f, has_new_slope), before = load(f, XP_FUSED_START, 0),
                zero = {f->unrolling.zero, f->unrolling.zero};
    entry error = zero, total = is_known ? recall(f, f->stage) : before;
    if (recipe->is_exponential && !is_known)
        total = add_weighted(f, zero, 0, before);
    for (size_t j = 0; j < (size_t)row->count; j++) {
        const int slope = row->slopes[j];
        const entry value =
            slope == f->row - 1 ? latest : load(f, slope_base(f, slope), slope_start(f, slope));
        total = is_known ? total : add_weighted(f, total, 1 + j, value);
        error = is_last ? add_weighted(f, error, 1 + (size_t)row->count + j, value) : error;
    }
    remember(f, f->next_stage, total);
    if (f->row == recipe->stages - recipe->is_fsal)
        store(f, XP_FUSED_RESULT, 0, total);
    if (is_last) {
        *error_of(f, f->block) = (scaled_error){error, larger_size(f, before, total), NO_VALUE};
        advance_norm(f);
    }
}

bytecode whole_step_write(workspace *w, const bytecode *slope, const xp_step_recipe *recipe,
                          int lanes, bool knows_first_slope) {
    if (slope->count * recipe->size > MOST_INSTRUCTIONS * (size_t)lanes)
        return (bytecode){.count = 0};
    fusing f = {.unrolling = unroll_start(w, slope, recipe->size, lanes),
                .recipe = recipe,
                .parts = recipe->is_complex ? 2 : 1,
                .stride = expint_stride(recipe->size),
                .largest = SCRATCH(w, int, recipe->components),
                .total = SCRATCH(w, int, recipe->components)};
    unrolling *u = &f.unrolling;
    const size_t values = recipe->components * f.parts * (size_t)u->blocks;
    f.errors = SCRATCH(w, scaled_error, recipe->components * (size_t)u->blocks);
    f.stage = SCRATCH(w, int, values);
    f.slope = u->out = SCRATCH(w, int, values);
    for (f.block = 0; f.block < u->blocks; f.block++)
        for (f.component = 0; f.component < recipe->components; f.component++)
            remember(&f, f.stage, load(&f, XP_FUSED_START, 0));
    for (f.row = 1; f.row <= recipe->stages && u->bytecode.count <= MOST_INSTRUCTIONS; f.row++) {
        const bool has_new_slope = f.row > 1 || !knows_first_slope;
        u->state = f.stage;
        u->shared_count = 0;
        f.next_stage = SCRATCH(w, int, values);
        for (f.block = 0; f.block < u->blocks; f.block++) {
            if (has_new_slope)
                unroll_block(u, f.block);
            for (f.component = 0; f.component < recipe->components; f.component++)
                put_sum(&f, has_new_slope);
        }
        f.stage = f.next_stage;
    }
    if (u->bytecode.count > MOST_INSTRUCTIONS)
        return (bytecode){.count = 0};
    for (f.block = u->blocks; f.block < u->blocks + NORM_LAG; f.block++)
        for (f.component = 0; f.component < recipe->components; f.component++)
            advance_norm(&f);
    for (size_t c = 0; c < recipe->components; c++) {
        store_norm(&f, OP_LARGER, f.largest[c], 1 + 2 * c);
        store_norm(&f, OP_ADD, f.total[c], 2 + 2 * c);
    }
    return u->bytecode;
}

pitches whole_step_pitches(const xp_step_recipe *recipe) {
    return (pitches){{[BASE_TABLES] = expint_stride(recipe->size)}};
}

static native_code make_code(workspace *w, const bytecode *slope, const xp_step_recipe *recipe,
                             bool knows_first_slope) {
    const bytecode step =
        whole_step_write(w, slope, recipe, native_assembler()->lanes, knows_first_slope);
    return step.count > 0 ? kernel_make_straight(w, &step, whole_step_pitches(recipe)).native
                          : NULL;
}

xp_fused_step whole_step_make(workspace *w, const bytecode *slope, const xp_step_recipe *recipe) {
    xp_fused_step step = {NULL, NULL, NULL};
    if (kernel_why_interpreted() || slope->has_uniforms)
        return step;
    step.whole = make_code(w, slope, recipe, false);
    if (step.whole && recipe->is_fsal)
        step.after_first_slope = make_code(w, slope, recipe, true);
    return step;
}
