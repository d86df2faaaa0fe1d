#include <stdio.h>
#include <stdlib.h>

#include "cli/options.h"
#include "collection.h"
#include "shell.h"

Test(usage, every_command_has_help_with_an_example)
{
    for (const cli_command *command = cli_commands; command->name != NULL; command++) {
        test_run run = test_shell("pairdex %s --help", command->name);
        test_expect_status(run, 0);
        test_holds(run.out, "\nExample");
        test_holds(run.out, "--memory");
        cr_assert_str_empty(run.err);
    }
    test_succeeds("pairdex --help | grep '^  verify'");
    test_succeeds("cmp <(pairdex help query) <(pairdex query -h)");
    test_prints("pairdex 1.1.0\n", "pairdex --version");
}

Test(usage, mistakes_get_one_line_and_status_2)
{
    static const char *const cases[][2] = {
        {"", "no command"},
        {"biuld", "did you mean 'build'?"},
        {"frobnicate", "--help"},
        {"build", "usage: pairdex build"},
        {"build x", "INPUT"},
        {"build '' y", "empty"},
        {"stats x y", "too many"},
        {"build x y --postions", "did you mean '--positions'?"},
        {"build x y --mem 1G", "did you mean '--memory'?"},
        {"build x y --top 3", "option of query, not of build"},
        {"--count query x", "must follow its command"},
        {"build x y --codec vbytes", "did you mean 'vbyte'?"},
        {"build x y --codec", "needs a value"},
        {"build x y --stem --freqs", "needs a value"},
        {"build x y --freqs=1", "takes no value"},
        {"build x y -S 31M", "at least 32M"},
        {"build x y -S 0", "at least 32M"},
        {"build x y -S 64X", "takes a size"},
        {"build x y -S -64M", "takes a size"},
        {"build x y -S 99999999999T", "too large"},
        {"build x y -j 0", "at least 1"},
        {"build x y -j 4294967296", "too large"},
        {"build x y --shard 3/3", "I/N"},
        {"build x y --shard 1", "I/N"},
        {"query x -cat", "'--'"},
        {"query x cat -q file", "not both"},
        {"query x --top 1.5", "whole number"},
        {"query x --top 3 --count", "exclude"},
        {"query x --k1 2", "need --top"},
        {"query x --top 3 --b 1.5", "at most 1"},
        {"query x --top 3 --k1 nan", "a number"},
        {"delete x", "--ids"},
        {"export x out", "--format"},
        {"build x y $'--a\\nb'", "--a?b"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        test_refuses(2, cases[i][1], "pairdex %s", cases[i][0]);
    test_prints("", "ls");
}

Test(usage, values_that_the_library_checks_are_usage_errors_too)
{
    test_build_pets("");
    test_refuses(2, "c:3", "pairdex build x pets.tsv --sampling c:3");
    test_refuses(2, "klingon", "pairdex build x pets.tsv --stem klingon");
    test_refuses(2, "block", "pairdex build x pets.tsv --block-size 1000");
    test_refuses(2, "no-such", "pairdex build x pets.tsv --encoding no-such");
    test_refuses(2, "--freqs", "pairdex query pets cat --top 3");
    test_refuses(2, "--sampling", "pairdex query pets 'cat dog' --intersect lookup");
    test_prints("pets\npets.tsv\n", "ls");
}

Test(usage, options_stand_anywhere_and_take_every_spelling)
{
    test_build_pets("");
    test_succeeds("pairdex -j1 build -fS64m pets --memory=1.5G pets.tsv -S 2GiB --threads 2");
    test_prints("1\t2\n", "pairdex query --count pets cat");
    test_prints("1\ta\n", "pairdex query pets '-dog cat'");
    test_prints("1\t0\n", "pairdex query --count --literal pets -- --count");
}

Test(usage, the_reference_names_every_option)
{
    char *page = test_read(TEST_SOURCE_DIR "/../docs/commands.md", NULL);
    for (const cli_option *option = cli_options; option->name != NULL; option++) {
        char name[64];
        (void)snprintf(name, sizeof name, "--%s%c", option->name,
                       option->kind == CLI_FLAG ? '`' : ' ');
        cr_expect(strstr(page, name) != NULL, "docs/commands.md lacks %s", name);
    }
    free(page);
}

static test_run complete(const char *words)
{
    return test_shell("source '%s/../packaging/pairdex.bash'; COMP_WORDS=(pairdex %s); "
                      "COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _pairdex; echo \"${COMPREPLY[*]}\"",
                      TEST_SOURCE_DIR, words);
}

Test(usage, bash_completes_commands_options_and_values)
{
    test_expect_out(complete("ve"), "verify\n");
    test_expect_out(complete("build --po"), "--positions\n");
    test_expect_out(complete("query x --io"), "--io-stats --io\n");
    test_expect_out(complete("build --codec rep"), "repair repair-fixed\n");
    test_expect_out(complete("build --format = p"), "plaintext parquet pisa\n");
    test_expect_out(complete("export --format ''"), "ciff pisa\n");
    test_expect_out(complete("query --io-stats ''"), "\n");
}
