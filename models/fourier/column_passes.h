/* The first and third passes of a transform: between the modes and the mixed array. */
#ifndef MODELS_FOURIER_COLUMN_PASSES_H
#define MODELS_FOURIER_COLUMN_PASSES_H

#include "models/fourier/fft.h"
#include "models/fourier/transform_parts.h"

static inline fft_end end_in_packs(void *packs, const ptrdiff_t *at) {
    return (fft_end){packs, (real *)packs + WIDTH, at, 0};
}

/* After the last of the fields comes the first one, `step` further on. */
static inline fft_end end_in_mixed(const transform *t, size_t field, size_t fields, size_t offset,
                                   size_t step, const ptrdiff_t *at) {
    const size_t pitch = t->mixed_pitch.field;
    real *re = (real *)t->mixed + field * pitch + offset;
    return (fft_end){re, re + t->mixed_pitch.part, at,
                     field + 1 < fields ? (ptrdiff_t)pitch
                                        : (ptrdiff_t)step - (ptrdiff_t)(field * pitch)};
}

static inline fft_end end_in_columns(const column_pass *pass, size_t field, size_t column) {
    const transform *t = pass->t;
    return end_in_mixed(t, field, pass->fields, column / WIDTH * t->mixed_pitch.pack,
                        t->column_batch / WIDTH * t->mixed_pitch.pack, t->slow.points);
}

/* Turns columns that follow each other into the lanes of every other pack. Returns their peak. */
static double gather_columns(const double *from, size_t columns, size_t length, double scale,
                             pack *to) {
    vec peak = {0};
    if (columns < WIDTH || length < WIDTH) {
        for (size_t m = 0; m < length; m++) {
            double across[WIDTH] = {0};
            for (size_t column = 0; column < columns; column++)
                across[column] = from[column * length + m];
            to[2 * m] = pack_narrow(across, scale, &peak);
        }
        return vec_largest(peak);
    }
    for (size_t done = 0; done < length; done += WIDTH) {
        const size_t m = xp_least(done, length - WIDTH);
        pack square[WIDTH];
        UNROLLED for (size_t i = 0; i < WIDTH * WIDTH; i += 8)
            __builtin_prefetch(from + WIDTH * (length + done) + i, 0, 2);
        UNROLLED for (size_t i = 0; i < WIDTH; i++) square[i] =
            pack_narrow(from + i * length + m, scale, &peak);
        pack_transpose(square);
        UNROLLED for (size_t i = 0; i < WIDTH; i++) to[2 * (m + i)] = square[i];
    }
    return vec_largest(peak);
}

/* There must be room for all WIDTH columns. */
static void scatter_columns(const pack *from, size_t length, double scale, double *to) {
    for (size_t i = 0; length < WIDTH && i < WIDTH * length; i++)
        to[i] = scale * from[2 * (i % length)][i / length];
    for (size_t done = 0; length >= WIDTH && done < length; done += WIDTH) {
        const size_t m = xp_least(done, length - WIDTH);
        pack square[WIDTH];
        UNROLLED for (size_t i = 0; i < WIDTH; i++) square[i] = from[2 * (m + i)];
        pack_transpose(square);
        UNROLLED for (size_t i = 0; i < WIDTH; i++)
            pack_widen(to + i * length + m, scale, square[i]);
    }
}

static void columns_from_modes(void *context, size_t batch, size_t worker) {
    const column_pass *pass = context;
    const transform *t = pass->t;
    const transform_scratch s = transform_scratch_of(t, worker);
    const size_t first = batch * t->column_batch,
                 count = xp_least(t->column_batch, t->columns - first), length = t->grid.slow.modes;
    const double *sources[2 * MOST_TRANSFORMS];
    pack *lines = s.lines;
    for (size_t plane = 0; plane < 2 * pass->fields; plane++)
        sources[plane] = s.modes + plane * t->mode_pitch;
    pass->give(pass->context, (mode_batch){first * length, count * length, s.modes, t->mode_pitch},
               sources);
    for (size_t field = 0; field < pass->fields; field++) {
        for (size_t done = 0; done < count; done += WIDTH) {
            for (size_t part = 0; part < 2; part++)
                s.peaks[field] =
                    fmax(s.peaks[field], gather_columns(sources[2 * field + part] + done * length,
                                                        xp_least(WIDTH, count - done), length,
                                                        t->scales[OF_FIELDS][field], lines + part));
            /* The rows will double a halved mirror plane, but the mean has no mirror image. */
            if (t->grid.halves_mirror_plane && t->grid.first + first + done == 0)
                lines[0][0] /= 2;
            fft_inverse(&t->slow.plan, s.work, end_in_packs(lines, t->slow.modes),
                        end_in_columns(pass, field, first + done));
        }
    }
}

static void columns_to_modes(void *context, size_t batch, size_t worker) {
    const column_pass *pass = context;
    const transform *t = pass->t;
    const transform_scratch s = transform_scratch_of(t, worker);
    const size_t first = batch * t->column_batch,
                 count = xp_least(t->column_batch, t->columns - first), length = t->grid.slow.modes;
    const mode_batch modes = {first * length, count * length, s.modes, t->mode_pitch};
    /* The half is from parting the rows. */
    const double factor =
        0.5 / ((double)t->grid.points[0] * (double)t->grid.points[1] * (double)t->grid.points[2]);
    for (size_t field = 0; field < pass->fields; field++) {
        for (size_t done = 0; done < count; done += WIDTH) {
            fft_forward(&t->slow.plan, s.work, end_in_columns(pass, field, first + done),
                        end_in_packs(s.lines, t->slow.modes));
            for (size_t part = 0; part < 2; part++)
                scatter_columns((pack *)s.lines + part, length,
                                factor / t->scales[OF_PRODUCTS][field],
                                s.modes + (2 * field + part) * modes.pitch + done * length);
        }
    }
    for (size_t plane = 0; modes.count % 8 != 0 && plane < 2 * pass->fields; plane++)
        memset(s.modes + plane * modes.pitch + modes.count, 0,
               (8 - modes.count % 8) * sizeof(double));
    transform_drop_mirrors(t, pass->fields, modes);
    pass->take(pass->context, modes);
}

#endif
