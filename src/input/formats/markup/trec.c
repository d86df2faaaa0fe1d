/* TREC's SGML documents. A file holds many, with no root element:
 *
 *     <DOC>
 *     <DOCNO> AP-0001 </DOCNO>
 *     <TEXT> ... </TEXT>
 *     </DOC>
 *
 * In the web collections a <DOCHDR> with the URL and the HTTP header follows the number, and the
 * rest of the record is a page. Each record is first cut out whole (elements.h) and then
 * stripped of its markup, so a fault in the markup cannot reach the next record. */
#include "base/ascii.h"
#include "input/formats/detect.h"
#include "input/formats/format.h"
#include "input/formats/markup/elements.h"
#include "input/formats/markup/web_page.h"
#include "input/stream/encodings/encoding.h"

/* Whether an option asks for the text of the element just opened. */
static bool is_chosen(const pdx_markup *markup)
{
    return markup->open_fields > 0 || (markup->scopes != NULL && pdx_scopes_chosen(markup->scopes));
}

/* Makes the content of the element just opened the id, and returns what is wrong, or NULL.
 * Entities are not decoded, as ids must equal those of the relevance judgments. */
static const char *take_id(pdx_parser *parser, pdx_markup *markup, pdx_error *err)
{
    pdx_text_clear(&parser->id);
    if (!markup->empty && !pdx_markup_take_raw(markup, &parser->id, err))
        return "the element that holds the id is not closed";
    if (is_chosen(markup))
        pdx_text_add(&parser->text, pdx_text_held(&parser->id), err);
    return NULL;
}

/* Leaves the markup at the page that follows the HTTP header. */
static const char *skip_header(pdx_parser *parser, pdx_markup *markup, pdx_error *err)
{
    char charset[PDX_CHARSET_BYTES] = "";
    pdx_text_clear(&parser->key);
    if (!pdx_markup_take_raw(markup, &parser->key, err))
        return "the record has no </DOCHDR>";
    if (markup->open_fields == 0 && is_chosen(markup))
        pdx_text_add(&parser->text, pdx_text_held(&parser->key), err);
    pdx_bytes type = pdx_find_after(pdx_text_held(&parser->key), "\nContent-Type:");
    if (type.data != NULL)
        pdx_declared_charset(pdx_cut(&type, '\n'), charset);
    if (!markup->html)
        markup->in = pdx_page_decode(parser, markup->in, charset, err);
    markup->html = true;
    return NULL;
}

/* Reads the record's content into its id and text. Returns what is wrong with it, or NULL. */
static const char *take_elements(pdx_parser *parser, pdx_markup *markup, pdx_error *err)
{
    const char *id_field = parser->options.id_field;
    const char *problem = NULL;
    bool has_id = false;
    bool has_header = false;
    while (problem == NULL && markup->in != NULL && pdx_markup_next(markup, &parser->text, err)) {
        pdx_bytes name = pdx_markup_name(markup);
        bool is_number = pdx_is(name, "DOCNO");
        if (markup->closing)
            continue;
        if (!has_id && (id_field != NULL ? pdx_is(name, id_field) : is_number)) {
            has_id = true;
            problem = take_id(parser, markup, err);
        } else if (is_number && id_field == NULL && !markup->html) {
            problem = "the record has a second <DOCNO>";
        } else if (is_number && !markup->html && !is_chosen(markup)) {
            pdx_markup_next(markup, NULL, err);
        } else if (!has_header && !markup->empty && pdx_is(name, "DOCHDR")) {
            has_header = true;
            problem = skip_header(parser, markup, err);
        } else if (!markup->html && pdx_is(name, "html")) {
            markup->in = pdx_page_decode(parser, markup->in, "", err);
            markup->html = true;
        }
    }
    if (problem != NULL || has_id || !pdx_text_is_empty(&parser->id))
        return problem;
    return id_field != NULL ? "the record has no element that --id-field names"
                            : "the record has no <DOCNO>";
}

static pdx_parsed next_document(pdx_parser *parser, pdx_error *err)
{
    static const char *const names[] = {"DOC", NULL};
    const char *id_field = parser->options.id_field;
    const char *const id_attributes[] = {id_field != NULL ? id_field : "id", NULL};
    size_t kind = 0;
    pdx_parsed parsed = pdx_cut_element(parser, names, id_attributes, &kind, err);
    if (parsed != PDX_PARSED_RECORD)
        return parsed;
    pdx_scopes scopes;
    pdx_markup markup = pdx_page_markup(parser, pdx_parser_replay(parser, &parser->aside, err),
                                        false, &scopes, err);
    const char *problem = take_elements(parser, &markup, err);
    if (problem != NULL)
        return pdx_malformed(parser, problem);
    pdx_page_take(parser, &markup, err);
    return PDX_PARSED_RECORD;
}

/* Whether `start`, the file after its prologue, holds TREC records. They may follow a root
 * element, or any remarks in a file that the user named. */
static bool is_trec(const pdx_clues *clues, pdx_bytes start)
{
    if (!pdx_starts_with(start, "<") && !clues->named)
        return false;
    bool numbered = pdx_find_after(start, "<docno>").data != NULL;
    if (pdx_opens_with(start, "<doc"))
        return numbered || clues->named || clues->fields->id_field != NULL ||
               pdx_find_after(pdx_cut(&start, '>'), " id=").data != NULL;
    if (clues->named && pdx_starts_with(start, "<") &&
        pdx_find_after(start, "<doc id=").data != NULL)
        return true;
    pdx_bytes first = pdx_find_after(start, pdx_starts_with(start, "<") ? "<doc>" : "\n<doc>");
    return first.data != NULL && pdx_starts_with(pdx_trim(first), "<docno>");
}

static pdx_fit detect_trec(const pdx_clues *clues)
{
    pdx_bytes start = pdx_skip_prologue(clues->head);
    if (!is_trec(clues, start))
        return PDX_FIT_NONE;
    return pdx_opens_with(start, "<doc") ? PDX_FIT_SIGNATURE : PDX_FIT_OPENING;
}

static bool suspect_trec(const pdx_clues *clues, pdx_advice *advice)
{
    enum { REMARK_BYTES = 1024 };
    static const char start[] = "\n<DOC>";
    pdx_bytes head = clues->head;
    const uint8_t *first =
        memmem(head.data, PDX_MIN(head.size, REMARK_BYTES), start, strlen(start));
    if (first == NULL ||
        pdx_find_after(pdx_span(first + 1, head.data + head.size), start).data == NULL)
        return false;
    *advice = (pdx_advice){"TREC records; if each <DOC> is a document, give --format trec"};
    return true;
}

/* Only a file that begins with a bare <DOC> in capitals is trusted to begin every record so. */
static const char *record_start(const pdx_clues *clues)
{
    return clues->head.size > 5 && memcmp(clues->head.data, "<DOC>", 5) == 0 ? "\n<DOC>" : NULL;
}

static bool has_pages(const pdx_clues *clues)
{
    return pdx_find_after(clues->head, "<dochdr").data != NULL ||
           pdx_find_after(clues->head, "<html").data != NULL;
}

const pdx_format_spec pdx_trec_format = {
    .name = "trec",
    .endings = "trec,trectext,trecweb",
    .has_pages = has_pages,
    .detect = detect_trec,
    .suspect = suspect_trec,
    .record_start = record_start,
    .syntax = &(const pdx_syntax){.next = next_document},
    .has_fields = true,
};
