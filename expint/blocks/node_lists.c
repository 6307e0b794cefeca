#include "expint/blocks/node_lists.h"

#include "expint/base/hash.h"

#include <stdlib.h>

static uint32_t *slot_of(const xp_node_lists *set, uint32_t before, double complex last) {
    for (size_t at = xp_hash_pair(creal(last) + 0.0, cimag(last) + 0.0, before);; at++) {
        uint32_t *slot = &set->table[at & (2 * set->capacity - 1)];
        if (*slot == 0 ||
            (set->lists[*slot - 1].before == before && set->lists[*slot - 1].last == last))
            return slot;
    }
}

static bool enlarge(xp_node_lists *set) {
    const size_t capacity = set->capacity > 0 ? 2 * set->capacity : 256;
    xp_node_list *lists =
        capacity < XP_NO_LIST ? reallocarray(set->lists, capacity, sizeof *lists) : NULL;
    if (!lists)
        return false;
    set->lists = lists;
    uint32_t *table = calloc(2 * capacity, sizeof *table);
    if (!table)
        return false;
    free(set->table);
    set->table = table;
    set->capacity = capacity;
    for (size_t i = 0; i < set->count; i++)
        *slot_of(set, lists[i].before, lists[i].last) = (uint32_t)i + 1;
    return true;
}

bool xp_find_list(xp_node_lists *set, uint32_t before, double complex last, uint32_t *number) {
    if (set->count == set->capacity && !enlarge(set))
        return false;
    uint32_t *slot = slot_of(set, before, last);
    if (*slot == 0) {
        const uint32_t length = before == XP_NO_LIST ? 1 : set->lists[before].length + 1;
        set->lists[set->count++] = (xp_node_list){last, before, length};
        *slot = (uint32_t)set->count;
    }
    *number = *slot - 1;
    return true;
}

void xp_node_lists_release(xp_node_lists *set) {
    free(set->lists);
    free(set->table);
}
