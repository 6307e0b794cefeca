#include "models/space/coupled_noise.h"

#include "expint/base/blocks.h"
#include "models/support/covariance.h"

#include <string.h>

/* The law inside a step is exact for times that are at least 2^-HALVINGS of it apart. */
enum { CACHED_STEPS = 16, HALVINGS = 16 };

/* What a step of size h brings to an entry. */
typedef struct {
    double h;
    covariance_root root;
    double
        *faded; /* for each budget: what the noise puts in besides, and A takes within the step */
} step_noise;

typedef struct coupled_noise {
    force_design design;
    size_t planes;
    step_noise *steps; /* CACHED_STEPS rows, with one for each pushed entry */
    /* Scratch: A and B of the entry in hand, and its laws over h, h / 2, h / 4 and so on. */
    double *a, *b, *scratch;
    double complex *block;
    transition laws[HALVINGS + 1];
    covariance_root roots[HALVINGS + 1];
} coupled_noise;

/* A complex entry x + i y of A acts on two planes as (x -y; y x). */
static void read_entry(const model *m, coupled_noise *noise, size_t i) {
    const pushed_doubles *pushed = &noise->design.pushed;
    const size_t n = noise->planes, parts = m->problem.block_size, each = n / parts;
    xp_group all = {.count = parts};
    for (size_t part = 0; part < parts; part++)
        all.parts[part] = (uint8_t)part;
    xp_read_block(&m->problem, &all, pushed->entries[i], noise->block);
    for (size_t row = 0; row < n; row++) {
        for (size_t column = 0; column < n; column++) {
            const double complex z = noise->block[row / each * parts + column / each];
            const double y = row % each == 1 ? cimag(z) : -cimag(z);
            noise->a[row * n + column] = row % each == column % each ? creal(z) : y;
        }
    }
    double own[6 * 6] = {0};
    noise->design.covariance(m, i, own);
    for (size_t row = 0; row < pushed->planes; row++)
        memcpy(noise->b + (pushed->first_plane + row) * n + pushed->first_plane,
               own + row * pushed->planes, pushed->planes * sizeof *own);
}

/* trace(H (B h - C)) / 2, for the Hessian H of each budget. */
static void find_faded(const model *m, const coupled_noise *noise, size_t i, step_noise *step) {
    const size_t n = noise->planes, stride = expint_stride(m->problem.size);
    const double *covariance = noise->laws[0].covariance;
    memset(step->faded, 0, m->budget_count * sizeof *step->faded);
    for (size_t plane = 0; plane < n; plane++) {
        const hessian_row *row = &text_of(m)->hessians[i * n + plane];
        const size_t own = plane * (n + 1);
        step->faded[0] += row->energy_diagonal * (noise->b[own] * step->h - covariance[own]) / 2;
        for (const hessian_entry *c = row->others; c < row->end; c++) {
            const size_t at = plane * n + c->offset / stride;
            if (c->offset % stride == noise->design.pushed.entries[i])
                step->faded[c->budget] +=
                    c->coefficient * (noise->b[at] * step->h - covariance[at]) / 2;
        }
    }
}

/* Neighbouring sizes on the ladder of steps have different places. */
static const step_noise *noise_of_step(const model *m, size_t i, double h) {
    coupled_noise *noise = text_of(m)->coupled_noise;
    uint64_t bits = 0;
    memcpy(&bits, &h, sizeof bits);
    step_noise *step = &noise->steps[(bits >> 49) % CACHED_STEPS * m->noisy_count + i];
    if (step->h != h) {
        step->h = h;
        read_entry(m, noise, i);
        transition_find(&noise->laws[0], noise->a, noise->b, h, noise->scratch);
        root_find(&step->root, noise->laws[0].covariance);
        find_faded(m, noise, i, step);
    }
    return step;
}

/* Each entry has a stream of its own, so the noise does not depend on the ranks. */
static random_stream stream_of_entry(const model *m, uint64_t key, size_t i) {
    return random_start(key, m->first_entry + m->noisy[i]);
}

static double kick(model *m, double h, random_stream *stream, double *y) {
    const size_t n = text_of(m)->coupled_noise->planes, stride = expint_stride(m->problem.size);
    const uint64_t key = random_bits(stream);
    memset(m->kicked, 0, m->budget_count * sizeof *m->kicked);
    for (size_t i = 0; i < m->noisy_count; i++) {
        const step_noise *step = noise_of_step(m, i, h);
        random_stream own = stream_of_entry(m, key, i);
        double pushes[LARGEST_LAW];
        root_add_draw(&step->root, &own, memset(pushes, 0, n * sizeof *pushes));
        for (size_t plane = 0, at = m->noisy[i]; plane < n; plane++, at += stride) {
            m->kicked[0] += hessian_gain(&text_of(m)->hessians[i * n + plane], at, pushes[plane], 0,
                                         y, m->kicked);
            y[at] += pushes[plane];
        }
        for (size_t budget = 0; budget < m->budget_count; budget++)
            m->kicked[budget] += step->faded[budget];
    }
    comm_sum(m->comm, m->kicked, m->budget_count);
    return m->kicked[0];
}

