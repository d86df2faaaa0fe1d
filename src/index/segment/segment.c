/* Opens the parts of a segment that a caller needs, and accounts for the memory that they keep
 * resident. Sizes are estimated from the manifest before anything is loaded, so an index that does
 * not fit the cap is refused before the cap is broken. */
#include "index/segment/segment.h"

#include "base/memory.h"

/* Code tables, and for each rule its pair and the sum and length of its expansion. */
#define TABLE_BYTES (128 * PDX_KIB)
#define RULE_BYTES 24

static bool open_names(pdx_segment *segment, pdx_error *err)
{
    const pdx_segment_record *record = &segment->record;
    pdx_extent order = record->names.order;
    if (order.size_bytes != 0 && (order.size_bytes != pdx_name_order_bytes(segment->documents) ||
                                  !pdx_block_file_holds(segment->file, order)))
        return pdx_damaged(segment->file, order.first_block,
                           "the order of the ids is described wrongly", err);
    if (!pdx_docnames_open(&segment->names, segment->file, &record->names, err))
        return false;
    if (record->deleted.documents == 0)
        return true;
    segment->deleted = pdx_deletions_read(record, err);
    return segment->deleted != NULL;
}

static bool open_lists(pdx_segment *segment, pdx_error *err)
{
    const pdx_segment_record *record = &segment->record;
    pdx_list_settings settings = pdx_list_settings_of(&record->head.coding, segment->index_options);
    segment->lists =
        pdx_lists_open(segment->file, &settings, segment->documents, &record->lists, err);
    return segment->lists != NULL;
}

static bool open_text(pdx_segment *segment, pdx_error *err)
{
    segment->text =
        pdx_text_store_open(segment->file, &segment->record.text, segment->documents, err);
    if (segment->text != NULL)
        segment->ids =
            pdx_id_table_open(segment->file, &segment->record.ids, segment->documents, err);
    return segment->ids != NULL;
}

bool pdx_segment_open(pdx_segment *segment, const pdx_index_settings *settings,
                      const pdx_segment_record *record, unsigned how, pdx_error *err)
{
    *segment = (pdx_segment){*record, (uint32_t)record->head.documents,
                             .index_options = (pdx_index_options)settings->index_options};
    segment->file = pdx_file_open(record->home, &record->head.file, PDX_SEGMENT_SUFFIX,
                                  how & PDX_OPEN_DIRECT, err);
    if (segment->file == NULL)
        return false;
    segment->file->format_version = (uint32_t)record->head.format_version;
    if (how & PDX_OPEN_SCAN)
        pdx_block_file_expect_scan(segment->file);
    return (segment->index_options == PDX_INDEX_DOCS ||
            pdx_freq_store_open(&segment->freq_store, segment->file, segment->documents,
                                &record->freqs, err)) &&
           (!(how & PDX_OPEN_NAMES) ||
            (open_names(segment, err) && (!settings->store || open_text(segment, err)))) &&
           (!(how & PDX_OPEN_TERMS) ||
            pdx_termdict_open(&segment->termdict, segment->file, segment->index_options,
                              &record->termdict, err)) &&
           (!(how & PDX_OPEN_LISTS) || open_lists(segment, err));
}

void pdx_segment_close(pdx_segment *segment)
{
    pdx_id_table_close(segment->ids);
    pdx_text_store_close(segment->text);
    pdx_lists_close(segment->lists);
    pdx_termdict_close(&segment->termdict);
    pdx_free(segment->deleted);
    pdx_docnames_close(&segment->names);
    pdx_freq_store_close(&segment->freq_store);
    pdx_block_file_close(segment->file);
    *segment = (pdx_segment){0};
}

static size_t deletion_bytes(const pdx_segment_record *record)
{
    return record->deleted.documents == 0
               ? 0
               : pdx_bitmap_words(record->head.documents) * sizeof(uint64_t);
}

