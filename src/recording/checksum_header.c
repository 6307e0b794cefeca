#include "src/recording/checksum_header.h"

#include "src/formats/checksum.h"
#include "src/formats/h5.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static const char HEADER_START[] = "expturb checkpoint\nformat ";

static expint_status make_header(const char *path, long format, char header[H5_HEADER_BYTES],
                                 expint_error *error) {
    checksum body;
    memset(header, 0, H5_HEADER_BYTES);
    XP_TRY(checksum_file(path, H5_HEADER_BYTES, UINT64_MAX, &body, error));
    snprintf(header, H5_HEADER_BYTES, "%s%ld\nbytes %" PRIu64 "\nchecksum %016" PRIx64 "\n",
             HEADER_START, format, body.bytes, body.sum);
    return EXPINT_OK;
}

expint_status checksum_header_write(const char *path, const char *name, int format,
                                    expint_error *error) {
    char header[H5_HEADER_BYTES];
    FILE *file = make_header(path, format, header, error) == EXPINT_OK ? fopen(path, "r+be") : NULL;
    if (!file)
        return write_failed(name, error);
    const bool written = fwrite(header, sizeof header, 1, file) == 1;
    return fclose(file) == 0 && written ? EXPINT_OK : write_failed(name, error);
}

expint_status checksum_header_verify(const char *path, int latest, expint_error *error) {
    char found[H5_HEADER_BYTES + 1] = "", expected[H5_HEADER_BYTES];
    FILE *file = is_regular_file(path) ? fopen(path, "rbe") : NULL;
    if (!file)
        return XP_REFUSE(error, "cannot read the checkpoint %s", path);
    const bool has_header = fread(found, H5_HEADER_BYTES, 1, file) == 1;
    fclose(file);
    if (strncmp(found, HEADER_START, strlen(HEADER_START)) != 0)
        return XP_REFUSE(error, "%s is not an expturb checkpoint, or its start is damaged", path);
    const long format = strtol(found + strlen(HEADER_START), NULL, 10);
    if (format > latest)
        return XP_REFUSE(
            error,
            "%s has checkpoint format %ld, and this version reads up to %d; use a later expturb",
            path, format, latest);
    XP_TRY(make_header(path, format, expected, error));
    if (!has_header || memcmp(found, expected, sizeof expected) != 0)
        return XP_REFUSE(
            error, "the checkpoint %s is truncated or corrupted: its length or checksum is wrong",
            path);
    return EXPINT_OK;
}
