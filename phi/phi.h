/* phi_0(z) = e^z and phi_{k+1}(z) = (phi_k(z) - 1/k!) / z, for scalars and matrices. */
#ifndef PHI_PHI_H
#define PHI_PHI_H

#include <complex.h>
#include <stddef.h>

enum { PHI_MAX_ORDER = 8 };

typedef enum {
    PHI_OK,
    PHI_NO_MEMORY,
    PHI_NOT_FINITE,
    PHI_NO_CONVERGENCE,
    PHI_ILL_CONDITIONED,
    PHI_CALLBACK_FAILED
} phi_status;

double phi_at_zero(int order);

/* Both fill phi[0..order]. */
void phi_real(double z, int order, double *phi);
void phi_complex(double complex z, int order, double complex *phi);

/* Fills phi with the order + 1 matrices phi_k(scale a), in the layout of the n x n matrix a. */
phi_status phi_dense(size_t n, const double *a, double scale, int order, double *phi);

/* The number of n x n matrices that phi_dense allocates for itself. */
enum { PHI_DENSE_WORK_MATRICES = 5 };

/* Sets out = A x and returns zero, or fails with any other value. */
typedef int (*phi_product)(const double *x, double *out, void *user);

typedef struct phi_krylov phi_krylov;

/* The number of vectors that a Krylov workspace holds. */
enum { PHI_KRYLOV_VECTORS = 66 };

/* A workspace lives in that many zeroed bytes of the caller's. Null memory gives null. */
size_t phi_krylov_bytes(size_t n);
phi_krylov *phi_krylov_init(void *memory, size_t n, phi_product product, void *user);

/* The least tolerance that rounding lets phi_krylov_sum promise for these vectors. */
double phi_krylov_floor(const phi_krylov *krylov, int order, const double *const *vectors);

/* out = sum over k = 0..order of phi_k(scale A) vectors[k], within `tolerance` in the 2-norm.
 * A null vector counts as zero. The result depends on the arguments alone. */
phi_status phi_krylov_sum(phi_krylov *krylov, double scale, int order, const double *const *vectors,
                          double tolerance, double *out);

#endif
