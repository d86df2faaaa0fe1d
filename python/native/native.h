/* pairdex._native: the public header's calls as Python functions. It only converts values; the
 * package around it (python/pairdex) gives them their shape.
 *
 * Every call of the library runs without the GIL, and no callback takes it. Callbacks append to C
 * buffers instead, which become a few bytes objects when the call returns. */
#ifndef PDX_PYTHON_NATIVE_H
#define PDX_PYTHON_NATIVE_H

#define PY_SSIZE_T_CLEAN
#define Py_LIMITED_API 0x030B0000
#include <Python.h>

#include "pairdex.h"

/* Raises what pairdex._errors makes of the error, and returns NULL. */
PyObject *native_raise(const pairdex_error *error);
/* The bytes of a str or of a bytes object, which must outlive them. */
bool native_text(PyObject *object, pairdex_text *text);
/* A str. Bytes that are not UTF-8 become surrogates, as in file names. */
PyObject *native_string(pairdex_text text);
/* Zeroed, or NULL with an exception. It is freed with PyMem_Free. */
void *native_array(Py_ssize_t count, size_t size_bytes);
/* Reads a tuple of terms and weights in turn. The caller frees it with PyMem_Free. */
pairdex_weighted_term *native_vector(PyObject *tuple, size_t *count);

/* Each file's functions. python/pairdex/_native.pyi describes them. */
extern PyMethodDef native_monitor_functions[], native_reading_functions[],
    native_search_functions[], native_writing_functions[];

#endif
