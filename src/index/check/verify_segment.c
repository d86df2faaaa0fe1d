/* Decodes a whole segment and checks what queries take on trust: terms are in order and in the
 * block that their key leads to, lists have their stated lengths, no score exceeds its block-max
 * entry, ids lead to their documents, the text decodes, and the totals are those of the manifest.
 */
#include "index/check/verify_segment.h"
#include "base/memory.h"
#include "index/segment/documents.h"
#include "index/segment/fields.h"
#include "index/segment/list_scan.h"

enum { TERMS_PER_PROGRESS = 1 << 14 };

typedef struct checker {
    const pdx_segment *segment;
    const pdx_field_names *fields;      /* those of the index */
    uint32_t field;                     /* that of the current term */
    pdx_fetch fetch;                    /* reads the blocks */
    pdx_term_iterator iterator;         /* stands on the current term */
    pdx_list_scan scan;                 /* decodes its list */
    pdx_lengths lengths;                /* gives the documents' lengths in that field */
    uint64_t terms, postings;           /* the totals so far, to compare with the manifest's */
    uint32_t within_kth[PDX_KTH_RANKS]; /* the list's postings so far that reach each k-th score */
} checker;

/* Whether a stored bound is safe for postings whose exact bound is `least`. A bound holds
 * penalties, so lower values promise higher scores. The factor allows for rounding. */
static bool is_below(uint32_t code, pdx_bound least)
{
    pdx_bound bound = pdx_bound_get(code);
    return bound.penalty <= least.penalty * 1.00001F && bound.inverse <= least.inverse &&
           bound.ratio <= least.ratio * 1.00001F;
}

static bool check_bounds(checker *run)
{
    pdx_list_scan *scan = &run->scan;
    pdx_freq_cursor *cursor = &scan->freq_cursor;
    uint32_t freq_block = scan->first_ordinal / PDX_FREQ_BLOCK_POSTINGS;
    pdx_bound least = PDX_NO_BOUND;
    bool first = scan->first_ordinal == 0, last = freq_block + 1 == cursor->blocks, kth_hold = true;
    float penalties[PDX_FREQ_BLOCK_POSTINGS] = {0};
    for (uint32_t i = 0; i < scan->count; i++) {
        pdx_bound own = pdx_bound_of(run->segment->freq_store.references[run->field],
                                     scan->freqs[i], pdx_lengths_get(&run->lengths, scan->docs[i]));
        least = pdx_bound_join(least, own);
        penalties[i] = own.penalty;
    }
    for (unsigned which = 0; which < PDX_KTH_RANKS; which++) {
        float kth = pdx_freq_cursor_kth_penalty(cursor, pdx_kth_rank(which));
        uint32_t within = first ? 0 : run->within_kth[which];
        for (uint32_t i = 0; i < scan->count; i++)
            within += penalties[i] <= kth;
        run->within_kth[which] = within;
        kth_hold &= !last || kth == 0 || within >= pdx_kth_rank(which);
    }
    return (kth_hold &&
            pdx_freq_cursor_last_doc(cursor, freq_block) == scan->docs[scan->count - 1] &&
            is_below(pdx_freq_cursor_bound(cursor, freq_block), least) &&
            is_below(pdx_freq_cursor_bound(cursor, cursor->blocks), least)) ||
           pdx_list_scan_damaged(scan, "a list's bounds do not hold");
}

static void read_positions(pdx_list_scan *scan)
{
    uint32_t positions[PDX_GOLOMB_VALUES];
    for (uint32_t i = 0; i < scan->count; i++) {
        pdx_position_cursor_seek(&scan->positions, scan->first_ordinal + i);
        while (pdx_position_cursor_copy(&scan->positions, positions, PDX_GOLOMB_VALUES) > 0)
            continue;
    }
}

static bool check_list(checker *run, pdx_error *err)
{
    const pdx_term_info *info = pdx_term_iterator_info(&run->iterator);
    pdx_index_options index_options = run->segment->index_options;
    pdx_list_scan_start(&run->scan, info);
    while (pdx_list_scan_next(&run->scan)) {
        if (index_options != PDX_INDEX_DOCS && run->scan.freq_cursor.blocks > 1 &&
            !check_bounds(run))
            return false;
        if (index_options == PDX_INDEX_POSITIONS)
            read_positions(&run->scan);
    }
    run->terms++;
    run->postings += info->list.length;
    return !pdx_failed(err);
}

/* A look-up must lead to the term's own block. */
static bool check_order(const checker *run, pdx_bytes before, pdx_error *err)
{
    const pdx_termdict *termdict = &run->segment->termdict;
    const pdx_term_iterator *iterator = &run->iterator;
    bool sound = pdx_term_order(before, iterator->term) < 0;
    for (size_t block = iterator->block;
         block < PDX_MIN(iterator->block + 2, termdict->block_count); block++) {
        pdx_bytes key = {termdict->keys[block] + 1, termdict->keys[block][0]};
        sound &= (pdx_term_order(key, iterator->term) <= 0) == (block == iterator->block);
    }
    return sound || pdx_damaged(termdict->file, termdict->extent.first_block + iterator->block,
                                "the terms are out of order", err);
}

