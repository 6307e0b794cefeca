#include "src/starts/import.h"

#include "models/core/grid.h"
#include "models/fourier/resample.h"

#include <string.h>

/* Single precision and 16-bit packing stay below the first share, and rounding below the second. */
static const double NOTABLE_LOSS = 1e-6, ROUNDING = 1e-12;

typedef struct {
    double squares, totals[MODEL_MAX_FIELDS];
} moments;

static void add_moments(const model_grid *grid, const double *fields, moments *sums) {
    long double squares = 0;
    for (size_t field = 0; field < grid->field_count;
         field++, fields += expint_stride(grid->slab_size)) {
        for (size_t i = 0; i < grid->slab_size; i++) {
            squares += (long double)fields[i] * fields[i];
            sums->totals[field] += fields[i];
        }
    }
    sums->squares += (double)squares;
}

static moments moments_of(model *m, const double *y) {
    moments sums = {0};
    m->ops->begin_export(m, y);
    for (size_t slab = m->grid.first_slab; slab < m->grid.first_slab + m->grid.slabs; slab++)
        add_moments(&m->grid, m->ops->export_slab(m, slab), &sums);
    comm_sum(m->comm, &sums.squares, 1);
    comm_sum(m->comm, sums.totals, MODEL_MAX_FIELDS);
    return sums;
}

/* A sum, so that it does not depend on how the ranks share the slabs. */
static uint32_t hash_of(const model_grid *grid, size_t slab, const double *fields) {
    uint64_t hash = 0, place = slab * grid->field_count * grid->slab_size;
    for (size_t field = 0; field < grid->field_count; field++) {
        for (size_t i = 0; i < grid->slab_size; i++) {
            const double value = fields[field * expint_stride(grid->slab_size) + i] + 0.0;
            uint64_t bits = 0;
            memcpy(&bits, &value, sizeof bits);
            hash += random_scramble(bits + random_scramble(++place));
        }
    }
    return (uint32_t)(hash >> 32);
}

enum { READ_SQUARES, IMAGINARY_SQUARES, HASH, TOTALS };

/* From the file into file->slab. */
static expint_status read_slab(start_file *file, size_t state, size_t slab, double *totals,
                               expint_error *error) {
    XP_TRY(start_file_read(file, state, slab, error));
    totals[IMAGINARY_SQUARES] += file->imaginary_squares;
    totals[HASH] += hash_of(&file->model.grid, slab, file->slab);
    return EXPINT_OK;
}

/* From fields on the model's grid into the model. */
static void give_slab(model *m, size_t slab, const double *fields, double *y, double *totals) {
    moments read = {0};
    add_moments(&m->grid, fields, &read);
    totals[READ_SQUARES] += read.squares;
    if (m->ops->import_slab)
        m->ops->import_slab(m, slab, fields);
    else
        grid_set_fields(m, fields, y);
}

static expint_status read_other_shells(model *m, start_file *file, size_t state, double *y,
                                       double *totals, expint_error *error) {
    const size_t shells = file->model.grid.slab_size;
    XP_TRY(read_slab(file, state, 0, totals, error));
    double *fields = xp_allocate(grid_slab_doubles(&m->grid));
    if (!fields)
        return XP_OUT_OF_MEMORY(error, "the resized state");
    for (size_t field = 0; field < m->grid.field_count; field++)
        memcpy(fields + field * expint_stride(m->grid.slab_size),
               file->slab + field * expint_stride(shells),
               xp_least(shells, m->grid.slab_size) * sizeof *fields);
    give_slab(m, 0, fields, y, totals);
    xp_release(fields);
    return EXPINT_OK;
}

/* Every rank reads the whole file, and the first counts it. What is cut was meant to go, so it is
 * no loss. */
