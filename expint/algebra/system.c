#include "expint/algebra/system.h"

#include "expint/base/blocks.h"
#include "expint/base/memory.h"

#include <cblas.h>
#include <float.h>
#include <stdio.h>
#include <string.h>

static expint_status check_finite(xp_system *system, const char *field, const double *values,
                                  size_t count) {
    for (size_t i = 0; values && i < count; i++)
        if (!isfinite(values[i]))
            return XP_REFUSE(&system->error, "problem.%s[%zu] is not finite", field, i);
    return EXPINT_OK;
}

static expint_status check_sparse(xp_system *system) {
    const expint_problem *p = &system->problem;
    if (!p->sparse_rows && !p->sparse_columns && !p->sparse_values)
        return EXPINT_OK;
    if (!p->sparse_rows || !p->sparse_columns || !p->sparse_values)
        return XP_REFUSE(&system->error, "a sparse A needs its rows, columns and values");
    for (size_t row = 0; row < p->size; row++) {
        if (p->sparse_rows[row] > p->sparse_rows[row + 1])
            return XP_REFUSE(&system->error, "problem.sparse_rows falls after row %zu", row);
        for (size_t i = p->sparse_rows[row]; i < p->sparse_rows[row + 1]; i++)
            if (p->sparse_columns[i] >= p->size)
                return XP_REFUSE(&system->error,
                                 "problem.sparse_columns[%zu] is %zu, but the size is %zu", i,
                                 p->sparse_columns[i], p->size);
    }
    return check_finite(system, "sparse_values", p->sparse_values, p->sparse_rows[p->size]);
}

static bool has_matrix(const expint_problem *p) {
    return p->dense || p->sparse_rows || p->apply || p->eigenvalues;
}

bool xp_is_entrywise(const xp_system *system) {
    const expint_problem *p = &system->problem;
    return p->diagonal || p->diagonal_imag || !has_matrix(p);
}

static expint_status check_block_values(xp_system *system, const char *field,
                                        const double *const *arrays) {
    const expint_problem *p = &system->problem;
    for (size_t at = 0; arrays && at < p->block_size * p->block_size; at++) {
        char name[32];
        snprintf(name, sizeof name, "%s[%zu]", field, at);
        XP_TRY(check_finite(system, name, arrays[at], p->size));
    }
    return EXPINT_OK;
}

static expint_status check_blocks(xp_system *system) {
    const expint_problem *p = &system->problem;
    expint_error *error = &system->error;
    const size_t n = p->block_size, planes_each = p->is_complex && p->blocks_act_on_planes ? 2 : 1;
    if (n == 0)
        return p->blocks || p->blocks_imag ? XP_REFUSE(error, "blocks need their block_size")
                                           : EXPINT_OK;
    if (n > EXPINT_MAX_BLOCK)
        return XP_REFUSE(error, "the block_size is %zu; it may be at most %d", n, EXPINT_MAX_BLOCK);
    if (n % planes_each != 0 || system->shape.components % (n / planes_each) != 0)
        return XP_REFUSE(error, "blocks of size %zu do not divide the %zu %s into whole sets", n,
                         system->shape.components,
                         planes_each == 2 ? "pairs of planes" : "components");
    if (n / planes_each % (1 + system->further_diagonals) != 0)
        return XP_REFUSE(error, "each set of coupled components needs the same diagonals");
    if (p->blocks_imag && !xp_parts_are_complex(p))
        return XP_REFUSE(error, "imaginary blocks need a complex state, and cannot act on planes");
    XP_TRY(check_block_values(system, "blocks", p->blocks));
    return check_block_values(system, "blocks_imag", p->blocks_imag);
}

