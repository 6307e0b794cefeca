/* Memory and failure while a model file is read and compiled. All memory belongs to an arena, so a
 * failure can jump straight out of any depth and lose nothing. */
#ifndef MODELS_GRAPH_WORKSPACE_H
#define MODELS_GRAPH_WORKSPACE_H

#include "expint/base/error.h"

#include <setjmp.h>
#include <string.h>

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

/* What is said of a file that is valid. A note is only for those who ask. */
typedef struct remark {
    const char *text;
    bool is_note;
    struct remark *next;
} remark;

typedef struct workspace {
    const char *origin; /* names the file */
    const char *text;   /* of the file, or null */
    remark *remarks;    /* they are kept */
    text_place at;      /* the statement in hand, for a failure that has no place of its own */
    arena scratch, *kept;
    const char **key_places; /* how a message about one of those lines begins */
    size_t key_count;
    expint_error *error;
    jmp_buf on_failure;
} workspace;

typedef void (*workspace_job)(workspace *w, void *context);

/* Does the job, and frees its scratch. The caller releases `kept` whether or not this fails; if it
 * is null, nothing outlasts the job. */
expint_status workspace_run(const char *origin, arena *kept, workspace_job job, void *context,
                            expint_error *error);

_Noreturn void refuse_at(workspace *w, text_place at, const char *format, ...) XP_PRINTF(3, 4);

/* Both say nothing if the comment of that line begins with "intended". */
void warn_at(workspace *w, text_place at, const char *format, ...) XP_PRINTF(3, 4);
void note_at(workspace *w, text_place at, const char *text);

/* What warn_at would say, or null. */
const char *warning_at(workspace *w, text_place at, const char *cause);

/* Ends the job unless the status, which w->error then describes, is good. */
void workspace_require(workspace *w, expint_status status);

/* Zeroed memory: the first lasts for the job, and the others as long as the kept arena. */
void *workspace_scratch(workspace *w, size_t count, size_t size);
void *workspace_keep(workspace *w, size_t count, size_t size);
double *workspace_keep_doubles(workspace *w, size_t count);

#define SCRATCH(w, type, count) ((type *)workspace_scratch(w, count, sizeof(type)))
#define KEPT(w, type, count) ((type *)workspace_keep(w, count, sizeof(type)))

/* A kept block that `release` is called on before it goes. */
void *workspace_keep_with(workspace *w, size_t size, void (*release)(void *block));

/* Scratch with room for one item more than `count`, which it holds already. The room is the next
 * power of two, so it need not be stored. */
static inline void *workspace_grow(workspace *w, void *items, size_t count, size_t size) {
    if ((count & (count - 1)) != 0)
        return items;
    void *larger = workspace_scratch(w, count > 0 ? 2 * count : 1, size);
    return count > 0 ? memcpy(larger, items, count * size) : larger;
}

#define APPEND(w, items, count)                                                                    \
    ((items) = workspace_grow(w, items, count, sizeof(__typeof__(*(items)))), &(items)[(count)++])

const char *workspace_text(workspace *w, const char *format, ...) XP_PRINTF(2, 3);

#endif
