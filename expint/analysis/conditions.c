#include "expint/analysis/conditions.h"

const xp_condition xp_conditions[EXPINT_CONDITIONS] = {
    {1, XP_QUADRATURE, 1, 0, 0, 0}, {2, XP_QUADRATURE, 2, 0, 0, 0}, {2, XP_ROW_SUMS, 1, 0, 0, 0},
    {3, XP_QUADRATURE, 3, 0, 0, 0}, {3, XP_CHAIN, 2, 0, 0, 0},      {4, XP_QUADRATURE, 4, 0, 0, 0},
    {4, XP_CHAIN, 3, 0, 0, 0},      {4, XP_CHAIN, 2, 1, 0, 0},      {4, XP_CHAIN, 2, 0, 1, 0},
    {5, XP_QUADRATURE, 5, 0, 0, 0}, {5, XP_CHAIN, 4, 0, 0, 0},      {5, XP_CHAIN, 3, 1, 0, 0},
    {5, XP_CHAIN, 2, 2, 0, 0},      {5, XP_CHAIN, 2, 1, 0, 1},      {5, XP_CHAIN, 3, 0, 1, 0},
    {5, XP_CHAIN, 2, 1, 1, 0},      {5, XP_BILINEAR, 2, 0, 0, 0},   {5, XP_CHAIN, 2, 0, 2, 0}};
