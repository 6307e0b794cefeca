/* Which axis of an array is which: time, member, field, or a direction of the grid. */
#ifndef SRC_STARTS_AXES_H
#define SRC_STARTS_AXES_H

#include "src/starts/start_source.h"

enum { NO_AXIS = -1 };

typedef struct {
    int row, member, field, grid[3]; /* axes of length 1 may have no role */
    size_t members;
} array_axes;

/* For one of the source's arrays. `order` names the grid's axes, the slowest first.
 */
expint_status axes_find(const start_request *request, const start_source *source, size_t index,
                        const char *order, array_axes *axes, expint_error *error);

/* The grid that the first array seems to have; false if it has too few axes. */
bool axes_guess_points(const model_grid *grid, const start_source *source, const char *order,
                       size_t points[3]);

#endif
