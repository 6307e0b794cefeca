#include "tests/bench/peers.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>
#include <string.h>

peer_system peer_system_of(model *m) {
    const expint_problem *problem = &m->problem;
    const xp_shape shape = xp_shape_of(problem->size, 1, problem->is_complex);
    peer_system system = {m, shape, shape.length, NULL, xp_allocate(3 * shape.length), NULL};
    require(system.scratch, "no memory");
    system.more_scratch = system.scratch + shape.length;
    if (problem->diagonal) {
        system.diagonal = system.more_scratch + shape.length;
        for (size_t plane = 0; plane < shape.planes; plane++)
            memcpy(system.diagonal + plane * shape.stride, problem->diagonal,
                   shape.size * sizeof(double));
    }
    return system;
}

void peer_system_release(peer_system *system) {
    xp_release(system->scratch);
}

int peer_slope(double t, const double *y, double *out, void *context) {
    const peer_system *system = context;
    const expint_problem *problem = &system->model->problem;
    if (peer_is_cut_off)
        return GSL_EBADFUNC;
    if (problem->update)
        return problem->update(t, y, 0, 1, out, problem->user);
    for (size_t plane = 0; plane < system->shape.planes; plane++)
        for (size_t gap = system->shape.size; gap < system->shape.stride; gap++)
            out[plane * system->shape.stride + gap] = 0;
    problem->source(t, y, out, problem->user);
#pragma omp simd
    for (size_t i = 0; i < system->length; i++)
        out[i] += system->diagonal[i] * y[i];
    return 0;
}

bool solve_by_gsl(const peer_task *task) {
    peer_system *system = task->system;
    const gsl_odeiv2_system equation = {peer_slope, NULL, system->length, system};
    gsl_set_error_handler_off();
    gsl_odeiv2_driver *driver = gsl_odeiv2_driver_alloc_y_new(
        &equation, gsl_odeiv2_step_rkck, 1e-6 * task->end, task->atol, task->rtol);
    double t = 0, *y = memcpy(system->scratch, task->start, system->length * sizeof *y);
    bool succeeded = true;
    for (int stop = 1; succeeded && stop <= task->stops; stop++) {
        succeeded =
            gsl_odeiv2_driver_apply(driver, &t, peer_stop_time(task, stop), y) == GSL_SUCCESS;
        if (task->visit)
            task->visit(task->context, t, y);
    }
    gsl_odeiv2_driver_free(driver);
    return succeeded;
}
