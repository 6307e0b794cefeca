/* Lets the program replace the sums and slopes of an attempt by one piece of code, which must give
 * the same bits. This header is not installed. */
#ifndef EXPINT_FUSING_H
#define EXPINT_FUSING_H

#include "expint/expint.h"

enum { XP_MOST_FUSED_STAGES = 32, XP_FUSED_BLOCK = 8 };

/* The weights of a sum: first that of the start, then those of these slopes.
 * - Exponential: entry i of weight j is at first + i / 8 * block_size + 8 j parts + i % 8, and its
 *   imaginary part 8 further on. A component's entries follow those of the diagonals before its
 * own.
 * - Classical: weight j is the number at first + j. The start's is 1, and is not read. */
typedef struct {
    int slopes[XP_MOST_FUSED_STAGES], count;
    size_t first, block_size;
} xp_fused_sum;

/* Sum i gives stage i, and the last one the result. The weights of the error, which has the same
 * slopes, follow the result's. A classical method adds diagonal * stage to each slope. */
typedef struct {
    size_t size, components, diagonals, parts, slope_pitch;
    int stages;
    bool is_complex, is_exponential, is_fsal;
    xp_fused_sum sums[XP_MOST_FUSED_STAGES + 1];
} xp_step_recipe;

/* What the code is given; the first four as arguments, and all as a list. */
enum {
    XP_FUSED_START,
    XP_FUSED_RESULT,
    XP_FUSED_WEIGHTS,
    XP_FUSED_TABLES,
    XP_FUSED_FIRST_SLOPE,
    XP_FUSED_SLOPES, /* slope i of the others is at i slope_pitch */
    XP_FUSED_LAST_SLOPE,
    XP_FUSED_DIAGONAL,
    XP_FUSED_NORMS, /* rtol and atol; then, a block apart, each component's largest and summed
                       squares */
    XP_FUSED_BASES
};

typedef void (*xp_fused_code)(const double *, const double *, const double *, const double *,
                              const double *const *bases, size_t unused);

typedef struct {
    xp_fused_code whole;
    xp_fused_code after_first_slope; /* optional; without it a retry forms that slope again */
    const double *tables;
} xp_fused_step;

enum { XP_MOST_FUSED_COMPONENTS = 16 };

/* False unless A is a small diagonal, and the method exponential or explicit. */
bool xp_describe_step(const expint *integrator, xp_step_recipe *recipe);

/* It serves until A changes. */
void xp_adopt_fused_step(expint *integrator, xp_fused_step step);

/* expint_step for a thread that flushes subnormals already; asking it costs 2 % of a short step. */
expint_status xp_step_flushed(expint *integrator, double limit, expint_error *error);

#endif
