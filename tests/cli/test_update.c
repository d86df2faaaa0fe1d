#include "collection.h"
#include "shell.h"

Test(update, adds_replaces_deletes_and_compacts)
{
    test_build_pets("--positions");
    test_run run =
        test_shell("printf 'a\\tno pet\\ne\\tcat flap\\n' > more.tsv; pairdex add pets more.tsv");
    test_expect_status(run, 0);
    test_holds(run.err, "1 replaced");
    test_prints("1\tb\n1\te\n", "pairdex query pets cat");
    run = test_shell("pairdex delete pets b nobody");
    test_expect_status(run, 0);
    test_holds(run.err, "1 deleted, 1 not found");
    test_succeeds(
        "echo c > ids && pairdex delete pets --ids ids && echo d | pairdex delete pets -");
    test_holds(test_shell("pairdex merge pets --json").out,
               "{\"documents\":2,\"terms\":4,\"postings\":4,\"segments\":1,");
    test_prints("pets: ok\n1\te\n",
                "pairdex verify pets && pairdex query pets '\"cat flap\"' dog birds");
}

Test(update, additions_from_a_pipe_do_not_replace_each_other)
{
    test_succeeds("echo cat | pairdex build log --format lines -");
    test_succeeds("for format in lines lines text text html html; do "
                  "echo cat | pairdex add log --format $format - || exit; done");
    test_succeeds("for i in 1 2; do echo cat | pairdex add log /dev/stdin || exit; done");
    test_prints("1\t9\n", "pairdex query log cat --count");
}

Test(update, shards_merge_into_the_whole_and_re_encode)
{
    test_write_collection(3000, 50);
    test_succeeds("for i in 0 1 2; do pairdex build s$i docs.tsv --shard $i/3 || exit; done");
    test_succeeds("pairdex merge all s0 s1 s2 && pairdex query all -q queries | cmp - matches");
    test_succeeds("fails pairdex merge all s0 && pairdex merge -f all s0 s1 s2 --codec rice");
    test_succeeds(
        "pairdex stats all | grep 'codec.*rice' && pairdex query all -q queries | cmp - matches");
}

Test(update, different_analyzers_are_refused_by_name)
{
    test_build_pets("");
    test_succeeds("pairdex build stemmed pets.tsv --stem english");
    test_refuses(2, "stem", "pairdex merge all pets stemmed");
    test_refuses(2, "stem", "pairdex add pets pets.tsv --stem english");
}

Test(update, a_second_writer_is_refused_while_readers_go_on)
{
    test_build_pets("");
    test_write_collection(3000, 0);
    /* More than a pipe holds, so the first writer has begun to read when cat returns. */
    test_run run = test_shell(
        "mkfifo in; pairdex add pets - --format tsv < in & exec 3> in; cat docs.tsv >&3; "
        "pairdex delete pets a; echo $?; pairdex query pets birds w1; exec 3>&-; wait $!");
    test_expect_out(run, "1\n1\td\n");
    test_holds(run.err, "another");
}

Test(update, a_batch_keeps_its_snapshot)
{
    test_build_pets("");
    test_prints("1\t2\n2\t2\n1\t1\n",
                "mkfifo in; pairdex query pets --count < in > out & exec 3> in; echo cat >&3; "
                "until_true test -s out; pairdex delete pets a && pairdex merge pets; "
                "echo cat >&3; exec 3>&-; wait $! && cat out && pairdex query pets --count cat");
}

Test(update, added_lines_do_not_replace_those_with_the_same_number)
{
    test_prints("1\t1\n1\tnew:1\n",
                "echo cat > old; echo cat > new; pairdex build i old --format lines && "
                "pairdex add i new --format lines && pairdex query i cat");
}
