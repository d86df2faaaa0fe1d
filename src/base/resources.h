/* What one call of the library may use, and whom it reports to. */
#ifndef PDX_BASE_RESOURCES_H
#define PDX_BASE_RESOURCES_H

#include "base/budget.h"
#include "base/observer.h"

typedef struct pdx_resources {
    size_t memory_bytes;   /* the usable memory, which the plans of budget.h divide */
    unsigned threads;      /* the most threads to run, from 1 to PDX_MAX_THREADS */
    const char *temp_dir;  /* where temporary files go, or NULL for the command's default */
    pdx_observer observer; /* receives progress and notices, and may cancel the call */
} pdx_resources;

#endif
