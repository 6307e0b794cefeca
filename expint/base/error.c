#include "expint/base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void xp_describe(expint_error *error, expint_status status, const char *format, ...) {
    if (!error)
        return;
    /* The old message may be one of the arguments. */
    char message[sizeof error->message] = "";
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    memcpy(error->message, message, sizeof message);
    error->status = status;
    error->callback_code = 0;
}

expint_status xp_callback_failed(expint_error *error, const char *callback, int code) {
    xp_describe(error, EXPINT_CALLBACK_FAILED, "the %s callback returned %d", callback, code);
    if (error)
        error->callback_code = code;
    return EXPINT_CALLBACK_FAILED;
}
