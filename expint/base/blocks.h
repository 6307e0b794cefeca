/* The blocks of a problem, as expint.h describes them. A "part" is what a row of a block acts on: a
 * component, or a plane. */
#ifndef EXPINT_BASE_BLOCKS_H
#define EXPINT_BASE_BLOCKS_H

#include "expint/base/complex_numbers.h"
#include "expint/base/shape.h"

static inline bool xp_parts_are_complex(const expint_problem *p) {
    return p->is_complex && !p->blocks_act_on_planes;
}

/* The doubles from one part of a state to the next. */
static inline size_t xp_part_pitch(const expint_problem *p) {
    return expint_stride(p->size) << xp_parts_are_complex(p);
}

/* Whether the blocks have a row or a column for that component. */
bool xp_is_coupled(const expint_problem *p, size_t component);

static inline size_t xp_component_of(const expint_problem *p, size_t part) {
    return p->is_complex && p->blocks_act_on_planes ? part / 2 : part;
}

/* Parts that A couples with each other, and with no others. They are in rising order. */
typedef struct {
    size_t count;
    uint8_t parts[EXPINT_MAX_BLOCK];
} xp_group;

/* The group of that part. It is the same for all entries. */
xp_group xp_group_of(const expint_problem *p, size_t part);

/* Fills `block`, by rows, with A on the group's parts of that entry. It includes the diagonal. */
void xp_read_block(const expint_problem *p, const xp_group *group, size_t entry,
                   double complex *block);

/* sum += B x, for the blocks B without the problem's diagonal. */
void xp_add_blocks(const expint_problem *p, const double *x, double *sum);

/* sum += sign factors x, entry by entry */
void xp_add_products(size_t size, double sign, const double *restrict factors,
                     const double *restrict x, double *restrict sum);

#endif
