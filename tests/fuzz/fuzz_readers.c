#include "tests/support/composer.h"
#include "tests/support/readers.h"

#include <string.h>

/* libFuzzer's entry point. Every input goes to every reader, and also chooses the words of a model
 * file. */
int LLVMFuzzerTestOneInput(const unsigned char *bytes, size_t count);

int LLVMFuzzerTestOneInput(const unsigned char *bytes, size_t count) {
    try_run_file(bytes, count);
    try_tableau(bytes, count);
    try_state_table(bytes, count);
    try_model_file(bytes, count);
    try_npy(bytes, count);
    char model[COMPOSED_BYTES];
    compose_model(model, bytes, count);
    try_model_file((const unsigned char *)model, strlen(model));
    return 0;
}
