/* The extension module. Each header has the kernels of the Python file of its
 * name, for float64 and with the same arguments. A kernel writes its last argument,
 * and returns whether all of that is finite. Given a shape there instead, it returns a
 * new array, or None unless all its arguments are float64 and all of that is finite.
 *
 * Two more arguments make a call a batch: the number of entries, and a bit for each
 * argument that has the entries on its last axis. */

#include <pyconfig.h>
#ifndef Py_GIL_DISABLED /* Free-threaded Python has no limited API. */
#define Py_LIMITED_API 0x030b0000
#endif
#include <Python.h>

#define NPY_NO_DEPRECATED_API NPY_2_0_API_VERSION
#include <numpy/arrayobject.h>

#include "attributes.h"
#include "bands.h"
#include "compensated.h"
#include "gauss.h"
#include "nested.h"
#include "pivots.h"
#include "products.h"
#include "roots.h"
#include "values.h"
#include "verdicts.h"

static int
take_argument(Call *call, int i, PyObject *argument, int is_output)
{
    call->arrays[i] = NULL;
    if (!is_output && (PyFloat_CheckExact(argument) || PyLong_CheckExact(argument))) {
        call->number[i] = PyFloat_AsDouble(argument);
        call->data[i] = &call->number[i];
        call->size[i] = 1;
        return PyErr_Occurred() ? FAILED : DONE;
    }
    PyArrayObject *array = (PyArrayObject *)argument;
    if (!PyArray_Check(argument) || PyArray_TYPE(array) != NPY_DOUBLE) {
        PyErr_Format(PyExc_TypeError, "argument %d must be an array of float64", i + 1);
        return FAILED;
    }
    if (is_output && !PyArray_ISCARRAY(array)) {
        PyErr_SetString(PyExc_ValueError, "the output must be contiguous and writable");
        return FAILED;
    }
    if (PyArray_ISCARRAY_RO(array))
        call->arrays[i] = Py_NewRef(argument);
    else if (!(call->arrays[i] = PyArray_FROM_OTF(argument, NPY_DOUBLE, NPY_ARRAY_IN_ARRAY)))
        return FAILED;
    array = (PyArrayObject *)call->arrays[i];
    call->data[i] = PyArray_DATA(array);
    call->size[i] = 1;
    for (int axis = 0; axis < PyArray_NDIM(array); axis++)
        call->size[i] *= PyArray_DIM(array, axis);
    return DONE;
}

static int
is_double(PyObject *argument)
{
    return PyArray_Check(argument) ? PyArray_TYPE((PyArrayObject *)argument) == NPY_DOUBLE
                                   : PyFloat_CheckExact(argument) || PyLong_CheckExact(argument);
}

/* Runs a kernel on each entry in turn. `columns` has room for one of each argument. */
static int
run_batch(Call *call, int (*kernel)(Call *), int arity, ptrdiff_t count, long batched,
          double *columns)
{
    double *whole_array[MAX_ARGUMENTS];
    const int last = arity - 1;
    for (int i = 0; i < arity; i++) {
        whole_array[i] = call->data[i];
        if (batched >> i & 1) {
            call->data[i] = columns;
            columns += call->size[i] /= count;
        }
    }
    int status = DONE;
    for (ptrdiff_t entry = 0; entry < count && status == DONE; entry++) {
        for (int i = 0; i < last; i++)
            for (ptrdiff_t j = 0; batched >> i & 1 && j < call->size[i]; j++)
                call->data[i][j] = whole_array[i][j * count + entry];
        status = kernel(call);
        for (ptrdiff_t j = 0; j < call->size[last]; j++)
            whole_array[last][j * count + entry] = call->data[last][j];
        if (status == DONE)
            status = pace(call, 100.0 + (double)call->size[last]);
    }
    call->data[last] = whole_array[last];
    call->size[last] *= count;
    return status;
}

static PyObject *
run(int (*kernel)(Call *), int arity, PyObject *const *args, Py_ssize_t nargs)
{
    if (nargs != arity && nargs != arity + 2)
        return PyErr_Format(PyExc_TypeError, "expected %d arguments, got %zd", arity, nargs);
    Call call;
    call.memory = NULL, call.released = NULL, call.work = 0.0, call.is_batch = nargs > arity;
    double *columns = NULL;
    int status = DONE, taken = 0, finite = 0;
    for (; taken < arity && status == DONE; taken++)
        status = take_argument(&call, taken, args[taken], taken == arity - 1);
    if (status == DONE && nargs == arity)
        status = kernel(&call);
    else if (status == DONE) {
        const ptrdiff_t count = PyLong_AsSsize_t(args[arity]);
        const long batched = PyErr_Occurred() ? 0 : PyLong_AsLong(args[arity + 1]);
        size_t room = 1;
        for (int i = 0; i < arity && count > 0; i++)
            room += (size_t)((batched >> i & 1) * (call.size[i] / count));
        if (PyErr_Occurred())
            status = FAILED;
        else if (count < 1 || !(batched >> (arity - 1) & 1))
            status = MISFIT;
        else if (!(columns = PyMem_Calloc(room, sizeof(double))))
            PyErr_NoMemory(), status = FAILED;
        else
            status = run_batch(&call, kernel, arity, count, batched, columns);
    }
    if (status == DONE)
        finite = all_finite(call.data[arity - 1], call.size[arity - 1]);
    if (call.released)
        PyEval_RestoreThread(call.released);
    PyMem_Free(call.memory);
    PyMem_Free(columns);
    while (taken--)
        Py_XDECREF(call.arrays[taken]);
    if (status == MISFIT)
        PyErr_SetString(PyExc_ValueError, "the sizes of the arguments do not fit together");
    return status == DONE ? PyBool_FromLong(finite) : NULL;
}

