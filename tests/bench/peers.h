/* Other integrators on our own kernels. */
#ifndef TESTS_BENCH_PEERS_H
#define TESTS_BENCH_PEERS_H

#include "tests/bench/harness.h"

#include <signal.h>

/* Peers see a state as a plain array, gaps included. */
typedef struct {
    model *model;
    xp_shape shape;
    size_t length;
    double *diagonal; /* of the whole state; null for the heat equation */
    double *scratch, *more_scratch;
} peer_system;

peer_system peer_system_of(model *m);
void peer_system_release(peer_system *system);

/* out = A y + F(t, y), in the form that GSL calls. The context is a peer_system. */
int peer_slope(double t, const double *y, double *out, void *context);

typedef struct {
    peer_system *system;
    const double *start;
    double rtol, atol, end;
    size_t bandwidth; /* of the Jacobian, with the parts of a complex state interleaved */
    int variant;
    /* The solution at `stops` evenly spaced times goes to `visit`, if that is not null. */
    int stops;
    void (*visit)(void *context, double t, const double *y);
    void *context;
} peer_task;

static inline double peer_stop_time(const peer_task *task, int stop) {
    return stop == task->stops ? task->end : task->end * stop / task->stops;
}

/* Each sets itself up, integrates and cleans up. False if it fails. */
bool solve_by_gsl(const peer_task *task);
bool solve_by_arkode_cash_karp(const peer_task *task);
bool solve_by_arkode_imex(const peer_task *task); /* the variant is the order */
bool solve_by_cvode(const peer_task *task);

/* A timer sets it when a run has had its time. The right-hand sides then fail, and so end it. */
extern volatile sig_atomic_t peer_is_cut_off;

#endif
