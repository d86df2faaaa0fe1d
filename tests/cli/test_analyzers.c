/* The analyzers and their options, from a build to the answers of queries. */
#include "cli/shell.h"

static void build(const char *options, const char *documents)
{
    test_write("d.tsv", documents, strlen(documents));
    test_succeeds("pairdex build -f %s i d.tsv", options);
}

/* `ids` has a space after each. */
static void expect_ids(const char *query, const char *ids)
{
    test_prints(ids, "pairdex query i -- '%s' | cut -f 2 | tr '\\n' ' '", query);
}

Test(analyzers, code_finds_names_whole_and_by_their_parts)
{
    build("--analyzer code --positions", "c\tplain C, o direct\n"
                                         "cpp\tC++17 opens it with O_DIRECT today\n"
                                         "cs\tC# calls getUserName once\n"
                                         "py\tget_user(O_DIRECTORY) username\n");
    expect_ids("C", "c ");
    expect_ids("c++", "cpp ");
    expect_ids("C# OR C++", "cpp cs ");
    expect_ids("O_DIRECT", "cpp ");
    expect_ids("direct", "c cpp ");
    expect_ids("o_dir*", "cpp py ");
    expect_ids("getUser*", "cs ");
    expect_ids("getusername", "cs ");
    expect_ids("\"get user\"", "cs py ");
    expect_ids("\"calls get\" \"name once\"", "cs ");
    expect_ids("\"with O_DIRECT today\"", "cpp ");
    test_prints("cpp\n", "pairdex query i --top 5 O_DIRECT | awk '{print $3}'");
    test_succeeds("pairdex verify i");
}

Test(analyzers, whitespace_keeps_case_and_punctuation)
{
    build("--analyzer whitespace", "a\tCat ##ing a.b\nb\tcat a b\n");
    expect_ids("Cat", "a ");
    expect_ids("##ing a.b", "a ");
    test_prints("##ing Cat a a.b b cat\n", "pairdex terms i | cut -f 1 | paste -s -d ' '");
}

Test(analyzers, accents_are_folded_in_words_and_prefixes)
{
    build("--fold-accents --stem english --stop-words english",
          "a\tthe cafés\nb\tcafe\u0301\nc\tCafe\nd\tcaffeine\n");
    expect_ids("cafe", "a b c ");
    expect_ids("thé café", "a b c ");
    expect_ids("cáf*", "a b c d ");
}

Test(analyzers, anserini_stays_through_additions)
{
    build("--analyzer anserini", "a\tThe patient's X-rays\n");
    test_prints("patient x rai\n", "pairdex analyze i \"The patient's X-rays\"");
    test_succeeds("printf 'b\\tpatients\\n' > e.tsv && pairdex add i e.tsv && pairdex merge i");
    expect_ids("patients", "a b ");
    test_refuses(2, "the analyzers differ (anserini and code)",
                 "pairdex add --analyzer code i e.tsv");
    test_refuses(2, "folds accents", "pairdex add --fold-accents i e.tsv");
}
