#include "expint/blocks/packs.h"

#include "expint/blocks/terms.h"

#include <stdlib.h>
#include <string.h>

enum { LARGEST_SHEET = 1 << 19 };

/* The pack in hand is gathered as a complex one, and then copied to a sheet of the arena. */
typedef struct {
    xp_system *system;
    xp_packed_blocks *packed;
    xp_node_lists lists;
    size_t n;
    double complex *blocks; /* of the pack */
    double *scratch;

    uint32_t *nodes;
    double *vectors;
    size_t terms, room; /* of the pack */
    size_t lane, terms_of_lane;
    bool is_real;

    double *sheet;
    size_t left_on_sheet;
} packer;

static size_t doubles_of_term(const packer *p) {
    return 4 * p->n * XP_BLOCK;
}

static bool make_room(packer *p, size_t terms) {
    if (terms <= p->room)
        return true;
    uint32_t *nodes = reallocarray(p->nodes, 1 + 2 * terms, XP_BLOCK * sizeof *nodes);
    p->nodes = nodes ? nodes : p->nodes;
    double *vectors = reallocarray(p->vectors, 2 * terms, doubles_of_term(p) * sizeof *vectors);
    p->vectors = vectors ? vectors : p->vectors;
    p->room = nodes && vectors ? 2 * terms : 0;
    return p->room > 0;
}

static void put_nodes(packer *p, size_t row, uint32_t nodes) {
    p->nodes[row * XP_BLOCK + p->lane] = nodes;
    for (; nodes != XP_NO_LIST; nodes = p->lists.lists[nodes].before)
        p->is_real = p->is_real && cimag(p->lists.lists[nodes].last) == 0;
}

static bool take_term(void *context, uint32_t nodes, const double complex *left,
                      const double complex *right) {
    packer *p = context;
    const size_t term = p->terms_of_lane++;
    if (!make_room(p, term + 1))
        return false;
    double *out = p->vectors + term * doubles_of_term(p);
    if (term == p->terms) {
        memset(out, 0, doubles_of_term(p) * sizeof *out);
        memset(p->nodes + ++p->terms * XP_BLOCK, 0, XP_BLOCK * sizeof *p->nodes);
    }
    put_nodes(p, 1 + term, nodes);
    for (size_t i = 0; i < 2 * p->n; i++, out += 2 * XP_BLOCK) {
        const double complex value = i < p->n ? right[i] : left[i - p->n];
        out[p->lane] = creal(value);
        out[XP_BLOCK + p->lane] = cimag(value);
        p->is_real = p->is_real && cimag(value) == 0;
    }
    return true;
}

static expint_status take_whole_blocks(packer *p, size_t lanes, xp_pack_terms *pack) {
    const size_t entries = p->n * p->n;
    if (!make_room(p, p->n))
        return XP_OUT_OF_MEMORY(&p->system->error, "the blocks of A");
    for (size_t at = 0; at < entries; at++) {
        for (size_t lane = 0; lane < XP_BLOCK; lane++) {
            const double complex value = lane < lanes ? p->blocks[lane * entries + at] : 0;
            p->vectors[at * XP_ARRAY + lane] = creal(value);
            p->vectors[at * XP_ARRAY + XP_BLOCK + lane] = cimag(value);
        }
    }
    p->terms = 0;
    p->is_real = false;
    pack->kind = XP_WHOLE_BLOCKS;
    pack->earlier_arrays = p->packed->whole_arrays;
    p->packed->whole_arrays += entries;
    p->packed->largest_whole = p->n > p->packed->largest_whole ? p->n : p->packed->largest_whole;
    return EXPINT_OK;
}

static expint_status gather(packer *p, const xp_group *group, size_t first, xp_pack_terms *pack) {
    const expint_problem *problem = &p->system->problem;
    const size_t lanes = xp_least(XP_BLOCK, problem->size - first), entries = p->n * p->n;
    pack->real_blocks = UINT8_MAX;
    for (size_t lane = 0; lane < lanes; lane++) {
        double complex *block = p->blocks + lane * entries;
        xp_read_block(problem, group, first + lane, block);
        for (size_t at = 0; at < entries; at++)
            pack->real_blocks &= (uint8_t) ~((cimag(block[at]) != 0) << lane);
    }
    const xp_term_finder finder = {
        p->n, pack->real_blocks == UINT8_MAX, p->scratch, &p->lists, take_term, p};
    bool is_whole = false;
    p->terms = 0;
    p->is_real = true;
    memset(p->nodes, 0, XP_BLOCK * sizeof *p->nodes);
    for (p->lane = 0; p->lane < lanes; p->lane++) {
        uint32_t base = 0;
        double norm = 0;
        p->terms_of_lane = 0;
        XP_TRY(
            xp_find_terms(&finder, p->blocks + p->lane * entries, &base, &norm, &p->system->error));
        put_nodes(p, 0, base);
        is_whole = is_whole || base == XP_NO_LIST;
        pack->norm = fmax(pack->norm, norm);
    }
    pack->kind = finder.takes_real_parts ? XP_REAL_PARTS : XP_COMPLEX_TERMS;
    pack->kind = p->is_real ? XP_REAL_TERMS : pack->kind;
    return is_whole ? take_whole_blocks(p, lanes, pack) : EXPINT_OK;
}

