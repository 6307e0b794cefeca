#include "expint/base/memory.h"

#include "expint/base/error.h"

#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

static const double MEBIBYTE = 0x1p20, GIBIBYTE = 0x1p30;

/* Below this, the machine is not asked, which takes longer than a short run's step. */
static const double FITS_ANYWHERE = 16 * 0x1p20;

/* Without stdio, which may find no memory for its buffer. Empty if it cannot be read. */
static char *read_short_file(const char *path, char *text, size_t size) {
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    const ssize_t count = file >= 0 ? read(file, text, size - 1) : 0;
    if (file >= 0)
        close(file);
    text[count > 0 ? count : 0] = '\0';
    return text;
}

xp_memory_use xp_memory_in_use(void) {
    char text[256], *at = read_short_file("/proc/self/statm", text, sizeof text);
    double bytes[6];
    for (size_t i = 0; i < XP_COUNT(bytes); i++)
        bytes[i] = (double)strtoull(at, &at, 10) * (double)sysconf(_SC_PAGESIZE);
    return (xp_memory_use){bytes[0], bytes[1], bytes[5]};
}

static double limit_of(bool of_data) {
    struct rlimit limit;
    return getrlimit(of_data ? RLIMIT_DATA : RLIMIT_AS, &limit) == 0 &&
                   limit.rlim_cur != RLIM_INFINITY
               ? (double)limit.rlim_cur
               : INFINITY;
}

double xp_address_room(void) {
    const double mapped = limit_of(false), data = limit_of(true);
    if (isinf(mapped) && isinf(data))
        return INFINITY;
    const xp_memory_use use = xp_memory_in_use();
    return fmax(0, fmin(mapped - use.mapped, data - use.data));
}

/* The limit is the first number of a file, over the second if it has one, or over that of another.
 */
typedef struct {
    const char *limit, *divisor;
} limit_files;

/* 0 or less if there is none. */
static double limit_in(const char *folder, const limit_files *files) {
    char path[3 * PATH_MAX], text[64], *rest = NULL;
    snprintf(path, sizeof path, "%s/%s", folder, files->limit);
    const double limit = (double)strtoll(read_short_file(path, text, sizeof text), &rest, 10);
    if (files->divisor && limit > 0) {
        snprintf(path, sizeof path, "%s/%s", folder, files->divisor);
        rest = read_short_file(path, text, sizeof text);
    }
    return limit / fmax(1, (double)strtoll(rest, NULL, 10));
}

/* Inside a container the group's path may lead nowhere, and the mount is the group itself. */
static double least_up_from(char *group, const char *root, const char *mount,
                            const limit_files *files) {
    double least = INFINITY;
    for (char *end = group + strlen(group); end; end = strrchr(group, '/')) {
        char folder[2 * PATH_MAX];
        *end = '\0';
        snprintf(folder, sizeof folder, "%s/%s%s", root, mount, group);
        const double limit = limit_in(folder, files);
        least = limit > 0 ? fmin(least, limit) : least;
    }
    return least;
}

static bool has_controller(char *list, const char *controller) {
    char *place = NULL;
    for (char *name = strtok_r(list, ",", &place); name; name = strtok_r(NULL, ",", &place))
        if (strcmp(name, controller) == 0)
            return true;
    return false;
}

/* A line is "number:controllers:path", with no controllers for version 2. */
static double group_limit(const char *membership, const char *root, const char *controller,
                          limit_files of_version_1, limit_files of_version_2) {
    char text[PATH_MAX], *place = NULL;
    double least = INFINITY;
    for (char *line = strtok_r(read_short_file(membership, text, sizeof text), "\n", &place); line;
         line = strtok_r(NULL, "\n", &place)) {
        char *controllers = strchr(line, ':'),
             *group = controllers ? strchr(++controllers, ':') : NULL;
        if (!group)
            continue;
        *group++ = '\0';
        if (*controllers == '\0')
            least = fmin(least, least_up_from(group, root, "", &of_version_2));
        else if (has_controller(controllers, controller))
            least = fmin(least, least_up_from(group, root, controller, &of_version_1));
    }
    return least;
}

double xp_group_bytes(const char *membership, const char *root) {
    return group_limit(membership, root, "memory", (limit_files){"memory.limit_in_bytes", NULL},
                       (limit_files){"memory.max", NULL});
}

double xp_group_cores(const char *membership, const char *root) {
    return group_limit(membership, root, "cpu",
                       (limit_files){"cpu.cfs_quota_us", "cpu.cfs_period_us"},
                       (limit_files){"cpu.max", NULL});
}

size_t expint_usable_cores(void) {
    const double quota = xp_group_cores("/proc/self/cgroup", "/sys/fs/cgroup");
    return (size_t)fmin(omp_get_num_procs(), fmax(1, round(quota)));
}

/* It is asked once, since that opens half a dozen files. */
double xp_machine_bytes(void) {
    static _Atomic double known;
    if (known == 0) {
        const double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
        known = fmin(physical > 0 ? physical : INFINITY,
                     xp_group_bytes("/proc/self/cgroup", "/sys/fs/cgroup"));
    }
    return known;
}

expint_status xp_check_memory(double bytes, size_t limit, const char *purpose,
                              expint_error *error) {
    const double room = limit > 0 ? INFINITY : xp_address_room();
    const double whole = limit > 0               ? (double)limit
                         : bytes < FITS_ANYWHERE ? INFINITY
                                                 : xp_machine_bytes();
    const double available = fmin(whole, room), unit = bytes < GIBIBYTE ? MEBIBYTE : GIBIBYTE;
    if (bytes <= available)
        return EXPINT_OK;
    const char *name = unit == GIBIBYTE ? "GiB" : "MiB";
    return XP_REFUSE(error, "%s would need %.1f %s of memory, and %.1f %s are %s", purpose,
                     bytes / unit, name, available / unit, name,
                     room < whole ? "left under the limit of ulimit -v or -d" : "available");
}

bool xp_can_spare(double bytes, double held_bytes) {
    if (bytes + held_bytes < MEBIBYTE)
        return true;
    const double room = xp_address_room(), wanted = 3 * bytes + 48 * MEBIBYTE;
    if (bytes < MEBIBYTE / 4 || bytes + held_bytes < FITS_ANYWHERE)
        return wanted < room;
    return wanted < fmin(room, xp_machine_bytes() - xp_memory_in_use().resident);
}
