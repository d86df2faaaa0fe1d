/* Loads a shared library when an input first needs it. Linking it would make every command load it
 * and all that it depends on, which takes longer than answering a query. */
#ifndef PDX_INPUT_STREAM_LIBRARY_H
#define PDX_INPUT_STREAM_LIBRARY_H

#include <stddef.h>

/* A function of the library, and the place of its pointer in the caller's table of calls. */
typedef struct pdx_symbol {
    const char *name;
    size_t offset;
} pdx_symbol;

/* Stores the address of each symbol in `calls`. Returns NULL, or else the loader's complaint. The
 * library is never unloaded, so the addresses stay valid, and a further call is quick. */
const char *pdx_library_load(const char *soname, const pdx_symbol *symbols, size_t count,
                             void *calls);

#endif
