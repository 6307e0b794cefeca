#include "models/box/work_grids.h"

#include <string.h>

static void release(void *block) {
    work_grid *grid = block;
    transform_free(grid->transform);
    line_release(&grid->line);
}

work_grid *work_grid_for(workspace *w, work_grid **list, const spectral_grid *modes,
                         const size_t points[3], size_t fields, bool is_quick) {
    while (*list && memcmp((*list)->grid.points, points, sizeof modes->points) != 0)
        list = &(*list)->next;
    if (!*list) {
        *list = workspace_keep_with(w, sizeof **list, release);
        (*list)->grid = spectral_grid_padded(*modes, points);
    }
    size_t *most = is_quick && modes->dimensions > 1 ? &(*list)->most.quick : &(*list)->most.exact;
    *most = fields > *most ? fields : *most;
    return *list;
}

double work_grids_bytes(const work_grid *list) {
    const double lines_of_a_transform = 5;
    double bytes = 0;
    for (; list; list = list->next)
        bytes += list->grid.dimensions > 1 ? transform_bytes(&list->grid, list->most)
                                           : (lines_of_a_transform + 2 * (double)list->most.exact) *
                                                 (double)list->grid.points[0] * sizeof(double);
    return bytes;
}

void work_grids_build(workspace *w, work_grid *list, const model_request *request, model *m) {
    for (work_grid *it = list; it; it = it->next) {
        const spectral_grid *grid = &it->grid;
        for (int d = 0; d < grid->dimensions; d++)
            workspace_require(w, model_check_plans(request, m, grid->points[d], w->error));
        if (grid->dimensions > 1) {
            workspace_require(w, transform_create(grid, it->most, &it->transform, w->error));
            continue;
        }
        workspace_require(w, line_init(&it->line, grid, w->error));
        it->values = workspace_keep_doubles(w, it->most.exact * it->line.room);
        it->modes = workspace_keep_doubles(w, 2 * it->most.exact * it->line.stride);
    }
}
