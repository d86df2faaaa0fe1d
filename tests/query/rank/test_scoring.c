/* Fields, both scorings and feedback against the brute-force reference, on indexes with several
 * segments and deletions. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "pairdex.h"
#include "query/rank/best/spread.h"
#include "reference.h"
#include "support/random.h"
#include "support/scratch.h"

enum { SEGMENTS = 3 };

typedef struct setup {
    uint32_t fields;
    uint32_t names; /* how many different ones the documents have */
    bool reorder, feedback;
} setup;

typedef struct answer {
    size_t count;
    char names[REF_DOCUMENTS][40];
    double scores[REF_DOCUMENTS];
    pairdex_result result;
} answer;

static const char *const FIELD_NAMES[REF_FIELDS] = {"text", "title"};
static ref_collection collection;
static pairdex_error error;
static test_random random_state = {11};

static uint32_t below(uint32_t bound)
{
    return test_random_below(&random_state, bound);
}

static uint8_t random_term(void)
{
    return (uint8_t)below(1 + below(1 + below(REF_TERMS) / 2 + REF_TERMS / 2));
}

/* Some are empty, some long enough for a one-byte length to lose much, and many are copies. Names
 * come in no order, and share long stretches. */
static void invent(ref_document *document, uint32_t number, const setup *how)
{
    uint32_t name = number * 7919 % REF_DOCUMENTS % how->names;
    if (number > 0 && below(3) == 0)
        *document = collection.documents[below(1 + number / 50)];
    else
        for (uint32_t field = 0; field < how->fields; field++) {
            uint32_t most = field == 1 ? 5 : below(12) == 0 ? REF_TOKENS : 20;
            document->lengths[field] = below(most);
            for (uint32_t i = 0; i < document->lengths[field]; i++)
                document->freqs[field][document->tokens[field][i] = random_term()]++;
        }
    (void)snprintf(document->name, sizeof document->name, "%c/a-long-stretch/%u/and-more/%u",
                   'a' + (int)(name % 2), name % 5, name);
}

static const char *write_documents(uint32_t from, uint32_t until, const setup *how)
{
    const char *path = test_path("documents.jsonl");
    FILE *out = fopen(path, "w");
    cr_assert_not_null(out);
    for (uint32_t number = from; number < until; number++) {
        ref_document *document = &collection.documents[number];
        invent(document, number, how);
        (void)fprintf(out, "{\"id\":\"%s\",\"url\":\"w99 w99 w99\"", document->name);
        for (uint32_t field = 0; field < how->fields; field++) {
            (void)fprintf(out, ",\"%s\":\".", FIELD_NAMES[field]);
            for (uint32_t i = 0; i < document->lengths[field]; i++)
                (void)fprintf(out, " w%u", document->tokens[field][i]);
            (void)fputc('"', out);
        }
        (void)fputs("}\n", out);
    }
    cr_assert_eq(fclose(out), 0);
    return path;
}

static void delete_some(void)
{
    const char *ids[20];
    for (size_t i = 0; i < 20; i++) {
        ids[i] = collection.documents[below(2 * REF_DOCUMENTS / SEGMENTS)].name;
        for (size_t j = 0; j < REF_DOCUMENTS; j++)
            collection.documents[j].deleted |= strcmp(collection.documents[j].name, ids[i]) == 0;
    }
    test_ok(pairdex_delete(test_path("i"), ids, 20, NULL, NULL, NULL, &error), &error);
}

static pairdex_index *build(const setup *how)
{
    pairdex_build_options options = {sizeof options,
                                     .positions = true,
                                     .reorder = how->reorder,
                                     .text_fields = how->fields == 1 ? "text" : NULL,
                                     .fields = how->fields == 1 ? NULL : "text,title",
                                     .store_fields = how->feedback ? "url" : NULL};
    collection.fields = how->fields;
    const char *parts[SEGMENTS] = {test_path("0"), test_path("1"), test_path("2")};
    for (uint32_t i = 0; i < SEGMENTS; i++) {
        const char *input =
            write_documents(i * REF_DOCUMENTS / SEGMENTS, (i + 1) * REF_DOCUMENTS / SEGMENTS, how);
        test_ok(pairdex_build(parts[i], &input, 1, &options, NULL, NULL, &error), &error);
    }
    test_ok(pairdex_join(test_path("i"), parts, SEGMENTS, NULL, NULL, NULL, &error), &error);
    delete_some();
    pairdex_index *index = pairdex_open(
        test_path("i"), &(pairdex_open_options){sizeof(pairdex_open_options), true}, NULL, &error);
    test_ok(index != NULL, &error);
    return index;
}

