#include <stdio.h>

#include "base/compiler.h"
#include "base/memory.h"
#include "index/writer/ingest/ingest.h"
#include "index/writer/ingest/ingest_plan.h"
#include "support/occurrences.h"
#include "support/scratch.h"

enum { MOST_DOCUMENTS = 400 };

/* A TSV file, with what ingest should make of it. */
typedef struct collection {
    pdx_ingest_options options;
    pdx_temp_dir dir;
    const char *path;
    pdx_buffer file;
    test_occurrences all;
    uint32_t sources, position, reported;
    uint32_t lengths[MOST_DOCUMENTS];
} collection;

static bool check_document(void *context, pdx_bytes id, const uint32_t *lengths, pdx_error *err)
{
    collection *input = context;
    char expected[16];
    int size = snprintf(expected, sizeof expected, "d%u", input->reported * input->options.pack);
    if (pdx_term_order(id, (pdx_bytes){(uint8_t *)expected, (size_t)size}) != 0 ||
        *lengths != input->lengths[input->reported++])
        return pdx_fail(err, PDX_ERR_INPUT, "wrong id or length for %s", expected);
    return true;
}

static void start(collection *input, pdx_index_options index_options, uint32_t pack,
                  unsigned threads)
{
    *input = (collection){.dir.path = test_dir()};
    input->options = (pdx_ingest_options){
        .input = {.inputs = &input->path, .input_count = 1, .format = PDX_FORMAT_TSV},
        .index_options = index_options,
        .pack = pack,
        .threads = threads,
        .memory_bytes = 64 * PDX_MIB,
        .temp_dir = &input->dir,
        .on_document = check_document,
        .context = input,
        .batch_bytes = 128 * PDX_KIB,
        .sorter_bytes = 40 * PDX_KIB,
        .fan_in = 3};
}

/* Empties the text. */
static void add_document(collection *input, pdx_buffer *text)
{
    pdx_error err = {0};
    char id[16];
    (void)snprintf(id, sizeof id, "d%u\t", input->sources);
    test_repeat(&input->file, id, 1);
    test_ok(pdx_buffer_append(&input->file, text->data, text->size, &err), &err);
    test_repeat(&input->file, "\n", 1);
    uint32_t doc = input->sources / input->options.pack;
    input->position = input->sources++ % input->options.pack == 0
                          ? 0
                          : input->position + pdx_analyzer_kind_of(NULL)->value_gap;
    input->lengths[doc] += test_occurrences_add_text(
        &input->all, NULL, (pdx_bytes){text->data, text->size}, doc, &input->position);
    pdx_buffer_free(text);
}

static void add_random_documents(collection *input, uint32_t count, test_random *random)
{
    for (uint32_t i = 0; i < count; i++) {
        pdx_buffer text = {0};
        size_t size = i == 100 ? 300000 : i % 7 == 3 ? 0 : test_random_below(random, 1200);
        test_random_text(random, size, 5, &text);
        add_document(input, &text);
    }
}

static void save(collection *input)
{
    input->path = test_write("input.tsv", input->file.data, input->file.size);
    pdx_buffer_free(&input->file);
}

static pdx_sorter_counts check_ingest(collection *input, test_random *random)
{
    pdx_error err = {0};
    pdx_ingest_counts counts;
    save(input);
    pdx_sorter *sorter = pdx_ingest(&input->options, &counts, &err);
    test_ok(sorter, &err);
    cr_assert_eq(counts.input.documents, input->sources);
    cr_assert_eq(counts.documents, (input->sources - 1) / input->options.pack + 1);
    cr_assert_eq(input->reported, counts.documents);
    pdx_postings *stream = pdx_sorter_merge(sorter, 16 * PDX_KIB, &err);
    test_ok(stream, &err);
    test_occurrences_check(&input->all, stream, input->options.index_options, random);
    pdx_sorter_counts sorted = pdx_sorter_count(sorter);
    pdx_sorter_free(sorter);
    test_occurrences_free(&input->all);
    cr_assert(input->dir.bytes == 0 && pdx_memory_live_blocks() == 0);
    return sorted;
}

