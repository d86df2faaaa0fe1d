/* Turns the texts of a batch into a packet of fragments, for one thread.
 *
 * Words become 16-bit numbers, and a counting sort groups their occurrences by number. All of it
 * stays in the processor's cache. When the lexicon or the occurrences fill up, what there is goes
 * to the packet and both start again, so memory does not depend on the text. */
#ifndef PDX_EXTSORT_INVERTER_H
#define PDX_EXTSORT_INVERTER_H

#include "analysis/scanner.h"
#include "extsort/fragment.h"

typedef struct pdx_inverter pdx_inverter;

typedef struct pdx_inverter_text {
    pdx_bytes text; /* this and the next two are as for pdx_lexicon_start */
    const pdx_scanner *before;
    bool open_end;
    uint32_t doc;      /* it never decreases within a packet */
    uint32_t position; /* of the first word */
} pdx_inverter_text;

typedef struct pdx_token_counts {
    uint32_t words;
    uint32_t stop_words; /* among them */
} pdx_token_counts;

/* Sized for batches of `batch_bytes`. The rule outlives it. */
pdx_inverter *pdx_inverter_create(const pdx_analyzer *rule, pdx_index_options index_options,
                                  size_t batch_bytes, pdx_error *err);
void pdx_inverter_free(pdx_inverter *inverter);
size_t pdx_inverter_memory_bytes(pdx_index_options index_options, size_t batch_bytes);

bool pdx_inverter_add(pdx_inverter *inverter, const pdx_inverter_text *text, pdx_packet *packet,
                      pdx_token_counts *counts, pdx_error *err);
/* Appends all that is still held. */
bool pdx_inverter_flush(pdx_inverter *inverter, pdx_packet *packet, pdx_error *err);

#endif