static expint_status keep(packer *p, size_t packs_to_come, xp_pack_terms *pack) {
    const size_t node_bytes = (1 + p->terms) * XP_BLOCK * sizeof *p->nodes,
                 node_doubles = expint_stride(node_bytes / sizeof(double)),
                 vector_doubles = pack->kind == XP_WHOLE_BLOCKS
                                      ? p->n * p->n * XP_ARRAY
                                      : p->terms * doubles_of_term(p) >> p->is_real,
                 doubles = node_doubles + vector_doubles;
    if (doubles > p->left_on_sheet) {
        p->left_on_sheet = doubles * xp_least(packs_to_come, 1 + LARGEST_SHEET / doubles);
        XP_TRY(xp_system_check_memory(p->system, (double)doubles * (double)packs_to_come,
                                      "the blocks of A"));
        if (!(p->sheet = xp_take_doubles(p->system, p->left_on_sheet)))
            return XP_OUT_OF_MEMORY(&p->system->error, "the blocks of A");
    }
    double *vectors = p->sheet + node_doubles;
    for (size_t at = 0; at < vector_doubles; at += XP_BLOCK)
        memcpy(vectors + at, p->vectors + (at << p->is_real), XP_BLOCK * sizeof *vectors);
    pack->nodes = memcpy(p->sheet, p->nodes, node_bytes);
    pack->vectors = vectors;
    pack->terms = (uint16_t)p->terms;
    p->sheet += doubles;
    p->left_on_sheet -= doubles;
    return EXPINT_OK;
}

static expint_status pack_group(packer *p, xp_packed_group *packed) {
    const size_t packs = p->system->shape.stride / XP_BLOCK;
    p->n = packed->group.count;
    p->room = 0;
    packed->packs = xp_arena_take(&p->system->arena, packs, sizeof *packed->packs);
    if (!packed->packs || !make_room(p, 1))
        return XP_OUT_OF_MEMORY(&p->system->error, "the blocks of A");
    for (size_t i = 0; i < packs; i++) {
        XP_TRY(gather(p, &packed->group, i * XP_BLOCK, &packed->packs[i]));
        XP_TRY(keep(p, packs - i, &packed->packs[i]));
    }
    return EXPINT_OK;
}

static expint_status pack_groups(packer *p, xp_packed_blocks *packed) {
    xp_system *system = p->system;
    const size_t parts = system->problem.block_size;
    packed->groups = xp_arena_take(&system->arena, parts, sizeof *packed->groups);
    if (!packed->groups || !p->scratch)
        return XP_OUT_OF_MEMORY(&system->error, "the blocks of A");
    p->blocks = (double complex *)(p->scratch + xp_terms_scratch(parts));
    for (size_t part = 0; part < parts; part++) {
        xp_packed_group *next = &packed->groups[packed->group_count];
        next->group = xp_group_of(&system->problem, part);
        if (next->group.parts[0] != part ||
            !xp_is_coupled(&system->problem, xp_component_of(&system->problem, part)))
            continue;
        packed->group_count++;
        XP_TRY(pack_group(p, next));
    }
    packed->list_count = p->lists.count;
    if (!(packed->lists = xp_arena_take(&system->arena, p->lists.count, sizeof *packed->lists)))
        return XP_OUT_OF_MEMORY(&system->error, "the blocks of A");
    for (size_t i = 0; i < p->lists.count; i++)
        packed->lists[i] = p->lists.lists[i];
    return EXPINT_OK;
}

expint_status xp_pack_blocks(xp_system *system, xp_packed_blocks *packed) {
    const size_t parts = system->problem.block_size;
    packer p = {.system = system,
                .packed = packed,
                .scratch = xp_allocate(xp_terms_scratch(parts) + 2 * XP_BLOCK * parts * parts)};
    /* A is also packed in the middle of a run, and must give the same bits then. */
    const xp_float_mode mode = xp_flush_subnormals();
    const expint_status status = pack_groups(&p, packed);
    xp_restore_float_mode(mode);
    xp_node_lists_release(&p.lists);
    xp_release(p.scratch);
    free(p.nodes);
    free(p.vectors);
    return status;
}
