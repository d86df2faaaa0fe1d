/* Guesses the layout of a table from its first rows, which are read in place in the window.
 *
 * A header is told by its names ("id", "title", "text" and the like) or by those that the
 * options give, and may stand below a title. Nothing is consumed but the header and what lies
 * above it. */
#include "input/formats/columns.h"

#include "base/ascii.h"

enum { MOST_TITLE_ROWS = 4, SAMPLED_ROWS = 20, MOST_NAME_BYTES = 64 };

static const char id_names[] =
    "id,_id,docid,doc_id,doc-id,doc id,docno,document_id,document id,pid,passage_id,qid,query_id,"
    "query-id,query id,topic_id,cord_uid,uid,uuid,identifier";
static const char text_names[] =
    "text,contents,content,body,title,abstract,passage,document,description,summary,headline,"
    "query,question,review,comment,message";

/* Removes the next cell of a row from *rest, and returns it without padding and quotes. *last says
 * whether it ended the row. */
static pdx_bytes cut_cell(pdx_bytes *rest, const pdx_columns *columns, bool *last)
{
    size_t size = 0;
    bool opens = columns->quotes && pdx_starts_with(pdx_trim(*rest), "\"");
    for (bool quoted = false; size < rest->size; size++) {
        uint8_t byte = rest->data[size];
        if (!quoted && (byte == columns->separator || byte == '\n'))
            break;
        quoted ^= opens && byte == '"';
    }
    *last = size == rest->size || rest->data[size] == '\n';
    pdx_bytes cell = pdx_trim((pdx_bytes){rest->data, size});
    *rest = pdx_after(*rest, PDX_MIN(size + 1, rest->size));
    bool wrapped = cell.size >= 2 && cell.data[0] == '"' && cell.data[cell.size - 1] == '"';
    return wrapped ? pdx_trim((pdx_bytes){cell.data + 1, cell.size - 2}) : cell;
}

/* What one row shows. */
typedef struct row_facts {
    pdx_bytes whole;      /* its bytes, with the line feed */
    pdx_bytes first;      /* its first cell */
    size_t cells;         /* how many cells it has */
    size_t filled;        /* how many of them are not blank */
    size_t id;            /* the cell, from 1, with the best name for ids; 0 if none has one */
    size_t text_names;    /* how many cells have a name for text */
    bool named_by_option; /* a cell has a name that an option gives */
    bool wordy;           /* a cell has digits, or is too long for a name */
    bool spaced;          /* a cell has several words */
} row_facts;

static bool has_digit(pdx_bytes text)
{
    for (size_t i = 0; i < text.size; i++)
        if (pdx_is_digit(text.data[i]))
            return true;
    return false;
}

/* Whether an option's list has this cell as a name, and not as a column's number. */
static bool names_column(const char *list, pdx_bytes cell)
{
    uint64_t number = 0;
    return pdx_list_place(list, cell) != 0 && !pdx_parse_decimal(cell, &number);
}

/* Removes the next row from *rest, and describes it. */
static row_facts cut_row(pdx_bytes *rest, const pdx_columns *columns,
                         const pdx_parser_options *options)
{
    row_facts row = {.whole = *rest};
    unsigned best = UINT32_MAX;
    for (bool last = false; !last;) {
        pdx_bytes cell = cut_cell(rest, columns, &last);
        unsigned place = pdx_list_place(id_names, cell);
        row.first = row.cells++ == 0 ? cell : row.first;
        row.filled += cell.size > 0;
        if (place != 0 && place < best) {
            best = place;
            row.id = row.cells;
        }
        row.text_names += pdx_list_place(text_names, cell) != 0;
        row.named_by_option |=
            names_column(options->id_field, cell) || names_column(options->text_fields, cell);
        row.wordy |= cell.size > MOST_NAME_BYTES || has_digit(cell);
        row.spaced |= memchr(cell.data, ' ', cell.size) != NULL;
    }
    row.whole.size -= rest->size;
    return row;
}

/* Whether the names in a row are enough to make it a header. */
static bool is_known_header(const row_facts *row)
{
    return row->named_by_option || (row->id == 1 && row->cells > 1) ||
           (row->text_names > 0 && (row->id != 0 || row->text_names == row->filled));
}

/* Whether a first row is a header on weaker signs: its cells are short and have no digits, and
 * one is a known name. In CSV, where a header is usual, it also does if the row below, in
 * `rest`, begins with digits. */
static bool is_likely_header(const row_facts *row, pdx_bytes rest, const pdx_parser *parser)
{
    if (row->wordy || rest.size == 0)
        return false;
    if (!pdx_columns_of(parser)->quotes)
        return row->text_names > 0 && !row->spaced;
    return row->text_names > 0 || row->id != 0 ||
           has_digit(cut_row(&rest, pdx_columns_of(parser), &parser->options).first);
}

bool pdx_columns_has_header(pdx_bytes head, uint8_t separator)
{
    pdx_columns columns = {.separator = separator, .quotes = true};
    row_facts row = cut_row(&head, &columns, &(pdx_parser_options){0});
    return row.id != 0 && row.text_names > 0;
}

