/* Reads tables, a record from each row: TSV, where a quote is a character like any other, and
 * CSV as in RFC 4180. columns.c decides which column holds what.
 *
 * A quoted cell may span lines, so one stray quote could swallow the rest of the file. The
 * reader therefore looks ahead for a proper closing quote before it takes a cell as quoted. If
 * there is none, only that row is malformed:
 *
 *     1,"open          malformed: the next quote, two lines down, is followed by a letter
 *     2,two            a record
 *     3,"three"        a record */
#include "base/ascii.h"
#include "input/formats/detect.h"
#include "input/formats/format.h"
#include "input/formats/gaps.h"
#include "input/formats/ids.h"
#include "input/formats/tables/column_fields.h"

/* Moves a cell to `to`, which may be NULL. Returns the separator or line feed that ended it, -1
 * at the end of the file, or BROKEN_QUOTE. */
enum { BROKEN_QUOTE = -2 }; /* a result of take_cell, unlike any byte or the end of the file */

static bool begin_table(pdx_parser *parser, pdx_error *err)
{
    pdx_row header;
    if (!pdx_columns_choose(parser, &header, err))
        return false;
    return parser->text.values == NULL ||
           pdx_columns_name(parser, &header, pdx_window_bytes(parser->in), err);
}

static bool begin_tsv(pdx_parser *parser, pdx_error *err)
{
    pdx_bytes head = pdx_parser_sample(parser, err);
    pdx_columns_of(parser)->dialect.separator = '\t';
    pdx_columns_of(parser)->dialect.quotes = pdx_has_quoted_cells(head);
    return begin_table(parser, err);
}

static bool begin_csv(pdx_parser *parser, pdx_error *err)
{
    pdx_bytes head = pdx_parser_sample(parser, err);
    pdx_columns_of(parser)->dialect.quotes = true;
    if (head.size > 5 && pdx_starts_with(head, "sep=") && pdx_is_space(head.data[5])) {
        pdx_columns_of(parser)->dialect.separator = head.data[4]; /* Excel's declaration */
        pdx_window_skip_past(parser->in, "\n", err);
    } else {
        pdx_columns_of(parser)->dialect.separator = pdx_guess_separator(head);
    }
    return begin_table(parser, err);
}

static bool ends_cell(const pdx_parser *parser, int byte)
{
    return byte < 0 || byte == pdx_columns_of(parser)->dialect.separator || byte == '\n' ||
           byte == '\r';
}

/* Looks ahead from an opening quote, and returns whether the cell would swallow the rows below:
 * it is never closed, or it spans lines and other text follows its closing quote. A cell longer
 * than the window cannot be checked, and is taken on trust. */
static bool runs_away(pdx_parser *parser, pdx_error *err)
{
    PDX_ASSERT(*parser->in->at == '"');
    pdx_window *in = parser->in;
    bool spans_lines = false;
    for (size_t at = 1; at + 2 < PDX_WINDOW_BYTES;) {
        if (!pdx_window_need(in, at + 1, err))
            return true;
        at = (size_t)(pdx_find_any(in->at + at, in->end, '"', '\n', '\n') - in->at);
        if (at == pdx_window_size(in))
            continue;
        if (in->at[at++] == '\n') {
            spans_lines = true;
            continue;
        }
        int next = pdx_window_need(in, at + 1, err) ? in->at[at] : -1;
        if (next != '"')
            return spans_lines && !ends_cell(parser, next);
        at++;
    }
    return false;
}

/* Moves the content of a quoted cell to `to`, which may be NULL. False if its quote is not
 * closed; if the cell was taken on trust, that fails the read, as rows have been consumed. */
