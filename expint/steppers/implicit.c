/* Implicit steps, by a Newton iteration that keeps its Jacobian for as long as it converges
 * quickly. Each stage of a diagonally implicit method solves Y = known + gamma f(Y), with gamma = h
 * a_ii. A fully implicit one solves for all its slopes together, and its gamma is h. */
#include "expint/steppers/butcher_sums.h"
#include "expint/steppers/newton_matrix.h"

#include <string.h>

enum { ITERATIONS = 8, ITERATIONS_WITHOUT_RETRY = 50, JACOBIAN_STEPS = 25 };

/* The share of the tolerance left to the iteration, and its tolerance with equal steps. */
static const double NEWTON_SHARE = 0.01, EQUAL_STEP_TOLERANCE = 1e-13;
/* A contraction slower than this asks for a new Jacobian. */
static const double SLOW_RATE = 0.1;

/* The stepper's memory: enough to compute the same Jacobian again after a restart. */
enum { HAS_POINT, IS_COUNTED, POINT_TIME, POINT = 8 };
enum { MEMORY_PARTS = 4 };

typedef struct {
    xp_stepper base;
    xp_butcher_sums sums;
    xp_newton_matrix *matrix;
    int together; /* stages, each with an iterate and a correction */
    double **iterates, **corrections, *kept_memory;
    bool has_jacobian;     /* evaluated at the point in memory */
    double factored_gamma; /* 0 if there are no factors */
    double slowest_rate;
    expint_saved_part memory_parts[MEMORY_PARTS];
} implicit_stepper;

static expint_status prepare_matrix(implicit_stepper *self, double gamma, bool *usable) {
    double *memory = self->base.memory;
    expint_progress *progress = &self->base.system->progress;
    if (!self->has_jacobian) {
        const expint_progress before = *progress;
        self->factored_gamma = 0;
        XP_TRY(xp_newton_matrix_evaluate(self->matrix, memory[POINT_TIME], memory + POINT));
        self->has_jacobian = true;
        if (memory[IS_COUNTED] != 0)
            *progress = before;
        memory[IS_COUNTED] = 1;
    }
    if (self->factored_gamma != gamma)
        self->factored_gamma =
            xp_newton_matrix_factor(self->matrix, gamma,
                                    self->together > 1 ? self->base.method->values : &(double){1})
                ? gamma
                : 0;
    *usable = self->factored_gamma != 0;
    return EXPINT_OK;
}

static void move_point(implicit_stepper *self, double t, const double *y) {
    double *memory = self->base.memory;
    memory[HAS_POINT] = 1;
    memory[IS_COUNTED] = 0;
    memory[POINT_TIME] = t;
    memcpy(memory + POINT, y, self->base.space.shape.length * sizeof *y);
    self->has_jacobian = false;
}

/* The size of what the corrections hold, in units of these tolerances. */
static double correction_size(const implicit_stepper *self, double rtol, double atol) {
    xp_space space = self->base.space;
    space.rtol = rtol;
    space.atol = atol;
    space.atol_factors = rtol > 0 ? space.atol_factors : NULL; /* else atol is the rounding */
    xp_norm norm = {0, 0};
    for (int i = 0; i < self->together; i++)
        norm = xp_norm_merge(norm, self->base.system->kernels->norm(&space, space.vectors[XP_START],
                                                                    self->iterates[i],
                                                                    self->corrections[i]));
    return isfinite(norm.sum) ? sqrt(norm.largest) : NAN;
}

static double size_in_rounding(const implicit_stepper *self) {
    double largest = 0x1p-500;
    for (int i = 0; i < self->together; i++)
        for (size_t j = 0; j < self->base.space.shape.length; j++)
            largest = fmax(largest, fabs(self->iterates[i][j]));
    return correction_size(self, 0, EQUAL_STEP_TOLERANCE * largest);
}

/* In units of what the iteration may leave. */
static double size_in_allowance(const implicit_stepper *self) {
    const xp_space *space = &self->base.space;
    if (self->base.other_row < 0)
        return size_in_rounding(self);
    const double share = NEWTON_SHARE * xp_tolerance_factor(self->base.system, space->h);
    return correction_size(self, fmax(share * space->rtol, EQUAL_STEP_TOLERANCE / 10),
                           share * space->atol);
}

