/* The store of settings: where each key came from, which are known, and what is wrong. */
#include "models/settings/settings.h"

#include "expint/base/text.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_GIVEN = 256, MAX_DECLARED = 256, MAX_KEY = 96 };

static const char MODEL_SECTION[] = "model.";

typedef struct {
    char key[MAX_KEY];
    size_t length;         /* of the key, which rules out most entries of a search */
    char *value;           /* as given, or as in use */
    char chooser[MAX_KEY]; /* the key that leaves this one without effect, or empty */
    int line;
    bool is_default, minds_case;
} entry;

struct settings {
    expint_error complaint;
    entry given[MAX_GIVEN], declared[MAX_DECLARED];
    size_t given_count, declared_count;
    bool are_stored;
    char origin[];
};

settings *settings_create(const char *origin) {
    settings *s = calloc(1, sizeof *s + strlen(origin) + 1);
    if (s)
        memcpy(s->origin, origin, strlen(origin) + 1);
    return s;
}

void settings_free(settings *s) {
    if (!s)
        return;
    for (size_t i = 0; i < s->given_count; i++)
        free(s->given[i].value);
    for (size_t i = 0; i < s->declared_count; i++)
        free(s->declared[i].value);
    free(s);
}

const char *settings_origin(const settings *s) {
    return s->origin;
}

void settings_mark_stored(settings *s) {
    s->are_stored = true;
}

bool settings_are_stored(const settings *s) {
    return s->are_stored;
}

/* The exact spelling if there is one, and else any that differs from it only in case. */
static entry *find(const entry *entries, size_t count, const char *key) {
    const entry *alike = NULL;
    const size_t length = strlen(key);
    for (const entry *e = entries; e < entries + count; e++) {
        if (e->length != length)
            continue;
        if (strcmp(e->key, key) == 0)
            return (entry *)e;
        if (!e->minds_case && xp_text_equal(e->key, key))
            alike = e;
    }
    return (entry *)alike;
}

static entry *find_given(const settings *s, const char *key) {
    return find(s->given, s->given_count, key);
}

static entry *find_declared(const settings *s, const char *key) {
    return find(s->declared, s->declared_count, key);
}

static expint_status place(const settings *s, const char *key, const entry *given,
                           expint_error *error) {
    if (!given)
        xp_describe(error, error->status, "%s: %s: %s", s->origin, key, error->message);
    else if (given->line == FROM_COMMAND_LINE)
        xp_describe(error, error->status, "--set %s: %s", key, error->message);
    else
        xp_describe(error, error->status, "%s:%d: %s: %s", s->origin, given->line, key,
                    error->message);
    return error->status;
}

expint_status settings_blame(const settings *s, const char *key, expint_error *error) {
    return place(s, key, find_given(s, key), error);
}

expint_status settings_put(settings *s, const char *key, const char *value, int line,
                           expint_error *error) {
    entry next = {.line = line};
    next.length = xp_text_copy(next.key, sizeof next.key, key);
    xp_text_lower(next.key);
    /* A model file may have both F and f. Until its keys are read, spellings are kept apart. */
    if (strncmp(next.key, MODEL_SECTION, strlen(MODEL_SECTION)) == 0 &&
        strcmp(next.key, "model.name") != 0)
        snprintf(next.key, sizeof next.key, "%s%s", MODEL_SECTION, key + strlen(MODEL_SECTION));
    size_t i = 0;
    while (i < s->given_count && strcmp(s->given[i].key, next.key) != 0)
        i++;

    if (i == MAX_GIVEN || (i < s->given_count && line != FROM_COMMAND_LINE)) {
        if (i == MAX_GIVEN)
            xp_describe(error, EXPINT_BAD_INPUT, "a run may have at most %d keys", MAX_GIVEN);
        else
            xp_describe(error, EXPINT_BAD_INPUT, "repeated; first given on line %d",
                        s->given[i].line);
        return place(s, next.key, &next, error);
    }
    if (!(next.value = strdup(value)))
        return XP_OUT_OF_MEMORY(error, "the settings");
    if (i == s->given_count)
        s->given_count++;
    free(s->given[i].value);
    s->given[i] = next;
    return EXPINT_OK;
}

const char *settings_given(const settings *s, const char *key) {
    const entry *given = find_given(s, key);
    return given ? given->value : NULL;
}

