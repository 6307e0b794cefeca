/* Files that appear whole or not at all, in a folder that one process owns. */
#ifndef SRC_FORMATS_OUTPUT_H
#define SRC_FORMATS_OUTPUT_H

#include "expint/base/error.h"

#include <limits.h>
#include <stdio.h>

/* Any status but EXPINT_BAD_INPUT makes the program exit with 1. */
#define WRITE_FAILED EXPINT_CALLBACK_FAILED

#define TEMPORARY_SUFFIX ".partial"
#define TEMPORARY_MARK '~'

/* Leaves room in a path for any name that the program writes. */
enum { MAX_FOLDER = PATH_MAX - 96 };

typedef struct {
    char text[PATH_MAX];
} file_path;

file_path path_in(const char *folder, const char *name);

/* One that was never used before: another process may be writing the same file, and the caches of
 * other machines may still take an old name for the file that it has since become. */
file_path temporary_path(const char *path);

file_path folder_of(const char *path);
bool path_exists(const char *path);
bool is_folder(const char *path);
bool is_regular_file(const char *path);

/* What may still be written to the disk that this folder is on, or will be; infinite if unknown. */
double free_disk_bytes(const char *folder);

/* Describes errno. */
expint_status write_failed(const char *path, expint_error *error);

typedef void (*file_writer)(FILE *out, const void *content);

/* Writes a temporary file and renames it. */
expint_status write_file(const char *folder, const char *name, file_writer write,
                         const void *content, expint_error *error);
expint_status write_text(const char *folder, const char *name, const char *text,
                         expint_error *error);
expint_status write_copy(const char *folder, const char *name, FILE *original, expint_error *error);

/* If `status` is good, renames the temporary file into place once it is on the disk, and waits for
 * the new name to be there too. Otherwise removes it. */
expint_status publish(const char *temporary, const char *path, expint_status status,
                      expint_error *error);

/* Waits until a file or folder is on the disk. */
expint_status make_durable(const char *path, expint_error *error);

/* What a writer writes, for the caller to free; null without memory. */
char *write_to_memory(file_writer write, const void *content);

/* A number in a table of text; a dash for NaN. */
void print_cell(FILE *out, int width, int digits, double value);

#endif
