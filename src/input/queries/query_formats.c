/* Tells the format of a query file from its name and its beginning. That is done even if the user
 * gave one: the formats of lines accept any text, so a wrong one would answer other questions than
 * were meant, and nothing else would show it. */
#include "input/queries/query_formats.h"

#include "base/ascii.h"
#include "base/choice.h"
#include "input/formats/detect.h"
#include "input/formats/format.h"
#include "input/formats/tables/rows.h"
#include "input/queries/query_lines.h"
#include "input/queries/topics.h"
#include "input/stream/decompress.h"

static const char *const names[] = {"auto", "lines", "bare",   "priority",
                                    "csv",  "jsonl", "topics", "questions"};

bool pdx_query_format_parse(const char *name, pdx_query_format *format, pdx_error *err)
{
    size_t index = 0;
    if (!pdx_choose_name("query format", pdx_is(pdx_string(name), "tsv") ? "lines" : name, names,
                         PDX_COUNT_OF(names), &index, err))
        return false;
    *format = (pdx_query_format)index;
    return true;
}

static bool opens_json(pdx_bytes head)
{
    bool list = pdx_starts_with(head, "[");
    head = list ? pdx_trim(pdx_after(head, 1)) : head;
    if (!pdx_starts_with(head, "{"))
        return list && head.size == 0;
    head = pdx_trim(pdx_after(head, 1));
    return head.size == 0 || (head.data[0] == '"' && memchr(head.data, ':', head.size) != NULL);
}

/* Whether the file is a table with tabs and a header. It is not read by the rules of CSV, as a
 * quote in it opens a phrase query. */
static bool is_tsv_with_header(pdx_bytes name, pdx_bytes head)
{
    pdx_bytes row = pdx_cut(&head, '\n');
    pdx_bytes rest = row;
    bool of_topics =
        pdx_is(pdx_trim(pdx_cut(&rest, '\t')), "topic") &&
        pdx_list_place("query,text,question,title", pdx_trim(pdx_cut(&rest, '\t'))) != 0;
    return !pdx_has_ending(name, "csv") && (of_topics || pdx_has_header(row, '\t', true));
}

static pdx_query_format detect(pdx_bytes name, pdx_bytes head)
{
    if (opens_json(head) ||
        (pdx_has_ending(name, "json,jsonl,ndjson") && memchr(head.data, '{', head.size)))
        return PDX_QUERIES_JSONL;
    if (pdx_opens_topics(head))
        return PDX_QUERIES_TOPICS;
    if (pdx_has_header(head, ',', true) || pdx_has_header(head, ';', true) ||
        pdx_has_header(head, '\t', true) || is_tsv_with_header(name, head) ||
        pdx_has_quoted_cells(head) || pdx_lines_begin_with(head, "#;"))
        return PDX_QUERIES_CSV;
    if (pdx_lines_are_questions(head, '\t')) /* DPR's files of these end in .csv */
        return PDX_QUERIES_QUESTIONS;
    if (pdx_has_ending(name, "csv") || pdx_lines_are_questions(head, ',') ||
        pdx_lines_are_questions(head, ';') ||
        (pdx_has_ending(name, "tsv") && pdx_lines_begin_with(head, "#,")))
        return PDX_QUERIES_CSV;
    return pdx_lines_begin_with(head, "#:9:") ? PDX_QUERIES_PRIORITY : PDX_QUERIES_LINES;
}