bool pdx_columns_are_quoted(pdx_bytes head)
{
    pdx_bytes row = pdx_cut(&head, '\n');
    pdx_bytes cell = pdx_cut(&row, '\t');
    return row.size > 0 && cell.size >= 2 && pdx_starts_with(cell, "\"") &&
           pdx_ends_with(cell, "\"") && pdx_starts_with(row, "\"");
}

/* Each candidate is scored on the first rows. A row that it splits earns a point, another if it
 * has as many cells as the first, and a third if its first cell is one word. A known header
 * outweighs all of those. */
uint8_t pdx_columns_separator(pdx_bytes head)
{
    uint8_t best = ',';
    size_t best_score = 0;
    for (const char *candidate = "\t;,|"; *candidate != '\0'; candidate++) {
        pdx_columns columns = {.separator = (uint8_t)*candidate, .quotes = true};
        pdx_bytes rest = head;
        size_t score = 0;
        size_t cells = 0;
        for (size_t i = 0; i < SAMPLED_ROWS && rest.size > 0; i++) {
            row_facts row = cut_row(&rest, &columns, &(pdx_parser_options){0});
            if (row.cells < 2)
                continue;
            if (cells == 0 && is_known_header(&row))
                score += 4 * SAMPLED_ROWS;
            cells = cells == 0 ? row.cells : cells;
            score +=
                1U + (row.cells == cells) + (memchr(row.first.data, ' ', row.first.size) == NULL);
        }
        if (score > best_score) {
            best_score = score;
            best = columns.separator;
        }
    }
    return best;
}

/* Finds the header, which a title or blank rows may precede. It has no cells if there is none. */
static row_facts find_header(const pdx_parser *parser, pdx_bytes head)
{
    for (size_t titles = 0; titles <= MOST_TITLE_ROWS && head.size > 0;) {
        row_facts row = cut_row(&head, pdx_columns_of(parser), &parser->options);
        if (row.filled == 0)
            continue;
        bool alone = titles == 0 && row.cells == 1;
        if ((is_known_header(&row) && (row.cells > 1 || pdx_columns_of(parser)->quotes)) ||
            (titles == 0 && !alone && row.filled > 1 && is_likely_header(&row, head, parser)))
            return row;
        if (row.filled > 1 && !pdx_starts_with(row.first, "#"))
            break;
        titles++;
    }
    return (row_facts){0};
}

/* Sets *column, from 0, to the column that an option gives by its name or its number. */
static bool find_column(const pdx_parser *parser, const row_facts *header, pdx_bytes name,
                        size_t *column, pdx_error *err)
{
    enum { MOST_COLUMN_NUMBER = 65536 };
    pdx_bytes rest = header->whole;
    bool last = header->cells == 0;
    for (*column = 0; !last; ++*column)
        if (pdx_same(cut_cell(&rest, pdx_columns_of(parser), &last), name))
            return true;
    uint64_t number = 0;
    if (!pdx_parse_decimal(name, &number) || number == 0 || number > MOST_COLUMN_NUMBER)
        return pdx_fail(err, PDX_ERR_INPUT,
                        "%s has no column '%.*s': give a name from its header, or a number from 1",
                        parser->input->name, (int)name.size, (const char *)name.data);
    *column = (size_t)number - 1;
    return true;
}

/* Flags the columns in the list `names` as text. */
static bool choose_texts(pdx_parser *parser, const row_facts *header, pdx_bytes names,
                         pdx_error *err)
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

/* Of a table of queries, only the column of the query is text, if the header tells which. */
static pdx_bytes default_texts(const pdx_parser *parser, const row_facts *header)
{
    pdx_bytes rest = header->whole;
    for (bool last = header->cells == 0 || !parser->options.queries; !last;) {
        pdx_bytes cell = cut_cell(&rest, pdx_columns_of(parser), &last);
        if (pdx_list_place("query,text,question,title", cell) != 0)
            return cell;
    }
    return pdx_string("");
}

bool pdx_columns_choose(pdx_parser *parser, pdx_error *err)
{
    const pdx_parser_options *options = &parser->options;
    pdx_columns *columns = pdx_columns_of(parser);
    row_facts header = find_header(parser, pdx_window_bytes(parser->in));
    columns->count = header.cells;
    columns->texts.size = 0;
    columns->id = header.id != 0 ? header.id - 1 : 0;
    columns->numbered = header.id == 0 && options->id_field == NULL &&
                        (pdx_list_place(text_names, header.first) != 0 ||
                         names_column(options->text_fields, header.first));
    parser->indivisible = columns->quotes || columns->numbered;
    if (options->id_field != NULL &&
        !find_column(parser, &header, pdx_string(options->id_field), &columns->id, err))
        return false;
    pdx_bytes names = options->text_fields != NULL ? pdx_string(options->text_fields)
                                                   : default_texts(parser, &header);
    if (!choose_texts(parser, &header, names, err))
        return false;
    if (header.cells == 0)
        return true;
    parser->in->at = header.whole.data + header.whole.size;
    if (!parser->told_header && !options->queries && columns->numbered)
        pdx_notice(options->observer,
                   "%s has a header but no column of ids, so rows are numbered; --id-field names "
                   "a column",
                   parser->input->name);
    else if (!parser->told_header && !options->queries)
        pdx_notice(options->observer, "%s has a header, and its ids are in column %zu",
                   parser->input->name, columns->id + 1);
    parser->told_header = true;
    return true;
}