static void invent_query(ref_query *query, const setup *how)
{
    static const double weights[] = {1, 1, 0, 2.5, 0.01, 300}, k1[] = {0.9, 0.9, 0, 2},
                        b[] = {0.4, 0.4, 0, 1};
    bool operators = below(2) == 0;
    *query = (ref_query){.count = 1 + below(operators ? 3 : REF_WORDS),
                         .anserini = how->reorder || below(2) == 0,
                         .k1 = k1[below(4)],
                         .b = b[below(4)],
                         .field_weights = {1, 1}};
    for (uint32_t field = 0; field < how->fields && how->fields > 1; field++)
        query->field_weights[field] = weights[below(6)];
    for (size_t i = 0; i < query->count; i++) {
        ref_word *word = &query->words[i];
        *word = (ref_word){REF_TERM, ' ', 0, how->fields, {random_term(), (uint8_t)below(3)}};
        if (below(4) == 0)
            word->until = 1 + (word->from = below(how->fields));
        if (operators) {
            word->sign = "  +-"[below(4)];
            word->kind = below(3) > 0                                    ? REF_TERM
                         : i == 0 && word->from == 0 && word->until == 1 ? REF_EVERY_TERM
                                                                         : REF_PHRASE;
        }
    }
    if (!how->feedback)
        return;
    /* The parser drops a plus that changes nothing. */
    if (query->count == 1 && query->words[0].sign == '+')
        query->words[0].sign = ' ';
    query->fb_docs = 1 + below(12);
    query->fb_terms = 1 + below(12);
    query->original_weight = (double[]){0.5, 0.5, 0.3, 0, 1}[below(5)];
}

static void spell(const ref_query *query, char *text, size_t size)
{
    FILE *out = fmemopen(text, size, "w");
    cr_assert_not_null(out);
    for (const ref_word *word = query->words; word < query->words + query->count; word++) {
        (void)fprintf(out, " %c", word->sign);
        if (word->until - word->from < collection.fields)
            (void)fprintf(out, "%s:", FIELD_NAMES[word->from]);
        if (word->kind == REF_PHRASE)
            (void)fprintf(out, "\"w%u w%u\"", word->terms[0], word->terms[1]);
        else if (word->kind == REF_TERM)
            (void)fprintf(out, "w%u", word->terms[0]);
        else
            (void)fputs("w*", out);
    }
    cr_assert_eq(fclose(out), 0);
}

static bool take_match(void *context, const pairdex_query *query, const pairdex_match *match)
{
    (void)query;
    answer *self = context;
    (void)snprintf(self->names[self->count], sizeof *self->names, "%.*s", (int)match->id.size,
                   match->id.data);
    self->scores[self->count++] = match->score;
    return true;
}

static bool take_result(void *context, const pairdex_query *query, const pairdex_result *result)
{
    (void)query;
    ((answer *)context)->result = *result;
    return true;
}

static void search(pairdex_index *index, const pairdex_search_options *options, const char *text,
                   answer *out)
{
    pairdex_sink sink = {sizeof sink, out, take_match, .done = take_result};
    out->count = 0;
    test_ok(pairdex_search_one(index, options, text, &sink, &error), &error);
}

static bool is_near(double a, double b)
{
    return fabs(a - b) <= 1e-8 * (1 + a);
}

/* Under the exact scoring, scores that differ only by the reference's rounding may change places.
 */
static bool agrees(const ref_query *query, const ref_hit *hits, size_t count, const answer *got)
{
    pdx_spread spread = {0};
    for (size_t i = 0; i < got->count; i++) {
        size_t at = 0;
        while (at < count && strcmp(hits[at].document->name, got->names[i]) != 0)
            at = at < i && query->anserini ? i : at + 1;
        if (at == count ||
            (query->anserini ? at != i || got->scores[i] != pdx_spread_next(&spread, hits[i].score)
                             : !is_near(hits[i].score, got->scores[i]) ||
                                   !is_near(hits[at].score, got->scores[i])))
            return false;
    }
    return true;
}

