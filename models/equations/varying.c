/* Multiplying out -K (1 - window) u gives the steady term -K u, but where the window is 1, F takes
 * all of it back. So each steady term is held against the whole coefficient c(x, t) of its
 * operator. If c ever falls far below it, A gets only the least modulus that c reaches. */
#include "models/equations/linear_terms.h"
#include "models/graph/ranges.h"

/* The share of a steady term that c must keep. Under a derivative a small one does no harm, and
 * without the whole term F would be stiff. */
static const double LEAST_SHARE = 0.5, LEAST_SHARE_ON_DERIVATIVES = 1.0 / 64;

/* Bounds are sharper on small cells. These are along each direction, by the number of directions
 * that c depends on. */
static const size_t CELLS[] = {1, 2048, 64, 16};

typedef struct {
    const equations *equations;
    range sides[3];
} cell;

static range range_in_cell(expression e, const void *context) {
    const cell *at = context;
    if (e->op == OP_UNIFORM)
        return (range){at->equations->start_time, INFINITY};
    if (is_coordinate(e))
        return at->sides[direction_of(e)];
    return is_place(e, PLACE_K_SQUARED) || is_place(e, PLACE_SHELL_K) ? NO_NEGATIVE_VALUE
                                                                      : ANY_VALUE;
}

static bool holds_leaf(const sampler *s, expression wanted) {
    for (size_t i = 0; i < s->count; i++)
        if (s->nodes[i].e == wanted)
            return true;
    return false;
}

/* A lower bound of c at all places and times, or 0 if that is less. It may stop at one that is
 * `enough`. */
static double least_value(const equations *eq, expression c, double enough) {
    const range_finder finder = range_finder_create(eq->graph, c);
    const double *lengths = eq->space.grid.length;
    cell at = {eq, {{0, lengths[0]}, {0, lengths[1]}, {0, lengths[2]}}};
    double least = range_of(&finder, range_in_cell, &at).low;
    if (least >= enough)
        return least;
    int directions[3], count = 0;
    for (int d = 0; d < eq->space.dimensions; d++)
        if (holds_leaf(&finder.nodes, coordinate_along(eq->graph, d)))
            directions[count++] = d;
    const size_t along = CELLS[count], cells = (size_t)lround(pow((double)along, count));
    least = INFINITY;
    for (size_t index = 0; index < cells && least > 0; index++) {
        size_t rest = index;
        for (int i = 0; i < count; i++, rest /= along) {
            const double width = lengths[directions[i]] / (double)along,
                         place = (double)(rest % along);
            at.sides[directions[i]] = (range){place * width, (place + 1) * width};
        }
        least = fmin(least, range_of(&finder, range_in_cell, &at).low);
    }
    return fmax(least, 0);
}

/* The sum of all that multiplies the operator and the atom of `like`. */
static expression whole_coefficient(const equations *eq, form frozen, term like) {
    graph *g = eq->graph;
    expression sum = g->zero;
    for (const term *t = frozen.terms; t < frozen.terms + frozen.count; t++) {
        expression factor = NULL;
        const term steady = term_without(g, *t, varying_in(eq), &factor);
        if (steady.atom == like.atom && have_same_operator(steady, like))
            sum = add(g, sum, scale(g, steady.coefficient, factor));
    }
    return sum;
}

form keep_safe_terms(const equations *eq, expression slope, form steady) {
    graph *g = eq->graph;
    if (steady.count == 0 || !(slope->depends & varying_in(eq)))
        return steady;
    /* With the coefficients frozen, they commute with the operators. */
    const form_finder freezer = form_finder_create(g, ON_TIME | ON_POSITION);
    const form frozen = form_of(&freezer, grade(g, slope, 0).linear),
               safe = form_add(g, NO_TERMS, 1, steady);
    for (term *t = safe.terms; t < safe.terms + safe.count; t++) {
        expression c = whole_coefficient(eq, frozen, *t);
        if (is_constant(c))
            continue;
        const double sign = copysign(1, t->coefficient),
                     enough = fabs(t->coefficient) *
                              (t->symbol == g->one ? LEAST_SHARE : LEAST_SHARE_ON_DERIVATIVES),
                     least = least_value(eq, scale(g, sign, c), enough);
        if (least < enough)
            t->coefficient = sign * least;
    }
    return form_add(g, NO_TERMS, 1, safe);
}
