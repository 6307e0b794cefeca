/* The failures of phi/ as the library's own. */
#ifndef EXPINT_OPERATORS_PHI_STATUS_H
#define EXPINT_OPERATORS_PHI_STATUS_H

#include "expint/base/error.h"
#include "phi/phi.h"

/* PHI_CALLBACK_FAILED keeps the description that the callback left. */
expint_status xp_phi_status(phi_status status, expint_error *error);

#endif
