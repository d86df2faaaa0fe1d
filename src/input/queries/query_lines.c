/* Query files with one query on each line. The line is read whole, and then split:
 *
 *     lines      7 TAB dog bowl   or   7:dog bowl   or   dog bowl
 *     bare       dog bowl
 *     priority   20001:4:dog bowl      (Million Query 2009)
 *
 * A query without an id has the number of its line. */
#include "input/queries/query_lines.h"

#include "base/ascii.h"
#include "input/formats/columns.h"

/* Reads the next line that is not blank into the text. False at the end. */
static bool take_line(pdx_parser *parser, pdx_error *err)
{
    do {
        if (!pdx_window_need(parser->in, 1, err))
            return false;
        pdx_text_clear(&parser->text);
        pdx_parser_mark(parser);
        pdx_text_take_until(&parser->text, parser->in, '\n', '\n', err);
    } while (pdx_trim(pdx_text_held(&parser->text)).size == 0 && !parser->text.too_long);
    return true;
}

/* Makes `id` the query's id, or the line's number if that is blank, and leaves `rest` as its
 * text. Both lie in the line, which parser->text holds. */
static pdx_parsed split(pdx_parser *parser, pdx_bytes id, pdx_bytes rest, pdx_error *err)
{
    if (pdx_trim(id).size > 0)
        pdx_text_add(&parser->id, id, err);
    else
        pdx_parser_number(parser, parser->place, err);
    memmove(parser->text.held.data, rest.data, rest.size);
    parser->text.held.size = rest.size;
    return PDX_PARSED_RECORD;
}

/* What stands before a colon is an id if it is one plain word, and not a URL's scheme. */
static bool is_id_before_colon(pdx_bytes id, pdx_bytes rest)
{
    for (size_t i = 0; i < id.size; i++)
        if (pdx_is_space(id.data[i]) || id.data[i] == '"' || id.data[i] == '(')
            return false;
    if (id.size == 0 || id.data[0] == '+' || id.data[0] == '-')
        return false;
    return pdx_is_digit(id.data[id.size - 1]) || !pdx_starts_with(rest, "//");
}

static pdx_parsed next_query_line(pdx_parser *parser, pdx_error *err)
{
    pdx_bytes line;
    do {
        if (!take_line(parser, err))
            return PDX_PARSED_END;
        line = pdx_text_held(&parser->text);
    } while (parser->records == 0 && pdx_columns_has_header(line, '\t'));
    pdx_bytes rest = line;
    pdx_bytes id = pdx_cut(&rest, '\t');
    if (id.size < line.size && (pdx_trim(rest).size > 0 || memchr(id.data, ':', id.size) == NULL))
        return split(parser, id, rest, err);
    rest = line;
    id = pdx_cut(&rest, ':');
    if (id.size < line.size && is_id_before_colon(pdx_trim(id), rest))
        return split(parser, id, rest, err);
    return split(parser, pdx_string(""), line, err);
}

const pdx_syntax pdx_query_lines_syntax = {.next = next_query_line};

static pdx_parsed next_bare_line(pdx_parser *parser, pdx_error *err)
{
    if (!take_line(parser, err))
        return PDX_PARSED_END;
    pdx_parser_number(parser, parser->place, err);
    return PDX_PARSED_RECORD;
}

const pdx_syntax pdx_bare_lines_syntax = {.next = next_bare_line};

static pdx_parsed next_priority_line(pdx_parser *parser, pdx_error *err)
{
    if (!take_line(parser, err))
        return PDX_PARSED_END;
    pdx_bytes rest = pdx_text_held(&parser->text);
    if (pdx_count_byte(rest, ':') < 2)
        return pdx_malformed(parser, "the line is not id:priority:text");
    pdx_bytes id = pdx_cut(&rest, ':');
    pdx_cut(&rest, ':');
    return split(parser, id, rest, err);
}

const pdx_syntax pdx_priority_lines_syntax = {.next = next_priority_line};

static bool begins_with(pdx_bytes line, const char *pattern)
{
    for (size_t at = 0; *pattern != '\0'; pattern++) {
        bool digit = *pattern == '#' || *pattern == '9';
        if (at == line.size ||
            (digit ? !pdx_is_digit(line.data[at]) : line.data[at] != (uint8_t)*pattern))
            return false;
        for (at++; *pattern == '#' && at < line.size && pdx_is_digit(line.data[at]);)
            at++;
    }
    return true;
}

bool pdx_lines_begin_with(pdx_bytes head, const char *pattern)
{
    size_t lines = 0;
    for (size_t left = pdx_count_byte(head, '\n'); head.size > 0; left--) {
        pdx_bytes line = pdx_trim(pdx_cut(&head, '\n'));
        if (line.size == 0 || (left == 0 && lines > 1)) /* the last may be cut short */
            continue;
        if (!begins_with(line, pattern))
            return false;
        lines++;
    }
    return lines > 1;
}
