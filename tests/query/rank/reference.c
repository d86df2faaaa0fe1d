#include "reference.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct ranking {
    const ref_collection *collection;
    const ref_query *query;
    double live, documents[REF_FIELDS], tokens[REF_FIELDS], df[REF_FIELDS][REF_TERMS];
    double weights[REF_FIELDS][REF_TERMS]; /* of the terms that are written out */
    double prefix_weights[REF_FIELDS];     /* of every term */
    bool added[REF_TERMS];                 /* feedback made it an optional word */
} ranking;

typedef struct weighted_term {
    uint32_t term;
    double weight;
} weighted_term;

static double narrow(const ranking *self, double value)
{
    return self->query->anserini ? (float)value : value;
}

static void count_document(ranking *self, const ref_document *document)
{
    self->live++;
    for (uint32_t field = 0; field < self->collection->fields; field++) {
        self->documents[field] += document->lengths[field] > 0 ||
                                  (self->collection->fields == 1 && !self->query->anserini);
        self->tokens[field] += document->lengths[field];
        for (uint32_t term = 0; term < REF_TERMS; term++)
            self->df[field][term] += document->freqs[field][term] > 0;
    }
}

static bool has_word(const ref_document *document, const ref_word *word)
{
    for (uint32_t field = word->from; field < word->until; field++) {
        const uint8_t *tokens = document->tokens[field];
        uint32_t length = document->lengths[field];
        if (word->kind == REF_TERM ? document->freqs[field][word->terms[0]] > 0
                                   : word->kind == REF_EVERY_TERM && length > 0)
            return true;
        for (uint32_t i = 1; word->kind == REF_PHRASE && i < length; i++)
            if (tokens[i - 1] == word->terms[0] && tokens[i] == word->terms[1])
                return true;
    }
    return false;
}

static bool matches(const ranking *self, const ref_document *document)
{
    bool required = false, optional = false, found = false;
    for (size_t i = 0; i < self->query->count; i++) {
        const ref_word *word = &self->query->words[i];
        bool has = has_word(document, word);
        if ((word->sign == '+' && !has) || (word->sign == '-' && has))
            return false;
        required |= word->sign == '+';
        optional |= word->sign == ' ';
        found |= word->sign == ' ' && has;
    }
    for (uint32_t term = 0; term < REF_TERMS && !found; term++)
        found = self->added[term] && document->freqs[0][term] + document->freqs[1][term] > 0;
    return required || found || !optional;
}

static uint32_t one_byte_length(uint32_t length)
{
    uint32_t step = 1;
    while (length >= 24 + 16 * step)
        step *= 2;
    return length < 24 ? length : 24 + (length - 24) / step * step;
}

static double bm25(const ranking *self, const ref_document *document, uint32_t field, uint32_t term,
                   double query_weight)
{
    const ref_query *query = self->query;
    double tf = document->freqs[field][term], n = self->documents[field],
           df = self->df[field][term];
    double idf = log(1 + (n - df + 0.5) / (df + 0.5)), mean = self->tokens[field] / n;
    if (!query->anserini)
        return query_weight * query->field_weights[field] * idf *
               (tf /
                (tf + query->k1 * (1 - query->b + query->b * document->lengths[field] / mean)));
    float k1 = (float)query->k1, b = (float)query->b;
    float length = (float)one_byte_length(document->lengths[field]);
    float weight = (float)query_weight * (float)query->field_weights[field] * (float)idf;
    float gain = k1 == 0 ? INFINITY : (float)tf * (1 / (k1 * ((1 - b) + b * length / (float)mean)));
    return weight - weight / (1 + gain);
}

static double score(const ranking *self, const ref_document *document)
{
    double sum = 0;
    for (uint32_t field = 0; field < self->collection->fields; field++)
        for (uint32_t term = 0; term < REF_TERMS; term++) {
            if (document->freqs[field][term] == 0)
                continue;
            if (self->weights[field][term] > 0)
                sum += bm25(self, document, field, term, self->weights[field][term]);
            if (self->prefix_weights[field] > 0)
                sum += bm25(self, document, field, term, self->prefix_weights[field]);
        }
    return narrow(self, sum);
}

static int by_score_and_place(const void *a, const void *b)
{
    const ref_hit *x = a, *y = b;
    if (x->score != y->score)
        return x->score > y->score ? -1 : 1;
    return x->document < y->document ? -1 : 1;
}

static int by_score_and_name(const void *a, const void *b)
{
    const ref_hit *x = a, *y = b;
    int order = x->score == y->score ? strcmp(x->document->name, y->document->name) : 0;
    return order != 0 ? order : by_score_and_place(a, b);
}

