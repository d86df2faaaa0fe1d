/* CIFF and PISA, in and out, against bytes worked out from their definitions. */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/memory.h"
#include "exchange/exchange.h"
#include "support/reading.h"

/* Worked out from the message definitions: "ab" in documents 0 and 2, "c" in 1. */
#define CIFF_HEADER "\x15\x08\1\x10\2\x18\3\x20\2\x28\3\x30\6\x39\0\0\0\0\0\0\0\x40"
#define CIFF_AB "\x12\x0A\2ab\x10\2\x18\5\x22\2\x10\1\x22\4\x08\2\x10\4"
#define CIFF_C "\x0D\x0A\1c\x10\1\x18\1\x22\4\x08\1\x10\1"
#define CIFF_IDS "\5\x12\1x\x18\1\7\x08\1\x12\1y\x18\1\7\x08\2\x12\1z\x18\4"
#define CIFF CIFF_HEADER CIFF_AB CIFF_C CIFF_IDS
#define LISTED "ab 0:1 2:4;c 1:1;x=1;y=1;z=4;"

static size_t shorten(const uint8_t *term, size_t size_bytes, uint8_t *out)
{
    out[0] = term[size_bytes - 1];
    return 1;
}

static void list_postings(pdx_postings *postings, FILE *out, pdx_error *err)
{
    for (pdx_bytes term; postings->next_term(postings, &term, err) && term.data != NULL;) {
        (void)fwrite(term.data, 1, term.size, out);
        uint32_t docs[3];
        uint32_t freqs[3];
        for (size_t count = 0; postings->read(postings, docs, freqs, 3, &count, err) && count > 0;)
            for (size_t i = 0; i < count; i++)
                (void)fprintf(out, " %u:%u", docs[i], freqs[i]);
        (void)fputc(';', out);
    }
}

static char last_notice[512];

static void keep_notice(void *context, const char *message)
{
    (void)context;
    (void)snprintf(last_notice, sizeof last_notice, "%s", message);
}

static test_reading import(const char *path)
{
    test_reading got = {.notices = last_notice};
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    pdx_import_options options = {.path = path,
                                  .shorten = shorten,
                                  .memory_bytes = 11 * PDX_MIB,
                                  .observer = &(pdx_observer){.notice = keep_notice}};
    pdx_import *in = pdx_exchange_detect(path, &options.format, &got.err)
                         ? pdx_import_open(&options, &got.err)
                         : NULL;
    if (in != NULL)
        list_postings(pdx_import_postings(in), out, &got.err);
    for (uint32_t i = 0; !pdx_failed(&got.err) && i < pdx_import_describe(in).documents; i++) {
        pdx_bytes id;
        uint32_t length = 0;
        if (pdx_import_document(in, &id, &length, &got.err))
            (void)fprintf(out, "%.*s=%u;", (int)id.size, (const char *)id.data, length);
    }
    pdx_import_close(in);
    (void)fclose(out);
    got.records = test_format("%s", text);
    free(text);
    cr_assert_eq(pdx_memory_live_blocks(), 0);
    return got;
}

static test_reading import_ciff(pdx_bytes content)
{
    return import(test_write("i.ciff", content.data, content.size));
}

static bool export_sample(const char *name, pdx_input_format format, const char *last_id,
                          pdx_error *err)
{
    pdx_temp_dir dir = {.path = test_dir()};
    pdx_export *out = pdx_export_open(
        &(pdx_export_options){test_path(name), format, 2, 3, 6, .temp_dir = &dir}, err);
    bool ok = out != NULL && pdx_export_term(out, pdx_string("ab"), 2, 5, err) &&
              pdx_export_postings(out, (uint32_t[]){0}, NULL, 1, err) &&
              pdx_export_postings(out, (uint32_t[]){2}, (uint32_t[]){4}, 1, err) &&
              pdx_export_term(out, pdx_string("c"), 1, 1, err) &&
              pdx_export_postings(out, (uint32_t[]){1}, NULL, 1, err) &&
              pdx_export_document(out, pdx_string("x"), 1, err) &&
              pdx_export_document(out, pdx_string("y"), 1, err) &&
              (last_id == NULL || pdx_export_document(out, pdx_string(last_id), 4, err)) &&
              pdx_export_finish(out, err);
    pdx_export_close(out);
    return ok;
}

static void check_file(const char *name, const void *expected, size_t size_bytes)
{
    size_t size = 0;
    char *content = test_read(test_path(name), &size);
    cr_assert(size == size_bytes && memcmp(content, expected, size) == 0, "%s", name);
    free(content);
}

