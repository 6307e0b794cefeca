/* For tables that find equal values. */
#ifndef EXPINT_BASE_HASH_H
#define EXPINT_BASE_HASH_H

#include <stdint.h>
#include <string.h>

/* 32 bits, from those of a complex number and a label. */
static inline size_t xp_hash_pair(double re, double im, uint32_t label) {
    uint64_t bits[2];
    memcpy(&bits[0], &re, sizeof re);
    memcpy(&bits[1], &im, sizeof im);
    uint64_t mixed = (bits[0] ^ (bits[1] << 32 | bits[1] >> 32)) + label;
    for (int round = 0; round < 2; round++)
        mixed = (mixed ^ mixed >> 32) * UINT64_C(0x9E3779B97F4A7C15);
    return (size_t)(mixed >> 32);
}

#endif
