/* An integrator whose callbacks are Python's. Each gets a fresh copy of the state, and runs in the
 * caller's floating-point mode. */
#include "python/native/native.h"

#include "expint/base/error.h"
#include "expint/base/machine.h"

#include <string.h>

enum { NEW_ARRAY, CONVERT, SOURCE, APPLY, CALLABLES };
enum { DIAGONAL, DIAGONAL_IMAG, DENSE, ROWS, COLUMNS, VALUES, BLOCKS, ATOLS, ARRAYS };

typedef struct {
    PyObject base;
    PyObject *callables[CALLABLES];
    Py_buffer arrays[ARRAYS];
    size_t size, components;
    const double **blocks; /* into that array: the real parts, and then any imaginary ones */
    Py_ssize_t shape[PyBUF_MAX_NDIM]; /* of the arrays that export_state gives */
    int rank;
    bool is_complex, is_busy;
    xp_float_mode callers_mode;
    expint_method *method;
    expint *integrator;
    double *fresh; /* what expint_save gave before the first step */
} integrator;

static void to_planes(const integrator *self, const double *packed, double *state) {
    const size_t size = self->size, stride = expint_stride(size);
    for (size_t c = 0; c < self->components; c++) {
        if (!self->is_complex)
            memcpy(state + c * stride, packed + c * size, size * sizeof *state);
        for (size_t i = 0; self->is_complex && i < size; i++) {
            state[2 * c * stride + i] = packed[2 * (c * size + i)];
            state[(2 * c + 1) * stride + i] = packed[2 * (c * size + i) + 1];
        }
    }
}

static void from_planes(const integrator *self, const double *state, double *packed) {
    const size_t size = self->size, stride = expint_stride(size);
    for (size_t c = 0; c < self->components; c++) {
        if (!self->is_complex)
            memcpy(packed + c * size, state + c * stride, size * sizeof *state);
        for (size_t i = 0; self->is_complex && i < size; i++) {
            packed[2 * (c * size + i)] = state[2 * c * stride + i];
            packed[2 * (c * size + i) + 1] = state[(2 * c + 1) * stride + i];
        }
    }
}

static bool has_state_bytes(const integrator *self, const Py_buffer *view) {
    if ((size_t)view->len == (self->components * self->size << self->is_complex) * sizeof(double))
        return true;
    PyErr_SetString(PyExc_ValueError, "the array is not of the state's size");
    return false;
}

static PyObject *export_state(integrator *self, const double *state) {
    PyObject *array = PyObject_CallNoArgs(self->callables[NEW_ARRAY]);
    Py_buffer view;
    if (!array || PyObject_GetBuffer(array, &view, PyBUF_CONTIG) != 0) {
        Py_XDECREF(array);
        return NULL;
    }
    if (has_state_bytes(self, &view))
        from_planes(self, state, view.buf);
    else
        Py_CLEAR(array);
    self->rank = view.ndim;
    for (int d = 0; d < view.ndim; d++)
        self->shape[d] = view.shape[d];
    PyBuffer_Release(&view);
    return array;
}

/* Fails, with no exception, for all but an array of the state's own type and shape. */
static bool import_state(const integrator *self, PyObject *array, double *state) {
    Py_buffer view;
    if (PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS | PyBUF_FORMAT) != 0) {
        PyErr_Clear();
        return false;
    }
    bool fits = view.format && strcmp(view.format, self->is_complex ? "Zd" : "d") == 0 &&
                view.ndim == self->rank;
    for (int d = 0; fits && d < self->rank; d++)
        fits = view.shape[d] == self->shape[d];
    if (fits)
        to_planes(self, view.buf, state);
    PyBuffer_Release(&view);
    return fits;
}

static int call_back(integrator *self, int which, double t, const double *y, double *out) {
    const xp_float_mode librarys_mode = xp_get_float_mode() & XP_FLUSH_BITS;
    xp_restore_float_mode(self->callers_mode);
    PyObject *arguments[] = {PyFloat_FromDouble(t), NULL}, *result = NULL;
    if (arguments[0] && PyErr_CheckSignals() == 0 && (arguments[1] = export_state(self, y)))
        result = PyObject_Vectorcall(self->callables[which], arguments, 2, NULL);
    if (result && !import_state(self, result, out)) {
        Py_SETREF(result, PyObject_CallOneArg(self->callables[CONVERT], result));
        if (result && !import_state(self, result, out)) {
            PyErr_SetString(PyExc_TypeError, "the result is not an array like the state");
            Py_CLEAR(result);
        }
    }
    const int code = result ? 0 : 1;
    Py_XDECREF(result);
    Py_XDECREF(arguments[0]);
    Py_XDECREF(arguments[1]);
    if (librarys_mode == XP_FLUSH_BITS)
        xp_flush_subnormals();
    return code;
}

