/* An A of small blocks. Their terms are found once, and every weight is an array with one divided
 * difference for each distinct list of nodes. Components that are not coupled keep their diagonal.
 */
#include "expint/blocks/kernels.h"
#include "expint/operators/operator.h"

enum { BATCHES_IN_A_PIECE = 32 };

/* Weights are cheap beside a step of a large problem, so their cache need not outgrow it. */
enum { CACHED_STATES = 2, LEAST_CACHE_BYTES = 32 << 20 };

/* Lists of one length, whose weights are worked out together. The last may be repeated. */
typedef struct {
    size_t lists[XP_BLOCK];
} batch;

typedef struct {
    xp_operator base;
    xp_operator *diagonal; /* null if all are coupled */
    xp_space uncoupled;
    xp_packed_blocks blocks;
    batch *batches;
    size_t batch_count, longest;
    size_t weight_doubles; /* for the lists, and then for the entries of whole blocks */
    xp_series_factors series;
    xp_weight_term *terms;
    double *scratch, *inside_weights;
    size_t workers, scratch_of_worker;
    const xp_block_sum_kernels *sums;
    const xp_difference_kernels *differences;
    const xp_matrix_kernels *matrices;
} block_operator;

typedef struct {
    const block_operator *self;
    xp_plan_request request;
    bool used[XP_MAX_SCALES];
    double *out;
} filling;

/* Gives their length. */
static size_t read_nodes(const xp_node_list *lists, const batch *b, double *nodes) {
    for (size_t lane = 0; lane < XP_BLOCK; lane++) {
        for (size_t at = b->lists[lane]; at != XP_NO_LIST; at = lists[at].before) {
            double *place = nodes + (lists[at].length - 1) * XP_ARRAY + lane;
            place[0] = creal(lists[at].last);
            place[XP_BLOCK] = cimag(lists[at].last);
        }
    }
    return lists[b->lists[0]].length;
}

static bool is_wanted(const xp_plan_request *request, const xp_plan_row *row) {
    return row->first >= request->first && row->first < request->first + request->count;
}

/* The weights of a row lie together for each list. */
static void store_weights(const filling *job, const batch *b, const double *functions) {
    const block_operator *self = job->self;
    const xp_plan *plan = self->base.plan;
    const xp_weight_term *terms = self->terms;
    double *first = job->out;
    for (const xp_plan_row *row = plan->rows + 1; row <= plan->rows + plan->error_row; row++) {
        if (!is_wanted(&job->request, row))
            continue;
        const size_t count = (size_t)row->count;
        double *out[XP_BLOCK];
        for (size_t lane = 0; lane < XP_BLOCK; lane++)
            out[lane] = first + 2 * count * b->lists[lane];
        terms = self->differences->weigh(terms, count, functions, out);
        first += count * self->weight_doubles;
    }
}

/* A weight that is zero gets one term all the same. */
static void list_terms(const xp_plan *plan, const xp_plan_request *request, xp_weight_term *next) {
    for (int i = request->first; i < request->first + request->count; i++) {
        const xp_plan_weight *weight = &plan->weights[i];
        for (const xp_plan_term *term = weight->terms; term < weight->terms + weight->count; term++)
            *next++ = (xp_weight_term){
                xp_plan_factor(request, weight, term),
                (size_t)(plan->scales[term->scale_index].first + term->order), false};
        if (weight->count == 0)
            *next++ = (xp_weight_term){0, 0, false};
        next[-1].ends_weight = true;
    }
}

static void fill_piece(void *context, size_t piece, size_t worker) {
    const filling *job = context;
    const block_operator *self = job->self;
    const xp_plan *plan = self->base.plan;
    const xp_plan_request *wanted = &job->request;
    double *nodes = self->scratch + worker * self->scratch_of_worker,
           *functions = nodes + self->longest * XP_ARRAY,
           *scratch = functions + (size_t)plan->function_count * XP_ARRAY;
    const size_t end = xp_least((piece + 1) * BATCHES_IN_A_PIECE, self->batch_count);
    for (const batch *b = self->batches + piece * BATCHES_IN_A_PIECE; b < self->batches + end;
         b++) {
        const size_t length = read_nodes(self->blocks.lists, b, nodes);
        for (int i = 0; i < plan->scale_count; i++) {
            const xp_plan_scale *scale = &plan->scales[i];
            if (job->used[i])
                self->differences->divide(&(xp_differences){
                    nodes, length, scale->scale * wanted->theta * wanted->h, (size_t)scale->order,
                    &self->series, scratch, functions + (size_t)scale->first * XP_ARRAY});
        }
        store_weights(job, b, functions);
    }
}

