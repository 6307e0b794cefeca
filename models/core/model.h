/* A model: an equation for libexpint, with its forcing, initial states and diagnostics. */
#ifndef MODELS_CORE_MODEL_H
#define MODELS_CORE_MODEL_H

#include "expint/base/shape.h"
#include "models/settings/settings.h"
#include "models/support/communicator.h"
#include "models/support/estimates.h"
#include "models/support/layout.h"
#include "models/support/random.h"

typedef struct model model;

enum { MODEL_MAX_FIELDS = 64, MODEL_MAX_SERIES = 27, MODEL_MAX_NUMBERS = 5, MODEL_MAX_SUMS = 16 };

typedef enum { REAL_FIELD, COMPLEX_FIELD, VECTOR_FIELD, SOLENOIDAL_FIELD } field_kind;

/* The first two columns of every model's series. */
enum { SERIES_ENERGY, SERIES_DISSIPATION };

/* The state as users see it: real fields on a grid. A 3-D grid is handled one slab, a plane of
 * constant z, at a time; the others are one slab. A slab holds each field's values with x running
 * fastest, and the fields expint_stride(slab_size) apart. */
typedef struct {
    int dimensions;
    size_t points[3];
    double spacing[3];      /* for a list of shells or variables, 1 */
    const char *coordinate; /* of a 1-D grid */
    const char *fields[MODEL_MAX_FIELDS];
    /* Null, or another name that a file may have for the field; and the name of the complex field
     * whose real part it is, with the imaginary part next. */
    const char *aliases[MODEL_MAX_FIELDS], *complex_names[MODEL_MAX_FIELDS];
    size_t field_count;
    bool is_periodic, keeps_sphere;
    bool is_complex;                     /* the two fields are the parts of one */
    size_t slab_size, first_slab, slabs; /* the slabs of this process */
} model_grid;

/* For a warning that a function has lost some of its modes. */
static inline const char *dropped_modes(const model_grid *grid) {
    return grid->keeps_sphere
               ? "the modes outside the sphere, which are dropped or mistaken for lower ones; "
                 "raise model.points, set model.truncation = cube if they lie in its corners, or "
                 "check that it is smooth and periodic"
               : "the modes above two thirds of the grid's highest, which are dropped or mistaken "
                 "for lower ones; raise model.points, or check that it is smooth and periodic";
}

/* A point of the trajectory. `slope` is F there, A y + F if `slope_is_whole`, or null. */
typedef struct {
    double t;
    const double *y, *slope;
    bool slope_is_whole;
} model_point;

typedef struct {
    grouped_sums sums;
    const double *tallies;
    double atol; /* 0 with equal steps */
} model_averages;

/* The first sum of every model is the time that it has integrated over. */
enum { SUM_TIME };

/* The statistic of that time, of the budget, and of all else that is divided by that time. */
#define MAIN_STATISTIC "averages"

/* One array among a model's sums or tallies, by the names that checkpoints keep it under. The sums
 * of a statistic begin together and share a duration, so a new sum goes into a new statistic, with
 * a duration of its own. It can then begin late in a run that an earlier version saved. */
typedef struct {
    const char *statistic, *name;
    array_layout layout;
    bool is_tally; /* kept for the whole run, and so without error bars */
} named_sum;

/* Time integrals. Where the linear term also feeds some modes, `dissipated` is the net loss and
 * `exchanged` the gross one. */
typedef struct {
    double injected, dissipated, exchanged;
} model_budget;

/* The doubles of a state that a perturbation can move, and the dimension that they span. */
typedef struct {
    size_t count, dimension;
} tangent_space;

/* A solution exp(i k.x + rate t) of y' = A y. Those of one wavevector come together, the fastest
 * growing first. */
typedef struct {
    size_t entry, branch; /* the latter counts them, from 0 */
    double k[3];
    double complex rate;
} linear_mode;

typedef void (*linear_mode_taker)(void *context, const linear_mode *mode);

typedef struct applied_force applied_force;

/* Only initial and observe are required. With a spread state all ranks call each together,
 * except for export_slab and import_slab. */
