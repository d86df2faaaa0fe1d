/* Units are gathered while they fit in TARGET_BYTES, and a larger one has a frame to itself. That
 * size is the compromise: a document costs the blocks and the decoding of its whole frame, while
 * a frame compresses better the larger it is. */
#include "index/store/frame_packer.h"

#include <stdlib.h>

#include "base/compiler.h"
#include "index/store/delta.h"

#define TARGET_BYTES ((size_t)(getenv("T_FRAME") ? atoi(getenv("T_FRAME")) : 16384))

struct pdx_frame_packer {
    ZSTD_CCtx *zstd;
    pdx_temp *plain;
    size_t packed_bytes;            /* of the job's frames so far */
    size_t frame_bytes;             /* what the open frame holds */
    uint8_t frame[PDX_FRAME_BYTES]; /* those bytes */
    uint8_t base[PDX_UNIT_BYTES];   /* a base from before the job */
    uint8_t delta[PDX_UNIT_BYTES / 2];
    pdx_delta_table table;
};

pdx_frame_packer *pdx_frame_packer_create(const ZSTD_CDict *dictionary, int level, pdx_temp *plain,
                                          pdx_error *err)
{
    pdx_frame_packer *packer = pdx_alloc(sizeof *packer, err);
    if (packer == NULL)
        return NULL;
    packer->plain = plain;
    packer->zstd = ZSTD_createCCtx();
    if (packer->zstd == NULL) {
        pdx_error_set(err, PDX_ERR_MEMORY, 0, "out of memory for compressing text");
        pdx_free(packer);
        return NULL;
    }
    (void)ZSTD_CCtx_setParameter(packer->zstd, ZSTD_c_compressionLevel, level);
    (void)ZSTD_CCtx_setParameter(packer->zstd, ZSTD_c_dictIDFlag, 0);
    (void)ZSTD_CCtx_setParameter(packer->zstd, ZSTD_c_experimentalParam4,
                                 getenv("T_ATT") ? atoi(getenv("T_ATT")) : 0);
    (void)ZSTD_CCtx_refCDict(packer->zstd, dictionary);
    return packer;
}

void pdx_frame_packer_free(pdx_frame_packer *packer)
{
    if (packer != NULL)
        ZSTD_freeCCtx(packer->zstd);
    pdx_free(packer);
}

static bool end_frame(pdx_frame_packer *packer, pdx_text_job *job, pdx_error *err)
{
    size_t size = ZSTD_compress2(packer->zstd, job->packed + packer->packed_bytes,
                                 sizeof job->packed - packer->packed_bytes, packer->frame,
                                 packer->frame_bytes);
    if (ZSTD_isError(size))
        return pdx_fail(err, PDX_ERR_MEMORY, "cannot compress text: %s", ZSTD_getErrorName(size));
    PDX_ASSERT(size <= PDX_PACKED_FRAME_BYTES && job->frame_count < PDX_COUNT_OF(job->frames));
    job->frames[job->frame_count++].size_bytes = size;
    packer->packed_bytes += size;
    packer->frame_bytes = 0;
    return true;
}

/* The unit as it is stored: as a delta if that is under half its size, or else plain. */
static bool code_unit(pdx_frame_packer *packer, const pdx_text_job *job,
                      const pdx_planned_unit *unit, pdx_bytes *stored, pdx_error *err)
{
    *stored = (pdx_bytes){job->text + (unit->own.offset - job->offset), unit->own.size};
    pdx_unit base = {unit->base.key, {packer->base, unit->base.size}};
    if (base.bytes.size == 0)
        return true;
    if (unit->base.offset >= job->offset)
        base.bytes.data = job->text + (unit->base.offset - job->offset);
    else if (!pdx_temp_read(packer->plain, unit->base.offset, packer->base, base.bytes.size, err))
        return false;
    size_t size = pdx_delta_encode(&packer->table, base, (pdx_unit){unit->own.key, *stored},
                                   packer->delta, stored->size / 2);
    if (size > 0)
        *stored = (pdx_bytes){packer->delta, size};
    return true;
}

bool pdx_frame_packer_run(pdx_frame_packer *packer, pdx_text_job *job, pdx_error *err)
{
    packer->packed_bytes = packer->frame_bytes = job->frame_count = 0;
    size_t target = TARGET_BYTES;
    for (const pdx_planned_unit *unit = job->units; unit < job->units + job->unit_count; unit++) {
        pdx_bytes stored;
        if (!code_unit(packer, job, unit, &stored, err) ||
            (packer->frame_bytes > 0 && packer->frame_bytes + stored.size + 2 > target &&
             !end_frame(packer, job, err)))
            return false;
        if (packer->frame_bytes == 0)
            job->frames[job->frame_count].first_key = unit->own.key;
        memcpy(packer->frame + packer->frame_bytes, stored.data, stored.size);
        packer->frame_bytes += stored.size;
        if (!unit->ends_document)
            packer->frame[packer->frame_bytes++] = PDX_MARK_MORE;
        packer->frame[packer->frame_bytes++] = PDX_MARK_END;
    }
    return end_frame(packer, job, err);
}
