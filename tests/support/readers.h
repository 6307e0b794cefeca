/* Feeds arbitrary bytes to the project's own readers, for the fuzzer and for the tests. */
#ifndef TESTS_SUPPORT_READERS_H
#define TESTS_SUPPORT_READERS_H

#include <stdbool.h>
#include <stddef.h>

/* Each returns whether the input was accepted, and aborts if a promise of the reader is broken. */
bool try_run_file(const unsigned char *bytes, size_t count);
bool try_tableau(const unsigned char *bytes, size_t count);
bool try_state_table(const unsigned char *bytes, size_t count);
bool try_model_file(const unsigned char *bytes, size_t count);
bool try_npy(const unsigned char *bytes, size_t count);

#endif
