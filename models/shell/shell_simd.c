/* A shell's neighbours come from shuffling registers. Loading them from memory would stall on the
 * stores that have just written the stage. */
#include "models/shell/moments.h"
#include "models/shell/shell.h"

typedef struct {
    cvec previous, current, next;
} window;

typedef struct {
    cvec minus2, minus1, plus1, plus2;
} neighbours;

XP_INLINE window open_window(const double *u, size_t stride, size_t begin) {
    window w = {.next = cvec_load(u + begin, stride)};
    if (begin > 0)
        w.current = cvec_load(u + begin - LANES, stride);
    return w;
}

#define CVEC_FROM(low, high, n)                                                                    \
    ((cvec){VEC_FROM((low).re, (high).re, n), VEC_FROM((low).im, (high).im, n)})

/* Moves the window on to the shells that start at i. */
XP_INLINE neighbours slide(window *w, const double *u, size_t stride, size_t i) {
    w->previous = w->current;
    w->current = w->next;
    w->next = i + LANES < stride ? cvec_load(u + i + LANES, stride) : (cvec){{0}, {0}};
    return (neighbours){CVEC_FROM(w->previous, w->current, LANES - 2),
                        CVEC_FROM(w->previous, w->current, LANES - 1),
                        CVEC_FROM(w->current, w->next, 1), CVEC_FROM(w->current, w->next, 2)};
}

/* sum + B(u, v), for a bilinear B whose B(u, u) is the nonlinear term. */
XP_INLINE cvec add_interaction(bool sabra, const double *arrays, size_t stride, cvec sum,
                               const neighbours *u, const neighbours *v) {
    const vec ahead = vec_load(arrays + SHELL_AHEAD * stride),
              around = vec_load(arrays + SHELL_AROUND * stride);
    const cvec behind = cvec_scale(vec_load(arrays + SHELL_BEHIND * stride), v->minus2);
    if (sabra) {
        /* The sum is held divided by i. */
        cvec turned = {sum.im, -sum.re};
        turned = cvec_add_product(turned, u->minus1, behind);
        turned = cvec_add_product(turned, cvec_conjugate(u->plus1), cvec_scale(ahead, v->plus2));
        turned = cvec_add_product(turned, cvec_conjugate(u->minus1), cvec_scale(around, v->plus1));
        return (cvec){-turned.im, turned.re};
    }
    /* Multiplying a conjugate by i swaps its parts. */
    cvec swapped = {sum.im, sum.re};
    swapped = cvec_add_product(swapped, u->minus1, behind);
    swapped = cvec_add_product(swapped, u->plus1,
                               cvec_add_scaled(cvec_scale(ahead, v->plus2), around, v->minus1));
    return (cvec){swapped.im, swapped.re};
}

XP_INLINE void source(bool sabra, const shell_model *self, const double *u, double *out,
                      size_t begin, size_t end) {
    const size_t stride = self->stride;
    const double *arrays = self->arrays;
    window w = open_window(u, stride, begin);
    for (size_t i = begin; i < end; i += LANES) {
        const neighbours near = slide(&w, u, stride, i);
        const cvec force = cvec_load(arrays + SHELL_FORCE_RE * stride + i, stride);
        cvec_store(out + i, stride,
                   add_interaction(sabra, arrays + i, stride, force, &near, &near));
    }
}

XP_INLINE void tangent(bool sabra, const shell_model *self, const double *u, const double *v,
                       double *out) {
    const size_t stride = self->stride;
    window on_u = open_window(u, stride, 0), on_v = open_window(v, stride, 0);
    for (size_t i = 0; i < stride; i += LANES) {
        const neighbours near_u = slide(&on_u, u, stride, i), near_v = slide(&on_v, v, stride, i);
        const cvec half =
            add_interaction(sabra, self->arrays + i, stride, (cvec){{0}, {0}}, &near_u, &near_v);
        cvec_store(out + i, stride,
                   add_interaction(sabra, self->arrays + i, stride, half, &near_v, &near_u));
    }
}

XP_INLINE vec triad(bool sabra, const double *ahead, cvec u, const neighbours *near) {
    const cvec pair = cvec_product(u, near->plus1);
    return vec_load(ahead) *
           cvec_product(pair, sabra ? cvec_conjugate(near->plus2) : near->plus2).im;
}

