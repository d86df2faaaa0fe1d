/* Query files with one query on each line. The line is read whole, and then split:
 *
 *     lines      7 TAB dog bowl   or   7:dog bowl   or   dog bowl
 *     bare       dog bowl
 *     questions  who built it TAB ["masons"]      (DPR)
 *     priority   20001:4:dog bowl      (Million Query 2009)
 *
 * A field of the index before the colon is no id, but a part of the query, as in title:dog.
 * A query without an id has the number of its line, and a question its own number. */
#include "input/queries/query_lines.h"

#include "base/ascii.h"
#include "input/formats/tables/rows.h"

/* Reads the next line that is not blank into the text. False at the end. */
static bool take_line(pdx_parser *parser, pdx_error *err)
{
    do {
        if (!pdx_window_need(parser->in, 1, err))
            return false;
        pdx_text_clear(&parser->text);
        pdx_parser_mark(parser);
        pdx_text_take_until(&parser->text, parser->in, '\n', '\n', err);
    } while (pdx_trim(pdx_text_held(&parser->text)).size == 0 && !parser->text.too_long &&
             !parser->options.blank_lines);
    return true;
}

/* Leaves `part`, which lies in the line that parser->text holds, as the text. */
static pdx_parsed keep_text(pdx_parser *parser, pdx_bytes part)
{
    memmove(parser->text.held.data, part.data, part.size);
    parser->text.held.size = part.size;
    return PDX_PARSED_RECORD;
}

/* Makes `id` the query's id, or the line's number if that is blank, and leaves `rest` as its
 * text. Both lie in the line, which parser->text holds. */
static pdx_parsed split(pdx_parser *parser, pdx_bytes id, pdx_bytes rest, pdx_error *err)
{
    if (pdx_trim(id).size > 0)
        pdx_text_add(&parser->id, id, err);
    else
        pdx_parser_number(parser, parser->place, err);
    return keep_text(parser, rest);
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

/* Whether the line begins with a field of the index and a colon. The name may hold colons itself.
 */
static bool begins_with_field(const pdx_parser *parser, pdx_bytes line)
{
    const char *fields = parser->options.index_fields;
    line = pdx_trim(line);
    for (pdx_bytes rest = pdx_string(fields != NULL ? fields : ""); rest.size > 0;) {
        pdx_bytes name = pdx_trim(pdx_cut(&rest, ','));
        if (line.size > name.size && line.data[name.size] == ':' &&
            pdx_same((pdx_bytes){line.data, name.size}, name))
            return true;
    }
    return false;
}

/* What follows an id may be several columns. Lists of answers among them are left out. Any other
 * might be a description that belongs to the query, or an answer that does not. */
static pdx_bytes without_answers(pdx_parser *parser, pdx_bytes columns)
{
    columns = pdx_trim(columns);
    pdx_bytes rest = columns;
    pdx_bytes question = pdx_cut(&rest, '\t');
    if (rest.size == 0)
        return columns;
    bool answers = pdx_is_answer_list(rest);
    pdx_parser_tell_once(parser, &parser->told_shape,
                         answers ? "the third column is a list of answers, and is left out"
                                 : "all columns after the id are read as the query; if some are "
                                   "answers or labels, give --query-format csv --query-field 2");
    return answers ? question : columns;
}

static bool is_header(pdx_bytes line)
{
    pdx_row row =
        pdx_cut_row(&line, (pdx_dialect){'\t', true}, &(pdx_parser_options){.queries = true});
    return row.id != 0 && row.text_names > 0;
}

static pdx_parsed next_query_line(pdx_parser *parser, pdx_error *err)
{
    pdx_bytes line;
    do {
        if (!take_line(parser, err))
            return PDX_PARSED_END;
        line = pdx_text_held(&parser->text);
    } while (pdx_is_fence(line) || (parser->records == 0 && is_header(line)));
    pdx_bytes rest = line;
    pdx_bytes id = pdx_cut(&rest, '\t');
    if (id.size < line.size && (pdx_trim(rest).size > 0 || memchr(id.data, ':', id.size) == NULL))
        return split(parser, id, without_answers(parser, rest), err);
    rest = line;
    id = pdx_cut(&rest, ':');
    if (id.size < line.size && is_id_before_colon(pdx_trim(id), rest) &&
        !begins_with_field(parser, line))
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

static pdx_parsed next_question_line(pdx_parser *parser, pdx_error *err)
{
    pdx_bytes rest;
    do {
        if (!take_line(parser, err))
            return PDX_PARSED_END;
        rest = pdx_text_held(&parser->text);
    } while (pdx_is_fence(rest));
    pdx_bytes question = pdx_cut(&rest, '\t');
    if (pdx_is_answer_list(question))
        question = pdx_cut(&rest, '\t');
    pdx_parser_number_record(parser, err);
    return keep_text(parser, question);
}

const pdx_syntax pdx_question_lines_syntax = {.next = next_question_line};

/* Commas and semicolons stand in questions too, so only a list after one shows answers. */
bool pdx_lines_are_questions(pdx_bytes head, uint8_t separator)
{
    size_t lines = 0;
    size_t questions = 0;
    while (head.size > 0) {
        pdx_bytes line = pdx_trim(pdx_cut(&head, '\n'));
        lines += line.size > 0 && !pdx_is_fence(line);
        bool last = false;
        pdx_bytes first = pdx_cut_cell(&line, (pdx_dialect){separator, separator != '\t'}, &last);
        pdx_bytes second = pdx_trim(pdx_cut(&line, separator));
        if (!last && separator == '\t')
            questions += pdx_is_question(first, second) || pdx_is_answer_list(first);
        else if (!last)
            questions += pdx_is_question(first, second) && pdx_is_answer_list(second);
    }
    return questions > lines / 2;
}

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

/* Whether a line is a remark after "# ", or a title that a spreadsheet has padded with empty cells.
 * A query without text, such as "q7 TAB", is neither. */
static bool is_title(pdx_bytes line)
{
    size_t size = line.size;
    while (size > 0 && (pdx_is_space(line.data[size - 1]) || strchr(",;", line.data[size - 1])))
        size--;
    pdx_bytes title = {line.data, size};
    if (size == 0 || pdx_is_fence(title) || pdx_starts_with(title, "# "))
        return true;
    bool padded = size < line.size && strchr("\t,;", line.data[size]) != NULL;
    bool worded = pdx_count_words(title) > 1 ||
                  (title.data[0] != pdx_lower(title.data[0]) && size > 2 && !pdx_has_digit(title));
    return padded && worded && pdx_count_byte(title, '\t') + pdx_count_byte(title, ':') == 0 &&
           pdx_count_byte(title, line.data[size]) == 0;
}

size_t pdx_lines_title_bytes(pdx_bytes head)
{
    enum { MOST_TITLE_LINES = 12 };
    pdx_bytes rest = head;
    for (size_t i = 0; i < MOST_TITLE_LINES && rest.size > 0; i++) {
        size_t before = head.size - rest.size;
        pdx_bytes line = pdx_cut(&rest, '\n');
        if (is_title(line))
            continue;
        bool tabular = pdx_count_byte(line, '\t') > 0 || begins_with(line, "#:") ||
                       begins_with(line, "#,") || begins_with(line, "#;") ||
                       pdx_has_header(line, ',', true) || pdx_has_header(line, ';', true);
        return tabular && pdx_trim((pdx_bytes){head.data, before}).size > 0 ? before : 0;
    }
    return 0;
}
