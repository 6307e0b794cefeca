#include "src/formats/cells.h"

#include "expint/base/machine.h"
#include "expint/base/text.h"
#include "models/expressions/numbers.h"

#include <stdio.h>
#include <string.h>

static const char DIGITS[] = "0123456789";

/* The length of an imaginary part that stands apart, as in Julia's "1.0 + 2.0im"; else 0. */
static size_t spaced_imaginary(const char *at) {
    const char *sign = at + strspn(at, " ");
    if (sign == at || (*sign != '+' && *sign != '-') || sign[1] != ' ')
        return 0;
    const char *number = sign + 1 + strspn(sign + 1, " "),
               *unit = number + strspn(number, "0123456789.eEf+-");
    return unit > number && (*unit == 'i' || *unit == 'j') ? (size_t)(unit - at) : 0;
}

/* The next separator outside quotes and brackets, or the end. */
static const char *cell_end(const char *at, char separator) {
    bool quoted = false;
    for (long depth = 0; *at; at++) {
        at += separator == ' ' ? spaced_imaginary(at) : 0;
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

bool cells_take(const char **line, char separator, char cell[MAX_CELL]) {
    const char *at = *line;
    at += separator == ' ' || separator == '\t' ? xp_text_space(at) : strspn(at, " ");
    const char *end = cell_end(at, separator);
    at += xp_least(xp_text_space(at), (size_t)(end - at));
    size_t length = (size_t)(end - at);
    while (length > 0 && at[length - 1] == ' ')
        length--;
    const size_t kept = xp_least(length, MAX_CELL - 1);
    memcpy(cell, at, kept);
    cell[kept] = '\0';
    const char *clean = xp_text_trim(xp_text_unquote(xp_text_trim(cell)));
    memmove(cell, clean, strlen(clean) + 1);
    *line = *end ? end + 1 : end;
    return kept == length;
}

void cells_split(const char *line, char separator, cells *out) {
    out->count = 0;
    out->overflows = false;
    for (size_t index = 0; *line; index++) {
        char beyond[MAX_CELL], *cell = index < MAX_CELLS ? out->text[index] : beyond;
        out->overflows |= !cells_take(&line, separator, cell) || (cell == beyond && *cell);
        if (cell != beyond && *cell)
            out->count = index + 1;
    }
}

bool cells_is_comment(const char *line) {
    line += xp_text_space(line);
    return *line == '#' || *line == '%' || *line == '!' || strncmp(line, "//", 2) == 0 ||
           strncmp(line, "; ", 2) == 0;
}

static bool is_pair(const char *cell) {
    const char *comma = strchr(cell, ',');
    return *cell == '(' && cell[strlen(cell) - 1] == ')' && comma && comma == strrchr(cell, ',') &&
           !strpbrk(cell, "ijIJ");
}

bool cells_is_complex(const char *cell) {
    return is_pair(cell) || strpbrk(cell, "ijIJ");
}

/* Julia writes im for i, and f for the e of a single; Fortran drops the E of a three-digit
 * exponent. */
static void respell(const char *cell, char text[2 * MAX_CELL]) {
    size_t places = 0;
    for (const char *at = cell; *at; at++) {
        const bool after_digit = at > cell && strchr(DIGITS, at[-1]);
        if (*at == '.')
            places = strspn(at + 1, DIGITS);
        if (after_digit && (*at == '+' || *at == '-') && places >= 2 &&
            at[-(ptrdiff_t)places - 1] == '.' && strspn(at + 1, DIGITS) == 3 && at[1] != '0' &&
            at[1] <= '3' && at[4] == '\0')
            *text++ = 'e';
        if (*at != 'm' || at == cell || at[-1] != 'i')
            *text++ = (char)(*at == 'f' && after_digit ? 'e' : *at);
    }
    *text = '\0';
}

/* Real cells that are valid arithmetic, but were probably never meant as such. */
static const char *other_reading(const char *cell) {
    if (strpbrk(cell, "ijIJ"))
        return NULL;
    if (*cell == '(')
        return "brackets may mark a negative number";
    const size_t decimal = strspn(cell, "+-0123456789.,");
    if (cell[decimal] == '(' && strchr("0123456789.,", cell[decimal - 1]))
        return "brackets may hold an uncertainty";
    if (strchr(cell, '/') != strrchr(cell, '/'))
        return "it may be a date";
    for (const char *c = cell; *c; c++)
        if (strchr("0123456789.", c[0]) && (c[1] == '+' || c[1] == '-') && c[2] != '\0')
            return "it may be a date, or an exponent that Fortran wrote without its E";
    return NULL;
}

static expint_status read_number(const char *typed, char *mark, double complex *value,
                                 expint_error *error) {
    char cell[2 * MAX_CELL];
    respell(typed, cell);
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
    for (char *c = cell; (c = strchr(c, ','));)
        *c = '.';
    return read_complex(cell, value, error);
}

expint_status cells_number(const char *cell, bool may_be_pair, char *mark, double complex *value,
                           expint_error *error) {
    if (!may_be_pair || !is_pair(cell))
        return read_number(cell, mark, value, error);
    char inside[MAX_CELL], *cursor = inside;
    double complex parts[2] = {0, 0};
    snprintf(inside, sizeof inside, "%.*s", (int)strlen(cell) - 2, cell + 1);
    for (int i = 0; i < 2; i++) {
        const char *part = xp_text_item(&cursor, ',');
        XP_TRY(read_number(part ? part : "", mark, &parts[i], error));
    }
    *value = creal(parts[0]) + I * creal(parts[1]);
    return EXPINT_OK;
}

bool cells_are_numeric(const cells *row) {
    size_t numbers = 0;
    for (size_t i = 0; i < row->count; i++) {
        const char *cell = row->text[i] + strspn(row->text[i], "+-( ");
        numbers += (*cell && strchr("0123456789.", *cell)) || xp_text_equal(cell, "nan") ||
                   xp_text_equal(cell, "inf") || strncmp(cell, "np.", 3) == 0 ||
                   strncmp(cell, "\xE2\x88\x92", 3) == 0;
    }
    return 2 * numbers > row->count;
}
