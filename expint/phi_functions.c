/* The public face of phi/. */
#include "expint/base/machine.h"
#include "expint/operators/operator.h"

_Static_assert((int)EXPINT_MAX_PHI == (int)PHI_MAX_ORDER, "the header states the highest order");

static expint_status check_order(int order, expint_error *error) {
    if (order < 0 || order > EXPINT_MAX_PHI)
        return XP_REFUSE(error, "the order of a phi function must be 0 to %d, not %d",
                         EXPINT_MAX_PHI, order);
    return EXPINT_OK;
}

expint_status expint_phi(double z_re, double z_im, int order, double *re, double *im,
                         expint_error *error) {
    XP_TRY(check_order(order, error));
    if (!isfinite(z_re) || !isfinite(z_im))
        return XP_REFUSE(error, "the argument of a phi function must be finite");
    double complex phi[PHI_MAX_ORDER + 1];
    phi_complex(z_re + I * z_im, order, phi);
    for (int k = 0; k <= order; k++) {
        re[k] = creal(phi[k]);
        im[k] = cimag(phi[k]);
    }
    return EXPINT_OK;
}

expint_status expint_phi_dense(size_t n, const double *z, int order, double *phi,
                               expint_error *error) {
    XP_TRY(check_order(order, error));
    if (n == 0 || !z || !phi)
        return XP_REFUSE(error, "a matrix phi function needs a matrix of at least one row");
    return xp_phi_status(phi_dense(n, z, 1, order, phi), error);
}

typedef struct {
    expint_map apply;
    void *user;
    expint_error *error;
} reporting_map;

static int apply_and_report(const double *x, double *out, void *context) {
    const reporting_map *map = context;
    const int code = map->apply(x, out, map->user);
    if (code != 0)
        xp_callback_failed(map->error, "apply", code);
    return code;
}

expint_status expint_phi_krylov(size_t n, expint_map apply, void *user, double h, int order,
                                const double *const *vectors, double tolerance, double *out,
                                expint_error *error) {
    XP_TRY(check_order(order, error));
    if (n == 0 || !apply || !vectors || !out || !(tolerance > 0) || !isfinite(h))
        return XP_REFUSE(error,
                         "a Krylov sum needs vectors, a map, a finite h and a positive tolerance");
    reporting_map map = {apply, user, error};
    xp_arena arena = {NULL};
    phi_krylov *krylov =
        phi_krylov_init(xp_arena_take(&arena, 1, phi_krylov_bytes(n)), n, apply_and_report, &map);
    if (!krylov)
        return XP_OUT_OF_MEMORY(error, "the Krylov basis");
    const phi_status status = phi_krylov_sum(krylov, h, order, vectors, tolerance, out);
    xp_arena_release(&arena);
    return xp_phi_status(status, error);
}
