/* A guard against accidents: any change within one word changes the sum. */
#ifndef SRC_FILES_CHECKSUM_H
#define SRC_FILES_CHECKSUM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint64_t bytes, sum;
} checksum;

/* Start from zeros. The result does not depend on how the bytes are divided between calls. */
void checksum_add(checksum *c, const void *bytes, size_t count);

/* Of up to `most` bytes of a file from `offset`. False if it cannot be read. */
bool checksum_file(const char *path, long offset, uint64_t most, checksum *c);

#endif
