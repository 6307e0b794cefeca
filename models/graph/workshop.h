/* Memory and failure while a model file is read and compiled. All memory belongs to an arena, so a
 * failure can jump straight out of any depth and lose nothing. */
#ifndef MODELS_GRAPH_WORKSHOP_H
#define MODELS_GRAPH_WORKSHOP_H

#include "models/support/settings.h"

#include <setjmp.h>

typedef struct arena_item arena_item;

/* Zero is an empty one. */
typedef struct {
    arena_item *last;
    char *room;
    size_t room_bytes, bytes;
} arena;

void arena_release(arena *a);

/* Both count from 1; a line of 0 is no place. */
typedef struct {
    int line, column;
} text_place;

/* Text that is the value of a key counts as one of the lines from here on. */
enum { FIRST_KEY_LINE = 1 << 24 };

typedef struct workshop {
    const char *origin; /* names the file */
    text_place at;      /* the statement in hand, for a failure that has no place of its own */
    arena scratch, *kept;
    const settings *settings;
    const char **keys; /* of those lines */
    size_t key_count;
    expint_error *error;
    jmp_buf on_failure;
} workshop;

typedef void (*workshop_job)(workshop *w, void *context);

/* Does the job, and frees its scratch. The caller releases `kept` whether or not this fails. */
expint_status workshop_run(const char *origin, arena *kept, workshop_job job, void *context,
                           expint_error *error);

_Noreturn void refuse_at(workshop *w, text_place at, const char *format, ...) XP_PRINTF(3, 4);

/* Ends the job unless the status, which w->error then describes, is good. */
void workshop_require(workshop *w, expint_status status);

/* Zeroed memory: the first lasts for the job, and the others as long as the kept arena. */
void *workshop_scratch(workshop *w, size_t count, size_t size);
void *workshop_keep(workshop *w, size_t count, size_t size);
double *workshop_keep_doubles(workshop *w, size_t count);

#define SCRATCH(w, type, count) ((type *)workshop_scratch(w, count, sizeof(type)))
#define KEPT(w, type, count) ((type *)workshop_keep(w, count, sizeof(type)))

/* A kept block that `release` is called on before it goes. */
void *workshop_keep_with(workshop *w, size_t size, void (*release)(void *block));

/* Scratch with room for one item more than `count`, which it holds already. */
void *workshop_grow(workshop *w, void *items, size_t count, size_t size);

#define APPEND(w, items, count)                                                                    \
    ((items) = workshop_grow(w, items, count, sizeof(__typeof__(*(items)))), &(items)[(count)++])

const char *workshop_text(workshop *w, const char *format, ...) XP_PRINTF(2, 3);

#endif
