/* SUNDIALS 6. A banded Jacobian needs the parts of a complex state interleaved. */
#include "tests/bench/peers.h"

#include <arkode/arkode_arkstep.h>
#include <arkode/arkode_erkstep.h>
#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <string.h>
#include <sunlinsol/sunlinsol_band.h>
#include <sunmatrix/sunmatrix_band.h>

enum { NO_STEP_LIMIT = -1 };

typedef struct {
    const peer_task *task;
    bool interleaves;
    SUNContext context;
    N_Vector y;
    SUNMatrix matrix;
    SUNLinearSolver solver;
} sundials_run;

static const double *to_our_layout(const sundials_run *s, N_Vector vector) {
    const peer_system *system = s->task->system;
    const double *values = NV_DATA_S(vector);
    for (size_t i = 0; s->interleaves && i < system->shape.stride; i++) {
        system->scratch[i] = values[2 * i];
        system->scratch[system->shape.stride + i] = values[2 * i + 1];
    }
    return s->interleaves ? system->scratch : values;
}

static void interleave(size_t stride, const double *planes, double *values) {
    for (size_t i = 0; i < stride; i++) {
        values[2 * i] = planes[i];
        values[2 * i + 1] = planes[stride + i];
    }
}

static int whole_slope(realtype t, N_Vector y, N_Vector out, void *context) {
    const sundials_run *s = context;
    peer_system *system = s->task->system;
    peer_slope(t, to_our_layout(s, y), s->interleaves ? system->more_scratch : NV_DATA_S(out),
               system);
    if (s->interleaves)
        interleave(system->shape.stride, system->more_scratch, NV_DATA_S(out));
    return -peer_is_cut_off;
}

/* The boundary terms of heat-periodic are stiff, so they move from F to the implicit part. */
static double boundary_term(const peer_system *system) {
    const double intervals = (double)system->shape.size + 1, boundary_value = 2;
    return boundary_value * intervals * intervals;
}

static int explicit_part(realtype t, N_Vector y, N_Vector out, void *context) {
    const peer_system *system = ((const sundials_run *)context)->task->system;
    double *slope = NV_DATA_S(out);
    memset(slope, 0, system->length * sizeof *slope);
    system->model->problem.source(t, NV_DATA_S(y), slope, system->model);
    if (!system->diagonal) {
        slope[0] -= boundary_term(system);
        slope[system->shape.size - 1] -= boundary_term(system);
    }
    return -peer_is_cut_off;
}

static int implicit_part(realtype t, N_Vector y, N_Vector out, void *context) {
    (void)t;
    const peer_system *system = ((const sundials_run *)context)->task->system;
    double *slope = NV_DATA_S(out);
    if (!system->diagonal) {
        system->model->problem.apply(NV_DATA_S(y), slope, system->model);
        slope[0] += boundary_term(system);
        slope[system->shape.size - 1] += boundary_term(system);
    }
    for (size_t i = 0; system->diagonal && i < system->length; i++)
        slope[i] = system->diagonal[i] * NV_DATA_S(y)[i];
    return 0;
}

static int linear_jacobian(realtype t, N_Vector y, N_Vector slope, SUNMatrix jacobian,
                           void *context, N_Vector spare1, N_Vector spare2, N_Vector spare3) {
    (void)t, (void)y, (void)slope, (void)spare1, (void)spare2, (void)spare3;
    const peer_system *system = ((const sundials_run *)context)->task->system;
    const sunindextype n = (sunindextype)(system->diagonal ? system->length : system->shape.size);
    const double diffusion = (double)(n + 1) * (double)(n + 1);
    for (sunindextype i = 0; i < n; i++) {
        SM_ELEMENT_B(jacobian, i, i) = system->diagonal ? system->diagonal[i] : -2 * diffusion;
        if (!system->diagonal && i > 0)
            SM_ELEMENT_B(jacobian, i, i - 1) = SM_ELEMENT_B(jacobian, i - 1, i) = diffusion;
    }
    return 0;
}

