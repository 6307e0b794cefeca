#include "tests/support/savings.h"

#include "tests/support/checks.h"

#include <string.h>

static size_t put_character(unsigned char *out, unsigned char c, int saving) {
    if (saving < 1 || saving > 3) {
        *out = c;
        return 1;
    }
    out[saving == 2] = c;
    out[saving != 2] = 0;
    return 2;
}

const char *save_as(const char *original, int saving) {
    static unsigned char bytes[1 << 20];
    const char *const MARKS[SAVINGS] = {
        "\xEF\xBB\xBF", "\xFF\xFE", "\xFE\xFF", "", "", "", "", "", ""};
    size_t count = strlen(MARKS[saving]);
    memcpy(bytes, MARKS[saving], count);
    for (const char *c = original; *c && (saving != 8 || c[1]); c++) {
        const char *piece = text("%c", saving == 6 && *c >= 'a' && *c <= 'z' ? *c - 'a' + 'A' : *c);
        if (*c == '\n' && (saving == 1 || saving == 4 || saving == 5))
            piece = saving == 5 ? "\r" : "\r\n";
        if (saving == 7 && (*c == '\n' || *c == '=' || *c == ','))
            piece = *c == '\n' ? text(" \t\n\n# d\xC3\xA9j\xC3\xA0 vu %03000d\n  ", 0)
                               : text("  %c\xC2\xA0 ", *c);
        for (; *piece; piece++)
            count += put_character(bytes + count, (unsigned char)*piece, saving);
    }
    NOW("saving %d", saving);
    return put_bytes("sav\xC3\xA9 d.txt", bytes, count);
}
