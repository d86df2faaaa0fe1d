/* What the importers of CIFF and PISA have in common. */
#ifndef PDX_EXCHANGE_IMPORTER_H
#define PDX_EXCHANGE_IMPORTER_H

#include "exchange/exchange.h"
#include "input/stream/input.h"
#include "input/stream/record_text.h"

typedef struct pdx_importer {
    size_t size_bytes; /* of a structure that begins with a pdx_import */
    /* Sets info.documents and info.detail. */
    bool (*open)(pdx_import *import, pdx_error *err);
    /* Fills `name`. False after the last list too. The list may be empty. */
    bool (*next_list)(pdx_import *import, pdx_error *err);
    /* Returns how many it read, unchecked; 0 at the list's end and on failure. */
    size_t (*read)(pdx_import *import, uint32_t *docs, uint32_t *freqs, size_t capacity,
                   pdx_error *err);
    /* Fills `name`, if the document has one. */
    bool (*next_document)(pdx_import *import, uint32_t *length, pdx_error *err);
    void (*close)(pdx_import *import); /* may be NULL */
} pdx_importer;

extern const pdx_importer pdx_ciff_importer, pdx_pisa_importer;

enum { PDX_IMPORT_CHUNK = 1024 };

struct pdx_import {
    pdx_postings postings;
    const pdx_importer *importer;
    pdx_import_options options;
    pdx_import_info info;
    pdx_input input; /* the file of the lists */
    pdx_text name;   /* a term or an id */
    uint64_t lists;  /* begun so far */
    uint32_t documents_read;

    uint32_t docs[PDX_IMPORT_CHUNK], freqs[PDX_IMPORT_CHUNK];
    size_t next, count;
    uint64_t least_doc;
    bool told_empty, told_zero;
    uint8_t short_term[PDX_MAX_TERM_BYTES];
    pdx_buffer valid_id;
};

/* Opens a file, which may be compressed, within the import's memory. */
bool pdx_import_open_file(const pdx_import *import, pdx_input *input, const char *path,
                          pdx_error *err);
/* Fails with the file's name, its offset and `problem`. */
bool pdx_import_refuse(pdx_input *input, const char *problem, pdx_error *err);
void pdx_import_name_by_number(pdx_import *import, uint64_t number, pdx_error *err);

#endif
