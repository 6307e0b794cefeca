#include "models/shell/moments.h"

static void add_moments(const shell_scaling *s, const double *power, bool is_cube, double weight,
                        double *moments) {
    const size_t stride = s->stride, order = s->order;
    for (size_t i = 0; i < stride; i += LANES) {
        const vec speed = is_cube ? cube_root(vec_load(power + i)) : vec_sqrt(vec_load(power + i));
        vec lower = vec_all(weight);
        for (size_t p = 0; p < order; p++, lower *= speed)
            add_to(moments + p * stride + i, lower, speed);
    }
}

static void count_all(const shell_scaling *s, const double *squares, double unit, double weight,
                      double *bins) {
    for (size_t i = 0; i < s->stride; i += LANES)
        count_in_bins(s->stride, i, vec_load(squares + i) * (1 / (unit * unit)), weight, bins);
}

const scaling_kernels XP_VARIANT(scaling_kernels) = {add_moments, count_all};
