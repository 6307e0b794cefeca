/* libexpint: adaptive exponential and classical Runge-Kutta integration of y' = A y + F(t, y).
 *
 * The library has no global state, and never prints or exits. Different integrators may run in
 * different threads and may share a method. A function that can fail returns a status and, if its
 * `error` is not null, describes the failure there.
 *
 * Zero is the default of every field of expint_problem and expint_options. Later versions only add
 * fields at their ends, and expint_create passes on the sizes that the caller knows. */
#ifndef EXPINT_H
#define EXPINT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define EXPINT_API __attribute__((visibility("default")))
#else
#define EXPINT_API
#endif

typedef enum {
    EXPINT_OK = 0,
    EXPINT_BAD_INPUT,
    EXPINT_NO_MEMORY,
    EXPINT_CALLBACK_FAILED,
    EXPINT_BLOW_UP,       /* the state is not finite, or the step has become too small */
    EXPINT_NO_CONVERGENCE /* of a Newton, Krylov or eigenvalue iteration */
} expint_status;

typedef struct {
    expint_status status;
    int callback_code; /* what the callback returned, with EXPINT_CALLBACK_FAILED */
    char message[1016];
} expint_error;

EXPINT_API const char *expint_version(void);

/* Those that the process may run on, or its control group's quota if that is less. */
EXPINT_API size_t expint_usable_cores(void);

/* Methods */

typedef struct expint_method expint_method;

typedef enum { EXPINT_EXPONENTIAL, EXPINT_EXPLICIT, EXPINT_IMPLICIT } expint_family;

typedef struct {
    const char *name, *summary; /* these live as long as the method */
    expint_family family;
    int stages;
    int order, estimate_order; /* as the tableau states them, or else as computed */
    bool has_estimate;
    bool fsal;        /* the last stage is the result */
    bool low_storage; /* it has a 2N form */
    bool from_file;
    int digits; /* of its shortest rounded decimal; 0 if it has none */
    /* Sentences, or null: why an integrator will refuse it, and why it may miss its tolerance. */
    const char *fault, *caveat;
} expint_method_info;

/* Loads a built-in method ("erk43zb", "ssperk-10-4:e3") or else the tableau file of that path. */
EXPINT_API expint_status expint_method_load(const char *name, expint_method **method,
                                            expint_error *error);

/* Reads a tableau from text. Messages name `origin` and the line. */
EXPINT_API expint_status expint_method_parse(const char *text, const char *origin,
                                             expint_method **method, expint_error *error);

EXPINT_API void expint_method_free(expint_method *method);
EXPINT_API const expint_method_info *expint_method_describe(const expint_method *method);

/* The built-in methods, with some members of each family; null past the last. */
EXPINT_API const char *expint_method_name(size_t index);

/* Problems
 *
 * A state is a row of planes of `size` doubles: one for each component if it is real, and the real
 * then the imaginary parts of each component if it is complex. Planes start expint_stride(size)
 * doubles apart. The gaps hold zeros, which callbacks must leave as zeros. So a real state of one
 * component is a plain array, and entry i of a complex one is y[i] + I y[expint_stride(size) + i].
 *
 * A callback returns zero, or any other code to end the call with EXPINT_CALLBACK_FAILED. */

static inline size_t expint_stride(size_t size) {
    return (size + 7) / 8 * 8;
}

enum { EXPINT_MAX_BLOCK = 128 };

typedef int (*expint_source)(double t, const double *y, double *out, void *user);
typedef int (*expint_map)(const double *x, double *out, void *user);

