/* The second step of a text writer: from the file of plain text to the parts of a segment. */
#ifndef PDX_INDEX_STORE_TEXT_COMPRESSOR_H
#define PDX_INDEX_STORE_TEXT_COMPRESSOR_H

#include "base/resources.h"
#include "index/store/plain_text.h"
#include "io/block_writer.h"

/* The text has been sealed. */
bool pdx_text_compress(const pdx_plain_text *text, const pdx_resources *resources,
                       pdx_block_writer *out, pdx_text_summary *summary, pdx_error *err);

#endif
