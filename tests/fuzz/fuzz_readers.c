#include "tests/support/readers.h"

/* libFuzzer's entry point. Every input goes to every reader. */
int LLVMFuzzerTestOneInput(const unsigned char *bytes, size_t count);

int LLVMFuzzerTestOneInput(const unsigned char *bytes, size_t count) {
    try_run_file(bytes, count);
    try_tableau(bytes, count);
    try_state_table(bytes, count);
    try_model_file(bytes, count);
    try_npy(bytes, count);
    return 0;
}