bool settings_from_command_line(const settings *s, const char *key) {
    const entry *given = find_given(s, key);
    return given && given->line == FROM_COMMAND_LINE;
}

const char *settings_given_key(const settings *s, size_t index) {
    return index < s->given_count ? s->given[index].key : NULL;
}

static void remove_given(settings *s, entry *e) {
    entry *last = &s->given[--s->given_count];
    free(e->value);
    memmove(e, e + 1, (size_t)(last - e) * sizeof *e);
    last->value = NULL;
}

void settings_withdraw(settings *s, const char *key) {
    if (find_given(s, key))
        remove_given(s, find_given(s, key));
}

const char *settings_in_use(const settings *s, const char *key) {
    const entry *e = find_declared(s, key);
    return e ? e->value : NULL;
}

/* Leaves one of the spellings of a key: the last, if it comes from the command line. */
static void merge_spellings(settings *s, const char *key) {
    entry *kept = NULL;
    for (entry *e = s->given; e < s->given + s->given_count; e++) {
        if (e->minds_case || !xp_text_equal(e->key, key))
            continue;
        const bool overrides = e->line == FROM_COMMAND_LINE, replaces = !kept || overrides;
        if (!replaces && kept->line != FROM_COMMAND_LINE)
            settings_refuse(s, e->key, "repeated; first given on line %d", kept->line);
        if (kept) {
            remove_given(s, overrides ? kept : e);
            e--;
        }
        kept = replaces ? e : kept;
    }
}

/* Null if there are too many keys. */
static entry *declare(settings *s, const char *key) {
    entry *e = find_declared(s, key);
    if (e || s->declared_count == MAX_DECLARED)
        return e;
    e = &s->declared[s->declared_count++];
    e->length = xp_text_copy(e->key, MAX_KEY, key);
    return find_declared(s, key);
}

void settings_mind_case(settings *s, const char *key) {
    for (entry *given = s->given; given < s->given + s->given_count; given++)
        given->minds_case = given->minds_case || xp_text_equal(given->key, key);
    entry *e = declare(s, key);
    if (e)
        e->minds_case = true;
}

const char *settings_take(settings *s, const char *key) {
    declare(s, key);
    merge_spellings(s, key);
    return settings_given(s, key);
}

void settings_require(settings *s, const char *key) {
    if (!settings_take(s, key))
        settings_refuse(s, key, "missing; it has no default");
}

void settings_record(settings *s, const char *key, const char *value) {
    entry *e = declare(s, key);
    char *copy = e && value ? strdup(value) : NULL;
    if (!e)
        xp_describe(&s->complaint, EXPINT_BAD_INPUT,
                    "a run may have at most %d keys, which are the model's parameters and about 50 "
                    "of the program's; make some parameters helpers, without the keyword",
                    MAX_DECLARED);
    else if (value && !copy)
        xp_describe(&s->complaint, EXPINT_NO_MEMORY, "out of memory for the settings");
    if (!e || (value && !copy))
        return;
    free(e->value);
    e->value = copy;
}

void settings_record_read(settings *s, const char *key, const char *value, bool is_default) {
    settings_record(s, key, value);
    if (find_declared(s, key))
        find_declared(s, key)->is_default = is_default;
}

void settings_mark_unused(settings *s, const char *chooser, const char *const *keys) {
    for (; *keys; keys++)
        if (find_declared(s, *keys))
            xp_text_copy(find_declared(s, *keys)->chooser, MAX_KEY, chooser);
}

/* A run.ini lists every default, and a choice on the command line overrules the file on purpose. */
static bool is_counted_on(const settings *s, const entry *e) {
    const bool is_overruled =
        settings_from_command_line(s, e->chooser) ||
        (strcmp(e->chooser, "initial.kind") == 0 && settings_from_command_line(s, "initial.file"));
    return settings_from_command_line(s, e->key) ||
           (find_given(s, e->key) && !is_overruled &&
            !(e->is_default && find_given(s, "run.format")));
}

void settings_warn_of_unused(const settings *s, warning_list *warnings) {
    for (const entry *e = s->declared; e < s->declared + s->declared_count; e++)
        if (*e->chooser && is_counted_on(s, e))
            add_warning(warnings, "%s has no effect, because %s is %s%s", e->key, e->chooser,
                        find_given(s, e->chooser) ? "" : "not set, which means ",
                        settings_in_use(s, e->chooser));
}

