/* Checks what the manifest says of a segment's frequencies and positions, and loads what may be
 * resident. */
#include "codec/positions/freq_store.h"

#include "base/memory.h"

/* Whether the fields fill a row of lengths exactly. */
static bool fields_fit(const pdx_freq_store *store, uint32_t documents)
{
    uint64_t row_bits = 0;
    for (uint32_t field = 0; field < store->fields; field++) {
        pdx_field_summary own = pdx_field_summary_of(&store->summary, field);
        if (own.length_bits > 32 || own.empty_documents > documents)
            return false;
        row_bits += own.length_bits;
    }
    return row_bits == store->summary.length_bits;
}

bool pdx_freq_store_open(pdx_freq_store *store, pdx_block_file *file, uint32_t documents,
                         const pdx_freq_summary *summary, pdx_error *err)
{
    *store =
        (pdx_freq_store){file, *summary, .fields = (uint32_t)PDX_MAX(summary->named_fields, 1U)};
    if (summary->named_fields > PDX_MAX_FIELDS || !fields_fit(store, documents) ||
        summary->doc_bits > 32 ||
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
    for (uint32_t field = 0; field < store->fields; field++)
        store->references[field] = pdx_reference_of(summary, field, documents);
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
    return (pdx_lengths){{store->lengths, view, err},
                         (unsigned)store->summary.length_bits,
                         0,
                         (unsigned)pdx_field_summary_of(&store->summary, 0).length_bits};
}

void pdx_lengths_select(pdx_lengths *lengths, const pdx_freq_store *store, uint32_t field)
{
    PDX_ASSERT(field < PDX_MAX(store->fields, 1U));
    lengths->from_bit = 0;
    for (uint32_t before = 0; before < field; before++)
        lengths->from_bit += (unsigned)store->summary.fields[before].length_bits;
    lengths->bits = (unsigned)pdx_field_summary_of(&store->summary, field).length_bits;
}

uint32_t pdx_lengths_row(pdx_lengths *from, const pdx_freq_store *store, uint32_t doc,
                         uint32_t lengths[PDX_MAX_FIELDS])
{
    uint64_t bit = (uint64_t)doc * from->row_bits, sum = 0;
    for (uint32_t field = 0; field < store->fields; field++) {
        unsigned bits = (unsigned)pdx_field_summary_of(&store->summary, field).length_bits;
        lengths[field] = (uint32_t)pdx_packed_array_get(&from->array, bit, bits);
        sum += lengths[field];
        bit += bits;
    }
    return (uint32_t)PDX_MIN(sum, UINT32_MAX);
}

PDX_INLINE void gather(const pdx_lengths *from, const uint32_t *docs, size_t count,
                       uint32_t *lengths)
{
    const uint8_t *resident = from->array.resident;
    const unsigned row_bits = from->row_bits, from_bit = from->from_bit, bits = from->bits;
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++)
        lengths[i] =
            (uint32_t)pdx_bits_get(resident, (uint64_t)docs[i] * row_bits + from_bit, bits);
}

PDX_TARGET_AVX2 static void gather_fast(const pdx_lengths *from, const uint32_t *docs, size_t count,
                                        uint32_t *lengths)
{
    gather(from, docs, count, lengths);
}

void pdx_lengths_gather(pdx_lengths *from, const uint32_t *docs, size_t count, uint32_t *lengths)
{
    if (from->array.resident == NULL)
        for (size_t i = 0; i < count; i++)
            lengths[i] = pdx_lengths_get(from, docs[i]);
    else if (pdx_cpu_is_fast())
        gather_fast(from, docs, count, lengths);
    else
        gather(from, docs, count, lengths);
}