static bool take_quoted(pdx_parser *parser, pdx_text *to, pdx_error *err)
{
    pdx_window *in = parser->in;
    if (runs_away(parser, err))
        return false;
    uint64_t from = pdx_window_offset(in);
    in->at++;
    int stop = pdx_text_take_until(to, in, '"', '"', err);
    for (; stop >= 0 && pdx_window_peek(in, err) == '"';
         stop = pdx_text_take_until(to, in, '"', '"', err)) {
        in->at++;
        if (to != NULL)
            pdx_text_add(to, pdx_string("\""), err);
    }
    bool trusted = pdx_window_offset(in) - from + 4 >= PDX_WINDOW_BYTES;
    if (stop < 0 || (trusted && !ends_cell(parser, pdx_window_peek(in, err))))
        return pdx_parser_refuse(parser, PDX_ERR_INPUT,
                                 "a quote is not closed, and takes in the rows below it", err);
    return true;
}

/* Returns the separator or line feed that ended the cell, -1 at the end, or BROKEN_QUOTE. */
static int take_cell(pdx_parser *parser, pdx_text *to, pdx_error *err)
{
    pdx_window *in = parser->in;
    if (pdx_columns_of(parser)->dialect.quotes) {
        uint64_t spaces = 0;
        for (; pdx_window_peek(in, err) == ' '; spaces++)
            in->at++;
        bool quoted = pdx_window_peek(in, err) == '"';
        if (quoted && !take_quoted(parser, to, err))
            return BROKEN_QUOTE;
        bool kept = !quoted && to != NULL && to->values != NULL && !pdx_columns_of(parser)->padded;
        for (; kept && spaces > 0; spaces--)
            pdx_text_add_character(to, ' ', err);
    }
    return pdx_text_take_until(to, in, pdx_columns_of(parser)->dialect.separator, '\n', err);
}

/* A short cut for the usual `id TAB text`, as memchr outruns a search for two bytes at once. False,
 * with nothing consumed, unless the rest of the line is buffered and is one cell without quotes. */
static bool take_last_cell(pdx_parser *parser, pdx_text *to, pdx_error *err)
{
    pdx_window *in = parser->in;
    pdx_dialect dialect = pdx_columns_of(parser)->dialect;
    const uint8_t *end = dialect.quotes ? NULL : memchr(in->at, '\n', pdx_window_size(in));
    if (end == NULL || memchr(in->at, dialect.separator, (size_t)(end - in->at)) != NULL)
        return false;
    pdx_text_add(to, pdx_span(in->at, end), err);
    in->at = end + 1;
    return true;
}

/* Returns the record's text, ready for a cell, or NULL if the cell is no text. */
static pdx_text *begin_cell(pdx_parser *parser, size_t column, pdx_error *err)
{
    const pdx_columns *columns = pdx_columns_of(parser);
    if (parser->text.values != NULL)
        return pdx_columns_begin_cell(parser, column, err);
    if (!pdx_columns_is_text(columns, column))
        return NULL;
    /* Cells beyond the header's are the rest of its last one, so a phrase may run on. */
    if (columns->count > 0 && column >= columns->count)
        pdx_text_separate(&parser->text, err);
    else
        pdx_text_gap(&parser->text, err);
    return &parser->text;
}

/* Moves a row's cells to the id and the text. Returns their number, or 0 if a quote is broken. */
static size_t take_row(pdx_parser *parser, pdx_error *err)
{
    const pdx_columns *columns = pdx_columns_of(parser);
    size_t column = 0;
    for (int stop = columns->dialect.separator; stop == columns->dialect.separator; column++) {
        bool is_id = column == columns->id && !columns->numbered;
        pdx_text *text = begin_cell(parser, column, err);
        pdx_text *to = is_id ? &parser->id : text;
        bool was_last = column == 1 && to != NULL && take_last_cell(parser, to, err);
        stop = was_last ? '\n' : take_cell(parser, to, err);
        if (stop == BROKEN_QUOTE)
            return 0;
        if (is_id && text != NULL)
            pdx_text_add(text, pdx_text_held(&parser->id), err);
        if (stop == '\n' && text != NULL)
            pdx_text_drop_return(text);
    }
    return column;
}

