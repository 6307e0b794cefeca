#include "expint/control.h"

#include <string.h>

void xp_control_init(xp_control *control, const expint_options *options, int lower_order) {
    static const double GAINS[][3] = {[EXPINT_CONTROL_I] = {-1, 0, 0},
                                      [EXPINT_CONTROL_PI] = {-0.8, 0.31, 0},
                                      [EXPINT_CONTROL_PID] = {-0.58, 0.21, -0.1},
                                      [EXPINT_CONTROL_GUSTAFSSON] = {-0.367 + 0.268, -0.268, 0},
                                      [EXPINT_CONTROL_CARPENTER_KENNEDY] = {-1, 0, 0},
                                      [EXPINT_CONTROL_PER_UNIT_STEP] = {-1, 0, 0},
                                      [EXPINT_CONTROL_CAUTIOUS] = {-1, 0, 0}};
    const expint_controller controller = options->controller;
    const bool carpenter_kennedy = controller == EXPINT_CONTROL_CARPENTER_KENNEDY;
    const bool per_unit_step = controller == EXPINT_CONTROL_PER_UNIT_STEP;
    const double k = lower_order + (options->lower_order_exponent ? 0 : 1);
    const double own_safety = carpenter_kennedy ? 0.95 : per_unit_step ? 0.98 : 0.9;
    xp_control_law law = {.offset = log2(options->safety > 0 ? options->safety : own_safety),
                          .least = log2(0.1),
                          .most = log2(5)};
    for (int i = 0; i < 3; i++)
        law.gains[i] = GAINS[controller][i] / k;
    if (carpenter_kennedy) {
        law.least = -INFINITY;
        law.most = INFINITY;
    }
    *control = (xp_control){.first = law,
                            .accepted = law,
                            .rejected = law,
                            .per_unit_step = per_unit_step,
                            .is_cautious = controller == EXPINT_CONTROL_CAUTIOUS};
    for (int i = 0; i < 4 && law.gains[1] == 0 && law.gains[2] == 0 && !control->is_cautious; i++)
        control->edges[i] = exp2(2 * ((i - 1.0) / XP_RUNGS_PER_OCTAVE - law.offset) / law.gains[0]);
    control->rejected.most = log2(carpenter_kennedy || per_unit_step ? 1 / 1.01 : 0.9);
    if (per_unit_step) {
        control->rejected.offset = -log2(1.01);
        control->rejected.gains[0] = -1.0 / lower_order;
    }
    if (controller == EXPINT_CONTROL_GUSTAFSSON) {
        control->first.gains[0] = -1 / k;
        control->first.gains[1] = 0;
        /* Its own law hardly answers the latest error, so a retry would shrink too slowly. */
        memcpy(control->rejected.gains, control->first.gains, sizeof law.gains);
    }
}

double xp_rung_size(int rung) {
    static const double WITHIN_OCTAVE[XP_RUNGS_PER_OCTAVE] = {
        1, 1.189207115002721, 1.4142135623730951, 1.681792830507429};
    const int within = (int)((unsigned)rung % XP_RUNGS_PER_OCTAVE);
    const int octave = (rung - within) / XP_RUNGS_PER_OCTAVE, bias = 1023;
    if (octave <= -bias || octave > bias)
        return octave < 0 ? 0 : INFINITY;
    const uint64_t bits = (uint64_t)(octave + bias) << 52;
    double power = 0;
    memcpy(&power, &bits, sizeof power);
    return power * WITHIN_OCTAVE[within];
}

expint_status xp_first_step(xp_stepper *stepper, double t, double span, int order, double *h) {
    xp_system *system = stepper->system;
    const size_t length = system->shape.length;
    double **vectors = stepper->space.vectors;
    double *y = vectors[XP_START], *slope = vectors[XP_STAGE];
    double state_size = 0, slope_size = 0, curvature = 0;
    XP_TRY(xp_slope(system, t, y, slope));
    XP_TRY(xp_scaled_size(stepper, y, EXPINT_NORM_RMS, &state_size));
    XP_TRY(xp_scaled_size(stepper, slope, EXPINT_NORM_RMS, &slope_size));
    const double trial =
        fmin(fabs(span),
             state_size >= 1e-5 && slope_size >= 1e-5 ? 0.01 * state_size / slope_size : 1e-6);
    /* Two registers leave no room for the trial step. */
    if (!stepper->overwrites_state) {
        double *next_slope = vectors[XP_SLOPES];
        system->kernels->blend(length, copysign(trial, span), slope, 1, y, vectors[XP_NEXT]);
        XP_TRY(xp_slope(system, t + copysign(trial, span), vectors[XP_NEXT], next_slope));
        system->kernels->blend(length, -1, slope, 1, next_slope, next_slope);
        XP_TRY(xp_scaled_size(stepper, next_slope, EXPINT_NORM_RMS, &curvature));
    }
    const double rate = fmax(slope_size, curvature / trial);
    const double guess =
        rate > 1e-15 ? pow(0.01 / rate, 1.0 / (order + 1)) : fmax(1e-6, 1e-3 * trial);
    *h = fmin(stepper->overwrites_state ? trial : 100 * trial, guess);
    return EXPINT_OK;
}