void settings_refuse(settings *s, const char *key, const char *format, ...) {
    if (s->complaint.status != EXPINT_OK)
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(s->complaint.message, sizeof s->complaint.message, format, arguments);
    va_end(arguments);
    s->complaint.status = EXPINT_BAD_INPUT;
    settings_blame(s, key, &s->complaint);
}

expint_status settings_complaint(const settings *s, expint_error *error) {
    if (s->complaint.status != EXPINT_OK)
        *error = s->complaint;
    return s->complaint.status;
}

static const char *name_of(const char *key) {
    const char *dot = strchr(key, '.');
    return dot ? dot + 1 : key;
}

/* The right name in the wrong section, or a part of a name, is as near as a small slip. */
static size_t key_distance(const char *given, const char *valid) {
    const size_t whole = xp_text_distance(given, valid);
    const char *name = name_of(given), *valid_name = name_of(valid);
    size_t by_name = 2 * xp_text_distance(name, valid_name) + 1;
    if (strlen(name) >= 3 && (strstr(valid_name, name) || strstr(name, valid_name)) &&
        strlen(valid_name) >= 3 && strncmp(given, valid, (size_t)(name - given)) == 0)
        by_name = by_name < 3 ? by_name : 3;
    return 2 * whole < by_name ? 2 * whole
                               : by_name + (strncmp(given, valid, (size_t)(name - given)) != 0);
}

static expint_status refuse_unknown(const settings *s, const entry *given, const char *nearest,
                                    expint_error *error) {
    xp_describe(error, EXPINT_BAD_INPUT, "unknown key; did you mean %s?", nearest);
    return place(s, given->key, given, error);
}

static expint_status refuse_far_off(const settings *s, const entry *given, expint_error *error) {
    const size_t section = (size_t)(name_of(given->key) - given->key);
    char names[600] = "";
    for (const entry *valid = s->declared; valid < s->declared + s->declared_count; valid++)
        if (section > 0 && strncmp(valid->key, given->key, section) == 0)
            xp_text_list(names, sizeof names, name_of(valid->key));
    xp_describe(error, EXPINT_BAD_INPUT, "unknown key; for this model, its section has %s",
                *names ? names : "none");
    return place(s, given->key, given, error);
}

expint_status settings_check(const settings *s, expint_error *error) {
    if (s->declared_count == MAX_DECLARED && s->complaint.status != EXPINT_OK)
        return settings_complaint(s, error); /* known keys may have found no room */
    for (const entry *given = s->given; given < s->given + s->given_count; given++) {
        if (find_declared(s, given->key))
            continue;
        const entry *nearest = s->declared;
        for (const entry *valid = s->declared; valid < s->declared + s->declared_count; valid++)
            if (key_distance(given->key, valid->key) < key_distance(given->key, nearest->key))
                nearest = valid;
        /* In half edits: a third of the name may be wrong, and the section too. */
        const size_t slip = 2 * (strlen(name_of(given->key)) / 3) + 2;
        return key_distance(given->key, nearest->key) <= slip
                   ? refuse_unknown(s, given, nearest->key, error)
                   : refuse_far_off(s, given, error);
    }
    return settings_complaint(s, error);
}

expint_status settings_missing(settings *s, const char *key, expint_error *error) {
    for (const entry *given = s->given; given < s->given + s->given_count; given++)
        if (xp_text_distance(given->key, key) <= 2 ||
            strcmp(name_of(given->key), name_of(key)) == 0)
            return refuse_unknown(s, given, key, error);
    settings_require(s, key);
    return settings_complaint(s, error);
}

void settings_write(const settings *s, FILE *out) {
    static const char *const SECTIONS[] = {"model.",      "forcing.",  "initial.", "time.",
                                           "statistics.", "lyapunov.", "output.",  "run."};
    for (size_t i = 0; i < XP_COUNT(SECTIONS); i++) {
        const size_t length = strlen(SECTIONS[i]);
        bool opened = false;
        for (const entry *e = s->declared; e < s->declared + s->declared_count; e++) {
            if (strncmp(e->key, SECTIONS[i], length) != 0)
                continue;
            if (!opened)
                fprintf(out, "\n[%.*s]\n", (int)length - 1, SECTIONS[i]);
            opened = true;
            if (e->value)
                fprintf(out, "%s = %s\n", e->key + length, e->value);
            else
                fprintf(out, "; %s is not set\n", e->key + length);
        }
    }
}
