/* Writes the extent of positions, one frequency block after another, each in the plain form
 * (gap_stream.h) or the edited one (edits.h). */
#ifndef PDX_CODEC_POSITIONS_POSITION_WRITER_H
#define PDX_CODEC_POSITIONS_POSITION_WRITER_H

#include "io/block_writer.h"
#include "postings/postings.h"

typedef struct pdx_position_writer pdx_position_writer;

/* It holds under 256 KiB, however long a posting is, and is freed by pdx_free. It appends to the
 * open extent of `out`. */
pdx_position_writer *pdx_position_writer_create(pdx_block_writer *out, pdx_error *err);
/* Adds postings with these frequencies to the current block, and takes their positions from
 * `source`. The bytes do not depend on how a block's postings are divided among calls. */
bool pdx_position_writer_add(pdx_position_writer *writer, const uint32_t *freqs, size_t count,
                             pdx_postings *source, pdx_error *err);
/* Ends the block, and adds its size to *size_bytes. */
bool pdx_position_writer_end_block(pdx_position_writer *writer, uint64_t *size_bytes,
                                   pdx_error *err);

#endif
