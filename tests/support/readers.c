#include "tests/support/readers.h"

#include "expint/base/text.h"
#include "models/engine/text_kind.h"
#include "src/formats/array.h"
#include "src/formats/run_file.h"
#include "src/formats/state_table.h"
#include "tests/support/simulation.h"

#include <stdlib.h>
#include <string.h>

typedef expint_status (*text_reader)(char *content, expint_error *error);

static bool try_reader(text_reader read, const unsigned char *bytes, size_t count) {
    expint_error error = {0};
    char *content = NULL;
    expint_status status = xp_text_decode(bytes, count, "input", &content, &error);
    if (status == EXPINT_OK)
        status = read(content, &error);
    free(content);
    require(status == EXPINT_OK ||
                (status == EXPINT_BAD_INPUT && strncmp(error.message, "input", 5) == 0),
            error.message);
    return status == EXPINT_OK;
}

/* Large grids are valid, but building them would leave no time for anything else. */
static bool is_cheap(const settings *s) {
    for (const char *const *key = WORDS("model.points", "model.shells", "model.degree",
                                        "model.length", "run.members", "lyapunov.exponents");
         *key; key++) {
        const char *value = settings_given(s, *key);
        for (; value && *value; value += strcspn(value, ","), value += *value == ',')
            if (strcspn(value, ",") > 2 || strpbrk(value, "^eE"))
                return false;
    }
    const char *method = settings_given(s, "time.method"), *name = settings_given(s, "model.name");
    return !(name && strpbrk(name, "./")) && !settings_given(s, "model.planning") &&
           !(method && strchr(method, '/'));
}

/* What is accepted must be accepted again from the run.ini that it would leave. */
static expint_status read_run_file(char *content, expint_error *error) {
    settings *s = NULL, *again = NULL;
    ensemble e = {0};
    expint_status status = run_file_parse(content, "input", &s, error);
    const bool builds = status == EXPINT_OK && is_cheap(s);
    if (builds && (status = ensemble_create(&e, s, COMM_SELF, error)) == EXPINT_OK) {
        settings_record(s, "initial.file",
                        settings_given(s, "initial.file") ? "initial_state.csv" : NULL);
        char *written = write_to_memory(run_file_write, s);
        ensemble_release(&e);
        require(written && run_file_parse(written, "run.ini", &again, error) == EXPINT_OK &&
                    ensemble_create(&e, again, COMM_SELF, error) == EXPINT_OK,
                error->message);
        free(written);
    }
    ensemble_release(&e);
    settings_free(s);
    settings_free(again);
    return status;
}

static int decay(double t, const double *y, double *out, void *user) {
    (void)user;
    out[0] = t - y[0] * y[0];
    return 0;
}

static expint_status read_tableau(char *content, expint_error *error) {
    expint_method *method = NULL;
    XP_TRY(expint_method_parse(content, "input", &method, error));
    const expint_problem problem = {.size = 1, .source = decay, .diagonal = (double[]){-1}};
    for (int variant = 0; variant < 3; variant++) {
        const expint_options options = {
            .atol = 1e-3, .step = variant == 0 ? 0 : 0.1, .low_storage = variant == 2};
        expint *integrator = NULL;
        const double *y = NULL;
        if (expint_create(&problem, method, &options, &integrator, NULL) == EXPINT_OK &&
            expint_step(integrator, 1, NULL) == EXPINT_OK)
            expint_state_at(integrator, expint_time(integrator) / 2, &y, NULL);
        expint_free(integrator);
    }
    expint_method_free(method);
    return EXPINT_OK;
}

static expint_status read_state(const char *const *fields, const char *coordinate,
                                const char *content, expint_error *error) {
    static const model_ops NO_OPS = {0};
    model m = {.ops = &NO_OPS};
    double values[MODEL_MAX_FIELDS * 8] = {0};
    char *copy = strdup(content);
    require(copy != NULL, "no memory");
    model_set_line(&m, 4, 0.25, coordinate, fields);
    m.grid.is_periodic = m.grid.field_count == 1;
    m.grid.is_complex = m.grid.field_count == 2;
    const expint_status status = state_table_parse(&m, copy, "input", values, &(placement){0},
                                                   &(warning_list){.count = 0}, error);
    free(copy);
    for (size_t i = 0; i < XP_COUNT(values); i++)
        require(isfinite(values[i]) && (i % 8 < 4 || values[i] == 0),
                "a state is not finite, or lies in the gaps");
    return status;
}