static sundials_run open_solver(const peer_task *task, size_t bandwidth) {
    const peer_system *system = task->system;
    sundials_run s = {.task = task, .interleaves = system->shape.is_complex && bandwidth > 0};
    require(SUNContext_Create(NULL, &s.context) == 0, "no SUNDIALS");
    s.y = N_VNew_Serial((sunindextype)system->length, s.context);
    N_VEnableFusedOps_Serial(s.y, SUNTRUE);
    if (s.interleaves)
        interleave(system->shape.stride, task->start, NV_DATA_S(s.y));
    else
        memcpy(NV_DATA_S(s.y), task->start, system->length * sizeof(double));
    s.matrix = SUNBandMatrix((sunindextype)system->length, (sunindextype)bandwidth,
                             (sunindextype)bandwidth, s.context);
    s.solver = SUNLinSol_Band(s.y, s.matrix, s.context);
    return s;
}

typedef int (*evolver)(void *memory, realtype stop, N_Vector y, realtype *reached, int mode);

static bool run_solver(sundials_run *s, void *memory, evolver evolve,
                       void (*release)(void **memory)) {
    _Static_assert(ARK_NORMAL == CV_NORMAL, "one mode serves both");
    const peer_task *task = s->task;
    bool succeeded = true;
    for (int stop = 1; succeeded && stop <= task->stops; stop++) {
        double t = 0;
        succeeded = evolve(memory, peer_stop_time(task, stop), s->y, &t, ARK_NORMAL) >= 0;
        if (task->visit)
            task->visit(task->context, t, to_our_layout(s, s->y));
    }
    release(&memory);
    SUNLinSolFree(s->solver);
    SUNMatDestroy(s->matrix);
    N_VDestroy(s->y);
    SUNContext_Free(&s->context);
    return succeeded;
}

bool solve_by_arkode_cash_karp(const peer_task *task) {
    sundials_run s = open_solver(task, 0);
    void *memory = ERKStepCreate(whole_slope, 0, s.y, s.context);
    ERKStepSetErrFile(memory, NULL);
    ERKStepSetUserData(memory, &s);
    ERKStepSetTableNum(memory, ARKODE_CASH_KARP_6_4_5);
    ERKStepSStolerances(memory, task->rtol, task->atol);
    ERKStepSetMaxNumSteps(memory, NO_STEP_LIMIT);
    ERKStepSetStopTime(memory, task->end);
    return run_solver(&s, memory, ERKStepEvolve, ERKStepFree);
}

bool solve_by_arkode_imex(const peer_task *task) {
    sundials_run s = open_solver(task, task->system->diagonal ? 0 : 1);
    void *memory = ARKStepCreate(explicit_part, implicit_part, 0, s.y, s.context);
    ARKStepSetErrFile(memory, NULL);
    ARKStepSetUserData(memory, &s);
    ARKStepSetOrder(memory, task->variant);
    ARKStepSStolerances(memory, task->rtol, task->atol);
    ARKStepSetLinearSolver(memory, s.solver, s.matrix);
    ARKStepSetJacFn(memory, linear_jacobian);
    ARKStepSetLinear(memory, 0);
    ARKStepSetMaxNumSteps(memory, NO_STEP_LIMIT);
    ARKStepSetStopTime(memory, task->end);
    return run_solver(&s, memory, ARKStepEvolve, ARKStepFree);
}

bool solve_by_cvode(const peer_task *task) {
    sundials_run s = open_solver(task, task->bandwidth);
    void *memory = CVodeCreate(CV_BDF, s.context);
    CVodeSetErrFile(memory, NULL);
    CVodeInit(memory, whole_slope, 0, s.y);
    CVodeSetUserData(memory, &s);
    CVodeSStolerances(memory, task->rtol, task->atol);
    CVodeSetLinearSolver(memory, s.solver, s.matrix);
    /* Differences give a true band exactly. Where there is none, A is the best diagonal. */
    if (task->bandwidth == 0)
        CVodeSetJacFn(memory, linear_jacobian);
    CVodeSetMaxNumSteps(memory, NO_STEP_LIMIT);
    CVodeSetStopTime(memory, task->end);
    return run_solver(&s, memory, CVode, CVodeFree);
}
