/* Reads the PageHeader struct of parquet.thrift, and chooses how a page's body is decompressed. */
#include "input/formats/parquet/pages/page.h"

#include <isa-l/crc.h>

#include "base/compiler.h"
#include "base/memory.h"
#include "input/formats/parquet/pages/snappy_stream.h"
#include "input/formats/parquet/thrift.h"
#include "input/stream/decompress.h"
#include "input/stream/decompressors.h"

/* The ids of the fields of a PageHeader. */
enum { KIND = 1, SIZE, STORED_SIZE, CRC, DATA_HEADER, DICTIONARY_HEADER = 7, DATA_HEADER_V2 };

/* Two windows, and a decompressor without the history that zstd keeps. */
enum { STREAM_BYTES = 2 * PDX_WINDOW_BYTES + PDX_SNAPPY_STREAM_BYTES };

/* Reads the struct that describes a page of one kind. */
static void read_details(pdx_parquet_header *header, pdx_thrift *thrift, pdx_thrift_field field)
{
    enum { VALUES = 1, ENCODING, DEFINITION_ENCODING, REPETITION_ENCODING };
    enum { V2_ENCODING = 4, DEFINITION_BYTES, REPETITION_BYTES, COMPRESSED };
    int64_t by_id[COMPRESSED + 1] = {[COMPRESSED] = 1};
    pdx_thrift_integers(thrift, field.type, by_id, PDX_COUNT_OF(by_id));
    header->entries = (uint64_t)by_id[VALUES];
    header->encoding = by_id[field.id == DATA_HEADER_V2 ? V2_ENCODING : ENCODING];
    header->level_encodings[0] = by_id[REPETITION_ENCODING];
    header->level_encodings[1] = by_id[DEFINITION_ENCODING];
    if (field.id != DATA_HEADER_V2)
        return;
    header->level_bytes[0] = (uint64_t)by_id[REPETITION_BYTES];
    header->level_bytes[1] = (uint64_t)by_id[DEFINITION_BYTES];
    header->compressed = by_id[COMPRESSED] != 0;
}

/* The CRC is gzip's, over all that is stored after the header. */
static bool check_crc(pdx_parquet_file *file, pdx_parquet_range range, uint32_t stated,
                      pdx_error *err)
{
    pdx_window *in = pdx_parquet_scan(file, range, err);
    uint32_t crc = 0;
    for (; in != NULL && pdx_window_need(in, 1, err); in->at = in->end)
        crc = crc32_gzip_refl(crc, in->at, pdx_window_size(in));
    return (!pdx_failed(err) && crc == stated) ||
           pdx_parquet_fail(file, err, PDX_ERR_INPUT, "the page is damaged: its CRC is wrong");
}

static bool sizes_are_sound(const pdx_parquet_header *header, uint64_t size, uint64_t stored_size)
{
    const uint64_t *levels = header->level_bytes;
    return (size | stored_size | header->entries | levels[0] | levels[1]) <= INT32_MAX &&
           levels[0] + levels[1] <= PDX_MIN(size, stored_size);
}

bool pdx_parquet_header_read(pdx_parquet_header *header, pdx_parquet_file *file,
                             pdx_parquet_range range, pdx_error *err)
{
    *header = (pdx_parquet_header){.compressed = true};
    pdx_thrift thrift = {pdx_parquet_scan(file, range, err), err, false};
    if (thrift.in == NULL)
        return false;
    int64_t by_id[CRC + 1] = {[SIZE] = -1, [STORED_SIZE] = -1};
    bool has_crc = false;
    for (pdx_thrift_field field = {0}; pdx_thrift_next(&thrift, &field);) {
        has_crc |= field.id == CRC;
        if (field.id <= CRC)
            by_id[field.id] = pdx_thrift_integer(&thrift, field.type);
        else if (field.id == DATA_HEADER || field.id == DICTIONARY_HEADER ||
                 field.id == DATA_HEADER_V2)
            read_details(header, &thrift, field);
        else
            pdx_thrift_skip(&thrift, field.type);
    }
    uint64_t from = pdx_window_offset(thrift.in);
    uint64_t stored_size = (uint64_t)by_id[STORED_SIZE];
    if (thrift.bad || !sizes_are_sound(header, (uint64_t)by_id[SIZE], stored_size) ||
        stored_size > range.until - from)
        return pdx_parquet_damaged(file, "the header of a page", err);
    uint64_t level_bytes = header->level_bytes[0] + header->level_bytes[1];
    header->kind = by_id[KIND];
    header->body = (pdx_parquet_range){from + level_bytes, from + stored_size, NULL};
    header->size_bytes = (uint64_t)by_id[SIZE] - level_bytes;
    return !has_crc || check_crc(file, (pdx_parquet_range){from, from + stored_size, NULL},
                                 (uint32_t)by_id[CRC], err);
}

void pdx_parquet_page_drop_window(pdx_parquet_page *page, pdx_parquet_file *file)
{
    page->in = NULL;
    if (page->layer == NULL)
        return;
    pdx_input_free(page->layer);
    pdx_free(page->layer);
    page->layer = NULL;
    file->held_bytes -= PDX_WINDOW_BYTES;
}

