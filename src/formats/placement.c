#include "src/formats/placement.h"

#include "models/core/grid.h"

/* Coordinates may have been printed with few digits. */
static double slack_at(double x, double spacing) {
    return 0.05 * spacing + 1e-5 * fabs(x);
}

expint_status placement_find(const model *m, int direction, const double *coordinates,
                             placement *found, size_t *misfit, expint_error *error) {
    const model_grid *grid = &m->grid;
    const size_t points = grid->points[direction];
    const double spacing = grid->spacing[direction];
    const bool is_reversed = coordinates[points - 1] < coordinates[0];
    const double lowest = coordinates[is_reversed ? points - 1 : 0];
    const double cells =
        grid->is_periodic && fabs(lowest / spacing) < 0x1p40 ? round(2 * lowest / spacing) / 2 : 0;
    for (*misfit = 0; *misfit < points; ++*misfit) {
        const size_t i = is_reversed ? points - 1 - *misfit : *misfit;
        const double expected =
            grid->is_periodic ? (cells + (double)i) * spacing : grid_coordinate(m, i);
        if (!(fabs(coordinates[*misfit] - expected) <= slack_at(expected, spacing)))
            return XP_REFUSE(error,
                             "%c is %.10g, but point %zu of the model's %zu lies at %.10g; check "
                             "model.points and model.length",
                             "xyz"[direction], coordinates[*misfit], i + 1, points, expected);
    }
    const double origin = floor(cells) - (double)points * floor(floor(cells) / (double)points);
    *found = (placement){(size_t)origin, is_reversed, cells != floor(cells)};
    return EXPINT_OK;
}
