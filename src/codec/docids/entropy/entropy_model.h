/* The writer's side of the `repair` codec: ranks the rules, counts the categories, makes the
 * Huffman codes, and stores the model. categories.h has the idea. */
#ifndef PDX_CODEC_DOCIDS_ENTROPY_MODEL_H
#define PDX_CODEC_DOCIDS_ENTROPY_MODEL_H

#include "base/buffer.h"
#include "codec/docids/codeword.h"
#include "codec/docids/entropy/categories.h"
#include "repair/chunk.h"

/* The widths of two fields of the stored model. */
enum { PDX_LENGTH_FIELD_BITS = 4, PDX_GROUP_SIZE_WIDTH_BITS = 5 };

typedef struct pdx_ranked_rule {
    uint32_t category;
    uint32_t symbol; /* the rule's symbol as it is stored: numbered by magnitude and frequency */
} pdx_ranked_rule;

/* Freeing a zeroed one is harmless. */
typedef struct pdx_entropy_model {
    const pdx_grammar *grammar;
    uint32_t rules;     /* the number of its rules that are kept */
    uint32_t documents; /* the number of documents in the segment */
    pdx_categories categories;
    pdx_ranked_rule *ranked; /* entry 0 is zero and serves all gaps; entry r + 1 is for rule r */
    size_t table_entries;    /* the next two have an entry for each class, context and category */
    uint8_t *lengths;        /* of the category's Huffman code; 0 if it does not occur there */
    uint16_t *codes;         /* the bits of that code */
} pdx_entropy_model;

/* `counts` are the occurrences of the first `rules` rules. */
bool pdx_entropy_model_create(pdx_entropy_model *model, const pdx_grammar *grammar, uint32_t rules,
                              const uint64_t *counts, uint32_t documents, pdx_error *err);
void pdx_entropy_model_free(pdx_entropy_model *model);

/* Both count categories in a histogram of table_entries counts: those of a chunk, or that of one
 * symbol after `previous`. */
void pdx_entropy_count_chunk(const pdx_entropy_model *model, const pdx_chunk *chunk,
                             uint64_t *histogram);
void pdx_entropy_count_one(const pdx_entropy_model *model, uint32_t list_length, uint32_t previous,
                           uint32_t symbol, uint64_t *histogram);
/* Makes the codes, changing the histogram. Returns the bits that the symbols counted will take. */
uint64_t pdx_entropy_model_fit(pdx_entropy_model *model, uint64_t *histogram);
/* Appends the rule dictionary and the lengths of the codes. */
bool pdx_entropy_model_store(const pdx_entropy_model *model, pdx_buffer *out, pdx_error *err);

/* The `code` of codec.h. */
void pdx_entropy_code(const pdx_entropy_model *model, uint32_t list_length, uint32_t previous,
                      const uint32_t *symbols, size_t count, uint64_t *codewords);

#endif
