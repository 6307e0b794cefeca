/* Where the points of a file lie along one direction of the model's grid. */
#ifndef SRC_FORMATS_PLACEMENT_H
#define SRC_FORMATS_PLACEMENT_H

#include "models/core/model.h"

/* All zero if they are the grid's own. */
typedef struct {
    size_t origin;     /* the point of the grid at which the file's lowest coordinate lies */
    bool is_reversed;  /* the file's coordinates fall */
    bool is_staggered; /* each lies half a cell above its point */
} placement;

/* From one coordinate for each point. A periodic grid may begin anywhere. On failure, *misfit is
 * the index of the first that does not fit. */
expint_status placement_find(const model *m, int direction, const double *coordinates,
                             placement *found, size_t *misfit, expint_error *error);

/* The file's index of a point of the grid. */
static inline size_t placement_index(placement p, size_t points, size_t point) {
    const size_t rising = point >= p.origin ? point - p.origin : point + points - p.origin;
    return p.is_reversed ? points - 1 - rising : rising;
}

#endif
