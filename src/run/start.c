/* An ensemble's states at the start, and what follows from them: its noise and its default atol. */
#include "src/run/ensemble.h"

#include "models/core/size.h"
#include "models/space/force.h"
#include "models/space/landmarks.h"
#include "src/starts/import.h"

#include <stdlib.h>

static const double LEAST_MIXED_RTOL = 1e-6, MIXED_ATOL_MARGIN = 20;

/* A field's variations, as shares of the largest mean. Between these they are more than rounding,
 * but single precision, and the atol that it needs, would leave little of them. */
static const double ROUNDING_OF_MEAN = 1e-12, LEAST_MIXED_VARIATION = 1e-4;

/* The file in a run's folder that a new run goes on from. */
static expint_status look_in_folder(ensemble *e, file_path *path, expint_error *error) {
    const file_path folder = *path;
    /* Without a summary, a final state is that of an earlier sitting. */
    if (!path_exists(path_in(folder.text, "summary.json").text))
        return XP_REFUSE(error,
                         "%s holds no run that has ended or stopped cleanly; resume it first, or "
                         "name a state file",
                         folder.text);
    if (e->config.members > 1 && path_exists(path_in(folder.text, "members.csv").text)) {
        /* The first release kept the other members only in the trajectory and the checkpoint. */
        if (path_exists((*path = path_in(folder.text, "final_members.h5")).text) ||
            path_exists((*path = path_in(folder.text, "trajectory.h5")).text))
            return EXPINT_OK;
        add_warning(
            &e->notices,
            "every member starts from member 0 of initial.file, which has no final_members.h5; "
            "'expturb resume' on that folder writes one");
    }
    *path = path_in(folder.text,
                    ensemble_model(e)->grid.dimensions == 1 ? "final_state.csv" : "final_state.h5");
    return EXPINT_OK;
}

static expint_status open_start(ensemble *e, expint_error *error) {
    const run_config *config = &e->config;
    file_path path = config_locate(config->settings, "initial.file",
                                   settings_given(config->settings, "initial.file"));
    if (is_folder(path.text))
        XP_TRY(look_in_folder(e, &path, error));
    const start_request request = {config->axes, config->datasets, config->members, &e->notices,
                                   config->resizes};
    start_file_close(e->start);
    XP_TRY(start_file_open(ensemble_model(e), path.text, request, &e->start, error));
    const size_t states = e->start->members;
    if (states > 1 && states != config->members)
        add_warning(&e->notices, "initial.file holds %zu members and run.members is %zu, so %s",
                    states, config->members,
                    states > config->members ? "the later ones go unused"
                                             : "they are dealt out in turn");
    return EXPINT_OK;
}

static expint_status import_members(ensemble *e, import_losses *losses, expint_error *error) {
    for (member *m = e->members; m < e->members + e->count; m++) {
        uint64_t hash = 0;
        XP_TRY(import_state(m->model, e->start, m->index % e->start->members,
                            expint_edit_state(m->integrator), losses, &hash, error));
        /* Otherwise a run that goes on from another would meet the same noise again. */
        if (e->config.seeds_from_start)
            m->stream = random_start(e->config.seed ^ random_scramble(hash), m->index);
    }
    return EXPINT_OK;
}

static expint_status start_from_file(ensemble *e, expint_error *error) {
    import_losses losses = {.constraint = NULL};
    if (comm_agree(e->world, open_start(e, error), error) != EXPINT_OK ||
        comm_agree(e->world, import_members(e, &losses, error), error) != EXPINT_OK)
        return settings_blame(e->config.settings, "initial.file", error);
    comm_sum(e->sharing, losses.lost, LOSSES);
    comm_sum(e->sharing, &losses.kept, 1);
    if (e->count > 0)
        import_warn(&losses, &ensemble_model(e)->grid, &e->notices);
    return EXPINT_OK;
}

/* Below these, the error control would shorten the steps without end to get rid of rounding. */
static expint_status check_precision(const run_config *config, double least_atol,
                                     expint_error *error) {
    const bool is_rtol = config->options.rtol < LEAST_MIXED_RTOL;
    if (least_atol == 0 || config->options.step > 0 ||
        (!is_rtol && config->options.atol >= least_atol))
        return EXPINT_OK;
    const char *key = is_rtol ? "time.rtol" : "time.atol";
    xp_describe(
        error, EXPINT_BAD_INPUT,
        "single precision cannot meet a %s below %.2g%s; raise it, or set model.precision = double",
        key, is_rtol ? LEAST_MIXED_RTOL : 1.05 * least_atol, is_rtol ? "" : " on this state");
    return settings_blame(config->settings, key, error);
}

