#include "documents.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/ascii.h"
#include "index/segment/documents.h"
#include "index/segment/index.h"
#include "index/segment/live_postings.h"
#include "index/segment/lookup.h"
#include "index/segment/totals.h"
#include "pairdex.h"
#include "support/occurrences.h"
#include "support/scratch.h"

static const char *const keys[MODEL_KEYS] = {"title", "text", "tags", "url"};

void model_begin(model *all, uint32_t id)
{
    all->documents[id].size = 0;
    all->live[id] = true;
}

void model_value(model *all, uint32_t id, unsigned key, const char *text)
{
    pdx_error err = {0};
    uint8_t mark = (uint8_t)(key + 1);
    if (!pdx_buffer_append(&all->documents[id], &mark, 1, &err) ||
        !pdx_buffer_append(&all->documents[id], text, strlen(text) + 1, &err))
        abort();
}

/* Moves *at over the next value of a document. */
static bool next_value(const pdx_buffer *document, size_t *at, unsigned *key, const char **text)
{
    if (*at == document->size)
        return false;
    *key = document->data[*at] - 1U;
    *text = (const char *)document->data + *at + 1;
    *at += strlen(*text) + 2;
    return true;
}

const char *model_write(const model *all, uint32_t from, uint32_t until)
{
    const char *path = test_path("model.jsonl"), *text = NULL;
    FILE *out = fopen(path, "w");
    unsigned key = 0;
    for (uint32_t id = from; id < until; id++) {
        (void)fprintf(out, "{\"id\":\"d%u\"", id);
        for (size_t at = 0; next_value(&all->documents[id], &at, &key, &text);)
            (void)fprintf(out, ",\"%s\":\"%s\"", keys[key], text);
        (void)fputs("}\n", out);
    }
    cr_assert_eq(fclose(out), 0);
    return path;
}

void model_free(model *all)
{
    for (uint32_t id = 0; id < MODEL_IDS; id++)
        pdx_buffer_free(&all->documents[id]);
}

typedef struct audit {
    const model *all;
    pdx_index index;
    const pdx_segment *segment; /* the one whose documents are being visited */
    pdx_fetch fetch;
    pdx_tokenizer *tokenizer;
    pdx_text_reader *reader;
    uint32_t documents;                      /* how many have been visited */
    test_occurrences expected;               /* their terms */
    pdx_field_totals totals[PDX_MAX_FIELDS]; /* their lengths */
} audit;

/* Returns the value's length. */
static uint32_t expect_value(audit *run, unsigned key, const char *text, uint32_t *position)
{
    pdx_error err = {0};
    uint32_t length = 0, first = *position;
    pdx_tokenizer_start(run->tokenizer, pdx_string(text), true);
    for (pdx_token token;
         pdx_tokenizer_next(run->tokenizer, &token, &err) && token.term.data != NULL;) {
        char whole[2 * PDX_MAX_TERM_BYTES];
        uint8_t term[PDX_MAX_TERM_BYTES];
        int size = snprintf(whole, sizeof whole, "%s:%.*s", keys[key], (int)token.term.size,
                            (const char *)token.term.data);
        pdx_bytes stored = {(uint8_t *)whole, (size_t)size};
        if (stored.size > PDX_MAX_TERM_BYTES)
            stored = (pdx_bytes){term, pdx_token_shorten(stored.data, stored.size, term)};
        if (!token.stop)
            test_occurrences_add(&run->expected, stored, run->documents, first + token.position);
        length += !token.stop;
        *position = first + token.position + 1;
    }
    return length;
}

static bool has_lengths(audit *run, const pdx_buffer *document, uint32_t doc, pdx_error *err)
{
    const pdx_manifest *manifest = &run->index.manifest;
    const pdx_freq_store *store = &run->segment->freq_store;
    uint32_t lengths[PDX_MAX_FIELDS] = {0}, position = 0, field = 0;
    bool seen[MODEL_KEYS] = {false}, same = true;
    const char *text = NULL;
    unsigned key = 0;
    for (size_t at = 0; next_value(document, &at, &key, &text); seen[key] = true)
        if (pdx_field_find(&manifest->fields, pdx_string(keys[key]), &field)) {
            position += seen[key] ? pdx_analyzer_kind_of(manifest->analyzer)->value_gap : 0;
            lengths[field] += expect_value(run, key, text, &position);
        }
    pdx_lengths reader = pdx_lengths_open(store, &run->fetch, err);
    for (field = 0; field < store->fields; field++) {
        pdx_lengths_select(&reader, store, field);
        same &= pdx_lengths_get(&reader, doc) == lengths[field];
        pdx_field_totals_add(&run->totals[field],
                             (pdx_field_totals){lengths[field], lengths[field] > 0});
    }
    pdx_view_release(&reader.array.view);
    return same;
}

/* Stored text has the values of a field together. So each key's values are compared on their own.
 */
static bool has_text(audit *run, const pdx_buffer *document, uint32_t doc, pdx_error *err)
{
    pdx_buffer got[MODEL_KEYS] = {0}, wanted[MODEL_KEYS] = {0};
    const char *text = NULL;
    unsigned key = 0;
    for (size_t at = 0; next_value(document, &at, &key, &text);) {
        test_repeat(&wanted[key], "|", 1);
        test_repeat(&wanted[key], text, 1);
    }
    bool same = pdx_segment_seek_text(run->segment, &run->fetch, run->reader, doc, err);
    for (pdx_text_part part; same && pdx_text_reader_next(run->reader, &part, err);) {
        uint32_t field = PDX_TEXT_NOT_INDEXED;
        (void)pdx_field_find(&run->index.manifest.fields, part.field.name, &field);
        for (key = 0; key < MODEL_KEYS && !pdx_is(part.field.name, keys[key]);)
            key++;
        same = key < MODEL_KEYS && part.field.number == field &&
               pdx_buffer_append(&got[key], "|", part.starts_value, err) &&
               pdx_buffer_append(&got[key], part.text.data, part.text.size, err);
    }
    for (key = 0; key < MODEL_KEYS; key++) {
        same = same && got[key].size == wanted[key].size &&
               (got[key].size == 0 || memcmp(got[key].data, wanted[key].data, got[key].size) == 0);
        pdx_buffer_free(&got[key]);
        pdx_buffer_free(&wanted[key]);
    }
    return same;
}

