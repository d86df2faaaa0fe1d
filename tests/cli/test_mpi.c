/* Real jobs of three ranks, on this machine alone: shared memory and loopback. */
#include <unistd.h>

#include "collection.h"
#include "shell.h"

#define MPIRUN                                                                                     \
    "mpirun --allow-run-as-root --oversubscribe --host localhost:3 -n 3 --mca plm isolated "       \
    "--mca pml ob1 --mca btl self,vader --mca btl_vader_single_copy_mechanism none "               \
    "--mca oob_tcp_if_include lo --mca orte_tmpdir_base \"$PWD/.mpi\" "                            \
    "--mca odls_base_sigkill_timeout 0 "
#define JOB MPIRUN "pairdex-mpi "

#ifdef TEST_MPI
TestSuite(mpi);
#else
TestSuite(mpi, .disabled = true);
#endif

Test(mpi, three_ranks_answer_as_one_process)
{
    test_write_collection(6000, 3000);
    test_run run = test_shell(JOB "build i docs.tsv --positions -S 64M --json");
    test_expect_status(run, 0);
    test_holds(run.out, "{\"documents\":6000,");
    test_holds(run.out, "\"segments\":3,");
    test_prints("i\ni: ok\n",
                "ls -d i*; pairdex verify i && pairdex query i -q queries | cmp - matches");
    test_succeeds(JOB "query i -q queries -o out --io-stats many && cmp out matches && "
                      "pairdex query i -q queries -o out --io-stats one && "
                      "cmp <(cut -f1-7 one) <(cut -f1-7 many)");
    test_succeeds(JOB "query i --count --op or < queries | cmp - or-counts");
    test_succeeds("pairdex build whole docs.tsv --positions && head -200 queries > some && "
                  "echo 'p:\"w1 w2\"' >> some && pairdex query whole -q some --top 20 > run && " JOB
                  "query i -q some --top 20 | cmp - run");
    test_succeeds("cmp <(pairdex query i 'w1 w9' '' --explain --json) <(" JOB
                  "query i 'w1 w9' '' --explain --json)");
}

Test(mpi, text_fields_feedback_and_anserinis_ties_are_those_of_one_process)
{
    /* Few words make many ties, and ids fall while docids rise. */
    test_succeeds("awk 'BEGIN { for (i = 0; i < 900; i++) printf \"{\\\"id\\\":\\\"%%d\\\","
                  "\\\"title\\\":\\\"w%%d\\\",\\\"text\\\":\\\"w%%d w%%d\\\"}\\n\", "
                  "900 - i, i %% 7, i %% 13, i %% 31 }' > d.jsonl && "
                  "printf '900:w0 w3\\n2:title:w1 w20\\n' > q && "
                  "options='d.jsonl --analyzer anserini --fields title,text --store' && "
                  "pairdex build one $options && " JOB "build many $options");
    static const char *const searches[] = {"--top 30 --skip-own-id --rm3 --field-weights title=2",
                                           "--top 30 --skip-own-id --scoring exact --snippets",
                                           "--op or --limit 200 --snippets"};
    for (size_t i = 0; i < sizeof searches / sizeof *searches; i++)
        test_succeeds("pairdex query one -q q %s > want && test -s want && " JOB
                      "query many -q q %s | cmp - want",
                      searches[i], searches[i]);
}

Test(mpi, vectors_reach_every_rank)
{
    test_prints("q Q0 c 1 7.500000 pairdex\nq Q0 a 2 5.000000 pairdex\n",
                "echo '{\"id\":\"a\",\"vector\":{\"x\":2}}' > 0.jsonl; "
                "echo '{\"id\":\"b\",\"vector\":{\"##y\":1}}' > 1.jsonl; "
                "echo '{\"id\":\"c\",\"vector\":{\"x\":1,\"##y\":5}}' > 2.jsonl; "
                "echo '{\"qid\":\"q\",\"vector\":{\"##y\":1,\"x\":2.5}}' > q.json; " JOB
                "build i ?.jsonl --impacts && " JOB "query i -q q.json --top 2");
}

Test(mpi, each_rank_reorders_its_shard)
{
    test_write_families(9000);
    test_succeeds(
        JOB "build i families.tsv --reorder && pairdex build plain families.tsv && "
            "pairdex verify i && pairdex query plain all f7w1 > given && " JOB
            "query i all f7w1 > new && fails cmp -s given new && cmp <(sort given) <(sort new)");
}

Test(mpi, serves_more_ranks_than_segments_and_answers_lines_as_they_come)
{
    test_build_pets("");
    test_prints("1\ta\n1\tb\n2\td\n",
                "mkfifo in; " JOB "query pets < in > out & exec 3> in; echo cat >&3; "
                "until_true test -s out; echo birds >&3; exec 3>&-; wait $! && cat out");
    test_prints("1\tx\n",
                "printf 'x\\tlone\\n' > one.tsv; " JOB "build i one.tsv && pairdex query i lone");
}