typedef struct {
    size_t size;
    size_t components; /* they share the diagonal or matrix; 0 means 1 */
    bool is_complex;
    expint_source source; /* out = F(t, y); required */
    void *user;           /* passed to every callback */

    /* A, in any of these forms; with none it is zero. Several forms must agree. */
    const double *diagonal;      /* size entries */
    const double *diagonal_imag; /* their imaginary parts, for a complex state */
    const double *dense;         /* size x size, by rows; acts on each plane */
    const size_t *sparse_rows;   /* compressed rows: size + 1 offsets into the next two */
    const size_t *sparse_columns;
    const double *sparse_values;
    expint_map apply; /* out = A x, on a whole state */

    /* A fast diagonalisation of one plane: A = from_basis diag(eigenvalues) to_basis. */
    const double *eigenvalues;
    expint_map to_basis, from_basis;

    /* Optional: d = keep d + h (A y + F(t, y)) in one pass, not reading d if keep is 0. With it the
     * low-storage mode holds two state vectors, and without it three. */
    int (*update)(double t, const double *y, double keep, double h, double *d, void *user);

    /* Optional, for implicit methods. The unknowns are the planes one after another, without gaps.
     * `jacobian` adds dF_i/dy_j to out[i + j * pitch], within the band if there is one; without it
     * the library takes differences. */
    int (*jacobian)(double t, const double *y, double *out, size_t pitch, void *user);
    bool banded;
    size_t lower_bandwidth, upper_bandwidth; /* of A + dF/dy */

    /* For a state spread over processes, which needs a diagonal A or blocks: replaces *largest by
     * its maximum and sums[0..count) by their sums over all of them. */
    int (*reduce)(double *largest, double *sums, size_t count, void *user);

    /* If above 1, `diagonal` and `diagonal_imag` hold this many diagonals, expint_stride(size)
     * apart with zeros between, and component c has number c % diagonals. A has no other form. */
    size_t diagonals;

    /* If not 0, A is the diagonal, if any, plus a small matrix for each entry that couples this
     * many components. Any further ones are coupled alike, in sets of as many. A has no other form.
     * blocks[r * block_size + c] is null for zeros, or else has `size` values: the factor of entry
     * i of component c in the slope of entry i of component r. Either list may be null. */
    size_t block_size;
    const double *const *blocks, *const *blocks_imag;
    /* The blocks are real, and couple planes in place of components. So they can conjugate. */
    bool blocks_act_on_planes;
} expint_problem;

/* Options */

typedef enum {
    EXPINT_CONTROL_DEFAULT, /* I for exponential methods, PI for the others */
    EXPINT_CONTROL_I,
    EXPINT_CONTROL_PI,
    EXPINT_CONTROL_PID,
    EXPINT_CONTROL_GUSTAFSSON,
    EXPINT_CONTROL_CARPENTER_KENNEDY, /* max-norm of the estimate against atol alone */
    EXPINT_CONTROL_PER_UNIT_STEP,
    EXPINT_CONTROL_CAUTIOUS /* I, with a margin that widens while steps are rejected */
} expint_controller;

typedef enum { EXPINT_NORM_MAX, EXPINT_NORM_RMS } expint_norm;

typedef enum {
    EXPINT_PHI_AUTO,
    EXPINT_PHI_DIAGONAL, /* per entry: of the diagonal, blocks or basis, or else as EIGEN */
    EXPINT_PHI_EIGEN,    /* LAPACK diagonalises a symmetric or normal A once */
    EXPINT_PHI_PADE,
    EXPINT_PHI_SCHUR,
    EXPINT_PHI_KRYLOV
} expint_phi_way;

typedef enum {
    EXPINT_ADVANCE_RESULT,
    EXPINT_ADVANCE_ESTIMATE,
    EXPINT_ADVANCE_HIGHER
} expint_advance_with;

#define EXPINT_DEFAULT_CACHE_BYTES ((size_t)256 << 20)

typedef struct {
    double rtol, atol; /* adaptive steps need atol > 0 */
    double step;       /* if positive: equal steps, with no error control */
    double start_time;
    double first_step; /* 0: automatic */
    double max_step;   /* 0: no cap */
    double safety;     /* 0: the controller's own */
    expint_controller controller;
    bool lower_order_exponent; /* the controller's k is the lower order m, not m + 1 */
    expint_norm norm;
    expint_advance_with advance;
    expint_phi_way phi;
    bool low_storage;    /* a 2N method overwrites its state, and so cannot reject a step */
    size_t cache_bytes;  /* for the weights of other step sizes; 0: the default above */
    size_t memory_bytes; /* refuse a problem that needs more; 0: the machine's memory */
    /* In place of atol: a positive one for each entry, with the components expint_stride(size)
     * apart. It is copied. */
    const double *atols;
} expint_options;

/* Integrators */

typedef struct expint expint;

EXPINT_API expint_status expint_create_sized(const expint_problem *problem, size_t problem_size,
                                             const expint_method *method,
                                             const expint_options *options, size_t options_size,
                                             expint **integrator, expint_error *error);

/* Makes an integrator whose state is zero; set it through expint_edit_state. The structs are
 * copied. The method, and the arrays that the problem points to, must outlive the integrator. */
