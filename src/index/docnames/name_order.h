/* A reordered segment may keep its document names in input order, where neighbours are alike and
 * code well. Its *name order* then gives each docid the *place* of its name: a packed array, with
 * as many bits for each as the number of documents has. Without one, a docid is its own place.
 * docnames.h knows only places. */
#ifndef PDX_INDEX_DOCNAMES_NAME_ORDER_H
#define PDX_INDEX_DOCNAMES_NAME_ORDER_H

#include "base/bits.h"
#include "io/block_writer.h"
#include "io/view.h"

static inline uint64_t pdx_name_order_bytes(uint64_t documents)
{
    return pdx_bits_to_bytes(documents * pdx_bit_width(documents));
}

/* Writes the extent from a spool that is still being written, with a varint for each document. */
bool pdx_name_order_write(pdx_spool *places, uint32_t documents, pdx_block_writer *out,
                          pdx_extent *extent, pdx_error *err);

/* A reader. It starts with both members set, and is closed by releasing the view. */
typedef struct pdx_name_order {
    pdx_view view;      /* of the extent, which is empty if there is no name order */
    uint32_t documents; /* those of the segment */
} pdx_name_order;

/* The slow path of pdx_name_place. */
bool pdx_name_order_read(pdx_name_order *order, uint32_t doc, uint32_t *place, pdx_error *err);
/* Hints that the place of this document will be asked for. */
void pdx_name_order_ahead(const pdx_name_order *order, uint32_t doc);

static inline bool pdx_name_place(pdx_name_order *order, uint32_t doc, uint32_t *place,
                                  pdx_error *err)
{
    *place = doc;
    return order->view.extent.size_bytes == 0 || pdx_name_order_read(order, doc, place, err);
}

/* Sets docs[i] to the document whose name has the place `first` + i, for `count` places of the
 * segment. It reads the whole name order, and fails unless exactly one document has each. */
bool pdx_name_order_invert(pdx_name_order *order, uint32_t first, uint32_t count, uint32_t *docs,
                           pdx_error *err);

#endif
