#include "collection.h"
#include "shell.h"

Test(query, prints_matches_counts_and_json)
{
    test_build_pets("");
    test_prints("1\ta\n1\tb\n3\tb\n", "pairdex query pets cat unicorn 'dog cat'");
    test_prints("1\t2\n2\t0\n3\t3\n", "pairdex query pets cat unicorn 'dog cat' --count --op or");
    test_prints("{\"qid\":\"1\",\"query\":\"cat\",\"matches\":[\"a\",\"b\"],\"hits\":2\n"
                "{\"qid\":\"2\",\"query\":\"\",\"matches\":[],\"hits\":0\n",
                "pairdex query pets cat '' --json | sed -E 's/,\"blocks\":[0-9]+}$//'");
    test_prints("{\"qid\":\"1\",\"query\":\"unicorn\",\"hits\":0,\"blocks\":0}\n",
                "pairdex query pets unicorn --json --count");
    test_prints("1\td\n", "pairdex query pets birds -o answers && cat answers");
}

Test(query, operators_work_and_natural_questions_never_fail)
{
    test_build_pets("");
    test_prints("1\ta\n2\ta\n2\tb\n2\tc\n3\tb\n3\td\n",
                "pairdex query pets 'cat NOT dog' 'cat*' '(cat AND dog) OR birds'");
    test_prints("1\t1\n", "pairdex query pets --count --literal 'cat AND -dog'");
    test_prints("1\t0\n7\t0\n12\t0\n4\t2\n5\t2\nq\t0\n",
                "printf '%%s\\n' \"where's the bowl?\" 7: 12:/ '(cat' '\"dog' $'q\\tcaf\\xe9' | "
                "pairdex query pets --count");
}

Test(query, reads_every_kind_of_query_file)
{
    static const char *const files[][2] = {
        {"9:birds", ""},
        {"9\\tbirds\\r\\n", ""},
        {"9:2:birds\\n", "--query-format priority"},
        {"{\"_id\":\"9\",\"text\":\"birds\"}\\n", ""},
        {"<top>\\n<num> Number: 9\\n<title> -birds\\n<desc> cat\\n</top>\\n", ""},
        {"<top>\\n<num> Number: 9\\n<title> cat\\n<desc> birds\\n</top>\\n", "--query-field desc"},
    };
    test_build_pets("");
    for (size_t i = 0; i < sizeof files / sizeof *files; i++)
        test_prints("9\td\n", "printf '%s' > q && pairdex query pets -q q %s", files[i][0],
                    files[i][1]);
    test_prints(
        "9\td\n",
        "echo 9:birds | iconv -t UTF-16BE | gzip | pairdex query pets -q - --encoding UTF-16BE");
    test_prints("", "pairdex query pets < /dev/null");
    test_refuses(1, "missing", "pairdex query pets -q missing");
}

Test(query, ranks_as_a_trec_run)
{
    test_build_pets("--freqs");
    /* ln(1 + 3.5 / 1.5) / (1 + k1 (1 - b + b 2 / 4.75)) */
    test_prints("1 Q0 d 1 0.711745 pairdex\n", "pairdex query pets birds --top 5");
    test_prints("1 Q0 d 1 0.430873 pairdex\n",
                "pairdex query pets birds --top 5 --k1 2.335 --b 0.4");
    test_prints("1 Q0 d 1 0.633670 pairdex\n", "pairdex query pets birds --top 5 --b 0");
    test_prints("b 1\na 2\n",
                "pairdex query pets 'cat dog' --top 2 --exhaustive | cut -d' ' -f3,4");
    test_run run = test_shell("pairdex query pets birds --top 1 --json");
    test_holds(run.out, "\"matches\":[{\"id\":\"d\",\"score\":0.711745}],\"hits\":1,");
}

Test(query, phrases_need_positions_and_say_so_once)
{
    test_build_pets("");
    test_run run = test_shell("pairdex query pets '\"cat dog\"' '\"dog cat\"'");
    test_expect_out(run, "1\tb\n2\tb\n");
    cr_assert_eq(test_occurrences(run.err, "--positions"), 1);
    test_prints("2\tb\n", "pairdex build -f pets pets.tsv --positions && "
                          "pairdex query pets '\"cat dog\"' '\"a cat\"'");
}

Test(query, follows_the_word_rules_of_the_index)
{
    test_succeeds("echo the > stop");
    test_build_pets("--stem english --stop-words stop");
    test_prints("1\tc\n2\td\n", "rm stop && pairdex query pets barking 'the bird'");
    test_prints("1\tx\n2\tx\n3\ty\n4\ty\n",
                "printf 'x\\t新版build工具\\ny\\tStraße cafe\\xcc\\x81\\n' > d.tsv && "
                "pairdex build i d.tsv && pairdex query i 工具 build STRASSE café");
}

