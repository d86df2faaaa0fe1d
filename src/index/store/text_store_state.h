/* The inside of an open store, for its readers. */
#ifndef PDX_INDEX_STORE_TEXT_STORE_STATE_H
#define PDX_INDEX_STORE_TEXT_STORE_STATE_H

#include "index/store/text_format.h"
#include "io/lazy.h"

/* A directory of up to this size, for about 5 GB of text, becomes resident. A larger one costs each
 * frame a further block. */
#define PDX_RESIDENT_DIRECTORY_BYTES (4 * PDX_MIB)

/* What is loaded at its first use. */
typedef struct pdx_text_resident {
    pdx_lazy fences;
    pdx_lazy directory;  /* never, if it is large */
    pdx_lazy dictionary; /* a ZSTD_DDict */
} pdx_text_resident;

typedef struct pdx_text_store {
    pdx_block_file *file;
    pdx_text_summary summary;
    uint32_t documents;
    pdx_text_resident *resident; /* points to the next member, which a const store may thus load */
    pdx_text_resident loaded;
} pdx_text_store;

#endif
