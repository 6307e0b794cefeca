/* Finds the fields, the last time and the geometry in an HDF5 file. */
#include "src/starts/start_file.h"

#include "expint/base/machine.h"
#include "expint/base/text.h"
#include "src/formats/run_file.h"
#include "src/outputs/field_file.h"

#include <stdlib.h>
#include <string.h>

enum { NAMES_BYTES = 300, TIMES_AT_ONCE = 4096 };

static herr_t list_dataset(hid_t group, const char *name, const H5L_info_t *info, void *names) {
    (void)info;
    if (h5_shape(&(h5_file){.id = group}, name).rank > 0)
        xp_text_list(names, NAMES_BYTES, name);
    return strlen(names) + 1 >= NAMES_BYTES;
}

static bool has_dataset(const start_file *file, const char *name) {
    return name && h5_shape(&file->h5, name).rank > 0;
}

static expint_status open_field(start_file *file, size_t field, const char *name,
                                expint_error *error) {
    if (!has_dataset(file, name)) {
        char names[NAMES_BYTES] = "";
        H5Lvisit(file->h5.id, H5_INDEX_NAME, H5_ITER_INC, list_dataset, names);
        return XP_REFUSE(
            error,
            "%s: the dataset '%.100s' is missing; the file has %s. Name others in initial.datasets",
            file->h5.name, name, *names ? names : "none");
    }
    number_array **array = start_add_array(file, field);
    XP_TRY(h5_array_open(&file->h5, name, array));
    if ((*array)->is_unwritten)
        add_warning(file->request.warnings,
                    "initial.file: the dataset '%s' was never written, so it is all its fill value",
                    name);
    return EXPINT_OK;
}

static expint_status open_by_own_names(start_file *file, expint_error *error) {
    const model_grid *grid = &file->model.grid;
    for (size_t field = 0; field < grid->field_count; field++) {
        const size_t first = field;
        const char *name = grid->fields[field];
        if (!has_dataset(file, name) && has_dataset(file, grid->aliases[field]))
            name = grid->aliases[field];
        else if (!has_dataset(file, name) && grid->complex_names[field])
            name = grid->complex_names[field++];
        XP_TRY(open_field(file, first, name, error));
    }
    return EXPINT_OK;
}

static expint_status open_fields(start_file *file, expint_error *error) {
    if (!file->request.datasets)
        return open_by_own_names(file, error);
    const model_grid *grid = &file->model.grid;
    char list[PATH_MAX], *cursor = list;
    snprintf(list, sizeof list, "%s", file->request.datasets);
    size_t field = 0;
    while (cursor && field < grid->field_count) {
        XP_TRY(open_field(file, field, xp_text_item(&cursor, ','), error));
        const bool is_complex = file->arrays[file->array_count - 1].numbers->is_complex;
        field += grid->complex_names[field] && is_complex ? 2 : 1;
    }
    if (cursor || (file->array_count != 1 && field != grid->field_count))
        return XP_REFUSE(
            error, "initial.datasets must name one dataset, or one for each of the %zu fields",
            grid->field_count);
    return EXPINT_OK;
}

static bool names_a_field(const model_grid *grid, const char *name) {
    for (size_t i = 0; i < grid->field_count; i++)
        if (strcmp(name, grid->fields[i]) == 0 ||
            (grid->complex_names[i] && strcmp(name, grid->complex_names[i]) == 0))
            return true;
    return false;
}

/* Looks beside the first field and then at the top, for the name in lower case or with a capital.
 * Sets *array only if it finds real values that were written. */
static expint_status open_beside(const start_file *file, const char *name, number_array **array) {
    const char *first = file->request.datasets ? file->request.datasets : "";
    size_t group = strcspn(first, ",");
    while (group > 0 && first[group - 1] != '/')
        group--;
    *array = NULL;
    for (int attempt = 0; attempt < 4 && !*array; attempt++) {
        char path[PATH_MAX];
        snprintf(path, sizeof path, "%.*s%c%s", attempt < 2 ? (int)group : 0, first,
                 *name + (attempt % 2 ? 'A' - 'a' : 0), name + 1);
        if (!has_dataset(file, path) || names_a_field(&file->model.grid, path))
            continue;
        number_array *found = NULL;
        const expint_status status = h5_array_open(&file->h5, path, &found);
        if (status == EXPINT_NO_MEMORY)
            return status;
        if (status == EXPINT_OK && !found->is_complex && !found->is_unwritten)
            *array = found;
        else
            array_free(found);
    }
    return EXPINT_OK;
}

/* Along one axis, from the array's first entry. */
static expint_status read_line(const number_array *a, int axis, size_t first, size_t count,
                               double *values, expint_error *error) {
    h5_extent start = {a->shape.rank, {0}}, counts = {a->shape.rank, {1, 1, 1, 1, 1, 1}};
    start.at[axis] = first;
    counts.at[axis] = count;
    return a->read(a, start, counts, values, error);
}

