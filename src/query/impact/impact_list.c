/* Reads a list of impacts. A weight is stored as a frequency, and a block-max entry holds the least
 * penalty (bound.h), which on an index of impacts is 1 / weight. */
#include "query/impact/impact_list.h"

enum { SCANNED_AT_ONCE = 512, PROBED_AT_ONCE = 256 };

/* A block-max entry's penalty is in its lowest bits, and their order is that of the penalties. */
enum { PENALTY_MASK = (1 << 12) - 1 };

/* A weight that no posting under this stored bound exceeds. The margin covers the rounding of the
 * penalty to a float. */
static uint32_t most_weight_under(const pdx_impact_list *list, uint32_t bound)
{
    double inverse = pdx_bound_get(bound).penalty * (1 - 1e-6);
    return inverse * list->most_weight <= 1 ? list->most_weight : (uint32_t)(1 / inverse);
}

/* A list of one frequency block has no entry, so its weights are read. */
static uint32_t most_weight_of(const pdx_impact_list *list)
{
    pdx_freq_cursor *weights = list->open->freqs;
    uint32_t most = 1;
    if (weights->blocks > 1)
        return most_weight_under(list, pdx_freq_cursor_bound(weights, weights->blocks));
    for (uint32_t i = 0; i < weights->length; i++) {
        uint32_t weight = pdx_freq_cursor_freq(weights, i);
        most = PDX_MAX(most, weight);
    }
    return most;
}

bool pdx_impact_list_open(pdx_impact_list *list, pdx_segment_context *ctx,
                          const pdx_query_term *term)
{
    *list = (pdx_impact_list){.ctx = ctx,
                              .open = pdx_context_open(ctx, term, (pdx_cursor_options){0}, true),
                              .factor = (uint64_t)term->weight,
                              .most_weight = UINT32_MAX};
    if (list->open == NULL)
        return false;
    list->most_weight = most_weight_of(list);
    pdx_context_rest(ctx, list->open);
    return !pdx_failed(ctx->query->err);
}

uint32_t pdx_impact_list_sure_weight(const pdx_impact_list *list, uint64_t documents)
{
    const pdx_segment *segment = list->ctx->segment;
    /* Any of the list's best postings may be that of a deleted document. */
    double inverse = pdx_freq_cursor_kth_penalty(list->open->freqs,
                                                 documents + segment->record.deleted.documents);
    pdx_context_rest(list->ctx, list->open);
    return inverse > 0 ? (uint32_t)(1 / inverse) : 0;
}

void pdx_impact_list_survey(pdx_impact_list *list, uint32_t from, uint32_t until)
{
    pdx_freq_cursor *weights = list->open->freqs;
    if (weights->blocks == 1) {
        list->bound = list->factor * list->most_weight;
        list->postings = 0;
        return;
    }
    uint32_t block = list->block, first = block, least = PENALTY_MASK;
    for (uint64_t bits = PDX_BOUND_BITS + weights->store->summary.doc_bits; block < weights->blocks;
         block++) {
        uint64_t entry = pdx_freq_cursor_field(weights, block, 0, bits);
        uint64_t last_doc = entry >> PDX_BOUND_BITS;
        if (last_doc < from)
            first++;
        else
            least = PDX_MIN(least, (uint32_t)entry & PENALTY_MASK);
        if (last_doc >= until - 1)
            break;
    }
    list->block = block;
    list->bound = list->factor * most_weight_under(list, least);
    list->postings = (block - first) * PDX_FREQ_BLOCK_POSTINGS;
    pdx_context_rest(list->ctx, list->open);
}

/* Adds consecutive postings, a frequency block at a time. */
static void add_postings(pdx_impact_list *list, pdx_accumulators *window, const uint32_t *docs,
                         size_t count, uint32_t ordinal)
{
    pdx_freq_cursor *weights = list->open->freqs;
    for (size_t done = 0, part = 0; done < count; done += part, ordinal += (uint32_t)part) {
        uint32_t place = ordinal % PDX_FREQ_BLOCK_POSTINGS;
        part = PDX_MIN(count - done, PDX_FREQ_BLOCK_POSTINGS - place);
        (void)pdx_freq_cursor_freq(weights, ordinal);
        pdx_accumulators_add(window, docs + done, weights->freqs + place, part, list->factor);
    }
}

size_t pdx_impact_list_scan(pdx_impact_list *list, pdx_accumulators *window)
{
    uint32_t docs[SCANNED_AT_ONCE + PDX_SINK_SLACK], from = window->from, ordinal = 0;
    size_t total = 0;
    for (size_t count; (count = pdx_cursor_scan(list->open->cursor, &from, window->until, docs,
                                                SCANNED_AT_ONCE, &ordinal)) > 0;
         total += count)
        add_postings(list, window, docs, count, ordinal);
    pdx_context_rest(list->ctx, list->open);
    return total;
}

static void probe_some(pdx_impact_list *list, const uint32_t *docs, size_t count, pdx_score *scores)
{
    uint32_t ordinals[PROBED_AT_ONCE], places[PROBED_AT_ONCE], weights[PROBED_AT_ONCE];
    size_t found = 0;
    pdx_cursor_locate_all(list->open->cursor, docs, count, ordinals);
    for (size_t i = 0; i < count; i++) {
        uint32_t ordinal = ordinals[found] = ordinals[i];
        places[found] = (uint32_t)i;
        found += ordinal != PDX_DOC_END;
    }
    pdx_freq_cursor_gather(list->open->freqs, ordinals, found, weights);
    for (size_t i = 0; i < found; i++)
        scores[places[i]] += (pdx_score)(int64_t)(list->factor * weights[i]);
}

void pdx_impact_list_probe(pdx_impact_list *list, pdx_candidates *batch)
{
    for (size_t done = 0; done < batch->count; done += PROBED_AT_ONCE)
        probe_some(list, batch->docs + done, PDX_MIN(batch->count - done, (size_t)PROBED_AT_ONCE),
                   batch->scores + done);
    pdx_context_rest(list->ctx, list->open);
}
