/* Turns a *job*, a stretch of the plain text with its units and their bases, into compressed
 * frames. The frames depend on nothing but the job and the dictionary, so any thread may make them.
 */
#ifndef PDX_INDEX_STORE_FRAME_PACKER_H
#define PDX_INDEX_STORE_FRAME_PACKER_H

#include <zstd.h>

#include "base/buffer.h"
#include "index/store/bases.h"
#include "io/temp.h"

enum { PDX_JOB_BYTES = 512 << 10, PDX_JOB_UNITS = 4096, PDX_ZSTD_LEVEL = 3 };

typedef struct pdx_planned_unit {
    pdx_unit_ref own;
    pdx_unit_ref base; /* its size is 0 if there is none */
    bool ends_document;
} pdx_planned_unit;

typedef struct pdx_packed_frame {
    uint64_t first_key; /* that of its first unit */
    size_t size_bytes;
} pdx_packed_frame;

typedef struct pdx_text_job {
    uint64_t offset; /* where `text` lies in the file of plain text */
    size_t unit_count, frame_count;
    pdx_planned_unit units[PDX_JOB_UNITS];
    uint8_t text[PDX_JOB_BYTES];
    /* The result. Two neighbouring frames hold more than a quarter of PDX_FRAME_BYTES. */
    pdx_packed_frame frames[8 * PDX_JOB_BYTES / PDX_FRAME_BYTES + 8];
    uint8_t packed[PDX_JOB_BYTES + PDX_JOB_BYTES / 8];
} pdx_text_job;

/* One thread's memory, which is at most this. */
#define PDX_FRAME_PACKER_BYTES PDX_MIB
typedef struct pdx_frame_packer pdx_frame_packer;

/* `dictionary` may be NULL. Bases are read from `plain`. */
pdx_frame_packer *pdx_frame_packer_create(const ZSTD_CDict *dictionary, pdx_temp *plain,
                                          pdx_error *err);
void pdx_frame_packer_free(pdx_frame_packer *packer);
bool pdx_frame_packer_run(pdx_frame_packer *packer, pdx_text_job *job, pdx_error *err);

/* A context with the parameters of frames. The caller frees it. */
ZSTD_CCtx *pdx_frame_compressor(const ZSTD_CDict *dictionary, pdx_error *err);
/* The size that a compression returned, or 0 if it failed. */
size_t pdx_zstd_size(size_t result, pdx_error *err);

#endif
