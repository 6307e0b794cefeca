/* The rows that a template leaves out: those of its base, or else unknown ones. */
#ifndef SRC_DERIVE_SUPPLIED_ROWS_H
#define SRC_DERIVE_SUPPLIED_ROWS_H

#include "src/derive/template.h"

/* Settles the template's family and t->supplied, from the lines of the file alone. */
expint_status supply_rows(method_template *t);

#endif
