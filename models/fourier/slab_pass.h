/* The second pass of a transform: from the mixed array to the grid and back. With z = a + i b for
 * real rows a and b, Z[m] = A[m] + i B[m] and Z[-m] = A[m]* + i B[m]*. */
#ifndef MODELS_FOURIER_SLAB_PASS_H
#define MODELS_FOURIER_SLAB_PASS_H

#include "models/fourier/column_passes.h"

/* One part of one pack of modes, from WIDTH pairs of rows, which are [row][re, im]. */
XP_INLINE void join_part(const pack *rows, size_t part, pack *ahead, pack *behind) {
    pack square[WIDTH];
    UNROLLED for (size_t i = 0; i < WIDTH; i++) square[i] =
        part == 0 ? rows[4 * i] - rows[4 * i + 3] : rows[4 * i + 1] + rows[4 * i + 2];
    pack_transpose(square);
    UNROLLED for (size_t i = 0; i < WIDTH; i++) ahead[2 * i + part] = square[i];
    UNROLLED for (size_t i = 0; i < WIDTH; i++) square[i] =
        part == 0 ? rows[4 * i] + rows[4 * i + 3] : rows[4 * i + 2] - rows[4 * i + 1];
    pack_transpose(square);
    UNROLLED for (size_t i = 0; i < WIDTH; i++) behind[2 * i + part] = square[i];
}

/* Rows beyond the grid repeat the last, so that their products are as finite as its own. */
static void join_rows(const transform *t, real *rows, size_t count, pack *ahead) {
    pack *behind = ahead + 2 * WIDTH * t->row_packs;
    for (size_t i = 0; i < t->row_packs; i++, rows += t->plane_pitch.pack) {
        for (size_t row = count; row < 2 * WIDTH; row++)
            ((cpack *)rows)[row] = ((cpack *)rows)[count - 1];
        UNROLLED for (size_t at = 0; at < 4 * WIDTH * WIDTH; at += 64 / sizeof(real))
            __builtin_prefetch(rows + 2 * t->plane_pitch.pack + at);
        join_part((pack *)rows, 0, ahead + 2 * WIDTH * i, behind + 2 * WIDTH * i);
        join_part((pack *)rows, 1, ahead + 2 * WIDTH * i, behind + 2 * WIDTH * i);
    }
    for (size_t part = 0; part < 2; part++)
        ahead[part] = (ahead[part] + behind[part]) * (real)(t->grid.halves_mirror_plane ? 1 : 0.5);
}

/* Gives twice the rows' modes: 2 A[m] = Z[m] + Z[-m]*, and 2 i B[m] = Z[m] - Z[-m]*. */
static void part_rows(const transform *t, pack *ahead, real *rows) {
    pack *behind = ahead + 2 * WIDTH * t->row_packs;
    behind[0] = ahead[0];
    behind[1] = ahead[1];
    for (size_t done = 0; done < t->row_packs;
         done++, rows += t->plane_pitch.pack, ahead += 2 * WIDTH, behind += 2 * WIDTH) {
        UNROLLED for (size_t which = 0; which < 4; which++) {
            pack square[WIDTH];
            UNROLLED for (size_t i = 0; i < WIDTH; i++) square[i] =
                which == 0   ? ahead[2 * i] + behind[2 * i]
                : which == 1 ? ahead[2 * i + 1] - behind[2 * i + 1]
                : which == 2 ? behind[2 * i + 1] + ahead[2 * i + 1]
                             : behind[2 * i] - ahead[2 * i];
            pack_transpose(square);
            UNROLLED for (size_t i = 0; i < WIDTH; i++)((pack *)rows)[4 * i + which] = square[i];
        }
    }
}

static void visit_block(const slab_pass *pass, const transform_scratch *s, size_t block,
                        size_t count, real *points) {
    const point_work *work = &pass->work;
#ifdef IN_SINGLE
    for (size_t field = 0, at = 0; field < work->fields; field++, at += BLOCK_POINTS) {
        const double scale = 1 / pass->t->scales[OF_FIELDS][field];
        for (size_t i = at; i < at + count; i += WIDTH)
            pack_widen(s->wide_points + i, scale, pack_load(points + i));
    }
    if (work->multiply)
        work->multiply(work->context, block, s->wide_points);
    for (size_t field = 0, at = 0; field < work->products; field++, at += BLOCK_POINTS) {
        const double scale = pass->t->scales[OF_PRODUCTS][field];
        vec peak = vec_all(s->peaks[field]);
        for (size_t i = at; i < at + count; i += WIDTH)
            pack_store(points + i, pack_narrow(s->wide_points + i, scale, &peak));
        s->peaks[field] = vec_largest(peak);
    }
#else
    (void)s, (void)count;
    if (work->multiply)
        work->multiply(work->context, block, points);
#endif
}

