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

/* Some columns that follow each other. */
typedef struct {
    size_t first, count;
    size_t length;           /* of the longest */
    const ptrdiff_t *places; /* of its modes */
    mode_batch modes;
} column_batch;

static column_batch batch_of(const transform *t, const transform_scratch *s, size_t index) {
    const size_t first = index * t->column_batch,
                 count = xp_least(t->column_batch, t->columns - first),
                 *starts = t->column_starts + first, skipped = starts[0] % 8;
    column_batch batch = {first,
                          count,
                          t->grid.slow.modes,
                          t->slow.modes,
                          {starts[0] - skipped, skipped, skipped + starts[count] - starts[0],
                           s->modes, t->mode_pitch}};
    if (t->grid.column_starts) {
        batch.length = 0;
        for (size_t i = 0; i < count; i++)
            batch.length = larger(batch.length, starts[i + 1] - starts[i]);
        transform_place_modes(t->grid.slow.points, batch.length / 2, WIDTH, s->places);
        batch.places = s->places;
    }
    return batch;
}

/* For a few dozen values, a call of memcpy would cost more than the copy. */
XP_INLINE void copy_run(double *to, const double *from, size_t count) {
    if (count < LANES) {
        UNROLLED for (size_t i = 0; i < LANES - 1; i++) if (i < count) to[i] = from[i];
        return;
    }
    for (size_t i = 0; i + LANES < count; i += LANES) {
        vec value = vec_load(from + i);
        __asm__("" : "+r"(i)); /* or the compiler would make that call */
        vec_store(to + i, value);
    }
    vec_store(to + count - LANES, vec_load(from + count - LANES));
}

/* Brings a sphere's columns to the same length, with zeros for their highest modes. */
static void widen_columns(const size_t *starts, size_t columns, const double *from, size_t length,
                          double *to) {
    for (size_t i = 0; i < columns; i++, to += length) {
        const size_t own = starts[i + 1] - starts[i], negative = own / 2;
        for (size_t m = own - negative; m < length - negative; m += LANES) {
            __asm__("" : "+r"(m));
            vec_store(to + m, vec_all(0));
        }
        copy_run(to, from, own - negative);
        copy_run(to + length - negative, from + own - negative, negative);
        from += own;
    }
}

static void narrow_columns(const size_t *starts, size_t columns, const double *from, size_t length,
                           double *to) {
    for (size_t i = 0; i < columns; i++, from += length) {
        const size_t own = starts[i + 1] - starts[i], negative = own / 2;
        copy_run(to, from, own - negative);
        copy_run(to + own - negative, from + length - negative, negative);
        to += own;
    }
}

static void columns_from_modes(void *context, size_t index, size_t worker) {
    const column_pass *pass = context;
    const transform *t = pass->t;
    const transform_scratch s = transform_scratch_of(t, worker);
    const column_batch batch = batch_of(t, &s, index);
    const double *sources[2 * MOST_TRANSFORMS];
    pack *lines = s.lines;
    for (size_t plane = 0; plane < 2 * pass->fields; plane++)
        sources[plane] = s.modes + plane * t->mode_pitch;
    pass->give(pass->context, batch.modes, sources);
    for (size_t field = 0; field < pass->fields; field++) {
        for (size_t column = batch.first; column < batch.first + batch.count; column += WIDTH) {
            const size_t *starts = t->column_starts + column,
                         count = xp_least(WIDTH, t->columns - column);
            for (size_t part = 0; part < 2; part++) {
                const double *from = sources[2 * field + part] + (*starts - batch.modes.first);
                if (t->grid.column_starts)
                    widen_columns(starts, count, from, batch.length, s.columns);
                s.peaks[field] =
                    fmax(s.peaks[field],
                         gather_columns(t->grid.column_starts ? s.columns : from, count,
                                        batch.length, t->scales[OF_FIELDS][field], lines + part));
            }
            /* The rows will double a halved mirror plane, but the mean has no mirror image. */
            if (t->grid.halves_mirror_plane && t->grid.first + column == 0)
                lines[0][0] /= 2;
            fft_inverse(&t->slow.plan, s.work, end_in_packs(lines, batch.places),
                        end_in_columns(pass, field, column));
        }
    }
}

static void columns_to_modes(void *context, size_t index, size_t worker) {
    const column_pass *pass = context;
    const transform *t = pass->t;
    const transform_scratch s = transform_scratch_of(t, worker);
    const column_batch batch = batch_of(t, &s, index);
    const mode_batch modes = batch.modes;
    /* The half is from parting the rows. */
    const double factor =
        0.5 / ((double)t->grid.points[0] * (double)t->grid.points[1] * (double)t->grid.points[2]);
    for (size_t field = 0; field < pass->fields; field++) {
        for (size_t column = batch.first; column < batch.first + batch.count; column += WIDTH) {
            const size_t *starts = t->column_starts + column;
            fft_forward(&t->slow.plan, s.work, end_in_columns(pass, field, column),
                        end_in_packs(s.lines, batch.places));
            for (size_t part = 0; part < 2; part++) {
                double *to = s.modes + (2 * field + part) * modes.pitch + (*starts - modes.first);
                scatter_columns((pack *)s.lines + part, batch.length,
                                factor / t->scales[OF_PRODUCTS][field],
                                t->grid.column_starts ? s.columns : to);
                if (t->grid.column_starts)
                    narrow_columns(starts, xp_least(WIDTH, t->columns - column), s.columns,
                                   batch.length, to);
            }
        }
    }
    for (size_t plane = 0; modes.count % 8 != 0 && plane < 2 * pass->fields; plane++)
        memset(s.modes + plane * modes.pitch + modes.count, 0,
               (8 - modes.count % 8) * sizeof(double));
    transform_drop_mirrors(t, pass->fields, modes);
    pass->take(pass->context, modes);
}

#endif
