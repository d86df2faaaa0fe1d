/* Reads the documents of files, directories, archives and stdin, in every format, compression and
 * encoding, as batches of ids and plain UTF-8 text.
 *
 * pdx_reader_fill is the serial step of a pipeline. A filled batch owns its bytes and needs no
 * further work, so any thread may use it while the reader fills others. */
#ifndef PDX_INPUT_READER_H
#define PDX_INPUT_READER_H

#include "base/observer.h"
#include "base/span.h"
#include "input/formats/format.h"
#include "io/temp.h"

enum {
    PDX_TEXT_SLACK_BYTES = 64, /* readable after every text */
};

/* Zero is each member's default. All that it points to outlives the reader. */
typedef struct pdx_reader_options {
    const char *const *inputs; /* files, directories, or "-" for stdin */
    size_t input_count;
    pdx_input_format format;
    const char *encoding;    /* an iconv name */
    const char *id_field;    /* a JSON key, TREC element, WARC header, column name or number */
    const char *text_fields; /* likewise, separated by commas */
    bool strict;             /* a malformed record fails the read instead of being skipped */
    bool adding; /* numbers that serve as ids follow the file's name, even if it is the only one */
    const char *pipe_suffix; /* NULL, or what follows a pipe's name in ids */
    unsigned shard, shards;  /* the shards' documents, in order, are those of the whole */
    /* Directories that walks leave out. They need not exist yet. */
    const char *const *skipped_paths;
    size_t skipped_path_count;
    pdx_temp_dir *temp_dir; /* required: for records and directory listings too large for memory */
    /* For the reader and its decompressor, batches aside. It needs 2 MiB for plain and gzip
     * files, 6 for bzip2, and 11 for xz and zstd at their usual levels. A file that needs more
     * than it has is refused by name. */
    size_t memory_bytes;
    const pdx_observer *observer; /* for notices, and for progress while a pipe is silent */
} pdx_reader_options;

/* A document, or a part of one that is larger than a batch. */
typedef struct pdx_piece {
    pdx_bytes id;   /* 1 to PDX_MAX_ID_BYTES bytes, the same in every piece of a document */
    pdx_bytes text; /* valid UTF-8, possibly empty */
    bool continues; /* the document goes on in the first piece of the next batch */
    /* With `continues`: the text had no ASCII space or punctuation to be cut after, so the cut
     * lies between any two characters and may be inside a word. */
    bool splits_token;
} pdx_piece;

typedef struct pdx_batch pdx_batch;

/* A batch holds about `text_bytes` of text, which is raised to 128 KiB if less. */
pdx_batch *pdx_batch_create(size_t text_bytes, pdx_error *err);
void pdx_batch_free(pdx_batch *batch);
/* The most that such a batch makes resident. */
size_t pdx_batch_memory_bytes(size_t text_bytes);
/* Valid until the batch is filled again. */
const pdx_piece *pdx_batch_pieces(const pdx_batch *batch, size_t *count);

typedef struct pdx_reader_counts {
    uint64_t done_bytes;  /* of the inputs as they are stored */
    uint64_t total_bytes; /* 0 if unknown */
    uint64_t documents;
    uint64_t malformed_records; /* skipped */
    uint64_t binary_files;      /* skipped */
} pdx_reader_counts;

typedef struct pdx_reader pdx_reader;

/* Fails unless every input exists and may be read. It reads nothing. */
bool pdx_inputs_check(const char *const *inputs, size_t input_count, pdx_error *err);
/* Hashes the path, size and modification time of every file that the shard reads, and where it
 * cuts them. *known is false if an input is stdin or a pipe. */
bool pdx_inputs_fingerprint(const pdx_reader_options *options, uint64_t *fingerprint, bool *known,
                            pdx_error *err);

/* A reader holds at most three file descriptors. */
pdx_reader *pdx_reader_open(const pdx_reader_options *options, pdx_error *err);
void pdx_reader_close(pdx_reader *reader);
/* Puts at least one piece in the batch, or sets *done. All batches of a reader have one size.
 * Inputs that yield no document are an error, unless they are read in shards. */
bool pdx_reader_fill(pdx_reader *reader, pdx_batch *batch, bool *done, pdx_error *err);
/* Not while pdx_reader_fill runs. */
pdx_reader_counts pdx_reader_count(const pdx_reader *reader);

#endif
