#include "src/outputs/folder.h"

#include "src/figures/figures.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

static const char LOCK_NAME[] = ".lock";

static const char *const RUN_NAMES[] = {"run.ini",
                                        "summary.json",
                                        "series.csv",
                                        "spectrum.csv",
                                        "final_state.csv",
                                        "final_state.h5",
                                        "final_state.xdmf",
                                        "final_members.h5",
                                        "initial_state.csv",
                                        "initial_state.h5",
                                        "method.tableau",
                                        "fftw.wisdom",
                                        "checkpoint.h5",
                                        "trajectory.h5",
                                        "snapshot_[0-9][0-9][0-9][0-9][0-9][0-9].h5",
                                        "snapshots.xdmf",
                                        "structure_functions.csv",
                                        "exponents.csv",
                                        "pdf.csv",
                                        "budget.csv",
                                        "lyapunov.csv",
                                        "members.csv",
                                        "space_time.csv",
                                        "vorticity.csv",
                                        "fields.csv",
                                        "spectra.h5",
                                        "spectra.csv",
                                        "exact.csv",
                                        MODEL_COPY,
                                        NULL};
static const char *const BENCH_NAMES[] = {
    "bench.json", "bench.csv", "bench_series.csv", "bench_spectra.csv", "bench_exact.csv",
    "bench.ini",  NULL};
static const char *const ORDER_NAMES[] = {"order.json", "order.csv", "order.ini", NULL};
static const char *const CHECK_NAMES[] = {"check.json",    "conditions.csv", "metrics.csv",
                                          "stability.csv", "regions.csv",    NULL};
static const char *const MODES_NAMES[] = {"modes.json", "modes.csv", "modes.ini", NULL};

/* Whether that is the file of this stem and ending, or its temporary one. Both are patterns. */
static bool is_named(const char *file, const char *stem, const char *ending) {
    char pattern[128];
    snprintf(pattern, sizeof pattern, "%s%s?(?(%c*)" TEMPORARY_SUFFIX ")", stem, ending,
             TEMPORARY_MARK);
    return fnmatch(pattern, file, FNM_EXTMATCH) == 0;
}

static bool is_data_of(file_group group, const char *file) {
    static const char *const *const NAMES[] = {RUN_NAMES, BENCH_NAMES, ORDER_NAMES, CHECK_NAMES,
                                               MODES_NAMES};
    for (const char *const *own = NAMES[group]; *own; own++)
        if (is_named(file, *own, ""))
            return true;
    return false;
}

static bool is_file_of(file_group group, const char *file) {
    if (is_data_of(group, file))
        return true;
    for (const figure *const *table = FIGURE_TABLES; *table; table++)
        for (const figure *f = *table; f->name; f++)
            if (is_named(file, f->name, ".@(png|pdf|svg|gp)") && is_data_of(group, f->data))
                return true;
    return false;
}

static expint_status clear(const char *path, file_group group, bool force, expint_error *error) {
    DIR *listing = opendir(path);
    if (!listing)
        return write_failed(path, error);
    /* First, so that a kill in the middle leaves nothing that looks resumable. */
    if (force && group == RUN_FILES) {
        unlinkat(dirfd(listing), "run.ini", 0);
        unlinkat(dirfd(listing), "checkpoint.h5", 0);
    }
    expint_status status = EXPINT_OK;
    for (const struct dirent *entry; status == EXPINT_OK && (entry = readdir(listing));) {
        if (!is_file_of(group, entry->d_name))
            continue;
        if (!force)
            status = XP_REFUSE(error,
                               "%s already holds results (%s); choose another --out, or add "
                               "--force to replace them",
                               path, entry->d_name);
        else if (unlinkat(dirfd(listing), entry->d_name, 0) != 0)
            status = write_failed(path_in(path, entry->d_name).text, error);
    }
    closedir(listing);
    return status;
}

