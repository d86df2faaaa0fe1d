/* Inverts whole batches, for one thread of ingest: their text, field by field, or their vectors.
 *
 * A batch is inverted before it is known how many documents and positions came before it. So its
 * docids count from its first document, and that document's positions from the start of the batch.
 * The little that must be known of earlier batches is in a pdx_batch_start. */
#ifndef PDX_INDEX_WRITER_INGEST_BATCH_INVERTER_H
#define PDX_INDEX_WRITER_INGEST_BATCH_INVERTER_H

#include "analysis/analyzer.h"
#include "extsort/fragment.h"
#include "input/batch.h"
#include "postings/field_names.h"

/* What is made of the documents. */
typedef struct pdx_inversion {
    const pdx_analyzer *analyzer;
    pdx_index_options index_options;
    const pdx_field_names *fields; /* NULL unless there are any */
    bool vectors;                  /* they are indexed in place of the text */
    uint32_t pack; /* so many sources, the documents of the input, make one of the index */
} pdx_inversion;

/* Where a batch starts. It is zeroed for the first. */
typedef struct pdx_batch_start {
    uint64_t sources;     /* how many ended before it */
    bool inside_source;   /* its first piece goes on with a source from the batch before */
    uint32_t seen_fields; /* if so, a bit for each field of which that has had a value */
    pdx_scanner scanner;  /* and the state of the analyzer, if the cut is inside indexed text */
} pdx_batch_start;

/* Moves *start to the batch after this one. It reads only the last few bytes before the cut. */
void pdx_batch_start_advance(pdx_batch_start *start, const pdx_inversion *how,
                             const pdx_batch *batch);

/* What one piece adds to its document. */
typedef struct pdx_piece_counts {
    uint32_t positions; /* how many it takes; in a vector, the sum of the weights, saturated */
    uint32_t lengths;   /* how many pdx_field_length it has */
} pdx_piece_counts;

/* Tokens that are not stop words, or weights. A piece may have several for one field. */
typedef struct pdx_field_length {
    uint32_t field, length;
} pdx_field_length;

/* It starts zeroed, and serves one batch after another. */
typedef struct pdx_inverted_batch {
    pdx_packet packet;
    pdx_buffer counts;  /* a pdx_piece_counts for each piece */
    pdx_buffer lengths; /* their pdx_field_length, in the same order */
} pdx_inverted_batch;

void pdx_inverted_batch_free(pdx_inverted_batch *inverted);

typedef struct pdx_batch_inverter pdx_batch_inverter;

/* `how` outlives it. */
pdx_batch_inverter *pdx_batch_inverter_create(const pdx_inversion *how, size_t batch_bytes,
                                              pdx_error *err);
void pdx_batch_inverter_free(pdx_batch_inverter *self);
size_t pdx_batch_inverter_memory_bytes(const pdx_inversion *how, size_t batch_bytes);
bool pdx_invert_batch(pdx_batch_inverter *self, const pdx_batch *batch,
                      const pdx_batch_start *start, pdx_inverted_batch *out, pdx_error *err);

/* The positions that stay free after a source of a pack, and between two values of a field. */
static inline uint32_t pdx_gap_of(const pdx_inversion *how)
{
    return PDX_MAX(pdx_analyzer_kind_of(how->analyzer)->value_gap, 1U);
}

/* Whether a batch's piece with this index is the last of a document of the index. */
static inline bool pdx_ends_pack(const pdx_inversion *how, const pdx_batch_start *start,
                                 const pdx_piece *piece, size_t index)
{
    return !piece->continues && (how->pack == 1 || (start->sources + index + 1) % how->pack == 0);
}

#endif
