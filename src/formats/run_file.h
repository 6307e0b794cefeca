#ifndef SRC_FORMATS_RUN_FILE_H
#define SRC_FORMATS_RUN_FILE_H

#include "models/settings/settings.h"

/* Each sets *s, even if it then fails, for settings_free. */
expint_status run_file_read(const char *path, settings **s, expint_error *error);
expint_status run_file_parse(const char *text, const char *origin, settings **s,
                             expint_error *error);

/* Applies "section.key=value" from the command line. */
expint_status run_file_override(settings *s, const char *assignment, expint_error *error);

/* A file_writer for settings. */
void run_file_write(FILE *out, const void *s);

#endif
