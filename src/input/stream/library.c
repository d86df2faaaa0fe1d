/* Fills a table of function pointers through dlopen. */
#include "input/stream/library.h"

#include <dlfcn.h>
#include <string.h>

const char *pdx_library_load(const char *soname, const pdx_symbol *symbols, size_t count,
                             void *calls)
{
    void *library = dlopen(soname, RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
    if (library == NULL)
        return dlerror();
    void *address = library;
    for (size_t i = 0; address != NULL && i < count; i++) {
        address = dlsym(library, symbols[i].name);
        memcpy((char *)calls + symbols[i].offset, &address, sizeof address);
    }
    (void)dlclose(library);
    return address != NULL ? NULL : "the installed version lacks a function";
}
