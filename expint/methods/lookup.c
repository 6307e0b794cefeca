/* Finds a method by its name or its file. */
#include "expint/base/error.h"
#include "expint/base/text.h"
#include "expint/methods/catalog.h"
#include "expint/methods/method.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MAX_FILE_BYTES = 16 << 20 };

static const xp_catalog_entry ALIASES[] = {{"expliciteuler", "euler"},
                                           {"backwardeuler", "impliciteuler"},
                                           {"williamson33", "williamson33-2n"}};

const char *expint_method_name(size_t index) {
    size_t i = 0;
    while (i < index && xp_catalog[i].name)
        i++;
    return xp_catalog[i].name;
}

static bool same_but_for_hyphens(const char *left, const char *right) {
    for (;; left++, right++) {
        left += strspn(left, "-_");
        right += strspn(right, "-_");
        if (*left != *right || *left == '\0')
            return *left == *right;
    }
}

static const xp_catalog_entry *find_fixed_method(const char *name) {
    for (size_t i = 0; i < XP_COUNT(ALIASES); i++)
        if (same_but_for_hyphens(name, ALIASES[i].name))
            name = ALIASES[i].tableau;
    for (const xp_catalog_entry *entry = xp_catalog; entry->name; entry++)
        if (entry->tableau && same_but_for_hyphens(name, entry->name))
            return entry;
    return NULL;
}

static expint_status load_family_member(const char *name, const char *option,
                                        expint_method **method, expint_error *error) {
    char *text = NULL;
    size_t length = 0;
    FILE *out = open_memstream(&text, &length);
    if (!out)
        return XP_OUT_OF_MEMORY(error, "a tableau");
    const char *estimate = option;
    expint_status status = xp_write_family_member(name, &estimate, out, error);
    const bool written = !ferror(out);
    if ((fclose(out) != 0 || !written) && status == EXPINT_OK)
        status = XP_OUT_OF_MEMORY(error, "a tableau");
    if (status == EXPINT_OK)
        status = xp_parse_tableau(text, name, estimate, method, error);
    if (status == EXPINT_OK && option)
        snprintf((*method)->name, sizeof(*method)->name, "%.40s:%s", name, option);
    free(text);
    return status;
}

static expint_status load_file(const char *path, const char *estimate, expint_method **method,
                               expint_error *error) {
    char *text = NULL;
    XP_TRY(xp_text_read(path, MAX_FILE_BYTES, &text, error));
    const expint_status status = xp_parse_tableau(text, path, estimate, method, error);
    free(text);
    if (status == EXPINT_OK)
        (*method)->info.from_file = true;
    return status;
}

static expint_status refuse_unknown(const char *name, expint_error *error) {
    const char *nearest = expint_method_name(0);
    char names[800] = "";
    for (size_t i = 0; expint_method_name(i); i++) {
        xp_text_list(names, sizeof names, expint_method_name(i));
        if (xp_text_distance(name, expint_method_name(i)) < xp_text_distance(name, nearest))
            nearest = expint_method_name(i);
    }
    return XP_REFUSE(error, "'%.200s' is neither a method nor a tableau file%s The methods are %s",
                     name, xp_text_hint(name, nearest).text, names);
}

/* `spelling` and `lowered` are copies of the name that may be cut at the last colon. */
static expint_status load(const char *name, char *spelling, char *lowered, expint_method **method,
                          expint_error *error) {
    xp_text_lower(lowered);
    char *option = strrchr(lowered, ':');
    if (option) {
        spelling[option - lowered] = '\0';
        *option++ = '\0';
    }
    const xp_catalog_entry *entry = find_fixed_method(lowered);
    if (entry)
        return xp_parse_tableau(entry->tableau, entry->name, option, method, error);
    if (xp_is_family_name(lowered))
        return load_family_member(lowered, option, method, error);
    if (access(name, F_OK) == 0)
        return load_file(name, NULL, method, error);
    if (access(spelling, F_OK) == 0)
        return load_file(spelling, option, method, error);
    return refuse_unknown(name, error);
}

expint_status expint_method_load(const char *name, expint_method **method, expint_error *error) {
    if (!name || !method)
        return XP_REFUSE(error, "expint_method_load needs a name and a place for the method");
    *method = NULL;
    char *spelling = strdup(name), *lowered = strdup(name);
    const expint_status status = spelling && lowered ? load(name, spelling, lowered, method, error)
                                                     : XP_OUT_OF_MEMORY(error, "a method's name");
    free(spelling);
    free(lowered);
    return status;
}

expint_status expint_method_parse(const char *text, const char *origin, expint_method **method,
                                  expint_error *error) {
    if (!text || !method)
        return XP_REFUSE(error, "expint_method_parse needs a text and a place for the method");
    return xp_parse_tableau(text, origin ? origin : "tableau", NULL, method, error);
}
