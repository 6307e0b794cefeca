#include "expint/base/simd.h"
#include "models/spectral/navier_stokes.h"

static void give_state(const void *context, size_t first, size_t count, double *fields,
                       size_t pitch) {
    const flow_call *call = context;
    const size_t stride = call->model->stride;
    for (size_t c = 0; c < call->model->components; c++, fields += pitch) {
        const double *y = call->y + 2 * c * stride + first;
#pragma omp simd
        for (size_t i = 0; i < count; i++) {
            fields[2 * i] = y[i];
            fields[2 * i + 1] = y[stride + i];
        }
    }
}

/* (u, v) = (i ky, -i kx) vorticity / k^2 */
static void give_plane_velocity(const void *context, size_t first, size_t count, double *fields,
                                size_t pitch) {
    const flow_call *call = context;
    const double *kx = spectral_array(call->model, MODE_KX) + first,
                 *ky = spectral_array(call->model, MODE_KY) + first;
    const double *inverse = spectral_array(call->model, MODE_INVERSE_K_SQUARED) + first;
    const double *re = call->y + first, *im = re + call->model->stride;
    double *u = fields, *v = fields + pitch;
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        const double stream_re = inverse[i] * re[i], stream_im = inverse[i] * im[i];
        u[2 * i] = -ky[i] * stream_im;
        u[2 * i + 1] = ky[i] * stream_re;
        v[2 * i] = kx[i] * stream_im;
        v[2 * i + 1] = -kx[i] * stream_re;
    }
}

static void form_plane_stresses(const void *context, size_t block, size_t pitch, double *fields) {
    (void)context, (void)block;
    for (double *at = fields; at < fields + pitch; at += LANES) {
        const vec u = vec_load(at), v = vec_load(at + pitch);
        vec_store(at, (v - u) * (v + u));
        vec_store(at + pitch, u * v);
    }
}

/* kx ky (v^2 - u^2) + (kx^2 - ky^2) u v */
static void take_plane_stresses(const void *context, size_t first, size_t count, double *fields,
                                size_t pitch) {
    const flow_call *call = context;
    const double *kx = spectral_array(call->model, MODE_KX) + first,
                 *ky = spectral_array(call->model, MODE_KY) + first;
    const double *normal = fields, *shear = fields + pitch;
    double *re = call->out + first, *im = re + call->model->stride;
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        const double mixed = kx[i] * ky[i], difference = (kx[i] - ky[i]) * (kx[i] + ky[i]);
        re[i] = mixed * normal[2 * i] + difference * shear[2 * i];
        im[i] = mixed * normal[2 * i + 1] + difference * shear[2 * i + 1];
    }
}

/* The tensor u u - w^2 I has no zz entry, and the projection removes the gradient of w^2. */
enum { XX, YY, XY, XZ, YZ, STRESSES };

static void form_space_stresses(const void *context, size_t block, size_t pitch, double *fields) {
    (void)context, (void)block;
    for (double *at = fields; at < fields + pitch; at += LANES) {
        const vec u = vec_load(at), v = vec_load(at + pitch), w = vec_load(at + 2 * pitch);
        vec_store(at + XX * pitch, (u - w) * (u + w));
        vec_store(at + YY * pitch, (v - w) * (v + w));
        vec_store(at + XY * pitch, u * v);
        vec_store(at + XZ * pitch, u * w);
        vec_store(at + YZ * pitch, v * w);
    }
}

/* Writes sign times the projection of k . T, for one part, real or imaginary, of the tensor. */
XP_INLINE void project_divergence(const double *k, size_t stride, double sign, const double *tensor,
                                  size_t pitch, double *out) {
    const double kx = k[MODE_KX * stride], ky = k[MODE_KY * stride], kz = k[MODE_KZ * stride];
    const double x = kx * tensor[XX * pitch] + ky * tensor[XY * pitch] + kz * tensor[XZ * pitch];
    const double y = kx * tensor[XY * pitch] + ky * tensor[YY * pitch] + kz * tensor[YZ * pitch];
    const double z = kx * tensor[XZ * pitch] + ky * tensor[YZ * pitch];
    const double along_k = (kx * x + ky * y + kz * z) * k[MODE_INVERSE_K_SQUARED * stride];
    out[0] = sign * (x - kx * along_k);
    out[2 * stride] = sign * (y - ky * along_k);
    out[4 * stride] = sign * (z - kz * along_k);
}

static void take_space_stresses(const void *context, size_t first, size_t count, double *fields,
                                size_t pitch) {
    const flow_call *call = context;
    const size_t stride = call->model->stride;
    const double *k = call->model->arrays + first;
    double *out = call->out + first;
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        project_divergence(k + i, stride, 1, fields + 2 * i + 1, pitch, out + i);
        project_divergence(k + i, stride, -1, fields + 2 * i, pitch, out + stride + i);
    }
}

const flow_kernels XP_VARIANT(flow_kernels) = {
    {2, 2, give_plane_velocity, form_plane_stresses, take_plane_stresses},
    {3, STRESSES, give_state, form_space_stresses, take_space_stresses},
    give_state};
