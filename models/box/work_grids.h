/* The grids on which products are formed. Evaluators that need the same points share one. */
#ifndef MODELS_BOX_WORK_GRIDS_H
#define MODELS_BOX_WORK_GRIDS_H

#include "models/fourier/line.h"
#include "models/fourier/transform.h"
#include "models/graph/workspace.h"

typedef struct work_grid work_grid;

struct work_grid {
    work_grid *next;
    spectral_grid grid;
    transform_fields most;
    transform *transform; /* in two and three dimensions */
    line_transform line;
    double *values, *modes; /* of the fields of a line */
};

/* Finds or adds the grid of these points, with room for that many fields. It has no memory yet. */
work_grid *work_grid_for(workspace *w, work_grid **list, const spectral_grid *modes,
                         const size_t points[3], size_t fields, bool is_quick);

double work_grids_bytes(const work_grid *list);
void work_grids_build(workspace *w, work_grid *list, const model_request *request, model *m);

#endif
