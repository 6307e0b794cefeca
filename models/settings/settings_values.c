/* The typed readers of settings. */
#include "models/settings/settings.h"

#include "expint/base/text.h"
#include "models/expressions/numbers.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_LIST = 256 };

const char *format_number(double value, char text[NUMBER_TEXT]) {
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(text, NUMBER_TEXT, "%.*g", digits, value);
        if (strtod(text, NULL) == value)
            break;
    }
    return text;
}

/* The parsers return `fallback` for a bad value, and keep the complaint. */
static double parse_real(settings *s, const char *key, const char *text, number_range range,
                         double fallback) {
    expint_error error;
    double number = 0;
    if (read_real(text, &number, &error) != EXPINT_OK)
        settings_refuse(s, key, "%s", error.message);
    else if (range == NOT_NEGATIVE && number < 0)
        settings_refuse(s, key, "must not be negative, but is %.80s", text);
    else if (range == POSITIVE && number <= 0)
        settings_refuse(s, key, "must be positive, but is %.80s", text);
    else
        return number;
    return fallback;
}

static uint64_t parse_count(settings *s, const char *key, const char *text, uint64_t least,
                            uint64_t most, uint64_t fallback) {
    uint64_t count = 0;
    bool whole = true;
    if (*text && text[strspn(text, "0123456789")] == '\0') {
        errno = 0;
        count = strtoull(text, NULL, 10);
        whole = errno == 0;
    } else {
        const double number = parse_real(s, key, text, ANY_NUMBER, NAN);
        whole = number >= 0 && number <= 0x1p53 && number == floor(number);
        count = whole ? (uint64_t)number : 0;
    }
    if (whole && count >= least && count <= most)
        return count;
    settings_refuse(s, key, "must be a whole number from %" PRIu64 " to %" PRIu64 ", but is %.80s",
                    least, most, text);
    return fallback;
}

double settings_real(settings *s, const char *key, double fallback, number_range range) {
    const char *text = settings_take(s, key);
    const double value = text ? parse_real(s, key, text, range, fallback) : fallback;
    char number[NUMBER_TEXT];
    settings_record_read(s, key, isnan(value) ? NULL : format_number(value, number),
                         value == fallback);
    return value;
}

uint64_t settings_count(settings *s, const char *key, uint64_t fallback, uint64_t least,
                        uint64_t most) {
    const char *text = settings_take(s, key);
    const uint64_t value = text ? parse_count(s, key, text, least, most, fallback) : fallback;
    char number[NUMBER_TEXT];
    snprintf(number, sizeof number, "%" PRIu64, value);
    settings_record_read(s, key, number, value == fallback);
    return value;
}

const char *settings_text(settings *s, const char *key, const char *fallback) {
    const char *text = settings_take(s, key);
    if (text && *text == '\0')
        settings_refuse(s, key, "has no value");
    settings_record_read(s, key, text ? text : fallback,
                         !text || (fallback && strcmp(text, fallback) == 0));
    return text ? text : fallback;
}

static int parse_choice(settings *s, const char *key, const char *text, const char *const *names,
                        int fallback) {
    for (int i = 0; names[i]; i++)
        if (xp_text_equal(text, names[i]))
            return i;
    char valid[768] = "";
    const char *nearest = names[0];
    for (; *names; names++) {
        xp_text_list(valid, sizeof valid, *names);
        if (xp_text_distance(text, *names) < xp_text_distance(text, nearest))
            nearest = *names;
    }
    settings_refuse(s, key, "'%.80s' is not one of %s%s", text, valid,
                    xp_text_hint(text, nearest).text);
    return fallback;
}

int settings_choice(settings *s, const char *key, int fallback, const char *const *names) {
    const char *text = settings_take(s, key);
    const int choice = text ? parse_choice(s, key, text, names, fallback) : fallback;
    settings_record_read(s, key, names[choice], choice == fallback);
    return choice;
}

bool settings_flag(settings *s, const char *key, bool fallback) {
    static const char *const SPELLINGS[] = {"no", "yes", "false", "true", "off",
                                            "on", "0",   "1",     NULL};
    const bool value = settings_choice(s, key, fallback, SPELLINGS) % 2;
    settings_record_read(s, key, SPELLINGS[value], value == fallback);
    return value;
}

