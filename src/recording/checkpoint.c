#include "src/recording/checkpoint.h"

#include "src/files/h5.h"
#include "src/recording/seal.h"

enum { FORMAT_VERSION = 1 };

/* The datasets with one row for each member. */
typedef struct {
    const char *name;
    h5_type type;
    size_t count;
    void *values;
} member_array;

enum { MEMBER_ARRAYS = 4 };

static void list_arrays(member *m, double *saved, member_array arrays[MEMBER_ARRAYS]) {
    arrays[0] = (member_array){"integrator", H5_REAL, expint_saved_count(m->integrator), saved};
    arrays[1] = (member_array){"random", H5_BITS, RANDOM_WORDS, m->stream.words};
    arrays[2] = (member_array){"counters", H5_REAL, MEMBER_COUNTERS, m->counters};
    arrays[3] = (member_array){"averages", H5_REAL, m->averaging.record_count, m->averaging.record};
}

static xp_shape state_shape(const member *m) {
    const expint_problem *problem = &m->model->problem;
    return xp_shape_of(problem->size,
                       m->config->exponents > 0 ? 1 + m->config->exponents : problem->components,
                       problem->is_complex);
}

typedef struct {
    const ensemble *ensemble;
    const checkpoint_notes *notes;
    size_t most_waiting;
    double *saved;
} checkpoint_content;

static void define_file(h5_file *file, const checkpoint_content *content) {
    const ensemble *e = content->ensemble;
    const checkpoint_notes *notes = content->notes;
    const size_t members = e->config.members;
    const uint64_t rows = e->rows_taken;
    h5_put_identity(file, "expturb checkpoint", FORMAT_VERSION, notes->settings_text);
    if (notes->wisdom)
        h5_put_text(file, "wisdom", notes->wisdom);
    h5_put_values(file, "series", H5_BITS, 2, &notes->series);
    h5_put_values(file, "method_file", H5_BITS, 2, &notes->method_file);
    h5_put_values(file, "rows", H5_BITS, 1, &rows);
    h5_put_values(file, "wall_seconds", H5_REAL, 1, &e->wall_seconds);
    member_array arrays[MEMBER_ARRAYS];
    list_arrays(e->members, NULL, arrays);
    for (size_t i = 0; i < MEMBER_ARRAYS; i++)
        h5_define(file, arrays[i].name, arrays[i].type, H5_EXTENT(members, arrays[i].count));
    h5_define(file, "state", H5_REAL,
              H5_EXTENT(members, state_shape(e->members).planes, ensemble_model(e)->global_size));
    h5_define(file, "waiting_rows", H5_REAL,
              H5_EXTENT(members, content->most_waiting, e->members[0].row_width));
}

static void write_members(h5_file *file, void *context) {
    const checkpoint_content *content = context;
    const ensemble *e = content->ensemble;
    if (file->mode == H5_CREATE)
        define_file(file, content);
    for (member *m = e->members; m < e->members + e->count; m++) {
        const xp_shape shape = state_shape(m);
        for (size_t plane = 0; plane < shape.planes; plane++)
            h5_write(file, "state", H5_REAL, H5_EXTENT(m->index, plane, m->model->first_entry),
                     H5_EXTENT(1, 1, shape.size),
                     expint_state(m->integrator) + plane * shape.stride);
        if (m->model->team.rank != 0)
            continue;
        member_array arrays[MEMBER_ARRAYS];
        expint_save(m->integrator, content->saved);
        list_arrays(m, content->saved, arrays);
        for (size_t i = 0; i < MEMBER_ARRAYS; i++)
            h5_write(file, arrays[i].name, arrays[i].type, H5_EXTENT(m->index),
                     H5_EXTENT(1, arrays[i].count), arrays[i].values);
        h5_write(file, "waiting_rows", H5_REAL, H5_EXTENT(m->index),
                 H5_EXTENT(1, member_waiting_rows(m), m->row_width), m->rows);
    }
}

