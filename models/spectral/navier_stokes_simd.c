#include "expint/base/simd.h"
#include "models/spectral/navier_stokes.h"

static void give_state(const void *context, mode_batch batch, const double **sources) {
    const flow_call *call = context;
    for (size_t plane = 0; plane < 2 * call->model->components; plane++)
        sources[plane] = call->y + plane * call->model->stride + batch.first;
}

/* (u, v) = (i ky, -i kx) vorticity / k^2 */
static void give_plane_velocity(const void *context, mode_batch batch, const double **sources) {
    (void)sources;
    const flow_call *call = context;
    const size_t stride = call->model->stride;
    const double *k = call->model->arrays + batch.first, *y = call->y + batch.first;
    for (size_t i = 0; i < batch.count; i += LANES) {
        const vec kx = vec_load(k + MODE_KX * stride + i), ky = vec_load(k + MODE_KY * stride + i);
        const cvec stream =
            cvec_scale(vec_load(k + MODE_INVERSE_K_SQUARED * stride + i), cvec_load(y + i, stride));
        cvec_store(batch.planes + i, batch.pitch, (cvec){-ky * stream.im, ky * stream.re});
        cvec_store(batch.planes + 2 * batch.pitch + i, batch.pitch,
                   (cvec){kx * stream.im, -kx * stream.re});
    }
}

static void form_plane_stresses(const void *context, size_t block, double *fields) {
    (void)context, (void)block;
    const size_t pitch = BLOCK_POINTS;
    for (double *at = fields; at < fields + pitch; at += LANES) {
        const vec u = vec_load(at), v = vec_load(at + pitch);
        vec_store(at, (v - u) * (v + u));
        vec_store(at + pitch, u * v);
    }
}

/* kx ky (v^2 - u^2) + (kx^2 - ky^2) u v */
static void take_plane_stresses(const void *context, mode_batch batch) {
    const flow_call *call = context;
    const size_t stride = call->model->stride;
    const double *k = call->model->arrays + batch.first;
    double *out = call->out + batch.first;
    for (size_t i = 0; i < batch.count; i += LANES) {
        const vec kx = vec_load(k + MODE_KX * stride + i), ky = vec_load(k + MODE_KY * stride + i);
        const cvec normal = cvec_load(batch.planes + i, batch.pitch),
                   shear = cvec_load(batch.planes + 2 * batch.pitch + i, batch.pitch);
        cvec_store(out + i, stride,
                   cvec_add_scaled(cvec_scale(kx * ky, normal), (kx - ky) * (kx + ky), shear));
    }
}

/* The tensor u u - w^2 I has no zz entry, and the projection removes the gradient of w^2. */
enum { XX, YY, XY, XZ, YZ, STRESSES };

static void form_space_stresses(const void *context, size_t block, double *fields) {
    (void)context, (void)block;
    const size_t pitch = BLOCK_POINTS;
    for (double *at = fields; at < fields + pitch; at += LANES) {
        const vec u = vec_load(at), v = vec_load(at + pitch), w = vec_load(at + 2 * pitch);
        vec_store(at + XX * pitch, (u - w) * (u + w));
        vec_store(at + YY * pitch, (v - w) * (v + w));
        vec_store(at + XY * pitch, u * v);
        vec_store(at + XZ * pitch, u * w);
        vec_store(at + YZ * pitch, v * w);
    }
}

XP_INLINE vec dot(const vec k[3], vec x, vec y, vec z) {
    return vec_add_product(vec_add_product(k[0] * x, k[1], y), k[2], z);
}

/* -i times the projection of k . T */
static void take_space_stresses(const void *context, mode_batch batch) {
    const flow_call *call = context;
    const size_t stride = call->model->stride, pitch = 2 * batch.pitch;
    const double *arrays = call->model->arrays + batch.first;
    double *out = call->out + batch.first;
    for (size_t i = 0; i < batch.count; i += LANES) {
        const vec k[] = {vec_load(arrays + MODE_KX * stride + i),
                         vec_load(arrays + MODE_KY * stride + i),
                         vec_load(arrays + MODE_KZ * stride + i)},
                  inverse = vec_load(arrays + MODE_INVERSE_K_SQUARED * stride + i);
#pragma GCC unroll 2
        for (size_t part = 0; part < 2; part++) {
            const double *tensor = batch.planes + (1 - part) * batch.pitch + i;
            const vec xy = vec_load(tensor + XY * pitch), xz = vec_load(tensor + XZ * pitch),
                      yz = vec_load(tensor + YZ * pitch);
            const vec force[] = {dot(k, vec_load(tensor + XX * pitch), xy, xz),
                                 dot(k, xy, vec_load(tensor + YY * pitch), yz),
                                 vec_add_product(k[0] * xz, k[1], yz)},
                      along_k = dot(k, force[0], force[1], force[2]) * inverse;
#pragma GCC unroll 3
            for (size_t c = 0; c < 3; c++) {
                const vec projected = vec_sub_product(force[c], k[c], along_k);
                vec_store(out + (2 * c + part) * stride + i, part == 0 ? projected : -projected);
            }
        }
    }
}

const flow_kernels XP_VARIANT(flow_kernels) = {
    {2, 2, give_plane_velocity, form_plane_stresses, take_plane_stresses},
    {3, STRESSES, give_state, form_space_stresses, take_space_stresses},
    give_state};
