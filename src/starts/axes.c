/* Which axis of an array is which: time, member, field, or a direction of the grid. */
#include "src/starts/start_file.h"

#include <string.h>

/* The axes that are longer than 1 and have no role yet. */
typedef struct {
    const h5_extent *shape;
    int open[H5_MAX_RANK], count;
} open_axes;

static bool take_last(open_axes *rest, size_t length, int *role) {
    if (length == 1)
        return true;
    if (rest->count == 0 || rest->shape->at[rest->open[rest->count - 1]] != length)
        return false;
    *role = rest->open[--rest->count];
    return true;
}

typedef struct {
    const start_file *file;
    const char *order;
    size_t fields; /* along one axis */
} wanted_axes;

static bool fit(wanted_axes wanted, const h5_extent *shape, int row, bool fields_last,
                array_axes *axes) {
    const model_grid *grid = &wanted.file->model.grid;
    open_axes rest = {.shape = shape};
    *axes = (array_axes){row, NO_AXIS, NO_AXIS, {NO_AXIS, NO_AXIS, NO_AXIS}, 1};
    for (int d = 0; d < shape->rank; d++)
        if (d != row && shape->at[d] != 1)
            rest.open[rest.count++] = d;
    if (fields_last && !take_last(&rest, wanted.fields, &axes->field))
        return false;
    for (int i = grid->dimensions - 1; i >= 0; i--) {
        const int d = wanted.order[i] - 'x';
        if (!take_last(&rest, grid->points[d], &axes->grid[d]))
            return false;
    }
    if (!fields_last && !take_last(&rest, wanted.fields, &axes->field))
        return false;
    if (rest.count == 1) {
        axes->member = rest.open[0];
        axes->members = shape->at[axes->member];
    }
    return rest.count <= 1 && axes->members > 0;
}

/* Time comes first, or last as MATLAB and Fortran store it. */
static bool fit_somehow(wanted_axes wanted, const h5_extent *shape, array_axes *axes) {
    const start_file *file = wanted.file;
    const bool is_named = file->row_axis >= 0 && file->row_axis < shape->rank;
    const int rows[] = {is_named ? file->row_axis : 0, is_named ? NO_AXIS : shape->rank - 1,
                        NO_AXIS};
    for (size_t i = 0; i < XP_COUNT(rows); i++)
        if ((rows[i] == NO_AXIS || (file->rows > 0 && shape->at[rows[i]] == file->rows)) &&
            (fit(wanted, shape, rows[i], true, axes) || fit(wanted, shape, rows[i], false, axes)))
            return true;
    return false;
}

static const char *describe(h5_extent shape, char text[160]) {
    *text = '\0';
    for (int d = 0; d < shape.rank; d++)
        snprintf(text + strlen(text), 160 - strlen(text), "[%zu]", (size_t)shape.at[d]);
    return shape.rank > 0 ? text : "one number";
}

static expint_status refuse_shape(wanted_axes wanted, const number_array *array,
                                  expint_error *error) {
    const model *m = &wanted.file->model;
    const int dimensions = m->grid.dimensions;
    h5_extent needed = {wanted.fields > 1, {wanted.fields}};
    char turned[4] = "", texts[2][160];
    for (int i = 0; i < dimensions; i++) {
        needed.at[needed.rank++] = m->grid.points[wanted.order[i] - 'x'];
        turned[dimensions - 1 - i] = wanted.order[i];
    }
    array_axes unused;
    const bool may_resize = m->ops->wavenumber && !wanted.file->request.resizes;
    const bool fits_turned =
        fit_somehow((wanted_axes){wanted.file, turned, wanted.fields}, &array->shape, &unused);
    return XP_REFUSE(error, "%s is %s, but the model needs %s; %s%s", array->name,
                     describe(array->shape, texts[0]), describe(needed, texts[1]),
                     fits_turned ? "if its axes are the other way round, set initial.axes = "
                     : wanted.fields > 2 && array->is_complex
                         ? "give each complex field as its real and then its imaginary part"
                     : may_resize ? "check the model's size, or set initial.resize = yes"
                                  : "check the model's size",
                     fits_turned ? turned : "");
}

expint_status axes_find(const start_file *file, start_array *array, const char *order,
                        expint_error *error) {
    const number_array *numbers = array->numbers;
    array_axes *axes = &array->axes;
    const bool is_both_parts =
        file->model.grid.complex_names[array->first_field] && array->fields == 2;
    wanted_axes wanted = {file, order, is_both_parts && numbers->is_complex ? 1 : array->fields};
    bool fits = fit_somehow(wanted, &numbers->shape, axes);
    if (!fits && is_both_parts) {
        wanted.fields = 1;
        fits = fit_somehow(wanted, &numbers->shape, axes);
    }
    if (!fits)
        return refuse_shape(wanted, numbers, error);
    char text[160];
    if (axes->members > 1 && axes->members != file->request.members && axes->row == NO_AXIS &&
        !file->has_members)
        return XP_REFUSE(
            error,
            "%s is %s, and its axis of %zu may count times, members or columns; save one state, "
            "add a dataset t, or set run.members to that",
            numbers->name, describe(numbers->shape, text), axes->members);
    return EXPINT_OK;
}

bool axes_guess_points(const start_file *file, const char *order, size_t points[3]) {
    const model_grid *grid = &file->model.grid;
    const h5_extent *shape = &file->arrays[0].numbers->shape;
    const int row = file->row_axis >= 0 || file->rows == 0                        ? file->row_axis
                    : shape->at[0] == file->rows                                  ? 0
                    : shape->rank > 0 && shape->at[shape->rank - 1] == file->rows ? shape->rank - 1
                                                                                  : NO_AXIS;
    size_t lengths[H5_MAX_RANK] = {0};
    int count = 0;
    for (int d = 0; d < shape->rank; d++)
        if (d != row && shape->at[d] > 1)
            lengths[count++] = shape->at[d];
    count -= count > 1 && count > grid->dimensions && lengths[count - 1] == file->arrays[0].fields;
    for (int i = 0; i < grid->dimensions && count >= grid->dimensions; i++)
        points[order[i] - 'x'] = lengths[count - grid->dimensions + i];
    return count >= grid->dimensions;
}
