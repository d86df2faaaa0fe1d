/* The interface of an importer, and the state and helpers that all importers share. An importer
 * only decodes its format. exchange/import.c drives it, and checks what it returns. */
#ifndef PDX_EXCHANGE_IMPORTER_H
#define PDX_EXCHANGE_IMPORTER_H

#include "exchange/options.h"
#include "input/stream/input.h"
#include "input/stream/record_text.h"

/* The calls go: `open`; for each list, `next_list` and then `read` until it returns 0;
 * `next_document` for each document; `close`. */
typedef struct pdx_importer {
    size_t size_bytes; /* the size of the importer's state, whose first member is a pdx_import */
    /* Opens the files, and sets info.documents and info.index_options. */
    bool (*open)(pdx_import *import, pdx_error *err);
    /* Moves to the next list, which may be empty, and puts its term in `name`. Returns false after
     * the last list, and on failure. */
    bool (*next_list)(pdx_import *import, pdx_error *err);
    /* Stores up to `capacity` postings without checking their order or range, and returns their
     * number: 0 at the list's end and on failure. */
    size_t (*read)(pdx_import *import, uint32_t *docs, uint32_t *freqs, size_t capacity,
                   pdx_error *err);
    /* Puts the next document's name, if it has one, in `name`, and its length in *length. */
    bool (*next_document)(pdx_import *import, uint32_t *length, pdx_error *err);
    /* Frees what the state holds besides its pdx_import. May be NULL. */
    void (*close)(pdx_import *import);
} pdx_importer;

/* How many postings are read and checked at once. */
enum { PDX_IMPORT_CHUNK = 1024 };

struct pdx_import {
    pdx_postings postings;        /* the stream of checked lists that the caller reads */
    const pdx_importer *importer; /* the format's functions */
    pdx_import_options options;
    pdx_import_info info;
    pdx_input input;         /* the file that holds the docids of the lists */
    pdx_text name;           /* the current term, or later the current document name */
    uint64_t lists;          /* the number of lists begun so far */
    uint32_t documents_read; /* the number of documents handed to the caller so far */

    uint32_t docs[PDX_IMPORT_CHUNK], freqs[PDX_IMPORT_CHUNK]; /* checked postings */
    size_t next, count;                     /* those in [next, count) are not yet handed out */
    uint64_t least_doc;                     /* the least docid that the list may have next */
    bool told_empty, told_zero;             /* notices given: empty terms, frequencies of 0 */
    uint8_t short_term[PDX_MAX_TERM_BYTES]; /* holds the current term if it had to be shortened */
    pdx_buffer valid_id;                    /* holds the current name if it had to be repaired */
};

/* Opens a file, which may be compressed, within the import's memory. */
bool pdx_import_open_file(const pdx_import *import, pdx_input *input, const char *path,
                          pdx_error *err);
/* Fails with the file's name, its offset and `problem`. */
bool pdx_import_refuse(pdx_input *input, const char *problem, pdx_error *err);
/* Puts a number in `name`, for a term or a document that the format leaves nameless. */
void pdx_import_name_by_number(pdx_import *import, uint64_t number, pdx_error *err);

#endif
