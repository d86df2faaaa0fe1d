/* The text of a web page, and the format html, in which a file is one page. */
#include "input/formats/markup/web_page.h"

#include "base/ascii.h"
#include "input/formats/detect.h"
#include "input/formats/format.h"
#include "input/stream/encodings/converter.h"
#include "input/stream/encodings/encoding.h"
#include "input/stream/encodings/legacy.h"

enum { DECLARATION_BYTES = 4096 };

pdx_window *pdx_page_decode(pdx_parser *parser, pdx_window *page, const char *charset,
                            pdx_error *err)
{
    char declared[PDX_CHARSET_BYTES];
    pdx_window_need(page, PDX_WINDOW_BYTES, err);
    pdx_bytes head = {page->at, PDX_MIN(pdx_window_size(page), (size_t)DECLARATION_BYTES)};
    if (parser->options.encoding != NULL || pdx_looks_like_utf8(page))
        return page;
    pdx_input *input = &parser->replay;
    if (!pdx_parser_stack(parser, page, err))
        return NULL;
    input->name = parser->input->name;
    input->listener = parser->options.observer;
    input->is_page = true;
    bool ok = pdx_convert(input, charset, err) ||
              (pdx_declared_charset(head, declared) && pdx_convert(input, declared, err)) ||
              pdx_legacy_push(input, false, err);
    return ok && !pdx_failed(err) ? pdx_input_top(input) : NULL;
}

pdx_markup pdx_page_markup(pdx_parser *parser, pdx_window *in, bool html, pdx_scopes *scopes,
                           pdx_error *err)
{
    pdx_scopes_begin(scopes, &parser->text, err);
    return (pdx_markup){in, html, pdx_scopes_filter(scopes, parser->options.text_fields),
                        .scopes = scopes->text != NULL ? scopes : NULL};
}

void pdx_page_take(pdx_parser *parser, pdx_markup *page, pdx_error *err)
{
    while (page->in != NULL && pdx_markup_next(page, &parser->text, err)) {
    }
    if (page->fields != NULL && !page->met_field)
        pdx_parser_tell_once(parser, &parser->told_no_field,
                             "the document has no element that --text-field names, so it is "
                             "empty; others like it are not listed");
}

/* Adds the text of a file, and warns if a second page begins in it. */
static void take_pages(pdx_parser *parser, pdx_markup *page, pdx_error *err)
{
    bool ended = false;
    bool several = false;
    while (page->in != NULL && pdx_markup_next(page, &parser->text, err)) {
        bool is_root = pdx_is(pdx_markup_name(page), "html");
        several |= is_root && ended && !page->closing;
        ended |= is_root && page->closing;
    }
    if ((!several && page->doctypes < 2) || parser->told_many)
        return;
    pdx_notice(
        parser->options.observer,
        "%s is indexed as one document, but holds several pages; to search them apart, split "
        "it into files or give --format xml --record html",
        parser->input->name);
    parser->told_many = true;
}

bool pdx_always_pages(const pdx_clues *clues)
{
    (void)clues;
    return true;
}

static pdx_parsed next_page(pdx_parser *parser, pdx_error *err)
{
    if (parser->records > 0)
        return PDX_PARSED_END;
    pdx_parser_mark(parser);
    pdx_parser_name(parser, err);
    pdx_text_take_all(&parser->aside, parser->in, err);
    pdx_scopes scopes;
    pdx_markup page =
        pdx_page_markup(parser, pdx_parser_replay(parser, &parser->aside, err), true, &scopes, err);
    if (page.in != NULL)
        page.in = pdx_page_decode(parser, page.in, "", err);
    take_pages(parser, &page, err);
    pdx_page_take(parser, &page, err);
    return PDX_PARSED_RECORD;
}

static pdx_fit detect_html(const pdx_clues *clues)
{
    pdx_bytes start = pdx_skip_prologue(clues->head);
    bool fits = pdx_starts_with(start, "<!doctype html") || pdx_opens_with(start, "<html") ||
                pdx_opens_with(start, "<head") || pdx_opens_with(start, "<body");
    return fits ? PDX_FIT_OPENING : PDX_FIT_NONE;
}

const pdx_format_spec pdx_html_format = {
    .name = "html",
    .endings = "html,htm,xhtml,shtml",
    .has_pages = pdx_always_pages,
    .detect = detect_html,
    .syntax = &(const pdx_syntax){.next = next_page},
    .has_fields = true,
};
