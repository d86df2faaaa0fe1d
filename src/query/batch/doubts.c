/* Counts and words a batch's doubts.
 *
 * Only operators need judgement. In "can I undo rm -rf" the dash excludes "rf", which nobody
 * meant; in a file of Boolean queries it is just what was meant. The text of one query cannot tell,
 * but the rest of its batch can: see look_unmeant. */
#include "query/batch/doubts.h"

#include <inttypes.h>
#include <stdio.h>

#include "base/ascii.h"
#include "query/query_flags.h"

enum { SHOWN_ID_BYTES = 60, SHOWN_TEXT_BYTES = 100, SENTENCE_WORDS = 3, COUNTED_BYTES = 1024 };

typedef struct remark {
    unsigned flag;    /* a pdx_query_flag */
    const char *text; /* what the notice says of it */
} remark;

/* Those that change an answer most come first. */
static const remark operator_effects[] = {
    {PDX_QUERY_USES_MINUS, "'-' excludes a word"},
    {PDX_QUERY_USES_NOT, "NOT excludes a word"},
    {PDX_QUERY_USES_PHRASE, "quotes require a phrase"},
    {PDX_QUERY_USES_PLUS, "'+' requires a word"},
    {PDX_QUERY_USES_PREFIX, "'*' makes a prefix"},
    {PDX_QUERY_OPERATORS, "AND or OR joins words"},
};

static const remark foreign_advice[] = {
    {PDX_QUERY_FOREIGN_BOOLEAN, "the operators are AND, OR and NOT"},
    {PDX_QUERY_FOREIGN_WILDCARD, "the only wildcard is '*' at the end of a word"},
    {PDX_QUERY_FOREIGN_FUZZY, "there is no fuzzy matching; ~N only follows a phrase in quotes"},
    {PDX_QUERY_FOREIGN_BOOST, "to weigh a word more, repeat it"},
    {PDX_QUERY_FOREIGN_FIELD, "the index has no such field; name its fields with build --fields"},
    {PDX_QUERY_FOREIGN_RANGE, "there are no ranges"},
    {PDX_QUERY_FOREIGN_PROXIMITY, "for words near each other, write \"a b\"~N"},
    {PDX_QUERY_FOREIGN, "the operators are AND, OR, NOT, +, -, quotes and a final '*'"},
};

/* The last remark of a table covers every flag of its kind. */
static const char *remark_on(const remark *remarks, unsigned flags)
{
    while ((remarks->flag & flags) == 0)
        remarks++;
    return remarks->text;
}

/* How much of a text to show: at most `most_bytes`, and only whole UTF-8 characters. */
static int shown_bytes(pairdex_text text, size_t most_bytes)
{
    size_t size = PDX_MIN(text.size, most_bytes);
    while (size > 0 && size < text.size && ((uint8_t)text.data[size] & 0xC0) == 0x80)
        size--;
    return (int)size;
}

static void set_example(pdx_doubt *doubt, const pairdex_query *query, unsigned flags)
{
    doubt->flags = flags;
    (void)snprintf(doubt->example, sizeof doubt->example, "query %.*s, '%.*s%s'",
                   shown_bytes(query->id, SHOWN_ID_BYTES), query->id.data,
                   shown_bytes(query->text, SHOWN_TEXT_BYTES), query->text.data,
                   query->text.size > SHOWN_TEXT_BYTES ? "..." : "");
}

static void count(pdx_doubt *doubt, const pairdex_query *query, unsigned flags)
{
    if (doubt->count++ == 0)
        set_example(doubt, query, flags);
}

/* A rough count, of its beginning. Scripts without spaces, from Thai to Han, take three bytes a
 * character in UTF-8, and two such characters pass for a word. */
static uint64_t count_words(pdx_bytes text)
{
    uint64_t spaced = 0, wide = 0;
    for (size_t i = 0; i < PDX_MIN(text.size, (size_t)COUNTED_BYTES); i++) {
        spaced += text.data[i] > ' ' && (i == 0 || text.data[i - 1] <= ' ');
        wide += (text.data[i] & 0xF0) == 0xE0;
    }
    return PDX_MAX(spaced, wide / 2);
}

