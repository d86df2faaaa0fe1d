/* Recognises bundles. Those in a format that Pairdex reads are found by that format's spec. The
 * others are told by the line that each of their documents begins with. */
#include "input/formats/bundles.h"

#include <stdio.h>

#include "base/ascii.h"
#include "input/formats/format.h"

enum { FIRST_DOCUMENT_BYTES = 1024 }; /* the first document begins within these */

static const struct {
    const char *line; /* a line feed, and the bytes that begin each document */
    const char *what;
} kinds[] = {
    {"\nFrom ", "a mailbox (mbox) of many messages"},
    {"\n#! rnews ", "a batch of many news articles"},
    {"\n.I ", "a SMART collection, such as Cranfield, of many documents"},
    {"\nPMID- ", "a MEDLINE file of many citations"},
    {"\nTY  - ", "a RIS file of many citations"},
    {"\n@", "a BibTeX file of many entries"},
    {"\nBEGIN:VCARD", "a vCard file of many contacts"},
    {"\nBEGIN:VEVENT", "a calendar of many events"},
    {"\n# newdoc", "a CoNLL file of many documents"},
    {"\n-DOCSTART-", "a CoNLL file of many documents"},
};

/* Prose has lines that begin with "From " or "@" too, and manual pages have ".I ". `rest` follows
 * those bytes. */
static bool begins_document(const char *start, pdx_bytes rest)
{
    pdx_bytes line = pdx_trim(pdx_cut(&rest, '\n'));
    uint64_t number = 0;
    if (strcmp(start, "\nFrom ") == 0) {
        pdx_bytes next = pdx_cut(&rest, '\n');
        return pdx_count_byte(line, ':') > 0 && pdx_ends_with(pdx_cut(&next, ' '), ":");
    }
    if (strcmp(start, "\n@") == 0)
        return pdx_list_place("article,inproceedings,book,incollection,misc,techreport,phdthesis,"
                              "proceedings",
                              pdx_trim(pdx_cut(&line, '{'))) != 0 &&
               line.size > 0;
    return strcmp(start, "\n.I ") != 0 ||
           (pdx_parse_decimal(line, &number) && pdx_starts_with(rest, "."));
}

/* What follows the start of the first document in `text`, if that lies within `most_bytes`. */
static pdx_bytes find_document(pdx_bytes text, const char *start, size_t most_bytes)
{
    size_t size = strlen(start);
    const uint8_t *end = text.data + PDX_MIN(text.size, most_bytes);
    /* Every text file of a directory is searched for every kind. The byte after the line feed is
     * rarer than the line feed, and memchr is many times as fast as memmem. */
    for (const uint8_t *at = text.data; (at = memchr(at, start[1], (size_t)(end - at))); at++) {
        if (at == text.data || at[-1] != '\n' || (size_t)(end - at) < size - 1 ||
            memcmp(at - 1, start, size) != 0)
            continue;
        pdx_bytes rest = pdx_span(at + size - 1, text.data + text.size);
        if (begins_document(start, rest))
            return rest;
    }
    return (pdx_bytes){NULL, 0};
}

/* If the file is longer than its head, the second document may lie beyond that. */
static bool has_documents(const pdx_clues *clues, const char *start)
{
    size_t size = strlen(start + 1);
    bool opens = clues->head.size > size && memcmp(clues->head.data, start + 1, size) == 0 &&
                 begins_document(start, pdx_after(clues->head, size));
    pdx_bytes rest = opens ? pdx_after(clues->head, size)
                           : find_document(clues->head, start, FIRST_DOCUMENT_BYTES);
    return rest.data != NULL &&
           ((opens && !clues->whole) || find_document(rest, start, SIZE_MAX).data != NULL);
}

/* Kinds are numbered by format, and then by their place in `kinds`. */
static bool is_of_kind(const pdx_clues *clues, size_t kind, pdx_advice *advice)
{
    if (kind < PDX_FORMAT_CIFF) {
        const pdx_format_spec *spec = pdx_format_of((pdx_input_format)kind);
        return spec != NULL && spec->suspect != NULL && spec->suspect(clues, advice);
    }
    kind -= PDX_FORMAT_CIFF;
    if (!has_documents(clues, kinds[kind].line))
        return false;
    (void)snprintf(advice->text, sizeof advice->text,
                   "%s; to search them apart, split it into files or convert it to JSON lines",
                   kinds[kind].what);
    return true;
}

void pdx_tell_of_bundle(pdx_parser *parser, const pdx_clues *clues)
{
    enum { KINDS = PDX_FORMAT_CIFF + PDX_COUNT_OF(kinds) };
    _Static_assert(KINDS <= 8 * sizeof parser->told_bundles, "each kind needs a bit");
    pdx_advice advice;
    for (size_t kind = 0; kind < KINDS; kind++)
        if ((parser->told_bundles >> kind & 1) == 0 && is_of_kind(clues, kind, &advice)) {
            parser->told_bundles |= 1U << kind;
            pdx_notice(parser->options.observer, "%s is indexed as one document, but looks like %s",
                       parser->input->name, advice.text);
            return;
        }
}
