#include "tests/support/old_runs.h"

#include "src/recording/checkpoint.h"

#define CHECKPOINT "old/checkpoint.h5"

h5_file open_checkpoint(void) {
    return h5_open(CHECKPOINT, CHECKPOINT, H5_UPDATE, &last_error);
}

void close_with_new_checksum(h5_file *file) {
    assert_ok(h5_close(file));
    assert_ok(checkpoint_write_header(CHECKPOINT, CHECKPOINT, &last_error));
}

void leave_out(const char *const *names) {
    h5_file file = open_checkpoint();
    for (; *names; names++)
        assert_true(H5Ldelete(file.id, *names, H5P_DEFAULT) >= 0);
    close_with_new_checksum(&file);
}

void run_to(const char *content, const char *end) {
    assert_status(EXPTURB("run", put_case(content), "--set", text("time.end=%s", end), "--out",
                          "old", "--force"),
                  0);
}

process extend_to(const char *end) {
    return EXPTURB("resume", "old", "--set", text("time.end=%s", end), "--json");
}
