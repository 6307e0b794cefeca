#include "models/kernels/kernel.h"

#include "expint/base/text.h"
#include "models/kernels/interpreter.h"
#include "models/kernels/native.h"

#include <stdlib.h>
#include <string.h>

/* Longer code would not stay in the cache. */
enum { MOST_UNROLLED = 4000 };

const char *kernel_why_interpreted(void) {
    const char *wish = getenv("EXPTURB_NATIVE");
    if (wish && xp_text_equal(wish, "no"))
        return "EXPTURB_NATIVE is no";
    if (xp_instructions() == XP_BASELINE)
        return "native code needs AVX2";
    return native_is_allowed() ? NULL : "this system lets no program make code";
}

static kernel with_pool(workshop *w, const program *p) {
    pool_step *steps = KEPT(w, pool_step, p->step_count);
    for (size_t i = 0; i < p->step_count; i++)
        steps[i] = p->steps[i];
    return (kernel){
        .pool = memcpy(KEPT(w, double, p->pool_count), p->pool, p->pool_count * sizeof(double)),
        .steps = steps,
        .step_count = p->step_count,
        .has_uniforms = p->has_uniforms};
}

static int lanes(void) {
    return xp_instructions() == XP_AVX512 ? 8 : 4;
}

kernel kernel_make(workshop *w, const program *p, pitches pitch) {
    kernel k = with_pool(w, p);
    if (!kernel_why_interpreted())
        k.native = native_make(w, p, pitch, k.pool, lanes(), true);
    if (!k.native)
        k.interpreted = interpreter_prepare(w, p, pitch);
    return k;
}

bool kernel_make_unrolled(workshop *w, const program *p, pitches pitch, size_t size, kernel *made) {
    if (kernel_why_interpreted() || p->count * xp_pieces(size, (size_t)lanes()) > MOST_UNROLLED)
        return false;
    const program unrolled = program_unroll(w, p, size, lanes());
    *made = with_pool(w, &unrolled);
    made->native = native_make(w, &unrolled, pitch, made->pool, lanes(), false);
    return made->native != NULL;
}

void kernel_derive_uniforms(const kernel *k) {
    double *pool = k->pool;
    for (const pool_step *step = k->steps; step < k->steps + k->step_count; step++)
        pool[step->out] = operation_apply(step->op, pool[step->a], pool[step->b]);
}

void kernel_interpret(const kernel *k, const double *const *bases, size_t count) {
    k->interpreted->kernels->run(k->interpreted, k->pool, bases, count);
}