expint_status checkpoint_write(const ensemble *e, const checkpoint_notes *notes, const char *folder,
                               expint_error *error) {
    const file_path path = path_in(folder, "checkpoint.h5");
    double most_waiting = 0;
    for (size_t i = 0; i < e->count; i++)
        most_waiting = fmax(most_waiting, (double)member_waiting_rows(&e->members[i]));
    checkpoint_content content = {e, notes, (size_t)team_largest(e->world, most_waiting),
                                  xp_allocate(expint_saved_count(e->members[0].integrator))};
    expint_status status = team_agree(
        e->world, content.saved ? EXPINT_OK : XP_OUT_OF_MEMORY(error, "a checkpoint"), error);
    if (status == EXPINT_OK)
        status = h5_write_in_turn(e->world, path.text, true, write_members, &content, error);
    xp_release(content.saved);
    if (e->world.rank == 0) {
        status = publish(path.text,
                         status == EXPINT_OK ? seal_put(temporary_path(path.text).text, path.text,
                                                        FORMAT_VERSION, error)
                                             : status,
                         error);
        if (status == EXPINT_OK)
            status = make_durable(folder, error);
    }
    return team_agree(e->world, status, error);
}

expint_status checkpoint_inspect(team world, const char *path, checkpoint_notes *notes,
                                 expint_error *error) {
    XP_TRY(team_agree(world, world.rank == 0 ? seal_verify(path, FORMAT_VERSION, error) : EXPINT_OK,
                      error));
    h5_file file = h5_open(path, path, H5_READ, error);
    notes->settings_text = h5_get_text(&file, "settings");
    notes->wisdom = h5_has_attribute(&file, "wisdom") ? h5_get_text(&file, "wisdom") : NULL;
    h5_get_values(&file, "series", H5_BITS, 2, &notes->series);
    h5_get_values(&file, "method_file", H5_BITS, 2, &notes->method_file);
    return team_agree(world, h5_close(&file), error);
}

static expint_status read_member(h5_file *file, member *m, double *saved) {
    const size_t members = m->config->members;
    const xp_shape shape = state_shape(m);
    member_array arrays[MEMBER_ARRAYS];
    list_arrays(m, saved, arrays);
    bool fits = h5_same_extent(h5_shape(file, "state"),
                               H5_EXTENT(members, shape.planes, m->model->global_size));
    for (size_t i = 0; i < MEMBER_ARRAYS; i++)
        fits = fits &&
               h5_same_extent(h5_shape(file, arrays[i].name), H5_EXTENT(members, arrays[i].count));
    if (!fits)
        return XP_REFUSE(file->error, "the checkpoint %s does not fit its own settings",
                         file->name);
    for (size_t i = 0; i < MEMBER_ARRAYS; i++)
        h5_read(file, arrays[i].name, arrays[i].type, H5_EXTENT(m->index),
                H5_EXTENT(1, arrays[i].count), arrays[i].values);
    double *y = expint_edit_state(m->integrator);
    for (size_t plane = 0; plane < shape.planes; plane++)
        h5_read(file, "state", H5_REAL, H5_EXTENT(m->index, plane, m->model->first_entry),
                H5_EXTENT(1, 1, shape.size), y + plane * shape.stride);
    XP_TRY(file->status);
    XP_TRY(member_reserve_rows(m, member_waiting_rows(m), file->error));
    h5_read(file, "waiting_rows", H5_REAL, H5_EXTENT(m->index),
            H5_EXTENT(1, member_waiting_rows(m), m->row_width), m->rows);
    XP_TRY(file->status);
    return expint_restore(m->integrator, saved, arrays[0].count, file->error);
}

expint_status checkpoint_restore(ensemble *e, const char *path, expint_error *error) {
    double *saved = xp_allocate(expint_saved_count(e->members[0].integrator));
    h5_file file = h5_open(path, path, H5_READ, error);
    uint64_t rows = 0;
    h5_get_values(&file, "rows", H5_BITS, 1, &rows);
    h5_get_values(&file, "wall_seconds", H5_REAL, 1, &e->wall_seconds);
    e->rows_taken = rows;
    for (size_t i = 0; i < e->count && file.status == EXPINT_OK; i++)
        file.status = saved ? read_member(&file, &e->members[i], saved)
                            : XP_OUT_OF_MEMORY(error, "a checkpoint");
    xp_release(saved);
    return team_agree(e->world, h5_close(&file), error);
}
