/* The document's stored text goes through the analyzer, and its terms are counted. They are then
 * looked up, the most frequent first, until enough have proved rare in the index.
 *
 * A huge document may have more distinct terms than the table holds. Then the table is sifted and
 * emptied whenever it is full. Its counts cover only a stretch of the text, so each term's
 * frequency is read from its list instead. That keeps to one pass and to bounded memory, and gives
 * the same terms. */
#include "query/feedback/document_terms.h"

#include "query/feedback/term_counts.h"
#include "query/match/segment_context.h"
#include "query/parser/lookup.h"
#include "query/rank/weights.h"
#include "query/text/windows.h"

typedef struct sifter {
    pdx_query *query;
    uint32_t segment, doc;
    bool plain_words;         /* only ASCII digits and small letters make a word, as in Anserini */
    pdx_frequent_terms *best; /* so far */
    pdx_term_counts counts;   /* of the text since the last sifting */
    bool overflowed;          /* the table has been full */
    pdx_query_term probe;     /* the term that is being looked up, in one field */
    uint8_t stored[PDX_MAX_TERM_BYTES]; /* holds its bytes */
    pdx_arena_mark mark;                /* where the table's memory begins */
} sifter;

static bool is_word(const sifter *self, pdx_bytes term)
{
    size_t characters = 0;
    for (size_t i = 0; i < term.size; i++) {
        uint8_t byte = term.data[i];
        if (self->plain_words && !((byte >= 'a' && byte <= 'z') || (byte >= '0' && byte <= '9')))
            return false;
        characters += (byte & 0xC0) != 0x80;
    }
    return term.size >= 2 && term.size <= sizeof self->best->at->bytes &&
           characters <= PDX_MOST_FEEDBACK_CHARS;
}

/* Makes the probe a word in a field. False if the field does not score. */
static bool aim(sifter *self, pdx_bytes word, uint32_t field)
{
    self->probe.term =
        pdx_field_term(&self->query->index->manifest.fields, field, word, self->stored);
    return pdx_field_weight(self->query, field) > 0 && !pdx_failed(self->query->err);
}

static bool look_up(sifter *self, size_t segment)
{
    return pdx_find_term(self->query, segment, self->probe.term, &self->probe.infos[segment]);
}

static bool is_too_many(const pdx_query *query, uint64_t documents)
{
    return (float)documents / (float)query->index->segments.live_documents > 0.1F;
}

/* Lists are read only if it depends on which of their documents are deleted. */
static bool is_probe_common(sifter *self)
{
    pdx_query *query = self->query;
    const pdx_segments *segments = &query->index->segments;
    uint64_t least = 0, most = 0;
    for (size_t i = 0; i < segments->count && look_up(self, i); i++) {
        uint64_t length = self->probe.infos[i].list.length;
        most += length;
        least += length - PDX_MIN(length, segments->at[i].record.deleted.documents);
        if (is_too_many(query, least))
            return true;
    }
    return pdx_failed(query->err) || (is_too_many(query, most) &&
                                      is_too_many(query, pdx_live_frequency(query, &self->probe)));
}

static bool is_common(sifter *self, pdx_bytes word)
{
    for (uint32_t field = 0; field < pdx_field_count(&self->query->index->manifest.fields); field++)
        if (aim(self, word, field) && is_probe_common(self))
            return true;
    return false;
}

static uint32_t probe_freq(sifter *self)
{
    if (!look_up(self, self->segment) || self->probe.infos[self->segment].list.length == 0)
        return 0;
    pdx_segment_context ctx;
    uint32_t ordinal = PDX_DOC_END;
    pdx_context_begin(&ctx, self->query, self->segment);
    const pdx_open_list *list = pdx_context_open(&ctx, &self->probe, (pdx_cursor_options){0}, true);
    if (list != NULL)
        pdx_cursor_locate_all(list->cursor, &self->doc, 1, &ordinal);
    uint32_t freq =
        list != NULL && ordinal != PDX_DOC_END ? pdx_freq_cursor_freq(list->freqs, ordinal) : 0;
    pdx_context_end(&ctx);
    return freq;
}

static uint64_t indexed_freq(sifter *self, pdx_bytes word)
{
    uint64_t freq = 0;
    for (uint32_t field = 0; field < pdx_field_count(&self->query->index->manifest.fields); field++)
        freq += aim(self, word, field) ? probe_freq(self) : 0;
    return freq;
}

/* Negative if the word goes before that term, and 0 if it is that term. */
static int compare(pdx_bytes word, uint64_t freq, const pdx_frequent_term *term)
{
    if (freq != term->freq)
        return freq > term->freq ? -1 : 1;
    return pdx_term_order(word, (pdx_bytes){term->bytes, term->size});
}

/* False if the word is not frequent enough. */
static bool consider(sifter *self, pdx_bytes word, uint64_t freq)
{
    pdx_frequent_terms *best = self->best;
    size_t at = best->count;
    while (at > 0 && compare(word, freq, &best->at[at - 1]) < 0)
        at--;
    if (at == best->wanted || freq == 0)
        return false;
    if ((at > 0 && compare(word, freq, &best->at[at - 1]) == 0) || is_common(self, word))
        return true;
    best->count += best->count < best->wanted;
    memmove(best->at + at + 1, best->at + at, (best->count - at - 1) * sizeof *best->at);
    best->at[at] = (pdx_frequent_term){.freq = freq, .size = word.size};
    memcpy(best->at[at].bytes, word.data, word.size);
    return true;
}

/* Moves the table's terms to the best, where they belong there, and empties it. */
static void sift(sifter *self)
{
    pdx_query *query = self->query;
    pdx_term_counts_sort(&self->counts);
    for (size_t i = 0; i < self->counts.count && !pdx_failed(query->err); i++) {
        const pdx_term_count *entry = &self->counts.at[i];
        pdx_bytes word = {entry->bytes, entry->size};
        if (self->overflowed)
            (void)consider(self, word, indexed_freq(self, word));
        else if (!consider(self, word, entry->freq))
            break;
    }
    self->counts = (pdx_term_counts){.query = query};
}

static bool count_token(void *context, uint32_t field, const pdx_token *token)
{
    sifter *self = context;
    pdx_query *query = self->query;
    if (pdx_field_weight(query, field) == 0 || !is_word(self, token->term))
        return true;
    if (self->counts.count == PDX_MOST_COUNTED_TERMS) {
        self->overflowed = true;
        sift(self);
        pdx_arena_rewind(query->arena, self->mark);
        pdx_count_blocks_of(query, self->segment);
    }
    if (self->counts.count == 0)
        self->mark = query->arena->now;
    return !pdx_failed(query->err) && pdx_term_counts_add(&self->counts, token->term);
}

bool pdx_find_frequent_terms(pdx_query *query, pdx_hit hit, pdx_frequent_terms *terms)
{
    const pdx_index *index = query->index;
    pdx_arena_mark mark = query->arena->now;
    sifter self = {query,
                   (uint32_t)(hit.place >> 32),
                   (uint32_t)hit.place,
                   .plain_words = query->options->scoring == PDX_SCORING_ANSERINI ||
                                  pdx_analyzer_is_anserini(index->manifest.analyzer),
                   .best = terms,
                   .counts = {.query = query}};
    self.probe.infos = pdx_query_take(query, index->segments.count * sizeof *self.probe.infos);
    terms->count = 0;
    if (self.probe.infos != NULL &&
        pdx_document_tokens(query, index->segments.at[self.segment].first_document + self.doc,
                            count_token, &self))
        sift(&self);
    pdx_arena_rewind(query->arena, mark);
    return !pdx_failed(query->err);
}