static int source(double t, const double *y, double *out, void *user) {
    return call_back(user, SOURCE, t, y, out);
}

static int apply(const double *x, double *out, void *user) {
    return call_back(user, APPLY, 0, x, out);
}

static bool enter(integrator *self) {
    if (self->is_busy || !self->callables[SOURCE]) {
        PyErr_SetString(PyExc_RuntimeError, "this integrator is in the middle of a step");
        return false;
    }
    self->is_busy = true;
    self->callers_mode = xp_get_float_mode() & XP_FLUSH_BITS;
    return true;
}

static bool leave(integrator *self, expint_status status, const expint_error *error) {
    self->is_busy = false;
    if (status != EXPINT_OK)
        raise_failure(error);
    return status == EXPINT_OK;
}

/* The array holds one or two stacks of n x n x size values. What is zero for all entries is left
 * out, so that the library sees which components are not coupled. */
static bool list_blocks(integrator *self, expint_problem *problem) {
    const Py_buffer *stacks = &self->arrays[BLOCKS];
    const size_t n = self->components, count = (size_t)stacks->len / sizeof(double) / self->size;
    if (!(self->blocks = PyMem_Calloc(count, sizeof *self->blocks)))
        return false;
    for (size_t at = 0; at < count * self->size; at++) {
        const double *value = (const double *)stacks->buf + at;
        if (*value != 0)
            self->blocks[at / self->size] = value - at % self->size;
    }
    problem->block_size = n;
    problem->blocks = self->blocks;
    problem->blocks_imag = count > n * n ? self->blocks + n * n : NULL;
    return true;
}

static expint_status build(integrator *self, const char *method, expint_options *options,
                           expint_error *error) {
    const Py_buffer *arrays = self->arrays;
    expint_problem problem = {.size = self->size,
                              .components = self->components,
                              .is_complex = self->is_complex,
                              .source = source,
                              .user = self,
                              .diagonal = arrays[DIAGONAL].buf,
                              .diagonal_imag = arrays[DIAGONAL_IMAG].buf,
                              .dense = arrays[DENSE].buf,
                              .sparse_rows = arrays[ROWS].buf,
                              .sparse_columns = arrays[COLUMNS].buf,
                              .sparse_values = arrays[VALUES].buf,
                              .apply = self->callables[APPLY] == Py_None ? NULL : apply};
    if (arrays[BLOCKS].buf && self->size > 0 && !list_blocks(self, &problem)) {
        PyErr_NoMemory();
        return EXPINT_NO_MEMORY;
    }
    options->atols = arrays[ATOLS].buf;
    XP_TRY(expint_method_load(method, &self->method, error));
    XP_TRY(expint_create(&problem, self->method, options, &self->integrator, error));
    if (!(self->fresh = PyMem_Calloc(expint_saved_count(self->integrator), sizeof(double)))) {
        PyErr_NoMemory();
        return EXPINT_NO_MEMORY;
    }
    expint_save(self->integrator, self->fresh);
    return EXPINT_OK;
}

/* The package has checked the lengths of the arrays. */
static PyObject *create(PyTypeObject *type, PyObject *arguments, PyObject *keywords) {
    (void)keywords;
    integrator *self = (integrator *)type->tp_alloc(type, 0);
    if (!self)
        return NULL;
    PyObject *given[CALLABLES];
    Py_buffer *arrays = self->arrays;
    expint_options options = {.rtol = 0};
    const char *method = NULL;
    Py_ssize_t size = 0, components = 0;
    int is_complex = 0, norm = 0, phi = 0;
    expint_error error;
    bool is_built = PyArg_ParseTuple(
        arguments, "snnpOOOOz*z*z*z*z*z*z*z*ddddddii", &method, &size, &components, &is_complex,
        &given[NEW_ARRAY], &given[CONVERT], &given[SOURCE], &given[APPLY], &arrays[DIAGONAL],
        &arrays[DIAGONAL_IMAG], &arrays[DENSE], &arrays[ROWS], &arrays[COLUMNS], &arrays[VALUES],
        &arrays[BLOCKS], &arrays[ATOLS], &options.rtol, &options.atol, &options.step,
        &options.start_time, &options.first_step, &options.max_step, &norm, &phi);
    if (is_built) {
        for (int i = 0; i < CALLABLES; i++)
            self->callables[i] = Py_NewRef(given[i]);
        self->size = (size_t)size;
        self->components = (size_t)components;
        self->is_complex = is_complex;
        options.norm = (expint_norm)norm;
        options.phi = (expint_phi_way)phi;
        is_built = enter(self) && leave(self, build(self, method, &options, &error), &error);
    }
    if (!is_built)
        Py_CLEAR(self);
    return (PyObject *)self;
}

