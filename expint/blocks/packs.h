/* The terms of the blocks, laid out for the kernels: a pack holds those of XP_BLOCK entries. */
#ifndef EXPINT_BLOCKS_PACKS_H
#define EXPINT_BLOCKS_PACKS_H

#include "expint/algebra/system.h"
#include "expint/base/blocks.h"
#include "expint/blocks/node_lists.h"

/* The real parts of XP_BLOCK numbers, and then their imaginary parts. */
enum { XP_ARRAY = 2 * XP_BLOCK };

typedef enum {
    XP_COMPLEX_TERMS,
    XP_REAL_PARTS,  /* all its blocks are real, so each term counts with its real part */
    XP_REAL_TERMS,  /* its nodes and vectors are all real too */
    XP_WHOLE_BLOCKS /* one has no trustworthy terms, so all have a weight for each entry */
} xp_pack_kind;

/* Every array has a value for each entry in turn. An entry with fewer terms has zero vectors. */
typedef struct {
    const uint32_t *nodes; /* the list of the base, and then that of each term */
    /* For each term, the right vector and then the left one; of each of their entries the real
     * parts, and then the imaginary ones unless the terms are real. */
    const double *vectors;
    uint16_t terms;
    uint8_t real_blocks; /* a bit for each entry whose block is real */
    xp_pack_kind kind;
    /* Whole blocks have an array in `vectors` for each of their entries. Their weights follow those
     * of so many arrays of earlier packs. Their norm is in the units that make it least. */
    size_t earlier_arrays;
    double norm;
} xp_pack_terms;

typedef struct {
    xp_group group;
    xp_pack_terms *packs;
} xp_packed_group;

typedef struct {
    xp_packed_group *groups;
    size_t group_count;
    xp_node_list *lists;
    size_t list_count;
    size_t whole_arrays, largest_whole; /* of all whole blocks; the rows of the largest */
} xp_packed_blocks;

/* Of the components that are coupled. All goes into the system's arena. */
expint_status xp_pack_blocks(xp_system *system, xp_packed_blocks *packed);

#endif
