/* TREC topics, in SGML or XML. End tags are often left out, so a field runs to the next tag:
 *
 *     <top>
 *     <num> Number: 051
 *     <title> Topic: Airbus subsidies      gives the id "51" and the text "Airbus subsidies"
 *     <desc> Description: ...
 *     </top> */
#include "input/queries/topics.h"

#include "base/ascii.h"
#include "input/formats/elements.h"
#include "input/formats/markup.h"

enum { KIND_TOP, KIND_TOPIC, KIND_DOC };

/* Whether an element's name, or a synonym of it, is among `fields`. CLEF puts a language before
 * the name, as in EN-title. */
static bool is_wanted(const char *fields, pdx_bytes name)
{
    static const char *const synonyms[] = {"title,query", "desc,description", "narr,narrative"};
    if (pdx_list_place(fields, name) != 0)
        return true;
    if (name.size > 3 && name.data[2] == '-')
        name = pdx_after(name, 3);
    for (size_t i = 0; i < PDX_COUNT_OF(synonyms); i++)
        for (pdx_bytes rest = pdx_string(synonyms[i]);
             rest.size > 0 && pdx_list_place(synonyms[i], name) != 0;)
            if (pdx_list_place(fields, pdx_cut(&rest, ',')) != 0)
                return true;
    return false;
}

/* Replaces the text from `from` on by `rest`, which lies in it. */
static void keep(pdx_text *text, size_t from, pdx_bytes rest)
{
    PDX_ASSERT(from + rest.size <= text->held.size);
    if (rest.size > 0)
        memmove(text->held.data + from, rest.data, rest.size);
    text->held.size = from + rest.size;
}

/* Trims the field that begins at `from` in the text, and removes a label such as "Description:". */
static void drop_label(pdx_text *text, size_t from)
{
    static const char labels[] = "Number,Topic,Description,Narrative,Domain,Summary,Concept(s),"
                                 "Concepts,Factor(s),Definition(s),Nationality";
    pdx_bytes field = pdx_trim(pdx_after(pdx_text_held(text), from));
    pdx_bytes rest = field;
    pdx_bytes label = pdx_cut(&rest, ':');
    bool labelled = label.size < field.size && pdx_list_place(labels, pdx_trim(label)) != 0;
    keep(text, from, labelled ? pdx_trim(rest) : field);
}

/* Removes the leading zeros of a number, as the relevance judgments call topic 051 "51". */
static void drop_zeros(pdx_text *id)
{
    uint64_t number = 0;
    pdx_bytes digits = pdx_trim(pdx_text_held(id));
    if (!pdx_parse_decimal(digits, &number))
        return;
    while (digits.size > 1 && digits.data[0] == '0')
        digits = pdx_after(digits, 1);
    keep(id, 0, digits);
}

/* Adds to `to`, which may be NULL, the text up to the next tag that is not one of emphasis.
 * False at the end of the topic. */
static bool take_field(pdx_markup *markup, pdx_text *to, pdx_error *err)
{
    if (to != NULL)
        pdx_text_separate(to, err);
    size_t from = to != NULL ? to->held.size : 0;
    bool more = pdx_markup_next(markup, to, err);
    while (more && pdx_is_inline_tag(pdx_markup_name(markup)))
        more = pdx_markup_next(markup, to, err);
    if (to != NULL)
        drop_label(to, from);
    return more;
}

/* Reads the topic's id and text, and returns whether it has a field for the text. With `whole`,
 * all but the id is text: CACM's topics look like documents, and have no fields. */
static bool take_fields(pdx_parser *parser, pdx_markup *markup, bool whole, pdx_error *err)
{
    const char *fields =
        parser->options.text_fields != NULL ? parser->options.text_fields : "title";
    bool found = whole;
    for (pdx_text *to = NULL; take_field(markup, to, err);) {
        pdx_bytes name = markup->closing ? pdx_string("/") : pdx_markup_name(markup);
        to = whole || is_wanted(fields, name) ? &parser->text : NULL;
        if (pdx_list_place("num,number,docno,identifier,qid", name) != 0)
            to = pdx_text_is_empty(&parser->id) ? &parser->id : NULL;
        found |= to == &parser->text;
    }
    return found;
}

static pdx_parsed next_topic(pdx_parser *parser, pdx_error *err)
{
    static const char *const names[] = {
        [KIND_TOP] = "top", [KIND_TOPIC] = "topic", [KIND_DOC] = "DOC", NULL};
    static const char *const id_attributes[] = {"number", "id", NULL};
    size_t kind = 0;
    pdx_parsed parsed = pdx_cut_element(parser, names, id_attributes, &kind, err);
    if (parsed != PDX_PARSED_RECORD)
        return parsed;
    pdx_markup markup = {.in = pdx_parser_replay(parser, &parser->aside, err)};
    bool whole = kind == KIND_DOC && parser->options.text_fields == NULL;
    bool found = markup.in != NULL && take_fields(parser, &markup, whole, err);
    parser->text.too_long |= parser->aside.too_long;
    if (pdx_text_is_empty(&parser->id))
        return pdx_malformed(parser, "the topic has no number");
    drop_zeros(&parser->id);
    if (found || parser->text.too_long)
        return PDX_PARSED_RECORD;
    return pdx_malformed(parser, parser->options.text_fields != NULL
                                     ? "the topic has no field that --query-field names"
                                     : "the topic has no title (--query-field names other fields)");
}

const pdx_syntax pdx_topics_syntax = {.next = next_topic};
