/* Fills the library's structures of options from dicts whose keys are the members' names. A dict
 * must outlive the structure, which points into its strings. */
#ifndef PDX_PYTHON_MEMBERS_H
#define PDX_PYTHON_MEMBERS_H

#include "native.h"

/* All of a call's options. */
typedef struct native_options {
    pairdex_runtime runtime;
    pairdex_build_options build;
    pairdex_open_options open;
    pairdex_query_file_options query_file;
    pairdex_search_options search;
} native_options;

/* A key is such as "build.freqs". After success, the caller frees the options. */
bool native_options_read(PyObject *given, native_options *options);
void native_options_free(native_options *options);

/* The strings of a tuple of bytes, which outlives them. The caller frees it with PyMem_Free. */
const char **native_paths(PyObject *tuple, size_t *count);

#endif