/* A bit for each document lets a scan by name get by with 32 windows. */
size_t pdx_name_scan_bytes(const pdx_segment_record *record)
{
    return record->names.order.size_bytes == 0 ? 0 : PDX_MIB + record->head.documents / 8;
}

size_t pdx_segment_resident_bytes(const pdx_segment *segment)
{
    return sizeof *segment + segment->names.resident_bytes + segment->termdict.resident_bytes +
           (segment->deleted != NULL ? deletion_bytes(&segment->record) : 0) +
           (segment->lists != NULL ? pdx_lists_resident_bytes(segment->lists) : 0) +
           (segment->freq_store.lengths != NULL ? pdx_freq_store_load_bytes(&segment->freq_store)
                                                : 0);
}

uint64_t pdx_segment_text_bytes(const pdx_segment_record *record)
{
    return pdx_text_resident_bytes(&record->text) + pdx_id_resident_bytes(&record->ids);
}

uint64_t pdx_segment_estimate_bytes(const pdx_segment_record *record, unsigned how)
{
    uint64_t size_bytes = 0;
    if (how & PDX_OPEN_NAMES)
        size_bytes += TABLE_BYTES + record->names.directory.size_bytes + deletion_bytes(record) +
                      pdx_name_scan_bytes(record);
    if (how & PDX_OPEN_TERMS)
        size_bytes += 2 * TABLE_BYTES + 3 * record->termdict.keys.size_bytes;
    if (how & PDX_OPEN_LISTS)
        size_bytes += 2 * TABLE_BYTES + record->lists.directory_bytes + record->lists.model_bytes +
                      record->lists.rules * RULE_BYTES;
    return size_bytes;
}

bool pdx_resident_fits(const char *path, uint64_t size_bytes, pdx_share share, pdx_error *err)
{
    return pdx_share_holds(share, size_bytes) ||
           pdx_fail(err, PDX_ERR_MEMORY,
                    "%s: its dictionaries and directories do not fit the memory cap; give -S %zuM",
                    path, pdx_share_cap_mib(share, size_bytes));
}

bool pdx_segments_open(pdx_segments *segments, const pdx_manifest *manifest, size_t from,
                       size_t until, unsigned how, pdx_share share, pdx_error *err)
{
    PDX_ASSERT(from <= until && until <= manifest->segment_count);
    uint64_t expected_bytes = 0;
    uint64_t documents = 0;
    for (size_t i = from; i < until; i++)
        expected_bytes += pdx_segment_estimate_bytes(&manifest->segments[i], how);
    *segments = (pdx_segments){.at = pdx_alloc_array(until - from, sizeof *segments->at, err)};
    if (segments->at == NULL)
        return false;
    for (size_t i = from; i < until; i++) {
        const pdx_segment_record *record = &manifest->segments[i];
        pdx_segment *segment = &segments->at[segments->count++];
        if (!pdx_resident_fits(record->home, expected_bytes, share, err) ||
            !pdx_segment_open(segment, &manifest->settings, record, how, err))
            return false;
        expected_bytes += pdx_segment_resident_bytes(segment);
        expected_bytes -= pdx_segment_estimate_bytes(record, how);
        segment->first_document = documents;
        documents += segment->documents;
        segments->live_documents += pdx_live_documents(record);
        segments->live_length += record->freqs.total_length - record->deleted.length;
        for (uint32_t field = 0; field < segment->freq_store.fields; field++)
            pdx_field_totals_add(&segments->fields[field], pdx_live_field(record, field));
    }
    return true;
}

void pdx_segments_close(pdx_segments *segments)
{
    for (size_t i = 0; i < segments->count; i++)
        pdx_segment_close(&segments->at[i]);
    pdx_free(segments->at);
    *segments = (pdx_segments){0};
}

size_t pdx_segments_resident_bytes(const pdx_segments *segments)
{
    size_t size_bytes = segments->text_bytes;
    for (size_t i = 0; i < segments->count; i++)
        size_bytes += pdx_segment_resident_bytes(&segments->at[i]);
    return size_bytes;
}
