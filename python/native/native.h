/* The bridge from Python to libexpint. Arrays come as buffers, so it needs nothing of NumPy. */
#ifndef PYTHON_NATIVE_NATIVE_H
#define PYTHON_NATIVE_NATIVE_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include "expint/expint.h"

extern PyType_Spec integrator_spec;

/* Sets the exception for a failure of the library, unless a callback has set one. Returns null. */
PyObject *raise_failure(const expint_error *error);

#endif