static expint_status adopt_atols(xp_system *system) {
    const xp_shape *shape = &system->shape;
    const double *atols = system->options.atols;
    double least = DBL_MAX;
    for (size_t at = 0; at < shape->components * shape->stride; at++) {
        if (at % shape->stride >= shape->size)
            continue;
        if (!(atols[at] > 0 && isfinite(atols[at])))
            return XP_REFUSE(&system->error,
                             "options.atols[%zu] is %g; it must be positive and finite", at,
                             atols[at]);
        least = fmin(least, atols[at]);
    }
    if (!(system->atol_factors = xp_allocate(shape->length)))
        return XP_OUT_OF_MEMORY(&system->error, "the tolerances");
    for (size_t at = 0; at < shape->length; at++) {
        const size_t i = at % shape->stride, component = at / shape->stride >> shape->is_complex;
        system->atol_factors[at] =
            i < shape->size ? fmin(DBL_MAX, atols[component * shape->stride + i] / least) : 1;
    }
    system->options.atol = least;
    system->options.atols = NULL;
    return EXPINT_OK;
}

expint_status xp_system_init(xp_system *system) {
    const expint_problem *p = &system->problem;
    expint_error *error = &system->error;
    if (!p->source)
        return XP_REFUSE(error, "the problem needs a source");
    if (p->size == 0 && !p->reduce)
        return XP_REFUSE(error, "the problem needs a size of at least 1");
    if (p->diagonal_imag && !p->is_complex)
        return XP_REFUSE(error, "an imaginary diagonal needs a complex state");
    if (!p->eigenvalues != !p->to_basis || !p->eigenvalues != !p->from_basis)
        return XP_REFUSE(error, "a basis needs its eigenvalues, to_basis and from_basis");
    if (p->reduce && !xp_is_entrywise(system))
        return XP_REFUSE(error, "a state spread over processes needs a diagonal A, or blocks");
    XP_TRY(xp_system_check_memory(system, (double)p->size * fmax(1, (double)p->components),
                                  "one state"));
    system->shape = xp_shape_of(p->size, p->components, p->is_complex);
    system->further_diagonals = p->diagonals > 0 ? p->diagonals - 1 : 0;
    if (p->diagonals > system->shape.components)
        return XP_REFUSE(error, "the problem has %zu diagonals for %zu components", p->diagonals,
                         system->shape.components);
    if ((p->diagonals > 1 || p->block_size > 0) && has_matrix(p))
        return XP_REFUSE(error, "with several diagonals, or blocks, A can have no other form");
    const size_t entries = xp_diagonal_entries(&system->shape, system->further_diagonals);
    XP_TRY(check_finite(system, "diagonal", p->diagonal, entries));
    XP_TRY(check_finite(system, "diagonal_imag", p->diagonal_imag, entries));
    XP_TRY(check_finite(system, "eigenvalues", p->eigenvalues, p->size));
    XP_TRY(check_finite(system, "dense", p->dense, p->size * p->size));
    XP_TRY(check_sparse(system));
    XP_TRY(check_blocks(system));
    if (system->options.atols && system->options.step == 0)
        XP_TRY(adopt_atols(system));
    system->kernels = XP_PICK_VARIANT(xp_sums);
    if (p->apply || p->eigenvalues) {
        system->scratch = xp_allocate(system->shape.length);
        system->in_basis = xp_allocate(system->shape.stride);
        if (!system->scratch || !system->in_basis)
            return XP_OUT_OF_MEMORY(error, "a state");
    }
    return EXPINT_OK;
}

void xp_system_release(xp_system *system) {
    xp_release(system->scratch);
    xp_release(system->in_basis);
    xp_release(system->atol_factors);
    xp_arena_release(&system->arena);
}

void xp_pack(const xp_shape *shape, const double *state, double *packed) {
    for (size_t plane = 0; plane < shape->planes; plane++)
        memcpy(packed + plane * shape->size, state + plane * shape->stride,
               shape->size * sizeof *state);
}

void xp_unpack(const xp_shape *shape, const double *packed, double *state) {
    for (size_t plane = 0; plane < shape->planes; plane++)
        memcpy(state + plane * shape->stride, packed + plane * shape->size,
               shape->size * sizeof *state);
}

