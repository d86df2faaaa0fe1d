/* Checks what the manifest says of a segment's frequencies and positions, and loads what may be
 * resident. */
#include "codec/positions/freq_store.h"

#include "base/memory.h"

bool pdx_freq_store_open(pdx_freq_store *store, pdx_block_file *file, uint32_t documents,
                         const pdx_freq_summary *summary, pdx_error *err)
{
    *store = (pdx_freq_store){file, *summary,
                              .reference = pdx_penalty_for(PDX_DEFAULT_K1, PDX_DEFAULT_B,
                                                           summary->total_length, documents)};
    if (summary->length_bits > 32 || summary->doc_bits > 32 ||
        (file->format_version >= 2 &&
         summary->doc_bits + summary->freq_end_bits + summary->position_end_bits <
             PDX_KTH_RANKS * PDX_KTH_BITS) ||
        summary->freq_end_bits > PDX_BITS_MAX_FIELD ||
        summary->position_end_bits > PDX_BITS_MAX_FIELD ||
        summary->lengths.size_bytes != pdx_bits_to_bytes(documents * summary->length_bits) ||
        !pdx_block_file_holds(file, summary->lengths) ||
        !pdx_block_file_holds(file, summary->positions) ||
        !pdx_block_file_holds(file, summary->freqs) ||
        !pdx_block_file_holds(file, summary->entries))
        return pdx_damaged(file, 0, "the frequencies are described wrongly", err);
    store->entry_bits = (unsigned)(PDX_BOUND_BITS + summary->doc_bits + summary->freq_end_bits +
                                   summary->position_end_bits);
    store->entry_count = summary->entries.size_bytes * 8 / store->entry_bits;
    return true;
}

bool pdx_freq_store_load(pdx_freq_store *store, pdx_error *err)
{
    if (store->entries == NULL)
        store->entries = pdx_block_file_load(store->file, store->summary.entries, err);
    if (store->entries != NULL && store->lengths == NULL)
        store->lengths = pdx_block_file_load(store->file, store->summary.lengths, err);
    return store->lengths != NULL;
}

void pdx_freq_store_close(pdx_freq_store *store)
{
    pdx_free(store->entries);
    pdx_free(store->lengths);
    store->entries = store->lengths = NULL;
}

uint64_t pdx_packed_array_fetch(pdx_packed_array *array, uint64_t bit, unsigned width)
{
    uint8_t bytes[8] = {0};
    if (width == 0 || pdx_failed(array->err) ||
        !pdx_view_copy(&array->view, bit / 8, bytes, pdx_bits_to_bytes(bit % 8 + width),
                       array->err))
        return 0;
    return pdx_bits_get(bytes, bit % 8, width);
}

pdx_lengths pdx_lengths_open(const pdx_freq_store *store, pdx_fetch *fetch, pdx_error *err)
{
    pdx_view view = {fetch, store->file, store->summary.lengths, .kind = PDX_BLOCK_FREQ};
    return (pdx_lengths){{store->lengths, view, err}, (unsigned)store->summary.length_bits};
}

PDX_INLINE void gather(const uint8_t *resident, unsigned bits, const uint32_t *docs, size_t count,
                       uint32_t *lengths)
{
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++)
        lengths[i] = (uint32_t)pdx_bits_get(resident, (uint64_t)docs[i] * bits, bits);
}

PDX_TARGET_AVX2 static void gather_fast(const uint8_t *resident, unsigned bits,
                                        const uint32_t *docs, size_t count, uint32_t *lengths)
{
    gather(resident, bits, docs, count, lengths);
}

void pdx_lengths_gather(pdx_lengths *from, const uint32_t *docs, size_t count, uint32_t *lengths)
{
    if (from->array.resident == NULL)
        for (size_t i = 0; i < count; i++)
            lengths[i] = pdx_lengths_get(from, docs[i]);
    else if (pdx_cpu_is_fast())
        gather_fast(from->array.resident, from->bits, docs, count, lengths);
    else
        gather(from->array.resident, from->bits, docs, count, lengths);
}
