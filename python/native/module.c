#include "python/native/native.h"

static PyObject *refuse_lengths(void) {
    PyErr_SetString(PyExc_ValueError, "the arrays do not fit each other");
    return NULL;
}

static PyObject *fill_phi(int order, const Py_buffer *z, const Py_buffer *out) {
    if (out->len != z->len)
        return refuse_lengths();
    const double *from = z->buf;
    double *to = out->buf, re[EXPINT_MAX_PHI + 1], im[EXPINT_MAX_PHI + 1];
    expint_error error;
    if (expint_phi(0, 0, order, re, im, &error) != EXPINT_OK)
        return raise_failure(&error);
    for (size_t i = 0; i + 1 < (size_t)z->len / sizeof(double); i += 2) {
        if (expint_phi(from[i], from[i + 1], order, re, im, &error) != EXPINT_OK)
            return raise_failure(&error);
        if (i % 0x10000 == 0 && PyErr_CheckSignals() != 0)
            return NULL;
        to[i] = re[order];
        to[i + 1] = im[order];
    }
    Py_RETURN_NONE;
}

static PyObject *fill_matrix_phi(int order, Py_ssize_t side, const Py_buffer *z,
                                 const Py_buffer *out) {
    if (z->len != side * side * (Py_ssize_t)sizeof(double) ||
        (order >= 0 && order <= EXPINT_MAX_PHI && out->len != (order + 1) * z->len))
        return refuse_lengths();
    expint_error error;
    PyThreadState *saved = PyEval_SaveThread();
    const expint_status status = expint_phi_dense((size_t)side, z->buf, order, out->buf, &error);
    PyEval_RestoreThread(saved);
    return status == EXPINT_OK ? Py_NewRef(Py_None) : raise_failure(&error);
}

static PyObject *phi(PyObject *module, PyObject *arguments) {
    (void)module;
    int order = 0;
    Py_ssize_t side = -1;
    Py_buffer z, out;
    if (!PyArg_ParseTuple(arguments, "iy*w*|n", &order, &z, &out, &side))
        return NULL;
    PyObject *result =
        side < 0 ? fill_phi(order, &z, &out) : fill_matrix_phi(order, side, &z, &out);
    PyBuffer_Release(&z);
    PyBuffer_Release(&out);
    return result;
}

static PyObject *usable_cores(PyObject *module, PyObject *unused) {
    (void)module;
    (void)unused;
    return PyLong_FromSize_t(expint_usable_cores());
}

static PyMethodDef functions[] = {{"phi", phi, METH_VARARGS, NULL},
                                  {"usable_cores", usable_cores, METH_NOARGS, NULL},
                                  {NULL, NULL, 0, NULL}};

static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "expturb._native", .m_size = -1,
                                 .m_methods = functions};

PyMODINIT_FUNC PyInit__native(void);

PyMODINIT_FUNC PyInit__native(void) {
    PyObject *module = PyModule_Create(&definition),
             *type = module ? PyType_FromSpec(&integrator_spec) : NULL;
    if (!type || PyModule_AddObjectRef(module, "Integrator", type) != 0 ||
        PyModule_AddStringConstant(module, "version", expint_version()) != 0 ||
        PyModule_AddIntConstant(module, "highest_phi", EXPINT_MAX_PHI) != 0)
        Py_CLEAR(module);
    Py_XDECREF(type);
    return module;
}