static PyObject *
new_output(PyObject *shape)
{
    const int is_tuple = PyTuple_CheckExact(shape);
    const Py_ssize_t axes = is_tuple ? PyTuple_Size(shape) : 1;
    npy_intp sizes[2];
    if (axes > 2)
        return PyErr_Format(PyExc_ValueError, "the output may have two axes at most");
    for (int i = 0; i < axes && !PyErr_Occurred(); i++)
        sizes[i] = PyLong_AsSsize_t(is_tuple ? PyTuple_GetItem(shape, i) : shape);
    return PyErr_Occurred() ? NULL : PyArray_SimpleNew((int)axes, sizes, NPY_DOUBLE);
}

/* `run`, on a new output if the last argument is a shape. */
static PyObject *
dispatch(int (*kernel)(Call *), int arity, PyObject *const *args, Py_ssize_t nargs)
{
    const int last = arity - 1;
    if (nargs != arity || !(PyLong_CheckExact(args[last]) || PyTuple_CheckExact(args[last])))
        return run(kernel, arity, args, nargs);
    PyObject *all[MAX_ARGUMENTS];
    for (int i = 0; i < last; i++)
        if (!is_double(all[i] = args[i]))
            return Py_NewRef(Py_None);
    all[last] = new_output(args[last]);
    PyObject *finite = all[last] ? run(kernel, arity, all, nargs) : NULL;
    PyObject *result = finite ? Py_NewRef(finite == Py_True ? all[last] : Py_None) : NULL;
    Py_XDECREF(finite), Py_XDECREF(all[last]);
    return result;
}

#define KERNELS(X)                                                                    \
    X(back_substitute, 3) X(product_rows, 4) X(next_rows, 5) X(band_solve, 4)         \
    X(bidiagonal_solve, 4) X(compensated_product, 5) X(compensated_convolve, 7)       \
    X(nested_values, 6) X(leja, 3) X(eliminate, 5) X(backward_product, 5)             \
    X(backward_products, 5) X(forward_product, 4) X(convolve, 4)                      \
    X(weighted_convolve, 7) X(aberth, 4) X(clenshaw, 4) X(bernstein, 4)               \
    X(barycentric, 5) X(either_form, 8) X(node_product, 3) X(lift_values, 4)          \
    X(estimate_eigenvalues, 4) X(twisted_vectors, 6) X(nested_estimates, 6)           \
    X(verdict, 9) X(comparison, 14) X(weighted_sum, 3) X(differences, 3)

#define WRAPPER(name, arity)                                                          \
    static PyObject *py_##name(PyObject *Py_UNUSED(module), PyObject *const *args,    \
                               Py_ssize_t nargs)                                      \
    {                                                                                 \
        return dispatch(name, arity, args, nargs);                                    \
    }
KERNELS(WRAPPER)

#define FAST(name, function) {#name, (PyCFunction)(void (*)(void))function, METH_FASTCALL, NULL},
#define METHOD(name, arity) FAST(name, py_##name)
static PyMethodDef methods[] = {
    KERNELS(METHOD)
    FAST(twin, twin) FAST(hold, hold) FAST(build, build)
    {"unchanged", unchanged, METH_O, NULL},
    {"copied_floats", copied_floats, METH_O, NULL},
    {"current", current, METH_O, NULL},
    {"usual", usual, METH_O, NULL},
    {NULL, NULL, 0, NULL},
};

static PyModuleDef_Slot slots[] = {
#ifdef Py_GIL_DISABLED
    {Py_mod_gil, Py_MOD_GIL_NOT_USED}, /* The kernels share no state. */
#endif
    {0, NULL},
};

static PyModuleDef definition = {
    .m_base = PyModuleDef_HEAD_INIT,
    .m_name = "polyclasses._kernels._compiled",
    .m_methods = methods,
    .m_slots = slots,
};

PyMODINIT_FUNC
PyInit__compiled(void)
{
    if (PyArray_ImportNumPyAPI() < 0 || intern_names() < 0)
        return NULL;
    return PyModuleDef_Init(&definition);
}