static void add_sparse(const expint_problem *p, const double *x, double *sum) {
    for (size_t row = 0; row < p->size; row++) {
        double total = 0;
        for (size_t i = p->sparse_rows[row]; i < p->sparse_rows[row + 1]; i++)
            total += p->sparse_values[i] * x[p->sparse_columns[i]];
        sum[row] += total;
    }
}

static expint_status add_through_basis(xp_system *system, const double *x, double *sum) {
    const expint_problem *p = &system->problem;
    XP_TRY(xp_called(system, "to_basis", p->to_basis(x, system->in_basis, p->user)));
    for (size_t i = 0; i < p->size; i++)
        system->in_basis[i] *= p->eigenvalues[i];
    XP_TRY(
        xp_called(system, "from_basis", p->from_basis(system->in_basis, system->scratch, p->user)));
    system->kernels->blend(system->shape.stride, 1, system->scratch, 1, sum, sum);
    return EXPINT_OK;
}

expint_status xp_add_linear(xp_system *system, const double *x, double *sum) {
    const expint_problem *p = &system->problem;
    const xp_shape *shape = &system->shape;
    const bool is_entrywise = xp_is_entrywise(system);
    xp_add_blocks(p, x, sum);
    if (!is_entrywise && p->apply) {
        XP_TRY(xp_called(system, "apply", p->apply(x, system->scratch, p->user)));
        system->kernels->blend(shape->length, 1, system->scratch, 1, sum, sum);
        return EXPINT_OK;
    }
    for (size_t plane = 0; plane < shape->planes; plane++) {
        const size_t at = plane * shape->stride, own = (plane >> shape->is_complex) %
                                                       (1 + system->further_diagonals) *
                                                       shape->stride;
        if (p->diagonal)
            xp_add_products(p->size, 1, p->diagonal + own, x + at, sum + at);
        if (p->diagonal_imag)
            xp_add_products(p->size, plane % 2 ? 1 : -1, p->diagonal_imag + own,
                            x + (plane ^ 1) * shape->stride, sum + at);
        if (is_entrywise)
            continue;
        if (p->sparse_rows)
            add_sparse(p, x + at, sum + at);
        else if (p->dense)
            cblas_dgemv(CblasRowMajor, CblasNoTrans, (int)p->size, (int)p->size, 1, p->dense,
                        (int)p->size, x + at, 1, 1, sum + at, 1);
        else
            XP_TRY(add_through_basis(system, x + at, sum + at));
    }
    return EXPINT_OK;
}

expint_status xp_slope(xp_system *system, double t, const double *y, double *out) {
    if (system->problem.update)
        return xp_update(system, t, y, 0, 1, out);
    XP_TRY(xp_source(system, t, y, out));
    return xp_add_linear(system, y, out);
}

expint_status xp_add_linear_matrix(xp_system *system, size_t lower, size_t upper, double *out,
                                   size_t pitch) {
    const xp_shape *shape = &system->shape;
    const size_t n = xp_unknowns(shape), spacing = xp_least(lower + upper + 1, n);
    double *probe = xp_allocate(2 * shape->length);
    if (!probe)
        return XP_OUT_OF_MEMORY(&system->error, "a state");
    double *product = probe + shape->length;
    expint_status status = EXPINT_OK;
    for (size_t first = 0; first < spacing && status == EXPINT_OK; first++) {
        memset(probe, 0, 2 * shape->length * sizeof *probe);
        for (size_t column = first; column < n; column += spacing)
            probe[xp_padded_index(shape, column)] = 1;
        status = xp_add_linear(system, probe, product);
        for (size_t column = first; column < n; column += spacing)
            for (size_t row = column - xp_least(column, upper);
                 row < xp_least(column + lower + 1, n); row++)
                out[row + column * pitch] += product[xp_padded_index(shape, row)];
    }
    xp_release(probe);
    return status;
}

expint_status xp_system_check_memory(xp_system *system, double doubles, const char *purpose) {
    return xp_check_memory(doubles * sizeof(double), system->options.memory_bytes, purpose,
                           &system->error);
}