static void copy_slab_rows(const slab_pass *pass, real *points, size_t first, size_t count) {
    const transform *t = pass->t;
    const size_t n = t->grid.fast.points;
    for (size_t field = 0; field < pass->work.products; field++) {
        for (size_t row = 0; row < (pass->written ? 2 * WIDTH : count); row++) {
            real *lane = points + field * BLOCK_POINTS + row % 2 * WIDTH + row / 2;
            const size_t at = field * expint_stride(t->rows * n) + (first + row) * n;
            for (size_t j = 0; j < n; j++) {
                if (pass->read)
                    pass->read[at + j] = lane[t->fast.points[j]];
                else
                    lane[t->fast.points[j]] =
                        row < count && pass->written ? (real)pass->written[at + j] : 0;
            }
        }
    }
}

static inline size_t returning(const slab_pass *pass) {
    return pass->read ? 0 : pass->work.products;
}

static void visit_batch(const slab_pass *pass, const transform_scratch *s, real *planes,
                        size_t slab, size_t batch) {
    const transform *t = pass->t;
    const size_t first = 2 * WIDTH * batch, count = xp_least(2 * WIDTH, t->rows - first),
                 values = 2 * WIDTH * t->grid.fast.points;
    const fft_end modes = end_in_packs(s->lines, t->fast.modes);
    real *rows = planes + first * t->plane_pitch.point, *points = s->points;
    for (size_t field = 0; field < pass->work.fields; field++) {
        join_rows(t, rows + field * t->plane_pitch.field, count, s->lines);
        fft_inverse(&t->fast.plan, s->work, modes,
                    end_in_packs(points + field * BLOCK_POINTS, t->fast.points));
    }
    for (size_t i = 0; i < t->blocks_in_batch; i++)
        visit_block(pass, s, (slab * t->row_batches + batch) * t->blocks_in_batch + i,
                    xp_least(BLOCK_POINTS, values - i * BLOCK_POINTS),
                    points + i * t->most_fields * BLOCK_POINTS);
    if (pass->read || pass->written)
        copy_slab_rows(pass, points, first, count);
    for (size_t field = 0; field < returning(pass); field++) {
        fft_forward(&t->fast.plan, s->work,
                    end_in_packs(points + field * BLOCK_POINTS, t->fast.points), modes);
        part_rows(t, s->lines, rows + field * t->plane_pitch.field);
    }
}

static inline fft_end end_in_slab(const transform *t, size_t field, size_t fields, size_t slab,
                                  size_t which_pack) {
    return end_in_mixed(t, field, fields, slab * t->mixed_pitch.point + which_pack * WIDTH,
                        t->mixed_pitch.point, t->middle.modes + which_pack * t->rows);
}

/* The last pack of a row runs on into the next rows, so those must be written after it. */
static void return_plane(const transform *t, const transform_scratch *s, size_t field,
                         size_t fields, size_t slab) {
    const bool is_narrow = t->grid.fast.modes < WIDTH;
    for (size_t i = t->row_packs; i-- > 0;) {
        const fft_end mixed = end_in_slab(t, field, fields, slab, i),
                      in_turn = end_in_packs(s->lines, t->middle.points);
        fft_forward(
            &t->middle.plan, s->work,
            end_in_packs((real *)s->planes + field * t->plane_pitch.field + i * t->plane_pitch.pack,
                         t->middle.points),
            is_narrow ? in_turn : mixed);
        for (size_t j = 0; is_narrow && j < t->rows; j++)
            end_store(mixed, j, end_load(in_turn, j));
    }
}

static void visit_plane(void *context, size_t slab, size_t worker) {
    const slab_pass *pass = context;
    const transform *t = pass->t;
    const transform_scratch s = transform_scratch_of(t, worker);
    for (size_t field = 0; field < pass->work.fields; field++)
        for (size_t i = 0; i < t->row_packs; i++)
            fft_inverse(&t->middle.plan, s.work, end_in_slab(t, field, pass->work.fields, slab, i),
                        end_in_packs((real *)s.planes + field * t->plane_pitch.field +
                                         i * t->plane_pitch.pack,
                                     t->middle.points));
    for (size_t batch = 0; batch < t->row_batches; batch++)
        visit_batch(pass, &s, s.planes, slab, batch);
    for (size_t field = 0; field < returning(pass); field++)
        return_plane(t, &s, field, pass->work.products, slab);
}

/* In two dimensions the mixed array is the one plane. */
static void visit_rows(void *context, size_t batch, size_t worker) {
    const slab_pass *pass = context;
    const transform_scratch s = transform_scratch_of(pass->t, worker);
    visit_batch(pass, &s, pass->t->mixed, 0, batch);
}

#define ENGINE                                                                                     \
    { {WIDTH, sizeof(real)}, columns_from_modes, columns_to_modes, visit_plane, visit_rows }

#endif
