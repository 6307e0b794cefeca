#include "models/graph/workspace.h"

#include "expint/base/machine.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCK_BYTES = 16 << 10, MOST_SCRATCH_BYTES = 256 << 20, ALIGNMENT = 16 };

struct arena_item {
    arena_item *earlier;
    void (*release)(void *block);
    _Alignas(ALIGNMENT) char bytes[];
};

void arena_release(arena *a) {
    while (a->last) {
        arena_item *item = a->last;
        a->last = item->earlier;
        if (item->release)
            item->release(item->bytes);
        free(item);
    }
    *a = (arena){NULL, NULL, 0, 0};
}

static expint_status attempt(workspace *w, workspace_job job, void *context) {
    if (setjmp(w->on_failure) != 0)
        return w->error->status;
    job(w, context);
    return EXPINT_OK;
}

expint_status workspace_run(const char *origin, arena *kept, workspace_job job, void *context,
                            expint_error *error) {
    workspace w = {.origin = origin, .kept = kept ? kept : &w.scratch, .error = error};
    const expint_status status = attempt(&w, job, context);
    arena_release(&w.scratch);
    return status;
}

void refuse_at(workspace *w, text_place at, const char *format, ...) {
    char cause[sizeof w->error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (at.line >= FIRST_KEY_LINE)
        xp_describe(w->error, EXPINT_BAD_INPUT, "%sat character %d: %s",
                    w->key_places[at.line - FIRST_KEY_LINE], at.column, cause);
    else if (at.line > 0)
        xp_describe(w->error, EXPINT_BAD_INPUT, "%s:%d:%d: %s", w->origin, at.line, at.column,
                    cause);
    else
        xp_describe(w->error, EXPINT_BAD_INPUT, "%s: %s", w->origin, cause);
    longjmp(w->on_failure, 1);
}

static bool is_intended(const char *text, int line) {
    for (; text && line > 1; line--)
        text = strchr(text, '\n') ? strchr(text, '\n') + 1 : NULL;
    text = text ? text + strcspn(text, "#\n") : "";
    return *text == '#' && strncmp(text + strspn(text, "# \t"), "intended", 8) == 0;
}

static const char *placed(workspace *w, text_place at, const char *cause, const char *ending) {
    if (at.line >= FIRST_KEY_LINE)
        return workspace_text(w, "%s%s", w->key_places[at.line - FIRST_KEY_LINE], cause);
    if (at.line == 0)
        return workspace_text(w, "%s", cause);
    return is_intended(w->text, at.line)
               ? NULL
               : workspace_text(w, "%s:%d: %s%s", w->origin, at.line, cause, ending);
}

const char *warning_at(workspace *w, text_place at, const char *cause) {
    return placed(w, at, cause, ". If it is right, end the line with # intended");
}

static void add_remark(workspace *w, const char *text, bool is_note) {
    if (!text)
        return;
    remark **last = &w->remarks;
    for (; *last; last = &(*last)->next)
        if (strcmp((*last)->text, text) == 0)
            return;
    *last = KEPT(w, remark, 1);
    **last = (remark){text, is_note, NULL};
}

void warn_at(workspace *w, text_place at, const char *format, ...) {
    char cause[400];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    add_remark(w, warning_at(w, at, cause), false);
}

void note_at(workspace *w, text_place at, const char *text) {
    add_remark(w, placed(w, at, text, ""), true);
}

void workspace_require(workspace *w, expint_status status) {
    if (status != EXPINT_OK)
        longjmp(w->on_failure, 1);
}

static arena_item *add_item(workspace *w, arena *a, size_t bytes) {
    arena_item *item = calloc(1, sizeof *item + bytes);
    if (!item)
        workspace_require(w, XP_OUT_OF_MEMORY(w->error, "the model"));
    item->earlier = a->last;
    a->bytes += bytes;
    return a->last = item;
}

static void *take(workspace *w, arena *a, size_t count, size_t size) {
    const size_t bytes = (count * size / ALIGNMENT + 1) * ALIGNMENT;
    if (bytes > BLOCK_BYTES / 4)
        return add_item(w, a, bytes)->bytes;
    if (bytes > a->room_bytes) {
        a->room = add_item(w, a, BLOCK_BYTES)->bytes;
        a->room_bytes = BLOCK_BYTES;
    }
    a->room += bytes;
    a->room_bytes -= bytes;
    return a->room - bytes;
}

void *workspace_scratch(workspace *w, size_t count, size_t size) {
    if ((double)count * (double)size + (double)w->scratch.bytes > MOST_SCRATCH_BYTES)
        refuse_at(w, w->at, "the equations are too large once they are written out");
    return take(w, &w->scratch, count, size);
}

void *workspace_keep(workspace *w, size_t count, size_t size) {
    return take(w, w->kept, count, size);
}

void *workspace_keep_with(workspace *w, size_t size, void (*release)(void *block)) {
    arena_item *item = add_item(w, w->kept, size);
    item->release = release;
    return item->bytes;
}

static void release_doubles(void *block) {
    xp_release(*(double **)block);
}

double *workspace_keep_doubles(workspace *w, size_t count) {
    double **owner = workspace_keep_with(w, sizeof *owner, release_doubles);
    if (!(*owner = xp_allocate(count)))
        workspace_require(w, XP_OUT_OF_MEMORY(w->error, "the model"));
    return *owner;
}

const char *workspace_text(workspace *w, const char *format, ...) {
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    const size_t size = strlen(text) + 1;
    return memcpy(KEPT(w, char, size), text, size);
}
