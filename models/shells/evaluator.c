#include "models/shells/evaluator.h"

#include "expint/base/slices.h"

shell_planes shell_planes_of(const equations *eq) {
    shell_planes planes = {.is_complex = eq->parts > eq->field_count};
    for (const field *f = eq->fields; f < eq->fields + eq->field_count; f++) {
        for (size_t i = 0; i < f->parts; i++)
            planes.of_part[f->first + i] = planes.count + i;
        planes.count += planes.is_complex ? 2 : 1;
    }
    return planes;
}

static expression use_plane(graph *g, expression e, const void *planes) {
    return e->op == OP_FIELD
               ? leaf(g, OP_STREAM, e->base, (int)((const shell_planes *)planes)->of_part[e->index],
                      e->shift)
               : NULL;
}

expression shell_in_planes(graph *g, const shell_planes *planes, expression e) {
    return rewrite(g, e, use_plane, planes);
}

/* A state has a plane of zeros for the imaginary part of a real field beside complex ones. */
static const expression *state_planes(graph *g, const shell_planes *planes,
                                      evaluation_request request) {
    expression *all = SCRATCH(g->workspace, expression, planes->count);
    for (size_t plane = 0; plane < planes->count; plane++)
        all[plane] = g->zero;
    for (size_t part = 0; part < request.count; part++)
        all[planes->of_part[part]] = request.wanted[part];
    return all;
}

static bytecode *compile(table_set *tables, const shell_planes *planes, evaluation_request request,
                         bool is_nested) {
    graph *g = tables->graph;
    bytecode_output *outputs = SCRATCH(g->workspace, bytecode_output, request.count);
    const unsigned renaming = graph_new_pass(g), hoisting = graph_new_pass(g);
    for (size_t i = 0; i < request.count; i++) {
        expression e = rewrite_in(g, renaming, request.wanted[i], use_plane, planes);
        if (request.result == GIVES_DENSITIES)
            e = add(g, stream(g, BASE_OUT, i),
                    weights_outside(tables, uniform(g, UNIFORM_WEIGHT), e));
        e = tables_hoist(tables, hoisting, is_nested ? horner_form(tables, e) : e);
        outputs[i] = (bytecode_output){e, BASE_OUT, i};
    }
    bytecode *code = SCRATCH(g->workspace, bytecode, 1);
    *code = bytecode_build(g, outputs, request.count, false);
    return code;
}

/* As it is written or by Horner's rule, whichever is shorter. Only the tables of that one stay. */
static bytecode *compile_shorter(table_set *tables, const shell_planes *planes,
                                 evaluation_request request) {
    const size_t table_count = tables->count,
                 nested_length = compile(tables, planes, request, true)->count;
    tables->count = table_count;
    bytecode *written = compile(tables, planes, request, false);
    if (written->count <= nested_length)
        return written;
    tables->count = table_count;
    return compile(tables, planes, request, true);
}

shell_evaluator *shell_evaluator_create(table_set *tables, const shell_planes *planes,
                                        evaluation_request request) {
    graph *g = tables->graph;
    if (request.result == GIVES_STATE) {
        request.wanted = state_planes(g, planes, request);
        request.count = planes->count;
    }
    const bytecode *code = request.result != GIVES_DENSITIES && request.use >= OFTEN
                               ? compile_shorter(tables, planes, request)
                               : compile(tables, planes, request, false);
    shell_evaluator *made = KEPT(g->workspace, shell_evaluator, 1);
    *made = (shell_evaluator){.base = {request.result, request.count, NULL},
                              .shells = tables->space->shells,
                              .planes = planes->count,
                              .bytecode = code};
    return made;
}

void shell_evaluator_build(workspace *w, shell_evaluator *s, const double *tables) {
    const size_t stride = expint_stride(s->shells);
    pitches pitch = {{[BASE_STATE] = stride,
                      [BASE_OTHER] = stride,
                      [BASE_OUT] = stride,
                      [BASE_TABLES] = stride}};
    s->tables = tables;
    s->is_unrolled = kernel_make_unrolled(w, s->bytecode, pitch, s->shells, &s->kernel);
    if (!s->is_unrolled) {
        s->margin = expint_stride((size_t)s->bytecode->reach);
        s->pitch = pitch.of[BASE_STATE] = pitch.of[BASE_OTHER] = stride + s->margin;
        s->padded =
            workspace_keep_doubles(w, s->margin > 0 ? 2 * s->planes * s->pitch + s->margin : 0);
        s->kernel = kernel_make(w, s->bytecode, pitch);
    }
    s->bytecode = NULL;
}

typedef struct {
    const kernel *kernel;
    const double *bases[BASE_TABLES + 1];
} sliced_call;

static xp_norm run_slice(const void *context, size_t begin, size_t end) {
    const sliced_call *call = context;
    const double *bases[BASES];
    for (size_t i = 0; i < XP_COUNT(call->bases); i++)
        bases[i] = call->bases[i] ? call->bases[i] + begin : NULL;
    kernel_run(call->kernel, bases, end - begin);
    return (xp_norm){0, 0};
}

static const double *with_margins(const shell_evaluator *s, const double *vector, size_t which) {
    if (!vector || s->margin == 0)
        return vector;
    double *copy = s->padded + s->margin + which * s->planes * s->pitch;
    const size_t stride = s->pitch - s->margin;
    for (size_t plane = 0; plane < s->planes; plane++)
        memcpy(copy + plane * s->pitch, vector + plane * stride, stride * sizeof *copy);
    return copy;
}

void shell_evaluate_padded(const shell_evaluator *s, const evaluation *call) {
    const size_t stride = expint_stride(s->shells);
    const sliced_call sliced = {
        &s->kernel,
        {with_margins(s, call->y, 0), with_margins(s, call->other, 1), call->out, s->tables}};
    xp_run_slices_if_long(s->planes * stride, stride, run_slice, &sliced);
    for (size_t gap = s->shells; gap < stride; gap++)
        for (size_t plane = 0; plane < s->base.count; plane++)
            call->out[plane * stride + gap] = 0;
}
