/* The operations of the kernels in shell_simd.c, in their order, as a program. */
#include "models/kernels/bytecode.h"
#include "models/shell/shell.h"

typedef struct {
    int re, im;
} complex_value;

typedef struct {
    workspace *workspace;
    bytecode *bytecode;
} writer;

static int read_stream(writer to, int base, size_t plane, int shift) {
    return bytecode_append(to.workspace, to.bytecode, reading(OP_STREAM, base, plane, shift));
}

static complex_value neighbour(writer to, int shift) {
    const int re = read_stream(to, BASE_STATE, 0, shift);
    return (complex_value){re, read_stream(to, BASE_STATE, 1, shift)};
}

static int add_product(writer to, int sum, int sign, int a, int b) {
    return bytecode_put(to.workspace, to.bytecode,
                        sum == NO_VALUE ? OP_MULTIPLY
                        : sign > 0      ? OP_ADD_PRODUCT
                                        : OP_SUB_PRODUCT,
                        a, b, sum);
}

static complex_value add_scaled(writer to, complex_value sum, size_t array, complex_value u) {
    const int factor = read_stream(to, BASE_TABLES, array, 0);
    sum.re = add_product(to, sum.re, 1, factor, u.re);
    return (complex_value){sum.re, add_product(to, sum.im, 1, factor, u.im)};
}

/* Adds i a b to the slope, with a conjugated if its sign is negative; or for GOY, i conj(a b). */
static complex_value add_triad(writer to, bool sabra, complex_value slope, complex_value a,
                               int sign, complex_value b) {
    const int turn = sabra ? -1 : 1;
    slope.im = add_product(to, slope.im, 1, a.re, b.re);
    slope.re = add_product(to, slope.re, turn, a.re, b.im);
    slope.im = add_product(to, slope.im, -sign, a.im, b.im);
    slope.re = add_product(to, slope.re, turn * sign, a.im, b.re);
    return slope;
}

const bytecode *shell_slope_bytecode(const model *m, workspace *w) {
    const bool sabra = ((const shell_model *)m)->is_sabra;
    const writer to = {w, SCRATCH(w, bytecode, 1)};
    const complex_value none = {NO_VALUE, NO_VALUE}, minus1 = neighbour(to, -1),
                        behind = add_scaled(to, none, SHELL_BEHIND, neighbour(to, -2));
    complex_value slope = {read_stream(to, BASE_TABLES, SHELL_FORCE_RE, 0), NO_VALUE};
    slope.im = read_stream(to, BASE_TABLES, SHELL_FORCE_IM, 0);
    slope = add_triad(to, sabra, slope, minus1, 1, behind);
    const complex_value ahead = add_scaled(to, none, SHELL_AHEAD, neighbour(to, 2)),
                        plus1 = neighbour(to, 1);
    if (sabra) {
        slope = add_triad(to, sabra, slope, plus1, -1, ahead);
        slope = add_triad(to, sabra, slope, minus1, -1, add_scaled(to, none, SHELL_AROUND, plus1));
    } else {
        slope = add_triad(to, sabra, slope, plus1, 1, add_scaled(to, ahead, SHELL_AROUND, minus1));
    }
    bytecode_append(w, to.bytecode, storing(slope.re, BASE_OUT, 0, 0));
    bytecode_append(w, to.bytecode, storing(slope.im, BASE_OUT, 1, 0));
    return to.bytecode;
}
