/* An open index as a capsule. It closes with the last reference, and every call holds one, so no
 * thread can close it under another. */
#ifndef PDX_PYTHON_READING_H
#define PDX_PYTHON_READING_H

#include "native.h"

/* The index in a capsule, or NULL with an exception. */
pairdex_index *native_index_of(PyObject *capsule);

#endif
