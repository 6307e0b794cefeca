#include "models/box/planning.h"

#include "models/box/expression_modes.h"

enum { HIGHEST_EXACT_DEGREE = 64 };

typedef struct {
    const equations *equations;
    graph *graph;
    table_set *tables;
    evaluation_plan *plan;
    expression *products, *constants; /* that the next round must form; that are formed once */
    size_t product_count, constant_count;
} planner;

static mode_finder open_level(const planner *p) {
    return mode_finder_create(p->equations, p->plan->request.use >= OFTEN, p->constant_count);
}

static void close_level(planner *p, const mode_finder *s) {
    workspace *w = p->graph->workspace;
    p->product_count = 0;
    for (size_t i = 0; i < s->products.count; i++)
        *APPEND(w, p->products, p->product_count) =
            form_expression(p->graph, s->products.members[i]);
    for (size_t i = 0; i < s->constants.count; i++)
        *APPEND(w, p->constants, p->constant_count) =
            form_expression(p->graph, s->constants.members[i]);
}

/* A null plane is left out. */
static bytecode bytecode_on_modes(const planner *p, const expression *planes, size_t count,
                                  bool is_in_place) {
    bytecode_output *outputs = SCRATCH(p->graph->workspace, bytecode_output, count);
    const unsigned pass = graph_new_pass(p->graph);
    size_t used = 0;
    for (size_t i = 0; i < count; i++)
        if (planes[i])
            outputs[used++] = (bytecode_output){p->plan->request.use == ROUGHLY
                                                    ? in_mode_arrays(p->graph, pass, planes[i])
                                                    : tables_hoist(p->tables, pass, planes[i]),
                                                BASE_OUT, i};
    return bytecode_build(p->graph, outputs, used, is_in_place);
}

static void plan_finish(planner *p) {
    graph *g = p->graph;
    const evaluation_request *request = &p->plan->request;
    const bool gives_densities = request->result == GIVES_DENSITIES;
    mode_finder s = open_level(p);
    pair *modes = SCRATCH(g->workspace, pair, request->count);
    for (int turn = 0; turn < 2; turn++) {
        for (size_t i = 0; i < request->count; i++)
            modes[i] = request->result == GIVES_IMPORT ? stream_pair(g, BASE_PRODUCTS, i)
                       : gives_densities ? real_pair(g, density_of(&s, request->wanted[i]))
                                         : modes_of(&s, request->wanted[i]);
        if (turn == 0)
            mode_finder_settle(&s);
    }
    close_level(p, &s);
    if (request->result == GIVES_STATE || request->result == GIVES_IMPORT)
        modes_to_state(p->equations, modes);
    const size_t count = gives_densities ? request->count : 2 * request->count;
    expression *planes = SCRATCH(g->workspace, expression, count);
    for (size_t i = 0; i < count; i++)
        planes[i] = gives_densities ? modes[i].re : i % 2 ? modes[i / 2].im : modes[i / 2].re;
    p->plan->finish = bytecode_on_modes(p, planes, count, request->use == IN_PLACE);
}

typedef struct {
    form_finder finder;
    form_basis *inputs;
    bool is_settled;
    unsigned pass;
} gridding;

static expression use_inputs(graph *g, expression e, const void *context) {
    const gridding *on = context;
    if (e->op == OP_EITHER)
        return rewrite_in(g, on->pass, e->a, use_inputs, on);
    if (!e->is_kept || is_uniform_in_space(e) || e->op == OP_MULTIPLY)
        return is_uniform_in_space(e) ? e : NULL;
    const form all = form_of(&on->finder, e);
    form varying = {SCRATCH(g->workspace, term, all.count), 0};
    expression sum = g->zero;
    for (const term *t = all.terms; t < all.terms + all.count; t++) {
        if (t->atom == g->one)
            sum = add(g, sum, term_expression(g, *t));
        else
            varying.terms[varying.count++] = *t;
    }
    if (!on->is_settled) {
        basis_want(g, on->inputs, varying);
        return e;
    }
    double *factors = SCRATCH(g->workspace, double, on->inputs->count);
    basis_express(g, on->inputs, varying, factors);
    for (size_t i = 0; i < on->inputs->count; i++)
        sum = add(g, sum, scale(g, factors[i], stream(g, BASE_OUT, i)));
    return sum;
}

/* A start or a force by itself is sampled on the model's own points. */
static int highest_degree(const planner *p, int direction) {
    int degree = 1;
    for (size_t i = 0; i < p->product_count; i++)
        if (p->products[i]->depends & ON_FIELDS && p->products[i]->degree[direction] > degree)
            degree = p->products[i]->degree[direction];
    if (degree > HIGHEST_EXACT_DEGREE)
        refuse_at(p->graph->workspace, p->graph->workspace->at, "a product has a degree above %d",
                  HIGHEST_EXACT_DEGREE);
    return degree;
}

/* A product of degree d folds no mode back among the kept ones on more than (d + 1) cut points. */
static void choose_grid(const planner *p, bool is_unpadded, round_plan *round) {
    const model_space *space = &p->equations->space;
    bool is_polynomial = true;
    for (size_t i = 0; i < p->product_count; i++)
        is_polynomial = is_polynomial && !(p->products[i]->depends & ON_FIELDS_BY_FUNCTION);
    for (int d = 0; d < 3; d++) {
        const int degree = is_unpadded ? 1 : highest_degree(p, d);
        const size_t points = space->grid.points[d],
                     bound = ((size_t)degree + 1) * ((points - 1) / 3),
                     padded =
                         is_polynomial ? points : (size_t)ceil(space->padding * (double)points);
        round->points[d] = is_unpadded || d >= space->dimensions ? points
                           : padded > bound                      ? padded
                                                                 : fast_size_above(bound);
        if (round->points[d] > INT32_MAX)
            refuse_at(p->graph->workspace, p->graph->workspace->at,
                      "the products need too large a grid");
    }
}

