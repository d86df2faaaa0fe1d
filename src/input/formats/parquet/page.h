/* One page of a column: its header, and a window on its decompressed body.
 *
 * A body is held whole if memory allows, which is fastest. Writers end a page only after each
 * thousand values or so, and long texts thus make pages of any size; such a body is decompressed
 * while it is read. Only LZ4_RAW cannot be. */
#ifndef PDX_INPUT_FORMATS_PARQUET_PAGE_H
#define PDX_INPUT_FORMATS_PARQUET_PAGE_H

#include "input/formats/parquet/codecs.h"

/* The numbers are the format's. Pages of other kinds are to be skipped. */
enum { PDX_DATA_PAGE = 0, PDX_DICTIONARY_PAGE = 2, PDX_DATA_PAGE_V2 = 3 };

typedef struct pdx_parquet_header {
    int64_t kind;
    uint64_t entries; /* its values, nulls included; below 2^31 */
    int64_t encoding; /* of the values */
    /* For the repetition levels and the definition levels. A page of version 1 has them in its
     * body, and gives their encodings. One of version 2 has them before it, and gives their sizes.
     */
    int64_t level_encodings[2];
    uint64_t level_bytes[2];
    pdx_parquet_range body; /* as it is stored; the next page follows it */
    uint64_t size_bytes;    /* of the decompressed body */
    bool compressed;        /* if not, the column's codec was left out for this page */
} pdx_parquet_header;

/* Starts zeroed, and serves one page after another. */
typedef struct pdx_parquet_page {
    pdx_window *in;       /* reads the body; NULL if there is none */
    uint64_t until;       /* the offset in that window at which the body must end */
    pdx_buffer whole;     /* the body, if it is held whole */
    pdx_window held;      /* then `in` is this window on it */
    pdx_input *layers;    /* otherwise the top of these is; NULL if the body is held whole */
    uint64_t layer_bytes; /* what they are charged with */
} pdx_parquet_page;

/* Reads the header at the start of `range`, and checks the page's CRC if it has one. */
bool pdx_parquet_header_read(pdx_parquet_header *header, pdx_parquet_file *file,
                             pdx_parquet_range range, pdx_error *err);
/* Makes page->in read the body. `codec` outlives the reading. */
bool pdx_parquet_page_open(pdx_parquet_page *page, pdx_parquet_file *file,
                           const pdx_parquet_header *header, const pdx_parquet_codec *codec,
                           pdx_error *err);
/* Reads the rest of the body, if there is one, and checks that it has its stated size. */
bool pdx_parquet_page_finish(pdx_parquet_page *page, pdx_parquet_file *file, pdx_error *err);
void pdx_parquet_page_free(pdx_parquet_page *page, pdx_parquet_file *file);

/* The bytes of the body that have not been consumed, by its stated size. */
static inline uint64_t pdx_parquet_page_left(const pdx_parquet_page *page)
{
    uint64_t offset = pdx_window_offset(page->in);
    return page->until > offset ? page->until - offset : 0;
}

#endif
