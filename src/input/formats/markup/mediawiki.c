/* Reads MediaWiki's XML export format:
 *
 *     <page>
 *       <title>Kite</title> <id>12</id>
 *       <revision> <id>345</id> <contributor>...</contributor> <text>A bird</text> </revision>
 *       <revision> ...                    only in a dump with history
 *     </page>
 *
 * A document is the title and the text of one revision. Its id is the page's, "12", or with history
 * "12@345". It is handed over as soon as its revision ends, so a page may have any number.
 *
 * A dump does not say whether it has history. It is taken to if a page near its beginning has two
 * revisions, or if its name says so, as those of Wikimedia and WikiTeam do. Should a second
 * revision still turn up later, ids take the longer form from that page on, so none repeats. */
#include "input/formats/markup/mediawiki.h"

#include <inttypes.h>
#include <stdio.h>

#include "base/ascii.h"
#include "input/formats/detect.h"

bool pdx_is_wiki_dump(pdx_bytes head)
{
    pdx_bytes start = pdx_skip_prologue(head);
    return (pdx_opens_with(start, "<mediawiki") && pdx_find_after(start, "<page").data != NULL) ||
           (pdx_opens_with(start, "<page") && pdx_find_after(start, "<ns>").data != NULL &&
            pdx_find_after(start, "<revision>").data != NULL);
}

static bool shows_history(pdx_bytes sample, pdx_error *err)
{
    pdx_window in = pdx_window_of(sample);
    pdx_xml xml = {.in = &in, .err = err};
    size_t revisions = 0;
    while (revisions < 2 && pdx_xml_next(&xml, NULL))
        if (!xml.closing)
            revisions =
                pdx_xml_is(&xml.name, "page") ? 0 : revisions + pdx_xml_is(&xml.name, "revision");
    return revisions > 1;
}

void pdx_wiki_begin(pdx_wiki *wiki, pdx_parser *parser, pdx_error *err)
{
    const char *slash = strrchr(parser->input->name, '/');
    const char *name = slash != NULL ? slash : parser->input->name;
    wiki->page_id.most_bytes = wiki->space.most_bytes = wiki->title.most_bytes =
        parser->id.most_bytes;
    wiki->has_history = pdx_list_place(parser->options.record_name, pdx_string("revision")) != 0 ||
                        strstr(name, "-meta-history") != NULL ||
                        strstr(name, "-history.xml") != NULL ||
                        shows_history(pdx_parser_sample(parser, err), err);
}

void pdx_wiki_free(pdx_wiki *wiki)
{
    pdx_buffer_free(&wiki->page_id.held);
    pdx_buffer_free(&wiki->title.held);
    pdx_buffer_free(&wiki->space.held);
}

static const char *text_fields(const pdx_parser *parser)
{
    return parser->options.text_fields != NULL ? parser->options.text_fields : "title,text";
}

static bool is_wanted(const pdx_parser *parser, const pdx_xml_name *name)
{
    return pdx_xml_is(name, text_fields(parser)) || pdx_xml_is(name, parser->options.stored_fields);
}

/* Adds a field of the page, which each of its revisions has, if it is wanted. */
static void add_page_field(pdx_parser *parser, const char *field, const pdx_text *value,
                           pdx_error *err)
{
    pdx_bytes name = pdx_string(field);
    pdx_parser_note_name(parser, name);
    if (pdx_list_place(text_fields(parser), name) == 0 &&
        pdx_list_place(parser->options.stored_fields, name) == 0)
        return;
    pdx_parser_value(parser, name, err);
    pdx_text_add(&parser->text, pdx_text_held(value), err);
}

/* --text-field reaches only the title and what a revision holds. */
static void add_page_fields(const pdx_wiki *wiki, pdx_parser *parser, pdx_error *err)
{
    add_page_field(parser, "title", &wiki->title, err);
    if (parser->options.index_fields == NULL && parser->options.stored_fields == NULL)
        return;
    add_page_field(parser, "ns", &wiki->space, err);
    add_page_field(parser, "id", &wiki->page_id, err);
}

/* The revision's id waits in parser->key. Small exports may lack either id: the title then stands
 * in for the page's, and the revision's place in its page for its own. */
static pdx_parsed complete(const pdx_wiki *wiki, pdx_parser *parser, pdx_xml *xml)
{
    bool by_title = pdx_text_is_empty(&wiki->page_id) ||
                    pdx_list_place(parser->options.id_field, pdx_string("title")) != 0;
    pdx_bytes page = pdx_trim(pdx_text_held(by_title ? &wiki->title : &wiki->page_id));
    pdx_text_add(&parser->id, page, xml->err);
    if (wiki->has_history && wiki->revisions > 0 && page.size > 0) {
        char place[24];
        (void)snprintf(place, sizeof place, "%" PRIu64, wiki->revisions);
        pdx_bytes revision = pdx_trim(pdx_text_held(&parser->key));
        pdx_text_add_character(&parser->id, '@', xml->err);
        pdx_text_add(&parser->id, revision.size > 0 ? revision : pdx_string(place), xml->err);
    }
    return xml->broken ? pdx_malformed(parser, "a tag is not closed") : PDX_PARSED_RECORD;
}