static expint_status read_any_state(char *content, expint_error *error) {
    read_state(WORDS("u"), "x", content, error);
    read_state(WORDS("density", "momentum", "energy"), "x", content, error);
    return read_state(WORDS("re", "im"), "shell", content, error);
}

/* Builds it to run, and takes a slope and each statistic of its start. */
static expint_status try_equations(const model_kind *kind, settings *s, expint_error *error) {
    model *m = NULL;
    XP_TRY(model_create(&(model_request){kind, s, COMM_SELF, 2, 1, 1, false}, &m, error));
    const size_t length = model_shape(m).length;
    double *y = xp_allocate(2 * length + m->sum_count), row[MODEL_MAX_SERIES];
    require(y != NULL, "no memory");
    random_stream stream = random_start(1, 0);
    m->ops->initial(m, &stream, y);
    const expint_status status = m->ops->review_start(m, y, 1, &(warning_list){.count = 0}, error);
    m->ops->tangent(m, 0, y, 1, y, y + length);
    m->ops->observe(m, 0, y, row);
    m->ops->accumulate(m, &(model_point){.y = y}, 1, y + 2 * length);
    grid_slab(m, y, 0);
    xp_release(y);
    model_free(m);
    return status;
}

/* As `expturb check` does. */
static expint_status try_check(const model_kind *kind, settings *s, expint_error *error) {
    model *probe = NULL;
    double changes[MOST_QUANTITIES];
    const expint_status status = text_probe_create(kind, s, TO_PROBE, &probe, error);
    if (status == EXPINT_OK)
        invariants_measure(probe, changes);
    model_free(probe);
    return status;
}

static expint_status read_model_file(char *content, expint_error *error) {
    model_kind *kind = NULL;
    settings *s = NULL;
    expint_status status = text_kind_create(content, "input", "input", &kind, error);
    if (status == EXPINT_OK) {
        const char *size =
            kind->natural_end < 1 ? "shells = 11" : "points = 5\npadding = 1\nlength = 3";
        require(run_file_parse(text("[lyapunov]\nexponents = 1\n[model]\n%s", size), "input", &s,
                               error) == EXPINT_OK,
                "no settings");
        settings_text(s, "lyapunov.exponents", NULL);
        status = try_equations(kind, s, error);
    }
    if (status == EXPINT_OK)
        status = try_check(kind, s, error);
    settings_free(s);
    free(kind);
    return status;
}

bool try_model_file(const unsigned char *bytes, size_t count) {
    return try_reader(read_model_file, bytes, count);
}

bool try_run_file(const unsigned char *bytes, size_t count) {
    return try_reader(read_run_file, bytes, count);
}

bool try_tableau(const unsigned char *bytes, size_t count) {
    return try_reader(read_tableau, bytes, count);
}

bool try_state_table(const unsigned char *bytes, size_t count) {
    return try_reader(read_any_state, bytes, count);
}

bool try_npy(const unsigned char *bytes, size_t count) {
    expint_error error = {0};
    number_array *array = NULL;
    const expint_status status = npy_open(bytes, count, "input", &array, &error);
    require(status == EXPINT_OK || strncmp(error.message, "input", 5) == 0, error.message);
    if (status == EXPINT_OK && extent_entries(array->shape) > 0) {
        require(extent_entries(array->shape) < count,
                "an array has more entries than its file has bytes");
        double *values = xp_allocate(2 * count);
        require(values &&
                    array->read(array, H5_EXTENT(0), array->shape, values, &error) == EXPINT_OK,
                "no memory");
        xp_release(values);
    }
    array_free(array);
    return status == EXPINT_OK;
}
