#include "input/formats/detect.h"

#include "base/ascii.h"
#include "input/formats/columns.h"
#include "input/formats/json_fields.h"

enum { SAMPLED_LINES = 200, BINARY_SAMPLE_BYTES = 8192 };

bool pdx_is_binary(pdx_bytes head, bool lenient)
{
    size_t controls = 0;
    head.size = PDX_MIN(head.size, (size_t)BINARY_SAMPLE_BYTES);
    for (size_t i = 0; i < head.size; i++)
        controls += head.data[i] < ' ' && !pdx_is_space(head.data[i]) && head.data[i] != '\033';
    return pdx_count_byte(head, 0) > (lenient ? 1 + head.size / 1000 : 0) ||
           (controls > 2 && controls > head.size / 20) || pdx_starts_with(head, "%PDF-");
}

bool pdx_has_ending(pdx_bytes name, const char *endings)
{
    const uint8_t *dot = memrchr(name.data, '.', name.size);
    return dot != NULL && pdx_list_place(endings, pdx_span(dot + 1, name.data + name.size)) != 0;
}

/* Skips white space, comments and XML declarations. */
static pdx_bytes skip_prologue(pdx_bytes text)
{
    for (;;) {
        text = pdx_trim(text);
        pdx_bytes rest = {NULL, 0};
        if (pdx_starts_with(text, "<!--"))
            rest = pdx_find_after(text, "-->");
        else if (pdx_starts_with(text, "<?xml"))
            rest = pdx_find_after(text, ">");
        if (rest.data == NULL)
            return text;
        text = rest;
    }
}

static bool opens_with(pdx_bytes text, const char *tag)
{
    size_t size = strlen(tag);
    return pdx_starts_with(text, tag) && text.size > size &&
           (text.data[size] == '>' || pdx_is_space(text.data[size]));
}

/* Records may follow a root element, or in a named file any remarks. */
static bool is_trec(const pdx_clues *clues, pdx_bytes start)
{
    if (!pdx_starts_with(start, "<") && !clues->named)
        return false;
    bool numbered = pdx_find_after(start, "<docno>").data != NULL;
    if (opens_with(start, "<doc"))
        return numbered || clues->named || clues->fields->id_field != NULL ||
               pdx_find_after(pdx_cut(&start, '>'), " id=").data != NULL;
    if (clues->named && pdx_starts_with(start, "<") &&
        pdx_find_after(start, "<doc id=").data != NULL)
        return true;
    pdx_bytes first = pdx_find_after(start, pdx_starts_with(start, "<") ? "<doc>" : "\n<doc>");
    return first.data != NULL && pdx_starts_with(pdx_trim(first), "<docno>");
}

static bool is_html(pdx_bytes start)
{
    return pdx_starts_with(start, "<!doctype html") || opens_with(start, "<html") ||
           opens_with(start, "<head") || opens_with(start, "<body");
}

static bool opens_json(pdx_bytes start)
{
    if (pdx_starts_with(start, "[") || pdx_starts_with(start, "\x1E"))
        start = pdx_trim(pdx_after(start, 1));
    return pdx_starts_with(start, "{") && pdx_starts_with(pdx_trim(pdx_after(start, 1)), "\"");
}

/* Sets a collection apart from the settings files that lie in a directory of text. */
static bool has_document_key(const pdx_clues *clues)
{
    pdx_bytes rest = clues->head;
    while (rest.size > 0) {
        pdx_bytes key = pdx_cut(&rest, '"');
        if (pdx_starts_with(pdx_trim(rest), ":") && pdx_json_is_document_key(clues->fields, key))
            return true;
    }
    return false;
}

typedef struct line_facts {
    size_t lines;    /* that are not blank */
    size_t tabbed;   /* an id and a tab begin them */
    size_t regular;  /* of those: the id is one word, and the tabs are as many as in the first */
    size_t labelled; /* their first word is like doc17, and not that of the line above */
    size_t objects;  /* they are enclosed in braces */
} line_facts;

static bool is_label(pdx_bytes word)
{
    return word.size > 1 && pdx_is_letter(word.data[0]) && pdx_is_digit(word.data[word.size - 1]);
}