static bool select_field(checker *run, pdx_error *err)
{
    const pdx_termdict *termdict = &run->segment->termdict;
    if (run->fields->count > 0 && !pdx_field_at_start(run->fields, run->iterator.term, &run->field))
        return pdx_damaged(termdict->file, termdict->extent.first_block + run->iterator.block,
                           "a term is of no field", err);
    if (run->segment->freq_store.fields > 1)
        pdx_lengths_select(&run->lengths, &run->segment->freq_store, run->field);
    return true;
}

static bool check_terms(checker *run, const pdx_observer *observer, pdx_error *err)
{
    uint8_t text[PDX_MAX_TERM_BYTES];
    pdx_bytes before = {text, 0};
    while (pdx_term_iterator_next(&run->iterator, err) && run->iterator.term.data != NULL &&
           check_order(run, before, err) && select_field(run, err) && check_list(run, err)) {
        before.size = run->iterator.term.size;
        memcpy(text, run->iterator.term.data, before.size);
        if (run->terms % TERMS_PER_PROGRESS == 0 &&
            !pdx_progress(observer, "lists", run->fetch.counts.read_bytes, 0, err))
            break;
    }
    return !pdx_failed(err);
}

static bool ignore_document(void *context, uint32_t doc, pdx_bytes id, uint32_t length,
                            pdx_error *err)
{
    (void)context;
    (void)doc;
    (void)id;
    (void)length;
    (void)err;
    return true;
}

static bool totals_differ(const pdx_segment *segment, pdx_error *err)
{
    return pdx_damaged(segment->file, 0, "the segment's totals differ from the manifest's", err);
}

static bool check_lengths(const pdx_segment *segment, pdx_error *err)
{
    const pdx_segment_record *record = &segment->record;
    pdx_field_totals all[PDX_MAX_FIELDS], live[PDX_MAX_FIELDS];
    if (!pdx_measure_fields(segment, all, live, err))
        return false;
    uint64_t length = 0, live_length = 0;
    bool sound = true;
    for (uint32_t field = 0; field < segment->freq_store.fields; field++) {
        pdx_field_summary stated = pdx_field_summary_of(&record->freqs, field);
        pdx_field_totals stated_live = pdx_live_field(record, field);
        sound &=
            all[field].length == stated.total_length && live[field].length == stated_live.length;
        sound &= record->head.format_version == 1 ||
                 (all[field].documents == segment->documents - stated.empty_documents &&
                  live[field].documents == stated_live.documents);
        length += all[field].length;
        live_length += live[field].length;
    }
    return (sound && length == record->freqs.total_length &&
            live_length == length - record->deleted.length) ||
           totals_differ(segment, err);
}

static bool check_text(checker *run, const pdx_observer *observer, pdx_error *err)
{
    const pdx_segment *segment = run->segment;
    pdx_id_search search = {segment->ids, &segment->names, NULL, &run->fetch};
    pdx_name_order order = pdx_segment_name_order(segment, &run->fetch);
    bool ok = pdx_id_table_check(&search, &order, observer, err);
    pdx_view_release(&order.view);
    return ok && pdx_text_store_check(segment->text, observer, err);
}

bool pdx_segment_verify(const pdx_segment *segment, const pdx_field_names *fields,
                        const pdx_observer *observer, pdx_error *err)
{
    const pdx_segment_record *record = &segment->record;
    checker run = {.segment = segment, .fields = fields};
    pdx_term_iterator_open(&run.iterator, &segment->termdict, &run.fetch, true);
    run.lengths = pdx_lengths_open(&segment->freq_store, &run.fetch, err);
    bool ok = pdx_fetch_open_alone(&run.fetch, segment->file->block_bytes, PDX_MIB, err) &&
              pdx_list_scan_open(&run.scan, segment, &run.fetch, err) &&
              check_terms(&run, observer, err) &&
              ((run.terms == record->termdict.terms && run.postings == record->lists.postings) ||
               totals_differ(segment, err));
    pdx_view_release(&run.lengths.array.view);
    pdx_list_scan_close(&run.scan);
    pdx_term_iterator_close(&run.iterator);
    /* The scan by name fails unless the name order is a permutation. */
    ok = ok && pdx_segment_names(segment, observer, ignore_document, NULL, err) &&
         check_lengths(segment, err) && (segment->text == NULL || check_text(&run, observer, err));
    pdx_fetch_close_alone(&run.fetch);
    return ok;
}
