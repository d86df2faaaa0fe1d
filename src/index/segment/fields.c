/* Sums the lengths of a segment's documents, field by field. */
#include "index/segment/fields.h"

/* Reads the lengths of the documents that are in the bitmap or, with `invert`, that are not. */
static bool sum_lengths(const pdx_segment *segment, const uint64_t *bitmap, bool invert,
                        pdx_field_totals sums[PDX_MAX_FIELDS], pdx_error *err)
{
    const pdx_freq_store *store = &segment->freq_store;
    pdx_fetch fetch;
    bool ok = pdx_fetch_open_alone(&fetch, segment->file->block_bytes, 0, err);
    pdx_lengths reader = pdx_lengths_open(store, &fetch, err);
    reader.array.view.scanning = invert;
    memset(sums, 0, PDX_MAX_FIELDS * sizeof *sums);
    for (uint64_t first = 0; ok && store->fields > 0 && first < segment->documents; first += 64) {
        uint64_t bits = (bitmap != NULL ? bitmap[first / 64] : 0) ^ -(uint64_t)invert;
        if (segment->documents - first < 64)
            bits = pdx_low_bits(bits, (unsigned)(segment->documents - first));
        for (uint32_t lengths[PDX_MAX_FIELDS]; bits != 0; bits &= bits - 1) {
            pdx_lengths_row(&reader, store, (uint32_t)first + (uint32_t)__builtin_ctzll(bits),
                            lengths);
            for (uint32_t field = 0; field < store->fields; field++) {
                sums[field].length += lengths[field];
                sums[field].documents += lengths[field] > 0;
            }
        }
    }
    pdx_view_release(&reader.array.view);
    pdx_fetch_close_alone(&fetch);
    return !pdx_failed(err);
}

bool pdx_count_deleted_lengths(const pdx_segment *segment, const uint64_t *doomed,
                               pdx_segment_record *record, pdx_error *err)
{
    pdx_field_totals sums[PDX_MAX_FIELDS];
    if (!sum_lengths(segment, doomed, false, sums, err))
        return false;
    uint64_t count = 0;
    for (size_t word = 0; word < pdx_bitmap_words(segment->documents); word++)
        count += pdx_count_ones(doomed[word]);
    for (uint32_t field = 0; field < segment->freq_store.fields; field++) {
        uint64_t empty = count - sums[field].documents;
        record->deleted.length += sums[field].length;
        if (record->freqs.named_fields > 0) {
            record->deleted.fields[field].length += sums[field].length;
            record->deleted.fields[field].empty_documents += empty;
        } else if (record->head.format_version > 1) {
            record->deleted.empty_documents += empty;
        }
    }
    return true;
}

bool pdx_measure_fields(const pdx_segment *segment, pdx_field_totals all[PDX_MAX_FIELDS],
                        pdx_field_totals live[PDX_MAX_FIELDS], pdx_error *err)
{
    if (!sum_lengths(segment, segment->deleted, true, live, err) ||
        !sum_lengths(segment, segment->deleted, false, all, err))
        return false;
    for (uint32_t field = 0; field < PDX_MAX_FIELDS; field++)
        pdx_field_totals_add(&all[field], live[field]);
    return true;
}

bool pdx_segments_count_empty(pdx_segments *segments, pdx_error *err)
{
    uint64_t documents = 0;
    for (size_t i = 0; i < segments->count; i++) {
        const pdx_segment *segment = &segments->at[i];
        pdx_field_totals live[PDX_MAX_FIELDS] = {pdx_live_field(&segment->record, 0)};
        if (segment->record.head.format_version == 1 &&
            !sum_lengths(segment, segment->deleted, true, live, err))
            return false;
        documents += live->documents;
    }
    segments->fields->documents = documents;
    return true;
}
