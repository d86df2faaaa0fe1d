/* The lengths of a segment's documents while it is written. They wait in a temporary file, become
 * the extent of lengths, and then serve the bounds of the lists, one field at a time.
 *
 * They may not fit in memory, so the table keeps a lower bound on them instead, in 16 bits for each
 * 2^shift documents. A shorter length gives a higher score, so a block's bound is then looser but
 * still safe. */
#ifndef PDX_CODEC_POSITIONS_LENGTH_TABLE_H
#define PDX_CODEC_POSITIONS_LENGTH_TABLE_H

#include "codec/positions/freq_store.h"
#include "io/block_writer.h"

enum { PDX_EXACT_LENGTHS = 1 << 15 }; /* from here on, a length loses its low 8 bits */

/* Closing a zeroed one is harmless. */
typedef struct pdx_length_table {
    uint32_t fields, documents;
    pdx_spool rows;                         /* for each document, a varint for each field */
    pdx_field_summary sums[PDX_MAX_FIELDS]; /* of each field so far, but for the widths */
    uint32_t longest[PDX_MAX_FIELDS];       /* the greatest length in each field */
    uint32_t loaded;                        /* the field that `least` is of */
    uint16_t *least;                        /* for each 2^shift documents, their least length */
    unsigned shift;
} pdx_length_table;

bool pdx_length_table_open(pdx_length_table *table, uint32_t fields, pdx_temp_dir *temp_dir,
                           pdx_error *err);
void pdx_length_table_close(pdx_length_table *table);
/* Takes the next document's length in each field. */
bool pdx_length_table_add(pdx_length_table *table, const uint32_t *lengths, pdx_error *err);
/* After the last document: writes the extent, and describes it in `summary`, whose `named_fields`
 * is set. Field 0 is then loaded, in at most `memory_bytes`. */
bool pdx_length_table_write(pdx_length_table *table, size_t memory_bytes, pdx_block_writer *out,
                            pdx_freq_summary *summary, pdx_error *err);
/* Loads another field, unless it is the one that is loaded. */
bool pdx_length_table_load(pdx_length_table *table, uint32_t field, pdx_error *err);

/* The document is no shorter than this in the loaded field. */
static inline uint32_t pdx_least_length(const pdx_length_table *table, uint32_t doc)
{
    uint32_t code = table->least[doc >> table->shift];
    return code < PDX_EXACT_LENGTHS ? code : (code - PDX_EXACT_LENGTHS) << 8;
}

/* If `shift` is 0: the most that a length can be whose least, PDX_EXACT_LENGTHS or more, is given.
 */
static inline uint32_t pdx_most_length(const pdx_length_table *table, uint32_t least)
{
    return least == (uint32_t)(UINT16_MAX - PDX_EXACT_LENGTHS) << 8 ? table->longest[table->loaded]
                                                                    : least + 255;
}

#endif
