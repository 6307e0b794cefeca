/* complex.h, with the one part of C11 that glibc leaves out under Clang. */
#ifndef EXPINT_BASE_COMPLEX_NUMBERS_H
#define EXPINT_BASE_COMPLEX_NUMBERS_H

#include <complex.h>

#ifndef CMPLX
#define CMPLX(re, im) __builtin_complex((double)(re), (double)(im))
#endif

#endif
