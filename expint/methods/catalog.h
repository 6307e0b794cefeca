/* The built-in methods, as text in the format of docs/tableaux.md. */
#ifndef EXPINT_METHODS_CATALOG_H
#define EXPINT_METHODS_CATALOG_H

#include "expint/expint.h"

#include <stdio.h>

/* A null tableau marks a member of a family, listed as an example of it. */
typedef struct {
    const char *name, *tableau;
} xp_catalog_entry;

/* It ends with a null name. */
extern const xp_catalog_entry xp_catalog[];

/* `name` is in lower case. */
bool xp_is_family_name(const char *name);

/* Writes the tableau of a family's member. *option is what followed the colon, or null; it is
 * cleared if it picked the member, and left if it picks an estimate. */
expint_status xp_write_family_member(const char *name, const char **option, FILE *out,
                                     expint_error *error);

#endif
