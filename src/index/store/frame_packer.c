/* Units are gathered in a frame up to a target, and a larger one has a frame to itself. A frame
 * compresses better the larger it is, but a document costs the blocks and the decoding of its whole
 * frame, and both follow the compressed size. So the target is what would compress to PACKED_BYTES
 * at the ratio of the frame before. */
#define ZSTD_STATIC_LINKING_ONLY /* only for the name of one parameter */
#include "index/store/frame_packer.h"

#include "base/compiler.h"
#include "index/store/delta.h"

enum {
    PACKED_BYTES = 6 << 10, /* which lie in 2.5 blocks of the default size, on average */
    LEAST_TARGET_BYTES = PDX_FRAME_BYTES / 4,
    FIRST_TARGET_BYTES = 3 * PACKED_BYTES,
    /* Without a dictionary, which brings its own parameters: */
    TABLE_BITS = 14, /* zstd's two tables, which are enough for a frame and fit the cache */
    LEAST_MATCH_BYTES = 4,
};

struct pdx_frame_packer {
    ZSTD_CCtx *zstd;
    pdx_temp *plain;
    size_t packed_bytes;            /* of the job's frames so far */
    size_t target_bytes;            /* the most for the open frame, unless it has one unit */
    size_t frame_bytes;             /* what the open frame holds */
    uint8_t frame[PDX_FRAME_BYTES]; /* those bytes */
    uint8_t base[PDX_UNIT_BYTES];   /* a base from before the job */
    uint8_t delta[PDX_UNIT_BYTES / 2];
    pdx_delta_table table;
};

/* A parameter that another release of zstd refuses only costs speed. */
ZSTD_CCtx *pdx_frame_compressor(const ZSTD_CDict *dictionary, pdx_error *err)
{
    ZSTD_CCtx *zstd = ZSTD_createCCtx();
    if (zstd == NULL) {
        pdx_error_set(err, PDX_ERR_MEMORY, 0, "out of memory for compressing text");
        return NULL;
    }
    (void)ZSTD_CCtx_setParameter(zstd, ZSTD_c_compressionLevel, PDX_ZSTD_LEVEL);
    (void)ZSTD_CCtx_setParameter(zstd, ZSTD_c_hashLog, TABLE_BITS);
    (void)ZSTD_CCtx_setParameter(zstd, ZSTD_c_chainLog, TABLE_BITS);
    (void)ZSTD_CCtx_setParameter(zstd, ZSTD_c_minMatch, LEAST_MATCH_BYTES);
    (void)ZSTD_CCtx_setParameter(zstd, ZSTD_c_dictIDFlag, 0);
    /* Otherwise zstd would copy the dictionary's tables for each frame. */
    (void)ZSTD_CCtx_setParameter(zstd, ZSTD_c_forceAttachDict, ZSTD_dictForceAttach);
    (void)ZSTD_CCtx_refCDict(zstd, dictionary);
    return zstd;
}

size_t pdx_zstd_size(size_t result, pdx_error *err)
{
    if (!ZSTD_isError(result))
        return result;
    return pdx_fail(err, PDX_ERR_MEMORY, "cannot compress text: %s", ZSTD_getErrorName(result));
}

pdx_frame_packer *pdx_frame_packer_create(const ZSTD_CDict *dictionary, pdx_temp *plain,
                                          pdx_error *err)
{
    pdx_frame_packer *packer = pdx_alloc(sizeof *packer, err);
    if (packer != NULL && (packer->zstd = pdx_frame_compressor(dictionary, err)) != NULL) {
        packer->plain = plain;
        return packer;
    }
    pdx_free(packer);
    return NULL;
}

void pdx_frame_packer_free(pdx_frame_packer *packer)
{
    if (packer != NULL)
        ZSTD_freeCCtx(packer->zstd);
    pdx_free(packer);
}

static bool end_frame(pdx_frame_packer *packer, pdx_text_job *job, pdx_error *err)
{
    size_t size = pdx_zstd_size(ZSTD_compress2(packer->zstd, job->packed + packer->packed_bytes,
                                               sizeof job->packed - packer->packed_bytes,
                                               packer->frame, packer->frame_bytes),
                                err);
    if (size == 0)
        return false;
    PDX_ASSERT(size <= PDX_PACKED_FRAME_BYTES && job->frame_count < PDX_COUNT_OF(job->frames));
    job->frames[job->frame_count++].size_bytes = size;
    packer->packed_bytes += size;
    packer->target_bytes = PDX_CLAMP(packer->frame_bytes * PACKED_BYTES / size,
                                     (size_t)LEAST_TARGET_BYTES, (size_t)PDX_FRAME_BYTES);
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
    packer->target_bytes = FIRST_TARGET_BYTES;
    for (const pdx_planned_unit *unit = job->units; unit < job->units + job->unit_count; unit++) {
        pdx_bytes stored;
        if (!code_unit(packer, job, unit, &stored, err) ||
            (packer->frame_bytes > 0 &&
             packer->frame_bytes + stored.size + 2 > packer->target_bytes &&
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