static void fill_whole_blocks(const filling *job, size_t n, const xp_pack_terms *pack,
                              double *functions) {
    const block_operator *self = job->self;
    const xp_plan *plan = self->base.plan;
    const size_t pitch = (size_t)plan->function_count * XP_ARRAY;
    for (int i = 0; i < plan->scale_count; i++) {
        const xp_plan_scale *scale = &plan->scales[i];
        if (job->used[i])
            self->matrices->evaluate(&(xp_matrix_functions){
                pack->vectors, n, pack->norm, scale->scale * job->request.theta * job->request.h,
                (size_t)scale->order, &self->series, functions + n * n * pitch,
                functions + (size_t)scale->first * XP_ARRAY, pitch});
    }
    for (size_t at = 0; at < n * n; at++) {
        batch places;
        for (size_t lane = 0; lane < XP_BLOCK; lane++)
            places.lists[lane] =
                self->blocks.list_count + (pack->earlier_arrays + at) * XP_BLOCK + lane;
        store_weights(job, &places, functions + at * pitch);
    }
}

static void fill_whole_piece(void *context, size_t piece, size_t worker) {
    const filling *job = context;
    const block_operator *self = job->self;
    const xp_packed_blocks *blocks = &self->blocks;
    for (const xp_packed_group *g = blocks->groups; g < blocks->groups + blocks->group_count; g++)
        if (g->packs[piece].kind == XP_WHOLE_BLOCKS)
            fill_whole_blocks(job, g->group.count, &g->packs[piece],
                              self->scratch + worker * self->scratch_of_worker);
}

static expint_status fill(xp_operator *op, xp_plan_request request, double *out) {
    const block_operator *self = (block_operator *)op;
    filling job = {self, request, {false}, out};
    for (int i = 0; i < op->plan->scale_count; i++)
        job.used[i] = xp_plan_uses_scale(op->plan, &request, i);
    list_terms(op->plan, &request, self->terms);
    const size_t pieces = xp_pieces(self->batch_count, BATCHES_IN_A_PIECE), worth_threads = 8,
                 workers = xp_least(self->workers, xp_thread_limit());
    xp_for_each(pieces, pieces >= worth_threads ? workers : 1, fill_piece, &job);
    if (self->blocks.whole_arrays > 0)
        xp_for_each(op->space->shape.stride / XP_BLOCK,
                    self->blocks.whole_arrays >= worth_threads * BATCHES_IN_A_PIECE ? workers : 1,
                    fill_whole_piece, &job);
    return EXPINT_OK;
}

typedef struct {
    const block_operator *self;
    xp_block_sum sum;
} summing;

static xp_norm sum_slice(const void *context, size_t begin, size_t end) {
    const summing *job = context;
    const xp_packed_blocks *blocks = &job->self->blocks;
    const xp_system *system = job->self->base.system;
    xp_block_sum sum = job->sum;
    for (sum.group = blocks->groups; sum.group < blocks->groups + blocks->group_count; sum.group++)
        for (size_t first = 0; first < system->shape.length;
             first += system->problem.block_size * sum.pitch)
            job->self->sums->sum(&sum, first, begin, end);
    return (xp_norm){0, 0};
}

static void sum_row(const block_operator *self, const xp_plan_row *row, const double *weights,
                    int out) {
    const expint_problem *problem = &self->base.system->problem;
    const xp_space *space = self->base.space;
    const double *inputs[XP_PLAN_WIDTH];
    for (int j = 0; j < row->count; j++)
        inputs[j] = space->vectors[row->inputs[j]];
    const summing job = {self,
                         {NULL, inputs, (size_t)row->count, space->vectors[out], weights,
                          weights + 2 * (size_t)row->count * self->blocks.list_count,
                          xp_part_pitch(problem),
                          xp_parts_are_complex(problem) ? space->shape.stride : 0}};
    xp_run_slices_if_long(space->shape.length, space->shape.stride, sum_slice, &job);
}

static expint_status select_step(xp_operator *op, const xp_step *step) {
    xp_operator *diagonal = ((block_operator *)op)->diagonal;
    XP_TRY(xp_select_from_cache(op, step));
    return diagonal ? diagonal->calls->select(diagonal, step) : EXPINT_OK;
}

static expint_status combine(xp_operator *op, int row, int out) {
    const block_operator *self = (block_operator *)op;
    const xp_plan_row *sum = &op->plan->rows[row];
    sum_row(self, sum, op->weights + (size_t)sum->first * self->weight_doubles, out);
    return self->diagonal ? self->diagonal->calls->combine(self->diagonal, row, out) : EXPINT_OK;
}

