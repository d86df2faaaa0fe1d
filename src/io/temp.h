/* Temporary files. They have no name, so nothing is left behind however the process ends. One
 * file holds any number of extents, which keeps the number of descriptors small. All calls but
 * create and close may run in several threads at once. */
#ifndef PDX_IO_TEMP_H
#define PDX_IO_TEMP_H

#include <stdatomic.h>
#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

/* Where a file cannot be created without a name, it has one like this for a moment. */
#define PDX_TEMP_PREFIX ".pairdex-temp-"

/* Starts as `{.path = ...}` and outlives its files. */
typedef struct pdx_temp_dir {
    const char *path;
    atomic_uint_fast64_t bytes;      /* held now, by all files */
    atomic_uint_fast64_t peak_bytes; /* the most that they ever held */
} pdx_temp_dir;

typedef struct pdx_temp pdx_temp;

pdx_temp *pdx_temp_create(pdx_temp_dir *dir, pdx_error *err);
void pdx_temp_close(pdx_temp *file);
uint64_t pdx_temp_size(const pdx_temp *file);
/* `offset`, unless NULL, receives where the bytes went. */
bool pdx_temp_append(pdx_temp *file, const void *data, size_t size_bytes, uint64_t *offset,
                     pdx_error *err);
bool pdx_temp_overwrite(pdx_temp *file, uint64_t offset, const void *data, size_t size_bytes,
                        pdx_error *err);
bool pdx_temp_read(pdx_temp *file, uint64_t offset, void *data, size_t size_bytes, pdx_error *err);
/* Gives the whole 4 KiB pages inside a range back to the file system, where it allows that.
 * Returns the end of the last such page, or `from`: the place to discard from next. */
uint64_t pdx_temp_discard(pdx_temp *file, uint64_t from, uint64_t until);

#endif
