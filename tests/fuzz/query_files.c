/* Fuzzes the reader of query files. The first byte chooses the format and the fields. */
#include "fuzzing.h"
#include "input/queries/query_file.h"
#include "input/reader.h"

enum { MOST_QUERIES = 10000 }; /* a few compressed bytes may stand for gigabytes */

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size == 0)
        return 0;
    pdx_error err = {0};
    pdx_query_file *file = pdx_query_file_open(
        &(pdx_query_file_options){
            .path = file_of((pdx_bytes){data + 1, size - 1}),
            .format = (pdx_query_format)((data[0] & 7) % (PDX_QUERIES_QUESTIONS + 1)),
            .fields = data[0] & 8 ? "title,desc" : NULL,
            .index_fields = data[0] & 16 ? "title,dc:by" : NULL,
            .vectors = data[0] & 32,
            .memory_bytes = 9 * PDX_MIB},
        &err);
    require(file != NULL);
    pdx_query_text query;
    for (int i = 0; i < MOST_QUERIES && pdx_query_file_next(file, &query, &err) && query.id.data;
         i++) {
        require_utf8(query.id, 1, PDX_MAX_ID_BYTES);
        require_utf8(query.text, 0, 3 * (size_t)PDX_MAX_QUERY_BYTES);
        for (size_t k = 0; k < query.vector_size; k++) {
            require_utf8(query.vector[k].term, 1, SIZE_MAX);
            require(query.vector[k].weight > 0);
        }
    }
    pdx_query_file_close(file);
    require(pdx_memory_live_blocks() == 0);
    return 0;
}