typedef struct {
    bytecode_output *functions; /* null where they are not tabulated */
    round_plan *round;
} placing;

static expression use_coordinates(graph *g, expression e, const void *context) {
    (void)context;
    return e->op == OP_PLACE ? stream(g, BASE_PLACES, (size_t)direction_of(e)) : NULL;
}

static expression use_tables(graph *g, expression e, const void *context) {
    const placing *on = context;
    if (e->depends != ON_POSITION)
        return NULL;
    if (on->round->tables == MOST_TRANSFORMS)
        refuse_at(g->workspace, g->workspace->at, "there are over %d given functions of position",
                  MOST_TRANSFORMS);
    on->functions[on->round->tables] =
        (bytecode_output){rewrite(g, e, use_coordinates, NULL), BASE_OUT, on->round->tables};
    return stream(g, BASE_TABLES, on->round->tables++);
}

static void plan_points(const planner *p, round_plan *round) {
    graph *g = p->graph;
    const bool is_repeated = p->plan->request.use >= OFTEN;
    const placing on = {SCRATCH(g->workspace, bytecode_output, MOST_TRANSFORMS), round};
    const unsigned pass = graph_new_pass(g);
    bytecode_output *outputs = SCRATCH(g->workspace, bytecode_output, p->product_count);
    size_t used = 0;
    for (size_t i = 0; i < p->product_count; i++) {
        expression e =
            rewrite_in(g, pass, p->products[i], is_repeated ? use_tables : use_coordinates, &on);
        round->uses_coordinates = round->uses_coordinates || (!is_repeated && e != p->products[i]);
        if (e != stream(g, BASE_OUT, i))
            outputs[used++] = (bytecode_output){e, BASE_OUT, i};
    }
    round->multiply = bytecode_build(g, outputs, used, true);
    round->tabulate = bytecode_build(g, on.functions, round->tables, false);
}

static void plan_inputs(planner *p, const form_basis *inputs, round_plan *round) {
    graph *g = p->graph;
    mode_finder s = open_level(p);
    expression *planes = SCRATCH(g->workspace, expression, 2 * inputs->count);
    for (size_t i = 0; i < inputs->count; i++)
        modes_of_form(&s, inputs->members[i]);
    mode_finder_settle(&s);
    for (size_t i = 0; i < inputs->count; i++) {
        const pair modes = modes_of_form(&s, inputs->members[i]);
        const bool is_direct = modes.re->op == OP_STREAM && modes.re->base == BASE_STATE &&
                               modes.im == stream(g, BASE_STATE, (size_t)modes.re->index + 1);
        round->direct[i] = is_direct ? modes.re->index : NO_VALUE;
        planes[2 * i] = is_direct ? NULL : modes.re;
        planes[2 * i + 1] = is_direct ? NULL : modes.im;
    }
    close_level(p, &s);
    round->give = bytecode_on_modes(p, planes, 2 * inputs->count, false);
}

static void plan_round(planner *p, bool is_unpadded) {
    graph *g = p->graph;
    workspace *w = g->workspace;
    form_basis inputs = {NULL, NULL, 0, 0};
    gridding on = {form_finder_create(g, ON_TIME), &inputs, false, graph_new_pass(g)};
    for (size_t i = 0; i < p->product_count; i++)
        rewrite_in(g, on.pass, p->products[i], use_inputs, &on);
    basis_settle(g, &inputs);
    if (inputs.count > MOST_TRANSFORMS || p->product_count > MOST_TRANSFORMS ||
        p->plan->round_count == MOST_ROUNDS)
        refuse_at(w, w->at,
                  "the equations need over %d transforms at once, or %d turns on the grid",
                  MOST_TRANSFORMS, MOST_ROUNDS);
    on.is_settled = true;
    on.pass = graph_new_pass(g);
    for (size_t i = 0; i < p->product_count; i++)
        p->products[i] = rewrite_in(g, on.pass, p->products[i], use_inputs, &on);
    round_plan *round = APPEND(w, p->plan->rounds, p->plan->round_count);
    *round = (round_plan){.inputs = inputs.count, .products = p->product_count};
    choose_grid(p, is_unpadded, round);
    plan_points(p, round);
    plan_inputs(p, &inputs, round);
}

const evaluation_plan *plan_evaluation(const equations *eq, table_set *tables,
                                       evaluation_request request) {
    workspace *w = eq->graph->workspace;
    planner p = {.equations = eq,
                 .graph = eq->graph,
                 .tables = tables,
                 .plan = SCRATCH(w, evaluation_plan, 1)};
    p.plan->request = request;
    if (request.result == GIVES_VALUES) {
        for (size_t i = 0; i < request.count; i++)
            *APPEND(w, p.products, p.product_count) = request.wanted[i];
        plan_round(&p, true);
    } else {
        plan_finish(&p);
    }
    if (request.result == GIVES_IMPORT) {
        round_plan *round = APPEND(w, p.plan->rounds, p.plan->round_count);
        *round = (round_plan){.products = request.count};
        choose_grid(&p, true, round);
    }
    while (p.product_count > 0)
        plan_round(&p, request.use == ROUGHLY);
    if (p.constant_count > 0)
        p.plan->constants = plan_evaluation(
            eq, tables, (evaluation_request){GIVES_MODES, p.constants, p.constant_count, SELDOM});
    return p.plan;
}

expression quadratic_density(const equations *eq, expression e) {
    mode_finder s = mode_finder_create(eq, false, 0);
    return density_of(&s, e);
}