/* The noise half-way between `left` and `right`. It draws a free path, and then corrects that by
 * its regression on the end: middle += C E^T C_whole^-1 (right - end). */
static void find_middle(const coupled_noise *noise, size_t level, random_stream stream,
                        const double *left, const double *right, double *middle) {
    const size_t n = noise->planes;
    const transition *half = &noise->laws[level];
    double miss[LARGEST_LAW], pulled[LARGEST_LAW];
    for (size_t i = 0; i < n; i++) {
        middle[i] = pulled[i] = 0;
        miss[i] = -right[i];
    }
    matrix_add_product(n, 1, half->propagator, false, left, middle);
    root_add_draw(&noise->roots[level], &stream, middle);
    matrix_add_product(n, 1, half->propagator, false, middle, miss);
    root_add_draw(&noise->roots[level], &stream, miss);
    root_solve(&noise->roots[level - 1], miss);
    matrix_add_product(n, 1, half->propagator, true, miss, pulled);
    matrix_add_product(n, -1, half->covariance, false, pulled, middle);
}

static void find_halved_laws(const model *m, coupled_noise *noise, size_t i, double h) {
    read_entry(m, noise, i);
    transition_find(&noise->laws[HALVINGS], noise->a, noise->b, ldexp(h, -HALVINGS),
                    noise->scratch);
    for (size_t level = HALVINGS; level > 0; level--)
        transition_double(&noise->laws[level], &noise->laws[level - 1], noise->scratch);
    for (size_t level = 0; level <= HALVINGS; level++)
        root_find(&noise->roots[level], noise->laws[level].covariance);
}

/* As in bridge.c, the step is halved, so the result depends on the time alone. */
static void add_noise_inside(model *m, random_stream stream, double h, double passed, double *y) {
    coupled_noise *noise = text_of(m)->coupled_noise;
    const uint64_t key = random_bits(&stream),
                   place = (uint64_t)fmin(ldexp(passed / h, HALVINGS), (1 << HALVINGS) - 1);
    for (size_t i = 0; i < m->noisy_count; i++) {
        random_stream own = stream_of_entry(m, key, i);
        double ends[2][LARGEST_LAW] = {{0}}, middle[LARGEST_LAW];
        root_add_draw(&noise_of_step(m, i, h)->root, &own, ends[1]);
        const uint64_t own_key = random_bits(&own);
        find_halved_laws(m, noise, i, h);
        for (size_t level = 1; level <= HALVINGS; level++) {
            const uint64_t stretch = (place | 1 << HALVINGS) >> (HALVINGS - level);
            find_middle(noise, level, random_start(own_key, stretch / 2), ends[0], ends[1], middle);
            memcpy(ends[1 - stretch % 2], middle, noise->planes * sizeof *middle);
        }
        for (size_t plane = 0; plane < noise->planes; plane++)
            y[plane * expint_stride(m->problem.size) + m->noisy[i]] += ends[0][plane];
    }
}

void coupled_noise_attach(workspace *w, text_model *text, force_design design) {
    const size_t n = model_shape(&text->base).planes, steps = CACHED_STEPS * design.pushed.count,
                 budgets = text->base.budget_count;
    coupled_noise *noise = text->coupled_noise = KEPT(w, coupled_noise, 1);
    noise->design = design;
    noise->planes = n;
    noise->block = KEPT(w, double complex, n *n);
    noise->steps = KEPT(w, step_noise, steps);
    double *next =
        workspace_keep_doubles(w, (4 + 3 * (HALVINGS + 1)) * n * n + steps * (n * n + budgets));
    noise->a = next;
    noise->b = next + n * n;
    noise->scratch = next + 2 * n * n;
    next += 4 * n * n;
    for (size_t level = 0; level <= HALVINGS; level++, next += 3 * n * n) {
        noise->laws[level] = (transition){n, next, next + n * n};
        noise->roots[level] = (covariance_root){.n = n, .columns = next + 2 * n * n};
    }
    for (size_t i = 0; i < steps; i++, next += n * n + budgets)
        noise->steps[i] = (step_noise){.root = {.n = n, .columns = next}, .faded = next + n * n};
    text->ops.kick = kick;
    text->ops.add_noise_inside = add_noise_inside;
}
