/* In a plane, a vorticity that its own flow carries takes five transforms as it is usually typed,
 * and four in Basdevant's form. */
#ifndef MODELS_EQUATIONS_SELF_ADVECTION_H
#define MODELS_EQUATIONS_SELF_ADVECTION_H

#include "models/equations/equations.h"

/* The same kept modes, with each such term in that form. */
expression simplify_self_advection(const equations *eq, expression e);

#endif
