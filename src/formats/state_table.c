#include "src/formats/state_table.h"

#include "expint/base/text.h"
#include "src/formats/cells.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

enum { ABSENT = -1 };

typedef struct {
    int coordinate, fields[MODEL_MAX_FIELDS];
    bool one_complex_column, may_count; /* the latter: the header calls the coordinate an index */
    size_t count;
} column_map;

typedef struct {
    const model *model;
    size_t line, header_line, rows;
    const char *header; /* the last line of words before the numbers */
    char separator, decimal_mark;
    column_map columns;
    cells row;
    double *fields, *coordinates; /* in the order of the rows */
    size_t *lines, skipped_line;  /* the latter: a title that may be a row with a bad cell */
    size_t *row_of;               /* each point of the grid */
    double factor;
    warning_list *warnings;
    expint_error *error;
} table_reader;

static bool matches(const char *cell, const char *pattern) {
    return fnmatch(pattern, cell, FNM_EXTMATCH | FNM_CASEFOLD) == 0;
}

/* "Re(u)", "u_real" and "real part" all name re. */
static bool names_part(const char *cell, bool is_imaginary) {
    return matches(cell, is_imaginary ? "@(im*|*imag*)" : "@(re*|*real*)") ||
           (matches(cell, is_imaginary ? "*im" : "*re") && !matches(cell, "*time*"));
}

enum { NO_MATCH, AS_PART, BY_ALIAS, BUT_FOR_CASE, EXACTLY };

/* As Re(E), E.real or im_E: the field's name, with a word for the part on either side. */
static bool names_part_of(const char *cell, const char *field, bool is_imaginary) {
    const char *const words[] = {is_imaginary ? "im" : "re", is_imaginary ? "imag" : "real"};
    const char *const patterns[] = {"%1$s(%2$s)", "%1$s_%2$s", "%1$s %2$s", "%2$s.%1$s",
                                    "%2$s_%1$s"};
    for (size_t i = 0; field && i < 2 * XP_COUNT(patterns); i++) {
        char name[MAX_CELL];
        snprintf(name, sizeof name, patterns[i / 2], words[i % 2], field);
        if (xp_text_equal(cell, name) && strstr(cell, field))
            return true;
    }
    return false;
}

static int match_of(const model_grid *grid, size_t field, const char *cell) {
    if (strcmp(cell, grid->fields[field]) == 0)
        return EXACTLY;
    for (size_t other = 0; other < grid->field_count; other++)
        if (strcmp(cell, grid->fields[other]) == 0)
            return NO_MATCH;
    if (xp_text_equal(cell, grid->fields[field]))
        return BUT_FOR_CASE;
    if (names_part_of(cell, grid->complex_names[field], false) ||
        (field > 0 && names_part_of(cell, grid->complex_names[field - 1], true)))
        return BY_ALIAS;
    if (grid->aliases[field] && xp_text_equal(cell, grid->aliases[field]))
        return BY_ALIAS;
    return grid->is_complex && names_part(cell, field > 0) ? AS_PART : NO_MATCH;
}

/* False unless the names give each field exactly one column. */
static bool map_by_names(const model_grid *grid, const cells *names, column_map *map) {
    *map = (column_map){.coordinate = ABSENT, .count = names->count};
    for (size_t field = 0; field < grid->field_count; field++) {
        size_t matches = 0;
        int best = AS_PART;
        for (size_t i = 0; i < names->count; i++) {
            const int match = match_of(grid, field, names->text[i]);
            if (match > best || (match == best && best == AS_PART)) {
                matches = match > best ? 1 : matches + 1;
                best = match;
                map->fields[field] = (int)i;
            }
        }
        if (matches != 1 || (field > 0 && map->fields[field] == map->fields[0]))
            return false;
    }
    for (size_t i = 0; i < names->count; i++) {
        bool is_field = false;
        for (size_t field = 0; field < grid->field_count; field++)
            is_field = is_field || map->fields[field] == (int)i;
        if (!is_field &&
            (xp_text_equal(names->text[i], grid->coordinate) || xp_text_equal(names->text[i], "n")))
            map->coordinate = (int)i;
    }
    return true;
}

