#include "models/core/model.h"

#include "expint/base/memory.h"
#include "expint/base/text.h"

#include <stdlib.h>

/* The lists count on when they are full. */
static expint_status check_lists(const model_kind *kind, const model *m, expint_error *error) {
    if (m->series_count <= MODEL_MAX_SERIES && m->named_sum_count <= MODEL_MAX_SUMS)
        return EXPINT_OK;
    return XP_REFUSE(
        error,
        "the model %s has %zu columns in its series and %zu named sums; the limits are %d and %d",
        kind->name, m->series_count, m->named_sum_count, MODEL_MAX_SERIES, MODEL_MAX_SUMS);
}

expint_status model_create(const model_request *request, model **m, expint_error *error) {
    const model_kind *kind = request->kind;
    *m = NULL;
    const double start_time = model_read_start_time(request->settings);
    expint_status status = kind->create(request, m, error);
    if (status == EXPINT_OK) {
        (*m)->start_time = start_time;
        status = check_lists(kind, *m, error);
    }
    if (status != EXPINT_OK) {
        model_free(*m);
        *m = NULL;
    } else if ((*m)->global_size == 0) {
        (*m)->global_size = (*m)->problem.size;
    }
    return status;
}

void model_free(model *m) {
    if (m && m->ops->free)
        m->ops->free(m);
    free(m);
}

/* Where initial.kind and initial.file disagree, one from the command line wins. */
static bool starts_from_file(const settings *s) {
    const char *kind = settings_given(s, "initial.kind");
    if (!kind || (settings_from_command_line(s, "initial.file") &&
                  !settings_from_command_line(s, "initial.kind")))
        return settings_given(s, "initial.file") != NULL;
    return xp_text_equal(kind, "file");
}

model model_defaults(const model_request *request, const model_ops *ops) {
    return (model){.ops = ops,
                   .comm = request->comm,
                   .series = {"energy", "dissipation"},
                   .series_count = 2,
                   .budget_count = 1,
                   .unit = 1,
                   .starts_from_file = starts_from_file(request->settings)};
}

expint_status model_allocate(const model_request *request, size_t size, const model_ops *ops,
                             const char *start, model **m, expint_error *error) {
    model_initial_kind(request->settings, (const char *const[]){start, NULL}, false);
    XP_TRY(settings_check(request->settings, error));
    *m = calloc(1, size);
    if (!*m)
        return XP_OUT_OF_MEMORY(error, "the model");
    **m = model_defaults(request, ops);
    (*m)->problem.user = *m;
    return EXPINT_OK;
}

int model_initial_kind(settings *s, const char *const *own, bool offers_expression) {
    const char *names[MODEL_MAX_STARTS + 3] = {NULL};
    int count = 0;
    for (; own[count]; count++)
        names[count] = own[count];
    names[count] = "file";
    names[count + 1] = offers_expression ? "expression" : NULL;
    const int kind = settings_choice(s, "initial.kind", 0, names);
    const char *file = settings_text(s, "initial.file", NULL);
    if (starts_from_file(s)) {
        if (!file)
            settings_refuse(s, "initial.kind", "is file, but initial.file is missing");
        settings_record(s, "initial.kind", "file");
        return INITIAL_FILE;
    }
    if (file && settings_from_command_line(s, "initial.file") ==
                    settings_from_command_line(s, "initial.kind"))
        settings_refuse(s, "initial.file",
                        "would go unused, because initial.kind is %s; set initial.kind = file",
                        names[kind]);
    settings_record(s, "initial.file", NULL);
    return kind > count ? INITIAL_EXPRESSION : kind;
}

expint_status model_check_memory(const model_request *request, const char *key, double own_bytes,
                                 double state_bytes, expint_error *error) {
    const double bytes =
        (double)request->copies * (own_bytes + request->state_vectors * state_bytes);
    if (xp_check_memory(bytes, 0, "this run", error) != EXPINT_OK ||
        (request->ranks_on_machine > 1 &&
         xp_check_memory(bytes * (double)request->ranks_on_machine, (size_t)xp_machine_bytes(),
                         "the ranks on this machine", error) != EXPINT_OK))
        return settings_blame(request->settings, key, error);
    return EXPINT_OK;
}

size_t largest_prime_factor(size_t n) {
    for (size_t factor = 2; factor * factor <= n; factor++)
        while (n % factor == 0 && n > factor)
            n /= factor;
    return n;
}

/* Bytes for each point, as measured with FFTW 3.3.10 and rounded up. A large prime factor takes
 * Bluestein's or Rader's algorithm, and a convolution of up to four times its length. */
expint_status model_check_plans(const model_request *request, model *m, size_t points,
                                expint_error *error) {
    const double buffers = 48, twiddles = 32, convolution = 160, scratch = 48, planner = 0x1p23;
    const double n = (double)points, prime = (double)largest_prime_factor(points);
    m->transient_bytes = fmax(m->transient_bytes, prime > 13 ? 8 * n + scratch * prime : 8 * n);
    if (xp_check_memory((buffers + twiddles) * n + convolution * prime + planner, 0, "FFTW's plans",
                        error) != EXPINT_OK)
        return settings_blame(request->settings, "model.points", error);
    return EXPINT_OK;
}

void model_set_line(model *m, size_t points, double spacing, const char *coordinate,
                    const char *const *fields) {
    m->grid = (model_grid){.dimensions = 1,
                           .points = {points, 1, 1},
                           .spacing = {spacing, 1, 1},
                           .coordinate = coordinate,
                           .slab_size = points,
                           .slabs = 1};
    for (size_t i = 0; fields[i]; i++) {
        m->grid.fields[m->grid.field_count++] = fields[i];
        m->field_of[i] = i;
    }
    m->problem.size = points;
    m->problem.components = m->grid.field_count;
}

void model_add_series(model *m, const char *name) {
    if (m->series_count++ < MODEL_MAX_SERIES)
        m->series[m->series_count - 1] = name;
}

void model_name_sums(model *m, const named_sum *sums, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (m->named_sum_count++ < MODEL_MAX_SUMS)
            m->named_sums[m->named_sum_count - 1] = sums[i];
}