static bool check_document(void *context, uint32_t doc, pdx_bytes id, uint32_t length,
                           pdx_error *err)
{
    (void)length;
    audit *run = context;
    uint64_t number = 0;
    pdx_found_document found;
    if (!pdx_parse_decimal(pdx_after(id, 1), &number) || !run->all->live[number])
        return pdx_fail(err, PDX_ERR_INPUT, "d%d should be gone", (int)number);
    const pdx_buffer *document = &run->all->documents[number];
    if (!has_lengths(run, document, doc, err))
        return pdx_fail(err, PDX_ERR_INPUT, "d%d has wrong lengths", (int)number);
    run->documents++;
    return run->reader == NULL ||
           (pdx_find_document(&run->index.segments, &run->fetch, id, &found, err) &&
            found.segment == run->segment && found.doc == doc &&
            has_text(run, document, doc, err)) ||
           pdx_fail(err, PDX_ERR_INPUT, "d%d is not found with its text", (int)number);
}

static void check_absent(audit *run, pdx_error *err)
{
    uint32_t live = 0;
    pdx_found_document found = {0};
    for (uint32_t id = 0; id < MODEL_IDS && found.segment == NULL; id++) {
        char name[16];
        (void)snprintf(name, sizeof name, "d%u", id);
        live += run->all->live[id];
        if (!run->all->live[id] && run->reader != NULL)
            (void)pdx_find_document(&run->index.segments, &run->fetch, pdx_string(name), &found,
                                    err);
    }
    test_ok(found.segment == NULL && !pdx_failed(err), err);
    cr_assert_eq(run->documents, live);
}

/* Leaves out the terms of a stream whose documents are all deleted, by reading one posting ahead.
 */
typedef struct filled_lists {
    pdx_postings postings, *source;
    uint32_t doc, freq;
    size_t held; /* 1 while those two wait to be read */
} filled_lists;

static bool next_filled(pdx_postings *self, pdx_bytes *term, pdx_error *err)
{
    filled_lists *lists = (filled_lists *)self;
    pdx_postings *source = lists->source;
    while (source->next_term(source, term, err) && term->data != NULL &&
           source->read(source, &lists->doc, &lists->freq, 1, &lists->held, err) &&
           lists->held == 0)
        continue;
    return !pdx_failed(err);
}

static bool read_filled(pdx_postings *self, uint32_t *docs, uint32_t *freqs, size_t capacity,
                        size_t *count, pdx_error *err)
{
    filled_lists *lists = (filled_lists *)self;
    if (lists->held == 0)
        return lists->source->read(lists->source, docs, freqs, capacity, count, err);
    *docs = lists->doc;
    if (freqs != NULL)
        *freqs = lists->freq;
    *count = lists->held--;
    return true;
}

static bool read_positions(pdx_postings *self, uint32_t *positions, size_t count, pdx_error *err)
{
    pdx_postings *source = ((filled_lists *)self)->source;
    return source->read_positions(source, positions, count, err);
}

void model_check(const model *all, const char *path)
{
    pairdex_error error;
    pdx_error err = {0};
    test_random random = {1};
    audit run = {.all = all};
    const pdx_manifest *manifest = &run.index.manifest;
    test_ok(pairdex_verify(path, NULL, NULL, NULL, &error), &error);
    test_ok(pdx_index_open(&run.index, path, PDX_OPEN_ALL, (pdx_share){1 << 26, 1}, &err) &&
                pdx_fetch_open_alone(&run.fetch, (uint32_t)manifest->settings.block_bytes, PDX_MIB,
                                     &err),
            &err);
    run.tokenizer = pdx_tokenizer_create(manifest->analyzer, &err);
    run.reader = manifest->settings.store ? pdx_text_reader_create(&run.fetch, true, &err) : NULL;
    for (size_t i = 0; i < run.index.segments.count; i++) {
        run.segment = &run.index.segments.at[i];
        test_ok(pdx_segment_documents(run.segment, NULL, check_document, &run, &err), &err);
    }
    check_absent(&run, &err);
    cr_assert_arr_eq(run.index.segments.fields, run.totals, sizeof run.totals);
    pdx_totals totals = pdx_totals_of(manifest);
    cr_assert_arr_eq(totals.fields, run.totals, sizeof run.totals);
    cr_assert_eq(totals.text_bytes > 0 && totals.id_table_bytes > 0, manifest->settings.store);
    pdx_postings *postings = pdx_live_postings_open(&run.index.segments, NULL, "check", &err);
    test_ok(postings, &err);
    filled_lists lists = {{next_filled, read_filled, read_positions}, .source = postings};
    test_occurrences_check(&run.expected, &lists.postings,
                           (pdx_index_options)manifest->settings.index_options, &random);
    pdx_live_postings_close(postings);
    test_occurrences_free(&run.expected);
    pdx_text_reader_free(run.reader);
    pdx_tokenizer_free(run.tokenizer);
    pdx_fetch_close_alone(&run.fetch);
    pdx_index_close(&run.index);
}
