/* Sentences that tell the user what to distrust, and what to change. */
#ifndef MODELS_SUPPORT_WARNINGS_H
#define MODELS_SUPPORT_WARNINGS_H

#include "expint/base/error.h"

enum { MOST_WARNINGS = 32, WARNING_BYTES = 600 };

typedef struct {
    char texts[MOST_WARNINGS][WARNING_BYTES];
    size_t count;
} warning_list;

/* Each is one line, and is kept once. */
void add_warning(warning_list *list, const char *format, ...) XP_PRINTF(2, 3);

#endif