static expint_status find_residuals(implicit_stepper *self, const xp_step *step, int first,
                                    double gamma) {
    double *const *vectors = self->base.space.vectors;
    const size_t length = self->base.space.shape.length;
    for (int i = 0; i < self->together; i++) {
        double *residual = self->corrections[i];
        XP_TRY(xp_slope(self->base.system, xp_stage_time(step, self->base.method->nodes[first + i]),
                        self->iterates[i], residual));
        if (self->together > 1)
            self->base.system->kernels->blend(length, -gamma, vectors[XP_SLOPES + i], gamma,
                                              residual, residual);
        else
            for (size_t j = 0; j < length; j++)
                residual[j] = (vectors[XP_STAGE][j] - self->iterates[0][j]) + gamma * residual[j];
    }
    return EXPINT_OK;
}

/* The corrections come as h times those of the slopes, and leave as those of the stages. */
static void correct_slopes(implicit_stepper *self, double h) {
    for (size_t at = 0; at < self->base.space.shape.length; at++) {
        double changes[XP_MAX_COUPLED_STAGES];
        for (int j = 0; j < self->together; j++) {
            changes[j] = self->corrections[j][at];
            self->base.space.vectors[XP_SLOPES + j][at] += changes[j] / h;
        }
        for (int i = 0; i < self->together; i++) {
            self->corrections[i][at] = 0;
            for (int j = 0; j < self->together; j++)
                self->corrections[i][at] += xp_values(self->base.method, i)[j] * changes[j];
        }
    }
}

static void start_iterates(implicit_stepper *self) {
    double *const *vectors = self->base.space.vectors;
    const size_t bytes = self->base.space.shape.length * sizeof(double);
    for (int i = 0; i < self->together; i++) {
        memcpy(self->iterates[i], vectors[XP_START], bytes);
        if (self->together > 1)
            memset(vectors[XP_SLOPES + i], 0, bytes);
    }
}

/* With `renew`, every iteration gets the Jacobian at its own iterate. */
static expint_status iterate(implicit_stepper *self, const xp_step *step, int first, double gamma,
                             bool renew, bool *converged) {
    xp_system *system = self->base.system;
    const size_t length = system->shape.length;
    const int middle = self->together / 2;
    const bool adapts = self->base.other_row >= 0;
    double previous = 0;
    *converged = false;
    for (int i = 0; i < (renew ? ITERATIONS_WITHOUT_RETRY : ITERATIONS); i++) {
        bool usable = false;
        if (renew)
            move_point(self, xp_stage_time(step, self->base.method->nodes[first + middle]),
                       self->iterates[middle]);
        XP_TRY(prepare_matrix(self, gamma, &usable));
        if (!usable)
            break;
        XP_TRY(find_residuals(self, step, first, gamma));
        const bool residual_is_small = !adapts || size_in_allowance(self) <= 1;
        xp_newton_matrix_solve(self->matrix, self->corrections);
        if (self->together > 1)
            correct_slopes(self, gamma);
        for (int j = 0; j < self->together; j++)
            system->kernels->blend(length, 1, self->corrections[j], 1, self->iterates[j],
                                   self->iterates[j]);
        const double size = size_in_allowance(self);
        const double rate = i > 0 ? size / previous : 0.5;
        /* A Jacobian that is far too stiff makes any correction small, so that alone proves
         * nothing. */
        const bool is_settled = size <= 1 && (residual_is_small || size_in_rounding(self) <= 0.01);
        if (i > 0 && !is_settled)
            self->slowest_rate = fmax(self->slowest_rate, rate);
        /* What is left adds up over equal steps, whose own error may be near rounding. */
        *converged =
            is_settled || (i > 0 && rate < 1 && size * rate <= (adapts ? 1 : 1e-3) * (1 - rate));
        if (*converged || isnan(size) || (rate >= 1 && !renew))
            break;
        previous = size;
    }
    return EXPINT_OK;
}

static expint_status solve_stages(implicit_stepper *self, const xp_step *step, int first,
                                  double gamma) {
    xp_stepper *base = &self->base;
    const size_t length = base->space.shape.length;
    const double *start = base->space.vectors[XP_START], *known = base->space.vectors[XP_STAGE];
    bool converged = false;
    XP_TRY(iterate(self, step, first, gamma, false, &converged));
    if (!converged && base->memory[POINT_TIME] != step->t) {
        move_point(self, step->t, start);
        start_iterates(self);
        XP_TRY(iterate(self, step, first, gamma, false, &converged));
    }
    /* Equal steps cannot shrink, so they get the full Newton method before giving up. */
    if (!converged && base->other_row < 0) {
        start_iterates(self);
        XP_TRY(iterate(self, step, first, gamma, true, &converged));
    }
    if (!converged)
        return XP_FAIL(&base->system->error, EXPINT_NO_CONVERGENCE,
                       "the Newton iteration does not converge");
    /* Evaluating f instead would multiply the iteration's error by the stiffness. */
    for (size_t j = 0; self->together == 1 && j < length; j++)
        base->space.vectors[XP_SLOPES + first][j] = (self->iterates[0][j] - known[j]) / gamma;
    return EXPINT_OK;
}

