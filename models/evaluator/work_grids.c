#include "models/evaluator/work_grids.h"

#include <string.h>

static void release(void *block) {
    work_grid *grid = block;
    transform_free(grid->transform);
    line_release(&grid->line);
}

work_grid *work_grid_for(workshop *w, work_grid **list, const spectral_grid *modes,
                         const size_t points[3], size_t fields) {
    while (*list && memcmp((*list)->grid.points, points, sizeof modes->points) != 0)
        list = &(*list)->next;
    if (!*list) {
        *list = workshop_keep_with(w, sizeof **list, release);
        (*list)->grid = spectral_grid_padded(*modes, points);
    }
    (*list)->fields = fields > (*list)->fields ? fields : (*list)->fields;
    return *list;
}

double work_grids_bytes(const work_grid *list) {
    const double lines_of_a_transform = 5;
    double bytes = 0;
    for (; list; list = list->next)
        bytes += list->grid.dimensions > 1 ? transform_bytes(&list->grid, list->fields)
                                           : (lines_of_a_transform + 2 * (double)list->fields) *
                                                 (double)list->grid.points[0] * sizeof(double);
    return bytes;
}

void work_grids_build(workshop *w, work_grid *list, const model_request *request, model *m) {
    for (work_grid *it = list; it; it = it->next) {
        const spectral_grid *grid = &it->grid;
        for (int d = 0; d < grid->dimensions; d++)
            workshop_require(w, model_check_plans(request, m, grid->points[d], w->error));
        if (grid->dimensions > 1) {
            workshop_require(w, transform_create(grid, it->fields, &it->transform, w->error));
            it->blocks = transform_blocks(it->transform);
            it->pitch = it->block_size = transform_block_size(it->transform);
            continue;
        }
        workshop_require(w, line_init(&it->line, grid, grid->points[0], w->error));
        it->blocks = 1;
        it->block_size = expint_stride(grid->points[0]);
        it->pitch = it->line.room;
        it->values = workshop_keep_doubles(w, it->fields * it->pitch);
        it->modes = workshop_keep_doubles(w, 2 * it->fields * it->line.stride);
    }
}

void work_grid_locate(const work_grid *grid, size_t block, size_t first, size_t count,
                      double *places, size_t pitch) {
    const size_t points = grid->grid.points[0];
    if (grid->transform)
        transform_locate(grid->transform, block, first, count, places, pitch);
    for (size_t i = 0; !grid->transform && i < count; i++)
        places[i] =
            (double)xp_least(first + i, points - 1) * (grid->grid.length[0] / (double)points);
}
