/* What the program prints of documents and texts: get, the forms of snippets, and analyze. */
#include "collection.h"
#include "shell.h"

static void build_news(const char *options)
{
    test_succeeds(
        "cat > news.jsonl <<'END'\n"
        "{\"id\":\"a\",\"title\":\"Caf\xC3\xA9 \\\"solar\\\"\",\"text\":\"x\\ty\\n\\u001b[2J\","
        "\"url\":\"u\"}\n"
        "{\"id\":\"b\",\"title\":\"\",\"text\":[\"wind\",\"solar panel\"]}\n"
        "END\n"
        "pairdex build news news.jsonl --text-field title,text %s",
        options);
}

#define DOCUMENT_A                                                                                 \
    "{\"id\":\"a\",\"fields\":{\"title\":\"Caf\xC3\xA9 \\\"solar\\\"\","                           \
    "\"text\":\"x\\ty\\n\\u001b[2J\",\"url\":\"u\"}}\n"
#define DOCUMENT_B "{\"id\":\"b\",\"fields\":{\"title\":\"\",\"text\":\"wind\\nsolar panel\"}}\n"

Test(documents, get_prints_fields_in_the_order_of_the_ids)
{
    build_news("--store-field url");
    test_prints(DOCUMENT_B DOCUMENT_A DOCUMENT_B, "pairdex get news b a b");
    test_prints(DOCUMENT_A DOCUMENT_B, "printf 'b\\r\\n' > ids; pairdex get news a --ids ids");
    test_prints(DOCUMENT_A, "echo a | pairdex get news - --buffered");
    test_prints("qid\thits\ttext_blocks\na\t1\t1\n",
                "pairdex get news a --io-stats io > out && cut -f 1,2,14 io");
}

Test(documents, an_unknown_id_fails_after_the_others)
{
    build_news("--store-field url");
    test_run run = test_shell("pairdex delete news b --quiet && pairdex get news $'\\e[2J' b a");
    test_expect_status(run, 1);
    cr_assert_str_eq(run.out, DOCUMENT_A);
    test_holds(run.err, "the id 'b'");
    cr_assert_eq(test_occurrences(run.err, "\n"), 2);
    cr_assert_null(strchr(run.err, '\033'));
}

Test(documents, text_is_refused_where_none_is_stored)
{
    test_build_pets("--freqs");
    test_refuses(2, "--store", "pairdex get pets a");
    test_refuses(2, "--store", "pairdex query pets cat --snippets");
    test_refuses(2, "--store", "pairdex query pets cat --top 1 --rm3");
    test_refuses(2, "--ids FILE", "pairdex get pets");
}

Test(documents, snippets_are_a_last_column_or_members_with_offsets_in_code_points)
{
    test_succeeds(
        "printf 'a\\tCaf\xC3\xA9 au lait\\n' > a.tsv && pairdex build i a.tsv --freqs --store");
    test_prints("1\ta\tCaf\xC3\xA9 au lait\n", "pairdex query i lait --snippets");
    test_prints("1\ta\t0.151412\tCaf\xC3\xA9 au lait\n", "pairdex query i lait --snippets --top 1");
    test_holds(
        test_shell("pairdex query i 'caf\xC3\xA9 lait' --snippets --json").out,
        "[{\"id\":\"a\",\"snippet\":\"Caf\xC3\xA9 au lait\",\"highlights\":[[0,4],[8,12]]}]");
    const char *on_terminal = "script -qec 'pairdex query i lait --snippets --quiet' /dev/null";
    test_prints("1\ta\tCaf\xC3\xA9 au \033[1;31mlait\033[m\r\n", "NO_COLOR= TERM=xterm %s",
                on_terminal);
    test_prints("1\ta\tCaf\xC3\xA9 au lait\r\n", "NO_COLOR=1 TERM=xterm %s", on_terminal);
}

Test(documents, a_single_query_has_one_line_of_summary)
{
    test_build_pets("");
    test_run run = test_shell("pairdex query pets cat --buffered --io pread");
    test_holds(run.err, "2 hits in ");
    cr_assert_eq(test_occurrences(run.err, "\n"), 1, "%s", run.err);
    test_holds(test_shell("pairdex query pets cat dog").err, "latency");
}

Test(documents, analyze_prints_a_line_for_each_text)
{
    test_build_pets("--stem english --stop-words english");
    test_prints("cat run\n\nx dog\n", "pairdex analyze pets 'The cats are running' the '-x dogs'");
    test_prints(
        "cat\n\n\ndog\n\n",
        "printf '\\xEF\\xBB\\xBFcats\\r\\n\\r\\nthe\\r\\ndogs\\r\\n\\r\\n' | pairdex analyze pets");
    test_prints("", "pairdex analyze pets < /dev/null");
    test_refuses(1, "line 1",
                 "head -c 2000000 /dev/zero | tr '\\0' a > long; pairdex analyze pets < long");
}

Test(documents, options_that_would_do_nothing_are_refused)
{
    build_news("--freqs --store");
    test_refuses(2, "--fields", "pairdex query news solar --top 1 --field-weights title=2");
    test_refuses(2, "--rm3", "pairdex query news solar --top 1 --fb-docs 3");
    test_refuses(2, "--top", "pairdex query news solar --scoring exact");
    test_refuses(2, "--snippets", "pairdex query news solar --count --snippets");
    test_refuses(2, "--impacts", "pairdex build other news.jsonl --impacts --stem english");
    test_succeeds("pairdex build -f news news.jsonl --freqs --fields title --fields text");
    test_refuses(2, "title,text", "pairdex query news solar --top 1 --field-weights body=2");
    test_refuses(2, "NAME=WEIGHT", "pairdex query news solar --top 1 --field-weights title=-1");
}