static bool is_blank(const pdx_text *text)
{
    return text->spilled_bytes == 0 && pdx_trim(pdx_text_held(text)).size == 0;
}

/* Whether the row just read is blank, or a fence around the table. */
static bool is_filler(const pdx_parser *parser, size_t cells)
{
    if (cells == 1 &&
        (pdx_is_fence(pdx_text_held(&parser->id)) || pdx_is_fence(pdx_text_held(&parser->text))))
        return true;
    return cells > 0 && is_blank(&parser->id) && is_blank(&parser->text);
}

/* Without a header, only the looks of the first row can show that the text comes first. */
static bool has_text_first(const pdx_parser *parser)
{
    return pdx_columns_of(parser)->count == 0 && !pdx_columns_of(parser)->numbered &&
           parser->options.id_field == NULL && !parser->options.queries &&
           pdx_count_byte(pdx_trim(pdx_text_held(&parser->id)), ' ') > 1 &&
           pdx_count_byte(pdx_trim(pdx_text_held(&parser->text)), ' ') == 0;
}

/* Why the id or the text of a row may not be what was meant, or NULL. */
static const char *doubt_about(const pdx_parser *parser, size_t cells)
{
    const pdx_columns *columns = pdx_columns_of(parser);
    if (columns->count > 0 && cells > columns->count &&
        (columns->id > 0 || columns->texts.size > 0))
        return "the row has more cells than the header, so its columns may be shifted; others like "
               "it are not listed";
    if (cells < columns->texts.size)
        return "the row lacks a column that is chosen as text; others like it are not listed";
    if (parser->records == 0 && has_text_first(parser))
        return "the first column is taken as the id, though it looks like text; --id-field names "
               "another";
    return NULL;
}

static pdx_parsed next_row(pdx_parser *parser, pdx_error *err)
{
    const pdx_columns *columns = pdx_columns_of(parser);
    size_t cells = 0;
    do {
        if (!pdx_window_need(parser->in, 1, err))
            return PDX_PARSED_END;
        pdx_text_clear(&parser->id);
        pdx_parser_clear_text(parser);
        pdx_parser_mark(parser);
        cells = take_row(parser, err);
    } while (is_filler(parser, cells));
    if (cells == 0) {
        pdx_window_skip_past(parser->in, "\n", err);
        return pdx_malformed(parser, "a quote is not closed");
    }
    if (columns->numbered)
        pdx_parser_number(parser, parser->records + 1, err);
    else if (cells == 1 && columns->count != 1)
        return pdx_malformed(parser, columns->dialect.separator == '\t'
                                         ? "the line has no tab (--format csv reads other "
                                           "separators, and quoted line breaks)"
                                         : "the row has only one column");
    const char *doubt = doubt_about(parser, cells);
    if (doubt != NULL)
        pdx_parser_tell_once(parser, &parser->told_shape, doubt);
    return PDX_PARSED_RECORD;
}

static void end_table(pdx_parser *parser)
{
    pdx_buffer_free(&pdx_columns_of(parser)->texts);
    pdx_buffer_free(&pdx_columns_of(parser)->fields);
}

/* Whether the lines are those of a log, or of a list that only happens to be set with tabs. A file
 * that the user named is doubted only if its lines begin with dates that repeat. */
static bool lacks_ids(const pdx_clues *clues)
{
    pdx_bytes rest = clues->head;
    pdx_row header = pdx_cut_row(&rest, (pdx_dialect){'\t', false}, clues->fields);
    if (pdx_is_known_header(&header) || clues->fields->id_field != NULL)
        return false;
    pdx_id_candidate first = {0};
    size_t dates = 0;
    for (rest = clues->head; rest.size > 0 && first.values < PDX_SAMPLED_RECORDS;) {
        pdx_bytes line = pdx_cut(&rest, '\n');
        pdx_bytes cell = pdx_cut(&line, '\t');
        pdx_candidate_add(&first, first.values, cell);
        dates += pdx_is_date(cell);
    }
    bool dated = dates > first.values / 2;
    bool repeats = !pdx_candidate_identifies(&first, first.values, clues->fields);
    return clues->named ? dated && repeats : dated || repeats;
}

