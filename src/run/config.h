/* The settings of a run that are not the model's. */
#ifndef SRC_RUN_CONFIG_H
#define SRC_RUN_CONFIG_H

#include "models/space/force.h"
#include "src/outputs/trajectory.h"

#define ALL_EXPONENTS SIZE_MAX
#define DEFAULT_ATOL_PER_SIZE 1e-8

typedef struct {
    settings *settings; /* borrowed */
    const model_kind *kind;
    expint_method *method;
    file_path method_file; /* empty for a built-in method */
    const char *estimate;  /* ":name" after that file, or "" */
    expint_options options;
    double start, end, every, snapshot_every;
    size_t rows; /* of the series */
    bool gathers;
    double from;
    uint64_t stride;
    size_t exponents;
    bool has_row_per_step, keeps_trajectory, keeps_spectra;
    const char *figure_format;    /* null for no figures */
    trajectory_format trajectory; /* a line keeps every point as a double */
    bool omits_trajectory;        /* for its size alone */
    double checkpoint_seconds, wall_limit;
    uint64_t seed;
    bool seeds_from_start, resizes;
    const char *axes, *datasets; /* of initial.file, or null */
    size_t members;
} run_config;

/* Names as run files spell them, in the order of the library's enums; each list ends with null. */
extern const char *const CONTROLLER_NAMES[], *const PHI_WAY_NAMES[];

/* For model_kind_release, whether or not this fails. */
expint_status config_load_kind(settings *s, const model_kind **kind, expint_error *error);

/* Complaints about values wait in the settings, until the model has read its keys too. */
expint_status config_read(run_config *config, settings *s, expint_error *error);

/* Settles the defaults that depend on the model, and refuses what does not suit it. */
expint_status config_fit_model(run_config *config, model *m, expint_error *error);

/* Of the trajectory, the spectra and the snapshots of the whole run. */
double config_stored_bytes(const run_config *config, const model *m);

/* What the user should know of these settings before the run. */
void config_warn(const run_config *config, warning_list *warnings);

void config_release(run_config *config);

static inline double config_duration(const run_config *config) {
    return config->end - config->start;
}

/* The time of row or snapshot `index`; one within rounding of the end is the end. */
double config_multiple(const run_config *config, double interval, double index);

/* A path in a run file is relative to that file. One from --set is first tried as it stands. */
file_path config_locate(const settings *s, const char *key, const char *path);

#endif
