/* The tests on a file's name and beginning that several formats share. */
#include "input/formats/detect.h"

#include "base/ascii.h"

enum { SAMPLED_LINES = 200, BINARY_SAMPLE_BYTES = 8192 };

bool pdx_is_binary(pdx_bytes head, bool lenient)
{
    head.size = PDX_MIN(head.size, (size_t)BINARY_SAMPLE_BYTES);
    /* Most files have no control character at all, which vectors show quickly. */
    size_t i = 0;
    for (; i + sizeof(pdx_lanes) <= head.size; i += sizeof(pdx_lanes)) {
        pdx_lanes lanes = pdx_lanes_load(head.data + i);
        pdx_lane_words odd = (pdx_lane_words)((lanes < ' ') & ((lanes < '\t') | (lanes > '\r')));
        if ((odd[0] | odd[1]) != 0)
            break;
    }
    size_t controls = 0;
    for (; i < head.size; i++)
        controls += head.data[i] < ' ' && !pdx_is_space(head.data[i]) && head.data[i] != '\033';
    return pdx_count_byte(head, 0) > (lenient ? 1 + head.size / 1000 : 0) ||
           (controls > 2 && controls > head.size / 20) || pdx_starts_with(head, "%PDF-");
}

bool pdx_has_ending(pdx_bytes name, const char *endings)
{
    const uint8_t *dot = memrchr(name.data, '.', name.size);
    return dot != NULL && pdx_list_place(endings, pdx_span(dot + 1, name.data + name.size)) != 0;
}

pdx_bytes pdx_skip_prologue(pdx_bytes text)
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

bool pdx_opens_with(pdx_bytes text, const char *tag)
{
    size_t size = strlen(tag);
    return pdx_starts_with(text, tag) && text.size > size &&
           (text.data[size] == '>' || pdx_is_space(text.data[size]));
}

/* Whether a word looks like an id, such as doc17: a letter first and a digit last. */
static bool is_label(pdx_bytes word)
{
    return word.size > 1 && pdx_is_letter(word.data[0]) && pdx_is_digit(word.data[word.size - 1]);
}

pdx_line_facts pdx_study_lines(const pdx_clues *clues)
{
    pdx_line_facts facts = {0};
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

const char *pdx_record_is_line(const pdx_clues *clues)
{
    (void)clues;
    return "\n";
}
