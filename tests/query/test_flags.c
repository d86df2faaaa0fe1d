/* What the parser reports of a query's syntax. */
#include "query/parser/parser.h"
#include "support/scratch.h"

/* Parses for an index without segments. */
static unsigned flags_of(const char *text, bool literal)
{
    static const pdx_index empty;
    static const pdx_query_options options;
    pdx_error err = {0};
    pdx_arena arena = {.allowed_bytes = 1 << 24};
    pdx_query query = {.index = &empty,
                       .options = &options,
                       .tokenizer = pdx_tokenizer_create(NULL, &err),
                       .arena = &arena,
                       .err = &err};
    test_ok(pdx_query_parse(&query, (pdx_bytes){(const uint8_t *)text, strlen(text)}, literal),
            &err);
    pdx_tokenizer_free(query.tokenizer);
    pdx_arena_free(&arena);
    return query.flags;
}

/* Parentheses are left aside unless they are what is expected. */
static void expect(unsigned flags, const char *const *texts)
{
    for (; *texts != NULL; texts++) {
        unsigned found = flags_of(*texts, false) & (flags | ~(unsigned)PDX_QUERY_USES_GROUP);
        cr_expect_eq(found, flags, "%s has the flags %#x, not %#x", *texts, found, flags);
        cr_expect_eq(flags_of(*texts, true), flags & PDX_QUERY_NO_WORDS, "%s", *texts);
    }
}

#define EXPECT(flags, ...) expect(flags, (const char *const[]){__VA_ARGS__, NULL})

Test(flags, ordinary_text_has_none)
{
    EXPECT(0, "what is a cat?", "cats and dogs, or not", "Help! AT&T & C++", "at 12:30",
           "note: this", "2*3 is 6", "~5 kg", "5~10", "10^6", "https://example.org/a?q=x",
           "std::vector", "#metoo", "C# (language)", "a - b", "e-mail", "rm --force", "AND cat",
           "cat NOT", "6\" nails", "\"cat\"", "to be [sic]", "wait...", "这是什么?我", "안녕~",
           "C:\\temp");
}

Test(flags, operators_that_took_effect)
{
    EXPECT(PDX_QUERY_USES_BOOLEAN, "a AND b", "portland OR hotels");
    EXPECT(PDX_QUERY_USES_NOT, "do NOT enter");
    EXPECT(PDX_QUERY_USES_MINUS, "undo rm -rf", "is -5 cold");
    EXPECT(PDX_QUERY_USES_PLUS, "call +44");
    EXPECT(PDX_QUERY_USES_PHRASE, "who sang \"let it be\"", "“a b”", "\"a b\"~5", "\"a || b:c\"");
    EXPECT(PDX_QUERY_USES_PREFIX, "the A* search");
    EXPECT(PDX_QUERY_USES_GROUP, "a (b)");
}

Test(flags, the_syntax_of_other_engines)
{
    EXPECT(PDX_QUERY_FOREIGN_BOOLEAN, "a || b", "a&&b", "a !b", "!(a)", "a XOR b");
    EXPECT(PDX_QUERY_FOREIGN_WILDCARD, "*olar", "wom*n", "a wom?n", "?at", "*5", "мо*т");
    EXPECT(PDX_QUERY_FOREIGN_WILDCARD | PDX_QUERY_USES_PHRASE, "\"black ca*\"");
    EXPECT(PDX_QUERY_FOREIGN_FUZZY, "solr~1", "roam~ far");
    EXPECT(PDX_QUERY_FOREIGN_FUZZY | PDX_QUERY_USES_PHRASE, "\"a b\"~0.5");
    EXPECT(PDX_QUERY_FOREIGN_BOOST, "cat^2 dog", "(a b)^0.5");
    EXPECT(PDX_QUERY_FOREIGN_FIELD, "title:cat", "a user.name:(b)", "year:1999", "id:*");
    EXPECT(PDX_QUERY_FOREIGN_RANGE, "[1990 TO 1999]", "{a TO b}", "1990..1999");
    EXPECT(PDX_QUERY_FOREIGN_PROXIMITY, "a NEAR b", "a NEAR/3 b", "NEAR(a b)", "a ADJ2 b",
           "a W/5 b");
    EXPECT(PDX_QUERY_FOREIGN_STRUCTURED, "#combine(a b)", "#1(a b)", "#od:1(a b)");
}

Test(flags, a_query_without_words)
{
    EXPECT(PDX_QUERY_NO_WORDS, "", "  ", "???", "\"\"", "—");
}
