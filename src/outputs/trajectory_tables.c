/* Tables for the figures, from a trajectory. */
#include "src/outputs/trajectory.h"

#include "models/core/grid.h"

#include <string.h>

enum { PICTURE_ROWS = 400, PICTURE_POINTS = 256, MOST_SPECTRA = 101, MOST_LINES = 1 << 17 };

/* An image needs even spacing, which a Chebyshev grid lacks, so each row is interpolated. */
static void add_picture_row(report_table *table, const model *m, double t, const double *state,
                            size_t columns) {
    const size_t last = m->grid.slab_size - 1;
    const double first_x = grid_coordinate(m, 0), width = grid_coordinate(m, last) - first_x;
    for (size_t column = 0, i = 0; column < columns; column++) {
        const double x = first_x + width * (double)column / (double)(columns - 1);
        while (i + 1 < last && grid_coordinate(m, i + 1) < x)
            i++;
        double ends[2];
        for (size_t j = i; j <= i + 1; j++)
            ends[j - i] =
                m->grid.complex_names[0] ? hypot(state[2 * j], state[2 * j + 1]) : state[j];
        const double share =
            (x - grid_coordinate(m, i)) / (grid_coordinate(m, i + 1) - grid_coordinate(m, i));
        const double cells[] = {t, x, ends[0] + share * (ends[1] - ends[0])};
        memcpy(report_row(table, table->rows++), cells, sizeof cells);
    }
}

expint_status trajectory_report_picture(const trajectory_file *tr, size_t rows, report *r,
                                        expint_error *error) {
    const size_t points = tr->format.points[0];
    if (tr->dimensions != 1 || rows < 3 || points < 3 || strcmp(tr->coordinate_name, "x") != 0)
        return EXPINT_OK;
    const size_t skip = xp_pieces(rows, PICTURE_ROWS),
                 columns = xp_least(4 * points, PICTURE_POINTS);
    report_table *table =
        report_add_table(r, "space_time.csv", "t,x,value", xp_pieces(rows, skip) * columns);
    double *state = table ? xp_allocate(2 * points) : NULL;
    if (!state)
        return XP_OUT_OF_MEMORY(error, "the picture of the trajectory");
    table->digits = 6;
    table->rows = 0;
    h5_file file = h5_open(tr->path.text, tr->path.text, H5_READ, error);
    for (size_t row = 0; row < rows; row += skip) {
        const double t = trajectory_read_row(tr, &file, row, 1, state);
        if (!isnan(t))
            add_picture_row(table, tr->model, t, state, columns);
    }
    xp_release(state);
    return h5_close(&file);
}

expint_status trajectory_report_spectra(const trajectory_file *tr, size_t rows, report *r,
                                        expint_error *error) {
    const size_t bands = tr->format.points[0],
                 shown = xp_least(xp_least(rows, MOST_SPECTRA), 2 + MOST_LINES / bands);
    report_table *table = report_add_table(r, "spectra.csv", "t,k,energy", shown * bands);
    double *energies = table ? xp_allocate(tr->members * bands) : NULL;
    if (!energies)
        return XP_OUT_OF_MEMORY(error, "the spectra");
    table->rows = 0;
    h5_file file = h5_open(tr->path.text, tr->path.text, H5_READ, error);
    for (size_t i = 0; i < shown; i++) {
        const size_t row = shown > 1 ? i * (rows - 1) / (shown - 1) : 0;
        const double t = trajectory_read_row(tr, &file, row, tr->members, energies);
        for (size_t band = 0; !isnan(t) && band < bands; band++) {
            double cells[] = {t, tr->coordinate(tr->model, band), 0};
            for (size_t member = 0; member < tr->members; member++)
                cells[2] += energies[member * bands + band] / (double)tr->members;
            memcpy(report_row(table, table->rows++), cells, sizeof cells);
        }
    }
    xp_release(energies);
    return h5_close(&file);
}
