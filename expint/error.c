#include "expint/error.h"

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

expint_status xp_phi_status(phi_status status, expint_error *error) {
    switch (status) {
    case PHI_OK:
        return EXPINT_OK;
    case PHI_NO_MEMORY:
        return XP_OUT_OF_MEMORY(error, "matrix phi functions");
    case PHI_NOT_FINITE:
        return XP_FAIL(error, EXPINT_BLOW_UP, "a matrix phi function is not finite");
    case PHI_NO_CONVERGENCE:
        return XP_FAIL(error, EXPINT_NO_CONVERGENCE,
                       "the Krylov projection cannot reach its tolerance");
    default:
        return EXPINT_CALLBACK_FAILED;
    }
}
