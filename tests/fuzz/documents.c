/* Fuzzes a whole reader: decompression, archives, encodings, detection, every format, and shards.
 * The first byte chooses the format and the kind of spans, and the second the other options. */
#include "fuzzing.h"
#include "input/reader.h"
#include "input/vector_entry.h"

enum { MOST_BATCHES = 20 }; /* a few compressed bytes may stand for gigabytes */

static void check_span(const pdx_piece *piece, const pdx_field_span *span)
{
    require_utf8(span->name, 1, PDX_MAX_SPAN_NAME_BYTES);
    require(span->text.data >= piece->text.data &&
            span->text.data + span->text.size <= piece->text.data + piece->text.size);
    if (span->field != PDX_SPAN_VECTOR)
        require_utf8(span->text, 0, SIZE_MAX);
    for (pdx_bytes rest = span->text; span->field == PDX_SPAN_VECTOR && rest.size > 0;) {
        pdx_vector_entry entry = pdx_vector_entry_take(&rest);
        require(rest.size < span->text.size && entry.weight - 1 < PDX_MAX_ENTRY_WEIGHT);
        require_utf8(entry.term, 1, PDX_MAX_ENTRY_TERM_BYTES);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 2)
        return 0;
    const char *path = file_of((pdx_bytes){data + 2, size - 2});
    pdx_reader_options options = {
        .inputs = &path,
        .input_count = 1,
        .format = (pdx_input_format)((data[0] & 15) % PDX_FORMAT_CIFF),
        .name_fields = data[0] & 16,
        .fields = (data[0] & 160) == 32 ? "title,text,3" : NULL,
        .stored_fields = data[0] & 64 ? "url,m.k,@id,1" : NULL,
        .vectors = data[0] & 128,
        .encoding = data[1] & 1 ? "GB18030" : NULL,
        .id_field = data[1] & 2 ? "m.id" : NULL,
        .text_fields = data[1] & 4 ? "text,2,m.id" : NULL,
        .record_name = data[1] & 128 ? "r,page" : NULL,
        .shards = data[1] & 8 ? 3 : 0,
        .shard = (data[1] >> 4) % 3U,
        .temp_dir = &(pdx_temp_dir){.path = P_tmpdir},
        .memory_bytes = 11 * PDX_MIB,
    };
    pdx_error err = {0};
    pdx_reader *reader = pdx_reader_open(&options, &err);
    pdx_batch *batch = pdx_batch_create(0, &err);
    require(!pdx_failed(&err) || (options.vectors && options.shards > 0));
    bool done = pdx_failed(&err); /* a shard has read ahead for the scale of weights */
    for (int i = 0; i < MOST_BATCHES && !done && pdx_reader_fill(reader, batch, &done, &err); i++) {
        size_t count = 0;
        for (const pdx_piece *piece = pdx_batch_pieces(batch, &count); count-- > 0; piece++) {
            require_utf8(piece->id, 1, PDX_MAX_ID_BYTES);
            if (!options.vectors)
                require_utf8(piece->text, 0, SIZE_MAX);
            for (uint32_t k = 0; k < piece->span_count; k++)
                check_span(piece, &piece->spans[k]);
        }
    }
    pdx_batch_free(batch);
    pdx_reader_close(reader);
    require(pdx_memory_live_blocks() == 0);
    return 0;
}