/* It ends with a question mark: the Latin, the full-width or the Arabic one. */
static bool is_question(pdx_bytes text)
{
    return pdx_ends_with(text, "?") || pdx_ends_with(text, "\xEF\xBC\x9F") ||
           pdx_ends_with(text, "\xD8\x9F");
}

bool pdx_doubts_note(pdx_doubts *doubts, const pairdex_query *query, unsigned flags, pdx_error *err)
{
    pdx_bytes text = pdx_trim(pdx_api_bytes(query->text));
    bool repeated = false;
    doubts->queries++;
    doubts->questions += is_question(text);
    if (flags & PDX_QUERY_OPERATORS)
        count(&doubts->operators, query, flags);
    else if (flags & PDX_QUERY_IGNORED_OPERATORS)
        count(&doubts->ignored, query, flags);
    else
        doubts->plain_words += count_words(text);
    if (flags & PDX_QUERY_FOREIGN)
        count(&doubts->foreign, query, flags);
    if (flags & PDX_QUERY_NO_WORDS)
        count(&doubts->wordless, query, flags);
    if (!pdx_seen_ids_add(&doubts->ids, pdx_api_bytes(query->id), &repeated, err))
        return false;
    if (repeated)
        count(&doubts->repeats, query, flags);
    return true;
}

/* Operators look unmeant if most queries are questions; if at most a tenth of the queries have any;
 * or if at most half have, and the others are as long as sentences. */
static bool look_unmeant(const pdx_doubts *doubts)
{
    uint64_t fired = doubts->operators.count + doubts->ignored.count,
             plain = doubts->queries - fired;
    return 2 * doubts->questions > doubts->queries || 10 * fired <= doubts->queries ||
           (fired <= plain && doubts->plain_words >= SENTENCE_WORDS * plain);
}

/* Says "2 of 50 queries have WHAT (query 7, 'text'): DETAIL ADVICE". */
static void tell(const pdx_doubts *doubts, const pdx_observer *observer, const pdx_doubt *doubt,
                 const char *what, const char *detail, const char *advice)
{
    pdx_notice(observer, "%" PRIu64 " of %" PRIu64 " %s %s %s (%s%s): %s%s", doubt->count,
               doubts->queries, doubts->queries == 1 ? "query" : "queries",
               doubt->count == 1 ? "has" : "have", what, doubt->count == 1 ? "" : "such as ",
               doubt->example, detail, advice);
}

void pdx_doubts_tell(const pdx_doubts *doubts, const pdx_observer *observer)
{
    if (doubts->queries == 0)
        pdx_notice(observer, "the input is empty: it holds no query");
    if (doubts->operators.count > 0 && look_unmeant(doubts))
        tell(doubts, observer, &doubts->operators, "operators",
             remark_on(operator_effects, doubts->operators.flags),
             "; if the queries are plain text, give --literal");
    if (doubts->ignored.count > 0 && !look_unmeant(doubts))
        tell(doubts, observer, &doubts->ignored, "operators that were read as plain text",
             "the anserini analyzer ranks a bag of words, as Anserini does",
             "; for operators, give --op or");
    if (doubts->foreign.count > 0)
        tell(doubts, observer, &doubts->foreign, "another engine's syntax, read as plain text",
             remark_on(foreign_advice, doubts->foreign.flags), "");
    if (doubts->wordless.count > 0)
        tell(doubts, observer, &doubts->wordless, "no word to search for",
             "a query that is empty, or all punctuation and stop words, matches nothing", "");
    if (doubts->repeats.count > 0)
        tell(doubts, observer, &doubts->repeats, "a repeated id",
             "the answers under one id cannot be told apart, and trec_eval may refuse the run", "");
    if (doubts->ids.forgotten > 0)
        pdx_notice(observer,
                   "the memory cap had room for %" PRIu64 " query ids, so the last %" PRIu64
                   " were not compared with each other; raise -S for that",
                   doubts->ids.remembered, doubts->ids.forgotten);
}

void pdx_doubts_free(pdx_doubts *doubts)
{
    pdx_seen_ids_free(&doubts->ids);
}
