#include "python/native/native.h"

PyObject *raise_failure(const expint_error *error) {
    if (PyErr_Occurred())
        return NULL;
    PyObject *errors = PyImport_ImportModule("expturb._errors");
    PyObject *kind = !errors ? NULL
                     : error->status == EXPINT_NO_MEMORY
                         ? Py_NewRef(PyExc_MemoryError)
                         : PyObject_GetAttrString(errors, error->status == EXPINT_BAD_INPUT
                                                              ? "InputError"
                                                              : "IntegrationError");
    if (kind)
        PyErr_Format(kind, "%s", error->message);
    Py_XDECREF(kind);
    Py_XDECREF(errors);
    return NULL;
}
