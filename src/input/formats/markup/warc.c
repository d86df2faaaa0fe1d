/* WARC files (ISO 28500), and Common Crawl's WET files, which have the same layout:
 *
 *     WARC/1.0              the version line
 *     WARC-Type: response   header fields, in any order
 *     Content-Length: 1234
 *                           an empty line
 *     ...                   the block: so many bytes, then two line ends
 *
 * Lengths are wrong in some real files, so a length is believed only if the next record, or the
 * end of the file, comes where it points. Otherwise the record is malformed and reading resumes
 * at the next version line. Where the length is right, a version line inside the block is only
 * text. */
#include "base/ascii.h"
#include "input/formats/detect.h"
#include "input/formats/format.h"
#include "input/formats/markup/http.h"
#include "input/formats/markup/web_page.h"

enum {
    VERSION_LINE_BYTES = 12,    /* the longest, with its line end */
    MOST_TRAILER_BYTES = 16,    /* of white space between a block and the next record */
    LENGTH_TOLERANCE_BYTES = 1, /* some versions of wget are off by one */
};

/* The header fields that may hold the id, from the worst up. The best is WARC-TREC-ID, or the
 * field that --id-field names. */
typedef enum id_rank { ID_NONE, ID_RECORD, ID_REFERS_TO, ID_CHOSEN } id_rank;

/* What a record's header says. */
typedef struct header {
    bool has_length;       /* it has a valid Content-Length */
    uint64_t length_bytes; /* which is this */
    bool is_response, is_conversion, is_resource, is_continuation; /* by its WARC-Type */
    bool is_truncated;     /* the crawler kept only the beginning of the page */
    bool is_aside;         /* the block is a crawler's log, or the answer of a name server */
    id_rank id_rank;       /* of the field that parser->id came from */
    pdx_content_type type; /* of the block */
} header;

/* Whether a line such as WARC/1.0 begins `ahead` bytes on. */
static bool starts_record(pdx_window *in, size_t ahead, pdx_error *err)
{
    pdx_window_need(in, ahead + VERSION_LINE_BYTES, err);
    if (pdx_window_size(in) < ahead + 9 || memcmp(in->at + ahead, "WARC/", 5) != 0)
        return false;
    pdx_bytes rest = {in->at + ahead + 5, PDX_MIN(pdx_window_size(in) - ahead - 5, 7)};
    pdx_bytes minor = pdx_cut(&rest, '\n');
    uint64_t number = 0;
    return pdx_parse_decimal(pdx_cut(&minor, '.'), &number) && minor.size < 4 &&
           pdx_parse_decimal(pdx_trim(minor), &number);
}

/* Whether only line ends lie between the place `ahead` bytes on and the next record or the end. */
static bool ends_record(pdx_window *in, uint64_t ahead, pdx_error *err)
{
    if (ahead > PDX_WINDOW_BYTES - MOST_TRAILER_BYTES - VERSION_LINE_BYTES ||
        !pdx_window_need(in, (size_t)ahead, err))
        return false;
    for (size_t at = (size_t)ahead; at <= ahead + MOST_TRAILER_BYTES; at++) {
        if (!pdx_window_need(in, at + 1, err))
            return true;
        if (!pdx_is_space(in->at[at]))
            return starts_record(in, at, err);
    }
    return false;
}

/* Gives up on a malformed record, and moves to the next version line. */
static pdx_parsed recover(pdx_parser *parser, const char *problem, pdx_error *err)
{
    while (pdx_text_take_to(NULL, parser->in, "WARC/", err) && !starts_record(parser->in, 0, err))
        parser->in->at++;
    return pdx_malformed(parser, problem);
}

static id_rank rank_as_id(const pdx_parser *parser, pdx_bytes name)
{
    if (parser->options.id_field != NULL)
        return pdx_is(name, parser->options.id_field) ? ID_CHOSEN : ID_NONE;
    return (id_rank)pdx_list_place("WARC-Record-ID,WARC-Refers-To,WARC-TREC-ID", name);
}

/* Makes a header's value a field of the document, if --fields or --store-field names it. The text
 * must stay in memory, as the block is about to use the temporary file that the two share. */
static void offer_field(pdx_parser *parser, pdx_bytes name, pdx_bytes value, pdx_error *err)
{
    pdx_parser_note_name(parser, name);
    if ((pdx_list_place(parser->options.index_fields, name) == 0 &&
         pdx_list_place(parser->options.stored_fields, name) == 0) ||
        value.size > parser->text.most_bytes - parser->text.held.size)
        return;
    pdx_parser_value(parser, name, err);
    pdx_text_add(&parser->text, value, err);
}

