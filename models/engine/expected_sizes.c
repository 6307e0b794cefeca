#include "models/engine/engine_parts.h"

#include "expint/base/blocks.h"
#include "models/core/size.h"
#include "models/space/landmarks.h"

enum { WIDEST_OCTAVES = 512, TIMES = 3 };

typedef struct {
    double force, reach; /* the largest entry of F, and what it would build up against A alone */
    double growth;       /* the largest rate of A */
    double force_k, growth_k;
} drive;

/* Over all ranks, with the wavenumber that goes with it. */
static void take_largest(communicator ranks, double *value, double *k) {
    const double largest = comm_largest(ranks, *value);
    *k = comm_largest(ranks, *value == largest ? *k : 0);
    *value = largest;
}

static void note_drive(const model *m, const text_field *f, const double *slope, double duration,
                       drive *d) {
    const xp_shape shape = model_shape(m);
    const size_t per_component = shape.length / shape.components;
    for (size_t plane = f->first * per_component;
         plane < (f->first + f->components) * per_component; plane += shape.stride) {
        const size_t first_rate = model_rate_index(m, plane);
        for (size_t i = 0; i < shape.size; i++) {
            const double rate = m->problem.diagonal[first_rate + i],
                         force = slope ? fabs(slope[plane + i]) : 0;
            if (rate > d->growth) {
                d->growth = rate;
                d->growth_k = m->ops->wavenumber(m, i);
            }
            if (force > d->force) {
                d->force = force;
                d->force_k = m->ops->wavenumber(m, i);
            }
            if (force * duration > d->reach) {
                const double frequency =
                    m->problem.diagonal_imag ? m->problem.diagonal_imag[first_rate + i] : 0;
                d->reach = fmax(d->reach, force * fmin(duration, 1 / hypot(rate, frequency)));
            }
        }
    }
    take_largest(m->comm, &d->force, &d->force_k);
    take_largest(m->comm, &d->growth, &d->growth_k);
    d->reach = comm_largest(m->comm, d->reach);
}

/* A short pulse of force is seen only at its landmarks, and lasts no longer than to the next. */
static void note_pulses(model *m, const double *zero, double duration, drive *drives) {
    const text_model *text = text_of(m);
    const double end = m->start_time + duration;
    double t = landmarks_next(m->landmarks, m->start_time, end, true);
    for (int look = 0; look < FORCE_LOOKS && t < end; look++) {
        const double inside = t + 1e-12 * fabs(t),
                     next = landmarks_next(m->landmarks, inside, end, true);
        m->problem.source(inside, zero, text->slope, m);
        for (size_t i = 0; i < text->field_count; i++)
            note_drive(m, &text->fields[i], text->slope, fmin(next - t, duration / FORCE_LOOKS),
                       &drives[i]);
        t = next;
    }
}

/* A field at rest may be driven by others; one that is not shows its size, but for its force. */
static void find_drives(model *m, const double *y, const double *zero, const double *sizes,
                        double duration, drive *drives) {
    const text_model *text = text_of(m);
    bool has_field_at_rest = false;
    for (size_t i = 0; i < text->field_count; i++)
        has_field_at_rest = has_field_at_rest || sizes[i] == 0;
    if (has_field_at_rest) {
        m->problem.source(m->start_time, y, text->slope, m);
        xp_add_blocks(&m->problem, y, text->slope);
    }
    for (size_t i = 0; i < text->field_count; i++)
        note_drive(m, &text->fields[i], sizes[i] == 0 ? text->slope : NULL, duration, &drives[i]);
    const int looks = m->follows_time ? FORCE_LOOKS : m->is_forced ? TIMES : 0;
    for (int look = 0; look < looks; look++) {
        m->problem.source(m->start_time + duration * (look + M_LOG10E) / looks, zero, text->slope,
                          m);
        for (size_t i = 0; i < text->field_count; i++)
            note_drive(m, &text->fields[i], text->slope, duration, &drives[i]);
    }
    if (m->follows_time && m->landmarks)
        note_pulses(m, zero, duration, drives);
}

typedef struct {
    model *probe;
    const double *sizes;
    size_t field;
    double *shape, *y, *n, *baseline;
} search;

/* Fields of unknown size are taken to grow along with this one. */
static void evaluate_at(const search *s, double size, double *out) {
    const text_model *text = text_of(s->probe);
    const xp_shape shape = model_shape(s->probe);
    for (size_t at = 0; at < shape.length; at++) {
        const size_t own = s->probe->field_of[at / (shape.length / shape.components)];
        s->y[at] = s->shape[at] * (own == s->field || s->sizes[own] == 0 ? size : s->sizes[own]);
    }
    text->space->evaluate(s->probe, text->evaluators.nonlinear,
                          &(evaluation){.y = s->y, .out = out});
}