Test(query, ids_cannot_break_an_output)
{
    static const char docs[] = "{\"id\":\"a\\tb\\nc\\\"d\\\\e\",\"text\":\"red\"}\n"
                               "{\"id\":\"f g\",\"text\":\"red\"}\n";
    test_write("d.jsonl", docs, sizeof docs - 1);
    test_succeeds("pairdex build i d.jsonl --freqs");
    test_prints("1\ta\\tb\\nc\"d\\\\e\n1\tf g\n", "pairdex query i red");
    test_run run = test_shell("pairdex query i $'red \\t\"\\xff' --op or --json");
    test_holds(run.out, "\"matches\":[\"a\\tb\\nc\\\"d\\\\e\",\"f g\"]");
    cr_assert_null(strchr(run.out, '\xff'));
    run = test_shell("printf 'q 1\\tred\\n' | pairdex query i --top 9 | cut -d' ' -f1,3,4");
    test_expect_out(run, "q%201 a%09b%0Ac\"d\\e 1\nq%201 f%20g 2\n");
    cr_assert_eq(test_occurrences(run.err, "escaped"), 1);
}

Test(query, counts_and_blocks_do_not_depend_on_how_they_are_read)
{
    static const char *const ways[] = {"--io pread", "--buffered -j 1", "--cache 0 --depth 2",
                                       "--cache 64K -S 32M -j 3"};
    test_write_collection(20000, 100);
    test_succeeds("pairdex build i docs.tsv --block-size 1K");
    test_succeeds("pairdex query i -q queries --count --op or | cmp - or-counts");
    test_succeeds("pairdex query i -q queries --io-stats first | cmp - matches");
    test_prints("qid\thits\tblocks\tlist_blocks\tvocabulary_blocks\tname_blocks\tfull_list_blocks\t"
                "read_blocks\treads\tread_bytes\tmicros\tfreq_blocks\tposition_blocks\t"
                "text_blocks\n",
                "head -1 first");
    test_succeeds("tail -n +2 first | cut -f1,2 | cmp - and-counts");
    test_prints("100\n",
                "awk 'NF == 14 && $4 > 0 && $3 == $4 + $5 + $6 && $4 <= $7' first | wc -l");
    for (size_t i = 0; i < sizeof ways / sizeof *ways; i++)
        test_succeeds("pairdex query i -q queries --io-stats next %s | cmp - matches && "
                      "cmp <(cut -f1-7 first) <(cut -f1-7 next)",
                      ways[i]);
    test_prints("1\n", "pairdex query i w1 'w1 W1 w1' --count -o n --io-stats - | tail -2 | cut "
                       "-f2-7 | uniq | wc -l");
}

Test(query, summarises_and_explains)
{
    test_build_pets("");
    test_run run = test_shell("pairdex query pets cat dog --count --io pread --buffered");
    const char *parts[] = {
        "2 queries in", "queries/s), 4 hits", "blocks   mean", "latency  mean",
        "p99",          "pread, buffered",    "resident",      "read at opening"};
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++)
        test_holds(run.err, parts[i]);
    run = test_shell("pairdex query pets 'the mat' --explain");
    test_holds(run.out, "fetched skipped");
    test_holds(run.out, "  1 hit; ");
    test_prints("1 mat\n2 the\n",
                "pairdex query pets 'the mat' --explain | awk '$1 == \"0\" {print $4, $NF}'");
    run = test_shell("pairdex query pets 'the mat' --explain --json");
    test_holds(run.out, "\"matches\":[\"a\"],\"steps\":[{\"segment\":0,\"order\":1,");
    test_holds(run.out, "}],\"hits\":1,");
}

Test(query, answers_a_line_before_the_next_arrives)
{
    test_build_pets("");
    test_prints("1\t2\n2\t1\n", "coproc pairdex query pets --count; for word in cat birds; do "
                                "echo $word >&${COPROC[1]}; read -r -t 20 line <&${COPROC[0]}; "
                                "echo \"$line\"; done; exec {COPROC[1]}>&-; wait");
}

Test(query, no_output_lands_on_the_index_the_queries_or_the_other_output)
{
    static const char *const commands[] = {
        "-q q --io-stats ./q",
        "-o q < q",
        "-q - -o soft < hard",
        "-q /dev/stdin -o q < q",
        "-q q >> hard",
        "-q soft -o kept --io-stats hard",
        "cat -o pets/new",
        "cat --io-stats \"$(ls -d pets/* | tail -1)\"",
        "cat -o part",
        "cat >> part",
        "cat -o other/../other/new",
        "cat -o new --io-stats ./new",
        "cat -o dangling --io-stats new",
        "cat --io-stats kept >> kept",
        "cat -o kept --io-stats - >> kept",
    };
    test_build_pets("");
    test_succeeds("echo cat | tee q > kept; ln q hard; ln -s q soft; ln -s new dangling; "
                  "ln \"$(ls -dS pets/* | head -1)\" part; pairdex build other pets.tsv && "
                  "cksum q kept pets/* other/* > sums");
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++) {
        test_refuses(2, "pairdex: ", "pairdex query pets %s", commands[i]);
        test_succeeds("cksum q kept pets/* other/* | cmp - sums && test ! -e new");
    }
    test_succeeds("pairdex query pets cat -o /dev/null --io-stats /dev/null");
    test_prints("3\n",
                "pairdex query pets cat --count --io-stats /dev/stdout > both; wc -l < both");
}