static expint_status map_by_position(table_reader *r, bool has_header) {
    const model_grid *grid = &r->model->grid;
    const size_t count = r->row.count;
    column_map *map = &r->columns;
    *map = (column_map){.count = count};
    map->one_complex_column =
        grid->is_complex && (count == 1 || (count == 2 && cells_is_complex(r->row.text[1])));
    const size_t values = map->one_complex_column ? 1 : grid->field_count;
    if (count != values && count != values + 1)
        return XP_REFUSE(r->error,
                         "has %zu columns, but the state has %s and %zu more; if commas are "
                         "decimal marks, separate the columns by semicolons",
                         count, grid->coordinate, grid->field_count);
    if (has_header && values > 1) {
        r->line = r->header_line;
        return XP_REFUSE(
            r->error,
            "cannot tell what the columns are; name them %s,%s,%s%s, or start a title with #",
            grid->coordinate, grid->fields[0], grid->fields[1], values > 2 ? ",..." : "");
    }
    map->coordinate = count > values ? 0 : ABSENT;
    for (size_t field = 0; field < values; field++)
        map->fields[field] = (int)(count - values + field);
    return EXPINT_OK;
}

/* A lone column that is no field must be the coordinate, whatever its name, and is checked so. */
static expint_status find_coordinate(table_reader *r) {
    const model_grid *grid = &r->model->grid;
    column_map *map = &r->columns;
    if (map->coordinate != ABSENT || map->count == grid->field_count)
        return EXPINT_OK;
    if (map->count > grid->field_count + 1) {
        r->line = r->header_line;
        return XP_REFUSE(r->error, "cannot tell which column is %s; give it that name",
                         grid->coordinate);
    }
    map->coordinate = (int)(map->count * (map->count - 1) / 2);
    for (size_t field = 0; field < grid->field_count; field++)
        map->coordinate -= map->fields[field];
    return EXPINT_OK;
}

static expint_status map_columns(table_reader *r) {
    cells names = {.count = 0};
    bool is_comment = false;
    if (r->header) {
        const size_t marks = strspn(r->header, "#% ");
        is_comment = marks > 0;
        cells_split(r->header + marks, cells_separator(r->header + marks), &names);
    }
    const bool fits = names.count == r->row.count;
    if (map_by_names(&r->model->grid, &names, &r->columns) &&
        (fits || (!is_comment && names.count > 1 && r->columns.coordinate != ABSENT))) {
        XP_TRY(find_coordinate(r));
        r->columns.may_count = r->columns.coordinate != ABSENT &&
                               matches(names.text[r->columns.coordinate], "?(i|j|n|index)");
        return EXPINT_OK;
    }
    /* As many words as columns make a header, unless they are split otherwise or hold a number. */
    const bool is_header = fits && !is_comment &&
                           (r->separator == ' ' ? !strpbrk(r->header, "0123456789")
                                                : strchr(r->header, r->separator) != NULL);
    XP_TRY(map_by_position(r, is_header));
    const model_grid *grid = &r->model->grid;
    for (size_t field = 0; fits && !r->columns.one_complex_column && field < grid->field_count;
         field++)
        for (size_t i = 0; i < names.count; i++)
            if (strcmp(names.text[i], grid->fields[field]) == 0 &&
                r->columns.fields[field] != (int)i)
                return XP_REFUSE(r->error,
                                 "the header names %s, but not every field; the others need their "
                                 "names too, as in final_state.csv",
                                 names.text[i]);
    if (fits && is_comment && grid->field_count > 1 && !r->columns.one_complex_column)
        add_warning(
            r->warnings,
            "initial.file: the columns are read as %s%s%s,%s%s, whatever '%.80s' may call them",
            r->columns.coordinate == ABSENT ? "" : grid->coordinate,
            r->columns.coordinate == ABSENT ? "" : ",", grid->fields[0], grid->fields[1],
            grid->field_count > 2 ? ",..." : "", r->header);
    return EXPINT_OK;
}

