/* Turns the vectors of a batch into a packet of fragments, for one thread. A term's weight in a
 * document becomes its frequency there, so the packet is one of PDX_INDEX_FREQS. */
#ifndef PDX_EXTSORT_VECTOR_INVERTER_H
#define PDX_EXTSORT_VECTOR_INVERTER_H

#include "extsort/fragment.h"

typedef struct pdx_vector_inverter pdx_vector_inverter;

/* Sized for batches of `batch_bytes`. */
pdx_vector_inverter *pdx_vector_inverter_create(size_t batch_bytes, pdx_error *err);
void pdx_vector_inverter_free(pdx_vector_inverter *inverter);
size_t pdx_vector_inverter_memory_bytes(size_t batch_bytes);

/* Adds one entry of the vector of `doc`, which counts from the start of the batch and never
 * decreases within a packet. The term is valid UTF-8 of any length, not empty and without a zero
 * byte. The weight is at least 1; those of a term that a vector repeats add up, and the caller sees
 * that their sum fits 32 bits. It may append to the packet. */
bool pdx_vector_inverter_add(pdx_vector_inverter *inverter, pdx_bytes term, uint32_t weight,
                             uint32_t doc, pdx_packet *packet, pdx_error *err);
/* Ends a batch: appends to the packet all that is still held. */
bool pdx_vector_inverter_flush(pdx_vector_inverter *inverter, pdx_packet *packet, pdx_error *err);

#endif