static expint_status attempt(xp_stepper *stepper, const xp_step *step, xp_norm *norm) {
    implicit_stepper *self = (implicit_stepper *)stepper;
    const expint_method *method = stepper->method;
    double **vectors = stepper->space.vectors;
    if (stepper->memory[HAS_POINT] == 0)
        move_point(self, step->t, vectors[XP_START]);
    self->slowest_rate = 0;
    stepper->space.h = step->h;
    start_iterates(self);
    const xp_butcher_sum *rows = self->sums.rows, *last = rows + method->info.stages;
    if (method->is_coupled)
        XP_TRY(solve_stages(self, step, 0, step->h));
    for (int i = 0; !method->is_coupled && i < method->info.stages; i++) {
        const double gamma = step->h * xp_values(method, i)[i];
        xp_sum_run(&rows[i].sum, rows[i].weights);
        XP_TRY(gamma != 0 ? solve_stages(self, step, i, gamma)
                          : xp_slope(stepper->system, xp_stage_time(step, method->nodes[i]),
                                     vectors[XP_STAGE], vectors[XP_SLOPES + i]));
    }
    *norm = xp_sum_run(&last->sum, last->weights);
    /* What an old Jacobian leaves in a stiff unknown can hold the step down, however fast the
     * iteration converges. */
    if (self->slowest_rate > SLOW_RATE ||
        (stepper->other_row >= 0 && (stepper->system->progress.steps + 1) % JACOBIAN_STEPS == 0))
        stepper->memory[HAS_POINT] = 0;
    return EXPINT_OK;
}

static expint_status inside(xp_stepper *stepper, const xp_step *step, double theta) {
    implicit_stepper *self = (implicit_stepper *)stepper;
    const size_t bytes = stepper->memory_count * sizeof(double);
    const int other_row = stepper->other_row;
    memcpy(self->kept_memory, stepper->memory, bytes);
    stepper->other_row = -1;
    const expint_status status = xp_inside_by_shorter_step(stepper, step, theta);
    stepper->other_row = other_row;
    if (memcmp(stepper->memory + POINT_TIME, self->kept_memory + POINT_TIME,
               bytes - POINT_TIME * sizeof(double)) != 0)
        self->has_jacobian = false;
    memcpy(stepper->memory, self->kept_memory, bytes);
    return status;
}

static void resume(xp_stepper *stepper) {
    ((implicit_stepper *)stepper)->has_jacobian = false;
}

static void forget(xp_stepper *stepper) {
    stepper->memory[HAS_POINT] = 0;
}

static void name_memory(implicit_stepper *self) {
    const expint_saved_part parts[MEMORY_PARTS] = {
        {"has_jacobian_point", HAS_POINT, 1, false},
        {"jacobian_is_counted", IS_COUNTED, 1, false},
        {"jacobian_time", POINT_TIME, 1, false},
        {"jacobian_point", POINT, self->base.space.shape.length, false}};
    self->base.memory_parts = memcpy(self->memory_parts, parts, sizeof parts);
    self->base.memory_part_count = MEMORY_PARTS;
}

expint_status xp_implicit_stepper(const xp_stepper *base, xp_stepper **stepper) {
    static const xp_stepper_ops OPS = {attempt, inside, resume, forget, NULL};
    xp_system *system = base->system;
    if (system->problem.reduce)
        return XP_REFUSE(&system->error,
                         "an implicit method cannot work on a state spread over processes");
    const int slopes_end = XP_SLOPES + base->method->info.stages,
              together = base->method->is_coupled ? base->method->info.stages : 1;
    XP_TRY(xp_stepper_allocate(base, sizeof(implicit_stepper), &OPS, slopes_end + 2 * together,
                               stepper));
    implicit_stepper *self = (implicit_stepper *)*stepper;
    self->together = together;
    self->iterates = self->base.space.vectors + slopes_end;
    self->corrections = self->iterates + together;
    /* On the ladder, a step that stays the same keeps its factors. */
    self->base.uses_ladder = true;
    self->base.fsal = false;
    XP_TRY(xp_newton_matrix_create(system, (size_t)together, &self->matrix));
    self->base.memory_count = POINT + system->shape.length;
    self->base.memory = xp_take_doubles(system, 2 * self->base.memory_count);
    if (!self->base.memory)
        return XP_OUT_OF_MEMORY(&system->error, "a state");
    self->kept_memory = self->base.memory + self->base.memory_count;
    name_memory(self);
    return xp_butcher_sums_init(&self->sums, &self->base, XP_SCALAR, false);
}
