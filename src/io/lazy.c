/* Double-checked locking. Loads are rare and short, so one lock serves them all, and the memory
 * that a load needs for a moment is taken only once. */
#include "io/lazy.h"

#include <pthread.h>

void *pdx_lazy_get(pdx_lazy *lazy, pdx_lazy_fn *load, const void *context, pdx_error *err)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    void *part = atomic_load(lazy);
    if (part != NULL)
        return part;
    pthread_mutex_lock(&lock);
    part = atomic_load(lazy);
    if (part == NULL)
        part = load(context, err);
    atomic_store(lazy, part);
    pthread_mutex_unlock(&lock);
    return part;
}

typedef struct request {
    pdx_block_file *file;
    pdx_extent extent;
} request;

static void *load_extent(const void *context, pdx_error *err)
{
    const request *wanted = context;
    return pdx_block_file_load(wanted->file, wanted->extent, err);
}

const uint8_t *pdx_lazy_extent(pdx_lazy *lazy, pdx_block_file *file, pdx_extent extent,
                               pdx_error *err)
{
    return pdx_lazy_get(lazy, load_extent, &(request){file, extent}, err);
}