Test(mpi, a_failed_rank_is_named_and_a_rerun_reuses_the_others)
{
    test_write_collection(3000, 50);
    test_succeeds("split -n l/3 -d --additional-suffix .tsv docs.tsv part && gzip part* && "
                  "cp -p part01.tsv.gz good && printf XXXX | dd of=part01.tsv.gz bs=1 seek=5000 "
                  "conv=notrunc");
    test_run run = test_shell(JOB "build i part*");
    test_expect_status(run, 1);
    test_holds(run.err, "rank 1: part01.tsv.gz");
    test_holds(run.err, "rank 1 failed");
    cr_assert_neq(access(test_path("i"), F_OK), 0);
    run = test_shell("cp -p good part01.tsv.gz && " JOB "build i part* && ls -d i*");
    test_expect_out(run, "i\n");
    cr_assert_eq(test_occurrences(run.err, "reusing"), 2, "%s", run.err);
    test_succeeds("pairdex query i -q queries | cmp - matches");
}

Test(mpi, a_killed_rank_fails_the_job_and_the_old_index_stays)
{
    test_build_pets("");
    test_write_collection(3000, 50);
    /* Rank 2 alone waits for its stop words, in mid-build, while the others finish. */
    test_run run = test_shell(
        "mkfifo stop2; : > stop0; : > stop1; " MPIRUN
        "bash -c 'echo $$ > pid$OMPI_COMM_WORLD_RANK; "
        "exec pairdex-mpi build -f pets docs.tsv --stop-words stop$OMPI_COMM_WORLD_RANK' & "
        "until_true test -d pets.pairdex-shards/0-of-3 -a -d pets.pairdex-shards/1-of-3; "
        "ticks() { awk '{print $14 + $15}' /proc/$(<pid0)/stat; }; sleep 0.2; before=$(ticks); "
        "sleep 0.5; (($(ticks) - before < 10)) || echo a waiting rank spins; kill -9 $(<pid2); "
        "wait $!");
    test_expect_status(run, 137);
    cr_assert_str_empty(run.out);
    test_holds(run.err, "rank 2");
    test_prints("1\td\n", "pairdex query pets birds w1");
    run = test_shell(JOB "build -f pets docs.tsv --stop-words stop0 && ls -d pets*");
    test_expect_out(run, "pets\npets.tsv\n");
    cr_assert_eq(test_occurrences(run.err, "reusing"), 2, "%s", run.err);
    test_succeeds("pairdex query pets -q queries | cmp - matches");
}

Test(mpi, a_run_names_an_id_once_though_several_ranks_hold_it)
{
    test_succeeds(
        "printf 'a\\tcat x y\\nb\\tcat x y z\\n' > 0.tsv; printf 'a\\tcat cat\\n' > 1.tsv; "
        "printf 'a\\tcat x\\nc\\tcat x y z w\\n' > 2.tsv; " JOB "build i ?.tsv --freqs");
    test_prints("a 1\nb 2\nc 3\n",
                JOB "query i cat --top 3 -o run --io-stats io && cut -d' ' -f3,4 run");
    test_prints("3\n", "pairdex query i cat --top 3 | cmp - run && tail -1 io | cut -f2");
}

Test(mpi, doubts_and_refusals_are_told_once)
{
    test_build_pets("");
    test_run run = test_shell("printf '1:cat || dog\\n2:%%s\\n1:birds\\n' \"$(seq -s ' ' 10001)\" "
                              "> q; " JOB "query pets -q q --count -o out");
    test_expect_status(run, 1);
    const char *parts[] = {"engine's syntax", "repeated id", "query 2: it has too many words"};
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++)
        cr_assert_eq(test_occurrences(run.err, parts[i]), 1, "%s", run.err);
    test_prints("1\t1\n1\t1\n", "cat out");
}

Test(mpi, a_foreign_directory_of_shards_is_left_alone)
{
    static const char *const makers[] = {"mkdir $s; cp -r pets $s/0-of-3.saved",
                                         "mkdir $s; ln -s ../pets $s/0-of-3",
                                         "mkdir real; cp -r pets real/0-of-3; ln -s real $s"};
    test_build_pets("");
    for (size_t i = 0; i < sizeof makers / sizeof *makers; i++) {
        test_run run = test_shell(
            "s=i.pairdex-shards; rm -rf $s; %s; " JOB "build i pets.tsv --freqs", makers[i]);
        test_expect_status(run, 1);
        test_holds(run.err, "left alone");
        test_succeeds("diff -r pets i.pairdex-shards/0-of-3* && pairdex verify pets");
    }
}

Test(mpi, mistakes_are_reported_once)
{
    static const struct {
        const char *words, *cause;
    } cases[] = {
        {"build i pets.tsv --codec x", "--codec takes"},
        {"build i .", "inside the input"},
        {"query pets cat --top 1", "--freqs"},
        {"query pets cat -o pets/run", "pets/run"},
        {"query pets -o pets.tsv < pets.tsv", "pets.tsv"},
        {"query pets cat -o run --io-stats ./run", "would both go"},
    };
    test_build_pets("");
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        test_run run = test_shell(JOB "%s", cases[i].words);
        test_expect_status(run, 2);
        cr_assert_eq(test_occurrences(run.err, cases[i].cause), 1, "%s", run.err);
    }
    test_prints("pets\npets.tsv\n", "ls");
}
