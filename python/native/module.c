/* The module itself, and the conversions that all its functions share. */
#include "native.h"

PyObject *native_raise(const pairdex_error *error)
{
    PyObject *errors = PyImport_ImportModule("pairdex._errors");
    if (errors == NULL)
        return NULL;
    PyObject *exception = PyObject_CallMethod(errors, "exception_for", "iiy", (int)error->code,
                                              error->system_errno, error->message);
    Py_DECREF(errors);
    if (exception != NULL)
        PyErr_SetObject((PyObject *)Py_TYPE(exception), exception);
    Py_XDECREF(exception);
    return NULL;
}

bool native_text(PyObject *object, pairdex_text *text)
{
    Py_ssize_t size = 0;
    char *bytes = NULL;
    if (PyUnicode_Check(object))
        text->data = PyUnicode_AsUTF8AndSize(object, &size);
    else
        text->data = PyBytes_AsStringAndSize(object, &bytes, &size) == 0 ? bytes : NULL;
    text->size = (size_t)size;
    return text->data != NULL;
}

PyObject *native_string(pairdex_text text)
{
    return PyUnicode_DecodeUTF8(text.data, (Py_ssize_t)text.size, "surrogateescape");
}

void *native_array(Py_ssize_t count, size_t size_bytes)
{
    /* The count is often that of a tuple, which may have failed to be one. */
    if (PyErr_Occurred())
        return NULL;
    void *array = PyMem_Calloc((size_t)count + 1, size_bytes);
    if (array == NULL)
        (void)PyErr_NoMemory();
    return array;
}

pairdex_weighted_term *native_vector(PyObject *tuple, size_t *count)
{
    Py_ssize_t size = PyTuple_Size(tuple) / 2;
    pairdex_weighted_term *vector = native_array(size, sizeof *vector);
    bool ok = vector != NULL;
    for (Py_ssize_t i = 0; ok && i < size; i++) {
        vector[i].weight = PyFloat_AsDouble(PyTuple_GetItem(tuple, 2 * i + 1));
        ok = !PyErr_Occurred() && native_text(PyTuple_GetItem(tuple, 2 * i), &vector[i].term);
    }
    *count = (size_t)size;
    if (ok)
        return vector;
    PyMem_Free(vector);
    return NULL;
}

static PyObject *find_option(PyObject *module, PyObject *message)
{
    (void)module;
    pairdex_text text;
    pairdex_option_mention found;
    if (!native_text(message, &text))
        return NULL;
    if (!pairdex_find_option(text.data, &found))
        Py_RETURN_NONE;
    return Py_BuildValue("nns", (Py_ssize_t)found.from, (Py_ssize_t)found.until, found.name);
}

PyMODINIT_FUNC PyInit__native(void); /* NOLINT(bugprone-reserved-identifier): Python's rule */

PyMODINIT_FUNC PyInit__native(void)
{
    static PyMethodDef functions[] = {{"find_option", find_option, METH_O, NULL}, {0}};
    static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "pairdex._native",
                                     .m_size = -1, .m_methods = functions};
    PyObject *module = PyModule_Create(&definition);
    if (module != NULL && (PyModule_AddStringConstant(module, "version", pairdex_version()) < 0 ||
                           PyModule_AddFunctions(module, native_monitor_functions) < 0 ||
                           PyModule_AddFunctions(module, native_reading_functions) < 0 ||
                           PyModule_AddFunctions(module, native_search_functions) < 0 ||
                           PyModule_AddFunctions(module, native_writing_functions) < 0))
        Py_CLEAR(module);
    return module;
}
