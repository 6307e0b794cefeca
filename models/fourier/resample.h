/* Periodic fields on another grid, by padding or cutting their modes. Every slab of the source adds
 * to the modes of the wanted slabs, so the ranks need no messages, and hold only their share. */
#ifndef MODELS_FOURIER_RESAMPLE_H
#define MODELS_FOURIER_RESAMPLE_H

#include "models/core/model.h"

typedef struct resampler resampler;

/* From the whole of one grid to this process's slabs of the other. Sets *made even if it fails. */
expint_status resampler_create(const model_grid *from, const model_grid *to, resampler **made,
                               expint_error *error);
void resampler_free(resampler *r);

void resampler_add(resampler *r, size_t slab, const double *fields);

/* Once all slabs have been added. It lasts until the next call. */
const double *resampler_slab(resampler *r, size_t slab);

#endif
