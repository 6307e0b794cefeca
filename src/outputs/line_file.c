/* The fields of a 1-D model as a table: its coordinate, then its fields. */
#include "src/outputs/field_file.h"

#include "models/core/grid.h"
#include "src/formats/csv.h"

#include <string.h>

/* A larger grid may have no room for one more state. */
enum { INTERVALS = 500, MOST_POINTS = 1 << 18 };

typedef struct {
    const model *model;
    const double *fields;
    double offset;
} state_on_grid;

static void put_state(FILE *out, const void *content) {
    const state_on_grid *state = content;
    const model_grid *grid = &state->model->grid;
    fputs(grid->coordinate, out);
    for (size_t field = 0; field < grid->field_count; field++)
        fprintf(out, ",%s", grid->fields[field]);
    fputc('\n', out);
    for (size_t i = 0; i < grid->slab_size && !ferror(out); i++) {
        double row[1 + MODEL_MAX_FIELDS] = {grid_coordinate(state->model, i) + state->offset};
        for (size_t field = 0; field < grid->field_count; field++)
            row[1 + field] = state->fields[field * expint_stride(grid->slab_size) + i];
        csv_numbers(out, row, 1 + grid->field_count, 17);
    }
}

expint_status state_table_write(const model *m, const double *fields, bool is_staggered,
                                const char *folder, const char *name, expint_error *error) {
    const state_on_grid state = {m, fields, is_staggered ? m->grid.spacing[0] / 2 : 0};
    return write_file(folder, name, put_state, &state, error);
}

expint_status exact_table_write(model *m, double start, double end, const char *folder,
                                const char *name, expint_error *error) {
    const model_grid *grid = &m->grid;
    if (!m->has_exact || grid->dimensions > 1 || grid->slab_size > MOST_POINTS)
        return EXPINT_OK;
    double *fields = xp_allocate(grid_slab_doubles(grid));
    if (!fields)
        return XP_OUT_OF_MEMORY(error, "the exact solution");
    expint_status status = EXPINT_OK;
    if (strcmp(grid->coordinate, "x") == 0) {
        grid_exact_fields(m, end, fields);
        status = state_table_write(m, fields, false, folder, name, error);
    } else if (strcmp(grid->coordinate, "index") == 0 && grid->slab_size == 1) {
        double rows[INTERVALS + 1][2];
        char header[] = "t,y";
        for (int i = 0; i <= INTERVALS; i++) {
            rows[i][0] = start + (end - start) * i / INTERVALS;
            grid_exact_fields(m, rows[i][0], fields);
            rows[i][1] = fields[0];
        }
        status = csv_write_table(
            folder, &(report_table){name, header, rows[0], INTERVALS + 1, 2, .digits = 12}, error);
    }
    xp_release(fields);
    return status;
}
