/* One page of a column: its header, and a window on its decompressed body.
 *
 * A body is held whole if memory allows, which is fastest. Writers end a page only after each
 * thousand values or so, and long texts thus make pages of any size; such a body is decompressed
 * piece by piece into a temporary file, and read from there. Only LZ4_RAW cannot be. */
#ifndef PDX_INPUT_FORMATS_PARQUET_PAGES_PAGE_H
#define PDX_INPUT_FORMATS_PARQUET_PAGES_PAGE_H

#include "input/formats/parquet/pages/codecs.h"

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
    pdx_window *in; /* reads the decompressed body; NULL if there is none */
    /* The body's offsets in that window. Unless it is held whole, also where it lies on disk. */
    pdx_parquet_range range;
    pdx_buffer whole; /* the body if it is held whole; otherwise its `data` is NULL */
    pdx_window held;  /* `in`, for a body that is held whole */
    pdx_input *layer; /* has `in` for one that is not, or is NULL */
    pdx_spill spill;  /* holds such a body, if it was compressed */
} pdx_parquet_page;

/* Reads the header at the start of `range`, and checks the page's CRC if it has one. */
bool pdx_parquet_header_read(pdx_parquet_header *header, pdx_parquet_file *file,
                             pdx_parquet_range range, pdx_error *err);
/* Makes page->in read the body. */
bool pdx_parquet_page_open(pdx_parquet_page *page, pdx_parquet_file *file,
                           const pdx_parquet_header *header, const pdx_parquet_codec *codec,
                           pdx_error *err);
/* Gives up page->in and its memory. The body stays where it is. */
void pdx_parquet_page_drop_window(pdx_parquet_page *page, pdx_parquet_file *file);
void pdx_parquet_page_free(pdx_parquet_page *page, pdx_parquet_file *file);

/* The bytes of the body that have not been consumed. */
static inline uint64_t pdx_parquet_page_left(const pdx_parquet_page *page)
{
    return page->range.until - pdx_window_offset(page->in);
}

#endif