static expint_status inside(xp_operator *op, double h, double theta) {
    const block_operator *self = (block_operator *)op;
    XP_TRY(fill(op, xp_plan_inside(op->plan, h, theta), self->inside_weights));
    sum_row(self, &op->plan->rows[op->plan->result_row], self->inside_weights, XP_STAGE);
    return self->diagonal ? self->diagonal->calls->inside(self->diagonal, h, theta) : EXPINT_OK;
}

static expint_status make_batches(block_operator *self) {
    const xp_packed_blocks *blocks = &self->blocks;
    xp_system *system = self->base.system;
    self->batches =
        xp_arena_take(&system->arena, blocks->list_count / XP_BLOCK + EXPINT_MAX_BLOCK + 1,
                      sizeof *self->batches);
    if (!self->batches)
        return XP_OUT_OF_MEMORY(&system->error, "the weights of a step");
    for (size_t listed = 0; listed < blocks->list_count;) {
        size_t lane = 0;
        self->longest++;
        for (uint32_t i = 0; i < blocks->list_count; i++) {
            if (blocks->lists[i].length != self->longest)
                continue;
            self->batch_count += lane == 0;
            for (size_t rest = lane; rest < XP_BLOCK; rest++)
                self->batches[self->batch_count - 1].lists[rest] = i;
            lane = (lane + 1) % XP_BLOCK;
            listed++;
        }
    }
    return EXPINT_OK;
}

static expint_status make_diagonal(block_operator *self) {
    xp_system *system = self->base.system;
    const expint_problem *problem = &system->problem;
    bool *is_coupled = xp_arena_take(&system->arena, system->shape.components, sizeof *is_coupled);
    if (!is_coupled)
        return XP_OUT_OF_MEMORY(&system->error, "the blocks of A");
    bool are_all_coupled = true;
    for (size_t c = 0; c < system->shape.components; c++)
        are_all_coupled &= is_coupled[c] = xp_is_coupled(problem, c);
    self->uncoupled = *self->base.space;
    self->uncoupled.is_left_out = is_coupled;
    xp_operator inner = self->base;
    inner.space = &self->uncoupled;
    return are_all_coupled ? EXPINT_OK
                           : xp_diagonal_operator(&inner, problem->diagonal, problem->diagonal_imag,
                                                  &self->diagonal);
}

static void set_series(xp_series_factors *series) {
    double factorial = 1;
    for (size_t k = 0; k < XP_COUNT(series->halves); k++) {
        factorial *= k == 0 ? 1 : (double)k;
        series->inverse_factorials[k] = 1 / factorial;
        series->halves[k] = k == 0 ? 1 : series->halves[k - 1] / 2;
    }
}

expint_status xp_block_operator(const xp_operator *base, xp_operator **op) {
    static const xp_operator_calls CALLS = {
        .select = select_step, .combine = combine, .inside = inside, .fill = fill};
    XP_TRY(xp_operator_allocate(base, sizeof(block_operator), &CALLS, op));
    block_operator *self = (block_operator *)*op;
    const xp_plan *plan = base->plan;
    xp_system *system = base->system;
    self->sums = XP_PICK_VARIANT(xp_block_sums);
    self->differences = XP_PICK_VARIANT(xp_block_differences);
    self->matrices = XP_PICK_VARIANT(xp_block_functions);
    set_series(&self->series);
    XP_TRY(make_diagonal(self));
    XP_TRY(xp_pack_blocks(system, &self->blocks));
    XP_TRY(make_batches(self));
    const size_t per_weight = self->weight_doubles =
                     2 * self->blocks.list_count + XP_ARRAY * self->blocks.whole_arrays,
                 whole = self->blocks.largest_whole,
                 state_bytes = system->shape.length * sizeof(double);
    XP_TRY(xp_system_check_memory(system, 2.0 * plan->weight_count * (double)per_weight,
                                  "the weights of a step"));
    XP_TRY(xp_cache_init(*op, (size_t)plan->weight_count * per_weight,
                         LEAST_CACHE_BYTES + CACHED_STATES * state_bytes));
    self->workers = xp_thread_limit();
    self->scratch_of_worker = (self->longest + (size_t)plan->function_count) * XP_ARRAY +
                              xp_differences_scratch(self->longest) +
                              whole * whole * (size_t)plan->function_count * XP_ARRAY +
                              xp_matrix_scratch(whole);
    self->scratch = xp_take_doubles(system, self->workers * self->scratch_of_worker);
    self->inside_weights =
        xp_take_doubles(system, (size_t)plan->rows[plan->result_row].count * per_weight);
    self->terms = xp_arena_take(
        &system->arena, (size_t)plan->term_count + (size_t)plan->weight_count, sizeof *self->terms);
    return self->scratch && self->terms && self->inside_weights
               ? EXPINT_OK
               : XP_OUT_OF_MEMORY(&system->error, "the weights of a step");
}