static expint_status check_variations(const ensemble *e, expint_error *error) {
    const model *m = ensemble_model(e);
    if (m->least_atol == 0 || e->count == 0 || settings_given(e->config.settings, "time.atol"))
        return EXPINT_OK;
    double sizes[MODEL_MAX_FIELDS];
    const double mean = field_sizes(m, expint_state(e->members[0].integrator), sizes);
    for (size_t i = 0; i < MODEL_MAX_FIELDS; i++) {
        if (sizes[i] > ROUNDING_OF_MEAN * mean &&
            fmax(sizes[i], m->least_sizes[i]) < LEAST_MIXED_VARIATION * mean) {
            xp_describe(error, EXPINT_BAD_INPUT,
                        "single precision cannot follow variations of %.2g beside a mean of %.2g; "
                        "take the mean out of the field, or use double",
                        sizes[i], mean);
            return settings_blame(e->config.settings, "model.precision", error);
        }
    }
    return EXPINT_OK;
}

static expint_status settle_size(ensemble *e, expint_error *error) {
    run_config *config = &e->config;
    const model *shared = ensemble_model(e);
    double size = 0, least_atol = 0;
    for (const member *m = e->members; m < e->members + e->count; m++) {
        double largest = 0;
        size = fmax(size, starting_size(shared, expint_state(m->integrator), &largest));
        if (shared->least_atol > 0)
            least_atol = fmax(least_atol, shared->least_atol * fmax(1e-280, largest));
    }
    least_atol = comm_largest(e->sharing, least_atol);
    size = comm_largest(e->sharing, size);
    e->size = size > 0 && isfinite(size) ? fmax(size, 1e-290) : 1;
    XP_TRY(check_variations(e, error));
    if (config->options.step == 0 && !settings_given(config->settings, "time.atol")) {
        /* Three digits are the same on any number of ranks. */
        char text[NUMBER_TEXT];
        snprintf(text, sizeof text, "%.3g",
                 fmax(DEFAULT_ATOL_PER_SIZE * e->size, MIXED_ATOL_MARGIN * least_atol));
        config->options.atol = strtod(text, NULL);
        settings_record(config->settings, "time.atol", format_number(config->options.atol, text));
    }
    XP_TRY(check_precision(config, least_atol, error));
    for (size_t i = 0; i < e->count; i++)
        XP_TRY(member_adopt_size(&e->members[i], e->size, error));
    return EXPINT_OK;
}

/* Member 0 stands for all, so that nothing depends on how the ranks share them. */
static expint_status review_start(ensemble *e, expint_error *error) {
    model *m = ensemble_model(e);
    comm_largest_each(m->comm, m->least_sizes, XP_COUNT(m->least_sizes));
    XP_TRY(comm_agree(e->world,
                      e->sharing.rank == 0 && m->ops->review_start
                          ? m->ops->review_start(m, expint_state(e->members[0].integrator),
                                                 config_duration(&e->config), &e->notices, error)
                          : EXPINT_OK,
                      error));
    comm_broadcast(e->sharing, 0, m->least_sizes, sizeof m->least_sizes);
    return EXPINT_OK;
}

static expint_status start_members(ensemble *e, expint_error *error) {
    for (member *own = e->members; own < e->members + e->count; own++) {
        model *m = own->model;
        double *y = expint_edit_state(own->integrator);
        if (!m->starts_from_file)
            m->ops->initial(m, &own->stream, y);
        if (m->force)
            XP_TRY(force_start(m, e->config.settings, &own->stream, y, config_duration(&e->config),
                               error));
    }
    return EXPINT_OK;
}

static void warn_of_switch(ensemble *e) {
    const run_config *config = &e->config;
    const landmarks *all = ensemble_model(e)->landmarks;
    const double t = all && config->options.step > 0
                         ? landmarks_next(all, config->start, config->end, false)
                         : INFINITY;
    if (t < config->end)
        add_warning(&e->notices,
                    "a term switches at t = %.6g, and equal steps pass over that, with an error of "
                    "the first order, or miss a short gate; leave out time.step",
                    t);
}

expint_status ensemble_start(ensemble *e, expint_error *error) {
    warn_of_switch(e);
    config_warn(&e->config, &e->notices);
    if (ensemble_model(e)->starts_from_file)
        XP_TRY(start_from_file(e, error));
    XP_TRY(comm_agree(e->world, start_members(e, error), error));
    XP_TRY(review_start(e, error));
    return comm_agree(e->world, settle_size(e, error), error);
}
