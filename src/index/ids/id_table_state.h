/* The inside of an open id table, for searching and checking it. */
#ifndef PDX_INDEX_IDS_ID_TABLE_STATE_H
#define PDX_INDEX_IDS_ID_TABLE_STATE_H

#include "index/ids/id_page.h"
#include "index/ids/id_summary.h"
#include "io/lazy.h"

typedef struct pdx_id_table {
    pdx_block_file *file;
    pdx_id_summary summary;
    uint32_t documents;
    uint64_t pages; /* their number */
    pdx_id_widths widths;
    pdx_lazy *fences;       /* points to the next member, which a const table may thus load */
    pdx_lazy fences_loaded; /* the bytes of `summary.fences` */
} pdx_id_table;

static inline bool pdx_id_page_damaged(const pdx_id_table *table, uint64_t page, pdx_error *err)
{
    return pdx_damaged(table->file, table->summary.pages.first_block + page,
                       "the id table is malformed", err);
}

/* The entry that was last read from a page. False if it is outside the segment. */
static inline bool pdx_id_page_hit(const pdx_id_table *table, const pdx_id_page *page,
                                   pdx_id_hit *hit)
{
    pdx_id_widths widths = table->widths;
    hit->doc = hit->place = (uint32_t)pdx_bits_get(page->data, page->value_bit, widths.doc_bits);
    if (widths.place_bits > 0)
        hit->place =
            (uint32_t)pdx_bits_get(page->data, page->value_bit + widths.doc_bits, widths.doc_bits);
    return hit->doc < table->documents && hit->place < table->documents;
}

#endif