Test(ingest, agrees_with_the_oracle)
{
    for (uint32_t seed = 0; seed < 9; seed++) {
        test_random random = {seed};
        collection input;
        start(&input, (pdx_index_options)(seed % 3), (const uint32_t[]){1, 7, 250}[seed / 3],
              1 + seed % 4);
        add_random_documents(&input, MOST_DOCUMENTS, &random);
        pdx_sorter_counts counts = check_ingest(&input, &random);
        cr_assert(counts.runs > 9 && counts.merge_passes > 2);
    }
}

Test(ingest, follows_tokens_across_batches)
{
    static const char *const units[] = {
        "Ab",  "e\u0301Ж", "か\u3099工x", "\u0301", "½",
        "a、", "กข้\u200B", "a\x1B[1;31m", "b\037c", "\x1B]8;;a/b\a-x"};
    test_random random = {1};
    collection input;
    start(&input, PDX_INDEX_POSITIONS, 1, 3);
    for (size_t i = 0; i < PDX_COUNT_OF(units); i++) {
        pdx_buffer text = {0};
        test_repeat(&text, "first q", 1);
        test_repeat(&text, units[i], (i == 0 ? 10000000 : 300000) / strlen(units[i]));
        test_repeat(&text, " last", i % 2);
        add_document(&input, &text);
    }
    check_ingest(&input, &random);
}

static bool stop_at_once(void *context, const char *phase, uint64_t done_bytes,
                         uint64_t total_bytes)
{
    (void)context;
    return strcmp(phase, "parse") != 0 || done_bytes > total_bytes;
}

Test(ingest, stops_at_the_document_limit_and_when_asked)
{
    test_random random = {1};
    collection input;
    start(&input, PDX_INDEX_DOCS, 1, 2);
    add_random_documents(&input, 10, &random);
    test_occurrences_free(&input.all);
    save(&input);
    pdx_ingest_counts counts;
    pdx_error err = {0};
    input.options.max_documents = 9;
    cr_assert_null(pdx_ingest(&input.options, &counts, &err));
    cr_assert(err.code == PDX_ERR_LIMIT && strstr(err.message, "too many documents"));

    err = (pdx_error){0};
    input.options.observer = &(pdx_observer){.progress = stop_at_once};
    cr_assert_null(pdx_ingest(&input.options, &counts, &err));
    cr_assert_eq(err.code, PDX_ERR_CANCELLED);
    cr_assert_eq(pdx_memory_live_blocks(), 0);
}

Test(ingest, survives_each_failed_allocation)
{
    test_random random = {1};
    collection input;
    start(&input, PDX_INDEX_POSITIONS, 1, 1);
    input.options.on_document = NULL;
    input.options.sorter_bytes = 8 * PDX_KIB;
    add_random_documents(&input, 12, &random);
    test_occurrences_free(&input.all);
    save(&input);
    for (uint64_t nth = 1, unused = 0; unused == 0; nth++) {
        pdx_error err = {0};
        pdx_ingest_counts counts;
        pdx_memory_fail_nth(nth);
        pdx_sorter *sorter = pdx_ingest(&input.options, &counts, &err);
        bool ok = sorter != NULL && pdx_sorter_merge(sorter, 16 * PDX_KIB, &err) != NULL;
        unused = pdx_memory_fail_nth(0);
        cr_assert(unused > 0 ? ok && nth > 60 : !ok && err.code == PDX_ERR_MEMORY);
        pdx_sorter_free(sorter);
        cr_assert(input.dir.bytes == 0 && pdx_memory_live_blocks() == 0);
    }
}

Test(ingest, leaves_the_sorter_room_at_any_thread_count)
{
    for (size_t mib = 18; mib < 5000; mib += mib / 2) {
        for (unsigned threads = 1; threads <= 256; threads *= 2) {
            pdx_ingest_plan plan =
                pdx_ingest_plan_for(&(pdx_inversion){.index_options = PDX_INDEX_POSITIONS}, false,
                                    threads, mib * PDX_MIB);
            cr_assert_geq(plan.sorter_bytes, (mib * PDX_MIB - plan.reader_bytes) / 2);
            cr_assert(plan.threads >= 1 && plan.threads <= threads);
        }
    }
}