typedef struct {
    /* Fills the zeroed state y; not called if it comes from a file. */
    void (*initial)(model *m, random_stream *stream, double *y);
    /* Fills a row of the series, one value for each name in `series`. */
    void (*observe)(model *m, double t, const double *y, double *row);
    void (*free)(model *m);

    /* The energy and its rate of loss by A, in the places of the first two columns. */
    void (*observe_energy)(model *m, double t, const double *y, double *row);
    /* Where A has blocks: the largest |y'| / |y| of a component. The point must have its F. */
    double (*fastest_change)(model *m, const model_point *point);
    /* One value for each name in `numbers`. */
    void (*observe_numbers)(model *m, double t, const double *y, double *values);
    /* The energy of each band, as spectrum.csv has its mean; and the k of a band. */
    void (*spectrum)(model *m, double t, const double *y, double *energies);
    double (*band_wavenumber)(const model *m, size_t band);
    /* Before a run of that duration: refuses or warns, and may set least_sizes. */
    expint_status (*review_start)(model *m, const double *y, double duration,
                                  warning_list *warnings, expint_error *error);

    /* By its number in field_of; the default is the grid's first. */
    const char *(*field_name)(const model *m, size_t field);
    /* Of an entry of a plane, for shells and modes. */
    double (*wavenumber)(const model *m, size_t entry);
    /* Of point i of a 1-D grid; the default is i * spacing. */
    double (*coordinate)(const model *m, size_t i);
    /* The exact fields at points first..first + count - 1, if has_exact; at most four. */
    void (*exact)(const model *m, double t, size_t first, size_t count, double *fields,
                  size_t pitch);
    /* In its stead: export_slab then gives the exact fields less those of y, which may be null. */
    void (*begin_exact)(model *m, double t, const double *y);
    /* Adds the noise of a step of size h, if is_random. Returns the energy injected, and leaves in
     * `kicked` what went into the other budgets. */
    double (*kick)(model *m, double h, random_stream *stream, double *y);
    /* In place of bridge_add, and with its arguments, where A spreads the noise. */
    void (*add_noise_inside)(model *m, random_stream stream, double h, double passed, double *y);
    /* out = dF/dy v for `count` vectors v that follow each other in memory. */
    void (*tangent)(model *m, double t, const double *y, size_t count, const double *v,
                    double *out);
    /* With `tangent`. Fills the offsets, unless they are null. */
    tangent_space (*list_tangents)(model *m, size_t *offsets);
    /* Likewise. Hands on the modes of this process. */
    expint_status (*list_modes)(const model *m, linear_mode_taker take, void *context,
                                expint_error *error);

    /* Time integrals: `accumulate` sees every step, and `sample` every few. A model that has either
     * has both, with `observe_energy` and the next two. */
    void (*accumulate)(model *m, const model_point *point, double weight, double *sums);
    void (*sample)(model *m, double t, const double *y, double weight, double *sums,
                   double *tallies);
    model_budget (*budget)(const model *m, size_t which, const double *sums);
    void (*report_averages)(const model *m, const model_averages *averages, report *r);
    /* The share of the enstrophy that lies at the edge of the kept wavenumbers. */
    double (*unresolved)(model *m, const double *y);
    /* Tables that picture a state. */
    void (*report_state)(model *m, double t, const double *y, report *r);

    /* Between state and grid, where they differ. */
    void (*begin_export)(model *m, const double *y);
    const double *(*export_slab)(model *m, size_t slab);
    void (*import_slab)(model *m, size_t slab, const double *fields);
    void (*end_import)(model *m, double *y);
    /* Moves the field by this many cells along each direction of a periodic grid. */
    void (*shift)(model *m, const double *cells, double *y);
    /* Takes from an imported state what the equation cannot have. Returns what that is, with the
     * likely cause, for a warning. */
    const char *(*constrain)(model *m, double *y);
} model_ops;

struct model {
    const model_ops *ops;
    expint_problem problem; /* its `user` is the model */

    applied_force *force; /* one that is added to the model's own F, or null */
    model_grid grid;
    communicator comm;               /* that the state is spread over */
    size_t global_size, first_entry; /* of a plane of the whole state, and this process's part */
    const char *series[MODEL_MAX_SERIES];
    size_t series_count, sum_count, tally_count;
    const char *numbers[MODEL_MAX_NUMBERS]; /* further columns, which go last */
    size_t number_count, bands;             /* the latter is 0 without a spectrum */
    bool has_costly_samples;                /* so that they are thinned from the first step */
    /* The columns of the series that have a budget; the first is the energy. */
    size_t budgets[MODEL_MAX_SERIES], budget_count;
    double kicked[MODEL_MAX_SERIES];
    named_sum named_sums[MODEL_MAX_SUMS];
    size_t named_sum_count;
    bool is_random, is_forced, starts_from_file;
    bool follows_time;           /* its force does, in a way that no step can foresee */
    bool varies_in_time;         /* any of its terms does */
    struct landmarks *landmarks; /* of those terms, or null */
    bool starts_rough;           /* on purpose, with noise at every point */
    const size_t *noisy;         /* the entries of each plane that noise reaches */
    size_t noisy_count;
    double noise_injection;            /* its mean rate */
    bool has_exact, exact_is_discrete; /* it solves the discretised equation, not just the PDE */
    size_t fixed_entries;   /* at the start of each plane: a mean, which tells little of the size */
    double transient_bytes; /* that FFTW takes while it transforms */
    double least_atol; /* that rounding allows in mixed precision, as a share of the largest entry;
                          else 0 */
    double start_time;
    double natural_step_cap; /* 0: none */
    /* Components with the same number here share their units. */
    size_t field_of[MODEL_MAX_FIELDS];
    /* Of each field's entries, for a start so small that the equation soon forgets it. */
    double least_sizes[MODEL_MAX_FIELDS];
    double unit; /* a power of two near the state's size, by which statistics keep to their range */
};