void folder_remove_leftovers(const result_folder *folder) {
    DIR *listing = opendir(folder->path);
    for (const struct dirent *entry; listing && (entry = readdir(listing));)
        if (strchr(entry->d_name, TEMPORARY_MARK) && is_file_of(RUN_FILES, entry->d_name))
            unlinkat(dirfd(listing), entry->d_name, 0);
    if (listing)
        closedir(listing);
}

static expint_status set_path(result_folder *folder, const char *path, expint_error *error) {
    if (*path == '\0' || strlen(path) >= sizeof folder->path)
        return XP_REFUSE(error, "the name of the folder is empty or too long");
    snprintf(folder->path, sizeof folder->path, "%s", path);
    return EXPINT_OK;
}

/* One that its owner has just removed locks nothing. */
static bool is_still_named(int descriptor, const char *path) {
    struct stat held, named;
    return fstat(descriptor, &held) == 0 && stat(path, &named) == 0 && held.st_ino == named.st_ino;
}

static expint_status refuse_in_use(const result_folder *folder, expint_error *error) {
    return XP_REFUSE(error, "%s is in use: another expturb is writing to it", folder->path);
}

/* The kernel drops a lock when the process ends, however it ends. That of the folder itself stays
 * on one machine under NFS and Lustre, but it is the one that the first release takes. */
static expint_status take_lock(result_folder *folder, expint_error *error) {
    const file_path path = path_in(folder->path, LOCK_NAME);
    folder->is_open = true;
    folder->lock = -1;
    folder->local_lock = open(folder->path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (flock(folder->local_lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        return refuse_in_use(folder, error);
    const int lock = open(path.text, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (lock < 0)
        return write_failed(folder->path, error);
    const bool is_locked = flock(lock, LOCK_EX | LOCK_NB) == 0;
    if (is_locked ? !is_still_named(lock, path.text) : errno == EWOULDBLOCK) {
        close(lock);
        return refuse_in_use(folder, error);
    }
    folder->lock = lock;
    if (!is_locked)
        fprintf(stderr,
                "expturb: warning: this file system has no locks; keep other runs out of %s\n",
                folder->path);
    return EXPINT_OK;
}

static expint_status make_folders(char *path, expint_error *error) {
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(path, 0777); /* the last one reports any failure */
        *slash = '/';
    }
    if (mkdir(path, 0777) == 0 || is_folder(path))
        return EXPINT_OK;
    if (errno == EEXIST || errno == ENOTDIR)
        return XP_REFUSE(error, "%s is not a folder", path);
    return write_failed(path, error);
}

static expint_status make_fresh(result_folder *folder, const char *stem, expint_error *error) {
    char parent[] = "out";
    XP_TRY(make_folders(parent, error));
    for (int number = 1; number < INT_MAX; number++) {
        snprintf(folder->path, sizeof folder->path, "%s/%s-%d", parent, stem, number);
        if (mkdir(folder->path, 0777) == 0)
            return EXPINT_OK;
        if (errno != EEXIST)
            break;
    }
    return write_failed(folder->path, error);
}

expint_status folder_claim(result_folder *folder, const char *path, const char *stem,
                           file_group group, bool force, expint_error *error) {
    if (path)
        XP_TRY(set_path(folder, path, error));
    XP_TRY(path ? make_folders(folder->path, error) : make_fresh(folder, stem, error));
    XP_TRY(take_lock(folder, error));
    return clear(folder->path, group, force, error);
}

expint_status folder_reopen(result_folder *folder, const char *path, expint_error *error) {
    XP_TRY(set_path(folder, path, error));
    if (!is_folder(path))
        return XP_REFUSE(error, "%s is not a folder", path);
    return take_lock(folder, error);
}

void folder_release(result_folder *folder) {
    if (folder->is_open && folder->lock >= 0) {
        unlink(path_in(folder->path, LOCK_NAME).text);
        close(folder->lock);
    }
    if (folder->is_open && folder->local_lock >= 0)
        close(folder->local_lock);
}
