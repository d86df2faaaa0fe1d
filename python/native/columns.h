/* What callbacks collect without the GIL: arrays of numbers, and of strings in Arrow's layout. Each
 * starts zeroed, and remembers a failed allocation until it is handed to Python. */
#ifndef PDX_PYTHON_COLUMNS_H
#define PDX_PYTHON_COLUMNS_H

#include "native.h"

typedef struct native_buffer {
    char *data;
    size_t size, capacity;
    bool failed;
} native_buffer;

bool native_append(native_buffer *buffer, const void *data, size_t size);
/* A bytes object with its contents. It frees the buffer. */
PyObject *native_buffer_take(native_buffer *buffer);

/* The strings "a" and "bc" are the bytes "abc" and the 64-bit offsets 0, 1, 3. */
typedef struct native_strings {
    native_buffer bytes, offsets;
} native_strings;

/* Adds a string: `text`, after whatever was appended to `bytes` since the last one. */
bool native_add_string(native_strings *strings, pairdex_text text);
/* Keeps only the first `count`, if it has more. */
void native_strings_cut(native_strings *strings, size_t count);
/* The tuple (bytes, offsets). It frees the strings. */
PyObject *native_strings_take(native_strings *strings);

#endif
