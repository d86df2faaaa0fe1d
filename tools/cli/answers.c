/* Prints answers. Each form is up to four functions, for a match, a step of --explain, the end
 * of a query and its refusal; cli_answer_form_of picks them from the options. Matches are printed
 * as they arrive, so no result has to fit in memory. */
#include "answers.h"

#include <inttypes.h>

#include "console.h"
#include "escape.h"
#include "snippets.h"
#include "units.h"

static void tsv_match(cli_answer *answer, const pairdex_query *query, const pairdex_match *match)
{
    cli_put_tsv(answer->out, query->id);
    cli_put_string(answer->out, "\t");
    cli_put_tsv(answer->out, match->id);
    cli_put_string(answer->out, "\n");
}

static void tsv_snippet(cli_answer *answer, const pairdex_query *query, const pairdex_match *match)
{
    cli_put_tsv(answer->out, query->id);
    cli_put_string(answer->out, "\t");
    cli_put_tsv(answer->out, match->id);
    if (answer->args->search.top > 0)
        cli_put_real(answer->out, "\t", match->score);
    cli_put_string(answer->out, "\t");
    cli_put_tsv_snippet(answer->out, match, answer->coloured);
    cli_put_string(answer->out, "\n");
}

static void tsv_count(cli_answer *answer, const pairdex_query *query, const pairdex_result *result)
{
    cli_put_tsv(answer->out, query->id);
    cli_put_number(answer->out, "\t", result->hits);
    cli_put_string(answer->out, "\n");
}

/* trec_eval takes a line that begins with '#' for a comment, so that character is escaped there. */
static void put_run_id(cli_answer *answer, pairdex_text id, bool begins_line)
{
    size_t comment = begins_line && id.size > 0 && id.data[0] == '#';
    pairdex_text rest = {id.data + comment, id.size - comment};
    bool kept = !comment;
    if (comment)
        cli_put_string(answer->out, "%23");
    if (!comment || rest.size > 0)
        kept &= cli_put_run_field(answer->out, rest);
    if (kept || answer->warned)
        return;
    answer->warned = true;
    cli_console_warn(
        "the id '%.*s' holds white space or other bytes that a TREC run cannot; in it and "
        "others they are escaped as %%HH (--json keeps ids whole)",
        id.size < 80 ? (int)id.size : 80, id.data);
}

static void run_match(cli_answer *answer, const pairdex_query *query, const pairdex_match *match)
{
    put_run_id(answer, query->id, true);
    cli_put_string(answer->out, " Q0 ");
    put_run_id(answer, match->id, false);
    cli_put_number(answer->out, " ", answer->matches + 1);
    cli_put_real(answer->out, " ", match->score);
    cli_put_string(answer->out, " pairdex\n");
}

/* Opens the query's object, and its array of matches, unless something has done so. */
static void json_begin(cli_answer *answer, const pairdex_query *query)
{
    if (answer->matches > 0 || answer->steps > 0)
        return;
    cli_put_string(answer->out, "{\"qid\":");
    cli_put_json(answer->out, query->id);
    cli_put_string(answer->out, ",\"query\":");
    cli_put_json(answer->out, query->text);
    if (!answer->args->count)
        cli_put_string(answer->out, ",\"matches\":[");
}

static void json_match(cli_answer *answer, const pairdex_query *query, const pairdex_match *match)
{
    json_begin(answer, query);
    if (answer->matches > 0)
        cli_put_string(answer->out, ",");
    const pairdex_search_options *search = &answer->args->search;
    if (search->top == 0 && !search->snippets) {
        cli_put_json(answer->out, match->id);
        return;
    }
    cli_put_string(answer->out, "{\"id\":");
    cli_put_json(answer->out, match->id);
    if (search->top > 0)
        cli_put_real(answer->out, ",\"score\":", match->score);
    if (search->snippets)
        cli_put_json_snippet(answer->out, match);
    cli_put_string(answer->out, "}");
}

static void json_end_matches(cli_answer *answer, const pairdex_query *query)
{
    json_begin(answer, query);
    if (!answer->args->count)
        cli_put_string(answer->out, "]");
    if (answer->args->explain)
        cli_put_string(answer->out, ",\"steps\":[");
}

static uint64_t skipped_blocks(const pairdex_step *step)
{
    return step->blocks > step->fetched_blocks ? step->blocks - step->fetched_blocks : 0;
}

static const char *codec_of(const pairdex_step *step)
{
    return step->codec != NULL && step->codec[0] != '\0' ? step->codec : "-";
}

