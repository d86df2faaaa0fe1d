/* Turns the texts of a batch into a packet of fragments, for one thread. */
#ifndef PDX_EXTSORT_INVERTER_H
#define PDX_EXTSORT_INVERTER_H

#include "analysis/lexicon.h"
#include "extsort/fragment.h"
#include "postings/field_names.h"

typedef struct pdx_inverter pdx_inverter;

/* What a text added to its document. */
typedef struct pdx_token_counts {
    uint32_t length;    /* how many tokens it has that are not stop words */
    uint32_t positions; /* how many positions it took up */
} pdx_token_counts;

/* Sized for batches of `batch_bytes`. The analyzer outlives it. */
pdx_inverter *pdx_inverter_create(const pdx_analyzer *analyzer, pdx_index_options index_options,
                                  size_t batch_bytes, pdx_error *err);
void pdx_inverter_free(pdx_inverter *inverter);
size_t pdx_inverter_memory_bytes(const pdx_analyzer *analyzer, pdx_index_options index_options,
                                 size_t batch_bytes);

/* Before the first text: makes the inverter put a field's name before each term. The names, of
 * which there is at least one, outlive it. It then takes pdx_inverter_field_bytes more. */
bool pdx_inverter_use_fields(pdx_inverter *inverter, const pdx_field_names *names, pdx_error *err);
size_t pdx_inverter_field_bytes(size_t batch_bytes);
/* Sets the field of the texts that follow. A document may come back to a field. */
void pdx_inverter_select(pdx_inverter *inverter, uint32_t field);

/* Adds a text of document `doc`, which counts from the start of the batch and never decreases
 * within a packet. It may append to the packet. */
bool pdx_inverter_add(pdx_inverter *inverter, const pdx_lexicon_text *text, uint32_t doc,
                      pdx_packet *packet, pdx_token_counts *counts, pdx_error *err);
/* Ends a batch: appends to the packet all that is still held. */
bool pdx_inverter_flush(pdx_inverter *inverter, pdx_packet *packet, pdx_error *err);

#endif