static int by_name_and_score(const void *a, const void *b)
{
    const ref_hit *x = a, *y = b;
    int order = strcmp(x->document->name, y->document->name);
    return order != 0 ? order : by_score_and_place(a, b);
}

static size_t rank(const ranking *self, ref_hit *hits)
{
    size_t count = 0, distinct = 0;
    for (size_t i = 0; i < REF_DOCUMENTS; i++) {
        const ref_document *document = &self->collection->documents[i];
        if (!document->deleted && matches(self, document))
            hits[count++] = (ref_hit){document, score(self, document)};
    }
    qsort(hits, count, sizeof *hits, by_name_and_score);
    for (size_t i = 0; i < count; i++)
        if (i == 0 || strcmp(hits[i].document->name, hits[distinct - 1].document->name) != 0)
            hits[distinct++] = hits[i];
    qsort(hits, distinct, sizeof *hits,
          self->query->anserini ? by_score_and_name : by_score_and_place);
    return distinct;
}

static int by_weight_and_spelling(const void *a, const void *b)
{
    const weighted_term *x = a, *y = b;
    char first[12], second[12];
    if (x->weight != y->weight)
        return x->weight > y->weight ? -1 : 1;
    (void)snprintf(first, sizeof first, "%u", x->term);
    (void)snprintf(second, sizeof second, "%u", y->term);
    return strcmp(first, second);
}

/* Keeps the heaviest of the weights, and scales them to a sum of 1. */
static void keep_heaviest(const ranking *self, double weights[REF_TERMS])
{
    weighted_term terms[REF_TERMS];
    size_t count = 0;
    double sum = 0;
    for (uint32_t term = 0; term < REF_TERMS; term++)
        if (weights[term] > 0)
            terms[count++] = (weighted_term){term, weights[term]};
    qsort(terms, count, sizeof *terms, by_weight_and_spelling);
    for (size_t i = 0; i < count && i < self->query->fb_terms; i++)
        sum += terms[i].weight;
    for (size_t i = 0; i < count; i++)
        weights[terms[i].term] =
            i < self->query->fb_terms ? narrow(self, terms[i].weight / sum) : 0;
}

static void vote(const ranking *self, ref_hit hit, double model[REF_TERMS])
{
    double shares[REF_TERMS] = {0};
    for (uint32_t term = 0; term < REF_TERMS; term++) {
        bool common = false;
        for (uint32_t field = 0; field < self->collection->fields; field++)
            if (self->query->field_weights[field] > 0) {
                shares[term] += hit.document->freqs[field][term];
                common |= 10 * self->df[field][term] > self->live;
            }
        shares[term] *= !common;
    }
    keep_heaviest(self, shares);
    for (uint32_t term = 0; term < REF_TERMS; term++)
        model[term] = narrow(self, model[term] + narrow(self, shares[term] * hit.score));
}

static void expand(ranking *self, const ref_hit *hits, size_t count)
{
    double model[REF_TERMS] = {0}, length = 1;
    double own = narrow(self, self->query->original_weight);
    for (size_t i = 0; i < count && i < self->query->fb_docs; i++)
        vote(self, hits[i], model);
    keep_heaviest(self, model);
    for (uint32_t field = 0; field < self->collection->fields; field++) {
        double sum = self->prefix_weights[field];
        for (uint32_t term = 0; term < REF_TERMS; term++)
            sum += self->weights[field][term];
        length = fmax(length, sum);
    }
    for (uint32_t field = 0; field < self->collection->fields; field++) {
        self->prefix_weights[field] *= own / length;
        for (uint32_t term = 0; term < REF_TERMS; term++) {
            double *weight = &self->weights[field][term];
            *weight = narrow(self, own * narrow(self, *weight / length)) + (1 - own) * model[term];
            self->added[term] = model[term] > 0 && (own < 1 || self->query->anserini);
        }
    }
}

size_t ref_rank(const ref_collection *collection, const ref_query *query, ref_hit *hits)
{
    ranking self = {.collection = collection, .query = query};
    for (size_t i = 0; i < REF_DOCUMENTS; i++)
        if (!collection->documents[i].deleted)
            count_document(&self, &collection->documents[i]);
    for (const ref_word *word = query->words; word < query->words + query->count; word++)
        for (uint32_t field = word->from; field < word->until && word->sign != '-'; field++) {
            self.prefix_weights[field] += word->kind == REF_EVERY_TERM;
            self.weights[field][word->terms[0]] += word->kind != REF_EVERY_TERM;
            self.weights[field][word->terms[1]] += word->kind == REF_PHRASE;
        }
    size_t count = rank(&self, hits);
    if (query->fb_docs == 0)
        return count;
    expand(&self, hits, count);
    return rank(&self, hits);
}
