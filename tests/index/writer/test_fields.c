/* Fields and stored text, through every change to an index. */
#include <stdio.h>
#include <stdlib.h>

#include "base/compiler.h"
#include "documents.h"
#include "index/segment/index.h"
#include "pairdex.h"
#include "support/occurrences.h"
#include "support/scratch.h"

static model all;
static pairdex_error error;

static pairdex_build_options options_for(unsigned index_options, bool store)
{
    return (pairdex_build_options){sizeof(pairdex_build_options),
                                   .replace = true,
                                   .freqs = index_options > 0,
                                   .positions = index_options > 1,
                                   .block_bytes = 512,
                                   .id_field = "id",
                                   .stop_words = "english",
                                   .fields = "title,text,tags",
                                   .store_fields = store ? "url" : NULL};
}

/* Documents of 20 kinds in no order, so that reordering pays. Fields share their words, and have
 * lengths of different widths. Some are empty, some are missing, and some come twice. */
static void make_documents(uint32_t from, uint32_t until, test_random *random)
{
    for (uint32_t id = from; id < until; id++) {
        unsigned kind = test_random_below(random, 20);
        model_begin(&all, id);
        for (unsigned left = test_random_below(random, 6); left > 0; left--) {
            unsigned key = test_random_below(random, MODEL_KEYS + 1) % MODEL_KEYS;
            char text[1024] = "", *at = text;
            for (unsigned words = test_random_below(random, key == 0 ? 50 : 9); words > 0;
                 words--) {
                unsigned word = test_random_below(random, 16);
                at += word < 4 ? sprintf(at, "%s ", word == 0 ? "the" : "all")
                               : sprintf(at, "k%uw%u ", kind, word);
            }
            if (id % 97 == 0) /* a token that is too long only with some of the names */
                (void)sprintf(at, "%0250d", 7);
            model_value(&all, id, key, text);
        }
    }
}

static void delete_some(const char *path, uint32_t until, test_random *random)
{
    FILE *out = fopen(test_path("ids"), "w");
    for (uint32_t id = 0; id < until; id++)
        if (test_random_below(random, 8) == 0) {
            (void)fprintf(out, "d%u\n", id);
            all.live[id] = false;
        }
    cr_assert_eq(fclose(out), 0);
    test_ok(pairdex_delete(path, NULL, 0, test_path("ids"), NULL, NULL, &error), &error);
}

static void build(const char *name, uint32_t from, uint32_t until, pairdex_build_options options)
{
    const char *input = model_write(&all, from, until);
    test_ok(pairdex_build(test_path(name), &input, 1, &options, NULL, NULL, &error), &error);
}

/* Returns how many segments there are afterwards. */
static uint64_t add(const char *name, uint32_t from, uint32_t until, test_random *random)
{
    pairdex_report report = {.struct_size = sizeof report};
    make_documents(from, until, random);
    const char *input = model_write(&all, from, until);
    test_ok(pairdex_add(test_path(name), &input, 1, NULL, NULL, &report, &error), &error);
    return report.segments;
}

static pdx_segment_record first_segment(const char *name)
{
    pdx_manifest manifest;
    pdx_error err = {0};
    test_ok(pdx_manifest_read(&manifest, test_path(name), &err), &err);
    pdx_segment_record record = *manifest.segments;
    pdx_manifest_free(&manifest);
    return record;
}

/* Reordering gives a notice if it keeps the order, and would then go untested. */
static void forbid_notice(void *context, const char *message)
{
    (void)context;
    cr_assert_fail("%s", message);
}

static void change_in_every_way(unsigned index_options, bool store)
{
    test_random random = {index_options + 1};
    pairdex_build_options options = options_for(index_options, store);
    make_documents(0, 900, &random);
    build("i", 0, 900, options);
    delete_some(test_path("i"), 900, &random);
    cr_assert_eq(add("i", 880, 930, &random), 2);
    delete_some(test_path("i"), 930, &random);
    model_check(&all, test_path("i"));

    pairdex_build_options reordering = {sizeof reordering, .reorder = true};
    pairdex_runtime runtime = {sizeof runtime, .notice = forbid_notice};
    test_ok(pairdex_merge(test_path("i"), NULL, 0, &reordering, &runtime, NULL, &error), &error);
    delete_some(test_path("i"), 930, &random);
    uint64_t segments = 0;
    for (uint32_t i = 0; i < 6; i++)
        segments = add("i", 920 + 20 * i, 945 + 20 * i, &random);
    cr_assert_lt(segments, 7, "no tier was merged");

    make_documents(1100, MODEL_IDS, &random);
    build("other", 1100, MODEL_IDS, options);
    const char *parts[] = {test_path("i"), test_path("other")};
    test_ok(pairdex_join(test_path("joined"), parts, 2, NULL, NULL, NULL, &error), &error);
    model_check(&all, test_path("joined"));
    pairdex_build_options resizing = {sizeof resizing, .block_bytes = 1024};
    test_ok(pairdex_merge(test_path("joined"), NULL, 0, &resizing, NULL, NULL, &error), &error);
    model_check(&all, test_path("joined"));
    model_free(&all);
}

Test(fields, follow_every_change_with_positions_and_text)
{
    change_in_every_way(PDX_INDEX_POSITIONS, true);
}

Test(fields, follow_every_change_with_frequencies)
{
    change_in_every_way(PDX_INDEX_FREQS, false);
}

