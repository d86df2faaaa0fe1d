/* Adapts ISA-L, libzstd, liblzma and libbz2 to one interface. Each adapter finds out how much
 * memory a member needs before that memory is touched, so that the member can be refused under the
 * cap. */
#include "input/stream/decompressors.h"

#include <bzlib.h>
#include <isa-l/igzip_lib.h>
#include <lzma.h>
#include <zstd.h>
#include <zstd_errors.h>

#include "base/ascii.h"
#include "base/memory.h"

/* Records a step, given how much of the input and of the room the library has left unused. */
static void advance(pdx_unpacking *work, size_t in_left, size_t room_left)
{
    work->in = pdx_after(work->in, work->in.size - in_left);
    work->out += work->room - room_left;
    work->room = room_left;
}

/* Records the memory that a member needs, and holds it against the budget. */
static pdx_unpack_result afford(pdx_unpacking *work, uint64_t size_bytes)
{
    work->needed_bytes = (size_t)size_bytes;
    return size_bytes > work->budget_bytes ? PDX_UNPACK_OVER_BUDGET : PDX_UNPACK_MORE;
}

/* Large tables come from pdx_alloc, so that they leave the resident set with their file. */
static void *allocate(void *context, size_t count, size_t item_bytes)
{
    (void)context;
    pdx_error ignored = {0};
    return pdx_alloc_array(count, item_bytes, &ignored);
}

static void release(void *context, void *block)
{
    (void)context;
    pdx_free(block);
}

/* isal_inflate can skip a header itself, but only one that it gets in one piece. */
typedef struct gzip {
    struct isal_gzip_header header; /* as far as it has been read */
    bool in_header;                 /* the member's data has not begun */
    struct inflate_state inflater;
} gzip;

static pdx_unpack_result gzip_begin(pdx_unpacking *work)
{
    gzip *state = work->state;
    /* The library would wait for a whole header before it looked at the magic. */
    if (memcmp(work->in.data, "\x1F\x8B", PDX_MIN(work->in.size, 2U)) != 0)
        return PDX_UNPACK_DAMAGED;
    isal_inflate_init(&state->inflater);
    state->inflater.crc_flag = ISAL_GZIP_NO_HDR_VER;
    state->header = (struct isal_gzip_header){0};
    state->in_header = true;
    return PDX_UNPACK_MORE;
}

static pdx_unpack_result gzip_step(pdx_unpacking *work)
{
    gzip *state = work->state;
    struct inflate_state *inflater = &state->inflater;
    inflater->next_in = (uint8_t *)work->in.data;
    inflater->avail_in = (uint32_t)work->in.size;
    inflater->next_out = work->out;
    inflater->avail_out = (uint32_t)work->room;
    int status =
        state->in_header ? isal_read_gzip_header(inflater, &state->header) : ISAL_DECOMP_OK;
    state->in_header = status != ISAL_DECOMP_OK;
    if (!state->in_header)
        status = isal_inflate(inflater);
    advance(work, inflater->avail_in, inflater->avail_out);
    if (status < 0)
        return PDX_UNPACK_DAMAGED;
    return inflater->block_state == ISAL_BLOCK_FINISH ? PDX_UNPACK_END : PDX_UNPACK_MORE;
}

const pdx_unpacker pdx_gzip = {"gzip", sizeof(gzip), 0, gzip_begin, gzip_step, NULL};

/* How many bytes of earlier output the decompressor must keep for a frame: its window or its
 * content size, whichever is less (RFC 8878, 3.1.1.1). The library's own limit would refuse more
 * files, as it is a power of two and looks at the window only. */
static uint64_t zstd_history_bytes(pdx_bytes frame)
{
    if (frame.size < 6 || pdx_load32(frame.data) != ZSTD_MAGICNUMBER)
        return 0;
    uint64_t content = ZSTD_getFrameContentSize(frame.data, frame.size);
    if (content == ZSTD_CONTENTSIZE_ERROR)
        return 0;
    bool single_segment = (frame.data[4] & 0x20) != 0;
    uint64_t base = (uint64_t)1 << (10 + (frame.data[5] >> 3));
    uint64_t window = single_segment ? (uint64_t)1 << 50 : base + base / 8 * (frame.data[5] & 7);
    return PDX_MIN(content, window);
}

uint64_t pdx_zstd_memory_bytes(pdx_bytes head)
{
    return zstd_history_bytes(head) + PDX_MIB / 2;
}

static pdx_unpack_result zstd_begin(pdx_unpacking *work)
{
    ZSTD_DCtx **context = work->state;
    if (*context == NULL)
        *context = ZSTD_createDCtx();
    if (*context == NULL)
        return PDX_UNPACK_NO_MEMORY;
    (void)ZSTD_DCtx_setParameter(*context, ZSTD_d_windowLogMax,
                                 ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound);
    return afford(work, pdx_zstd_memory_bytes(work->in));
}

