#include "src/starts/axes.h"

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
    const model_grid *grid;
    const char *order;
    size_t fields; /* along one axis */
} wanted_axes;

static bool fit(wanted_axes wanted, const h5_extent *shape, int row, bool fields_last,
                array_axes *axes) {
    open_axes rest = {.shape = shape};
    *axes = (array_axes){row, NO_AXIS, NO_AXIS, {NO_AXIS, NO_AXIS, NO_AXIS}, 1};
    for (int d = 0; d < shape->rank; d++)
        if (d != row && shape->at[d] != 1)
            rest.open[rest.count++] = d;
    if (fields_last && !take_last(&rest, wanted.fields, &axes->field))
        return false;
    for (int i = wanted.grid->dimensions - 1; i >= 0; i--) {
        const int d = wanted.order[i] - 'x';
        if (!take_last(&rest, wanted.grid->points[d], &axes->grid[d]))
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
static bool fit_somehow(wanted_axes wanted, const start_source *source, const h5_extent *shape,
                        array_axes *axes) {
    const bool is_named = source->row_axis >= 0 && source->row_axis < shape->rank;
    const int rows[] = {is_named ? source->row_axis : 0, is_named ? NO_AXIS : shape->rank - 1,
                        NO_AXIS};
    for (size_t i = 0; i < XP_COUNT(rows); i++)
        if ((rows[i] == NO_AXIS || (source->rows > 0 && shape->at[rows[i]] == source->rows)) &&
            (fit(wanted, shape, rows[i], true, axes) || fit(wanted, shape, rows[i], false, axes)))
            return true;
    return false;
}

static const char *describe(h5_extent shape, char text[160]) {
    *text = '\0';
    for (int d = 0; d < shape.rank; d++)
        snprintf(text + strlen(text), 160 - strlen(text), "[%zu]", shape.at[d]);
    return shape.rank > 0 ? text : "one number";
}

static expint_status refuse_shape(wanted_axes wanted, const start_source *source,
                                  const number_array *array, bool may_resize, expint_error *error) {
    const int dimensions = wanted.grid->dimensions;
    h5_extent needed = {wanted.fields > 1, {wanted.fields}};
    char turned[4] = "", texts[2][160];
    for (int i = 0; i < dimensions; i++) {
        needed.at[needed.rank++] = wanted.grid->points[wanted.order[i] - 'x'];
        turned[dimensions - 1 - i] = wanted.order[i];
    }
    array_axes unused;
    const bool fits_turned = fit_somehow((wanted_axes){wanted.grid, turned, wanted.fields}, source,
                                         &array->shape, &unused);
    return XP_REFUSE(error, "%s is %s, but the model needs %s; %s%s", array->name,
                     describe(array->shape, texts[0]), describe(needed, texts[1]),
                     fits_turned ? "if its axes are the other way round, set initial.axes = "
                     : wanted.fields > 2 && array->is_complex
                         ? "give each complex field as its real and then its imaginary part"
                     : may_resize ? "check the model's size, or set initial.resize = yes"
                                  : "check the model's size",
                     fits_turned ? turned : "");
}

expint_status axes_find(const start_request *request, const start_source *source, size_t index,
                        const char *order, array_axes *axes, expint_error *error) {
    const model_grid *grid = &request->model->grid;
    const number_array *array = source->arrays[index];
    const size_t fields = start_source_fields(grid, source, index);
    const bool is_both_parts = grid->complex_names[source->first_field[index]] && fields == 2;
    wanted_axes wanted = {grid, order, is_both_parts && array->is_complex ? 1 : fields};
    bool fits = fit_somehow(wanted, source, &array->shape, axes);
    if (!fits && is_both_parts) {
        wanted.fields = 1;
        fits = fit_somehow(wanted, source, &array->shape, axes);
    }
    if (!fits)
        return refuse_shape(wanted, source, array,
                            request->model->ops->wavenumber && !request->resizes, error);
    char text[160];
    if (axes->members > 1 && axes->members != request->members && axes->row == NO_AXIS &&
        !source->has_members)
        return XP_REFUSE(
            error,
            "%s is %s, and its axis of %zu may count times, members or columns; save one state, "
            "add a dataset t, or set run.members to that",
            array->name, describe(array->shape, text), axes->members);
    return EXPINT_OK;
}

bool axes_guess_points(const model_grid *grid, const start_source *source, const char *order,
                       size_t points[3]) {
    const h5_extent *shape = &source->arrays[0]->shape;
    const int row = source->row_axis >= 0 || source->rows == 0 ? source->row_axis
                    : shape->at[0] == source->rows             ? 0
                    : shape->rank > 0 && shape->at[shape->rank - 1] == source->rows
                        ? shape->rank - 1
                        : NO_AXIS;
    size_t lengths[H5_MAX_RANK] = {0};
    int count = 0;
    for (int d = 0; d < shape->rank; d++)
        if (d != row && shape->at[d] > 1)
            lengths[count++] = shape->at[d];
    count -= count > 1 && count > grid->dimensions &&
             lengths[count - 1] == start_source_fields(grid, source, 0);
    for (int i = 0; i < grid->dimensions && count >= grid->dimensions; i++)
        points[order[i] - 'x'] = lengths[count - grid->dimensions + i];
    return count >= grid->dimensions;
}
