/* The twins of attributes.py. */

#include "call.h"

enum { COEF, CHECKED, DOMAIN_, WINDOW, BASIS, SYMBOL, FRAME, STAMP, INIT, PLAIN_INIT, NAMES };
static PyObject *names[NAMES], *object_new;

static int
intern_names(void)
{
    const char *text[NAMES] = {"coef",    "_checked", "domain", "window",   "_basis",
                               "_symbol", "frame",    "stamp",  "__init__", "_plain_init"};
    for (int i = 0; i < NAMES; i++)
        if (!names[i] && !(names[i] = PyUnicode_InternFromString(text[i])))
            return FAILED;
    if (!object_new)
        object_new = PyObject_GetAttrString((PyObject *)&PyBaseObject_Type, "__new__");
    return object_new ? DONE : FAILED;
}

/* The data of a vector of float64, or NULL for anything else. */
static const double *
vector_of(PyObject *object)
{
    PyArrayObject *array = (PyArrayObject *)object;
    const int plain = object && PyArray_CheckExact(object) && PyArray_NDIM(array) == 1
                      && PyArray_TYPE(array) == NPY_DOUBLE && PyArray_ISCARRAY_RO(array);
    return plain ? PyArray_DATA(array) : NULL;
}

static const double *
interval_of(PyObject *object)
{
    const double *ends = vector_of(object);
    return ends && PyArray_DIM((PyArrayObject *)object, 0) == 2 ? ends : NULL;
}

/* Gives NULL for no holder, so that a chain of lookups needs one check. */
static PyObject *
attribute(PyObject *holder, int name)
{
    return holder && !PyErr_Occurred() ? PyObject_GetAttr(holder, names[name]) : NULL;
}

/* Whether two objects have the same attribute. Only the identity is compared. */
static int
share(PyObject *a, int name, PyObject *b, int other_name)
{
    PyObject *first = attribute(a, name), *second = attribute(b, other_name);
    const int same = first && first == second;
    Py_XDECREF(first), Py_XDECREF(second);
    return same;
}

/* None, unless a lookup has failed for a reason other than a missing attribute. */
static PyObject *
unusual(void)
{
    if (PyErr_Occurred() && !PyErr_ExceptionMatches(PyExc_AttributeError))
        return NULL;
    PyErr_Clear();
    return Py_NewRef(Py_None);
}

static int
has_arity(Py_ssize_t nargs, int arity)
{
    if (nargs != arity)
        PyErr_Format(PyExc_TypeError, "expected %d arguments, got %zd", arity, nargs);
    return nargs == arity;
}

static PyObject *
unchanged(PyObject *Py_UNUSED(module), PyObject *lookups)
{
    const Py_ssize_t count = PyTuple_Size(lookups);
    int same = count > 0;
    for (Py_ssize_t k = 0; same && k < count; k++) {
        PyObject *lookup = PyTuple_GetItem(lookups, k), *value = PyTuple_GetItem(lookup, 2);
        if (!value)
            return NULL;
        PyObject *own = PyTuple_GetItem(lookup, 0), *name = PyTuple_GetItem(lookup, 1);
        PyObject *found = value == Py_None ? NULL : PyObject_GetItem(own, name);
        same = value == Py_None ? PySequence_Contains(own, name) == 0 : found == value;
        Py_XDECREF(found);
    }
    if (PyErr_Occurred() && !PyErr_ExceptionMatches(PyExc_KeyError))
        return NULL;
    PyErr_Clear();
    return PyBool_FromLong(same);
}

static PyObject *
current_coefficients(PyObject *p, int of_any_type)
{
    const size_t size = 2 * sizeof(double);
    PyObject *coef = attribute(p, COEF), *checked = attribute(p, CHECKED);
    const int fits = coef == checked && (of_any_type || vector_of(coef));
    PyObject *basis = attribute(fits ? p : NULL, BASIS);
    PyObject *frame = attribute(basis, FRAME), *stamp = attribute(frame, STAMP);
    int same = stamp && PyBytes_CheckExact(stamp) && (size_t)PyBytes_Size(stamp) == 2 * size;
    for (size_t k = 0; same && k < 2; k++) {
        PyObject *own = attribute(p, k ? WINDOW : DOMAIN_);
        const double *ends = interval_of(own);
        same = ends && !memcmp(ends, PyBytes_AsString(stamp) + k * size, size);
        Py_XDECREF(own);
    }
    Py_XDECREF(checked), Py_XDECREF(basis), Py_XDECREF(frame), Py_XDECREF(stamp);
    if (same)
        return coef;
    Py_XDECREF(coef);
    return unusual();
}

