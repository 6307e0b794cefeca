#include "expint/methods/catalog.h"

/* clang-format off */
#define COX_MATTHEWS_STAGES \
    "a2 = *\n" \
    "a3 = 0, p1[1/2]/2\n" \
    "a4 = *, 0, p1[1/2]\n"

#define KROGSTAD_STAGES \
    "a2 = *\n" \
    "a3 = *, p2[1/2]\n" \
    "a4 = *, 0, 2p2\n"

#define FOUR_STAGE_RESULT \
    "c = 0, 1/2, 1/2, 1\n" \
    "b = *, 2p2 - 4p3, 2p2 - 4p3, 4p3 - p2\n"

#define FOUR_STAGE_PAIR \
    "c = 0, 1/2, 1/2, 1, 1\n" \
    "b = *, 2p2 - 4p3, 2p2 - 4p3, 4p3 - p2, 0\n" \
    "a5 = b\n" \
    "e = *, 2p2 - 4p3, 2p2 - 4p3, 0, 4p3 - p2\n"

#define HOCHBRUCK_OSTERMANN \
    "c = 0, 1/2, 1/2, 1, 1/2\n" \
    "g = p2[1/2]/2 - p3 + p2/4 - p3[1/2]/2\n" \
    "a2 = *\n" \
    "a3 = *, p2[1/2]\n" \
    "a4 = *, p2, p2\n" \
    "a5 = *, g, g, p2[1/2]/4 - g\n" \
    "b = *, 0, 0, 4p3 - p2, 4p2 - 8p3\n"

#define BOGACKI_SHAMPINE_STAGES \
    "c = 0, 1/2, 3/4, 1\n" \
    "a2 = *\n" \
    "a3 = *, 9/8 p2[3/4] + 3/8 p2[1/2]\n"

#define LUAN_OSTERMANN_STAGES \
    "g = 8/25 p2[1/5] - 32/125 p3[1/5]\n" \
    "q = 5/32 g - p2[1/5]/28 + 36/175 p2[2/3] - 48/25 p3[2/3] + 6/175 p4[1/5]" \
    "    + 192/35 p4[2/3] + 6 p4\n" \
    "a2 = *\n" \
    "a3 = *, p2[1/2]/2\n" \
    "a4 = *, 0, p2[1/4]/8\n" \
    "a5 = *, 0, -p2[1/2]/2 + 2 p3[1/2], 2 p2[1/2] - 4 p3[1/2]\n" \
    "a6 = *, 0, 0, g, -2/25 p2[1/5] + 16/125 p3[1/5]\n" \
    "a7 = *, 0, 0, -125/162 g, 125/1944 g - 16/27 p2[2/3] + 320/81 p3[2/3]," \
    "     3125/3888 g + 100/27 p2[2/3] - 800/81 p3[2/3]\n" \
    "a8 = *, 0, 0, 0, -16/3 p2 + 208/3 p3 - 40 q, 250/21 p2 - 250/3 p3 + 250/7 q," \
    "     27/14 p2 - 27 p3 + 135/7 q\n" \
    "b6 = 125/14 p2 - 625/14 p3 + 1125/14 p4\n" \
    "b7 = -27/14 p2 + 162/7 p3 - 405/7 p4\n" \
    "b8 = p2/2 - 13/2 p3 + 45/2 p4\n"

#define LUAN_OSTERMANN \
    LUAN_OSTERMANN_STAGES \
    "c = 0, 1/2, 1/2, 1/4, 1/2, 1/5, 2/3, 1\n" \
    "b = *, 0, 0, 0, 0, b6, b7, b8\n"

