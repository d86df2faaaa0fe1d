#include "support/packing.h"
#include "support/reading.h"

static const char *record(const char *type, const char *fields, const char *block, int error)
{
    return test_format("WARC/1.0\r\nWARC-Type: %s\r\n%s\r\ncontent-length: %d\r\n\r\n%s\r\n\r\n",
                       type, fields, (int)strlen(block) + error, block);
}

static const char *wet(const char *id, const char *text, int error)
{
    return record("conversion", test_format("Content-Type: text/plain\r\nWARC-Record-ID: %s", id),
                  text, error);
}

static const char *response(const char *header, const char *body)
{
    return record("response", "WARC-Record-ID:\r\n <r>\r\nWARC-Target-URI: http://a/",
                  test_format("HTTP/1.1 200 OK\r\n%s\r\n\r\n%s", header, body), 0);
}

static test_reading read_between(const char *middle, pdx_reader_options options)
{
    return test_documents(
        "c", test_format("%s%s%s", wet("a", "one", 0), middle, wet("b", "two", 0)), options);
}

static void check(const char *middle, const char *records, uint64_t malformed)
{
    test_expect(read_between(middle, DEFAULTS), test_format("a|one;%sb|two;", records), malformed);
}

Test(warc, indexes_responses_and_conversions_only)
{
    check(record("warcinfo", "WARC-Record-ID: i", "software: x", 0), "", 0);
    check(record("request", "WARC-Record-ID: q", "GET / HTTP/1.1\r\n\r\n", 0), "", 0);
    check(record("resource", "WARC-Target-URI: <metadata://log>", "log", 0), "", 0);
    check(response("Content-Type: text/html", "<p>x<script>y</script>"), "<r>|x;", 0);
    check(response("Content-Type: text/plain", "<p>x"), "<r>|<p>x;", 0);
    check(response("Server: none", "<p>x"), "<r>|x;", 0);
    check(wet("e", "", 0), "e|;", 0);
    check(record("continuation", "WARC-Record-ID: c", "rest", 0), "", 1);
    test_reading got = read_between(response("Content-Type: image/png", "PNG"), DEFAULTS);
    test_expect(got, "a|one;b|two;", 0);
    cr_assert_eq(got.counts.binary_files, 1);
}

Test(warc, chooses_the_id)
{
    check(record("conversion", "WARC-Refers-To: <p>\r\nWARC-Record-ID: <r>", "x", 0), "<p>|x;", 0);
    check(record("response", "WARC-TREC-ID: t\r\nWARC-Record-ID: <r>", "x", 0), "t|x;", 0);
    check(record("response", "WARC-Date: 2020", "x", 0), "", 1);
    test_expect(test_documents("c", response("A: b", "x"), WITH(.id_field = "warc-target-uri")),
                "http://a/|x;", 0);
}

Test(warc, decodes_bodies)
{
    check(response("Content-Type: text/plain; charset=KOI8-R", "\xC4\xC1"), "<r>|да;", 0);
    check(response("Transfer-Encoding: chunked", "3\r\nhel\r\n2;x=y\r\nlo\r\n0\r\n\r\n"),
          "<r>|hello;", 0);
    check(response("Transfer-Encoding: chunked\r\nContent-Encoding: gzip", "plain"), "<r>|plain;",
          0);
    check(response("Content-Encoding: gzip", "\x1F\x8B\x08 damaged"), "", 1);
    test_expect(test_documents("c", wet("a", "\xC4\xC1", 0), WITH(.encoding = "koi8-r")), "a|да;",
                0);
}

/* `fields` and `header` end with their line ends. */
static test_reading read_packed(const char *fields, const char *header, pdx_bytes body,
                                pdx_reader_options options)
{
    header = test_format("HTTP/1.1 200 OK\n%s\n", header);
    pdx_bytes start = pdx_string(
        test_format("WARC/0.18\nWARC-Type: response\n%sWARC-TREC-ID: t\nContent-Length: %zu\n\n%s",
                    fields, strlen(header) + body.size, header));
    pdx_bytes file = test_join(test_join(start, body), pdx_string(wet("b", "two", 0)));
    return test_read_path(test_write("c", file.data, file.size), options);
}

Test(warc, inflates_a_body)
{
    const char *gzip = "Content-Encoding: gzip\n";
    const char *both = "t|packed;b|two;";
    pdx_bytes body = test_pack(TEST_GZIP, pdx_string("<p>packed"));
    pdx_bytes cut = {body.data, body.size - 6};
    test_expect(read_packed("", gzip, body, DEFAULTS), both, 0);
    test_expect(read_packed("", gzip, test_join(body, pdx_string("\r\n")), DEFAULTS), both, 0);
    test_expect(read_packed("", "Transfer-Encoding: gzip\n", body, DEFAULTS), both, 0);
    test_expect(read_packed("WARC-Truncated: length\n", gzip, cut, DEFAULTS), both, 0);
    test_expect(read_packed("", gzip, cut, DEFAULTS), "b|two;", 1);
}

Test(warc, a_body_beyond_the_budget_spares_the_neighbours)
{
    pdx_bytes body = test_pack(TEST_XZ, pdx_string("<p>packed"));
    test_expect(read_packed("", "Content-Encoding: xz\n", body, WITH(.memory_bytes = 4 << 20)),
                "b|two;", 1);
}

Test(warc, skips_interim_responses)
{
    check(record("response", "WARC-Record-ID: r",
                 "HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 103 Early Hints\r\nLink: </s>\r\n\r\n"
                 "HTTP/1.1 200 OK\r\nContent-Type: text/html\r\n\r\n<p>x",
                 0),
          "r|x;", 0);
}

Test(warc, a_wrong_length_spares_the_neighbours)
{
    const char *text = "twenty bytes of text";
    for (int error = -20; error < 200; error++) {
        bool harmless = error >= -1 && error <= 5; /* off by one, or within the line ends */
        /* A length that takes in the next record exactly cannot be told from a right one. */
        int next = (int)strlen(wet("b", "two", 0));
        if (error < next || error > next + 4)
            check(wet("x", text, error), harmless ? test_format("x|%s;", text) : "", !harmless);
    }
    check(wet("x", text, 100000000), "", 1);
    test_expect_failure(read_between(wet("x", text, -9), WITH(.strict = true)), PDX_ERR_INPUT,
                        test_format("c, byte %zu: the record's Content-Length is wrong",
                                    strlen(wet("a", "one", 0))));
}

Test(warc, other_faults_spare_the_neighbours)
{
    check("WARC/1.0\r\nWARC-Type: response\r\n\r\nno length\r\n\r\n", "", 1);
    check("WARC/1.0\r\nWARC-Type: response\r\n", "", 1);
    check("WARC/1.1\nWARC-Type: conversion\nWARC-Record-ID: x\nContent-Length: 2\n\nhi", "x|hi;",
          0);
}

Test(warc, a_block_may_quote_a_record_or_exceed_memory)
{
    check(wet("x", "like\nWARC/1.0\nthis", 0), "x|like WARC/1.0 this;", 0);
    check(response("Content-Type: text/html", test_times("<p>Wo", 200000)),
          test_format("<r>|%sWo;", test_times("Wo ", 199999)), 0);
}
