/* What an import or an export is asked to do. Callers get this through exchange/exchange.h. */
#ifndef PDX_EXCHANGE_OPTIONS_H
#define PDX_EXCHANGE_OPTIONS_H

#include "input/reader.h"
#include "postings/postings.h"

typedef struct pdx_import pdx_import;
typedef struct pdx_export pdx_export;

/* Stores the short form of a term of over PDX_MAX_TERM_BYTES in `out`, which has room for that
 * many bytes, and returns its size. */
typedef size_t pdx_shorten_fn(const uint8_t *term, size_t size_bytes, uint8_t *out);

/* All that it points to outlives the import. */
typedef struct pdx_import_options {
    const char *path;             /* the file, or PISA's basename; "-" reads CIFF from stdin */
    pdx_input_format format;      /* PDX_FORMAT_CIFF or PDX_FORMAT_PISA */
    pdx_shorten_fn *shorten;      /* shortens long terms as the index's analyzer does */
    size_t memory_bytes;          /* for buffers and a decompressor, as in pdx_reader_options */
    const pdx_observer *observer; /* gets notices, and may cancel the wait for a pipe */
    bool impacts;                 /* frequencies are weights, so a posting with 0 is left out */
} pdx_import_options;

typedef struct pdx_import_info {
    uint32_t documents;              /* how many the collection has; every docid is below this */
    pdx_index_options index_options; /* PDX_INDEX_FREQS if it has frequencies, else _DOCS */
    uint64_t done_bytes;             /* how much of the file of lists is read, as it is stored */
    uint64_t total_bytes;            /* the size of that file, or 0 if it is a pipe */
} pdx_import_info;

/* All that it points to outlives the export. Both formats state their counts before their data. */
typedef struct pdx_export_options {
    const char *path;        /* CIFF: a file, gzipped if it ends in .gz, or "-". PISA: a basename */
    pdx_input_format format; /* PDX_FORMAT_CIFF or PDX_FORMAT_PISA */
    uint64_t terms;          /* the number of lists that will be written */
    uint32_t documents;      /* the number of documents that will be written */
    uint64_t total_length;   /* the sum of the documents' lengths */
    const char *description; /* free text for CIFF's header; may be NULL */
    pdx_temp_dir *temp_dir;  /* required: a long CIFF list waits there until its size is known */
    const pdx_observer *observer; /* is told of a CIFF message that other programs cannot read */
    uint64_t most_message_bytes;  /* for tests: the size beyond which it is told; 0 means 2 GiB */
} pdx_export_options;

#endif
