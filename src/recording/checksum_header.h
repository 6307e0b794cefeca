/* A checkpoint begins with a header, in the block that HDF5 leaves to its users: the format, and
 * the length and checksum of the rest. So HDF5 never has to parse a damaged file. */
#ifndef SRC_RECORDING_CHECKSUM_HEADER_H
#define SRC_RECORDING_CHECKSUM_HEADER_H

#include "expint/base/error.h"

/* Fills in the header of the file at `path` and waits until it is on the disk. Messages call it
 * `name`. */
expint_status checksum_header_write(const char *path, const char *name, int format,
                                    expint_error *error);

/* Reads every byte. Refuses a damaged file, and a format after `latest`. */
expint_status checksum_header_verify(const char *path, int latest, expint_error *error);

#endif