/* Of a list, or of a mesh of coordinates; the last if none varies. */
static expint_status find_varying_axis(const number_array *a, int *axis, expint_error *error) {
    double ends[2] = {0, 0};
    for (*axis = 0; *axis + 1 < a->shape.rank; ++*axis) {
        if (a->shape.at[*axis] == extent_entries(a->shape))
            break;
        if (a->shape.at[*axis] > 1)
            XP_TRY(read_line(a, *axis, 0, 2, ends, error));
        if (ends[0] != ends[1])
            break;
    }
    return EXPINT_OK;
}

/* 0 if the run file could not be read. */
static double end_in(expint_status status, settings *s) {
    const double end = status == EXPINT_OK ? settings_real(s, "time.end", 0, POSITIVE) : 0;
    settings_free(s);
    return end;
}

/* The rows of a trajectory lie at multiples of output.every, and the end of its run need not. An
 * extension that adds no row is recorded only in run.ini. */
static void warn_if_early(start_file *file, double t) {
    if (!h5_has_attribute(&file->h5, "program_version") || !h5_has_attribute(&file->h5, "settings"))
        return;
    expint_error ignored;
    settings *s = NULL;
    char *text = h5_get_text(&file->h5, "settings");
    expint_status status =
        text ? run_file_parse(text, file->h5.name, &s, &ignored) : EXPINT_BAD_INPUT;
    double end = end_in(status, s);
    free(text);
    const file_path folder = folder_of(file->h5.name);
    if (strcmp(file->h5.name + strlen(folder.text), "trajectory.h5") == 0) {
        s = NULL;
        status = run_file_read(path_in(folder.text, "run.ini").text, &s, &ignored);
        end = fmax(end, end_in(status, s));
    }
    if (t < end)
        add_warning(
            file->request.warnings,
            "initial.file: the last row of the trajectory is at t = %g, before the end of its "
            "run at %g; for the last state, name the run's folder",
            t, end);
}

/* A row that has not been reached has no finite time, or still a zero. */
static expint_status find_latest_time(start_file *file, expint_error *error) {
    const number_array *times = file->times;
    int axis = 0;
    double latest = -INFINITY;
    file->times->may_have_gaps = true;
    XP_TRY(find_varying_axis(times, &axis, error));
    file->rows = times->shape.at[axis];
    for (size_t first = 0; first < file->rows; first += TIMES_AT_ONCE) {
        double t[TIMES_AT_ONCE];
        const size_t count = xp_least(file->rows - first, TIMES_AT_ONCE);
        XP_TRY(read_line(times, axis, first, count, t, error));
        for (size_t i = 0; i < count; i++) {
            if (isfinite(t[i]) && t[i] > latest) {
                latest = t[i];
                file->row = first + i;
            }
        }
    }
    if (isinf(latest))
        return XP_REFUSE(error, "%s holds no state yet", file->h5.name);
    warn_if_early(file, latest);
    return file->h5.status;
}

/* Takes the letters, one for each axis or none, as the order if there is one for each direction. In
 * a plane they may be any two of x, y and z, of which the earlier is the model's x. */
static bool adopt_order(start_file *file, const char letters[H5_MAX_RANK]) {
    char given[4] = "";
    for (int axis = 0; axis < H5_MAX_RANK; axis++)
        if (letters[axis] >= 'x' && letters[axis] <= 'z' && !strchr(given, letters[axis]))
            given[strlen(given)] = letters[axis];
    if (strlen(given) == 3 && file->model.grid.dimensions < 3) /* the others count something else */
        for (char *at; (at = strpbrk(given, &"xyz"[file->model.grid.dimensions]));)
            memmove(at, at + 1, strlen(at));
    if (strlen(given) != (size_t)file->model.grid.dimensions)
        return false;
    memset(file->order, 0, sizeof file->order);
    for (size_t i = 0; given[i]; i++) {
        file->order[i] = 'x';
        for (size_t j = 0; given[j]; j++)
            file->order[i] = (char)(file->order[i] + (given[j] < given[i]));
    }
    return true;
}

/* Fills in what the file calls the model's directions, and the labels that it does not understand.
 */
static void read_labels(start_file *file, char directions[4], char unknown[NAMES_BYTES]) {
    const number_array *first = file->arrays[0].numbers;
    char letters[H5_MAX_RANK + 1] = "";
    for (int axis = 0; axis < first->shape.rank; axis++) {
        char label[32];
        h5_array_label(first, axis, label);
        const bool is_time = strcmp(label, "t") == 0 || strcmp(label, "time") == 0;
        if (is_time && first->shape.at[axis] > 0) {
            file->row_axis = axis;
            file->rows = first->shape.at[axis];
            file->row = file->rows - 1;
        }
        const char *letter = label + (*label == 'n');
        if (strlen(letter) == 1 && first->shape.at[axis] > 1)
            letters[axis] = *letter;
        if (*label && !is_time && strncmp(label, "phony_dim", 9) != 0)
            xp_text_list(unknown, NAMES_BYTES, label);
    }
    if (!adopt_order(file, letters))
        return;
    for (const char *letter = "xyz"; *letter; letter++)
        if (memchr(letters, *letter, H5_MAX_RANK))
            *directions++ = *letter;
}

