/* Queries that bypass the language: the lines of `terms`, and Anserini's topics. */
#include "shell.h"

static void expect_counts(const char *index)
{
    test_succeeds("pairdex terms %s > terms && test $(wc -l < terms) -gt 9 && cut -f1 terms | "
                  "pairdex query %s -q - --query-format bare --pretokenized --count | cut -f2 | "
                  "diff - <(cut -f2 terms)",
                  index, index);
}

Test(pretokenized, each_line_of_terms_finds_its_count)
{
    static const char records[] = "{\"id\":\"a\",\"my note\":\"x\\\\y \\\\ \\\\\\\\ "
                                  "a:b\",\"text\":\"AND (x \\\"q\\\" -1 #2 \\\\n\"}\n"
                                  "{\"id\":\"b\",\"my note\":\"\\\\\",\"text\":\"text:a z* "
                                  "\\u007f\\u00adz {\\\"a\\\":1} <top>\"}\n";
    (void)test_write("a.jsonl", records, sizeof records - 1);
    test_succeeds("pairdex build i a.jsonl --analyzer whitespace --freqs --fields 'my note,text'");
    expect_counts("i");
    test_succeeds("pairdex export i i.ciff && pairdex build imported i.ciff --freqs");
    expect_counts("imported");
}

Test(pretokenized, operators_that_anserinis_analyzer_ignores_are_pointed_out)
{
    test_succeeds("printf 'a\\tblack cat\\n' > a.tsv && pairdex build i a.tsv --analyzer anserini");
    test_run run = test_shell("echo 'cat -black' | pairdex query i -q - --top 1");
    test_holds(run.out, "1 Q0 a 1 ");
    test_holds(run.err, "for operators, give --op or");
    test_prints("", "echo 'cat -black' | pairdex query i -q - --top 1 --op or");
    run = test_shell("echo 'is a cat -black?' | pairdex query i -q - --top 1");
    cr_assert_null(strstr(run.err, "operators"), "%s", run.err);
}
