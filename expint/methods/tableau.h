/* Reads the text format of docs/tableaux.md, in which the built-in methods are written too. */
#ifndef EXPINT_METHODS_TABLEAU_H
#define EXPINT_METHODS_TABLEAU_H

#include "expint/methods/method.h"

/* `estimate` picks a named estimate; null takes the first. */
expint_status xp_parse_tableau(const char *text, const char *origin, const char *estimate,
                               expint_method **method, expint_error *error);

#endif