static expint_status read_cell(table_reader *r, int column, bool may_be_complex,
                               double complex *value) {
    const char *cell = r->row.text[column];
    XP_TRY(cells_number(cell, may_be_complex, &r->decimal_mark, value, r->error));
    if (r->factor != 1)
        *value *= r->factor;
    if (!isfinite(cabs(*value / 2)))
        return XP_REFUSE(r->error, "'%.80s' is not finite", cell);
    return may_be_complex || cimag(*value) == 0 ? EXPINT_OK
                                                : XP_REFUSE(r->error, "'%.80s' must be real", cell);
}

static const char *resize_advice(const model *m) {
    return m->ops->wavenumber ? "; for another size, set initial.resize = yes" : "";
}

static expint_status read_row(table_reader *r) {
    const model_grid *grid = &r->model->grid;
    const size_t stride = expint_stride(grid->slab_size);
    if (r->row.overflows)
        return XP_REFUSE(r->error, "has more than %d columns, or a cell of more than %d characters",
                         MAX_CELLS, MAX_CELL - 1);
    if (r->rows == 0)
        XP_TRY(map_columns(r));
    if (r->row.count != r->columns.count)
        return XP_REFUSE(r->error,
                         "has %zu columns, not %zu; if commas are decimal marks, separate the "
                         "columns by semicolons",
                         r->row.count, r->columns.count);
    if (r->rows == grid->slab_size)
        return XP_REFUSE(
            r->error, "the state has more rows than the model's %zu%s%s", grid->slab_size,
            grid->is_periodic ? "; a periodic grid leaves out the point at its far end" : "",
            resize_advice(r->model));
    double complex coordinate = 0;
    if (r->columns.coordinate != ABSENT)
        XP_TRY(read_cell(r, r->columns.coordinate, false, &coordinate));
    r->coordinates[r->rows] = creal(coordinate);
    r->lines[r->rows] = r->line;
    const bool joined = r->columns.one_complex_column;
    for (size_t field = 0; field < (joined ? 1 : grid->field_count); field++) {
        double complex value = 0;
        XP_TRY(read_cell(r, r->columns.fields[field], joined, &value));
        r->fields[field * stride + r->rows] = creal(value);
        if (joined)
            r->fields[stride + r->rows] = cimag(value);
    }
    r->rows++;
    return EXPINT_OK;
}

bool state_table_counts_rows(const double *column, size_t rows) {
    for (size_t i = 1; i < rows; i++)
        if (column[i] != column[0] + (double)i)
            return false;
    return rows > 2;
}

static expint_status read_lines(table_reader *r, char *text) {
    const model_grid *grid = &r->model->grid;
    bool header_is_named = false;
    for (char *line; (line = xp_text_line(&text));) {
        r->line++;
        const char *start = line + xp_text_space(line);
        const bool is_comment = cells_is_comment(start);
        char *remark = strchr(line, '#');
        if (!is_comment && remark && (remark[-1] == ' ' || remark[-1] == '\t'))
            *remark = '\0';
        if (r->rows == 0)
            r->separator = cells_separator(line);
        cells_split(is_comment ? start + strspn(start, "#% ") : line, r->separator, &r->row);
        if (r->row.count == 0 || (is_comment && r->rows > 0))
            continue;
        if (!is_comment && (r->rows > 0 || cells_are_numeric(&r->row) ||
                            (header_is_named && strchr("0123456789", *start)))) {
            XP_TRY(read_row(r));
            continue;
        }
        if (!is_comment && header_is_named)
            r->skipped_line = r->line;
        column_map named;
        const bool is_named = map_by_names(grid, &r->row, &named);
        if (is_named || !header_is_named) {
            r->header = start;
            r->header_line = r->line;
            header_is_named = is_named && !is_comment && named.coordinate != ABSENT;
        }
    }
    if (r->rows + 1 == grid->slab_size && r->skipped_line > 0) {
        r->line = r->skipped_line;
        return XP_REFUSE(r->error,
                         "is not a row of numbers, and without it the state is one row short");
    }
    if (r->rows != grid->slab_size)
        return XP_REFUSE(r->error, "the state ends after %zu rows, but the model has %zu%s",
                         r->rows, grid->slab_size, resize_advice(r->model));
    if (grid->is_complex && r->columns.count == 2 && !r->columns.one_complex_column &&
        state_table_counts_rows(r->fields, r->rows))
        return XP_REFUSE(r->error,
                         "is ambiguous: the first of two columns counts the rows, so the imaginary "
                         "parts seem to be missing; give %s,re,im",
                         grid->coordinate);
    return EXPINT_OK;
}

