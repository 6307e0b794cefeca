#include "src/files/cells.h"

#include "expint/base/expression.h"
#include "expint/base/machine.h"
#include "expint/base/text.h"

#include <stdio.h>
#include <string.h>

/* The next separator outside quotes and brackets, or the end. */
static const char *cell_end(const char *at, char separator) {
    bool quoted = false;
    for (long depth = 0; *at; at++) {
        quoted = quoted != (*at == '"');
        depth += (*at == '(') - (*at == ')');
        if (!quoted && depth <= 0 && (*at == separator || (separator == ' ' && *at == '\t')))
            break;
    }
    return at;
}

char cells_separator(const char *line) {
    line += xp_text_space(line);
    if (*cell_end(line, ';'))
        return ';';
    /* A comma with space after it separates; one between digits may be a decimal mark. */
    const char *comma = cell_end(line, ','), *tab = cell_end(line, '\t');
    if (*tab && tab[xp_text_space(tab)] && !(*comma && (comma[1] == ' ' || comma[1] == '\t')))
        return '\t';
    const char *space = cell_end(line, ' '), *after = space + xp_text_space(space);
    const bool spaced_numbers =
        space > line && strchr("0123456789", space[-1]) && *after &&
        (strchr("0123456789", *after) || (*after == '-' && after[1] != ' '));
    return *comma && !spaced_numbers ? ',' : ' ';
}

void cells_split(const char *line, char separator, cells *out) {
    out->count = 0;
    out->overflows = false;
    const bool merges = separator == ' ' || separator == '\t';
    for (size_t index = 0; *line; index++) {
        line += merges ? xp_text_space(line) : strspn(line, " ");
        const char *end = cell_end(line, separator);
        line += xp_least(xp_text_space(line), (size_t)(end - line));
        size_t length = (size_t)(end - line);
        while (length > 0 && line[length - 1] == ' ')
            length--;
        out->overflows |= length > 0 && (length >= MAX_CELL || index >= MAX_CELLS);
        if (index < MAX_CELLS) {
            char *cell = out->text[index];
            length = xp_least(length, MAX_CELL - 1);
            memcpy(cell, line, length);
            cell[length] = '\0';
            const char *clean = xp_text_trim(xp_text_unquote(xp_text_trim(cell)));
            memmove(cell, clean, strlen(clean) + 1);
            if (*cell)
                out->count = index + 1;
        }
        line = *end ? end + 1 : end;
    }
}

/* Real cells that are valid arithmetic, but were probably never meant as such. */
static const char *other_reading(const char *cell) {
    if (strpbrk(cell, "ijIJ"))
        return NULL;
    if (*cell == '(')
        return "brackets may mark a negative number, or Fortran's complex pair";
    if (strchr(cell, '/') != strrchr(cell, '/'))
        return "it may be a date";
    for (const char *c = cell; *c; c++)
        if (strchr("0123456789.", c[0]) && (c[1] == '+' || c[1] == '-') && c[2] != '\0')
            return "it may be a date, or an exponent that Fortran wrote without its E";
    return NULL;
}

expint_status cells_number(const char *cell, char *mark, double complex *value,
                           expint_error *error) {
    const char *comma = strchr(cell, ','), *point = strchr(cell, '.');
    if (other_reading(cell))
        return XP_REFUSE(error, "'%.80s' is ambiguous: %s; write a plain number", cell,
                         other_reading(cell));
    if ((comma && (point || *mark == '.')) || (point && *mark == ','))
        return XP_REFUSE(error,
                         "'%.80s' is ambiguous: the table has both decimal points and decimal "
                         "commas; use one, without separators of thousands",
                         cell);
    if (comma || point)
        *mark = comma ? ',' : '.';
    if (!comma)
        return xp_parse_complex(cell, value, error);
    char text[MAX_CELL];
    snprintf(text, sizeof text, "%s", cell);
    for (char *c = text; (c = strchr(c, ','));)
        *c = '.';
    return xp_parse_complex(text, value, error);
}

bool cells_are_numeric(const cells *row) {
    size_t numbers = 0;
    for (size_t i = 0; i < row->count; i++) {
        const char *cell = row->text[i] + strspn(row->text[i], "+-(");
        numbers += (*cell && strchr("0123456789.", *cell)) || xp_text_equal(cell, "nan") ||
                   xp_text_equal(cell, "inf") || strncmp(cell, "np.", 3) == 0 ||
                   strncmp(cell, "\xE2\x88\x92", 3) == 0;
    }
    return 2 * numbers > row->count;
}
