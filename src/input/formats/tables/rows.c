/* Cuts the first rows of a table into cells, describes them, and guesses their separator. */
#include "input/formats/tables/rows.h"

#include "base/ascii.h"
#include "input/formats/ids.h"

enum { SCORED_ROWS = 20, MOST_NAME_BYTES = 64 };

static const char separators[] = "\t;,|";

static bool is_separator(uint8_t byte)
{
    return memchr(separators, byte, sizeof separators - 1) != NULL;
}

pdx_bytes pdx_cut_cell(pdx_bytes *rest, pdx_dialect dialect, bool *last)
{
    size_t size = 0;
    while (size < rest->size && rest->data[size] == ' ')
        size++;
    bool opens = dialect.quotes && size < rest->size && rest->data[size] == '"';
    for (bool quoted = false; size < rest->size; size++) {
        uint8_t byte = rest->data[size];
        if (!quoted && (byte == dialect.separator || byte == '\n'))
            break;
        quoted ^= opens && byte == '"';
    }
    *last = size == rest->size || rest->data[size] == '\n';
    pdx_bytes cell = pdx_trim((pdx_bytes){rest->data, size});
    *rest = pdx_after(*rest, PDX_MIN(size + 1, rest->size));
    bool wrapped = cell.size >= 2 && cell.data[0] == '"' && cell.data[cell.size - 1] == '"';
    return wrapped ? pdx_trim((pdx_bytes){cell.data + 1, cell.size - 2}) : cell;
}

bool pdx_has_digit(pdx_bytes text)
{
    for (size_t i = 0; i < text.size; i++)
        if (pdx_is_digit(text.data[i]))
            return true;
    return false;
}

bool pdx_is_date(pdx_bytes cell)
{
    static const char *const shapes[] = {"9999-99-99", "9999/99/99", "99/99/9999", "99.99.9999",
                                         "99:99"};
    cell = pdx_after(cell, pdx_starts_with(cell, "["));
    char shape[11] = "";
    for (size_t i = 0; i < PDX_MIN(cell.size, sizeof shape - 1); i++)
        shape[i] = (char)(pdx_is_digit(cell.data[i]) ? '9' : cell.data[i]);
    for (size_t i = 0; i < PDX_COUNT_OF(shapes); i++)
        if (pdx_starts_with(pdx_string(shape), shapes[i]))
            return true;
    return false;
}

size_t pdx_count_words(pdx_bytes cell)
{
    size_t ideographs = 0; /* by the first byte of U+3000 to U+9FFF */
    for (size_t i = 0; i < cell.size; i++)
        ideographs += cell.data[i] >= 0xE3 && cell.data[i] <= 0xE9;
    return pdx_count_byte(cell, ' ') + PDX_MAX(ideographs / 2, 1);
}

/* A title or a path of a few words may well be an id. */
bool pdx_is_prose(pdx_bytes cell, pdx_bytes next)
{
    size_t words = pdx_count_words(cell);
    bool asks = pdx_ends_with(cell, "?") || pdx_ends_with(cell, "\xEF\xBC\x9F"); /* U+FF1F */
    return asks || (words >= 3 && cell.size > next.size) || words > 20;
}

bool pdx_is_answer_list(pdx_bytes cell)
{
    cell = pdx_trim(cell);
    cell = pdx_after(cell, pdx_starts_with(cell, "\""));
    return pdx_starts_with(cell, "[\"") || pdx_starts_with(cell, "['") ||
           pdx_starts_with(cell, "[]");
}

/* An id may have a space, as "topic 7" has, but not four words without a digit. */
bool pdx_is_question(pdx_bytes cell, pdx_bytes next)
{
    size_t words = pdx_count_words(cell);
    return pdx_is_prose(cell, next) || (words > 3 && !pdx_has_digit(cell)) ||
           (pdx_is_answer_list(next) && (words > 1 || !pdx_has_digit(cell)));
}

bool pdx_is_fence(pdx_bytes line)
{
    line = pdx_trim(line);
    return pdx_starts_with(line, "```") &&
           (line.size == 3 || pdx_list_place("csv,tsv,txt,text", pdx_after(line, 3)) != 0);
}

bool pdx_is_label_name(pdx_bytes name)
{
    return pdx_name_place("label,labels,class,classindex,category,sentiment,polarity,target,score,"
                          "rating,stars,split,lang,language,answer,answers",
                          name) != 0;
}

bool pdx_names_column(const char *list, pdx_bytes cell)
{
    uint64_t number = 0;
    return pdx_list_place(list, cell) != 0 && !pdx_parse_decimal(cell, &number);
}

/* Whether a quote opens after another separator and is not closed, as in the cell 1,"red. */
static bool is_torn(pdx_bytes cell)
{
    const uint8_t *quote = memchr(cell.data, '"', cell.size);
    pdx_bytes before = pdx_span(cell.data, quote != NULL ? quote : cell.data);
    while (pdx_ends_with(before, " "))
        before.size--;
    return before.size > 0 && is_separator(before.data[before.size - 1]) &&
           pdx_count_byte(cell, '"') % 2 == 1;
}