/* Splits at commas, or at spaces between plain numbers. The items point into *copy. */
static size_t split_list(settings *s, const char *key, size_t most, char **copy, char **items) {
    const char *text = settings_take(s, key);
    *copy = text ? strdup(text) : NULL;
    if (text && !*copy)
        settings_refuse(s, key, "out of memory");
    if (!*copy)
        return 0;
    char *cursor = *copy;
    const size_t length = strlen(cursor);
    if (length >= 2 && cursor[0] == '[' && cursor[length - 1] == ']') {
        cursor[length - 1] = '\0';
        cursor++;
    }
    const bool spaced = *cursor && cursor[strspn(cursor, "0123456789. ")] == '\0';
    size_t count = 0;
    for (char *item; (item = xp_text_item(&cursor, spaced ? ' ' : ','));) {
        if (spaced && *item == '\0')
            continue;
        if (count == most || count == MAX_LIST) {
            settings_refuse(s, key, "takes at most %zu value%s", count,
                            most == 1 ? "; write a decimal point, and no comma" : "s");
            return 0;
        }
        items[count++] = item;
    }
    return count;
}

/* Its items lie in `range`; or they are whole numbers within `bounds`, unless that is null. */
static size_t read_list(settings *s, const char *key, double *values, size_t count, size_t most,
                        number_range range, const size_t *bounds) {
    char *copy = NULL, *items[MAX_LIST];
    const size_t given = split_list(s, key, most, &copy, items);
    double read[MAX_LIST];
    bool is_good = given > 0;
    for (size_t i = 0; i < given; i++) {
        read[i] = bounds ? (double)parse_count(s, key, items[i], bounds[0], bounds[1], UINT64_MAX)
                         : parse_real(s, key, items[i], range, NAN);
        is_good = is_good && (bounds ? read[i] <= (double)bounds[1] : !isnan(read[i]));
    }
    free(copy);
    const bool is_default = given == count && memcmp(values, read, count * sizeof *values) == 0;
    if (is_good)
        memcpy(values, read, (count = given) * sizeof *values);
    char list[MAX_LIST * (NUMBER_TEXT + 2)] = "", number[NUMBER_TEXT];
    for (size_t i = 0; i < count; i++)
        xp_text_list(list, sizeof list, format_number(values[i], number));
    settings_record_read(s, key, count > 0 ? list : NULL, is_default);
    return count;
}

size_t settings_reals(settings *s, const char *key, double *values, size_t count, size_t most,
                      number_range range) {
    return read_list(s, key, values, count, most, range, NULL);
}

size_t settings_counts(settings *s, const char *key, size_t *values, size_t count, size_t most,
                       size_t least_value, size_t most_value) {
    double numbers[MAX_LIST];
    for (size_t i = 0; i < count; i++)
        numbers[i] = (double)values[i];
    count =
        read_list(s, key, numbers, count, most, ANY_NUMBER, (size_t[]){least_value, most_value});
    for (size_t i = 0; i < count; i++)
        values[i] = (size_t)numbers[i];
    return count;
}

size_t settings_complexes(settings *s, const char *key, double complex *values, size_t count,
                          size_t most) {
    char *copy = NULL, *items[MAX_LIST];
    const char *whole = settings_take(s, key);
    const bool is_one = whole && most == 1;
    const size_t given = is_one ? 1 : split_list(s, key, most, &copy, items);
    bool is_default = given == 0 || given == count;
    for (size_t i = 0; i < given; i++) {
        double complex value = 0;
        expint_error error;
        if (read_complex(is_one ? whole : items[i], &value, &error) != EXPINT_OK)
            settings_refuse(s, key, "%s", error.message);
        is_default = is_default && value == values[i];
        values[i] = value;
    }
    free(copy);
    count = given > 0 ? given : count;
    char list[MAX_LIST * 2 * (NUMBER_TEXT + 2)] = "";
    for (size_t i = 0; i < count; i++) {
        char re[NUMBER_TEXT], im[NUMBER_TEXT], both[2 * NUMBER_TEXT + 2];
        snprintf(both, sizeof both, "%s%c%si", format_number(creal(values[i]), re),
                 cimag(values[i]) < 0 ? '-' : '+', format_number(fabs(cimag(values[i])), im));
        xp_text_list(list, sizeof list, both);
    }
    settings_record_read(s, key, list, is_default);
    return count;
}
