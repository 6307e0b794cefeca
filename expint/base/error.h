#ifndef EXPINT_BASE_ERROR_H
#define EXPINT_BASE_ERROR_H

#include "expint/expint.h"

#define XP_PRINTF(text, first) __attribute__((format(printf, text, first)))
#define XP_MUST_USE __attribute__((warn_unused_result))
#define XP_COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* Returns from the calling function unless the call succeeds. */
#define XP_TRY(call)                                                                               \
    do {                                                                                           \
        const expint_status tried_ = (call);                                                       \
        if (tried_ != EXPINT_OK)                                                                   \
            return tried_;                                                                         \
    } while (0)

/* Fills `error`, which may be null. */
void xp_describe(expint_error *error, expint_status status, const char *format, ...)
    XP_PRINTF(3, 4);

/* A macro, so that static analysis sees which status comes back. */
#define XP_FAIL(error, status, ...)                                                                \
    (xp_describe(error, status, __VA_ARGS__), (expint_status)(status))
#define XP_REFUSE(error, ...) XP_FAIL(error, EXPINT_BAD_INPUT, __VA_ARGS__)
#define XP_OUT_OF_MEMORY(error, purpose)                                                           \
    XP_FAIL(error, EXPINT_NO_MEMORY, "out of memory for %s", purpose)

expint_status xp_callback_failed(expint_error *error, const char *callback, int code);

#endif
