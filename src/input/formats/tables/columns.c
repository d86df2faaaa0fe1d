/* Guesses the layout of a table from its first rows:
 *
 *     Field notes,        a title: one filled cell that is unlike the ids below it
 *     ,
 *     label,text          a header: it has known names, or those that the options give
 *     0,red kite          no column is named like an id, and the first one repeats,
 *     0,red deer          so the rows are numbered
 *
 * Each part may be missing. Nothing is consumed but the title and the header. */
#include "input/formats/tables/columns.h"

#include "base/ascii.h"
#include "input/formats/ids.h"

enum { MOST_TITLE_ROWS = 4 };

static pdx_row cut_row(const pdx_parser *parser, pdx_bytes *rest)
{
    return pdx_cut_row(rest, pdx_columns_of(parser)->dialect, &parser->options);
}

/* Whether a first row is a header on weaker signs: its cells are short and have no digits, and one
 * is a known name. In CSV, where a header is usual, it also does if the row below, in `rest`,
 * begins with digits. */
static bool is_likely_header(const pdx_parser *parser, const pdx_row *row, pdx_bytes rest)
{
    if (row->wordy || row->filled < 2 || rest.size == 0)
        return false;
    if (!pdx_columns_of(parser)->dialect.quotes)
        return !row->spaced && (row->text_names > 0 || pdx_is_label_name(row->first));
    return row->text_names > 0 || row->id != 0 || pdx_is_label_name(row->first) ||
           pdx_has_digit(cut_row(parser, &rest).first);
}

/* Whether `row`, a lone cell or a remark after #, is a title and not a document. `next` is the
 * line after it, and `below` the first row of the table. */
static bool is_title(const pdx_row *row, const pdx_row *next, const pdx_row *below)
{
    if (row->filled > 1 || row->first.size == 0)
        return pdx_starts_with(row->first, "# ") || (row->filled == 1 && next->filled == 0);
    if (row->spaced && (pdx_count_byte(below->first, ' ') == 0 || next->filled == 0))
        return true;
    if (!pdx_has_digit(row->first) && pdx_has_digit(below->first) && row->cells > 1)
        return true;
    return next->filled == 0 && !pdx_has_digit(row->first) &&
           (next->cells > 1 || row->cells == 1 || row->first.size > below->first.size + 2);
}

/* What follows the titles that `head` begins with, and the blank rows after them. */
static pdx_bytes skip_titles(const pdx_parser *parser, pdx_bytes head, const pdx_row *below)
{
    pdx_bytes body = head;
    for (pdx_bytes rest = head; rest.data < below->whole.data;) {
        pdx_row row = cut_row(parser, &rest);
        pdx_bytes ahead = rest;
        pdx_row next = cut_row(parser, &ahead);
        if (row.filled > 0 && !is_title(&row, &next, below))
            break;
        if (row.filled > 0 || body.data != head.data)
            body = rest;
    }
    return body;
}

/* The top of a table. */
typedef struct top {
    pdx_row header; /* it has no cells if there is none */
    pdx_bytes body; /* the rows of documents */
    bool has_title; /* which lies before `body`, and has no header below it */
} top;

static top find_top(const pdx_parser *parser, pdx_bytes head)
{
    pdx_bytes rest = head;
    for (size_t titles = 0; titles <= MOST_TITLE_ROWS && rest.size > 0;) {
        pdx_row row = cut_row(parser, &rest);
        if (row.filled == 0 || pdx_is_fence(row.whole))
            continue;
        if (pdx_is_known_header(&row) && (row.cells > 1 || pdx_columns_of(parser)->dialect.quotes))
            return (top){row, rest, false};
        bool remark = pdx_starts_with(row.first, "#") && !is_likely_header(parser, &row, rest);
        if (row.filled == 1 || remark) {
            titles++;
            continue;
        }
        pdx_bytes body = parser->options.queries ? head : skip_titles(parser, head, &row);
        bool is_first = titles == 0 || body.data == row.whole.data;
        if (is_first && is_likely_header(parser, &row, rest))
            return (top){row, rest, false};
        return (top){.body = body, .has_title = titles > 0 && body.data != head.data};
    }
    return (top){.body = head};
}

/* What the first rows of documents show. */
typedef struct survey {
    size_t rows;
    pdx_id_candidate by_rank[PDX_ID_RANKS]; /* the columns that are named like ids */
    size_t column_by_rank[PDX_ID_RANKS];    /* where they are, from 1; 0 if nowhere */
    pdx_id_candidate first, second;         /* the first two columns */
    /* How many rows have a first cell that is: */
    size_t prose, long_prose; /* running text; that, of six words or more */
    size_t dates, labelled;   /* a date; like doc17 */
    size_t flags;             /* true or false */
    size_t changes;           /* unlike the one above */
    size_t numbers;           /* how many rows have a number as their second cell */
} survey;