static expint_status resample(model *m, start_file *file, size_t state, resampler *r, double *y,
                              double *totals, expint_error *error) {
    const model_grid *from = &file->model.grid;
    double uncounted[TOTALS] = {0};
    for (size_t slab = 0; slab < from->slabs; slab++) {
        XP_TRY(read_slab(file, state, slab, m->comm.rank == 0 ? totals : uncounted, error));
        resampler_add(r, slab, file->slab);
    }
    totals[IMAGINARY_SQUARES] *=
        (double)(m->grid.slab_size * m->grid.points[2]) / (double)(from->slab_size * from->slabs);
    for (size_t slab = m->grid.first_slab; slab < m->grid.first_slab + m->grid.slabs; slab++)
        give_slab(m, slab, resampler_slab(r, slab), y, totals);
    return EXPINT_OK;
}

static bool is_resized(const model *m, const start_file *file) {
    return memcmp(m->grid.points, file->model.grid.points, sizeof m->grid.points) != 0;
}

static expint_status read_state(model *m, start_file *file, size_t state, double *y, double *totals,
                                expint_error *error) {
    if (!is_resized(m, file)) {
        for (size_t slab = m->grid.first_slab; slab < m->grid.first_slab + m->grid.slabs; slab++) {
            XP_TRY(read_slab(file, state, slab, totals, error));
            give_slab(m, slab, file->slab, y, totals);
        }
        return EXPINT_OK;
    }
    if (!m->grid.is_periodic)
        return read_other_shells(m, file, state, y, totals, error);
    resampler *r = NULL;
    expint_status status = resampler_create(&file->model.grid, &m->grid, &r, error);
    if (status == EXPINT_OK)
        status = resample(m, file, state, r, y, totals, error);
    resampler_free(r);
    return status;
}

static double difference(double before, double after) {
    return before - after > ROUNDING * before ? before - after : 0;
}

/* Each cut is an orthogonal projection, so the squares that go are those of what it takes. */
expint_status import_state(model *m, start_file *file, size_t state, double *y,
                           import_losses *losses, uint64_t *hash, expint_error *error) {
    double totals[TOTALS] = {0};
    XP_TRY(comm_agree(m->comm, read_state(m, file, state, y, totals, error), error));
    comm_sum(m->comm, totals, TOTALS);
    *hash = (uint64_t)totals[HASH];
    losses->lost[LOST_IMAGINARY] +=
        totals[IMAGINARY_SQUARES] > ROUNDING * totals[READ_SQUARES] ? totals[IMAGINARY_SQUARES] : 0;
    if (!m->ops->end_import) {
        losses->kept += totals[READ_SQUARES];
        return EXPINT_OK;
    }
    m->ops->end_import(m, y);
    double cells[3];
    for (int d = 0; d < 3; d++)
        cells[d] = 0.5 * file->placements[d].is_staggered * (double)m->grid.points[d] /
                   (double)file->model.grid.points[d];
    if (cells[0] > 0 || cells[1] > 0 || cells[2] > 0)
        m->ops->shift(m, cells, y);
    moments kept = moments_of(m, y);
    if (!is_resized(m, file))
        losses->lost[LOST_MODES] += difference(totals[READ_SQUARES], kept.squares);
    if (m->ops->constrain) {
        const double before = kept.squares;
        losses->constraint = m->ops->constrain(m, y);
        kept = moments_of(m, y);
        losses->lost[LOST_TO_CONSTRAINT] += difference(before, kept.squares);
    }
    for (size_t field = 0; field < m->grid.field_count; field++)
        kept.squares -= kept.totals[field] * kept.totals[field] /
                        (double)(m->grid.slab_size * m->grid.points[2]);
    losses->kept += fmax(0, kept.squares);
    return EXPINT_OK;
}

void import_warn(const import_losses *losses, const model_grid *grid, warning_list *warnings) {
    const char *const causes[LOSSES] = {"its imaginary part, since the model's field is real; give "
                                        "values on the grid, not Fourier coefficients",
                                        dropped_modes(grid), losses->constraint};
    double whole = losses->kept;
    for (int i = 0; i < LOSSES; i++)
        whole += losses->lost[i];
    for (int i = 0; i < LOSSES; i++)
        if (losses->lost[i] > NOTABLE_LOSS * whole)
            add_warning(warnings,
                        "the start loses %.3g %% of the mean square of initial.file with %s",
                        100 * losses->lost[i] / whole, causes[i]);
}
