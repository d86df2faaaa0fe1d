/* Makes the dictionary that all frames of a segment are compressed with. */
#ifndef PDX_INDEX_STORE_DICTIONARY_H
#define PDX_INDEX_STORE_DICTIONARY_H

#include <zstd.h>

#include "index/store/text_summary.h"
#include "io/block_writer.h"

/* Draws it from the file of plain text, writes it, and sets the summary's two members for it.
 * *dictionary stays NULL if the text gains too little from one. The caller frees it, also after a
 * failure. It takes up to 5 MiB, of which ZSTD_sizeof_CDict tells what stays. */
bool pdx_dictionary_write(pdx_temp *plain, pdx_block_writer *out, pdx_text_summary *summary,
                          ZSTD_CDict **dictionary, pdx_error *err);

#endif
