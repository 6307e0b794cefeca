/* Sums of densities over the modes, in all or by band. Threads take slices of the modes, which do
 * not depend on their number. */
#include "models/box/box_model.h"

#include <string.h>

enum { MOST_SLICES = 64, LEAST_SLICE = 2048 };

/* Each has its own bands, which should be few beside its modes. */
size_t box_density_slices(size_t modes, double bands) {
    return (size_t)fmax(1, fmin(MOST_SLICES, (double)modes / fmax(LEAST_SLICE, 16 * bands)));
}

void box_prepare_densities(text_build *b) {
    box_model *self = (box_model *)b->text;
    const size_t bands = self->modes.bands;
    self->density_kernels = XP_PICK_VARIANT(density_kernels);
    self->slices = box_density_slices(self->modes.grid.count, (double)bands);
    self->slice_pitch = (2 + b->text->balances.columns) * expint_stride(bands) + MOST_PLANES;
    self->band_sums = workspace_keep_doubles(b->workspace, self->slices * self->slice_pitch);
}

typedef struct {
    const box_model *model;
    const box_evaluator *evaluator;
    const evaluation *call;
    density_adder add;
    size_t sums; /* how many it adds to */
} summing;

static void add_modes(const summing *job, size_t first, size_t end, double weight, double *sums) {
    _Alignas(64) double values[MOST_PLANES * CHUNK];
    for (; first < end; first += CHUNK) {
        const density_chunk chunk = {&job->model->modes, first, xp_least(CHUNK, end - first),
                                     job->evaluator->base.count, values};
        box_form_densities(job->evaluator, job->call, first, chunk.length, values);
        job->add(&chunk, weight, sums);
    }
}

static void sum_slice(void *context, size_t slice, size_t worker) {
    (void)worker;
    const summing *job = context;
    const box_model *self = job->model;
    const size_t modes = self->modes.grid.count,
                 length = expint_stride(xp_pieces(modes, self->slices));
    double *sums = memset(self->band_sums + slice * self->slice_pitch, 0, job->sums * sizeof *sums);
    add_modes(job, slice * length, xp_least(modes, (slice + 1) * length), 1, sums);
}

/* Over all ranks, into band_sums. */
static void sum_slices(summing job) {
    const box_model *self = job.model;
    double *sums = self->band_sums;
    xp_for_each(self->slices, self->slices, sum_slice, &job);
    for (size_t slice = 1; slice < self->slices; slice++)
        for (size_t i = 0; i < job.sums; i++)
            sums[i] += sums[slice * self->slice_pitch + i];
    comm_sum(self->text.base.comm, sums, job.sums);
}

void box_add_by_band(model *m, evaluator *e, const evaluation *call) {
    const box_model *self = (box_model *)m;
    const double weight = call->uniforms[UNIFORM_WEIGHT];
    summing job = {self, (box_evaluator *)e, call, self->density_kernels->to_bands,
                   e->count * expint_stride(self->modes.bands)};
    box_evaluate((box_evaluator *)e, call);
    if (m->grid.dimensions == 1) {
        job.add = self->density_kernels->to_bands_of_line;
        add_modes(&job, 0, self->modes.grid.count, weight, call->out);
        return;
    }
    sum_slices(job);
    for (size_t i = 0; i < job.sums; i++)
        call->out[i] += weight * self->band_sums[i];
}

void box_totals(model *m, evaluator *e, const evaluation *call) {
    const box_model *self = (box_model *)m;
    box_evaluate((box_evaluator *)e, call);
    sum_slices(
        (summing){self, (box_evaluator *)e, call, self->density_kernels->to_totals, e->count});
    memcpy(call->out, self->band_sums, e->count * sizeof *call->out);
}
