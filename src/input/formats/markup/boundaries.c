/* HTML's elements are known by name. Those of SGML and XML are not, so there the place decides: an
 * element that begins in the middle of text is inline, and any other is a field. Only the names of
 * paragraphs, cells and the like make a field wherever they stand. */
#include "input/formats/markup/boundaries.h"

#include "base/ascii.h"
#include "input/formats/gaps.h"

/* A name in small letters, padded with zeros so that two are compared in a few instructions. */
typedef struct short_name {
    char bytes[12];
} short_name;

static short_name shorten(pdx_bytes name)
{
    short_name padded = {""};
    for (size_t i = 0; i < PDX_MIN(name.size, sizeof padded.bytes); i++)
        padded.bytes[i] = (char)pdx_lower(name.data[i]);
    return padded;
}

static bool is_among(pdx_bytes name, const short_name *names, size_t count)
{
    short_name wanted = shorten(name);
    for (size_t i = 0; i < count; i++)
        if (memcmp(&names[i], &wanted, sizeof wanted) == 0)
            return true;
    return false;
}

bool pdx_is_inline_tag(pdx_bytes name)
{
    static const short_name names[] = {
        {"a"},     {"span"}, {"b"},   {"i"},   {"em"},   {"strong"}, {"font"}, {"u"},      {"code"},
        {"small"}, {"big"},  {"tt"},  {"s"},   {"abbr"}, {"wbr"},    {"mark"}, {"strike"}, {"cite"},
        {"var"},   {"nobr"}, {"ins"}, {"kbd"}, {"samp"}, {"dfn"},    {"bdi"}};
    return is_among(name, names, PDX_COUNT_OF(names));
}

/* What a browser sets apart from the text around it, and TREC's TEXT. */
static bool is_block(pdx_bytes name)
{
    static const short_name names[] = {
        {"p"},          {"div"},        {"td"},      {"tr"},      {"li"},     {"text"},
        {"option"},     {"th"},         {"table"},   {"ul"},      {"ol"},     {"dl"},
        {"dt"},         {"dd"},         {"h1"},      {"h2"},      {"h3"},     {"h4"},
        {"h5"},         {"h6"},         {"hr"},      {"pre"},     {"body"},   {"caption"},
        {"blockquote"}, {"figcaption"}, {"section"}, {"article"}, {"header"}, {"footer"},
        {"nav"},        {"aside"},      {"main"},    {"form"},    {"legend"}, {"summary"},
        {"textarea"},   {"select"}};
    return is_among(name, names, PDX_COUNT_OF(names));
}

/* These end a value, but may also be the name of a book in the middle of a sentence. */
static bool is_heading(pdx_bytes name)
{
    static const short_name names[] = {{"title"}, {"head"}, {"headline"}, {"hl"}};
    return is_among(name, names, PDX_COUNT_OF(names));
}

pdx_boundary pdx_html_boundary(pdx_bytes name)
{
    if (pdx_is_inline_tag(name))
        return PDX_BOUNDARY_NONE;
    return is_block(name) || is_heading(name) ? PDX_BOUNDARY_VALUE : PDX_BOUNDARY_WORD;
}

uint32_t pdx_hash_tag_name(pdx_bytes name)
{
    uint32_t hash = 0;
    for (size_t i = 0; i < name.size; i++)
        hash = hash * 131 + (uint32_t)pdx_lower(name.data[i]);
    return hash;
}

static pdx_boundary inline_boundary(pdx_bytes name)
{
    return pdx_is_inline_tag(name) ? PDX_BOUNDARY_NONE : PDX_BOUNDARY_WORD;
}

/* A child of the record itself is a field even if it is named like HTML's <b>. */
pdx_boundary pdx_outline_open(pdx_outline *outline, pdx_bytes name, bool empty)
{
    bool running = outline->in_text || outline->open_inlines > 0;
    if (running ? !is_block(name) : outline->open_fields > 0 && pdx_is_inline_tag(name)) {
        outline->open_inlines += !empty;
        return inline_boundary(name);
    }
    *outline = (pdx_outline){.open_fields = outline->open_fields + !empty,
                             .field_hash = pdx_hash_tag_name(name)};
    return PDX_BOUNDARY_VALUE;
}

/* A field's own end tag closes it even if an inline element, such as <br>, is still open. What
 * seemed a field may prove to be the first words of a sentence, as in <name>Joe</name> left. So its
 * end makes a gap only before a line break; before another field, that one's start does. */
pdx_boundary pdx_outline_close(pdx_outline *outline, pdx_bytes name, int next)
{
    bool block = is_block(name);
    if (outline->open_inlines > 0 && !block && pdx_hash_tag_name(name) != outline->field_hash) {
        outline->open_inlines--;
        return inline_boundary(name);
    }
    *outline = (pdx_outline){.open_fields = outline->open_fields - (outline->open_fields > 0)};
    return block || next == '\n' || next == '\r' || is_heading(name) ? PDX_BOUNDARY_VALUE
                                                                     : PDX_BOUNDARY_WORD;
}

void pdx_outline_note_text(pdx_outline *outline, const pdx_text *text, uint64_t size_before)
{
    outline->in_text = outline->in_text || pdx_text_trimmed_size(text, size_before) > size_before;
}

void pdx_text_add_boundary(pdx_text *text, pdx_boundary boundary, pdx_error *err)
{
    if (boundary == PDX_BOUNDARY_VALUE)
        pdx_text_gap(text, err);
    else if (boundary == PDX_BOUNDARY_WORD)
        pdx_text_separate(text, err);
}