static void survey_first_cells(survey *self, pdx_bytes first, pdx_bytes second, bool queries)
{
    uint64_t number = 0;
    pdx_candidate_add(&self->first, self->rows, first);
    pdx_candidate_add(&self->second, self->rows, second);
    bool prose = queries ? pdx_is_question(first, second) : pdx_is_prose(first, second);
    self->prose += prose;
    self->long_prose += prose && pdx_count_words(first) >= 6;
    self->flags += pdx_list_place("true,false", first) != 0;
    self->dates += pdx_is_date(first);
    self->labelled += first.size > 0 && pdx_is_letter(first.data[0]) && pdx_has_digit(first);
    self->changes +=
        self->rows > 0 && self->first.hashes[self->rows] != self->first.hashes[self->rows - 1];
    self->numbers += pdx_parse_decimal(second, &number);
}

/* A last row that the end of the sample cuts short is not counted. */
static void survey_rows(const pdx_parser *parser, const top *table, survey *self)
{
    bool cut_short = table->body.data + table->body.size == parser->in->at + PDX_WINDOW_BYTES;
    pdx_dialect dialect = pdx_columns_of(parser)->dialect;
    pdx_bytes rest = table->header.whole;
    bool last = table->header.cells == 0;
    for (size_t column = 1; !last; column++) {
        unsigned rank = pdx_id_rank(pdx_cut_cell(&rest, dialect, &last), parser->options.queries);
        if (rank != 0 && self->column_by_rank[rank] == 0)
            self->column_by_rank[rank] = column;
    }
    for (rest = table->body; rest.size > 0 && self->rows < PDX_SAMPLED_RECORDS;) {
        pdx_bytes cells[2] = {{rest.data, 0}, {rest.data, 0}};
        bool filled = false;
        last = false;
        for (size_t column = 1; !last; column++) {
            pdx_bytes cell = pdx_cut_cell(&rest, dialect, &last);
            filled |= cell.size > 0;
            if (column <= 2)
                cells[column - 1] = cell;
            for (unsigned rank = 1; rank < PDX_ID_RANKS; rank++)
                if (self->column_by_rank[rank] == column)
                    pdx_candidate_add(&self->by_rank[rank], self->rows, cell);
        }
        if (filled && (rest.size > 0 || !cut_short)) {
            survey_first_cells(self, cells[0], cells[1], parser->options.queries);
            self->rows++;
        }
    }
}

/* Without a header the first column is the id by convention, even if it repeats. It takes plain
 * signs to overrule that: text beside its class, a few classes in mixed order, or a log's dates. */
static bool has_ids_without_header(const survey *self, const pdx_parser_options *options)
{
    enum { LEAST_ROWS = 12, MOST_CLASSES = 10 };
    size_t half = self->rows / 2;
    bool beside_class = self->numbers > half || self->second.distinct < self->second.values;
    if (self->long_prose > half ||
        (self->prose > half && (options->queries || (self->rows > 1 && beside_class))))
        return false;
    if (options->queries || options->ids_may_repeat || self->labelled > half)
        return true;
    size_t distinct = self->first.distinct;
    bool classes = self->rows >= LEAST_ROWS && distinct <= PDX_MIN(self->rows / 4, MOST_CLASSES) &&
                   self->changes > 2 * distinct;
    return !classes &&
           (self->dates <= half || pdx_candidate_identifies(&self->first, self->rows, options));
}

/* Under a header that names no ids, the first column is the id if it can be one. */
static bool has_ids_in_first_column(const survey *self, pdx_bytes name,
                                    const pdx_parser_options *options)
{
    if (pdx_is_text_name(name) || pdx_is_label_name(name) ||
        pdx_names_column(options->text_fields, name) || self->long_prose > self->rows / 2)
        return false;
    return self->rows == 0 || (options->queries && self->first.values > 0) ||
           pdx_candidate_identifies(&self->first, self->rows, options);
}

static void choose_id(const pdx_parser *parser, const top *table)
{
    const pdx_parser_options *options = &parser->options;
    pdx_columns *columns = pdx_columns_of(parser);
    survey facts = {0};
    survey_rows(parser, table, &facts);
    unsigned rank = pdx_choose_id(facts.by_rank, options);
    if (rank != 0)
        columns->id = facts.column_by_rank[rank] - 1;
    else if (facts.rows == 0 && table->header.id != 0) /* no whole row has come yet */
        columns->id = table->header.id - 1;
    else if (facts.rows > 1 && facts.flags == facts.rows)
        columns->numbered = true;
    else if (table->header.cells == 0)
        columns->numbered = !has_ids_without_header(&facts, options);
    else
        columns->numbered = !has_ids_in_first_column(&facts, table->header.first, options);
}

