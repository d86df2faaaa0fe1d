/* Parts of an open file that threads share, and that are loaded when the first of them asks. */
#ifndef PDX_IO_LAZY_H
#define PDX_IO_LAZY_H

#include "io/block_file.h"

/* It starts as NULL. Its owner frees what it points to. */
typedef void *_Atomic pdx_lazy;

/* Returns the part, or NULL on failure. It must not pause its task, or use another pdx_lazy. */
typedef void *pdx_lazy_fn(const void *context, pdx_error *err);

/* Calls `load` unless an earlier call has succeeded. */
void *pdx_lazy_get(pdx_lazy *lazy, pdx_lazy_fn *load, const void *context, pdx_error *err);
/* The same for what pdx_block_file_load gives. */
const uint8_t *pdx_lazy_extent(pdx_lazy *lazy, pdx_block_file *file, pdx_extent extent,
                               pdx_error *err);

#endif
