/* The formats without markup or columns:
 *
 *     text       the file is one document, and its path is the id
 *     lines      each line is a document, and its number is the id
 *     plaintext  each line is a document, and its first word is the id (PISA's format) */
#include "base/ascii.h"
#include "input/formats/detect.h"
#include "input/formats/format.h"
#include "input/formats/gaps.h"

static void begin_text(pdx_parser *parser, pdx_error *err)
{
    pdx_parser_mark(parser);
    if (parser->records == 0)
        pdx_parser_note_name(parser, PDX_UNNAMED);
    pdx_parser_value(parser, PDX_UNNAMED, err);
}

static pdx_parsed take_line(pdx_parser *parser, pdx_error *err)
{
    pdx_text_take_until(&parser->text, parser->in, '\n', '\n', err);
    pdx_text_drop_return(&parser->text);
    return PDX_PARSED_RECORD;
}

static pdx_parsed next_text(pdx_parser *parser, pdx_error *err)
{
    if (parser->records > 0)
        return PDX_PARSED_END;
    begin_text(parser, err);
    pdx_parser_name(parser, err);
    pdx_text_take_all(&parser->text, parser->in, err);
    return PDX_PARSED_RECORD;
}

const pdx_format_spec pdx_text_format = {
    .name = "text",
    .syntax = &(const pdx_syntax){.next = next_text},
};

static pdx_parsed next_line(pdx_parser *parser, pdx_error *err)
{
    if (!pdx_window_need(parser->in, 1, err))
        return PDX_PARSED_END;
    begin_text(parser, err);
    pdx_parser_number(parser, parser->place, err);
    return take_line(parser, err);
}

const pdx_format_spec pdx_lines_format = {
    .name = "lines",
    .record_start = pdx_record_is_line,
    .syntax = &(const pdx_syntax){.next = next_line},
    .ids_are_lines = true,
};

/* Moves what follows a no-break space in the id to the text. Lines that were copied from a web
 * page have such spaces in place of ordinary ones. */
static void end_id_at_hard_space(pdx_parser *parser, pdx_error *err)
{
    pdx_bytes rest = pdx_find_after(pdx_text_held(&parser->id), "\xC2\xA0");
    if (rest.data == NULL)
        return;
    pdx_text_add(&parser->text, rest, err);
    parser->id.held.size -= rest.size + 2;
}

static pdx_parsed next_plaintext(pdx_parser *parser, pdx_error *err)
{
    pdx_window *in = parser->in;
    if (pdx_window_skip_space(in, err) < 0)
        return PDX_PARSED_END;
    begin_text(parser, err);
    for (bool more = true; more; more = in->at == in->end && pdx_window_refill(in, err)) {
        const uint8_t *stop = pdx_find_any(in->at, in->end, ' ', '\t', '\n');
        pdx_text_add(&parser->id, pdx_span(in->at, stop), err);
        in->at = stop;
    }
    end_id_at_hard_space(parser, err);
    if (pdx_text_is_empty(&parser->text) && in->at < in->end && *in->at != '\n')
        in->at++; /* what ends the id is no part of the text */
    return take_line(parser, err);
}

static pdx_fit detect_plaintext(const pdx_clues *clues)
{
    if (!clues->named)
        return PDX_FIT_NONE;
    pdx_line_facts facts = pdx_study_lines(clues);
    return facts.lines > 2 && facts.labelled == facts.lines ? PDX_FIT_WEAK : PDX_FIT_NONE;
}

const pdx_format_spec pdx_plaintext_format = {
    .name = "plaintext",
    .endings = "plaintext",
    .detect = detect_plaintext,
    .record_start = pdx_record_is_line,
    .syntax = &(const pdx_syntax){.next = next_plaintext},
};
