#include "expint/base/text.h"

#include "expint/base/error.h"
#include "expint/base/machine.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

typedef enum { BYTES, UTF16_LITTLE, UTF16_BIG } encoding;

static size_t byte_order_mark(const unsigned char *bytes, size_t count) {
    if (count >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0)
        return 3;
    return count >= 2 && (memcmp(bytes, "\xFF\xFE", 2) == 0 || memcmp(bytes, "\xFE\xFF", 2) == 0)
               ? 2
               : 0;
}

static encoding detect_encoding(const unsigned char *bytes, size_t count, size_t mark) {
    if (mark == 2)
        return bytes[0] == 0xFF ? UTF16_LITTLE : UTF16_BIG;
    if (count >= 2 && (bytes[0] == 0) != (bytes[1] == 0))
        return bytes[1] == 0 ? UTF16_LITTLE : UTF16_BIG;
    return BYTES;
}

static uint32_t code_unit(const unsigned char *bytes, encoding kind) {
    return kind == UTF16_LITTLE ? bytes[0] + 256U * bytes[1] : bytes[1] + 256U * bytes[0];
}

static size_t put_utf8(uint32_t code, char *out) {
    static const uint32_t LEAD[] = {0, 0, 0xC0, 0xE0, 0xF0};
    const size_t count = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    for (size_t i = count - 1; i > 0; i--, code >>= 6)
        out[i] = (char)(0x80 | (code & 0x3F));
    out[0] = (char)(LEAD[count] | code);
    return count;
}

static size_t from_utf16(const unsigned char *bytes, size_t count, encoding kind, char *out) {
    size_t length = 0;
    for (size_t i = 0; i + 1 < count; i += 2) {
        uint32_t code = code_unit(bytes + i, kind);
        if (code >> 10 == 0xD800 >> 10 && i + 3 < count &&
            code_unit(bytes + i + 2, kind) >> 10 == 0xDC00 >> 10) {
            i += 2;
            code = 0x10000 + ((code & 0x3FF) << 10) + (code_unit(bytes + i, kind) & 0x3FF);
        }
        length += put_utf8(code, out + length);
    }
    return length;
}

static void unify_line_ends(char *text, size_t length) {
    const char end_of_file_mark = 0x1A;
    if (length > 0 && text[length - 1] == end_of_file_mark)
        length--;
    /* Returns before a line feed go, and any other ends a line. */
    size_t kept = 0, returns = 0;
    for (size_t i = 0; i < length; i++) {
        kept -= text[i] == '\n' ? returns : 0;
        returns = text[i] == '\r' ? returns + 1 : 0;
        text[kept++] = (char)(returns > 0 ? '\n' : text[i]);
    }
    text[kept] = '\0';
}

expint_status xp_text_decode(const unsigned char *bytes, size_t count, const char *origin,
                             char **text, expint_error *error) {
    const size_t mark = byte_order_mark(bytes, count);
    const encoding kind = detect_encoding(bytes, count, mark);
    size_t length = count - mark;
    char *out = malloc(kind == BYTES ? length + 1 : length / 2 * 3 + 1);
    if (!out)
        return XP_OUT_OF_MEMORY(error, origin);
    if (kind == BYTES)
        memcpy(out, bytes + mark, length);
    else
        length = from_utf16(bytes + mark, length, kind, out);
    if (memchr(out, 0, length) || (kind != BYTES && count % 2 != 0)) {
        free(out);
        return XP_REFUSE(error, "%s: not a text file; save it as UTF-8 or UTF-16", origin);
    }
    unify_line_ends(out, length);
    *text = out;
    return EXPINT_OK;
}

static expint_status read_stream(FILE *file, const char *path, size_t limit, unsigned char **bytes,
                                 size_t *count, expint_error *error) {
    /* A pipe cannot tell its size; it is stopped at the limit instead. */
    struct stat facts;
    if (fstat(fileno(file), &facts) == 0 && S_ISREG(facts.st_mode) && (size_t)facts.st_size > limit)
        *count = (size_t)facts.st_size;
    for (size_t capacity = 1 << 16; *count <= limit; capacity *= 2) {
        unsigned char *grown = realloc(*bytes, capacity);
        if (!grown)
            return XP_OUT_OF_MEMORY(error, path);
        *bytes = grown;
        *count += fread(grown + *count, 1, capacity - *count, file);
        if (ferror(file))
            return XP_REFUSE(error, "%s: cannot read it: %s", path, strerror(errno));
        if (*count < capacity && *count <= limit)
            return EXPINT_OK;
    }
    const bool is_small = limit < 1 << 20;
    return XP_REFUSE(error, "%s: larger than the limit of %g %s for such a file", path,
                     (double)limit / (is_small ? 0x1p10 : 0x1p20), is_small ? "KiB" : "MiB");
}

