/* Growing arrays. They use malloc, since Python's allocator needs the GIL. */
#include "columns.h"

#include <stdlib.h>
#include <string.h>

enum { LEAST_BYTES = 256 };

bool native_append(native_buffer *buffer, const void *data, size_t size)
{
    if (size == 0)
        return true;
    if (size > buffer->capacity - buffer->size) {
        size_t capacity = LEAST_BYTES + buffer->size * 2 + size;
        char *larger = realloc(buffer->data, capacity);
        if (larger == NULL) {
            buffer->failed = true;
            return false;
        }
        buffer->data = larger;
        buffer->capacity = capacity;
    }
    memcpy(buffer->data + buffer->size, data, size);
    buffer->size += size;
    return true;
}

PyObject *native_buffer_take(native_buffer *buffer)
{
    PyObject *bytes = buffer->failed
                          ? PyErr_NoMemory()
                          : PyBytes_FromStringAndSize(buffer->data, (Py_ssize_t)buffer->size);
    free(buffer->data);
    *buffer = (native_buffer){0};
    return bytes;
}

static bool add_offset(native_strings *strings, size_t offset)
{
    return native_append(&strings->offsets, &(int64_t){(int64_t)offset}, sizeof(int64_t));
}

bool native_add_string(native_strings *strings, pairdex_text text)
{
    return (strings->offsets.size > 0 || add_offset(strings, 0)) &&
           native_append(&strings->bytes, text.data, text.size) &&
           add_offset(strings, strings->bytes.size);
}

void native_strings_cut(native_strings *strings, size_t count)
{
    int64_t end = 0;
    if (strings->offsets.size <= (count + 1) * sizeof end)
        return;
    memcpy(&end, strings->offsets.data + count * sizeof end, sizeof end);
    strings->offsets.size = (count + 1) * sizeof end;
    strings->bytes.size = (size_t)end;
}

PyObject *native_strings_take(native_strings *strings)
{
    if (strings->offsets.size == 0)
        (void)add_offset(strings, 0);
    return Py_BuildValue("NN", native_buffer_take(&strings->bytes),
                         native_buffer_take(&strings->offsets));
}
