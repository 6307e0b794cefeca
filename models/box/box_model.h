/* What the files of the periodic box share. A complex field has two components: its modes with
 * m_x >= 0, and those of its conjugate. */
#ifndef MODELS_BOX_BOX_MODEL_H
#define MODELS_BOX_BOX_MODEL_H

#include "models/box/densities.h"
#include "models/box/evaluator.h"
#include "models/space/text_model.h"
#include "models/statistics/flow.h"

typedef struct {
    double energy, peak, slope, tail;
} spectrum_shape;

typedef struct {
    double band[2], amplitude, injection_per_mode;
    size_t *modes, count; /* of this process */
} band_forcing;

typedef struct {
    text_model text;
    mode_arrays modes;
    work_grid *grids;
    const density_kernels *density_kernels;
    double *band_sums; /* for each slice of the modes, at least two rows of bands */
    size_t slices, slice_pitch;

    /* Between the state and the grid. Those that the model has no need of are null. */
    evaluator *export, *import, *projection, *pictures;
    const box_evaluator *exporting;
    double *slab;
    const char *picture_columns, *constraint;

    evaluator *losses; /* for each given function, its mean square and that of what is lost */
    bool losses_vary;  /* in time */
    const char *loss_subjects[MOST_TRANSFORMS / 4], *loss_causes[MOST_TRANSFORMS / 4];

    flow_statistics flow;
    evaluator *velocity; /* its modes, unless it is a field */
    evaluator *gradient; /* its x component, and its derivative by x; null without one */
    double *velocity_modes;
    size_t velocity_component, viscous_table;

    spectrum_shape random_start;
    band_forcing forcing;
} box_model;

extern const space_ops BOX_SPACE;

/* fields.c: the state on the grid. */
void box_plan_fields(text_build *b);
void box_run(model *m, evaluator *e, const evaluation *call);
void box_begin_export(model *m, const double *y);
const double *box_export_slab(model *m, size_t slab);
void box_import_slab(model *m, size_t slab, const double *fields);
void box_end_import(model *m, double *y);
const char *box_constrain(model *m, double *y);
void box_shift(model *m, const double *cells, double *y);
void box_report_state(model *m, double t, const double *y, report *r);

/* densities.c: sums over the modes. */
size_t box_density_slices(size_t modes, double bands);
void box_prepare_densities(text_build *b);
void box_add_by_band(model *m, evaluator *e, const evaluation *call);
void box_totals(model *m, evaluator *e, const evaluation *call);

/* resolution.c: what the kept modes miss. */
void box_plan_losses(text_build *b);
void box_warn_of_losses(model *m, double duration, warning_list *warnings);
double box_unresolved(model *m, const double *y);

/* velocity.c: the statistics of a flow. */
void box_plan_velocity(text_build *b);
void box_declare_flow(text_build *b);
void box_observe_numbers(model *m, double t, const double *y, double *values);
void box_sample_flow(model *m, double t, const double *y, double weight, double *sums,
                     double *tallies);

/* random_fields.c */

/* Gaussian, with a mean squared modulus of 1 over all components, and free of divergence if the
 * field is. In a real field, the modes m and -m get conjugates. It draws by wavenumber, so the
 * result does not depend on the ranks. */
void box_draw_mode(const box_model *self, const text_field *f, size_t i, uint64_t key,
                   double complex *value);
void box_read_random_start(text_build *b);
void box_draw_start(model *m, random_stream *stream, double *y);

/* forcing.c */
void box_read_forcing(text_build *b);
force_design box_set_force(text_build *b, expression *quantities, size_t count);
double box_kick(model *m, double h, random_stream *stream, double *y);

#endif