static pdx_unpack_result zstd_step(pdx_unpacking *work)
{
    ZSTD_inBuffer in = {work->in.data, work->in.size, 0};
    ZSTD_outBuffer out = {work->out, work->room, 0};
    size_t status = ZSTD_decompressStream(*(ZSTD_DCtx **)work->state, &out, &in);
    advance(work, in.size - in.pos, out.size - out.pos);
    if (!ZSTD_isError(status))
        return status == 0 ? PDX_UNPACK_END : PDX_UNPACK_MORE;
    if (ZSTD_getErrorCode(status) == ZSTD_error_dictionary_wrong)
        return PDX_UNPACK_NO_DICTIONARY;
    return ZSTD_getErrorCode(status) == ZSTD_error_memory_allocation ? PDX_UNPACK_NO_MEMORY
                                                                     : PDX_UNPACK_DAMAGED;
}

static void zstd_close(pdx_unpacking *work)
{
    (void)ZSTD_freeDCtx(*(ZSTD_DCtx **)work->state);
}

const pdx_unpacker pdx_zstd = {"zstd",     sizeof(ZSTD_DCtx *), 9 * PDX_MIB,
                               zstd_begin, zstd_step,           zstd_close};

static pdx_unpack_result xz_begin(pdx_unpacking *work)
{
    static const lzma_allocator allocator = {allocate, release, NULL};
    lzma_stream *stream = work->state;
    stream->allocator = &allocator;
    lzma_ret status = lzma_stream_decoder(stream, work->budget_bytes, 0);
    return status == LZMA_OK ? PDX_UNPACK_MORE : PDX_UNPACK_NO_MEMORY;
}

static pdx_unpack_result xz_step(pdx_unpacking *work)
{
    lzma_stream *stream = work->state;
    stream->next_in = work->in.data;
    stream->avail_in = work->in.size;
    stream->next_out = work->out;
    stream->avail_out = work->room;
    lzma_ret status = lzma_code(stream, LZMA_RUN);
    advance(work, stream->avail_in, stream->avail_out);
    work->needed_bytes = (size_t)lzma_memusage(stream);
    if (status == LZMA_OK || status == LZMA_BUF_ERROR)
        return PDX_UNPACK_MORE;
    if (status == LZMA_STREAM_END)
        return PDX_UNPACK_END;
    if (status == LZMA_MEMLIMIT_ERROR)
        return PDX_UNPACK_OVER_BUDGET;
    return status == LZMA_MEM_ERROR ? PDX_UNPACK_NO_MEMORY : PDX_UNPACK_DAMAGED;
}

static void xz_close(pdx_unpacking *work)
{
    lzma_end(work->state);
}

const pdx_unpacker pdx_xz = {"xz", sizeof(lzma_stream), 9 * PDX_MIB, xz_begin, xz_step, xz_close};

enum { BZIP2_BYTES = 3700000 }; /* for blocks of 900 kB, by bzip2's manual */

static void *bzip2_allocate(void *context, int count, int item_bytes)
{
    return allocate(context, (size_t)count, (size_t)item_bytes);
}

static void bzip2_close(pdx_unpacking *work)
{
    (void)BZ2_bzDecompressEnd(work->state);
}

static pdx_unpack_result bzip2_begin(pdx_unpacking *work)
{
    bz_stream *stream = work->state;
    bzip2_close(work);
    *stream = (bz_stream){.bzalloc = bzip2_allocate, .bzfree = release};
    if (BZ2_bzDecompressInit(stream, 0, 0) != BZ_OK)
        return PDX_UNPACK_NO_MEMORY;
    return afford(work, BZIP2_BYTES);
}

static pdx_unpack_result bzip2_step(pdx_unpacking *work)
{
    bz_stream *stream = work->state;
    stream->next_in = (char *)work->in.data;
    stream->avail_in = (unsigned)work->in.size;
    stream->next_out = (char *)work->out;
    stream->avail_out = (unsigned)work->room;
    int status = BZ2_bzDecompress(stream);
    advance(work, stream->avail_in, stream->avail_out);
    if (status == BZ_OK || status == BZ_STREAM_END)
        return status == BZ_OK ? PDX_UNPACK_MORE : PDX_UNPACK_END;
    return status == BZ_MEM_ERROR ? PDX_UNPACK_NO_MEMORY : PDX_UNPACK_DAMAGED;
}

const pdx_unpacker pdx_bzip2 = {"bzip2",     sizeof(bz_stream), BZIP2_BYTES,
                                bzip2_begin, bzip2_step,        bzip2_close};
