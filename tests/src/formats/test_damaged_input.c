/* The fuzzer's seeds, on every reader. */
#include "tests/support/checks.h"
#include "tests/support/readers.h"

#include <dirent.h>

/* The inputs that once broke a reader, and the fuzzer's seeds; then seeded damage to each. */
TEST(damaged_input_is_refused_cleanly) {
    static const char NOISE[] = "0123456789,;.=[]()*/^-+\n\t \"'#eipab\xC2\xFF";
    DIR *listing = opendir(SOURCE_PATH "/tests/fuzz/seeds");
    require(listing != NULL, "no seeds");
    int accepted = 0, refused = 0;
    for (const struct dirent *entry; (entry = readdir(listing));) {
        for (int trial = 0; entry->d_name[0] != '.' && trial < 150; trial++) {
            size_t size = 0;
            unsigned char *bytes = (unsigned char *)file_content(
                text(SOURCE_PATH "/tests/fuzz/seeds/%s", entry->d_name), &size);
            random_stream stream = random_start(size, (uint64_t)trial);
            for (int edit = 0; trial > 0 && edit <= trial % 3; edit++)
                bytes[random_bits(&stream) % size] =
                    (unsigned char)NOISE[random_bits(&stream) % (sizeof NOISE - 1)];
            const bool is_accepted = try_run_file(bytes, size) + try_tableau(bytes, size) +
                                         try_state_table(bytes, size) + try_npy(bytes, size) +
                                         try_model_file(bytes, size) >
                                     0;
            accepted += is_accepted;
            refused += !is_accepted;
        }
    }
    closedir(listing);
    assert_true(accepted > 50 && refused > 500);
}

RUN_TESTS(CASE(damaged_input_is_refused_cleanly))
