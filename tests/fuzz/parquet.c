/* Fuzzes the reader of Parquet. An input is a whole file, so that files which pyarrow wrote can be
 * the seeds. It is read with the default columns, with columns of every type, and for its vectors.
 */
#include "fuzzing.h"
#include "input/reader.h"

enum { MOST_BATCHES = 4 }; /* a few bytes may stand for billions of rows */

static void read_file(const char *path, pdx_reader_options options)
{
    options.inputs = &path;
    options.input_count = 1;
    options.format = PDX_FORMAT_PARQUET;
    options.strict = true; /* and those rows may all be malformed */
    options.temp_dir = &(pdx_temp_dir){.path = P_tmpdir};
    options.memory_bytes = 2 * PDX_MIB + 1800 * PDX_KIB; /* large pages go to disk */
    pdx_error err = {0};
    pdx_reader *reader = pdx_reader_open(&options, &err);
    pdx_batch *batch = pdx_batch_create(0, &err);
    bool done = reader == NULL;
    for (int i = 0; i < MOST_BATCHES && !done && pdx_reader_fill(reader, batch, &done, &err); i++) {
        size_t count = 0;
        for (const pdx_piece *piece = pdx_batch_pieces(batch, &count); count-- > 0; piece++) {
            require_utf8(piece->id, 1, PDX_MAX_ID_BYTES);
            if (!options.vectors)
                require_utf8(piece->text, 0, SIZE_MAX);
        }
    }
    require(err.code != PDX_ERR_USAGE);
    pdx_batch_free(batch);
    pdx_reader_close(reader);
    require(pdx_memory_live_blocks() == 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *path = file_of((pdx_bytes){data, size});
    read_file(path, (pdx_reader_options){0});
    read_file(path, (pdx_reader_options){
                        .text_fields = "text.parts,meta,notes,int32,uint64,half,float,double,price,"
                                       "huge,date,time,local,utc,unique,fixed,flag",
                        .stored_fields = "title",
                        .shards = 2,
                    });
    read_file(path, (pdx_reader_options){.vectors = true});
    return 0;
}
