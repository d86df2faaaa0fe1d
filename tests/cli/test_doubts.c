/* A batch says when it may have answered another question than was meant, and only then. */
#include "collection.h"
#include "shell.h"

/* Answers these lines, a format for printf, and returns what is on stderr before the summary. */
static const char *notices_for(const char *lines, const char *options)
{
    test_run run = test_shell("printf -- '%s' > q && pairdex query pets -q q %s 2>&1 > out | "
                              "sed -n 's/^pairdex: //p'",
                              lines, options);
    test_expect_status(run, 0);
    return run.out;
}

static void expect_one_notice(const char *lines, const char *start, const char *part)
{
    const char *said = notices_for(lines, "--top 3");
    cr_assert_eq(test_occurrences(said, "\n"), 1, "%s: %s", lines, said);
    cr_assert_eq(strncmp(said, start, strlen(start)), 0, "%s: %s", lines, said);
    test_holds(said, part);
}

Test(doubts, operators_in_natural_questions_are_pointed_out)
{
    static const char questions[] = "where did the cat sit\\nis a dog -cat a pet\\n"
                                    "what do the birds sing\\nwho sang \"the mat\" first\\n";
    test_build_pets("--positions");
    expect_one_notice(questions, "2 of 4 queries have operators (such as query 2, ", "--literal");
    cr_assert_str_empty(notices_for(questions, "--top 3 --literal"));
    expect_one_notice("does a cat NOT bark?\\n", "1 of 1 query has operators", "NOT excludes");
    expect_one_notice("a\\nb\\nc\\nd\\ne\\nf\\ng\\nh\\ni\\ncat -v\\n", "1 of 10 queries has",
                      "'-' excludes");
    expect_one_notice("cat猫はどこに座りましたか\\n\"子犬\"は何と鳴きますか\\n", "1 of 2 queries",
                      "quotes");
}

Test(doubts, deliberate_operators_are_not)
{
    test_build_pets("--positions");
    cr_assert_str_empty(notices_for("cat AND dog\\ncat -dog\\nthe cat sat\\n\"a cat\"\\n", ""));
    cr_assert_str_empty(notices_for("cat\\ndog\\ncat dog\\ncat OR dog\\n", ""));
    cr_assert_str_empty(notices_for("+the +cat -dog\\n", ""));
    cr_assert_str_empty(notices_for("where is the cat (a pet)?\\nwho barks?\\n", ""));
}

Test(doubts, another_engines_syntax_is_pointed_out)
{
    test_build_pets("--positions");
    expect_one_notice("cat || dog\\ncat\\ncat^2 dog\\n",
                      "2 of 3 queries have another engine's syntax",
                      "query 1, 'cat || dog'): the operators are AND, OR and NOT");
    expect_one_notice("cat~1\\n", "1 of 1 query has another", "fuzzy");
    test_holds(test_shell("pairdex query pets '*at'").err, "wildcard");
    cr_assert_str_empty(notices_for("cat || dog\\n", "--literal"));
}

Test(doubts, missing_words_and_missing_queries_are_pointed_out)
{
    test_succeeds("echo the > stop");
    test_build_pets("--freqs --stop-words stop");
    expect_one_notice("1:cat\\n2:\\n3:?!\\n4:The\\n5:unicorn\\n", "3 of 5 queries have no word",
                      "query 2");
    expect_one_notice("", "the input is empty", "no query");
    expect_one_notice("unicorn\\n", "no query has a match", "trec_eval");
}

Test(doubts, repeated_ids_are_pointed_out)
{
    test_build_pets("--freqs");
    expect_one_notice("7:cat\\n8:dog\\n7:birds\\n", "1 of 3 queries has a repeated id", "'birds'");
    expect_one_notice("5:cat\\nx\\tcat\\n6:cat\\n5:a\\nx\\ta\\n6:a\\n", "3 of 6 queries",
                      "query 5");
    cr_assert_str_empty(notices_for("7\\tcat\\n07\\tcat\\n8\\tcat\\n6\\tcat\\n", ""));
}

Test(doubts, ids_beyond_the_memory_are_said_to_be_unchecked)
{
    test_build_pets("");
    test_run run = test_shell("{ seq -f $'q%%g\\tx' 50000; echo $'q9\\tx'; } > q && "
                              "pairdex query pets -q q -S 32M");
    test_holds(run.err, "1 of 50001 queries has a repeated id (query q9,");
    test_holds(run.err, "were not compared");
    cr_assert_null(strstr(test_shell("pairdex query pets -q q").err, "were not compared"));
    run = test_shell("seq -f '%%g:x' 50000 | pairdex query pets -S 32M");
    cr_assert_null(strstr(run.err, "pairdex: "), "%s", run.err);
}

Test(doubts, a_query_past_a_limit_costs_only_itself)
{
    test_build_pets("--freqs");
    test_succeeds("times() { yes \"$1\" | head -$2 | tr -d '\\n' || true; }; "
                  "{ echo 1:cat; echo \"deep:$(times '(' 99)a$(times ')' 99)\"; echo 3:dog; "
                  "echo \"wide:$(seq -s ' ' 10001)\"; echo \"long:$(times 'cat ' 300000)\"; "
                  "echo 6:birds; } | sed 's/:/\\t/' > q");
    test_run run = test_shell("pairdex query pets -q q --count --quiet");
    test_expect_status(run, 1);
    cr_assert_str_eq(run.out, "1\t2\n3\t2\n6\t1\n");
    cr_assert_eq(test_occurrences(run.err, "\n"), 3, "%s", run.err);
    test_holds(run.err, "query deep: its parentheses");
    test_holds(run.err, "query wide: it has too many words");
    test_holds(run.err, "query long: it is too long");
    run = test_shell("pairdex query pets -q q --json --top 1");
    test_holds(run.out, "\n{\"qid\":\"deep\",\"error\":\"query deep: ");
    test_holds(run.err, "refused  3 more queries");
    run = test_shell("seq -s ' ' 9000 > many && pairdex build i many --freqs --format lines && "
                     "pairdex query i 5 \"$(<many)\" 7 --top 1 -S 32M | cut -d' ' -f1");
    test_expect_status(run, 1);
    test_holds(run.err, "query 2: it needs more than");
    cr_assert_str_eq(run.out, "1\n3\n");
}

Test(doubts, no_line_of_a_run_is_a_comment_to_trec_eval)
{
    test_succeeds("printf 'd#1\\tred\\n' > d.tsv && pairdex build i d.tsv --freqs");
    test_run run = test_shell("printf '{\"id\":\"%%s\",\"text\":\"red\"}\\n' '#7' '#' 'a#' | "
                              "pairdex query i --top 1 | cut -d' ' -f1,3");
    test_expect_out(run, "%237 d#1\n%23 d#1\na# d#1\n");
    cr_assert_eq(test_occurrences(run.err, "escaped"), 1);
}
