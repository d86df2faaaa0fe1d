/* What a segment stores for ranking and phrases: frequencies, positions, a table of groups and the
 * documents' lengths. They lie apart from the lists, so a Boolean query never reads them.
 *
 * A list's postings form groups of 128. A list of several groups has a row in the table for each,
 * and one more for the whole. docs/format-positions.md gives the bits. */
#ifndef PDX_CODEC_POSITIONS_FREQ_STORE_H
#define PDX_CODEC_POSITIONS_FREQ_STORE_H

#include "codec/positions/bound.h"
#include "codec/positions/golomb_block.h"
#include "io/view.h"
#include "postings/postings.h"

enum { PDX_FREQ_BLOCK_POSTINGS = PDX_GOLOMB_VALUES };

/* Where a list's details are. Each list starts where the one before it ends. */
typedef struct pdx_freq_ref {
    uint64_t occurrences; /* the sum of the frequencies */
    uint64_t first_entry;
    uint64_t freq_offset, freq_bytes;
    uint64_t position_offset, position_bytes;
} pdx_freq_ref;

static inline uint32_t pdx_freq_blocks_for(uint32_t length)
{
    return length / PDX_FREQ_BLOCK_POSTINGS + (length % PDX_FREQ_BLOCK_POSTINGS != 0);
}

static inline uint32_t pdx_block_max_entries_for(uint32_t length)
{
    return length > PDX_FREQ_BLOCK_POSTINGS ? pdx_freq_blocks_for(length) + 1 : 0;
}

/* Whether `length` and `occurrences` leave the frequencies open. */
static inline bool pdx_freqs_stored(uint32_t length, uint64_t occurrences)
{
    return length > PDX_FREQ_BLOCK_POSTINGS || (length > 1 && occurrences != length);
}

/* What a segment records of its details. */
typedef struct pdx_freq_summary {
    uint64_t total_length; /* of all documents, in words */
    pdx_extent lengths, positions, freqs, rows;
    uint64_t length_bits, doc_bits, freq_end_bits, position_end_bits;
} pdx_freq_summary;

/* Threads share it. */
typedef struct pdx_freq_store {
    pdx_block_file *file;
    pdx_freq_summary summary;
    pdx_penalty reference; /* that of the bounds */
    unsigned row_bits;
    uint64_t row_count;
    uint8_t *rows, *lengths; /* NULL unless resident */
} pdx_freq_store;

/* Loads nothing. `file` must outlive the details. */
bool pdx_freq_store_open(pdx_freq_store *details, pdx_block_file *file, uint32_t documents,
                         const pdx_freq_summary *summary, pdx_error *err);
/* Makes the table and the lengths resident. Without that they are fetched as frequency blocks. */
bool pdx_freq_store_load(pdx_freq_store *details, pdx_error *err);
void pdx_freq_store_close(pdx_freq_store *details);

static inline uint64_t pdx_freq_store_load_bytes(const pdx_freq_store *details)
{
    return details->summary.rows.size_bytes + details->summary.lengths.size_bytes;
}

/* Fields of an extent that may be resident. After a failure, recorded in `err`, they read as 0. */
typedef struct pdx_packed_array {
    const uint8_t *resident;
    pdx_view view;
    pdx_error *err;
} pdx_packed_array;

uint64_t pdx_packed_array_fetch(pdx_packed_array *fields, uint64_t bit, unsigned width);

static inline uint64_t pdx_packed_array_get(pdx_packed_array *fields, uint64_t bit, unsigned width)
{
    return PDX_LIKELY(fields->resident != NULL) ? pdx_bits_get(fields->resident, bit, width)
                                                : pdx_packed_array_fetch(fields, bit, width);
}

/* Release it with pdx_view_release(&lengths.fields.view). */
typedef struct pdx_lengths {
    pdx_packed_array fields;
    unsigned bits;
} pdx_lengths;

pdx_lengths pdx_lengths_open(const pdx_freq_store *details, pdx_fetch *fetch, pdx_error *err);

/* The document must be one of the segment's. */
static inline uint32_t pdx_lengths_get(pdx_lengths *lengths, uint32_t doc)
{
    return (uint32_t)pdx_packed_array_get(&lengths->fields, (uint64_t)doc * lengths->bits,
                                          lengths->bits);
}

#endif