/* Each part gives unrounded scores, and the parts' blocks of text add up to the whole's. */
static void check_parts(pairdex_index *index, pairdex_search_options options, const char *text,
                        const ref_hit *hits, const answer *whole)
{
    static answer part;
    size_t found = 0;
    uint64_t text_blocks = 0;
    for (options.parts = 2; options.part < options.parts; options.part++) {
        search(index, &options, text, &part);
        text_blocks += part.result.text_blocks;
        for (size_t i = 0, at = 0; i < whole->count && at < part.count; i++)
            if (strcmp(whole->names[i], part.names[at]) == 0)
                found += is_near(hits[i].score, part.scores[at++]);
    }
    cr_assert_eq(found, whole->count, "%s", text);
    cr_assert_eq(text_blocks, whole->result.text_blocks, "%s", text);
}

static void check_query(pairdex_index *index, const setup *how, uint32_t top)
{
    static ref_hit hits[REF_DOCUMENTS];
    static answer pruned, exhaustive;
    ref_query query;
    char text[512], weights[64];
    invent_query(&query, how);
    spell(&query, text, sizeof text);
    (void)snprintf(weights, sizeof weights, "title=%g,text=%g", query.field_weights[1],
                   query.field_weights[0]);
    pairdex_search_options options = {sizeof options,
                                      "or",
                                      .top = top,
                                      .bm25_given = true,
                                      .k1 = query.k1,
                                      .b = query.b,
                                      .io = "pread",
                                      .field_weights = how->fields > 1 ? weights : NULL,
                                      .scoring = query.anserini ? "anserini" : "exact",
                                      .rm3 = how->feedback,
                                      .fb_docs = query.fb_docs,
                                      .fb_terms = query.fb_terms,
                                      .original_weight_given = how->feedback,
                                      .original_weight = query.original_weight};
    size_t count = ref_rank(&collection, &query, hits);
    search(index, &options, text, &pruned);
    cr_assert(pruned.count == (count < top ? count : top) && agrees(&query, hits, count, &pruned),
              "top %u of '%s', %s, %s, k1 %g, b %g: %zu hits of %zu", top, text, options.scoring,
              weights, query.k1, query.b, pruned.count, count);
    if (how->names == REF_DOCUMENTS && below(3) == 0)
        check_parts(index, options, text, hits, &pruned);
    options.exhaustive = true;
    search(index, &options, text, &exhaustive);
    bool same = exhaustive.count == pruned.count;
    for (size_t i = 0; same && i < pruned.count; i++)
        same = strcmp(pruned.names[i], exhaustive.names[i]) == 0 &&
               pruned.scores[i] == exhaustive.scores[i];
    cr_assert(same, "%s", text);
}

static void check(setup how, uint32_t queries)
{
    pairdex_index *index = build(&how);
    for (uint32_t i = 0; i < queries; i++)
        check_query(index, &how, (uint32_t[]){1, 10, 10, 100}[i % 4]);
    pairdex_close(index);
}

Test(scoring, one_field)
{
    check((setup){.fields = 1, .names = REF_DOCUMENTS}, 150);
}

Test(scoring, weighted_fields)
{
    check((setup){.fields = 2, .names = REF_DOCUMENTS}, 150);
}

Test(scoring, documents_that_share_names)
{
    check((setup){.fields = 1, .names = 130}, 100);
}

Test(scoring, feedback)
{
    check((setup){.fields = 1, .names = REF_DOCUMENTS, .feedback = true}, 50);
}

Test(scoring, feedback_with_fields)
{
    check((setup){.fields = 2, .names = REF_DOCUMENTS, .feedback = true}, 50);
}

Test(scoring, feedback_after_reordering)
{
    check((setup){.fields = 2, .names = REF_DOCUMENTS, .reorder = true, .feedback = true}, 30);
}

/* The spacing of floats near 300 is 1/32768, so a millionth changes nothing there. */
Test(scoring, ties_are_spread_as_anserini_prints_them)
{
    static const double scores[] = {300.0078125, 300.0078, 5.12341, 5.12341, 5.12339, 4.5, 0, 0};
    char printed[128] = "";
    pdx_spread spread = {0};
    for (size_t i = 0; i < sizeof scores / sizeof *scores; i++)
        (void)snprintf(printed + strlen(printed), 16, " %.6f", pdx_spread_next(&spread, scores[i]));
    cr_assert_str_eq(printed, " 300.007813 300.007813 5.123400 5.123399 5.123398 4.500000 0.000000 "
                              "-0.000001");
}
