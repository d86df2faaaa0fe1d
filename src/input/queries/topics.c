/* TREC topics, in SGML or XML. End tags are often left out, so a field runs to the next tag:
 *
 *     <top>
 *     <num> Number: 051
 *     <title> Topic: Airbus subsidies      gives the id "51" and the text "Airbus subsidies"
 *     <desc> Description: ...
 *     </top>
 *
 * Other evaluations use other names, as in <query><qid>7</qid><content>...</content></query> or
 * <question id="7">...</question>. The element of a topic is therefore chosen for each file. */
#include "input/queries/topics.h"

#include "base/ascii.h"
#include "input/formats/detect.h"
#include "input/formats/ids.h"
#include "input/formats/markup/elements.h"
#include "input/formats/markup/markup.h"
#include "input/formats/markup/xml_scanner.h"

/* What the parser keeps from one topic of a file to the next. */
typedef struct topics_file {
    char element[sizeof(pdx_xml_name)]; /* the name of a topic, if it is none of TREC's */
    bool has_ids;                       /* a topic has had an id, so one without is malformed */
} topics_file;

/* The fields that may hold the text if no option names any, from the worst up. */
typedef enum text_rank { TEXT_NONE, TEXT_OWN, TEXT_OTHER_NAME, TEXT_WANTED } text_rank;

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

static text_rank rank_as_text(const pdx_parser *parser, pdx_bytes name)
{
    const char *fields = parser->options.text_fields;
    if (is_wanted(fields != NULL ? fields : "title", name))
        return TEXT_WANTED;
    bool is_text =
        pdx_name_place("question,querytext,questiontext,text,content,contents,keywords", name) != 0;
    return fields == NULL && is_text ? TEXT_OTHER_NAME : TEXT_NONE;
}

/* Reads the topic's id and text, and returns whether it has a field for the text. What stands in
 * the topic outside any field will do for want of a better one. With `whole`, all but the id is
 * text: CACM's topics look like documents, and have no fields. */
static bool take_fields(pdx_parser *parser, pdx_markup *markup, bool whole, pdx_error *err)
{
    pdx_text *own = parser->options.text_fields == NULL ? &parser->text : NULL;
    text_rank best = TEXT_OWN;
    size_t open = 0;
    for (pdx_text *to = own; take_field(markup, to, err);) {
        pdx_bytes name = pdx_markup_name(markup);
        bool opens = !markup->closing && !markup->empty;
        open = markup->closing ? open - (open > 0) : open + opens;
        text_rank rank = whole ? TEXT_OWN : TEXT_NONE;
        if (!whole && !markup->closing)
            rank = rank_as_text(parser, name);
        if (rank == TEXT_NONE && open == 0 && own != NULL)
            rank = TEXT_OWN;
        if (rank > best)
            pdx_text_clear(&parser->text);
        best = PDX_MAX(best, rank);
        to = rank == best ? &parser->text : NULL;
        if (opens && pdx_id_rank(name, true) != 0)
            to = pdx_text_is_empty(&parser->id) ? &parser->id : NULL;
    }
    return whole || best > TEXT_OWN || pdx_trim(pdx_text_held(&parser->text)).size > 0;
}

static pdx_parsed number_topic(pdx_parser *parser, pdx_error *err)
{
    topics_file *file = parser->state;
    if (!pdx_text_is_empty(&parser->id)) {
        file->has_ids = true;
        drop_zeros(&parser->id);
        return PDX_PARSED_RECORD;
    }
    if (file->has_ids)
        return pdx_malformed(parser, "the topic has no number");
    pdx_parser_number_record(parser, err);
    pdx_parser_tell_once(parser, &parser->told_numbered,
                         "the topic has no number, so its place in the file is its id");
    return PDX_PARSED_RECORD;
}

static pdx_parsed next_topic(pdx_parser *parser, pdx_error *err)
{
    static const char *const id_attributes[] = {"number",   "id",       "qid",         "num",
                                                "query_id", "topic_id", "question_id", NULL};
    const topics_file *file = parser->state;
    const char *const trec_names[] = {"top", "topic", "DOC", NULL};
    const char *const other_names[] = {file->element, NULL};
    const char *const *names = file->element[0] != '\0' ? other_names : trec_names;
    size_t kind = 0;
    pdx_parsed parsed = pdx_cut_element(parser, names, id_attributes, &kind, err);
    if (parsed != PDX_PARSED_RECORD)
        return parsed;
    pdx_markup markup = {.in = pdx_parser_replay(parser, &parser->aside, err), .is_query = true};
    bool whole = strcmp(names[kind], "DOC") == 0 && parser->options.text_fields == NULL;
    bool found = markup.in != NULL && take_fields(parser, &markup, whole, err);
    parser->text.too_long |= parser->aside.too_long;
    parsed = number_topic(parser, err);
    if (parsed != PDX_PARSED_RECORD || found || parser->text.too_long)
        return parsed;
    return pdx_malformed(parser, parser->options.text_fields != NULL
                                     ? "the topic has no field that --query-field names"
                                     : "the topic has no title (--query-field names other fields)");
}

static const char trec_topics[] = "top,topic,DOC";
static const char other_topics[] = "query,question,q,inex_topic";

/* Finds the first whole tag in `head` that has a name of topics. */
static bool find_known_topic(pdx_bytes head, pdx_xml_name *name)
{
    pdx_window in = pdx_window_of(head);
    pdx_xml xml = {.in = &in, .err = &(pdx_error){0}};
    while (pdx_xml_next(&xml, NULL)) {
        xml.broken = false;
        pdx_xml_end_tag(&xml);
        if (!xml.broken &&
            (pdx_xml_is(&xml.name, trec_topics) || pdx_xml_is(&xml.name, other_topics))) {
            *name = xml.name;
            return true;
        }
    }
    return false;
}

/* TREC's names are settled by the first tag, so that a topic on a pipe is answered at once. Else a
 * topic is the element that repeats, as in <item><id/><query/></item>, or a lone known one. */
static bool begin_topics(pdx_parser *parser, pdx_error *err)
{
    topics_file *file = parser->state;
    pdx_window *in = parser->in;
    pdx_xml_name name = {0};
    while (!find_known_topic(pdx_window_bytes(in), &name) && pdx_window_refill(in, err))
        continue;
    if (pdx_xml_is(&name, trec_topics))
        return true;
    pdx_window_need(in, PDX_HEAD_BYTES, err);
    pdx_xml_find_records((pdx_bytes){in->at, PDX_MIN(pdx_window_size(in), PDX_HEAD_BYTES)}, &name);
    memcpy(file->element, name.bytes, name.size);
    return true;
}

const pdx_syntax pdx_topics_syntax = {sizeof(topics_file), begin_topics, next_topic, NULL};

/* A query on a line may begin with a tag too, as in "<b> or <strong>", but has no end tag. */
bool pdx_opens_topics(pdx_bytes head)
{
    static const char *const tags[] = {"<top>", "<top ", "<topic", "<doc>", "<?xml", "<!doctype"};
    if (!pdx_starts_with(head, "<"))
        return pdx_find_after(head, "\n<top>").data != NULL;
    for (size_t i = 0; i < PDX_COUNT_OF(tags); i++)
        if (pdx_find_after(head, tags[i]).data != NULL)
            return true;
    pdx_xml_name name;
    return pdx_opens_with(head, "<queries") || pdx_opens_with(head, "<questions") ||
           (pdx_find_after(head, "</").data != NULL &&
            (find_known_topic(head, &name) || pdx_xml_find_records(head, &name)));
}
