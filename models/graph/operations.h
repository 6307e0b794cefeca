/* What the nodes of a graph and the instructions of bytecode can do. */
#ifndef MODELS_GRAPH_OPERATIONS_H
#define MODELS_GRAPH_OPERATIONS_H

#include <stdbool.h>

typedef enum {
    OP_CONSTANT,
    OP_UNIFORM, /* a number that each call gives, such as the time */
    OP_PLACE,   /* a coordinate, a wavenumber, or the number of a shell */
    OP_FIELD,   /* a real part of the state, or of a second vector like it */
    OP_STREAM,  /* an array in memory */

    /* Linear operators on the field b, which have no meaning at a single point. */
    OP_FILTER, /* each mode times the symbol a, and times i if that is odd */
    OP_KEPT,   /* its kept modes, which are formed once and as a whole */
    OP_EITHER, /* the field a, whose kept modes b gives more cheaply */

    OP_ADD,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_SQRT,
    OP_ABS,
    OP_POWER,
    OP_EXP,
    OP_LOG,
    OP_SIN,
    OP_COS,
    OP_TAN,
    OP_SINH,
    OP_COSH,
    OP_TANH,
    OP_ANGLE, /* of the point (b, a) */
    OP_LESS,  /* comparisons give 1 or 0 */
    OP_AT_MOST,
    OP_EQUAL,
    OP_MASKED,   /* a where b is not 0, and else 0 */
    OP_SCRAMBLE, /* a hash of both, uniform in (0, 1) */

    /* Only in bytecode. */
    OP_SUBTRACT,
    OP_ADD_PRODUCT, /* c + a b */
    OP_SUB_PRODUCT,
    OP_AND,
    OP_LARGER,
    OP_ALIGN,
    OP_STORE
} operation;

static inline bool operation_compares(operation op) {
    return op == OP_LESS || op == OP_AT_MOST || op == OP_EQUAL;
}

/* For the operations of a graph that act point by point. */
double operation_apply(operation op, double a, double b);
const char *operation_name(operation op);

#endif