static inline expint_status expint_create(const expint_problem *problem,
                                          const expint_method *method,
                                          const expint_options *options, expint **integrator,
                                          expint_error *error) {
    return expint_create_sized(problem, sizeof *problem, method, options, sizeof *options,
                               integrator, error);
}

EXPINT_API void expint_free(expint *integrator);

/* The parameters of F and the values of A may change before each expint_advance, and after a step
 * that has ended at its limit. */

/* Takes one accepted step, which ends at `limit` at the latest. If the first limit lies before the
 * start, the integrator goes backwards in time from then on. A failure leaves the time and the
 * state as they were, except in the low-storage mode, which has no copy to go back to. */
EXPINT_API expint_status expint_step(expint *integrator, double limit, expint_error *error);

/* Steps until the time is exactly `end`, and gives up if that would take more than 1e18 steps. A
 * failure leaves the last accepted step. */
EXPINT_API expint_status expint_advance(expint *integrator, double end, expint_error *error);

/* For a caller that learns the size of its state only after creating the integrator. It replaces
 * any atols too. */
EXPINT_API expint_status expint_set_atol(expint *integrator, double atol, expint_error *error);

EXPINT_API double expint_time(const expint *integrator);

/* Both pointers last until the next step. Call expint_edit_state anew for every change. */
EXPINT_API const double *expint_state(const expint *integrator);
EXPINT_API double *expint_edit_state(expint *integrator);

/* Points *state at the solution at a time inside the last step, until the next call of this or of
 * a step. It never changes the trajectory. The low-storage mode has no such values. */
EXPINT_API expint_status expint_state_at(expint *integrator, double t, const double **state,
                                         expint_error *error);

typedef struct {
    uint64_t steps, rejected;
    uint64_t over_tolerance;     /* steps that the low-storage mode had to keep */
    uint64_t source_evaluations; /* without those for expint_state_at or `cancellation` */
    uint64_t jacobians, factorisations;
    double last_step, last_error; /* the signed size and scaled error of the last accepted step */
    /* Where that step began, and F there (A y + F if slope_is_whole); null if not kept. */
    const double *last_start, *last_slope;
    bool slope_is_whole;
    expint_phi_way phi; /* the way in use */
    expint_controller controller;
    int order; /* of the solution that it advances with */
    /* Null, or a warning for the user: F has been seen to cancel a stiff A, so the result may be
     * wrong whatever the tolerance. The next two say where; the entry is one of this process. */
    const char *cancellation;
    size_t cancelled_component, cancelled_entry;
} expint_progress;

/* The struct lives in the integrator and stays up to date. */
EXPINT_API const expint_progress *expint_get_progress(const expint *integrator);

/* Everything but the state vector that the coming steps depend on, as expint_saved_count doubles.
 * To go on with the same bits: create an integrator alike, set its state, then restore. */
EXPINT_API size_t expint_saved_count(const expint *integrator);
EXPINT_API void expint_save(const expint *integrator, double *saved);
EXPINT_API expint_status expint_restore(expint *integrator, const double *saved, size_t count,
                                        expint_error *error);

/* The saved doubles by name, for a file that later versions can add to. To go on from such a file,
 * call expint_save on the new integrator, overwrite each part, and then restore. */
typedef struct {
    const char *name; /* null past the last part */
    size_t first, count;
    bool is_optional; /* zeros can stand in for it, and the steps stay the same */
} expint_saved_part;

EXPINT_API expint_saved_part expint_saved_part_at(const expint *integrator, size_t index);

/* phi functions, of order 0 to EXPINT_MAX_PHI */

enum { EXPINT_MAX_PHI = 8 };

/* Fills re[0..order] and im[0..order] with phi_k(z_re + i z_im). */
EXPINT_API expint_status expint_phi(double z_re, double z_im, int order, double *re, double *im,
                                    expint_error *error);

/* Fills phi with the order + 1 matrices phi_k(z), each n x n. */
EXPINT_API expint_status expint_phi_dense(size_t n, const double *z, int order, double *phi,
                                          expint_error *error);

/* out = sum over k = 0..order of phi_k(h A) vectors[k], to `tolerance` in the 2-norm, or fails.
 * A null vector counts as zero. */
EXPINT_API expint_status expint_phi_krylov(size_t n, expint_map apply, void *user, double h,
                                           int order, const double *const *vectors,
                                           double tolerance, double *out, expint_error *error);

#ifdef __cplusplus
}
#endif

#endif