static void note_name(pdx_row *row, pdx_bytes cell, const pdx_parser_options *options)
{
    if (row->id == 0 && pdx_id_rank(cell, options->queries) != 0)
        row->id = row->cells;
    row->text_names += pdx_is_text_name(cell);
    row->other_names += pdx_is_label_name(cell);
    row->named_by_option |= pdx_names_column(options->id_field, cell) ||
                            pdx_names_column(options->text_fields, cell) ||
                            pdx_names_column(options->stored_fields, cell);
}

bool pdx_find_column(const pdx_row *header, pdx_dialect dialect, pdx_bytes name, size_t *column)
{
    enum { MOST_COLUMN_NUMBER = 65536 };
    pdx_bytes rest = header->whole;
    bool last = header->cells == 0;
    for (*column = 0; !last; ++*column)
        if (pdx_same(pdx_cut_cell(&rest, dialect, &last), name))
            return true;
    uint64_t number = 0;
    if (!pdx_parse_decimal(name, &number) || number == 0 || number > MOST_COLUMN_NUMBER)
        return false;
    *column = (size_t)number - 1;
    return true;
}

pdx_row pdx_cut_row(pdx_bytes *rest, pdx_dialect dialect, const pdx_parser_options *options)
{
    pdx_row row = {.whole = *rest};
    for (bool last = false; !last;) {
        pdx_bytes cell = pdx_cut_cell(rest, dialect, &last);
        row.first = row.cells++ == 0 ? cell : row.first;
        row.filled += cell.size > 0;
        if (cell.size > 0)
            note_name(&row, cell, options);
        row.wordy |= cell.size > MOST_NAME_BYTES || pdx_has_digit(cell);
        row.spaced |= memchr(cell.data, ' ', cell.size) != NULL;
        row.torn |= !last && is_torn(cell);
    }
    row.whole.size -= rest->size;
    return row;
}

bool pdx_is_known_header(const pdx_row *row)
{
    return row->named_by_option || (row->id == 1 && row->cells > 1) ||
           (row->text_names > 0 &&
            (row->id != 0 || row->text_names + row->other_names == row->filled));
}

bool pdx_has_header(pdx_bytes head, uint8_t separator, bool queries)
{
    pdx_row row = pdx_cut_row(&head, (pdx_dialect){separator, true},
                              &(pdx_parser_options){.queries = queries});
    return row.text_names > 0 && (row.id != 0 || (row.cells > 1 && pdx_is_known_header(&row)));
}

/* Whether a quoted cell spans lines, in a table whose rows then all have as many cells. A stray
 * quote, as MS MARCO has them, would take in the tab of the row below. */
static bool has_quoted_line_break(pdx_bytes head)
{
    bool found = false;
    size_t cells = 0;
    for (size_t i = 0; i < PDX_SAMPLED_RECORDS && head.size > 0; i++) {
        pdx_row row = pdx_cut_row(&head, (pdx_dialect){'\t', true}, &(pdx_parser_options){0});
        cells = cells < 2 ? row.cells : cells;
        bool spans = pdx_count_byte(pdx_trim(row.whole), '\n') > 0;
        if (row.filled > 0 && head.size > 0 && row.cells != cells)
            return false;
        if (spans && (row.cells < 2 || pdx_count_byte(row.whole, '\t') >= row.cells ||
                      pdx_count_byte(row.whole, '"') % 2 == 1))
            return false;
        found |= spans;
    }
    return found;
}

bool pdx_has_quoted_cells(pdx_bytes head)
{
    pdx_bytes rest = head;
    pdx_bytes row = pdx_cut(&rest, '\n');
    pdx_bytes cell = pdx_cut(&row, '\t');
    bool all_quoted = row.size > 0 && cell.size >= 2 && pdx_starts_with(cell, "\"") &&
                      pdx_ends_with(cell, "\"") && pdx_starts_with(row, "\"");
    return all_quoted || (memmem(head.data, head.size, "\t\"", 2) && has_quoted_line_break(head));
}

/* A row that the separator splits earns a point, another if it has as many cells as the first, a
 * third if its first cell is one word, and a fourth if that holds no other separator. A known
 * header outweighs all of those, and one torn cell rules the separator out. */
static size_t score_separator(pdx_bytes rest, uint8_t separator)
{
    size_t score = 0;
    size_t cells = 0;
    bool has_header = false;
    for (size_t i = 0; i < SCORED_ROWS && rest.size > 0; i++) {
        pdx_row row = pdx_cut_row(&rest, (pdx_dialect){separator, true}, &(pdx_parser_options){0});
        if (row.torn && !has_header)
            return 0;
        if (row.cells < 2)
            continue;
        has_header |= cells == 0 && pdx_is_known_header(&row);
        cells = cells == 0 ? row.cells : cells;
        bool plain = true;
        for (size_t at = 0; at < row.first.size; at++)
            plain &= !is_separator(row.first.data[at]);
        score += 1U + (row.cells == cells) + (pdx_count_byte(row.first, ' ') == 0) + plain;
    }
    return has_header ? score + 5 * (size_t)SCORED_ROWS : score;
}

uint8_t pdx_guess_separator(pdx_bytes head)
{
    uint8_t best = ',';
    size_t best_score = 0;
    for (const char *candidate = separators; *candidate != '\0'; candidate++) {
        size_t score = score_separator(head, (uint8_t)*candidate);
        if (score > best_score) {
            best_score = score;
            best = (uint8_t)*candidate;
        }
    }
    return best;
}
