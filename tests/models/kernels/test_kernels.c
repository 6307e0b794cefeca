/* Random expressions: in the interpreter, as native code, unrolled, and one number at a time. */
#include "models/graph/sampler.h"
#include "models/kernels/kernel.h"
#include "tests/support/checks.h"

#include <stdlib.h>

enum {
    PLANES = 5,
    OUTPUTS = 6,
    MARGIN = 16,
    LONGEST = 48,
    PITCH = LONGEST + MARGIN,
    MOST_NODES = 240
};
enum { IN, OUT };

static const double GIVEN[UNIFORMS] = {0.7};

typedef struct {
    random_stream stream;
    size_t size, nodes;
    bool is_in_place;
    double memory[MARGIN + PLANES * PITCH];
    size_t entry;
} trial;

static size_t draw(trial *t, size_t count) {
    return random_bits(&t->stream) % count;
}

/* Operands come from anywhere before, so that many values are alive at once. */
static expression random_node(graph *g, trial *t, const expression *earlier, size_t count) {
    if (count < 4 || draw(t, 5) == 0)
        return draw(t, 8) == 0 ? apply(g, OP_COS, uniform(g, UNIFORM_TIME), NULL)
                               : leaf(g, OP_STREAM, IN, (int)draw(t, PLANES),
                                      t->is_in_place ? 0 : (int)draw(t, 19) - 9);
    expression a = earlier[draw(t, count)], b = earlier[draw(t, count)];
    switch (draw(t, 8)) {
    case 0:
        return subtract(g, a, b);
    case 1:
        return scale(g, (double)draw(t, 7) / 4 - 0.8, a);
    case 2:
        return divide(g, a, add(g, g->one, multiply(g, b, b)));
    case 3:
        return apply(g, OP_SQRT, add(g, g->one, apply(g, OP_ABS, a, NULL)), NULL);
    case 4:
        return add(g, a, b);
    default:
        return scale(
            g, 0.5,
            add(g, multiply(g, a, b), scale(g, draw(t, 2) ? 1 : -1, earlier[draw(t, count)])));
    }
}

static double read_leaf(expression e, const void *context) {
    const trial *t = context;
    return e->op == OP_UNIFORM
               ? GIVEN[e->index]
               : (t->memory + MARGIN + (size_t)e->index * PITCH + t->entry)[e->shift];
}

static void run(const kernel *k, const trial *t, double *out) {
    memset(out, 0, OUTPUTS * PITCH * sizeof *out);
    if (t->is_in_place)
        memcpy(out, t->memory + MARGIN, PLANES * PITCH * sizeof *out);
    kernel_set_uniforms(k, GIVEN);
    kernel_run(k, (const double *[BASES]){t->is_in_place ? out : t->memory + MARGIN, out},
               expint_stride(t->size));
}

static void compare(workspace *w, void *context) {
    trial *t = context;
    graph *g = graph_create(w);
    expression nodes[MOST_NODES];
    bytecode_output outputs[OUTPUTS];
    for (size_t i = 0; i < OUTPUTS; i++)
        outputs[i] = (bytecode_output){g->zero, OUT, i};
    for (size_t i = 0; i < t->nodes; i++) {
        nodes[i] = random_node(g, t, nodes, i);
        outputs[i % OUTPUTS].value = add(g, outputs[i % OUTPUTS].value, nodes[i]);
    }
    const bytecode p = bytecode_build(g, outputs, OUTPUTS, t->is_in_place);
    const pitches pitch = {{PITCH, PITCH}};
    double found[3][OUTPUTS * PITCH];
    setenv("EXPTURB_NATIVE", "no", 1);
    kernel k = kernel_make(w, &p, pitch);
    assert_null(k.native);
    run(&k, t, found[0]);
    unsetenv("EXPTURB_NATIVE");
    k = kernel_make(w, &p, pitch);
    assert_true((k.native != NULL) == (kernel_why_interpreted() == NULL));
    run(&k, t, found[1]);
    const bool is_unrolled = !t->is_in_place && kernel_make_unrolled(w, &p, pitch, t->size, &k);
    run(&k, t, found[2]);
    for (size_t i = 0; i < OUTPUTS; i++) {
        const sampler s = sampler_create(g, outputs[i].value);
        for (t->entry = 0; t->entry < t->size; t->entry++) {
            const size_t at = i * PITCH + t->entry;
            assert_near(found[0][at], sample(&s, read_leaf, t), 1e-11 * (1 + fabs(found[0][at])));
            assert_true(found[0][at] == found[1][at] && found[0][at] == found[2][at]);
        }
        for (size_t gap = t->size; is_unrolled && gap < PITCH; gap++)
            assert_true(found[2][i * PITCH + gap] == 0);
    }
}

TEST(every_way_of_running_a_program_gives_the_same_bits) {
    for (uint64_t seed = 0; seed < 450; seed++) {
        setenv("EXPINT_SIMD", WORDS("baseline", "avx2", "avx512")[seed % 3], 1);
        NOW("seed %d", (int)seed);
        trial t = {.stream = random_start(seed, 0), .is_in_place = seed % 4 == 0};
        t.size = 1 + draw(&t, LONGEST);
        t.nodes = 1 + draw(&t, MOST_NODES);
        for (size_t i = 0; i < PLANES * t.size; i++)
            t.memory[MARGIN + i / t.size * PITCH + i % t.size] = 2 * random_uniform(&t.stream) - 1;
        arena kept = {NULL, NULL, 0, 0};
        assert_ok(workspace_run("test", &kept, compare, &t, &last_error));
        arena_release(&kept);
    }
}

/* out_1[n] = in_1[n + 1] - 3 in_0[n - 40], with the planes that far apart. */
static void reach_far(workspace *w, void *distance) {
    const size_t pitch = *(const size_t *)distance, margin = 40;
    graph *g = graph_create(w);
    const bytecode_output output = {
        subtract(g, leaf(g, OP_STREAM, IN, 1, 1), scale(g, 3, leaf(g, OP_STREAM, IN, 0, -40))), OUT,
        1};
    const bytecode p = bytecode_build(g, &output, 1, false);
    const kernel k = kernel_make(w, &p, (pitches){{pitch, pitch}});
    double *in = workspace_keep_doubles(w, pitch + 2 * margin) + margin,
           *out = workspace_keep_doubles(w, pitch + margin);
    for (size_t n = 0; n < 16; n++) {
        (in - margin)[n] = (double)n;
        in[pitch + n + 1] = (double)(n * n);
    }
    assert_true((k.native != NULL) == (kernel_why_interpreted() == NULL));
    kernel_run(&k, (const double *[BASES]){in, out}, 16);
    for (size_t n = 0; n < 16; n++)
        assert_near(out[pitch + n], (double)n * ((double)n - 3), 0);
}

/* Processors encode near and far addresses in several ways. */
TEST(planes_may_lie_at_any_distance) {
    for (size_t pitch = 24; pitch < 5000000; pitch = pitch * 2 + 8) {
        NOW("pitch %zu", pitch);
        assert_ok(workspace_run("test", NULL, reach_far, &pitch, &last_error));
    }
}

RUN_TESTS(CASE(planes_may_lie_at_any_distance),
          CASE(every_way_of_running_a_program_gives_the_same_bits))