/* Without labels, meshes of coordinates tell the order of the axes. */
static expint_status open_coordinates(start_file *file, expint_error *error) {
    const model_grid *grid = &file->model.grid;
    char letters[H5_MAX_RANK] = "", directions[] = "xyz", labels[NAMES_BYTES] = "";
    read_labels(file, directions, labels);
    for (int d = 0; d < 3 && d < grid->dimensions; d++) {
        int axis = 0;
        XP_TRY(open_beside(file, (char[]){directions[d], '\0'}, &file->coordinates[d]));
        if (file->coordinates[d] && file->coordinates[d]->shape.rank == grid->dimensions) {
            XP_TRY(find_varying_axis(file->coordinates[d], &axis, error));
            letters[axis] = directions[d];
        }
    }
    if (!*file->order && !adopt_order(file, letters) && *labels && !file->request.axes &&
        grid->dimensions > 1)
        add_warning(
            file->request.warnings,
            "initial.file: the labels of its axes, %s, are not x, y and z, so the last axis "
            "is taken as x; set initial.axes to say which they are",
            labels);
    return EXPINT_OK;
}

expint_status start_h5_inspect(start_file *file, expint_error *error) {
    if (has_dataset(file, "state") && h5_has_attribute(&file->h5, "program_version"))
        return XP_REFUSE(error, "%s is a checkpoint; name its folder, or use 'expturb resume'",
                         file->h5.name);
    h5_check_format(&file->h5, FIELD_FILE_FORMAT);
    XP_TRY(file->h5.status);
    XP_TRY(open_fields(file, error));
    XP_TRY(open_coordinates(file, error));
    file->has_members = h5_has_attribute(&file->h5, "members");
    XP_TRY(open_beside(file, "t", &file->times));
    if (!file->times)
        XP_TRY(open_beside(file, "time", &file->times));
    /* A T with the field's own shape is a temperature. */
    if (!file->times || h5_same_extent(file->times->shape, file->arrays[0].numbers->shape))
        return EXPINT_OK;
    return find_latest_time(file, error);
}

static expint_status check_length(const model_grid *grid, h5_file *file) {
    if (!grid->is_periodic || !h5_has_attribute(file, "length"))
        return EXPINT_OK;
    double length[3] = {0, 0, 0};
    h5_file attempt = {.id = file->id, .name = file->name};
    h5_get_values(&attempt, "length", H5_REAL, 1, length);
    const bool is_one = attempt.status == EXPINT_OK;
    if (!is_one)
        h5_get_values(file, "length", H5_REAL, (size_t)grid->dimensions, length);
    for (int d = 0; d < grid->dimensions; d++) {
        const double side = length[is_one ? 0 : d];
        if (side != 0 && !(fabs(grid->spacing[d] * (double)grid->points[d] / side - 1) < 1e-6))
            return XP_REFUSE(file->error,
                             "%s: the box has a side of %.10g, which differs from model.length",
                             file->name, side);
    }
    return file->status;
}

static expint_status place_direction(start_file *file, int d, expint_error *error) {
    const number_array *list = file->coordinates[d];
    const size_t points = file->model.grid.points[d];
    int axis = 0;
    XP_TRY(find_varying_axis(list, &axis, error));
    if (list->shape.at[axis] != points)
        return XP_REFUSE(
            error, "%s has %zu points, but the model has %zu; check model.points and initial.axes",
            list->name, (size_t)list->shape.at[axis], points);
    double *coordinates = xp_allocate(points);
    size_t misfit = 0;
    expint_status status = coordinates ? read_line(list, axis, 0, points, coordinates, error)
                                       : XP_OUT_OF_MEMORY(error, "the initial state");
    /* Whole numbers in a row only count the points. */
    if (status == EXPINT_OK &&
        !(list->holds_integers &&
          coordinates[points - 1] - coordinates[0] == (double)(points - 1)) &&
        (status = placement_find(&file->model, d, coordinates, &file->placements[d], &misfit,
                                 error)) != EXPINT_OK)
        xp_describe(error, status, "%s: %s", list->name, error->message);
    xp_release(coordinates);
    return status;
}

expint_status start_h5_place(start_file *file, expint_error *error) {
    const model_grid *grid = &file->model.grid;
    XP_TRY(check_length(grid, &file->h5));
    for (int d = 0; d < 3 && strcmp(grid->coordinate, "x") == 0; d++)
        if (file->coordinates[d])
            XP_TRY(place_direction(file, d, error));
    return EXPINT_OK;
}