static PyObject *
current(PyObject *Py_UNUSED(module), PyObject *p)
{
    return current_coefficients(p, 1);
}

static PyObject *
usual(PyObject *Py_UNUSED(module), PyObject *p)
{
    return current_coefficients(p, 0);
}

static PyObject *
twin(PyObject *module, PyObject *const *args, Py_ssize_t nargs)
{
    if (!has_arity(nargs, 2))
        return NULL;
    PyObject *p = args[0], *other = args[1];
    const int alike = Py_TYPE(p) == Py_TYPE(other) && share(p, BASIS, other, BASIS);
    PyObject *mine = attribute(alike ? p : NULL, SYMBOL);
    PyObject *theirs = attribute(mine ? other : NULL, SYMBOL);
    const int same = theirs && PyObject_RichCompareBool(mine, theirs, Py_EQ) > 0;
    Py_XDECREF(mine), Py_XDECREF(theirs);
    return same ? usual(module, other) : unusual();
}

static PyObject *
copied_floats(PyObject *Py_UNUSED(module), PyObject *values)
{
    const double *data = vector_of(values);
    npy_intp size = data ? PyArray_DIM((PyArrayObject *)values, 0)
                         : PyList_CheckExact(values) ? PyList_Size(values) : 0;
    PyObject *copy = size ? PyArray_SimpleNew(1, &size, NPY_DOUBLE) : Py_NewRef(Py_None);
    if (!size || !copy)
        return copy;
    double *out = PyArray_DATA((PyArrayObject *)copy);
    if (data)
        memcpy(out, data, (size_t)size * sizeof(double));
    for (npy_intp j = 0; !data && j < size; j++) {
        /* By the sequence protocol, whose reference is safe from other threads */
        PyObject *item = PySequence_GetItem(values, j);
        const int plain = item && PyFloat_CheckExact(item);
        out[j] = plain ? PyFloat_AsDouble(item) : 0.0;
        Py_XDECREF(item);
        if (!plain) {
            Py_DECREF(copy);
            return unusual();
        }
    }
    return copy;
}

static PyObject *
copy_of_interval(PyObject *interval)
{
    if (interval_of(interval))
        return copied_floats(NULL, interval);
    return interval ? PyObject_CallMethod(interval, "copy", NULL) : NULL;
}

static PyObject *
hold(PyObject *Py_UNUSED(module), PyObject *const *args, Py_ssize_t nargs)
{
    if (!has_arity(nargs, 4))
        return NULL;
    PyObject *frame = attribute(args[1], FRAME);
    PyObject *values[] = {args[2], args[2], NULL, NULL, args[1], args[3]};
    for (int name = DOMAIN_; name <= WINDOW; name++) {
        PyObject *known = attribute(frame, name);
        values[name] = copy_of_interval(known);
        Py_XDECREF(known);
    }
    int failed = !values[DOMAIN_] || !values[WINDOW];
    for (int name = COEF; name <= SYMBOL && !failed; name++)
        failed = PyObject_SetAttr(args[0], names[name], values[name]) < 0;
    Py_XDECREF(frame), Py_XDECREF(values[DOMAIN_]), Py_XDECREF(values[WINDOW]);
    return failed ? NULL : Py_NewRef(Py_None);
}

static PyObject *
build(PyObject *module, PyObject *const *args, Py_ssize_t nargs)
{
    if (!has_arity(nargs, 3))
        return NULL;
    PyObject *cls = args[0], *series = args[1];
    const int is_pair = PyTuple_Check(series) && PyTuple_Size(series) == 2;
    PyObject *given = is_pair ? PyTuple_GetItem(series, 1) : NULL;
    if (!PyType_Check(cls) || !given || !PyArray_Check(given))
        return PyErr_Format(PyExc_TypeError, "expected a class, and a basis with an array");
    PyArrayObject *array = (PyArrayObject *)given;
    const int sliced = PyArray_NDIM(array) == 1 && PyArray_BASE(array);
    PyObject *coef = sliced ? PyArray_NewCopy(array, NPY_CORDER) : Py_NewRef(given);
    PyObject *result = coef ? PyObject_CallFunctionObjArgs(object_new, cls, NULL) : NULL;
    PyObject *state[] = {result, PyTuple_GetItem(series, 0), coef, args[2]};
    PyObject *held = result ? hold(module, state, 4) : NULL;
    Py_XDECREF(coef), Py_XDECREF(held);
    if (held && share(cls, INIT, cls, PLAIN_INIT))
        return result;
    PyObject *own = PyErr_Occurred() ? NULL : PyObject_CallMethod(result, "_constructed", NULL);
    Py_XDECREF(result);
    return own;
}
