#include "src/run/reference.h"

#include <string.h>

static const double *slab_of(const ensemble *e, size_t slab) {
    return grid_slab(ensemble_model(e), expint_state(e->members[0].integrator), slab);
}

/* The case's own settings, with none of its choices of how to step or what to record. */
static expint_status tighten(const ensemble *like, double rtol, settings *tight,
                             expint_error *error) {
    const settings *s = like->config.settings;
    const expint_options *options = &like->config.options;
    const char *key = NULL;
    for (size_t i = 0; (key = settings_given_key(s, i)); i++)
        if ((strncmp(key, "model.", 6) == 0 && strcmp(key, "model.precision") != 0) ||
            strncmp(key, "forcing.", 8) == 0 || strncmp(key, "initial.", 8) == 0 ||
            strcmp(key, "time.start") == 0 || strcmp(key, "time.end") == 0 ||
            strcmp(key, "run.seed") == 0)
            XP_TRY(settings_put(tight, key, settings_given(s, key),
                                settings_from_command_line(s, key) ? FROM_COMMAND_LINE : 1, error));
    const double atol_per_rtol = settings_given(s, "time.atol")
                                     ? options->atol / options->rtol
                                     : DEFAULT_ATOL_PER_SIZE * like->size / options->rtol;
    char numbers[3][NUMBER_TEXT];
    const char *const choices[][2] = {
        {"time.method",
         model_has_linear_part(ensemble_model(like)) ? "erk54lo" : "dormandprince54"},
        {"time.rtol", format_number(rtol, numbers[0])},
        {"time.atol", format_number(rtol * fmax(1e-4 * like->size, fmin(like->size, atol_per_rtol)),
                                    numbers[1])},
        {"output.every", format_number(config_duration(&like->config), numbers[2])},
        {"output.trajectory", "no"},
        {"statistics.gather", "no"}};
    for (size_t i = 0; i < XP_COUNT(choices); i++)
        XP_TRY(settings_put(tight, choices[i][0], choices[i][1], FROM_COMMAND_LINE, error));
    return EXPINT_OK;
}

/* The first run gives the fields, and a second is compared with them. */
static expint_status run_tightly(reference *ref, const ensemble *like, double rtol, bool is_second,
                                 bool shows_progress, expint_error *error) {
    settings *tight = settings_create(settings_origin(like->config.settings));
    ensemble e = {0};
    expint_status status = tight ? tighten(like, rtol, tight, error)
                                 : XP_OUT_OF_MEMORY(error, "the reference solution");
    if (status == EXPINT_OK && (status = ensemble_create(&e, tight, COMM_SELF, error)) == EXPINT_OK)
        status = ensemble_run(&e, shows_progress, NULL, NULL, error);
    const model_grid *grid = &ensemble_model(like)->grid;
    if (status == EXPINT_OK && is_second)
        ref->uncertainty = reference_compare(ref, &e).relative;
    for (size_t slab = 0; status == EXPINT_OK && !is_second && slab < grid->slabs; slab++)
        memcpy(ref->fields + slab * grid_slab_doubles(grid), slab_of(&e, slab),
               grid_slab_doubles(grid) * sizeof(double));
    ensemble_release(&e);
    settings_free(tight);
    if (status != EXPINT_OK && status != EXPINT_BAD_INPUT)
        xp_describe(error, status, "the reference run failed: %s", error->message);
    return status;
}

expint_status reference_compute(reference *ref, const ensemble *like, double rtol, xp_arena *memory,
                                bool shows_progress, expint_error *error) {
    model *m = ensemble_model(like);
    *ref = (reference){
        xp_arena_take(memory, m->grid.slabs * grid_slab_doubles(&m->grid), sizeof(double)), 0};
    if (!ref->fields)
        return XP_OUT_OF_MEMORY(error, "the reference solution");
    if (m->exact_is_discrete) {
        grid_exact_fields(m, like->config.end, ref->fields);
        return EXPINT_OK;
    }
    XP_TRY(run_tightly(ref, like, rtol, false, shows_progress, error));
    return run_tightly(ref, like, 4 * rtol, true, shows_progress, error);
}

reference_error reference_compare(const reference *ref, const ensemble *e) {
    const model *m = ensemble_model(e);
    const size_t count = grid_slab_doubles(&m->grid);
    double squared_error = 0, squared_size = 0;
    for (size_t slab = 0; slab < m->grid.slabs; slab++) {
        const double *found = slab_of(e, slab), *expected = ref->fields + slab * count;
        for (size_t i = 0; i < count; i++) {
            squared_error += (found[i] - expected[i]) * (found[i] - expected[i]);
            squared_size += expected[i] * expected[i];
        }
    }
    return (reference_error){sqrt(grid_cell_volume(m) * squared_error),
                             squared_error > 0 ? sqrt(squared_error / squared_size) : 0};
}