const xp_catalog_entry xp_exponential_catalog[] = {
    {"erk43zb",
     "summary = Zoto and Bowman's robust pair; the default\n"
     "order = 4(3)\n"
     "c = 0, 1/6, 1/2, 1/2, 1\n"
     "u = 19/60 p1 + p1[1/2]/2 + p1[1/6]/2 + 2 p2[1/2] + 13/6 p2[1/6] + 3/5 p3[1/2]\n"
     "v = -19/180 p1 - p1[1/2]/6 - p1[1/6]/6 - p2[1/2]/6 + p2[1/6]/9 - p3[1/2]/5\n"
     "w = p2 + p2[1/2] - 6 p3 - 3 p3[1/2]\n"
     "a2 = *\n"
     "a3 = *, 3/2 p2[1/2] + p2[1/6]/2\n"
     "a4 = *, u, v\n"
     "a5 = *, 3 p2 - 9/2 p2[1/2] - 5/2 p2[1/6] + 6w + u, 6 p3 + 3 p3[1/2] - 2w + v, w\n"
     "b = *, 8 p2 - 24 p3, 26/3 p3 - 11/9 p2, 7/9 p2 - 10/3 p3, 4/3 p3 - p2/9\n"
     "e = a5\n"},
    {"erk32zb",
     "summary = Zoto and Bowman's robust pair, with a very cautious estimate\n"
     "order = 3(2)\n"
     BOGACKI_SHAMPINE_STAGES
     "a4 = *, 3/4 p2 - p3/4, 5/6 p2 + p3/6\n"
     "b = a4\n"
     "e2 = -p1/9 - p1[3/4]/6 - p2/2 - p2[3/4]/7 - p2[1/2]/3 + p3/6 + p3[1/2]/6\n"
     "e3 = 2/3 p1 - p1[3/4]/2 - p1[1/2]/7 + p2/3 - p2[3/4]/7 - p3[1/2]/5\n"
     "e4 = -7/6 p1 - p1[3/4]/2 - p1[1/2]/2 - 7/12 p2 + p2[1/2]/4 + 2671/140 p3 - p3[1/2]/3\n"
     "e = *, e2, e3, e4\n"},
    {"erk54lo",
     "summary = erk5lo8 with this project's estimate; not robust in the strict sense\n"
     "order = 5(4)\n"
     LUAN_OSTERMANN
     "e = *, 0, 0, 0, 4p2 - 8p3, 0, 0, 4p3 - p2\n"},
    {"erk54r",
     "summary = erk54lo with two more stages, which make it robust\n"
     "order = 5(4)\n"
     LUAN_OSTERMANN_STAGES
     "c = 0, 1/2, 1/2, 1/4, 1/2, 1/5, 2/3, 1, 1/5, 1\n"
     "a9 = *, p2/10, 0, 0, 0, -25/7 p2[1/2] - 6/35 p3[1/5] - 5/56 p2 + 2/7 p2[1/5] + 60/7 p3[1/2],"
     "     -27/560 p2 - 18/7 p3[1/2] - 9/350 p2[1/5] + 9/28 p2[1/2] + 9/175 p3[1/5], 0\n"
     "a10 = *, -17/60 p2, 0, 0, 0, -150/7 p3 - 25/14 p2[1/2] + 1751/240 p2,"
     "      -81/160 p2 + 9/56 p2[1/2] + 45/7 p3, 0, p2/10\n"
     "b = *, 0, 0, 0, 0, b6, b7, b8, 0, 0\n"
     "e = *, -2/15 p2, 0, 0, 4p2 - 8p3, 11/336 p2, 27/280 p2, 4p3 - 17/16 p2, p2/24, p2/20\n"},
    {"expeuler",
     "summary = exponential Euler\n"
     "order = 1\n"
     "c = 0\n"
     "b = p1\n"},
    {"erk4cm",
     "summary = Cox and Matthews; stiff order 2\n"
     "order = 4\n"
     COX_MATTHEWS_STAGES FOUR_STAGE_RESULT},
    {"erk4k",
     "summary = Krogstad; stiff order 3\n"
     "order = 4\n"
     KROGSTAD_STAGES FOUR_STAGE_RESULT},
    {"erk4ho5",
     "summary = Hochbruck and Ostermann; stiff order 4\n"
     "order = 4\n"
     HOCHBRUCK_OSTERMANN},
    {"erk5lo8",
     "summary = Luan and Ostermann; stiff order 5\n"
     "order = 5\n"
     LUAN_OSTERMANN},
    {"erkbs32",
     "summary = Bowman et al., Bogacki-Shampine at A = 0; not robust\n"
     "order = 3(2)\n"
     BOGACKI_SHAMPINE_STAGES
     "a4 = *, p1/3, 4/3 p2 - 2/9 p1\n"
     "b = a4\n"
     "e = *, p2/2, 2/3 p2, p2/4\n"},
    {"erk43dk",
     "summary = Ding and Kang's pair on erk4ho5; not robust\n"
     "order = 4(3)\n"
     HOCHBRUCK_OSTERMANN
     "e = *, 2p2 - 4p3, 2p2 - 4p3, 4p3 - p2, 0\n"},
    {"erk43cm",
     "summary = Ding and Kang's pair on erk4cm; not robust\n"
     "order = 4(3)\n"
     COX_MATTHEWS_STAGES FOUR_STAGE_PAIR},
    {"erk54dk",
     "summary = Ding and Kang's pair on erk5lo8; not robust\n"
     "order = 5(4)\n"
     LUAN_OSTERMANN_STAGES
     "c = 0, 1/2, 1/2, 1/4, 1/2, 1/5, 2/3, 1, 1\n"
     "b = *, 0, 0, 0, 0, b6, b7, b8, 0\n"
     "a9 = b\n"
     "e = *, 0, 0, 0, 0, b6, b7, 0, b8\n"},
    {"etd34",
     "summary = Whalen, Brio and Moloney's pair on erk4k; not robust\n"
     "order = 4(3)\n"
     KROGSTAD_STAGES FOUR_STAGE_PAIR},
    {"etd35",
     "summary = Whalen et al.; order 4 unless A commutes with dF/dy; not robust\n"
     "order = 5(3)\n"
     "c = 0, 1/4, 1/4, 1/2, 3/4, 1\n"
     "a2 = *\n"
     "a3 = *, p2[1/4]/4\n"
     "a4 = *, 0, p2[1/2]\n"
     "a5 = *, -3/8 p1[3/4], 3/8 p1[3/4], 9/8 p2[3/4]\n"
     "a6 = *, 8/7 p1, (111 p1 - 174 p2)/28, -12/7 p1, (-47 p1 + 286 p2)/84\n"
     "b3 = (1097 p1 - 934 p2 - 900 p3)/1350\n"
     "b4 = 2(-49 p1 + 398 p2 - 810 p3)/225\n"
     "b5 = (-313 p1 + 1766 p2 - 540 p3)/1350\n"
     "b6 = (509 p1 - 4258 p2 + 10980 p3)/2700\n"
     "b = *, 0, b3, b4, b5, b6\n"
     "e = *, 0, b3 - 4 b5, b4 + 6 b5, -3 b5, b6 + b5\n"},
    {"ifeuler",
     "summary = integrating-factor Euler; does not keep fixed points\n"
     "order = 1\n"
     "c = 0\n"
     "b = p0\n"},
    {"ifrk43",
     "summary = integrating-factor RK4; does not keep fixed points\n"
     "order = 4(3)\n"
     "c = 0, 1/2, 1/2, 1, 1\n"
     "a2 = p0[1/2]/2\n"
     "a3 = 0, 1/2\n"
     "a4 = 0, 0, p0[1/2]\n"
     "a5 = p0/6, p0[1/2]/3, p0[1/2]/3, 1/6\n"
     "b = a5\n"
     "e = p0/6, p0[1/2]/3, p0[1/2]/3, 1/15, 1/10\n"},
    {NULL, NULL}};
/* clang-format on */