/* Like pdx_find_column, but fails if there is no such column. */
static bool find_column(const pdx_parser *parser, const pdx_row *header, pdx_bytes name,
                        size_t *column, pdx_error *err)
{
    return pdx_find_column(header, pdx_columns_of(parser)->dialect, name, column) ||
           pdx_fail(err, PDX_ERR_INPUT,
                    "%s has no column '%.*s': give a name from its header, or a number from 1",
                    parser->input->name, (int)name.size, (const char *)name.data);
}

/* Flags the columns in the list `names` as text. */
static bool choose_texts(pdx_parser *parser, const pdx_row *header, pdx_bytes names, pdx_error *err)
{
    pdx_buffer *texts = &pdx_columns_of(parser)->texts;
    while (names.size > 0) {
        size_t column = 0;
        if (!find_column(parser, header, pdx_trim(pdx_cut(&names, ',')), &column, err))
            return false;
        while (texts->size <= column)
            if (!pdx_buffer_append(texts, "", 1, err))
                return false;
        texts->data[column] = true;
    }
    return true;
}

/* Of a table of queries, one column is text: the others may hold answers. Returns its name, or ""
 * if all but the id are text. */
static pdx_bytes default_texts(const pdx_parser *parser, const pdx_row *header)
{
    static const char *const names[] = {"query,question,querytext,questiontext", "text,title",
                                        "contents,content"};
    const pdx_columns *columns = pdx_columns_of(parser);
    for (size_t i = 0; parser->options.queries && i < PDX_COUNT_OF(names); i++) {
        pdx_bytes rest = header->whole;
        for (bool last = header->cells == 0; !last;) {
            pdx_bytes cell = pdx_cut_cell(&rest, columns->dialect, &last);
            if (pdx_name_place(names[i], cell) != 0)
                return cell;
        }
    }
    return pdx_string(parser->options.queries && columns->numbered && header->cells == 0 ? "1"
                                                                                         : "");
}

static void tell_layout(pdx_parser *parser, const top *table)
{
    const pdx_observer *observer = parser->options.observer;
    const pdx_columns *columns = pdx_columns_of(parser);
    const char *name = parser->input->name;
    bool has_header = table->header.cells > 0;
    if (parser->options.queries) {
        if (columns->numbered && !has_header && parser->options.text_fields == NULL)
            pdx_notice(observer,
                       "%s: the first column is read as the query, and the others are left out; "
                       "--query-field names columns",
                       name);
        return;
    }
    if (table->has_title && !parser->told_title)
        pdx_notice(observer, "%s has a title above its rows, which is not indexed", name);
    if (columns->numbered && !parser->told_numbered)
        pdx_notice(observer, "%s has %s, so rows are numbered; --id-field names a column", name,
                   has_header
                       ? "a header but no column of ids"
                       : "text, classes or repeated dates in place of ids in its first column");
    else if (!columns->numbered && has_header && !parser->told_header)
        pdx_notice(observer, "%s has a header, and its ids are in column %zu", name,
                   columns->id + 1);
    parser->told_title |= table->has_title;
    parser->told_numbered |= columns->numbered;
    parser->told_header |= has_header && !columns->numbered;
}

bool pdx_columns_choose(pdx_parser *parser, pdx_row *header, pdx_error *err)
{
    const pdx_parser_options *options = &parser->options;
    pdx_columns *columns = pdx_columns_of(parser);
    top table = find_top(parser, pdx_parser_sample(parser, err));
    columns->count = table.header.cells;
    if (options->id_field == NULL)
        choose_id(parser, &table);
    else if (!find_column(parser, &table.header, pdx_string(options->id_field), &columns->id, err))
        return false;
    *header = table.header;
    /* A column of --fields may be missing, so only --text-field counts here. */
    const pdx_values *values = parser->text.values;
    const char *texts =
        values != NULL ? pdx_field_table_options(values->table)->texts : options->text_fields;
    pdx_bytes names = texts != NULL ? pdx_string(texts) : default_texts(parser, &table.header);
    if (!choose_texts(parser, &table.header, names, err))
        return false;
    parser->indivisible = columns->dialect.quotes || columns->numbered;
    parser->in->at = table.body.data;
    tell_layout(parser, &table);
    return true;
}