/* `codec` is NULL for a body that is not compressed, here and below. */
static bool hold_whole(pdx_parquet_page *page, pdx_parquet_file *file,
                       const pdx_parquet_header *header, const pdx_parquet_codec *codec,
                       pdx_error *err)
{
    uint64_t stored_bytes = header->body.until - header->body.from;
    pdx_buffer *stored = codec != NULL ? &file->stored : &page->whole;
    if (!pdx_parquet_reserve(file, &page->whole, header->size_bytes, err) ||
        !pdx_parquet_reserve(file, stored, stored_bytes, err) ||
        !pdx_parquet_read(file, header->body, stored->data, err))
        return false;
    page->range = (pdx_parquet_range){.until = header->size_bytes};
    page->held = pdx_window_of((pdx_bytes){page->whole.data, header->size_bytes});
    page->in = &page->held;
    return codec == NULL || pdx_parquet_decompress(codec, (pdx_bytes){stored->data, stored_bytes},
                                                   page->whole.data, header->size_bytes, err);
}

/* gzip and zstd have the layer that reads files of theirs. */
static bool push_decompressor(pdx_input *layers, const pdx_parquet_file *file,
                              const pdx_parquet_header *header, const pdx_parquet_codec *codec,
                              pdx_error *err)
{
    pdx_window *in = pdx_input_top(layers);
    pdx_window_need(in, PDX_UNPACK_HEADER_BYTES, err);
    if (codec->compression == PDX_PARQUET_ZSTD)
        layers->memory_bytes = pdx_zstd_memory_bytes(pdx_window_bytes(in));
    if (!pdx_parquet_afford(file, STREAM_BYTES + layers->memory_bytes, err))
        return false;
    if (codec->compression == PDX_PARQUET_SNAPPY)
        return pdx_snappy_stream_push(layers, header->body.until - header->body.from, codec, file,
                                      err);
    return pdx_decompress(layers, err) && layers->depth == 2;
}

/* Only one decompressor exists at a time, however many columns have large pages. */
static bool decompress_to_disk(pdx_parquet_page *page, const pdx_parquet_file *file,
                               const pdx_parquet_header *header, const pdx_parquet_codec *codec,
                               pdx_error *err)
{
    pdx_input layers = {0};
    page->spill.dir = file->copy.dir;
    bool ok = pdx_parquet_push(file, header->body, &layers, err) &&
              push_decompressor(&layers, file, header, codec, err) &&
              pdx_parquet_spool(pdx_input_top(&layers), header->size_bytes, &page->spill, err) &&
              pdx_window_offset(pdx_input_top(&layers)) == header->size_bytes;
    pdx_input_free(&layers);
    page->range = (pdx_parquet_range){0, header->size_bytes, page->spill.file};
    return ok;
}

static bool leave_on_disk(pdx_parquet_page *page, pdx_parquet_file *file,
                          const pdx_parquet_header *header, const pdx_parquet_codec *codec,
                          pdx_error *err)
{
    pdx_parquet_release(file, &page->whole);
    pdx_parquet_release(file, &file->stored);
    page->range = header->body;
    if ((codec != NULL && !decompress_to_disk(page, file, header, codec, err)) ||
        !pdx_parquet_afford(file, PDX_WINDOW_BYTES, err))
        return false;
    page->layer = pdx_alloc(sizeof *page->layer, err);
    if (page->layer == NULL)
        return false;
    file->held_bytes += PDX_WINDOW_BYTES;
    page->in = &page->layer->layers[0];
    return pdx_parquet_push(file, page->range, page->layer, err);
}

/* A body of no bytes may be stored as none, whatever the codec. */
bool pdx_parquet_page_open(pdx_parquet_page *page, pdx_parquet_file *file,
                           const pdx_parquet_header *header, const pdx_parquet_codec *codec,
                           pdx_error *err)
{
    pdx_parquet_page_drop_window(page, file);
    pdx_spill_close(&page->spill);
    uint64_t stored_bytes = header->body.until - header->body.from;
    if (!header->compressed || codec->compression == PDX_PARQUET_UNCOMPRESSED || stored_bytes == 0)
        codec = NULL;
    if (codec == NULL && stored_bytes != header->size_bytes)
        return pdx_parquet_damaged(file, "the header of a page", err);
    uint64_t growth = pdx_parquet_growth(&page->whole, header->size_bytes) +
                      (codec != NULL ? pdx_parquet_growth(&file->stored, stored_bytes) : 0);
    bool whole = header->size_bytes <= PDX_WINDOW_BYTES || growth == 0 ||
                 pdx_parquet_can_spare(file, growth) ||
                 (codec != NULL && codec->compression == PDX_PARQUET_LZ4_RAW);
    bool ok =
        whole ? pdx_parquet_afford(file, growth, err) && hold_whole(page, file, header, codec, err)
              : leave_on_disk(page, file, header, codec, err);
    return ok || pdx_parquet_damaged(file, "a compressed page", err);
}

void pdx_parquet_page_free(pdx_parquet_page *page, pdx_parquet_file *file)
{
    pdx_parquet_page_drop_window(page, file);
    pdx_spill_close(&page->spill);
    pdx_parquet_release(file, &page->whole);
}
