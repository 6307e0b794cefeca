#include "models/graph/operations.h"

#include "models/support/random.h"

#include <string.h>

static double scramble(double a, double b) {
    const double both[] = {a + 0.0, b + 0.0};
    uint64_t bits[2];
    memcpy(bits, both, sizeof bits);
    return ((double)(random_scramble(random_scramble(bits[0] + 1) + bits[1]) >> 12) + 0.5) *
           0x1p-52;
}

static const struct {
    const char *name;
    double (*of_one)(double), (*of_two)(double, double);
} FUNCTIONS[] = {[OP_ADD] = {" + ", NULL, NULL},       [OP_MULTIPLY] = {"*", NULL, NULL},
                 [OP_DIVIDE] = {"/", NULL, NULL},      [OP_SQRT] = {"sqrt", sqrt, NULL},
                 [OP_ABS] = {"abs", fabs, NULL},       [OP_POWER] = {"^", NULL, pow},
                 [OP_EXP] = {"exp", exp, NULL},        [OP_LOG] = {"log", log, NULL},
                 [OP_SIN] = {"sin", sin, NULL},        [OP_COS] = {"cos", cos, NULL},
                 [OP_TAN] = {"tan", tan, NULL},        [OP_SINH] = {"sinh", sinh, NULL},
                 [OP_COSH] = {"cosh", cosh, NULL},     [OP_TANH] = {"tanh", tanh, NULL},
                 [OP_ANGLE] = {"atan2", NULL, NULL},   [OP_LESS] = {" < ", NULL, NULL},
                 [OP_AT_MOST] = {" <= ", NULL, NULL},  [OP_EQUAL] = {" == ", NULL, NULL},
                 [OP_MASKED] = {"masked", NULL, NULL}, [OP_SCRAMBLE] = {"random", NULL, scramble}};

const char *operation_name(operation op) {
    return FUNCTIONS[op].name;
}

/* A comparison hands on a NaN, which would otherwise pass for "no". */
double operation_apply(operation op, double a, double b) {
    switch (op) {
    case OP_ADD:
        return a + b;
    case OP_MULTIPLY:
        return a * b;
    case OP_DIVIDE:
        return a / b;
    case OP_LESS:
        return isunordered(a, b) ? NAN : (double)(a < b);
    case OP_AT_MOST:
        return isunordered(a, b) ? NAN : (double)(a <= b);
    case OP_EQUAL:
        return isunordered(a, b) ? NAN : (double)(a == b);
    case OP_MASKED:
        return b != 0 ? a : 0;
    case OP_ANGLE:
        return atan2(a + 0.0, b + 0.0);
    default:
        return FUNCTIONS[op].of_one ? FUNCTIONS[op].of_one(a) : FUNCTIONS[op].of_two(a, b);
    }
}
