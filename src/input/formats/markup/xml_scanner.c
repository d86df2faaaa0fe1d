/* A scanner of XML 1.0 that goes on after a fault. Comments, processing instructions and
 * declarations are dropped, CDATA sections are text, and references are decoded. A less-than sign
 * cannot stand inside a tag, so one that does ends the tag, which is marked as broken. */
#include "input/formats/markup/xml_scanner.h"

#include "base/ascii.h"
#include "input/formats/markup/entities.h"

enum { MOST_REFERENCE_BYTES = 64 };

static bool begins_name(int byte)
{
    return pdx_is_letter(byte) || byte == '_' || byte >= 0x80;
}

static void take_name(pdx_xml *xml, pdx_xml_name *name)
{
    name->size = 0;
    for (int next = pdx_window_peek(xml->in, xml->err);
         next > ' ' && next != '>' && next != '/' && next != '=' && next != '<';
         next = pdx_window_peek(xml->in, xml->err)) {
        if (name->size < sizeof name->bytes)
            name->bytes[name->size++] = (uint8_t)next;
        xml->in->at++;
    }
}

/* Declared entities are kept one after the other, each as "&name;", its value and a NUL. */
static bool take_declared_entity(pdx_xml *xml, pdx_text *to)
{
    pdx_window *in = xml->in;
    if (xml->entities == NULL || xml->entities == to || xml->entities->held.size == 0)
        return false;
    const uint8_t *end = memchr(in->at, ';', PDX_MIN(pdx_window_size(in), MOST_REFERENCE_BYTES));
    size_t size = end != NULL ? (size_t)(end + 1 - in->at) : 0;
    for (pdx_bytes rest = pdx_text_held(xml->entities); size > 0 && rest.size > 0;) {
        pdx_bytes entry = pdx_cut(&rest, '\0');
        if (entry.size >= size && memcmp(entry.data, in->at, size) == 0) {
            pdx_text_add(to, pdx_after(entry, size), xml->err);
            in->at += size;
            return true;
        }
    }
    return false;
}

/* Moves text to `to` until `stop` or a less-than sign, which it returns unconsumed. -1 at the end.
 */
static int take_text(pdx_xml *xml, pdx_text *to, uint8_t stop)
{
    for (;;) {
        int next = pdx_text_take_before(to, xml->in, '<', stop, to != NULL ? '&' : '<', xml->err);
        if (next != '&')
            return next;
        pdx_window_need(xml->in, MOST_REFERENCE_BYTES, xml->err);
        if (!take_declared_entity(xml, to))
            pdx_take_entity(to, xml->in, false, xml->err);
    }
}

static void declare_entity(pdx_xml *xml)
{
    pdx_window *in = xml->in;
    pdx_window_skip_space(in, xml->err);
    take_name(xml, &xml->key);
    int quote = pdx_window_skip_space(in, xml->err);
    if (quote != '"' && quote != '\'')
        return; /* its value is in another file, or it is one for the DTD's own use */
    in->at++;
    pdx_text_add_character(xml->entities, '&', xml->err);
    pdx_text_add(xml->entities, pdx_xml_bytes(&xml->key), xml->err);
    pdx_text_add_character(xml->entities, ';', xml->err);
    int stop = take_text(xml, xml->entities, (uint8_t)quote);
    for (; stop == '<'; stop = take_text(xml, xml->entities, (uint8_t)quote)) {
        pdx_text_take_before(NULL, in, '>', (uint8_t)quote, '>', xml->err); /* a tag in the value */
        in->at += pdx_window_peek(in, xml->err) == '>';
    }
    pdx_text_add_character(xml->entities, '\0', xml->err);
}

/* Consumes what begins with "<!" or "<?". A DOCTYPE is left at its bracket, so that the
 * declarations inside it are met one by one. */
static void take_remark(pdx_xml *xml, pdx_text *to)
{
    pdx_window *in = xml->in;
    if (pdx_window_has(in, "<![CDATA[", 9, xml->err)) {
        in->at += 9;
        in->at += pdx_text_take_to(to, in, "]]>", xml->err) ? 3 : 0;
    } else if (pdx_window_has(in, "<!--", 4, xml->err)) {
        pdx_window_skip_past(in, "-->", xml->err);
    } else if (in->at[1] == '?') {
        pdx_window_skip_past(in, "?>", xml->err);
    } else {
        if (xml->entities != NULL && pdx_window_has(in, "<!ENTITY", 8, xml->err)) {
            in->at += 8;
            declare_entity(xml);
        }
        pdx_text_take_until(NULL, in, '>', '[', xml->err);
    }
}

