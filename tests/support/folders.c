#include "tests/support/folders.h"

#include "src/formats/h5.h"

#include <dirent.h>
#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

const double *dataset_values(const char *path, const char *name, bool is_complex, size_t *count) {
    static double *kept[2];
    static size_t turn;
    double **slot = &kept[turn++ % 2];
    h5_file file = h5_open(path, path, H5_READ, &last_error);
    const h5_extent shape = h5_shape(&file, name);
    *count = shape.rank == 0 ? 0 : is_complex ? 2 : 1;
    for (int d = 0; d < shape.rank; d++)
        *count *= shape.at[d];
    free(*slot);
    *slot = calloc(*count + 1, sizeof(double));
    if (*count > 0)
        h5_read(&file, name, is_complex ? H5_COMPLEX : H5_REAL, H5_EXTENT(0), shape, *slot);
    assert_ok(h5_close(&file));
    return *slot;
}

static void compare_datasets(const char *left, const char *right) {
    size_t counts[2], total = 0;
    dataset_values(left, "shell", false, &counts[0]);
    const bool is_complex = counts[0] > 0;
    for (const char *const *name =
             WORDS("t", "u", "w", "re", "im", "vorticity", "density", "u_x", "c_im", "T_re", "a");
         *name; name++) {
        const double *first = dataset_values(left, *name, is_complex && **name == 'u', &counts[0]);
        const double *second =
            dataset_values(right, *name, is_complex && **name == 'u', &counts[1]);
        assert_true(counts[0] == counts[1] &&
                    memcmp(first, second, counts[0] * sizeof *first) == 0);
        total += counts[0];
    }
    assert_true(total > 0);
}

static json_t *summary_without_time(const char *folder) {
    json_t *summary = json_load_file(path_in(folder, "summary.json").text, 0, NULL);
    assert_int_equal(json_object_del(summary, "wall_seconds"), 0);
    return summary;
}

void assert_same_results(const char *left, const char *right) {
    DIR *listing = opendir(left);
    require(listing != NULL, left);
    int compared = 0;
    for (const struct dirent *entry; (entry = readdir(listing));) {
        const char *name = entry->d_name, *suffix = strrchr(name, '.');
        if (suffix && strcmp(suffix, ".csv") == 0) {
            assert_same_file(path_in(left, name).text, path_in(right, name).text);
            compared++;
        } else if (suffix && strcmp(suffix, ".h5") == 0 && strcmp(name, "checkpoint.h5") != 0) {
            compare_datasets(path_in(left, name).text, path_in(right, name).text);
        }
    }
    closedir(listing);
    assert_above(compared, 2);
    json_t *first = summary_without_time(left), *second = summary_without_time(right);
    assert_true(json_equal(first, second));
    json_decref(first);
    json_decref(second);
}

bool holds_temporary_file(const char *folder, const char *name) {
    glob_t found = {0};
    const bool holds = glob(text("%s/%s*" TEMPORARY_SUFFIX, folder, name), 0, NULL, &found) == 0;
    globfree(&found);
    return holds;
}

void assert_has_numbers(const json_t *object, const char *const *keys) {
    for (; *keys; keys++) {
        NOW("%s", *keys);
        assert_above(number_at(object, *keys), 0);
    }
}

void assert_drawn(const char *folder, const char *const *names) {
    for (; *names; names++) {
        size_t size = 0;
        assert_memory_equal(file_content(text("%s/%s.png", folder, *names), &size), "\x89PNG", 4);
        assert_true(size > 5000 && path_exists(text("%s/%s.gp", folder, *names)));
    }
}

void sleep_seconds(double seconds) {
    nanosleep(&(struct timespec){(time_t)seconds, (long)(1e9 * fmod(seconds, 1))}, NULL);
}

void wait_for_file(const char *path) {
    for (int i = 0; i < 60000 && !path_exists(path); i++)
        sleep_seconds(1e-3);
    assert_true(path_exists(path));
}