/* Shells may come in any order, and may count from 1. */
static expint_status place_by_index(table_reader *r) {
    const model_grid *grid = &r->model->grid;
    const double *indices = r->coordinates;
    double least = INFINITY, most = -INFINITY;
    for (size_t row = 0; row < r->rows; row++) {
        least = fmin(least, indices[row]);
        most = fmax(most, indices[row]);
        r->row_of[row] = SIZE_MAX;
    }
    const double first = least == 1 && most == (double)r->rows ? 1 : 0;
    for (size_t row = 0; row < r->rows; row++) {
        const double point = indices[row] - first;
        r->line = r->lines[row];
        if (point < 0 || point >= (double)r->rows || point != floor(point))
            return XP_REFUSE(r->error, "%s is %.10g, but the model's run from 0 to %zu, or from 1",
                             grid->coordinate, indices[row], r->rows - 1);
        if (r->row_of[(size_t)point] != SIZE_MAX)
            return XP_REFUSE(r->error, "%s %.0f is repeated", grid->coordinate, indices[row]);
        r->row_of[(size_t)point] = row;
    }
    return EXPINT_OK;
}

static expint_status place_rows(table_reader *r, placement *found) {
    size_t misfit = 0;
    const bool has_coordinate = r->columns.coordinate != ABSENT;
    if (has_coordinate && (strcmp(r->model->grid.coordinate, "x") != 0 || r->columns.may_count))
        return place_by_index(r);
    if (has_coordinate &&
        placement_find(r->model, 0, r->coordinates, found, &misfit, r->error) != EXPINT_OK) {
        r->line = r->lines[misfit];
        return EXPINT_BAD_INPUT;
    }
    for (size_t point = 0; point < r->rows; point++)
        r->row_of[point] = placement_index(*found, r->rows, point);
    return EXPINT_OK;
}

/* The coordinates have been used, so their room holds each field meanwhile. */
static void sort_rows(const table_reader *r) {
    for (size_t field = 0; field < r->model->grid.field_count; field++) {
        double *values = r->fields + field * expint_stride(r->rows);
        const double *as_read = memcpy(r->coordinates, values, r->rows * sizeof *values);
        for (size_t point = 0; point < r->rows; point++)
            values[point] = as_read[r->row_of[point]];
    }
}

size_t state_table_rows(const char *text) {
    size_t rows = 0;
    for (const char *line = text; *line; line += strcspn(line, "\n"), line += *line == '\n') {
        const char *start = line + strspn(line, " \t\"([+-.");
        rows += *start >= '0' && *start <= '9';
    }
    return rows;
}

expint_status state_table_parse(const model *m, char *text, const char *origin, double *fields,
                                placement *found, warning_list *warnings, expint_error *error) {
    char *list = NULL;
    *found = (placement){0, false, false};
    const double factor = value_list_strip(&m->grid, text);
    XP_TRY(value_list_to_rows(&m->grid, text, &list, error));
    table_reader r = {.model = m,
                      .factor = factor,
                      .warnings = warnings,
                      .fields = fields,
                      .coordinates = calloc(m->grid.slab_size, sizeof(double)),
                      .lines = calloc(m->grid.slab_size, sizeof(size_t)),
                      .row_of = calloc(m->grid.slab_size, sizeof(size_t)),
                      .error = error};
    expint_status status = r.coordinates && r.lines && r.row_of
                               ? read_lines(&r, list ? list : text)
                               : XP_OUT_OF_MEMORY(error, "the initial state");
    if (status == EXPINT_OK)
        status = place_rows(&r, found);
    if (status == EXPINT_OK)
        sort_rows(&r);
    else
        xp_describe(error, status, "%s:%s%zu: %s", origin, list ? " point " : "",
                    r.line > 0 ? r.line : 1, error->message);
    free(r.coordinates);
    free(r.lines);
    free(r.row_of);
    free(list);
    return status;
}
