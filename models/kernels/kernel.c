#include "models/kernels/kernel.h"

#include "expint/base/text.h"
#include "models/kernels/interpreter.h"
#include "models/kernels/native.h"
#include "models/kernels/unroll.h"

#include <stdlib.h>

/* Longer code would not stay in the cache. */
enum { MOST_UNROLLED = 4000 };

const char *kernel_why_interpreted(void) {
    const char *wish = getenv("EXPTURB_NATIVE");
    if (wish && xp_text_equal(wish, "no"))
        return "EXPTURB_NATIVE is no";
    if (!native_assembler())
        return "native code needs AVX2 or AArch64";
    return native_is_allowed() ? NULL : "this system lets no program make code";
}

static kernel with_pool(workspace *w, bytecode p) {
    p.count = 0;
    const bytecode *kept = bytecode_keep(w, &p);
    return (kernel){.pool = kept->pool,
                    .steps = kept->steps,
                    .step_count = p.step_count,
                    .has_uniforms = p.has_uniforms};
}

kernel kernel_make(workspace *w, const bytecode *p, pitches pitch) {
    kernel k = with_pool(w, *p);
    if (!kernel_why_interpreted())
        k.native = native_install(native_assemble(w, native_assembler(), p, pitch, k.pool, true));
    if (!k.native)
        k.interpreted = interpreter_prepare(w, p, pitch);
    return k;
}

bool kernel_make_unrolled(workspace *w, const bytecode *p, pitches pitch, size_t size,
                          kernel *made) {
    if (kernel_why_interpreted() ||
        p->count * xp_pieces(size, (size_t)native_assembler()->lanes) > MOST_UNROLLED)
        return false;
    unrolling u = unroll_start(w, p, size, native_assembler()->lanes);
    for (int block = 0; block < u.blocks; block++)
        unroll_block(&u, block);
    *made = kernel_make_straight(w, &u.bytecode, pitch);
    return made->native != NULL;
}

kernel kernel_make_straight(workspace *w, const bytecode *p, pitches pitch) {
    kernel k = with_pool(w, *p);
    k.native = native_install(native_assemble(w, native_assembler(), p, pitch, k.pool, false));
    return k;
}

void kernel_derive_uniforms(const kernel *k) {
    double *pool = k->pool;
    for (const pool_step *step = k->steps; step < k->steps + k->step_count; step++)
        pool[step->out] = operation_apply(step->op, pool[step->a], pool[step->b]);
}

void kernel_interpret(const kernel *k, const double *const *bases, size_t count) {
    k->interpreted->kernels->run(k->interpreted, k->pool, bases, count);
}