static line_facts study_lines(const pdx_clues *clues)
{
    line_facts facts = {0};
    pdx_bytes previous = {NULL, 0};
    size_t first_tabs = 0;
    for (pdx_bytes rest = clues->head; rest.size > 0 && facts.lines < SAMPLED_LINES;) {
        pdx_bytes line = pdx_cut(&rest, '\n');
        bool cut_short = rest.size == 0 && !clues->whole;
        if (pdx_trim(line).size == 0 || (cut_short && facts.lines > 0))
            continue;
        size_t tabs = pdx_count_byte(line, '\t');
        first_tabs = facts.lines++ == 0 ? tabs : first_tabs;
        facts.objects += line.data[0] == '{' && (cut_short || pdx_ends_with(pdx_trim(line), "}"));
        pdx_bytes cell = pdx_cut(&line, '\t');
        bool tabbed = tabs > 0 && pdx_trim(cell).size > 0;
        pdx_bytes word = pdx_cut(&cell, ' ');
        facts.tabbed += tabbed;
        facts.regular += tabbed && cell.size == 0 && tabs == first_tabs;
        facts.labelled += cell.size > 0 && is_label(word) && !pdx_same(word, previous);
        previous = word;
    }
    return facts;
}

static pdx_input_format format_by_name(const pdx_clues *clues)
{
    static const struct {
        const char *endings;
        pdx_input_format format;
    } known[] = {
        {"tsv,tab", PDX_FORMAT_TSV},         {"csv", PDX_FORMAT_CSV},
        {"jsonl,ndjson", PDX_FORMAT_JSONL},  {"trec,trectext,trecweb", PDX_FORMAT_TREC},
        {"warc,wet", PDX_FORMAT_WARC},       {"html,htm,xhtml,shtml", PDX_FORMAT_HTML},
        {"plaintext", PDX_FORMAT_PLAINTEXT},
    };
    for (size_t i = 0; i < PDX_COUNT_OF(known); i++)
        if (pdx_has_ending(clues->name, known[i].endings))
            return known[i].format;
    return clues->named && pdx_has_ending(clues->name, "json") ? PDX_FORMAT_JSONL : PDX_FORMAT_AUTO;
}

/* Source code and notes have tabs too, so a file in a directory has to be very regular. */
static pdx_input_format format_by_lines(const pdx_clues *clues)
{
    line_facts facts = study_lines(clues);
    if (clues->named ? facts.tabbed > facts.lines / 2
                     : facts.lines > 2 && facts.regular == facts.lines &&
                           !pdx_has_ending(clues->name, "txt,md,rst,c,h"))
        return PDX_FORMAT_TSV;
    if (!clues->named)
        return PDX_FORMAT_TEXT;
    if (pdx_columns_has_header(clues->head, ',') || pdx_columns_has_header(clues->head, ';'))
        return PDX_FORMAT_CSV;
    return facts.lines > 2 && facts.labelled == facts.lines ? PDX_FORMAT_PLAINTEXT
                                                            : PDX_FORMAT_TEXT;
}

pdx_input_format pdx_detect_format(const pdx_clues *clues)
{
    pdx_bytes start = skip_prologue(clues->head);
    pdx_input_format by_name = format_by_name(clues);
    if (pdx_starts_with(start, "WARC/") && start.size > 5 && pdx_is_digit(start.data[5]))
        return PDX_FORMAT_WARC;
    if (by_name == PDX_FORMAT_AUTO && is_html(start))
        return PDX_FORMAT_HTML;
    if ((by_name == PDX_FORMAT_AUTO || opens_with(start, "<doc")) && is_trec(clues, start))
        return PDX_FORMAT_TREC;
    if (opens_json(start) && (clues->named || has_document_key(clues)))
        return PDX_FORMAT_JSONL;
    if (by_name == PDX_FORMAT_TSV && memchr(start.data, '\t', start.size) == NULL &&
        (pdx_columns_has_header(start, ',') || pdx_columns_has_header(start, ';')))
        return PDX_FORMAT_CSV;
    return by_name != PDX_FORMAT_AUTO ? by_name : format_by_lines(clues);
}

const char *pdx_record_start(pdx_input_format format, const pdx_clues *clues)
{
    if (format == PDX_FORMAT_TSV || format == PDX_FORMAT_LINES || format == PDX_FORMAT_PLAINTEXT)
        return "\n";
    if (format == PDX_FORMAT_TREC && clues->head.size > 5 &&
        memcmp(clues->head.data, "<DOC>", 5) == 0)
        return "\n<DOC>";
    if (format != PDX_FORMAT_JSONL || !pdx_starts_with(clues->head, "{"))
        return NULL;
    line_facts facts = study_lines(clues);
    return facts.objects > facts.lines / 2 ? "\n{" : NULL;
}