static bool outweighs(const search *s, double size, double rate) {
    const text_field *f = &text_of(s->probe)->fields[s->field];
    const size_t per_component = model_shape(s->probe).length / s->probe->problem.components;
    evaluate_at(s, size, s->n);
    for (size_t at = f->first * per_component; at < (f->first + f->components) * per_component;
         at++)
        if (!(fabs(s->n[at] - (isfinite(s->baseline[at]) ? s->baseline[at] : 0)) < rate))
            return true;
    return false;
}

/* The size at which the nonlinear terms match force + growth size; infinite if they never do. */
static double balancing_size(const search *s, double k, double force, double growth) {
    random_stream stream = random_start(2, 0);
    probe_state(s->probe, &stream,
                (probe_shape){1, fmax(k, probe_least_wavenumber(s->probe)), 4, true}, s->shape);
    evaluate_at(s, 0, s->baseline);
    int below = -WIDEST_OCTAVES, above = WIDEST_OCTAVES;
    while (above - below > 1) {
        const int middle = (below + above) / 2;
        *(outweighs(s, exp2(middle), force + growth * exp2(middle)) ? &above : &below) = middle;
    }
    return above == WIDEST_OCTAVES ? INFINITY : exp2(below);
}

static expint_status expect_from_probe(model *m, model **probe, const double *y, const double *zero,
                                       double duration, expint_error *error) {
    const text_model *text = text_of(m);
    double sizes[MODEL_MAX_FIELDS];
    drive drives[MODEL_MAX_FIELDS] = {{0, 0, 0, 0, 0}};
    field_sizes(m, y, sizes);
    find_drives(m, y, zero, sizes, duration, drives);
    for (size_t i = 0; i < text->field_count; i++) {
        const drive *d = &drives[i];
        if (!(d->force > 0 || d->growth > 0))
            continue;
        XP_TRY(need_small_probe(m, probe, error));
        const size_t length = model_shape(*probe).length;
        double *block = text_of(*probe)->slope;
        const search s = {
            *probe, sizes, i, block, block + length, block + 2 * length, block + 3 * length};
        const double driven = d->force > 0 && isfinite(d->reach)
                                  ? fmin(d->reach, balancing_size(&s, d->force_k, d->force, 0))
                                  : 0,
                     grown = d->growth > 0 ? balancing_size(&s, d->growth_k, 0, d->growth) : 0;
        m->least_sizes[i] = fmax(m->least_sizes[i],
                                 fmax(driven, isfinite(grown) ? LEAST_SHARE_OF_SIZE * grown : 0));
    }
    return EXPINT_OK;
}

/* A seed counts with a share of its saturation, and a force with what it builds up against
 * advection. */
static void expect_from_saturations(model *m, const double *zero, double duration) {
    const text_model *text = text_of(m);
    const size_t length = model_shape(m).length;
    for (size_t i = 0; i < text->field_count; i++)
        m->least_sizes[i] =
            fmax(m->least_sizes[i], LEAST_SHARE_OF_SIZE * text->fields[i].saturation);
    const int looks = m->follows_time ? FORCE_LOOKS : text->has_given_force || force_is_random(m);
    for (int look = 0; look < looks; look++) {
        const double t =
            m->start_time + (m->follows_time ? (look + M_LOG10E) * duration / looks : 0);
        m->problem.source(t, zero, text->slope, m);
        for (size_t at = 0; at < length; at++) {
            if (text->slope[at] == 0)
                continue;
            const double *weights = field_at(m, at)->weights;
            force_expect_size(m, at, text->slope[at],
                              weights ? weights[at % model_shape(m).stride] : 0.5, duration);
        }
    }
    comm_largest_each(m->comm, m->least_sizes, text->field_count);
}

/* Unless the model states its saturations, and A makes no field grow whose saturation is 0. */
static bool sizes_need_probe(const model *m) {
    const xp_shape shape = model_shape(m);
    bool grows_unforeseen = false;
    for (size_t first = 0; first < shape.length; first += shape.stride) {
        const double *rates = m->problem.diagonal + model_rate_index(m, first);
        for (size_t i = 0; i < shape.size && field_at(m, first)->saturation == 0; i++)
            grows_unforeseen = grows_unforeseen || rates[i] > 0;
    }
    return comm_largest(m->comm, grows_unforeseen || !text_of(m)->has_saturations) > 0;
}

expint_status expect_sizes(model *m, model **probe, const double *y, double duration,
                           expint_error *error) {
    double *zero = xp_allocate(model_shape(m).length);
    expint_status status =
        comm_agree(m->comm, zero ? EXPINT_OK : XP_OUT_OF_MEMORY(error, "a state"), error);
    if (status == EXPINT_OK && text_of(m)->has_saturations)
        expect_from_saturations(m, zero, duration);
    if (status == EXPINT_OK && sizes_need_probe(m))
        status = expect_from_probe(m, probe, y, zero, duration, error);
    xp_release(zero);
    return status;
}