Test(ciff, is_written_and_read_byte_for_byte)
{
    pdx_error err = {0};
    test_ok(export_sample("plain", PDX_FORMAT_CIFF, "z", &err), &err);
    check_file("plain", CIFF, sizeof CIFF - 1);
    test_expect(import(test_path("plain")), LISTED, 0);
    test_ok(export_sample("packed.gz", PDX_FORMAT_CIFF, "z", &err), &err);
    test_expect(import(test_path("packed.gz")), LISTED, 0);
}

Test(ciff, unknown_fields_empty_lists_and_long_terms)
{
    test_expect(import_ciff(TEST_BYTES(CIFF_HEADER
                                       "\3\x0A\1e\x0F\x2D....\x0A\1c\x22\2\x18\7\x32\1." CIFF_IDS)),
                "c 0:1;x=1;y=1;z=4;", 0);
    const char *content = test_format("\6\x08\1\x10\1\x18\1\xB3\2\x0A\xAC\2%s!\x22\2\x10\1\2\x18\1",
                                      test_times("t", 299));
    test_expect(import_ciff(pdx_string(content)), "! 0:1;0=1;", 0);
}

Test(ciff, every_cut_and_every_contradiction_fails)
{
    for (size_t size = 0; size < sizeof CIFF - 1; size++)
        test_expect_failure(import_ciff((pdx_bytes){TEST_BYTES(CIFF).data, size}), PDX_ERR_INPUT,
                            "truncated");
    test_expect_failure(import_ciff(TEST_BYTES(CIFF "\0")), PDX_ERR_INPUT,
                        "follows the last document");
    test_expect_failure(import_ciff(TEST_BYTES(CIFF_HEADER "\7\x0A\1c\x22\2\x08\3")), PDX_ERR_INPUT,
                        "list 1: document 3 is beyond the last");
    test_expect_failure(import_ciff(TEST_BYTES(CIFF_HEADER "\7\x0A\1c\x22\0\x22\0")), PDX_ERR_INPUT,
                        "repeated or out of order");
    test_expect_failure(import_ciff(TEST_BYTES(CIFF_HEADER CIFF_AB CIFF_C "\2\x08\1")),
                        PDX_ERR_INPUT, "not numbered 0, 1, 2");
    test_expect_failure(import_ciff(TEST_BYTES(CIFF_HEADER "\3\x0A\7c")), PDX_ERR_INPUT,
                        "not valid CIFF");
    test_expect_failure(import_ciff(TEST_BYTES("\4\x08\2\x18\1")), PDX_ERR_INPUT, "only version 1");
}

Test(pisa, is_written_and_read_byte_for_byte)
{
    pdx_error err = {0};
    test_ok(export_sample("p", PDX_FORMAT_PISA, "z", &err), &err);
    check_file("p.docs", (uint32_t[]){1, 3, 2, 0, 2, 1, 1}, 28);
    check_file("p.freqs", (uint32_t[]){2, 1, 4, 1, 1}, 20);
    check_file("p.sizes", (uint32_t[]){3, 1, 1, 4}, 16);
    check_file("p.terms", "ab\nc\n", 5);
    check_file("p.documents", "x\ny\nz\n", 6);
    test_expect(import(test_path("p")), LISTED, 0);
    test_expect(import(test_path("p.docs")), LISTED, 0);
    test_ok(export_sample("p", PDX_FORMAT_PISA, "z\nz", &err), &err);
    check_file("p.documents", "x\ny\nz\\nz\n", 9);
}

Test(pisa, needs_only_the_lists_and_refuses_parts_that_disagree)
{
    const char *path = test_write("p.docs", (uint32_t[]){1, 2, 0, 1, 1}, 20);
    test_expect(import(path), "1 1:1;0=0;1=0;", 0);
    test_write_text("p.terms", "a\n");
    test_expect_failure(import(path), PDX_ERR_INPUT, "p.terms, byte 2: the file has fewer");
    test_write_text("p.terms", "a\r\nb\r\n");
    test_write_text("p.documents", "x\ny\nz\n");
    test_expect_failure(import(path), PDX_ERR_INPUT, "p.documents, byte 4: the file has more");
    test_write("p.freqs", (uint32_t[]){0, 2, 1, 1}, 16);
    test_expect_failure(import(path), PDX_ERR_INPUT, "p.freqs, byte 8: a length differs");
    test_expect_failure(import(test_write("q.docs", (uint32_t[]){1, 9, 2, 1}, 16)), PDX_ERR_INPUT,
                        "truncated");
}

