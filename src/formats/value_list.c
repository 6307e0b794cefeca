/* A state that is not printed with one point to a line: as an array in brackets, in one row,
 * wrapped over several, or with a row for each column. */
#include "src/formats/state_table.h"

#include "expint/base/text.h"
#include "src/formats/cells.h"

#include <stdlib.h>
#include <string.h>

static const char *next_line(const char *line) {
    line += strcspn(line, "\n");
    return *line ? line + 1 : line;
}

static bool starts_with_number(const char *line) {
    line += xp_text_space(line);
    line += strspn(line, "\"+-( ");
    return *line && strchr("0123456789.", *line);
}

/* NumPy pads the real part: "0.  +0.125j". */
static void join_imaginary_parts(char *text) {
    for (char *gap = text + 1; (gap = strchr(gap, ' ')); gap += strspn(gap, " ")) {
        const char *sign = gap + strspn(gap, " ");
        const size_t length = strspn(sign, "0123456789.e+-") + 1, spaces = (size_t)(sign - gap);
        if (strchr("0123456789.", gap[-1]) && (*sign == '+' || *sign == '-') &&
            sign[length - 1] == 'j') {
            memmove(gap, sign, length);
            memset(gap + length, ' ', spaces);
            gap += length;
        }
    }
}

static void unwrap(char *text) {
    while (*text && (cells_is_comment(text) || text[xp_text_space(text)] == '\n'))
        text += next_line(text) - text;
    const size_t type = strcspn(text, "[,;\t\n");
    char *last = strrchr(text, ']');
    if (text[type] != '[' || !last || last < text + type ||
        !starts_with_number(text + type + strspn(text + type, "[\n")) || starts_with_number(text) ||
        last[strcspn(last, "\n") + strspn(last + strcspn(last, "\n"), " \t\n")] != '\0')
        return;
    *last = '\0';
    memset(text, ' ', type);
    for (char *at = text; (at = strpbrk(at, "[]"));)
        *at = ' ';
    join_imaginary_parts(text);
}

static void blank_line(char *line) {
    memset(line, ' ', strcspn(line, "\n"));
}

double value_list_strip(const model_grid *grid, char *text) {
    double factor = 1;
    size_t numeric_lines = 0;
    char *count_line = NULL;
    unwrap(text);
    for (char *line = text; *line; line += next_line(line) - line) {
        char *end = NULL, *start = line + strspn(line, " ");
        const double number = numeric_lines == 0 && starts_with_number(line) && *start != '\n'
                                  ? strtod(start, &end)
                                  : 0;
        end = end ? end + strspn(end, " ") : NULL;
        if (end && *end == '*' && end[1 + strspn(end + 1, " ")] == '\n') {
            factor = number;
            blank_line(line);
        } else if (strncmp(start, "Column", 6) == 0 &&
                   strspn(start + 6, "s 0123456789through") == strcspn(start + 6, "\n")) {
            blank_line(line);
        } else if (end && *end == '\n' && number == (double)grid->slab_size &&
                   !memchr(start, '.', (size_t)(end - start))) {
            count_line = line;
        }
        numeric_lines += starts_with_number(line);
    }
    if (count_line && numeric_lines == grid->slab_size + 1)
        blank_line(count_line);
    return factor;
}

typedef struct {
    const char **cells;
    size_t count, capacity, lines, width, bytes; /* the width is that of the first line */
    bool is_ragged, is_complex;
} found_cells;

/* Leaves each cell clean in its own place. False if there are more than a list could have. */
static bool take_line(found_cells *found, char *text) {
    const char *line = text;
    const size_t before = found->count;
    const char separator = cells_separator(line);
    for (char cell[MAX_CELL]; *line;) {
        char *start = text + (line - text);
        if (!cells_take(&line, separator, cell))
            return false;
        if (!*cell && line[xp_text_space(line)] == '\0')
            break;
        if (found->count == found->capacity)
            return false;
        found->is_complex = cells_is_complex(cell) && (found->count == 0 || found->is_complex);
        found->cells[found->count++] = memcpy(start, cell, strlen(cell) + 1);
        found->bytes += strlen(cell) + 2;
    }
    if (found->lines++ == 0)
        found->width = found->count;
    found->is_ragged |= found->count - before != found->width;
    return true;
}

static bool find_cells(found_cells *found, char *text) {
    size_t words_above = 0;
    for (char *line; (line = xp_text_line(&text));) {
        if (cells_is_comment(line) || line[xp_text_space(line)] == '\0')
            continue;
        if (found->lines == 0 && !starts_with_number(line)) {
            cells words;
            cells_split(line, cells_separator(line), &words);
            words_above = words.count;
        } else if (!take_line(found, line)) {
            return false;
        }
    }
    return found->lines == 1 || words_above != found->width;
}

/* Rows as narrow as a table's are a table of the wrong length, unless every cell is complex. */
static size_t count_columns(const model_grid *grid, const found_cells *found) {
    if (found->width <= grid->field_count + 1 && !(found->is_complex && found->width > 1))
        return 0;
    if (found->count == grid->slab_size)
        return 1;
    return found->width == grid->slab_size && !found->is_ragged ? found->lines : 0;
}

static void write_rows(const found_cells *found, size_t columns, char *out) {
    const size_t rows = found->count / columns;
    for (size_t i = 0; i < found->count; i++) {
        out = stpcpy(out, found->cells[i % columns * rows + i / columns]);
        out = stpcpy(out, i % columns + 1 < columns ? ";" : ";\n");
    }
}

expint_status value_list_to_rows(const model_grid *grid, const char *text, char **rows,
                                 expint_error *error) {
    size_t lines = 0;
    *rows = NULL;
    for (const char *line = text; *line; line = next_line(line))
        lines += starts_with_number(line);
    if (lines == 0 || lines >= grid->slab_size)
        return EXPINT_OK;
    found_cells found = {.capacity = (grid->field_count + 1) * grid->slab_size};
    char *copy = strdup(text);
    found.cells = calloc(found.capacity, sizeof *found.cells);
    const size_t columns =
        copy && found.cells && find_cells(&found, copy) ? count_columns(grid, &found) : 0;
    if (columns > 0 && (*rows = malloc(found.bytes + 1)))
        write_rows(&found, columns, *rows);
    const bool had_memory = copy && found.cells && (columns == 0 || *rows);
    free(copy);
    free(found.cells);
    return had_memory ? EXPINT_OK : XP_OUT_OF_MEMORY(error, "the initial state");
}
