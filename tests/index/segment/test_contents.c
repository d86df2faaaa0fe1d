/* What is refused of field names and of settings that disagree, and what verify finds of a manifest
 * that lies. */
#include <stdio.h>

#include "base/ascii.h"
#include "index/segment/manifest.h"
#include "pairdex.h"
#include "support/scratch.h"

#define OPTIONS(...)                                                                               \
    (&(pairdex_build_options){sizeof(pairdex_build_options), .replace = true, __VA_ARGS__})

static pairdex_error error;

static const char *input(void)
{
    static const char lines[] =
        "{\"id\":\"a\",\"title\":\"red\",\"text\":\"red fox\",\"url\":\"u\",\"vector\":{\"x\":1}}\n"
        "{\"id\":\"b\",\"text\":\"fox\",\"vector\":{\"x\":2}}\n"
        "{\"id\":\"b\",\"title\":\"hen\",\"vector\":{\"y\":3}}\n";
    return test_write("in.jsonl", lines, sizeof lines - 1);
}

static bool build(const char *name, const pairdex_build_options *options)
{
    const char *path = input();
    return pairdex_build(test_path(name), &path, 1, options, NULL, NULL, &error);
}

static void expect_refusal(bool ok, const char *words)
{
    cr_assert(!ok && strstr(error.message, words) != NULL, "'%s' lacks '%s'", error.message, words);
}

Test(contents, names_that_would_be_ambiguous_or_unprintable_are_refused)
{
    static const char *const cases[][2] = {
        {"", "name 1 is empty"},           {"a,,b", "name 2 is empty"},
        {"a, ", "name 2 is empty"},        {"a,b,A", "names 'A' twice"},
        {"a\033[0m", "control"},           {"a\xC2\x9B", "control"},
        {"caf\xE9", "not UTF-8"},          {"a=2", "must not have"},
        {"dc:title,DC", "a word of 'dc'"}, {"a,a:", "reads as a word of"}};
    for (size_t i = 0; i < PDX_COUNT_OF(cases); i++)
        expect_refusal(build("i", OPTIONS(.fields = cases[i][0])), cases[i][1]);
}

Test(contents, the_longest_list_fits_and_no_longer_one)
{
    char list[4096], *at = list;
    for (int i = 0; i < PDX_MAX_FIELDS; i++)
        at += sprintf(at, "%s%0*d", i > 0 ? "," : "", PDX_MAX_LISTED_NAME_BYTES, i);
    pdx_field_names names;
    pdx_error err = {0};
    test_ok(pdx_field_names_parse(&names, pdx_string(list), "", &err), &err);
    cr_assert(names.count == PDX_MAX_FIELDS && strcmp(names.list, list) == 0);
    (void)sprintf(at, ",a");
    expect_refusal(build("i", OPTIONS(.fields = list)), "too many fields (the limit is 32)");
    (void)sprintf(at, "a");
    expect_refusal(build("i", OPTIONS(.store_fields = list)), "name 32 is too long");
}

Test(contents, a_name_may_have_spaces_and_colons)
{
    pdx_field_names names;
    pdx_error err = {0};
    uint32_t field = 0;
    test_ok(pdx_field_names_parse(&names, pdx_string(" dc:title , Unit Price,d"), "", &err) &&
                pdx_field_names_check_indexed(&names, "", &err),
            &err);
    cr_assert(pdx_field_at_start(&names, pdx_string("unit price:3"), &field) && field == 1);
    cr_assert(pdx_field_at_start(&names, pdx_string("d:c:title:x"), &field) && field == 2);
    cr_assert(pdx_field_at_start(&names, pdx_string("dc:title:"), &field) && field == 0);
    cr_assert_not(pdx_field_at_start(&names, pdx_string("dc:title"), &field));
}

