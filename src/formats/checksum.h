/* A guard against accidents: any change within one word changes the sum. */
#ifndef SRC_FORMATS_CHECKSUM_H
#define SRC_FORMATS_CHECKSUM_H

#include "expint/base/error.h"

typedef struct {
    uint64_t bytes, sum;
} checksum;

/* Start from zeros. The result does not depend on how the bytes are divided between calls. */
void checksum_add(checksum *c, const void *bytes, size_t count);

/* Of up to `most` bytes of a file from `offset`. */
XP_MUST_USE expint_status checksum_file(const char *path, long offset, uint64_t most, checksum *c,
                                        expint_error *error);

static inline bool checksum_equal(checksum left, checksum right) {
    return left.bytes == right.bytes && left.sum == right.sum;
}

#endif