static int traverse(PyObject *object, visitproc visit, void *arg) {
    Py_VISIT(Py_TYPE(object));
    for (int i = 0; i < CALLABLES; i++)
        Py_VISIT(((integrator *)object)->callables[i]);
    return 0;
}

static int clear(PyObject *object) {
    for (int i = 0; i < CALLABLES; i++)
        Py_CLEAR(((integrator *)object)->callables[i]);
    return 0;
}

static void destroy(PyObject *object) {
    integrator *self = (integrator *)object;
    PyTypeObject *type = Py_TYPE(object);
    PyObject_GC_UnTrack(object);
    clear(object);
    expint_free(self->integrator);
    expint_method_free(self->method);
    PyMem_Free(self->fresh);
    PyMem_Free((void *)self->blocks);
    for (int i = 0; i < ARRAYS; i++)
        PyBuffer_Release(&self->arrays[i]);
    type->tp_free(object);
    Py_DECREF(type);
}

static expint_status go_back_to(integrator *self, double t, const double *y, expint_error *error) {
    expint_saved_part part;
    for (size_t i = 0; (part = expint_saved_part_at(self->integrator, i)).name; i++)
        if (strcmp(part.name, "time") == 0)
            self->fresh[part.first] = t;
    to_planes(self, y, expint_edit_state(self->integrator));
    return expint_restore(self->integrator, self->fresh, expint_saved_count(self->integrator),
                          error);
}

static PyObject *start(PyObject *object, PyObject *arguments) {
    integrator *self = (integrator *)object;
    double t = 0;
    Py_buffer y;
    expint_error error;
    if (!PyArg_ParseTuple(arguments, "dy*", &t, &y))
        return NULL;
    const bool is_set = has_state_bytes(self, &y) && enter(self) &&
                        leave(self, go_back_to(self, t, y.buf, &error), &error);
    PyBuffer_Release(&y);
    return is_set ? Py_NewRef(Py_None) : NULL;
}

static PyObject *step(PyObject *object, PyObject *argument) {
    integrator *self = (integrator *)object;
    const double limit = PyFloat_AsDouble(argument);
    expint_error error;
    if (PyErr_Occurred() || !enter(self) ||
        !leave(self, expint_step(self->integrator, limit, &error), &error))
        return NULL;
    return PyFloat_FromDouble(expint_time(self->integrator));
}

static PyObject *state_at(PyObject *object, PyObject *argument) {
    integrator *self = (integrator *)object;
    const double t = PyFloat_AsDouble(argument), *state = NULL;
    expint_error error;
    if (PyErr_Occurred() || !enter(self) ||
        !leave(self, expint_state_at(self->integrator, t, &state, &error), &error))
        return NULL;
    return export_state(self, state);
}

static PyObject *counts(PyObject *object, PyObject *unused) {
    (void)unused;
    const expint_progress *p = expint_get_progress(((integrator *)object)->integrator);
    return Py_BuildValue("KKKKK", (unsigned long long)p->steps, (unsigned long long)p->rejected,
                         (unsigned long long)p->source_evaluations,
                         (unsigned long long)p->jacobians, (unsigned long long)p->factorisations);
}

static PyObject *caveat(PyObject *object, PyObject *unused) {
    (void)unused;
    const expint_method_info *info = expint_method_describe(((integrator *)object)->method);
    return Py_BuildValue("zi", info->caveat, info->from_file ? info->digits : 0);
}

static PyObject *cancelled_entry(PyObject *object, PyObject *unused) {
    (void)unused;
    const integrator *self = (integrator *)object;
    const expint_progress *p = expint_get_progress(self->integrator);
    return p->cancellation
               ? PyLong_FromSize_t(p->cancelled_component * self->size + p->cancelled_entry)
               : Py_NewRef(Py_None);
}

static PyMethodDef methods[] = {{"start", start, METH_VARARGS, NULL},
                                {"step", step, METH_O, NULL},
                                {"state_at", state_at, METH_O, NULL},
                                {"counts", counts, METH_NOARGS, NULL},
                                {"caveat", caveat, METH_NOARGS, NULL},
                                {"cancelled_entry", cancelled_entry, METH_NOARGS, NULL},
                                {NULL, NULL, 0, NULL}};

static PyType_Slot slots[] = {{Py_tp_new, create},        {Py_tp_dealloc, destroy},
                              {Py_tp_traverse, traverse}, {Py_tp_clear, clear},
                              {Py_tp_methods, methods},   {0, NULL}};

PyType_Spec integrator_spec = {"expturb._native.Integrator", sizeof(integrator), 0,
                               Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC, slots};