Test(contents, indexes_that_differ_are_not_merged_or_joined)
{
    const struct {
        const pairdex_build_options *first, *second;
        const char *words;
    } cases[] = {
        {OPTIONS(.store = true), OPTIONS(.store = false), "without --store"},
        {OPTIONS(.store = true), OPTIONS(.store_fields = "url"), "with --store-field url"},
        {OPTIONS(.fields = "title,text"), OPTIONS(.fields = "text,title"), "--fields text,title"},
        {OPTIONS(.freqs = true), OPTIONS(.impacts = true), "--impacts"},
        {OPTIONS(.impacts = true), OPTIONS(.impacts = true, .impact_scale = 2.5), "-scale 2.5"},
    };
    for (size_t i = 0; i < PDX_COUNT_OF(cases); i++) {
        test_ok(build("a", cases[i].first) && build("b", cases[i].second), &error);
        const char *parts[] = {test_path("a"), test_path("b")}, *both = test_path("c");
        expect_refusal(pairdex_merge(both, parts, 2, NULL, NULL, NULL, &error), cases[i].words);
        expect_refusal(pairdex_join(both, parts, 2, NULL, NULL, NULL, &error), cases[i].words);
    }
}

Test(contents, an_addition_may_repeat_the_settings_but_not_change_them)
{
    const char *path = test_path("i"), *file = input(), *ciff = test_path("i.ciff");
    test_ok(build("i", OPTIONS(.fields = "title,text")) &&
                pairdex_add(path, &file, 1, OPTIONS(.fields = "TEXT, title"), NULL, NULL, &error) &&
                pairdex_export(path, ciff, "ciff", NULL, &error),
            &error);
    expect_refusal(pairdex_add(path, &file, 1, OPTIONS(.fields = "text"), NULL, NULL, &error),
                   "was built with --fields title,text");
    expect_refusal(pairdex_add(path, &file, 1, OPTIONS(.store = true), NULL, NULL, &error),
                   "was built without --store");
    expect_refusal(pairdex_add(path, &ciff, 1, NULL, NULL, NULL, &error), "lists and no text");
    expect_refusal(build("j", OPTIONS(.impacts = true, .fields = "text")), "cannot go with");
}

/* Returns false if there is no such lie. */
static bool tell_lie(pdx_manifest *manifest, unsigned which)
{
    pdx_segment_record *record = manifest->segments;
    uint64_t *const numbers[] = {&record->freqs.fields[0].total_length,
                                 &record->freqs.fields[1].empty_documents,
                                 &record->freqs.fields[1].length_bits,
                                 &record->freqs.named_fields,
                                 &record->deleted.fields[1].length,
                                 &record->deleted.fields[0].empty_documents,
                                 &record->freqs.impacts,
                                 &record->text.plain_bytes,
                                 &record->ids.placed,
                                 &manifest->settings.impacts};
    pdx_error err = {0};
    if (which < PDX_COUNT_OF(numbers))
        ++*numbers[which];
    else if (which == PDX_COUNT_OF(numbers))
        manifest->distinct_ids = true;
    else
        test_ok(pdx_field_names_parse(&manifest->fields, pdx_string("title,body"), "", &err), &err);
    return which <= PDX_COUNT_OF(numbers) + 1;
}

Test(contents, verify_finds_a_manifest_that_lies)
{
    const char *gone = "a";
    pdx_error err = {0};
    test_ok(build("i", OPTIONS(.freqs = true, .store = true, .fields = "title,text")) &&
                pairdex_delete(test_path("i"), &gone, 1, NULL, NULL, NULL, &error) &&
                pairdex_verify(test_path("i"), NULL, NULL, NULL, &error),
            &error);
    pdx_manifest truth;
    test_ok(pdx_manifest_read(&truth, test_path("i"), &err), &err);
    for (unsigned which = 0;; which++) {
        pdx_segment_record record = *truth.segments;
        pdx_manifest lie = truth;
        pdx_buffer bytes = {0};
        lie.segments = &record;
        if (!tell_lie(&lie, which))
            break;
        test_ok(pdx_manifest_encode(&lie, &bytes, &err), &err);
        test_write("i/manifest", bytes.data, bytes.size);
        pdx_buffer_free(&bytes);
        cr_assert(!pairdex_verify(test_path("i"), NULL, NULL, NULL, &error) &&
                      error.code == PAIRDEX_ERROR_CORRUPT,
                  "lie %u", which);
    }
    pdx_manifest_free(&truth);
}
