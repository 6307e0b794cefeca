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

const xp_catalog_entry xp_catalog[] = {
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
    {"cashkarp54",
     "summary = Cash and Karp\n"
     "order = 5(4)\n"
     "a2 = 1/5\n"
     "a3 = 3/40, 9/40\n"
     "a4 = 3/10, -9/10, 6/5\n"
     "a5 = -11/54, 5/2, -70/27, 35/27\n"
     "a6 = 1631/55296, 175/512, 575/13824, 44275/110592, 253/4096\n"
     "b = 37/378, 0, 250/621, 125/594, 0, 512/1771\n"
     "e = 2825/27648, 0, 18575/48384, 13525/55296, 277/14336, 1/4\n"},
    {"dormandprince54",
     "summary = Dormand and Prince\n"
     "order = 5(4)\n"
     "a2 = 1/5\n"
     "a3 = 3/40, 9/40\n"
     "a4 = 44/45, -56/15, 32/9\n"
     "a5 = 19372/6561, -25360/2187, 64448/6561, -212/729\n"
     "a6 = 9017/3168, -355/33, 46732/5247, 49/176, -5103/18656\n"
     "b = 35/384, 0, 500/1113, 125/192, -2187/6784, 11/84, 0\n"
     "a7 = b\n"
     "e = 5179/57600, 0, 7571/16695, 393/640, -92097/339200, 187/2100, 1/40\n"},
    {"bogackishampine32",
     "summary = Bogacki and Shampine\n"
     "order = 3(2)\n"
     "a2 = 1/2\n"
     "a3 = 0, 3/4\n"
     "b = 2/9, 1/3, 4/9, 0\n"
     "a4 = b\n"
     "e = 7/24, 1/4, 1/3, 1/8\n"},
    {"rk4",
     "summary = the classical method of Runge and Kutta\n"
     "order = 4\n"
     "a2 = 1/2\n"
     "a3 = 0, 1/2\n"
     "a4 = 0, 0, 1\n"
     "b = 1/6, 1/3, 1/3, 1/6\n"},
    {"rkf23",
     "summary = Fehlberg\n"
     "order = 2(3)\n"
     "a2 = 1\n"
     "a3 = 1/4, 1/4\n"
     "b = 1/2, 1/2, 0\n"
     "e = 1/6, 1/6, 2/3\n"},
    {"rkf23b",
     "summary = Fehlberg; its estimate is unreliable\n"
     "order = 2(3)\n"
     "a2 = 1/4\n"
     "a3 = -189/800, 729/800\n"
     "b = 214/891, 1/33, 650/891, 0\n"
     "a4 = b\n"
     "e = 533/2106, 0, 800/1053, -1/78\n"},
    {"ceschino24",
     "summary = Ceschino\n"
     "order = 2(4)\n"
     "a2 = 1/4\n"
     "a3 = 0, 1/2\n"
     "b = 1, -2, 2, 0\n"
     "a4 = b\n"
     "e = 1/6, 0, 2/3, 1/6\n"},
    {"merson43",
     "summary = Merson; its estimate is defective\n"
     "order = 4(3)\n"
     "a2 = 1/3\n"
     "a3 = 1/6, 1/6\n"
     "a4 = 1/8, 0, 3/8\n"
     "a5 = 1/2, 0, -3/2, 2\n"
     "b = 1/6, 0, 0, 2/3, 1/6\n"
     "e = 1/10, 0, 3/10, 2/5, 1/5\n"},
    {"zonneveld43",
     "summary = Zonneveld\n"
     "order = 4(3)\n"
     "a2 = 1/2\n"
     "a3 = 0, 1/2\n"
     "a4 = 0, 0, 1\n"
     "a5 = 5/32, 7/32, 13/32, -1/32\n"
     "b = 1/6, 1/3, 1/3, 1/6, 0\n"
     "e = -1/2, 7/3, 7/3, 13/6, -16/3\n"},
    {"fehlberg45",
     "summary = Fehlberg\n"
     "order = 4(5)\n"
     "a2 = 1/4\n"
     "a3 = 3/32, 9/32\n"
     "a4 = 1932/2197, -7200/2197, 7296/2197\n"
     "a5 = 439/216, -8, 3680/513, -845/4104\n"
     "a6 = -8/27, 2, -3544/2565, 1859/4104, -11/40\n"
     "b = 25/216, 0, 1408/2565, 2197/4104, -1/5, 0\n"
     "e = 16/135, 0, 6656/12825, 28561/56430, -9/50, 2/55\n"},
    {"sharpsmart43",
     "summary = Sharp and Smart, without its estimate\n"
     "order = 3\n"
     "a2 = 1/4\n"
     "a3 = -387/625, 762/625\n"
     "a4 = 1/5, 1/5, 3/5\n"
     "b = -1/90, 8/15, 5/18, 1/5\n"},
    {"ssperk-3-3",
     "summary = SSP coefficient 1\n"
     "order = 3(2)\n"
     "a2 = 1\n"
     "a3 = 1/4, 1/4\n"
     "b = 1/6, 1/6, 2/3\n"
     "e:w = 0.291485418878409, 0.291485418878409, 0.417029162243181\n"},
    {"ssperk-4-3",
     "summary = SSP coefficient 2\n"
     "order = 3(2)\n"
     "a2 = 1/2\n"
     "a3 = 1/2, 1/2\n"
     "a4 = 1/6, 1/6, 1/6\n"
     "b = 1/6, 1/6, 1/6, 1/2\n"
     "e = 1/4, 1/4, 1/4, 1/4\n"
     "e:lit = 1/3, 1/3, 1/3, 0\n"
     "e:w = 0.138870252716866, 0.722259494566267, 0.138870252716866, 0\n"},
    {"ssperk-6-4",
     "summary = SSP coefficient 2.29; 13-digit coefficients\n"
     "order = 4(3)\n"
     "a2 = 0.3552975516919\n"
     "a3 = 0.2704882223931, 0.3317866983600\n"
     "a4 = 0.1223997401356, 0.1501381660925, 0.1972127376054\n"
     "a5 = 0.0763425067155, 0.0936433683640, 0.1230044665810, 0.2718245927242\n"
     "a6 = 0.0763425067155, 0.0936433683640, 0.1230044665810, 0.2718245927242, 0.4358156542577\n"
     "b = 0.1522491819555, 0.1867521364225, 0.1555370561501, 0.1348455085546,"
     "     0.2161974490441, 0.1544186678729\n"
     "e:w = 0.1210663237182, 0.2308844004550, 0.0853424972752, 0.3450614904457,"
     "     0.0305351538213, 0.1871101342844\n"},
    {"ssperk-10-4",
     "summary = SSP coefficient 6\n"
     "order = 4(3)\n"
     "a2 = 1/6\n"
     "a3 = 1/6, 1/6\n"
     "a4 = 1/6, 1/6, 1/6\n"
     "a5 = 1/6, 1/6, 1/6, 1/6\n"
     "a6 = 1/15, 1/15, 1/15, 1/15, 1/15\n"
     "a7 = 1/15, 1/15, 1/15, 1/15, 1/15, 1/6\n"
     "a8 = 1/15, 1/15, 1/15, 1/15, 1/15, 1/6, 1/6\n"
     "a9 = 1/15, 1/15, 1/15, 1/15, 1/15, 1/6, 1/6, 1/6\n"
     "a10 = 1/15, 1/15, 1/15, 1/15, 1/15, 1/6, 1/6, 1/6, 1/6\n"
     "b = 1/10, 1/10, 1/10, 1/10, 1/10, 1/10, 1/10, 1/10, 1/10, 1/10\n"
     "e:e4 = 1/5, 0, 0, 3/10, 0, 0, 1/5, 0, 3/10, 0\n"
     "e:e1 = 0, 3/8, 0, 1/8, 0, 0, 0, 3/8, 0, 1/8\n"
     "e:e2 = 3/14, 0, 0, 2/7, 0, 0, 0, 3/7, 0, 1/14\n"
     "e:e3 = 0, 2/9, 0, 0, 5/18, 1/3, 0, 0, 0, 1/6\n"
     "e:e5 = 1/10, 0, 0, 2/5, 0, 3/10, 0, 0, 0, 1/5\n"
     "e:e6 = 1/6, 0, 0, 0, 1/3, 5/18, 0, 0, 2/9, 0\n"
     "e:e7 = 0, 2/5, 0, 1/10, 0, 0, 0, 1/5, 3/10, 0\n"
     "e:e8 = 1/7, 0, 5/14, 0, 0, 0, 0, 3/14, 2/7, 0\n"},
    {"ssperk-2-2", NULL}, {"ssperk-3-2", NULL}, {"ssperk-4-2", NULL}, {"ssperk-9-3", NULL},
    {"ssperk-16-3", NULL}, {"ck43-2n", NULL},
    {"williamson33-2n",
     "summary = Williamson, in 2N form\n"
     "order = 3\n"
     "low_a = 0, -5/9, -153/128\n"
     "low_b = 1/3, 15/16, 8/15\n"},
    {"euler",
     "summary = explicit Euler\n"
     "order = 1\n"
     "b = 1\n"},
    {"impliciteuler",
     "summary = implicit Euler\n"
     "order = 1\n"
     "a1 = 1\n"
     "b = 1\n"},
    {"esdirk23",
     "summary = Jorgensen, Kristensen and Thomsen; L-stable\n"
     "order = 2(3)\n"
     "k = 1 - 1/sqrt(2)\n"
     "a2 = k, k\n"
     "a3 = (1 - k)/2, (1 - k)/2, k\n"
     "b = a3\n"
     "e = (6k - 1)/(12k), 1/(12k(1 - 2k)), (1 - 3k)/(3(1 - 2k))\n"},
    {"esdirk34",
     "summary = Jorgensen, Kristensen and Thomsen; L-stable\n"
     "order = 3(4)\n"
     "g = 0.43586652150845899942\n"
     "a2 = g, g\n"
     "a3 = 0.14073777472470619619, -0.1083655513813208, g\n"
     "b = 0.10239940061991099768, -0.3768784522555561061, 0.83861253012718610911, g\n"
     "a4 = b\n"
     "e = 0.1570248978603249371, 0.1173304413704388487, 0.61667803039212146434,"
     "     0.10896663037711474985\n"},
    {"gauss4",
     "summary = Gauss-Legendre; fully implicit and symplectic\n"
     "order = 4\n"
     "r = sqrt(3)/6\n"
     "a1 = 1/4, 1/4 - r\n"
     "a2 = 1/4 + r, 1/4\n"
     "b = 1/2, 1/2\n"},
    {"radau5",
     "summary = Radau IIA; fully implicit and L-stable\n"
     "order = 5\n"
     "r = sqrt(6)\n"
     "a1 = (88 - 7r)/360, (296 - 169r)/1800, (-2 + 3r)/225\n"
     "a2 = (296 + 169r)/1800, (88 + 7r)/360, (-2 - 3r)/225\n"
     "a3 = (16 - r)/36, (16 + r)/36, 1/9\n"
     "b = a3\n"},
    {"sspirk-2-2", NULL}, {"sspirk-4-2", NULL}, {"sspirk-3-3", NULL}, {"sspirk-4-3", NULL},
    {NULL, NULL}};
/* clang-format on */
