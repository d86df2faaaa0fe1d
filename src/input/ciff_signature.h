/* Recognises a CIFF file. The reader of documents uses this to explain why it skips one, and
 * src/exchange to choose its importer. */
#ifndef PDX_INPUT_CIFF_SIGNATURE_H
#define PDX_INPUT_CIFF_SIGNATURE_H

#include "base/bytes.h"
#include "base/span.h"

/* CIFF has no magic, but its header begins predictably: the size of the message, the field
 * `version` with the value 1, and the tag of the count of lists or, if that is 0, of documents. */
static inline bool pdx_is_ciff(pdx_bytes head)
{
    enum { VERSION_TAG = 0x08, LISTS_TAG = 0x10, DOCUMENTS_TAG = 0x18 };
    pdx_scan scan = pdx_scan_of(head.data, head.size);
    uint64_t size_bytes = pdx_scan_varint(&scan);
    const uint8_t *start = pdx_scan_bytes(&scan, 3);
    return !scan.bad && size_bytes > 3 && start[0] == VERSION_TAG && start[1] == 1 &&
           (start[2] == LISTS_TAG || start[2] == DOCUMENTS_TAG);
}

#endif