Test(exchange, a_list_larger_than_memory_comes_back)
{
    enum { DOCUMENTS = 300000 };
    static const pdx_input_format formats[] = {PDX_FORMAT_CIFF, PDX_FORMAT_PISA};
    static uint32_t docs[DOCUMENTS];
    char *expected = (char *)test_times(" ", DOCUMENTS * 20);
    char *end = stpcpy(expected, "t");
    for (uint32_t i = 0; i < DOCUMENTS; i++) {
        docs[i] = i;
        end += sprintf(end, " %u:%u", i, PDX_MAX(i, 1));
    }
    (void)sprintf(end, ";%s", test_times("d=1;", DOCUMENTS));
    for (size_t i = 0; i < PDX_COUNT_OF(formats); i++) {
        pdx_error err = {0};
        pdx_temp_dir dir = {.path = test_dir()};
        const char *path = test_path(pdx_input_format_name(formats[i]));
        pdx_export *out = pdx_export_open(
            &(pdx_export_options){path, formats[i], 1, DOCUMENTS, 1, "big", .temp_dir = &dir},
            &err);
        bool ok = out != NULL && pdx_export_term(out, pdx_string("t"), DOCUMENTS, 1, &err) &&
                  pdx_export_postings(out, docs, docs, DOCUMENTS, &err);
        for (size_t doc = 0; ok && doc < DOCUMENTS; doc++)
            ok = pdx_export_document(out, pdx_string("d"), 1, &err);
        test_ok(ok && pdx_export_finish(out, &err), &err);
        pdx_export_close(out);
        test_expect(import(path), expected, 0);
    }
}

Test(exchange, an_unfinished_export_leaves_the_old_file_and_no_other)
{
    pdx_error err = {0};
    test_write_text("old", "old");
    cr_assert_not(export_sample("old", PDX_FORMAT_CIFF, NULL, &err));
    check_file("old", "old", 3);
    for (uint64_t n = 1;; n++) {
        err = (pdx_error){0};
        pdx_memory_fail_nth(n);
        cr_assert_not(export_sample("p", PDX_FORMAT_PISA, NULL, &err));
        cr_assert_eq(pdx_memory_live_blocks(), 0);
        if (pdx_memory_fail_nth(0) > 0)
            break;
    }
    cr_assert(unlink(test_path("old")) == 0 && rmdir(test_dir()) == 0);
}

Test(exchange, documents_are_not_taken_for_lists)
{
    const char *paths[] = {test_write_text("a.docs", "some documents"), test_write_text("e", ""),
                           test_dir(), test_path("missing"), "-"};
    for (size_t i = 0; i < PDX_COUNT_OF(paths); i++) {
        pdx_error err = {0};
        pdx_input_format format = PDX_FORMAT_CIFF;
        test_ok(pdx_exchange_detect(paths[i], &format, &err) && format == PDX_FORMAT_AUTO, &err);
    }
}

Test(ciff, one_with_only_some_of_the_terms_says_so)
{
    pdx_bytes part = TEST_BYTES("\x08\x08\1\x10\2\x18\3\x20\x09" CIFF_AB CIFF_C CIFF_IDS);
    test_reading got = import(test_write("part.ciff", part.data, part.size));
    test_expect(got, LISTED, 0);
    test_expect_part(got.notices, "holds only 2 of its collection's 9 terms");
}

Test(ciff, a_message_that_other_programs_would_refuse_gets_a_notice)
{
    enum {
        MESSAGE_BYTES = 35
    }; /* term, df and cf take 7, the first posting 4, the others 6 each */
    for (uint64_t most = MESSAGE_BYTES; most >= MESSAGE_BYTES - 1; most--) {
        pdx_error err = {0};
        pdx_export *out = pdx_export_open(
            &(pdx_export_options){test_path("o"), PDX_FORMAT_CIFF, 1, 5, 5,
                                  .temp_dir = &(pdx_temp_dir){.path = test_dir()},
                                  .observer = &(pdx_observer){.notice = keep_notice},
                                  .most_message_bytes = most},
            &err);
        test_ok(out != NULL && pdx_export_term(out, pdx_string("t"), 5, 5, &err) &&
                    pdx_export_postings(out, (uint32_t[]){0, 1, 2, 3, 4}, NULL, 5, &err),
                &err);
        pdx_export_close(out);
        cr_assert_eq(strstr(last_notice, "list 1 takes 35 bytes") != NULL, most < MESSAGE_BYTES);
    }
}
