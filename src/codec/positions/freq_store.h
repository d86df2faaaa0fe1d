/* What a segment stores for ranking and phrases, in four extents: document lengths, positions,
 * frequencies and block-max entries. They lie apart from the lists, so a Boolean query never reads
 * them.
 *
 * A list's postings form frequency blocks of 128, so a posting's ordinal (its place in the list)
 * tells its block. A list of several blocks has a block-max entry for each, and one more for the
 * whole list. An entry holds a bound on the block's scores, its last document, and where its
 * frequencies and positions end. docs/format-positions.md gives the bits. */
#ifndef PDX_CODEC_POSITIONS_FREQ_STORE_H
#define PDX_CODEC_POSITIONS_FREQ_STORE_H

#include "codec/positions/freq_block.h"
#include "codec/positions/kth_penalty.h"
#include "io/view.h"
#include "postings/field_names.h"
#include "postings/postings.h"

enum { PDX_FREQ_BLOCK_POSTINGS = PDX_GOLOMB_VALUES };

/* Where one list's data lies in the extents. Each list starts where the one before it ends. */
typedef struct pdx_freq_ref {
    uint64_t occurrences;                     /* the sum of the frequencies */
    uint64_t first_entry;                     /* the number of its first block-max entry */
    uint64_t freq_offset, freq_bytes;         /* its part of the extent of frequencies */
    uint64_t position_offset, position_bytes; /* its part of the extent of positions */
} pdx_freq_ref;

static inline uint32_t pdx_freq_blocks_for(uint32_t length)
{
    return length / PDX_FREQ_BLOCK_POSTINGS + (length % PDX_FREQ_BLOCK_POSTINGS != 0);
}

static inline uint32_t pdx_block_max_entries_for(uint32_t length)
{
    return length > PDX_FREQ_BLOCK_POSTINGS ? pdx_freq_blocks_for(length) + 1 : 0;
}

/* Whether a list's frequencies are stored. Those of a short list are not if they follow from its
 * length and their sum: it has one posting, or they are all 1. */
static inline bool pdx_freqs_stored(uint32_t length, uint64_t occurrences)
{
    return length > PDX_FREQ_BLOCK_POSTINGS || (length > 1 && occurrences != length);
}

/* The lengths of one field in a segment's documents. */
typedef struct pdx_field_summary {
    uint64_t total_length;    /* their sum */
    uint64_t empty_documents; /* how many of them are 0 */
    uint64_t length_bits;     /* the width of each */
} pdx_field_summary;

/* What the manifest records of the four extents. A document's lengths are a row, with one for each
 * field. */
typedef struct pdx_freq_summary {
    uint64_t total_length; /* of all documents and fields, in tokens */
    pdx_extent lengths, positions, freqs, entries;
    uint64_t length_bits;                                /* the width of a row of lengths */
    uint64_t doc_bits, freq_end_bits, position_end_bits; /* the widths of an entry's fields */
    uint64_t empty_documents; /* without named fields: those of length 0. Format 1 has 0 here. */
    uint64_t impacts; /* 1: the frequencies are weights, whose scores do not depend on lengths */
    uint64_t named_fields; /* how many of `fields` are used; 0 in an index without --fields */
    pdx_field_summary fields[PDX_MAX_FIELDS];
} pdx_freq_summary;

/* Also for the single field of an index without names. */
static inline pdx_field_summary pdx_field_summary_of(const pdx_freq_summary *summary,
                                                     uint32_t field)
{
    if (summary->named_fields > 0)
        return summary->fields[field];
    return (pdx_field_summary){summary->total_length, summary->empty_documents,
                               summary->length_bits};
}

/* The parameters under which the bounds of a field's terms are tight. The mean length of a named
 * field is that among the documents that have it. For impacts the penalty is 1 / weight. */
static inline pdx_penalty pdx_reference_of(const pdx_freq_summary *summary, uint32_t field,
                                           uint32_t documents)
{
    pdx_field_summary own = pdx_field_summary_of(summary, field);
    if (summary->impacts)
        return (pdx_penalty){1, 0};
    return pdx_penalty_for(PDX_DEFAULT_K1, PDX_DEFAULT_B, own.total_length,
                           documents - (summary->named_fields > 0 ? own.empty_documents : 0));
}

/* The extents of an open segment. Threads share it. */
typedef struct pdx_freq_store {
    pdx_block_file *file;
    pdx_freq_summary summary;
    uint32_t fields;     /* how many lengths a document has; 0 in a store that is not open */
    unsigned entry_bits; /* the size of a block-max entry */
    uint64_t entry_count;
    uint8_t *entries, *lengths;             /* NULL unless resident */
    pdx_penalty references[PDX_MAX_FIELDS]; /* pdx_reference_of each field */
} pdx_freq_store;

/* Loads nothing. `file` must outlive the store. */
bool pdx_freq_store_open(pdx_freq_store *store, pdx_block_file *file, uint32_t documents,
                         const pdx_freq_summary *summary, pdx_error *err);
/* Makes the block-max entries and the lengths resident. Otherwise their blocks are fetched, and
 * count as those of frequencies. */
bool pdx_freq_store_load(pdx_freq_store *store, pdx_error *err);
void pdx_freq_store_close(pdx_freq_store *store);

static inline uint64_t pdx_freq_store_load_bytes(const pdx_freq_store *store)
{
    return store->summary.entries.size_bytes + store->summary.lengths.size_bytes;
}

/* Bit fields in an extent that may or may not be resident. After a failure, which is recorded in
 * `err`, they read as 0. */
typedef struct pdx_packed_array {
    const uint8_t *resident; /* the whole extent, or NULL */
    pdx_view view;           /* fetches its blocks if it is not resident */
    pdx_error *err;
} pdx_packed_array;

uint64_t pdx_packed_array_fetch(pdx_packed_array *array, uint64_t bit, unsigned width);

static inline uint64_t pdx_packed_array_get(pdx_packed_array *array, uint64_t bit, unsigned width)
{
    return PDX_LIKELY(array->resident != NULL) ? pdx_bits_get(array->resident, bit, width)
                                               : pdx_packed_array_fetch(array, bit, width);
}

/* A reader of one field's lengths. Release it with pdx_view_release(&lengths.array.view). */
typedef struct pdx_lengths {
    pdx_packed_array array;
    unsigned row_bits;       /* the width of the lengths of all fields of a document */
    unsigned from_bit, bits; /* this field's part of that */
} pdx_lengths;

/* The reader is at field 0. */
pdx_lengths pdx_lengths_open(const pdx_freq_store *store, pdx_fetch *fetch, pdx_error *err);
/* Turns a reader of the store to another field. A document's fields share their blocks. */
void pdx_lengths_select(pdx_lengths *lengths, const pdx_freq_store *store, uint32_t field);

/* The document must be one of the segment's. */
static inline uint32_t pdx_lengths_get(pdx_lengths *lengths, uint32_t doc)
{
    return (uint32_t)pdx_packed_array_get(
        &lengths->array, (uint64_t)doc * lengths->row_bits + lengths->from_bit, lengths->bits);
}

/* The same for many documents. */
void pdx_lengths_gather(pdx_lengths *from, const uint32_t *docs, size_t count, uint32_t *lengths);
/* Gives a document's length in each field of the store, and returns their sum. */
uint32_t pdx_lengths_row(pdx_lengths *from, const pdx_freq_store *store, uint32_t doc,
                         uint32_t lengths[PDX_MAX_FIELDS]);

#endif