/* Whether a file that looks like `detected` is read well as `given` too. */
static bool fits(pdx_query_format given, pdx_query_format detected, pdx_bytes head)
{
    bool has_ids = pdx_lines_begin_with(head, "#\t") || pdx_lines_begin_with(head, "#:");
    if (given == detected)
        return true;
    if (detected == PDX_QUERIES_LINES)
        return !has_ids || (given == PDX_QUERIES_CSV && memchr(head.data, '\t', head.size)) ||
               given == PDX_QUERIES_PRIORITY;
    if (detected == PDX_QUERIES_PRIORITY)
        return given == PDX_QUERIES_LINES;
    if (detected == PDX_QUERIES_CSV) { /* `lines` passes over a header like that of MS MARCO */
        pdx_row row =
            pdx_cut_row(&head, (pdx_dialect){'\t', false}, &(pdx_parser_options){.queries = true});
        return given == PDX_QUERIES_LINES && row.cells == 2 && row.id == 1;
    }
    return detected == PDX_QUERIES_QUESTIONS && given == PDX_QUERIES_CSV;
}

static void tell_guess(pdx_query_format format, const char *name, pdx_bytes head,
                       const pdx_observer *observer)
{
    if (format == PDX_QUERIES_PRIORITY)
        pdx_notice(observer,
                   "%s: lines are read as id:priority:text; --query-format lines reads id:text",
                   name);
    if (format == PDX_QUERIES_QUESTIONS)
        pdx_notice(observer,
                   "%s: lines are read as a question and its answers, which are left out, and are "
                   "numbered; --query-format lines reads id TAB text",
                   name);
    if (format == PDX_QUERIES_LINES && pdx_starts_with(head, ".I ") &&
        pdx_find_after(head, "\n.W").data != NULL)
        pdx_notice(observer,
                   "%s: each line is read as a query, but the file looks like SMART's topics, as "
                   "Cranfield's are; convert it to lines of id TAB text",
                   name);
    if (format == PDX_QUERIES_LINES &&
        (pdx_lines_begin_with(head, "# ") || pdx_lines_begin_with(head, "#,") ||
         pdx_lines_begin_with(head, "#. ")) &&
        memchr(head.data, '\t', head.size) == NULL && memchr(head.data, ':', head.size) == NULL)
        pdx_notice(observer,
                   "%s: the number that begins each line is read as a word of its query; an id "
                   "needs a colon or a tab after it",
                   name);
}

static const pdx_syntax *syntax_of(pdx_query_format format)
{
    const pdx_syntax *const syntaxes[] = {
        [PDX_QUERIES_LINES] = &pdx_query_lines_syntax,
        [PDX_QUERIES_BARE] = &pdx_bare_lines_syntax,
        [PDX_QUERIES_PRIORITY] = &pdx_priority_lines_syntax,
        [PDX_QUERIES_CSV] = pdx_csv_format.syntax,
        [PDX_QUERIES_JSONL] = pdx_jsonl_format.syntax,
        [PDX_QUERIES_TOPICS] = &pdx_topics_syntax,
        [PDX_QUERIES_QUESTIONS] = &pdx_question_lines_syntax,
    };
    PDX_ASSERT(format != PDX_QUERIES_AUTO && format < PDX_COUNT_OF(syntaxes));
    return syntaxes[format];
}

const pdx_syntax *pdx_query_format_choose(pdx_query_format *format, const char *name,
                                          pdx_bytes head, const pdx_parser_options *options)
{
    pdx_bytes bare_name = pdx_uncompressed_name(pdx_string(name));
    pdx_query_format detected = detect(bare_name, head);
    bool given = *format != PDX_QUERIES_AUTO;
    if (!given) {
        *format = detected;
        tell_guess(detected, name, head, options->observer);
    } else if (head.size > 0 && !fits(*format, detected, head)) {
        pdx_notice(options->observer,
                   "%s is read with --query-format %s, which does not fit: it looks like %s", name,
                   names[*format], names[detected]);
    }
    if (options->text_fields != NULL && *format != PDX_QUERIES_CSV &&
        *format != PDX_QUERIES_JSONL && *format != PDX_QUERIES_TOPICS)
        pdx_notice(options->observer,
                   "%s: its lines have no fields, so --query-field has no effect", name);
    bool tsv = !given && detected == PDX_QUERIES_CSV && is_tsv_with_header(bare_name, head);
    return tsv ? pdx_tsv_format.syntax : syntax_of(*format);
}
