#include "codec/positions/freq_store.h"

#include "base/memory.h"

bool pdx_freq_store_open(pdx_freq_store *details, pdx_block_file *file, uint32_t documents,
                         const pdx_freq_summary *summary, pdx_error *err)
{
    *details = (pdx_freq_store){file, *summary,
                                .reference = pdx_penalty_for(PDX_DEFAULT_K1, PDX_DEFAULT_B,
                                                             summary->total_length, documents)};
    if (summary->length_bits > 32 || summary->doc_bits > 32 ||
        summary->freq_end_bits > PDX_BITS_MAX_FIELD ||
        summary->position_end_bits > PDX_BITS_MAX_FIELD ||
        summary->lengths.size_bytes != pdx_bits_to_bytes(documents * summary->length_bits) ||
        !pdx_block_file_holds(file, summary->lengths) ||
        !pdx_block_file_holds(file, summary->positions) ||
        !pdx_block_file_holds(file, summary->freqs) || !pdx_block_file_holds(file, summary->rows))
        return pdx_damaged(file, 0, "the frequencies are described wrongly", err);
    details->row_bits = (unsigned)(PDX_BOUND_BITS + summary->doc_bits + summary->freq_end_bits +
                                   summary->position_end_bits);
    details->row_count = summary->rows.size_bytes * 8 / details->row_bits;
    return true;
}

bool pdx_freq_store_load(pdx_freq_store *details, pdx_error *err)
{
    if (details->rows == NULL)
        details->rows = pdx_block_file_load(details->file, details->summary.rows, err);
    if (details->rows != NULL && details->lengths == NULL)
        details->lengths = pdx_block_file_load(details->file, details->summary.lengths, err);
    return details->lengths != NULL;
}

void pdx_freq_store_close(pdx_freq_store *details)
{
    pdx_free(details->rows);
    pdx_free(details->lengths);
    details->rows = details->lengths = NULL;
}

uint64_t pdx_packed_array_fetch(pdx_packed_array *fields, uint64_t bit, unsigned width)
{
    uint8_t bytes[8] = {0};
    if (width == 0 || pdx_failed(fields->err) ||
        !pdx_view_copy(&fields->view, bit / 8, bytes, pdx_bits_to_bytes(bit % 8 + width),
                       fields->err))
        return 0;
    return pdx_bits_get(bytes, bit % 8, width);
}

pdx_lengths pdx_lengths_open(const pdx_freq_store *details, pdx_fetch *fetch, pdx_error *err)
{
    pdx_view view = {fetch, details->file, details->summary.lengths, .kind = PDX_BLOCK_FREQ};
    return (pdx_lengths){{details->lengths, view, err}, (unsigned)details->summary.length_bits};
}