Test(fields, follow_every_change_in_a_boolean_index)
{
    change_in_every_way(PDX_INDEX_DOCS, true);
}

/* One document has values longer than a batch, and another more values than a batch or an inverter
 * holds. */
static void make_long_documents(void)
{
    static const char *const units[] = {"Ab e\u0301Ж", "か\u3099工x", "½ w", "http://a/b "};
    test_random random = {1};
    make_documents(0, 5, &random);
    for (unsigned key = 0; key < MODEL_KEYS; key++) {
        pdx_buffer text = {0};
        pdx_error err = {0};
        test_repeat(&text, units[key], 140000 / strlen(units[key]));
        test_ok(pdx_buffer_append(&text, "", 1, &err), &err);
        model_value(&all, 1, key, (const char *)text.data);
        pdx_buffer_free(&text);
    }
    for (unsigned i = 0; i < 30000; i++)
        model_value(&all, 3, test_random_below(&random, MODEL_KEYS),
                    &"é ab c"[i % 2 * 2 + i % 3 / 2 * 4]);
}

Test(fields, do_not_depend_on_where_batches_are_cut)
{
    make_long_documents();
    const char *input = model_write(&all, 0, 5);
    for (unsigned index_options = PDX_INDEX_DOCS; index_options <= PDX_INDEX_POSITIONS;
         index_options += 2) {
        pairdex_build_options options = options_for(index_options, index_options > 0);
        pairdex_runtime runtime = {sizeof runtime, 32 << 20, .threads = 2};
        test_ok(pairdex_build(test_path("small"), &input, 1, &options, &runtime, NULL, &error),
                &error);
        model_check(&all, test_path("small"));
        runtime = (pairdex_runtime){sizeof runtime, .threads = 1};
        test_ok(pairdex_build(test_path("large"), &input, 1, &options, &runtime, NULL, &error),
                &error);
        pdx_segment_record small = first_segment("small"), large = first_segment("large");
        cr_assert(small.lists.postings == large.lists.postings &&
                  small.freqs.positions.size_bytes == large.freqs.positions.size_bytes);
    }
    model_free(&all);
}

static char *exported(const char *name, size_t *size_bytes)
{
    test_ok(pairdex_export(test_path(name), test_path("out.ciff"), "ciff", NULL, &error), &error);
    char *bytes = test_read(test_path("out.ciff"), size_bytes);
    test_remove(test_path("out.ciff"));
    return bytes;
}

Test(fields, a_field_that_is_only_stored_changes_no_posting)
{
    make_long_documents();
    pairdex_build_options options = options_for(PDX_INDEX_FREQS, true);
    options.fields = NULL;
    options.text_fields = "title,text,tags";
    const char *input = model_write(&all, 0, 5);
    pairdex_runtime runtime = {sizeof runtime, 32 << 20, .threads = 2};
    test_ok(pairdex_build(test_path("stored"), &input, 1, &options, &runtime, NULL, &error),
            &error);
    options.store_fields = NULL;
    build("plain", 0, 5, options);
    size_t sizes[2];
    char *stored = exported("stored", &sizes[0]), *plain = exported("plain", &sizes[1]);
    cr_assert(sizes[0] == sizes[1] && memcmp(stored, plain, sizes[0]) == 0);
    free(stored);
    free(plain);
    model_free(&all);
}

static pdx_field_totals totals_of(const char *path)
{
    pdx_index index;
    pdx_error err = {0};
    test_ok(pdx_index_open(&index, path, PDX_OPEN_ALL, (pdx_share){1 << 26, 1}, &err) &&
                pdx_index_load_bounds(&index, &err),
            &err);
    pdx_field_totals totals = *index.segments.fields;
    pdx_index_close(&index);
    return totals;
}

/* Format 1 does not record the empty documents, and no fixture of that format has any. */
static uint64_t documents_if_format_1(const char *path)
{
    pdx_index index;
    pdx_error err = {0};
    test_ok(pdx_index_open(&index, path, PDX_OPEN_ALL, (pdx_share){1 << 26, 1}, &err), &err);
    pdx_segment_record *record = &index.segments.at->record;
    record->head.format_version = 1;
    record->freqs.empty_documents = record->deleted.empty_documents = 0;
    test_ok(pdx_index_load_bounds(&index, &err), &err);
    uint64_t documents = index.segments.fields->documents;
    pdx_index_close(&index);
    return documents;
}

Test(fields, a_plain_index_counts_its_documents_with_a_token)
{
    static const char lines[] = "a\tred fox\nb\t...\nc\tfox\nd\t-\ne\t!\nf\tone two three\n";
    const char *input = test_write("in.tsv", lines, sizeof lines - 1), *gone[] = {"b", "c"};
    const char *path = test_path("i");
    pairdex_build_options options = {sizeof options, .freqs = true};
    test_ok(pairdex_build(path, &input, 1, &options, NULL, NULL, &error), &error);
    cr_assert(totals_of(path).documents == 3 && totals_of(path).length == 6);
    test_ok(pairdex_delete(path, gone, 2, NULL, NULL, NULL, &error), &error);
    cr_assert(totals_of(path).documents == 2 && totals_of(path).length == 5);
    test_ok(pairdex_verify(path, NULL, NULL, NULL, &error), &error);
    cr_assert_eq(documents_if_format_1(path), 2);
}
