/* The keys of a run, as "section.key", each with the place that it came from.
 *
 * Reading a key declares it, so the readers are the only list of valid keys and defaults. A bad
 * value makes a reader return its default and keep the complaint. So read every key first, used or
 * not, and then call settings_check. */
#ifndef MODELS_SETTINGS_SETTINGS_H
#define MODELS_SETTINGS_SETTINGS_H

#include "models/support/warnings.h"

#include <complex.h>
#include <stdio.h>

typedef struct settings settings;

typedef enum { ANY_NUMBER, NOT_NEGATIVE, POSITIVE } number_range;

enum { FROM_COMMAND_LINE = 0, NUMBER_TEXT = 32 };

/* `origin` names the run file. Null without memory. */
settings *settings_create(const char *origin);
void settings_free(settings *s);
const char *settings_origin(const settings *s);

/* Marks settings that a run has stored whole: a key that they lack did not exist then. */
void settings_mark_stored(settings *s);
bool settings_are_stored(const settings *s);

/* The command line overrides the file; otherwise a repeated key is refused. */
expint_status settings_put(settings *s, const char *key, const char *value, int line,
                           expint_error *error);

/* The value as it was given, without declaring the key; null if it was not. */
const char *settings_given(const settings *s, const char *key);
bool settings_from_command_line(const settings *s, const char *key);

/* The keys that were given, in turn; null past the last. */
const char *settings_given_key(const settings *s, size_t index);

/* Leaves the key to its default, as if it had not been given. */
void settings_withdraw(settings *s, const char *key);

/* What settings_write says of a key; null if it is not set, or nothing has read it. */
const char *settings_in_use(const settings *s, const char *key);

/* A NaN or null default makes a key optional. */
double settings_real(settings *s, const char *key, double fallback, number_range range);
uint64_t settings_count(settings *s, const char *key, uint64_t fallback, uint64_t least,
                        uint64_t most);
bool settings_flag(settings *s, const char *key, bool fallback);
const char *settings_text(settings *s, const char *key, const char *fallback);

/* Returns an index into `names`, which ends with null. */
int settings_choice(settings *s, const char *key, int fallback, const char *const *names);

/* Reads 1 to `most` numbers into `values`, whose first `count` are the default. Counts them. */
size_t settings_reals(settings *s, const char *key, double *values, size_t count, size_t most,
                      number_range range);
size_t settings_counts(settings *s, const char *key, size_t *values, size_t count, size_t most,
                       size_t least_value, size_t most_value);
size_t settings_complexes(settings *s, const char *key, double complex *values, size_t count,
                          size_t most);

/* Declares a key of the model that only this very spelling gives. */
void settings_mind_case(settings *s, const char *key);

/* Declares a key that has no default. */
void settings_require(settings *s, const char *key);

/* For the readers above. The first declares the key and returns its given value, or null. */
const char *settings_take(settings *s, const char *key);
void settings_record_read(settings *s, const char *key, const char *value, bool is_default);

/* Changes what settings_write says of a key. */
void settings_record(settings *s, const char *key, const char *value);

/* Notes that the value of `chooser` leaves these keys, which have been read, without effect. */
void settings_mark_unused(settings *s, const char *chooser, const char *const *keys);
#define SETTINGS_UNUSED(s, chooser, ...)                                                           \
    settings_mark_unused(s, chooser, (const char *const[]){__VA_ARGS__, NULL})

/* Names those of them that the user seems to count on. */
void settings_warn_of_unused(const settings *s, warning_list *warnings);

/* Keeps a complaint about a key, unless there is an earlier one. */
void settings_refuse(settings *s, const char *key, const char *format, ...) XP_PRINTF(3, 4);

/* Puts a key's place before the message that `error` holds, and returns its status. */
expint_status settings_blame(const settings *s, const char *key, expint_error *error);

/* The first complaint. settings_check puts a key that nothing has read before it. */
expint_status settings_complaint(const settings *s, expint_error *error);
expint_status settings_check(const settings *s, expint_error *error);

/* Refuses a given key that looks like a slip for this missing one, or else the lack of it. */
expint_status settings_missing(settings *s, const char *key, expint_error *error);

/* Writes every declared key with the value in use, as a run file. */
void settings_write(const settings *s, FILE *out);

/* The shortest of 15, 16 or 17 digits that reads back as the same number. */
const char *format_number(double value, char text[NUMBER_TEXT]);

#endif
