/* Analysis of a method, computed from the tableau that the integrator runs. */
#ifndef EXPINT_CHECK_H
#define EXPINT_CHECK_H

#include "expint.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum { EXPINT_RESULT, EXPINT_ESTIMATE } expint_weights;

enum { EXPINT_CONDITIONS = 18 };

typedef enum { EXPINT_STRONG, EXPINT_WEAK, EXPINT_AT_ZERO, EXPINT_FORMS } expint_condition_form;

/* The conditions of Hochbruck and Ostermann (1-9) and of Luan and Ostermann (10-18). Condition n
 * has index n - 1. They reach order 5, and so do the two orders. */
typedef struct {
    int classical_order, stiff_order;
    int condition_order[EXPINT_CONDITIONS];
    double residual[EXPINT_FORMS][EXPINT_CONDITIONS];
    bool holds[EXPINT_FORMS][EXPINT_CONDITIONS];
    /* Conditions of the next order that hold at zero. An estimate with none is robust. */
    bool spoils[EXPINT_CONDITIONS];
    bool robust;
} expint_stiff_report;

/* For an exponential method. */
EXPINT_API expint_status expint_check_stiff(const expint_method *method, expint_weights weights,
                                            expint_stiff_report *report, expint_error *error);

/* NaN marks what does not apply, and infinity a limit that was not found. */
typedef struct {
    int order;
    int zero_terms;                /* trees of the next order whose error coefficient vanishes */
    double ssp;                    /* SSP coefficient */
    double r_psi;                  /* radius of absolute monotonicity of the stability function */
    double delta_real, delta_imag; /* stability limits on the axes */
    double delta_c, delta_c_disk;  /* radius of circle contractivity; largest stable disc */
    double a2, a_inf, a2_next, a_inf_next; /* norms of the leading and the next error terms */
    double b2, b_inf, c2, c_inf;           /* quality of the pair, given with its estimate */
    double largest_coefficient;
} expint_classical_report;

/* For an explicit or implicit method. */
EXPINT_API expint_status expint_check_classical(const expint_method *method, expint_weights weights,
                                                expint_classical_report *report,
                                                expint_error *error);

/* The modulus of the stability function of a classical method; NaN if it has no such weights. */
EXPINT_API double expint_amplification(const expint_method *method, expint_weights weights,
                                       double z_re, double z_im);

/* Zoto and Bowman's measure of the error of an exponential method: E5 for order 4, and alike for
 * the lower orders. NaN for order 5, and beyond 64 different phi functions. */
EXPINT_API expint_status expint_error_measure(const expint_method *method, expint_weights weights,
                                              double *measure, expint_error *error);

/* For a classical method of order 1 to 4: which conditions of the next order hold at zero. Weights
 * that meet any are defective in the sense of Fekete, Conde and Shadid. */
EXPINT_API expint_status expint_check_defects(const expint_method *method, expint_weights weights,
                                              bool spoils[EXPINT_CONDITIONS], expint_error *error);

/* What a step makes of y' = (z + w) y / h, as a ratio of polynomials in w. Each has stages + 1
 * coefficients, the constant first. An exponential method has z in its A; for the others z must be
 * 0. */
EXPINT_API expint_status expint_stability_function(const expint_method *method,
                                                   expint_weights weights, double z,
                                                   double *numerator, double *denominator,
                                                   expint_error *error);

/* The Butcher form, at Z = 0: a value for each stage, which lives as long as the method. The rows
 * of the stages count from 0; then come the result and any estimate, and then null. */
EXPINT_API const double *expint_method_row(const expint_method *method, int row);
EXPINT_API const double *expint_method_nodes(const expint_method *method);

#ifdef __cplusplus
}
#endif

#endif