typedef struct model_kind model_kind;

typedef struct {
    const model_kind *kind;
    settings *settings;
    communicator comm;
    /* For the check of memory. */
    double state_vectors;
    size_t ranks_on_machine,
        copies;            /* the latter of the model, that this process has yet to build */
    bool has_whole_slopes; /* its steps will show A y + F to the statistics, and not F */
} model_request;

struct model_kind {
    const char *name, *summary;
    /* Reads its keys, calls settings_check and then builds. Sets *m even if it then fails. */
    expint_status (*create)(const model_request *request, model **m, expint_error *error);
    double natural_end; /* of a test of order */
    bool can_spread;
    const char *text, *origin; /* of a model file, and where it came from; else null */
    /* One of the eight that versions 0.1 and 0.2 had in C. Its runs keep its name, where those of
     * any other file keep a copy. */
    bool was_built_in;
};

static inline bool kind_is_copied(const model_kind *kind) {
    return kind->text && !kind->was_built_in;
}

expint_status model_create(const model_request *request, model **m, expint_error *error);
void model_free(model *m);

static inline bool model_has_linear_part(const model *m) {
    return m->problem.diagonal || m->problem.dense || m->problem.apply;
}

/* Where the diagonal of A holds the rates of a component, and that of a double of a state. */
static inline size_t model_rates_of(const model *m, size_t component) {
    return (m->problem.diagonals > 1 ? component % m->problem.diagonals : 0) *
           expint_stride(m->problem.size);
}

static inline size_t model_rate_index(const model *m, size_t offset) {
    const size_t stride = expint_stride(m->problem.size);
    return model_rates_of(m, offset / stride >> m->problem.is_complex) + offset % stride;
}

static inline xp_shape model_shape(const model *m) {
    return xp_shape_of(m->problem.size, m->problem.components, m->problem.is_complex);
}

static inline double model_read_start_time(settings *s) {
    return settings_real(s, "time.start", 0, ANY_NUMBER);
}

/* bridge.c: the noise inside a step. */

/* The doubles of scratch that bridge_add needs. */
size_t bridge_doubles(const model *m);

/* Adds the noise up to `passed` of the step h, whose kick began with this stream. */
void bridge_add(model *m, random_stream stream, double h, double passed, double *scratch,
                double *y);

/* For the models themselves. */

model model_defaults(const model_request *request, const model_ops *ops);

/* Reads initial.kind, which is `start` or a file, and checks the settings. Then allocates `size`
 * zeroed bytes that begin with a model. */
expint_status model_allocate(const model_request *request, size_t size, const model_ops *ops,
                             const char *start, model **m, expint_error *error);

/* Reads initial.kind. `own` lists the model's kinds and ends with null; the first is the default.
 * Returns an index into it, or one of these. */
enum { INITIAL_FILE = -1, INITIAL_EXPRESSION = -2, MODEL_MAX_STARTS = 18 };
int model_initial_kind(settings *s, const char *const *own, bool offers_expression);

/* Refuses, and blames `key`, if that many bytes of the model's and the run's states do not fit. */
expint_status model_check_memory(const model_request *request, const char *key, double own_bytes,
                                 double state_bytes, expint_error *error);

/* Right before planning a transform of this length: FFTW aborts if it finds no memory. */
expint_status model_check_plans(const model_request *request, model *m, size_t points,
                                expint_error *error);

size_t largest_prime_factor(size_t n);

/* A 1-D grid whose fields, a list that ends with null, are the planes of the state. */
void model_set_line(model *m, size_t points, double spacing, const char *coordinate,
                    const char *const *fields);

/* Names the columns of the series that follow energy and dissipation. */
void model_add_series(model *m, const char *name);

/* Every sum and tally that is reported must have a name. */
void model_name_sums(model *m, const named_sum *sums, size_t count);

#endif