XP_INLINE void accumulate(bool sabra, const shell_model *self, const double *u, double weight,
                          double *arrays) {
    const size_t stride = self->stride;
    const double *ahead = shell_array(self, SHELL_AHEAD);
    window w = open_window(u, stride, 0);
    for (size_t i = 0; i < stride; i += LANES) {
        const neighbours near = slide(&w, u, stride, i);
        add_to(arrays + SHELL_SQUARES * stride + i, vec_all(weight), cvec_squared(w.current));
        add_to(arrays + SHELL_TRIADS * stride + i, vec_all(weight),
               triad(sabra, ahead + i, w.current, &near));
    }
}

XP_INLINE void sample(bool sabra, const shell_model *self, const double *u, double weight,
                      double *moments, double *bins) {
    const size_t stride = self->stride, order = self->scaling.order;
    window w = open_window(u, stride, 0);
    const double per_squared_unit = 1 / (self->base.unit * self->base.unit);
    vec earlier = {0};
    for (size_t i = 0; i < stride; i += LANES) {
        const neighbours near = slide(&w, u, stride, i);
        const vec triads = triad(sabra, shell_array(self, SHELL_AHEAD) + i, w.current, &near);
        const vec flux = self->c * VEC_FROM(earlier, triads, LANES - 1) - triads;
        const vec squared = cvec_squared(w.current), modulus = vec_sqrt(squared);
        const vec flux_speed =
            cube_root(vec_abs(flux) * vec_load(shell_array(self, SHELL_INVERSE_K) + i));
        vec plain = vec_all(weight), from_flux = plain;
        for (size_t p = 0; p < order; p++) {
            add_to(moments + p * stride + i, plain, modulus);
            add_to(moments + (order + p) * stride + i, from_flux, flux_speed);
            plain *= modulus;
            from_flux *= flux_speed;
        }
        if (bins)
            count_in_bins(stride, i, squared * per_squared_unit, weight, bins);
        earlier = triads;
    }
}

/* It stores a whole vector, which the next step can load without waiting for memory. */
XP_INLINE void push_entry(double *plane, size_t n, double push) {
    static const int64_t LANE[8] = {0, 1, 2, 3, 4, 5, 6, 7};
    vec_bits lanes;
    memcpy(&lanes, LANE, sizeof lanes);
    double *at = plane + n / LANES * LANES;
    vec_store(at, vec_load(at) + (vec)((lanes == (int64_t)(n % LANES)) & (vec_bits)vec_all(push)));
}

static double kick(model *m, double h, random_stream *stream, double *y) {
    shell_model *self = (shell_model *)m;
    double injected = 0;
    for (size_t i = 0; i < self->forcing.count; i++) {
        const size_t n = self->forcing.shells[i];
        const noise_scale *scale =
            shell_noise_scale(&self->noise, i, shell_array(self, SHELL_DAMPING)[n], h);
        const double complex push = scale->size * shell_noise_gaussian(&self->noise, stream);
        injected += creal(push) * (y[n] + creal(push) / 2) +
                    cimag(push) * (y[self->stride + n] + cimag(push) / 2) + scale->faded;
        push_entry(y, n, creal(push));
        push_entry(y + self->stride, n, cimag(push));
    }
    return injected;
}

#define DEFINE_KERNELS(name, sabra)                                                                \
    static void name##_source(const shell_model *self, const double *u, double *out, size_t begin, \
                              size_t end) {                                                        \
        source(sabra, self, u, out, begin, end);                                                   \
    }                                                                                              \
    static int name##_whole_source(double t, const double *u, double *out, void *user) {           \
        (void)t;                                                                                   \
        source(sabra, user, u, out, 0, ((const shell_model *)user)->stride);                       \
        return 0;                                                                                  \
    }                                                                                              \
    static void name##_tangent(const shell_model *self, const double *u, const double *v,          \
                               double *out) {                                                      \
        tangent(sabra, self, u, v, out);                                                           \
    }                                                                                              \
    static void name##_accumulate(const shell_model *self, const double *u, double weight,         \
                                  double *arrays) {                                                \
        accumulate(sabra, self, u, weight, arrays);                                                \
    }                                                                                              \
    static void name##_sample(const shell_model *self, const double *u, double weight,             \
                              double *moments, double *bins) {                                     \
        sample(sabra, self, u, weight, moments, bins);                                             \
    }                                                                                              \
    const shell_kernels XP_VARIANT(name##_kernels) = {name##_source,  name##_whole_source,         \
                                                      name##_tangent, name##_accumulate,           \
                                                      name##_sample,  kick}

DEFINE_KERNELS(goy, false);
DEFINE_KERNELS(sabra, true);
