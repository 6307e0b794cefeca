#include "src/outputs/spectra.h"

#include <string.h>

enum { MOST_ROWS = 101, MOST_LINES = 1 << 17 };

static double band_wavenumber(const model *line, size_t band) {
    const model *m = line->family;
    return m->ops->band_wavenumber(m, band);
}

model spectra_line(model *m) {
    static const model_ops OPS = {.coordinate = band_wavenumber};
    model line = {.ops = &OPS, .family = m};
    model_set_line(&line, m->bands, 1, "k", (const char *const[]){"energy", NULL});
    return line;
}

expint_status spectra_report(const trajectory *tr, size_t rows, report *r, expint_error *error) {
    const size_t bands = tr->model->grid.slab_size,
                 shown = xp_least(xp_least(rows, MOST_ROWS), 2 + MOST_LINES / bands);
    report_table *table = report_add_table(r, "spectra.csv", "t,k,energy", shown * bands);
    double *energies = table ? xp_allocate(tr->members * bands) : NULL;
    if (!energies)
        return XP_OUT_OF_MEMORY(error, "the spectra");
    table->rows = 0;
    h5_file file = h5_open(tr->path, tr->path, H5_READ, error);
    for (size_t i = 0; i < shown; i++) {
        const size_t row = shown > 1 ? i * (rows - 1) / (shown - 1) : 0;
        double t = NAN;
        h5_read(&file, "t", H5_REAL, H5_EXTENT(row), H5_EXTENT(1), &t);
        h5_read(&file, "energy", H5_REAL, H5_EXTENT(row),
                tr->members > 1 ? H5_EXTENT(1, tr->members, bands) : H5_EXTENT(1, bands), energies);
        for (size_t band = 0; !isnan(t) && band < bands; band++) {
            double cells[] = {t, band_wavenumber(tr->model, band), 0};
            for (size_t member = 0; member < tr->members; member++)
                cells[2] += energies[member * bands + band] / (double)tr->members;
            memcpy(report_row(table, table->rows++), cells, sizeof cells);
        }
    }
    xp_release(energies);
    return h5_close(&file);
}
