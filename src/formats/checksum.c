#include "src/formats/checksum.h"

#include "expint/base/machine.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

/* Adds a byte in at its place in a little-endian word, and mixes after each whole word. */
static uint64_t mix(uint64_t sum) {
    return (sum ^ sum >> 29) * UINT64_C(0xBF58476D1CE4E5B9) + 1;
}

void checksum_add(checksum *c, const void *bytes, size_t count) {
    const unsigned char *at = bytes, *end = at + count;
    checksum running = *c;
    while (at < end) {
        if (running.bytes % 8 == 0 && end - at >= 8) {
            uint64_t word = 0;
            for (int i = 0; i < 8; i++)
                word |= (uint64_t)at[i] << 8 * i;
            running = (checksum){running.bytes + 8, mix(running.sum ^ word)};
            at += 8;
        } else {
            running.sum ^= (uint64_t)*at++ << 8 * (running.bytes % 8);
            if (++running.bytes % 8 == 0)
                running.sum = mix(running.sum);
        }
    }
    *c = running;
}

expint_status checksum_file(const char *path, long offset, uint64_t most, checksum *c,
                            expint_error *error) {
    *c = (checksum){0, 0};
    FILE *file = fopen(path, "rbe");
    unsigned char buffer[1 << 16];
    bool readable = file && fseek(file, offset, SEEK_SET) == 0;
    while (readable && c->bytes < most && !feof(file)) {
        checksum_add(c, buffer, fread(buffer, 1, xp_least(most - c->bytes, sizeof buffer), file));
        readable = !ferror(file);
    }
    const expint_status status =
        readable ? EXPINT_OK : XP_REFUSE(error, "cannot read %s: %s", path, strerror(errno));
    if (file)
        fclose(file);
    return status;
}
