#include "tests/support/checks.h"

#include <ftw.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

expint_error last_error;
static char current_case[512], scratch[] = "/tmp/expturb-test-XXXXXX";

void set_case(const char *name) {
    snprintf(current_case, sizeof current_case, "%.500s", name);
}

static void fail_with(const char *message, const char *file, int line) {
    fprintf(stderr, "%s\n  latest case: %s\n", message, current_case);
    _fail(file, line);
}

void check_between(double value, double least, double most, const char *what, const char *file,
                   int line) {
    if (!(value >= least && value <= most))
        fail_with(text("%s is %.17g, outside [%.17g, %.17g]", what, value, least, most), file,
                  line);
}

void check_contains(const char *whole, const char *part, const char *file, int line) {
    if (!whole || !strstr(whole, part))
        fail_with(text("'%s' is missing from: %s", part, whole ? whole : "nothing"), file, line);
}

process check_status(process p, int expected, const char *file, int line) {
    if (p.status != expected)
        fail_with(text("the exit status is %d, not %d:\n%s", p.status, expected, p.err), file,
                  line);
    return p;
}

void check_ok(expint_status status, const char *file, int line) {
    if (status != EXPINT_OK)
        fail_with(last_error.message, file, line);
}

void check_same_file(const char *left, const char *right, const char *file, int line) {
    size_t sizes[2];
    const char *first = file_content(left, &sizes[0]), *second = file_content(right, &sizes[1]);
    if (sizes[0] != sizes[1] || memcmp(first, second, sizes[0]) != 0)
        fail_with(text("%s and %s differ", left, right), file, line);
}

static int enter_scratch(void **state) {
    (void)state;
    return mkdtemp(scratch) ? chdir(scratch) : -1;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status, (void)kind, (void)place;
    return remove(path);
}

static int leave_scratch(void **state) {
    (void)state;
    return nftw(scratch, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

int run_in_scratch(const struct CMUnitTest *tests, size_t count, const char *name) {
    size_t first = 0;
    while (name && first < count && strcmp(tests[first].name, name) != 0)
        first++;
    require(first < count, "RUN_TESTS does not list this test");
    return _cmocka_run_group_tests("tests", tests + first, name ? 1 : count, enter_scratch,
                                   leave_scratch);
}

const char *put_bytes(const char *path, const void *bytes, size_t count) {
    FILE *file = fopen(path, "wb");
    require(file && fwrite(bytes, 1, count, file) == count && fclose(file) == 0, path);
    return path;
}

const char *put_file(const char *path, const char *content) {
    return put_bytes(path, content, strlen(content));
}

char *file_content(const char *path, size_t *count) {
    static char *kept[16];
    static size_t turn;
    char **slot = &kept[turn++ % XP_COUNT(kept)];
    FILE *file = fopen(path, "rb");
    require(file != NULL, text("%s is missing", path));
    size_t size = 0;
    take_content(file, slot, count ? count : &size);
    return *slot;
}

static void split_cells(table *t) {
    bool quoted = false;
    size_t count = 1;
    t->cells[0] = t->content;
    for (char *at = t->content; *at; at++) {
        quoted = quoted != (*at == '"');
        if (quoted || (*at != ',' && *at != '\n'))
            continue;
        if (*at == '\n' && t->columns == 0)
            t->columns = count;
        require(*at != '\n' || count % t->columns == 0, "a table has a ragged row");
        *at = '\0';
        t->cells[count++] = at + 1;
    }
    require(t->columns > 0, "a table has no header");
    t->rows = count / t->columns - 1;
}

const table *read_table(const char *path) {
    static table kept[8];
    static size_t turn;
    table *t = &kept[turn++ % XP_COUNT(kept)];
    size_t size = 0;
    const char *content = file_content(path, &size);
    free(t->content);
    free(t->cells);
    *t = (table){strdup(content), calloc(size + 2, sizeof(char *)), 0, 0};
    require(t->content && t->cells, "no memory");
    split_cells(t);
    return t;
}

const char *cell_text(const table *t, size_t row, const char *column) {
    size_t i = 0;
    while (i < t->columns && strcmp(t->cells[i], column) != 0)
        i++;
    require(i < t->columns && row < t->rows, column);
    return t->cells[(row + 1) * t->columns + i];
}

double cell(const table *t, size_t row, const char *column) {
    const char *number = cell_text(t, row, column);
    return *number ? strtod(number, NULL) : NAN;
}
