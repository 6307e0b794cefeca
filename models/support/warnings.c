#include "models/support/warnings.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void add_warning(warning_list *list, const char *format, ...) {
    if (list->count == MOST_WARNINGS)
        return;
    char *text = list->texts[list->count];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, WARNING_BYTES, format, arguments);
    va_end(arguments);
    for (char *at = text; (at = strchr(at, '\n'));)
        *at = ' ';
    for (size_t i = 0; i < list->count; i++)
        if (strcmp(list->texts[i], text) == 0)
            return;
    list->count++;
}