expint_status xp_text_read(const char *path, size_t limit, char **text, expint_error *error) {
    FILE *file = fopen(path, "rb");
    if (!file)
        return XP_REFUSE(error, "%s: cannot open it: %s", path, strerror(errno));
    unsigned char *bytes = NULL;
    size_t count = 0;
    expint_status status = read_stream(file, path, limit, &bytes, &count, error);
    fclose(file);
    if (status == EXPINT_OK)
        status = xp_text_decode(bytes, count, path, text, error);
    free(bytes);
    return status;
}

char *xp_text_line(char **cursor) {
    char *line = *cursor;
    if (*line == '\0')
        return NULL;
    *cursor += strcspn(line, "\n");
    if (**cursor == '\n')
        *(*cursor)++ = '\0';
    return line;
}

size_t xp_text_space(const char *text) {
    static const char *const WIDE_SPACES[] = {"\xC2\xA0", "\xE2\x80\xAF", "\xE2\x80\x8B",
                                              "\xEF\xBB\xBF"};
    for (size_t count = 0;;) {
        while (text[count] == ' ' || text[count] == '\t' || text[count] == '\f' ||
               text[count] == '\v')
            count++;
        const size_t before = count;
        for (size_t i = 0; (unsigned char)text[count] >= 0x80 && i < XP_COUNT(WIDE_SPACES); i++)
            if (strncmp(text + count, WIDE_SPACES[i], strlen(WIDE_SPACES[i])) == 0)
                count += strlen(WIDE_SPACES[i]);
        if (count == before)
            return count;
    }
}

char *xp_text_trim(char *text) {
    text += xp_text_space(text);
    char *end = text;
    for (char *at = text; *at; at += xp_text_space(at))
        end = ++at;
    *end = '\0';
    return text;
}

char *xp_text_unquote(char *text) {
    const size_t length = strlen(text);
    if (length < 2 || (text[0] != '"' && text[0] != '\'') || text[length - 1] != text[0])
        return text;
    text[length - 1] = '\0';
    return text + 1;
}

char *xp_text_item(char **cursor, char separator) {
    char *item = *cursor;
    if (!item)
        return NULL;
    char *at = item;
    for (long depth = 0; *at && (*at != separator || depth > 0); at++)
        depth += (*at == '(' || *at == '[') - (*at == ')' || *at == ']');
    *cursor = *at ? at + 1 : NULL;
    *at = '\0';
    return xp_text_trim(item);
}

char xp_text_lower_char(char c) {
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

void xp_text_lower(char *text) {
    for (; *text; text++)
        *text = xp_text_lower_char(*text);
}

bool xp_text_equal(const char *left, const char *right) {
    for (; xp_text_lower_char(*left) == xp_text_lower_char(*right); left++, right++)
        if (*left == '\0')
            return true;
    return false;
}

bool xp_text_is_among(const char *word, const char *list) {
    for (; *list; list += strspn(list, " ")) {
        const size_t length = strcspn(list, " ");
        size_t i = 0;
        while (i < length && xp_text_lower_char(word[i]) == xp_text_lower_char(list[i]))
            i++;
        if (i == length && !word[i])
            return true;
        list += length;
    }
    return false;
}

size_t xp_text_distance(const char *left, const char *right) {
    enum { LONGEST = 48 };
    char a[LONGEST], b[LONGEST];
    xp_text_copy(a, sizeof a, left);
    xp_text_copy(b, sizeof b, right);
    xp_text_lower(a);
    xp_text_lower(b);
    const size_t rows = strlen(a), columns = strlen(b);
    size_t edits[LONGEST][LONGEST];
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            size_t best = i + j;
            if (i > 0 && j > 0)
                best = xp_least(xp_least(edits[i - 1][j], edits[i][j - 1]) + 1,
                                edits[i - 1][j - 1] + (a[i - 1] != b[j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                best = xp_least(best, edits[i - 2][j - 2] + 1);
            edits[i][j] = best;
        }
    }
    return edits[rows][columns];
}

xp_hint xp_text_hint(const char *given, const char *nearest) {
    const size_t length = strlen(given), edits = xp_text_distance(given, nearest);
    const bool is_shortened = length >= 3 && length + edits == strlen(nearest);
    xp_hint hint = {"."};
    if (edits <= xp_least(length / 3, 3) || is_shortened)
        snprintf(hint.text, sizeof hint.text, "; did you mean %s?", nearest);
    return hint;
}

void xp_text_list(char *buffer, size_t size, const char *item) {
    const size_t used = strlen(buffer);
    const size_t comma = xp_text_copy(buffer + used, size - used, used > 0 ? ", " : "");
    xp_text_copy(buffer + used + comma, size - used - comma, item);
}

size_t xp_text_copy(char *buffer, size_t size, const char *text) {
    const size_t length = strnlen(text, size - 1);
    memcpy(buffer, text, length);
    buffer[length] = '\0';
    return length;
}
