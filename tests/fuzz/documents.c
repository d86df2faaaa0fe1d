/* Fuzzes a whole reader: decompression, archives, encodings, detection, every format, and shards.
 * The first byte chooses the format and the second the options. */
#include "fuzzing.h"
#include "input/reader.h"

enum { MOST_BATCHES = 20 }; /* a few compressed bytes may stand for gigabytes */

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 2)
        return 0;
    const char *path = file_of((pdx_bytes){data + 2, size - 2});
    pdx_reader_options options = {
        .inputs = &path,
        .input_count = 1,
        .format = (pdx_input_format)(data[0] % PDX_FORMAT_CIFF),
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
    require(!pdx_failed(&err));
    bool done = false;
    for (int i = 0; i < MOST_BATCHES && pdx_reader_fill(reader, batch, &done, &err) && !done; i++) {
        size_t count = 0;
        for (const pdx_piece *piece = pdx_batch_pieces(batch, &count); count-- > 0; piece++) {
            require_utf8(piece->id, 1, PDX_MAX_ID_BYTES);
            require_utf8(piece->text, 0, SIZE_MAX);
        }
    }
    pdx_batch_free(batch);
    pdx_reader_close(reader);
    require(pdx_memory_live_blocks() == 0);
    return 0;
}
