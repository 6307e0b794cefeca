#include "src/formats/output.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <time.h>
#include <unistd.h>

/* A path that does not fit becomes empty, which no call can open. */
static file_path join(const char *first, const char *between, const char *second) {
    file_path path;
    if (snprintf(path.text, sizeof path.text, "%s%s%s", first, between, second) >=
        (int)sizeof path.text)
        path.text[0] = '\0';
    return path;
}

file_path path_in(const char *folder, const char *name) {
    if (name[0] == '/' || *folder == '\0')
        return join("", "", name);
    return join(folder, folder[strlen(folder) - 1] == '/' ? "" : "/", name);
}

file_path temporary_path(const char *path) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    char mark[48];
    snprintf(mark, sizeof mark, "%c%llx%08lx%x", TEMPORARY_MARK, (unsigned long long)now.tv_sec,
             (unsigned long)now.tv_nsec, (unsigned)getpid());
    return join(path, mark, TEMPORARY_SUFFIX);
}

file_path folder_of(const char *path) {
    file_path folder = join(path, "", "");
    char *slash = strrchr(folder.text, '/');
    *(slash ? slash + 1 : folder.text) = '\0';
    return folder;
}

bool path_exists(const char *path) {
    return access(path, F_OK) == 0;
}

bool is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool is_regular_file(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

expint_status write_failed(const char *path, expint_error *error) {
    return XP_FAIL(error, WRITE_FAILED, "cannot write %s: %s", path,
                   errno ? strerror(errno) : "the write failed");
}

static bool sync_path(const char *path) {
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    /* Some file systems cannot sync a folder, and say so with EINVAL. */
    const bool is_synced = file >= 0 && (fsync(file) == 0 || errno == EINVAL);
    const int cause = errno;
    if (file >= 0)
        close(file);
    errno = cause;
    return is_synced;
}

expint_status make_durable(const char *path, expint_error *error) {
    return sync_path(path) ? EXPINT_OK : write_failed(path, error);
}

expint_status publish(const char *temporary, const char *path, expint_status status,
                      expint_error *error) {
    if (status == EXPINT_OK && (!sync_path(temporary) || rename(temporary, path) != 0))
        status = write_failed(path, error);
    if (status != EXPINT_OK) {
        unlink(temporary);
        return status;
    }
    const file_path folder = folder_of(path);
    return make_durable(*folder.text ? folder.text : ".", error);
}

expint_status write_file(const char *folder, const char *name, file_writer write,
                         const void *content, expint_error *error) {
    const file_path path = path_in(folder, name), temporary = temporary_path(path.text);
    FILE *out = fopen(temporary.text, "we");
    if (!out)
        return write_failed(path.text, error);
    errno = 0;
    write(out, content);
    const bool written = fflush(out) == 0 && !ferror(out);
    expint_status status = written ? EXPINT_OK : write_failed(path.text, error);
    if (fclose(out) != 0 && written)
        status = write_failed(path.text, error);
    return publish(temporary.text, path.text, status, error);
}

static void put_text(FILE *out, const void *text) {
    fputs(text, out);
}

expint_status write_text(const char *folder, const char *name, const char *text,
                         expint_error *error) {
    return write_file(folder, name, put_text, text, error);
}

static void put_copy(FILE *out, const void *content) {
    FILE *original = *(FILE *const *)content;
    char buffer[1 << 16];
    for (size_t count; (count = fread(buffer, 1, sizeof buffer, original)) > 0;)
        if (fwrite(buffer, 1, count, out) != count)
            return;
}

expint_status write_copy(const char *folder, const char *name, FILE *original,
                         expint_error *error) {
    XP_TRY(write_file(folder, name, put_copy, &original, error));
    return ferror(original) ? write_failed(path_in(folder, name).text, error) : EXPINT_OK;
}

char *write_to_memory(file_writer write, const void *content) {
    char *text = NULL;
    size_t length = 0;
    FILE *out = open_memstream(&text, &length);
    if (!out)
        return NULL;
    write(out, content);
    const bool written = !ferror(out);
    if (fclose(out) == 0 && written)
        return text;
    free(text);
    return NULL;
}

double free_disk_bytes(const char *folder) {
    file_path path = path_in("", folder);
    for (char *slash; !path_exists(path.text) && (slash = strrchr(path.text, '/')) && path.text[1];)
        slash[slash == path.text] = '\0';
    struct statvfs disk;
    if (statvfs(path_exists(path.text) ? path.text : ".", &disk) != 0 || disk.f_blocks == 0)
        return INFINITY;
    return (double)disk.f_bavail * (double)disk.f_frsize;
}

void print_cell(FILE *out, int width, int digits, double value) {
    if (isnan(value))
        fprintf(out, " %*s", width, "-");
    else
        fprintf(out, " %*.*g", width, digits, value);
}