static bool is_regular(const pdx_clues *clues)
{
    pdx_bytes rest = pdx_trim(clues->head);
    if (pdx_count_byte(pdx_cut(&rest, '\n'), '\t') == 0)
        return false;
    pdx_line_facts facts = pdx_study_lines(clues);
    return facts.lines > 2 && facts.regular == facts.lines;
}

/* Source code and notes have tabs too, so a file in a directory has to be very regular. */
static pdx_fit detect_tsv(const pdx_clues *clues)
{
    bool fits = false;
    if (clues->named) {
        pdx_line_facts facts = pdx_study_lines(clues);
        fits = facts.tabbed > facts.lines / 2;
    } else {
        fits = !pdx_has_ending(clues->name, "txt,md,rst,c,h,log") && is_regular(clues);
    }
    return fits && !lacks_ids(clues) ? PDX_FIT_LINES : PDX_FIT_NONE;
}

static bool suspect_tsv(const pdx_clues *clues, pdx_advice *advice)
{
    if (pdx_has_ending(clues->name, "c,h") || !is_regular(clues))
        return false;
    *advice = (pdx_advice){"a table; if each line is a document, give --format tsv"};
    return true;
}

const pdx_format_spec pdx_tsv_format = {
    .name = "tsv",
    .endings = "tsv,tab",
    .detect = detect_tsv,
    .suspect = suspect_tsv,
    .record_start = pdx_record_is_line,
    .syntax = &(const pdx_syntax){sizeof(pdx_columns), begin_tsv, next_row, end_table},
    .has_fields = true,
};

static bool has_csv_header(pdx_bytes head)
{
    return pdx_has_header(head, ',', false) || pdx_has_header(head, ';', false);
}

/* Whether the first rows all begin with one word and a separator. */
static bool has_csv_rows(const pdx_clues *clues, pdx_bytes rest)
{
    pdx_dialect dialect = {pdx_guess_separator(rest), true};
    size_t rows = 0;
    for (; rest.size > 0 && rows < PDX_SAMPLED_RECORDS; rows++) {
        pdx_row row = pdx_cut_row(&rest, dialect, clues->fields);
        bool cut_short = rest.size == 0 && !clues->whole;
        if (row.filled > 0 && !cut_short && (row.cells < 2 || pdx_count_words(row.first) > 1))
            return false;
    }
    return rows > 1;
}

/* A spreadsheet may save a .tsv file again with commas, under its old name. */
static pdx_fit detect_csv(const pdx_clues *clues)
{
    if (!pdx_has_ending(clues->name, pdx_tsv_format.endings))
        return clues->named && has_csv_header(clues->head) ? PDX_FIT_HEADER : PDX_FIT_NONE;
    pdx_bytes start = pdx_skip_prologue(clues->head);
    bool has_tab = memchr(start.data, '\t', start.size) != NULL;
    return !has_tab && (has_csv_header(start) || has_csv_rows(clues, start)) ? PDX_FIT_SIGNATURE
                                                                             : PDX_FIT_NONE;
}

static bool suspect_csv(const pdx_clues *clues, pdx_advice *advice)
{
    enum { MOST_HEADER_BYTES = 256 };
    pdx_bytes rest = clues->head;
    pdx_bytes line = pdx_cut(&rest, '\n');
    if (line.size > MOST_HEADER_BYTES || rest.size == 0 || !has_csv_header(line))
        return false;
    *advice = (pdx_advice){"a table; if each row is a document, give --format csv"};
    return true;
}

const pdx_format_spec pdx_csv_format = {
    .name = "csv",
    .endings = "csv",
    .detect = detect_csv,
    .suspect = suspect_csv,
    .syntax = &(const pdx_syntax){sizeof(pdx_columns), begin_csv, next_row, end_table},
    .has_fields = true,
};