static void json_step(cli_answer *answer, const pairdex_query *query, const pairdex_step *step)
{
    cli_output *out = answer->out;
    if (answer->steps == 0)
        json_end_matches(answer, query);
    cli_put_number(out, answer->steps > 0 ? ",{\"segment\":" : "{\"segment\":", step->segment);
    cli_put_number(out, ",\"order\":", step->order);
    cli_printf(out, ",\"action\":\"%s\",\"codec\":\"%s\",\"term\":", step->action, codec_of(step));
    cli_put_json(out, step->term);
    cli_put_number(out, ",\"documents\":", step->documents);
    cli_put_number(out, ",\"bytes\":", step->size_bytes);
    cli_put_number(out, ",\"blocks\":", step->blocks);
    cli_put_number(out, ",\"fetched_blocks\":", step->fetched_blocks);
    cli_put_number(out, ",\"skipped_blocks\":", skipped_blocks(step));
    cli_put_string(out, "}");
}

static void json_done(cli_answer *answer, const pairdex_query *query, const pairdex_result *result)
{
    if (answer->steps == 0)
        json_end_matches(answer, query);
    cli_put_number(answer->out, answer->args->explain ? "],\"hits\":" : ",\"hits\":", result->hits);
    cli_put_number(answer->out, ",\"blocks\":", result->blocks);
    cli_put_string(answer->out, "}\n");
}

static void json_refused(cli_answer *answer, const pairdex_query *query, const pairdex_error *error)
{
    if (answer->matches > 0) {
        cli_put_string(answer->out, "]");
    } else {
        cli_put_string(answer->out, "{\"qid\":");
        cli_put_json(answer->out, query->id);
    }
    cli_put_string(answer->out, ",\"error\":");
    cli_put_json(answer->out, cli_text(error->message));
    cli_put_string(answer->out, "}\n");
}

static void explain_begin(cli_answer *answer, const pairdex_query *query)
{
    cli_put_string(answer->out, "query ");
    cli_put_tsv(answer->out, query->id);
    cli_put_string(answer->out, ": ");
    cli_put_tsv(answer->out, query->text);
    cli_put_string(answer->out, "\n  segment order action     documents codec             bytes  "
                                "blocks fetched skipped  term\n");
}

static void explain_step(cli_answer *answer, const pairdex_query *query, const pairdex_step *step)
{
    if (answer->steps == 0)
        explain_begin(answer, query);
    cli_printf(answer->out,
               "  %7" PRIu32 " %5" PRIu32 " %-9s %10" PRIu64 " %-12s %10" PRIu64 " %7" PRIu64
               " %7" PRIu64 " %7" PRIu64 "  ",
               step->segment, step->order, step->action, step->documents, codec_of(step),
               step->size_bytes, step->blocks, step->fetched_blocks, skipped_blocks(step));
    cli_put_tsv(answer->out, step->term);
    cli_put_string(answer->out, "\n");
}

static void explain_done(cli_answer *answer, const pairdex_query *query,
                         const pairdex_result *result)
{
    if (answer->steps == 0)
        explain_begin(answer, query);
    cli_printf(answer->out,
               "  %s %s; %s %s: %s list, %s vocabulary, %s name, %s frequency, %s position",
               CLI_COUNTED(result->hits, "hit", "hits"),
               CLI_COUNTED(result->blocks, "block", "blocks"), CLI_COUNT(result->list_blocks),
               CLI_COUNT(result->vocabulary_blocks), CLI_COUNT(result->name_blocks),
               CLI_COUNT(result->freq_blocks), CLI_COUNT(result->position_blocks));
    if (result->text_blocks > 0)
        cli_printf(answer->out, ", %s text", CLI_COUNT(result->text_blocks));
    cli_put_string(answer->out, "\n");
}

/* The names are still fetched, so that the blocks explained are those of the plain query. */
static void hide_match(cli_answer *answer, const pairdex_query *query, const pairdex_match *match)
{
    (void)answer;
    (void)query;
    (void)match;
}

cli_answer_form cli_answer_form_of(const cli_args *args)
{
    cli_answer_form form = {args->search.top > 0 ? run_match : tsv_match, NULL,
                            args->count ? tsv_count : NULL, NULL};
    if (args->json)
        form = (cli_answer_form){json_match, args->explain ? json_step : NULL, json_done,
                                 json_refused};
    else if (args->explain)
        form = (cli_answer_form){hide_match, explain_step, explain_done, NULL};
    else if (args->search.snippets)
        form.match = tsv_snippet;
    if (args->count)
        form.match = NULL;
    return form;
}