bool pdx_xml_next(pdx_xml *xml, pdx_text *to)
{
    pdx_window *in = xml->in;
    pdx_xml_end_tag(xml);
    while (take_text(xml, to, '<') >= 0) {
        bool more = pdx_window_need(in, 3, xml->err);
        if (more && (in->at[1] == '!' || in->at[1] == '?')) {
            take_remark(xml, to);
        } else if (more && begins_name(in->at[in->at[1] == '/' ? 2 : 1])) {
            xml->closing = in->at[1] == '/';
            in->at += 1 + xml->closing;
            take_name(xml, &xml->name);
            xml->in_tag = true;
            xml->empty = false;
            return true;
        } else {
            pdx_text_take_byte(to, in, xml->err);
        }
    }
    return false;
}

bool pdx_xml_attribute(pdx_xml *xml)
{
    pdx_window *in = xml->in;
    while (xml->in_tag) {
        int next = pdx_window_skip_space(in, xml->err);
        if (next < 0 || next == '<' || next == '>') {
            in->at += next == '>';
            xml->broken |= next != '>';
            xml->in_tag = false;
        } else if (!begins_name(next)) {
            xml->empty = next == '/';
            in->at++;
        } else {
            xml->empty = false;
            take_name(xml, &xml->key);
            if (pdx_window_skip_space(in, xml->err) == '=') {
                in->at++;
                return true;
            }
        }
    }
    return false;
}

/* A value without quotes is SGML's, and ends at a space. */
void pdx_xml_value(pdx_xml *xml, pdx_text *to)
{
    PDX_ASSERT(xml->in_tag);
    int quote = pdx_window_skip_space(xml->in, xml->err);
    if (quote != '"' && quote != '\'') {
        pdx_text_take_before(to, xml->in, ' ', '>', '<', xml->err);
        return;
    }
    xml->in->at++;
    if (take_text(xml, to, (uint8_t)quote) == quote)
        xml->in->at++;
}

void pdx_xml_end_tag(pdx_xml *xml)
{
    while (pdx_xml_attribute(xml))
        pdx_xml_value(xml, NULL);
}

pdx_bytes pdx_xml_local(const pdx_xml_name *name)
{
    const uint8_t *colon = memchr(name->bytes, ':', name->size);
    return pdx_span(colon != NULL ? colon + 1 : name->bytes, name->bytes + name->size);
}

bool pdx_xml_is(const pdx_xml_name *name, const char *list)
{
    for (pdx_bytes rest = pdx_string(list != NULL ? list : ""); rest.size > 0;) {
        pdx_bytes entry = pdx_trim(pdx_cut(&rest, ','));
        entry = pdx_after(entry, entry.size > 0 && entry.data[0] == '@');
        if (pdx_same(entry, pdx_xml_bytes(name)) || pdx_same(entry, pdx_xml_local(name)))
            return true;
    }
    return false;
}

enum { TALLIED_LEVELS = 4, MOST_TALLIES = 48 };

/* The elements of one name at one depth. */
typedef struct tally {
    pdx_xml_name name;
    size_t depth, count;
    uint64_t bytes; /* that they span together */
} tally;

/* NULL if all are taken. */
static tally *find_tally(tally *tallies, const pdx_xml_name *name, size_t depth)
{
    for (tally *at = tallies; at < tallies + MOST_TALLIES; at++) {
        if (at->count == 0)
            *at = (tally){*name, depth, 0, 0};
        if (at->depth == depth && pdx_same(pdx_xml_bytes(&at->name), pdx_xml_bytes(name)))
            return at;
    }
    return NULL;
}

static void tally_elements(pdx_bytes head, tally *tallies)
{
    pdx_window in = pdx_window_of(head);
    pdx_xml xml = {.in = &in, .err = &(pdx_error){0}};
    tally *open[TALLIED_LEVELS] = {NULL};
    size_t depth = 0;
    uint64_t from = 0;
    for (bool more = true; more; from = pdx_window_offset(&in)) {
        more = pdx_xml_next(&xml, NULL);
        pdx_xml_end_tag(&xml);
        if (more && !xml.closing && depth++ < TALLIED_LEVELS) {
            open[depth - 1] = find_tally(tallies, &xml.name, depth - 1);
            if (open[depth - 1] != NULL)
                open[depth - 1]->count++;
        }
        for (size_t i = 0; i < PDX_MIN(depth, TALLIED_LEVELS); i++)
            if (open[i] != NULL)
                open[i]->bytes += pdx_window_offset(&in) - from;
        depth -= depth > 0 && (xml.closing || xml.empty);
    }
}

bool pdx_xml_find_records(pdx_bytes head, pdx_xml_name *name)
{
    tally tallies[MOST_TALLIES] = {0};
    tally_elements(head, tallies);
    const tally *best = NULL;
    for (const tally *at = tallies; at < tallies + MOST_TALLIES; at++)
        if (at->count > 1 && at->bytes > head.size / 4 && (best == NULL || at->depth < best->depth))
            best = at;
    if (best == NULL || pdx_xml_is(&best->name, "p,para,div,sec,section,li,line,s,w,g,path"))
        return false;
    *name = best->name;
    return true;
}
