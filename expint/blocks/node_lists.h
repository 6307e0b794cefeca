/* The distinct lists of eigenvalues over which divided differences are taken. Modes that a symmetry
 * relates share theirs, and so share their weights. */
#ifndef EXPINT_BLOCKS_NODE_LISTS_H
#define EXPINT_BLOCKS_NODE_LISTS_H

#include "expint/expint.h"

#include <complex.h>

#define XP_NO_LIST UINT32_MAX

/* A list is a shorter one, or XP_NO_LIST, and one more node. */
typedef struct {
    double complex last;
    uint32_t before, length;
} xp_node_list;

/* It starts as zero. */
typedef struct {
    xp_node_list *lists;
    size_t count, capacity;
    uint32_t *table; /* of twice the capacity; 1 + the number of a list, or 0 */
} xp_node_lists;

/* Gives the number of that list, which it adds if it is new. False without memory. */
bool xp_find_list(xp_node_lists *set, uint32_t before, double complex last, uint32_t *number);

void xp_node_lists_release(xp_node_lists *set);

#endif