static pdx_parsed end_revision(pdx_wiki *wiki, pdx_parser *parser, pdx_xml *xml)
{
    wiki->in_revision = false;
    wiki->depth = 1;
    pdx_window_skip_space(xml->in, xml->err);
    if (!wiki->has_history &&
        (wiki->revisions > 1 || pdx_window_has(xml->in, "<revision", 9, xml->err))) {
        wiki->has_history = true;
        pdx_parser_tell_once(parser, &parser->told_shape,
                             "this page has several revisions, so ids are PAGE@REVISION from here "
                             "on; --record revision gives all pages such ids");
    }
    return complete(wiki, parser, xml);
}

/* Acts on a start tag inside a page, and returns where the element's text goes, or NULL. */
static pdx_text *open_element(pdx_wiki *wiki, pdx_parser *parser, pdx_xml *xml)
{
    size_t depth = wiki->depth++;
    if (depth == 1 && pdx_xml_is(&xml->name, "revision")) {
        if (wiki->revisions++ > 0)
            pdx_parser_mark(parser);
        wiki->in_revision = true;
        pdx_text_clear(&parser->key);
        add_page_fields(wiki, parser, xml->err);
        return NULL;
    }
    if (depth == 1 && pdx_xml_is(&xml->name, "title"))
        return &wiki->title;
    if (depth == 1 && pdx_xml_is(&xml->name, "ns"))
        return &wiki->space;
    if (pdx_xml_is(&xml->name, "id") && depth == 1U + wiki->in_revision)
        return wiki->in_revision ? &parser->key : &wiki->page_id;
    if (!wiki->in_revision)
        return NULL;
    pdx_parser_note_name(parser, pdx_xml_local(&xml->name));
    if (!is_wanted(parser, &xml->name))
        return NULL;
    pdx_parser_value(parser, pdx_xml_local(&xml->name), xml->err);
    return &parser->text;
}

/* False if the page before was cut short inside what would have been a document. */
static bool open_page(pdx_wiki *wiki, pdx_parser *parser, pdx_xml *xml)
{
    bool whole = wiki->depth == 0 || (wiki->revisions > 0 && !wiki->in_revision);
    if (whole)
        pdx_parser_mark(parser);
    wiki->depth = !xml->empty;
    wiki->revisions = 0;
    wiki->in_revision = xml->broken = false;
    pdx_text_clear(&wiki->page_id);
    pdx_text_clear(&wiki->title);
    pdx_text_clear(&wiki->space);
    return whole;
}

/* Acts on the end of an element inside a page. PDX_PARSED_OTHER if no document ends with it. */
static pdx_parsed close_element(pdx_wiki *wiki, pdx_parser *parser, pdx_xml *xml)
{
    if (wiki->in_revision && pdx_xml_is(&xml->name, "revision"))
        return end_revision(wiki, parser, xml);
    if (!pdx_xml_is(&xml->name, "page")) {
        wiki->depth -= wiki->depth > 1;
        return PDX_PARSED_OTHER;
    }
    wiki->depth = 0;
    if (wiki->in_revision)
        return pdx_malformed(parser, "the revision has no </revision>");
    if (wiki->revisions > 0)
        return PDX_PARSED_OTHER;
    add_page_fields(wiki, parser, xml->err);
    return complete(wiki, parser, xml);
}

pdx_parsed pdx_wiki_next(pdx_wiki *wiki, pdx_parser *parser, pdx_xml *xml)
{
    static const char cut_short[] = "the page has no </page>";
    pdx_parser_mark(parser);
    xml->broken = false;
    for (pdx_text *to = NULL; pdx_xml_next(xml, to);) {
        pdx_xml_end_tag(xml);
        if (!xml->closing && pdx_xml_is(&xml->name, "page")) {
            if (!open_page(wiki, parser, xml))
                return pdx_malformed(parser, cut_short);
            to = NULL;
        } else if (to == &parser->text && !is_wanted(parser, &xml->name) &&
                   !pdx_xml_is(&xml->name, "revision,page")) {
            pdx_text_separate(to, xml->err); /* markup in the text that was not escaped */
        } else if (wiki->depth > 0) {
            to = xml->closing ? NULL : open_element(wiki, parser, xml);
            if (!xml->closing && !xml->empty)
                continue;
            to = NULL;
            pdx_parsed parsed = close_element(wiki, parser, xml);
            if (parsed != PDX_PARSED_OTHER)
                return parsed;
        }
    }
    if (wiki->depth == 0)
        return PDX_PARSED_END;
    wiki->depth = 0;
    return pdx_malformed(parser, cut_short);
}
