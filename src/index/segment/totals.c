/* Adds up the records of a manifest. Segments share terms, so each records how many of its terms no
 * earlier segment has, and the sum of those is the index's number of distinct terms. */
#include "index/segment/totals.h"

#include "base/memory.h"
#include "index/segment/term_union.h"

enum { TERMS_PER_PROGRESS = 1 << 16 };

static void add_lists(pdx_list_summary *sum, const pdx_list_summary *lists)
{
    sum->model_bytes += lists->model_bytes;
    sum->directory_bytes += lists->directory_bytes;
    sum->inline_bits += lists->inline_bits;
    sum->postings += lists->postings;
    sum->symbols += lists->symbols;
    sum->bitmap_postings += lists->bitmap_postings;
    sum->rules += lists->rules;
    sum->rules_before_cut += lists->rules_before_cut;
    sum->max_rule_height = PDX_MAX(sum->max_rule_height, lists->max_rule_height);
    sum->max_rule_height_before_cut =
        PDX_MAX(sum->max_rule_height_before_cut, lists->max_rule_height_before_cut);
    sum->rounds = PDX_MAX(sum->rounds, lists->rounds);
}

static uint64_t stored_bytes(pdx_extent extent, uint64_t block_bytes)
{
    return pdx_blocks_for(extent.size_bytes, (uint32_t)block_bytes - PDX_CHECKSUM_BYTES) *
           block_bytes;
}

uint64_t pdx_stored_name_bytes(const pdx_docnames_summary *names, uint64_t block_bytes)
{
    return stored_bytes(names->codes, block_bytes) + stored_bytes(names->groups, block_bytes) +
           stored_bytes(names->directory, block_bytes) + stored_bytes(names->order, block_bytes);
}

static void add_bytes(pdx_totals *sum, const pdx_segment_record *record, uint64_t block)
{
    const pdx_termdict_summary *terms = &record->termdict;
    const pdx_freq_summary *freqs = &record->freqs;
    uint64_t inline_bytes = pdx_bits_to_bytes(record->lists.inline_bits);
    sum->list_bytes += record->lists.total_blocks * block + inline_bytes;
    sum->termdict_bytes += stored_bytes(terms->codes, block) + stored_bytes(terms->blocks, block) +
                           stored_bytes(terms->keys, block) - inline_bytes;
    sum->name_bytes += pdx_stored_name_bytes(&record->names, block);
    sum->freq_bytes += stored_bytes(freqs->lengths, block) + stored_bytes(freqs->freqs, block) +
                       stored_bytes(freqs->entries, block);
    sum->position_bytes += stored_bytes(freqs->positions, block);
    sum->text_bytes += pdx_text_stored_bytes(&record->text, (uint32_t)block);
    sum->id_table_bytes += pdx_id_stored_bytes(&record->ids, (uint32_t)block);
    sum->deletion_bytes += record->deleted.file.blocks * block;
    sum->total_bytes += (record->head.file.blocks + record->deleted.file.blocks) * block;
}

pdx_totals pdx_totals_of(const pdx_manifest *manifest)
{
    pdx_totals sum = {.total_bytes = manifest->size_bytes};
    for (size_t i = 0; i < manifest->segment_count; i++) {
        const pdx_segment_record *record = &manifest->segments[i];
        sum.documents += pdx_live_documents(record);
        sum.deleted_documents += record->deleted.documents;
        sum.terms += record->head.new_terms;
        sum.tokens += record->freqs.total_length - record->deleted.length;
        for (uint32_t field = 0; field < record->freqs.named_fields; field++)
            pdx_field_totals_add(&sum.fields[field], pdx_live_field(record, field));
        add_lists(&sum.lists, &record->lists);
        add_bytes(&sum, record, manifest->settings.block_bytes);
    }
    if (sum.lists.postings > 0)
        sum.bits_per_posting = 8 * (double)sum.list_bytes / (double)sum.lists.postings;
    return sum;
}

/* Goes through the terms of the later segments. One that no earlier segment has is counted for the
 * first of the later ones that holds it. */
static bool credit_terms(pdx_term_union *later, pdx_term_iterator *earlier, size_t earlier_count,
                         pdx_segment_record *records, const pdx_observer *observer, pdx_error *err)
{
    for (uint64_t done = 0; later->term.data != NULL; done++) {
        bool found = false;
        for (size_t i = 0; !found && i < earlier_count; i++)
            if (!pdx_term_iterator_find(&earlier[i], later->term, &found, err))
                return false;
        records[later->holders[0]].head.new_terms += !found;
        if ((done % TERMS_PER_PROGRESS == 0 && !pdx_progress(observer, "terms", 0, 0, err)) ||
            !pdx_term_union_next(later, err))
            return false;
    }
    return true;
}

bool pdx_count_new_terms(pdx_manifest *manifest, size_t from, pdx_share share,
                         const pdx_observer *observer, pdx_error *err)
{
    size_t count = manifest->segment_count;
    for (size_t i = from; i < count; i++)
        manifest->segments[i].head.new_terms = count == 1 ? manifest->segments->termdict.terms : 0;
    if (count == 1 || from >= count)
        return true;
    pdx_segments segments = {0};
    pdx_fetch fetch = {0};
    pdx_term_union later = {0};
    pdx_term_iterator *earlier = pdx_alloc_array(from, sizeof *earlier, err);
    bool ok = earlier != NULL &&
              pdx_segments_open(&segments, manifest, 0, count, PDX_OPEN_TERMS | PDX_OPEN_SCAN,
                                share, err) &&
              pdx_fetch_open_alone(&fetch, (uint32_t)manifest->settings.block_bytes, 0, err);
    for (size_t i = 0; ok && i < from; i++)
        pdx_term_iterator_open(&earlier[i], &segments.at[i].termdict, &fetch, false);
    ok = ok &&
         pdx_term_union_open(&later, segments.at + from, count - from, &fetch, PDX_FIRST_TERM,
                             err) &&
         credit_terms(&later, earlier, from, manifest->segments + from, observer, err);
    for (size_t i = 0; earlier != NULL && i < from; i++)
        pdx_term_iterator_close(&earlier[i]);
    pdx_term_union_close(&later);
    pdx_fetch_close_alone(&fetch);
    pdx_segments_close(&segments);
    pdx_free(earlier);
    return ok;
}
