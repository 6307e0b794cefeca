/* Small cases that several tests start from. */
#ifndef TESTS_SUPPORT_CASES_H
#define TESTS_SUPPORT_CASES_H

#include "tests/support/folders.h"

/* Texts of run files. The first ends in its [time] section, and the second has none yet. */
#define SHELLS                                                                                     \
    "[model]\nname = goy\nshells = 16\nviscosity = 1e-5\n[forcing]\nkind = white\n[time]\nend = "  \
    "1\n"
#define NOISY_SHELLS                                                                               \
    "[model]\nname = goy\nshells = 18\nviscosity = 1e-6\n[forcing]\nkind = "                       \
    "white\n[statistics]\nfrom = 0.2\n"

/* Writes case.ini, with the figures switched off, and returns that name. */
const char *put_case(const char *content);

/* A "section.key=value" word that makes this model small. */
const char *small_size(const char *name);

/* Of the eight classic turbulence models, and then of those in C. Null past the last. */
const char *standard_model(size_t index);

/* ns2d or ns3d, by the number of `points`, from a random field in a box of unequal sides. */
simulation *random_flow(const char *points, const char *const *keys);

#endif