static void note_field(pdx_parser *parser, header *head, pdx_bytes name, pdx_bytes value,
                       pdx_error *err)
{
    id_rank rank = rank_as_id(parser, name);
    if (rank > head->id_rank && value.size > 0) {
        head->id_rank = rank;
        pdx_text_clear(&parser->id);
        pdx_text_add(&parser->id, value, err);
    }
    if (parser->text.values != NULL)
        offer_field(parser, name, value, err);
    if (pdx_is(name, "Content-Length")) {
        head->has_length = pdx_parse_decimal(value, &head->length_bytes);
    } else if (pdx_is(name, "WARC-Type")) {
        head->is_response = pdx_is(value, "response");
        head->is_conversion = pdx_is(value, "conversion");
        head->is_resource = pdx_is(value, "resource");
        head->is_continuation = pdx_is(value, "continuation");
    } else if (pdx_is(name, "WARC-Truncated")) {
        head->is_truncated = true;
    } else if (pdx_is(name, "Content-Type")) {
        head->type = pdx_content_type_of(value);
    } else if (pdx_is(name, "WARC-Target-URI")) {
        if (pdx_starts_with(value, "<"))
            value = (pdx_bytes){value.data + 1, value.size - 1 - pdx_ends_with(value, ">")};
        if (parser->text.values != NULL)
            offer_field(parser, pdx_string("url"), value, err);
        head->is_aside = pdx_list_place("metadata,dns", pdx_cut(&value, ':')) != 0;
    }
}

/* Moves the block to `to`, which may be NULL, and stops early at another record unless the length
 * proves right. Returns how many bytes are missing. */
static uint64_t take_block(pdx_window *in, pdx_text *to, uint64_t left_bytes, pdx_error *err)
{
    bool proven = ends_record(in, left_bytes, err);
    while (left_bytes > 0 && pdx_window_need(in, 1, err)) {
        if (!proven && starts_record(in, 0, err)) {
            proven = ends_record(in, left_bytes, err);
            if (!proven)
                break;
        }
        pdx_bytes part = {in->at, (size_t)PDX_MIN(left_bytes, pdx_window_size(in))};
        const uint8_t *stop = proven ? NULL : memchr(part.data + 1, 'W', part.size - 1);
        part = stop != NULL ? pdx_span(part.data, stop) : part;
        if (to != NULL)
            pdx_text_add(to, part, err);
        in->at += part.size;
        left_bytes -= part.size;
    }
    return left_bytes;
}

/* Moves the block to `to`, which may be NULL. False if its length proves wrong. */
static bool take_checked_block(pdx_window *in, pdx_text *to, uint64_t length_bytes, pdx_error *err)
{
    if (take_block(in, to, length_bytes, err) > LENGTH_TOLERANCE_BYTES)
        return false;
    if (!pdx_is_space(pdx_window_peek(in, err)) && !ends_record(in, 0, err) &&
        ends_record(in, LENGTH_TOLERANCE_BYTES, err))
        pdx_text_take_byte(to, in, err);
    return pdx_window_skip_space(in, err) < 0 || starts_record(in, 0, err);
}

static pdx_parsed next_record(pdx_parser *parser, pdx_error *err)
{
    pdx_window *in = parser->in;
    if (pdx_window_skip_space(in, err) < 0)
        return PDX_PARSED_END;
    parser->by_offset = true;
    pdx_parser_mark(parser);
    if (!starts_record(in, 0, err))
        return recover(parser, "this is not a WARC record", err);
    pdx_window_skip_past(in, "\n", err);
    header head = {0};
    for (pdx_bytes name, value;
         !starts_record(in, 0, err) && pdx_take_header_field(in, &name, &value, err);)
        note_field(parser, &head, name, value, err);
    if (!head.has_length)
        return recover(parser, "the record has no valid Content-Length", err);
    bool wanted = (head.is_response || head.is_conversion || head.is_resource) && !head.is_aside;
    if (!take_checked_block(in, wanted ? &parser->aside : NULL, head.length_bytes, err))
        return recover(parser, "the record's Content-Length is wrong, or it is cut short", err);
    if (head.is_continuation)
        return pdx_malformed(parser, "the record continues a page, and segments are not joined");
    if (!wanted)
        return PDX_PARSED_OTHER;
    if (head.id_rank == ID_NONE)
        return pdx_malformed(parser, parser->options.id_field != NULL
                                         ? "the record has no field that --id-field names"
                                         : "the record has no WARC-Record-ID");
    return pdx_take_payload(parser, head.is_response, head.is_truncated, head.type, err);
}

static pdx_fit detect_warc(const pdx_clues *clues)
{
    pdx_bytes start = pdx_skip_prologue(clues->head);
    bool fits = pdx_starts_with(start, "WARC/") && start.size > 5 && pdx_is_digit(start.data[5]);
    return fits ? PDX_FIT_SIGNATURE : PDX_FIT_NONE;
}

const pdx_format_spec pdx_warc_format = {
    .name = "warc",
    .endings = "warc,wet",
    .has_pages = pdx_always_pages,
    .detect = detect_warc,
    .syntax = &(const pdx_syntax){.next = next_record},
    .has_fields = true,
};
