#include "base/compiler.h"
#include "collection.h"
#include "shell.h"

Test(build, summarises_on_stderr_or_as_json)
{
    test_build_pets("");
    test_run run = test_shell("pairdex build -f pets pets.tsv");
    test_expect_out(run, "");
    const char *parts[] = {"4 documents, 13 terms, 16 postings",
                           "bits per posting",
                           " run",
                           "round",
                           "of memory",
                           "of temporary files"};
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++)
        test_holds(run.err, parts[i]);
    run = test_shell("pairdex build -f pets pets.tsv --json --quiet");
    test_holds(run.out, "{\"documents\":4,\"terms\":13,\"postings\":16,\"segments\":1,");
    test_holds(run.out, "\"reused\":false}\n");
    cr_assert_str_empty(run.err);
    run = test_shell("pairdex build -f pets pets.tsv --progress");
    test_holds(run.err, "pairdex: parse  ");
}

Test(build, refusals_are_one_line_and_leave_nothing)
{
    test_build_pets("");
    test_succeeds("mkdir mine && echo keep > mine/file && : > empty.tsv");
    test_refuses(1, "missing.tsv", "pairdex build x pets.tsv missing.tsv");
    test_refuses(1, "no/such", "pairdex build no/such/x pets.tsv");
    test_refuses(1, "pets.tsv/x", "pairdex build pets.tsv/x pets.tsv");
    test_refuses(1, "nowhere", "pairdex build x pets.tsv -T nowhere --quiet");
    test_refuses(1, "no document", "pairdex build x empty.tsv --quiet");
    test_succeeds("fails pairdex build pets pets.tsv 2> said && grep -e -f said && rm said");
    test_succeeds(
        "fails pairdex build -f mine pets.tsv && fails pairdex build -f pets.tsv pets.tsv");
    const char *commands[] = {"query mine cat",    "stats mine",    "terms mine",
                              "add mine pets.tsv", "delete mine a", "merge mine",
                              "export mine x.ciff"};
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++)
        test_refuses(1, "mine", "pairdex %s", commands[i]);
    test_prints("empty.tsv\nmine\npets\npets.tsv\nfile\n4\n", "ls; ls -A mine; wc -l < pets.tsv");
}

Test(build, reads_each_format_by_detection)
{
    static const char *const files[][2] = {
        {"d.tsv", "x\\tred\\r\\ny\\tred fox"},
        {"d.csv", "id,text\\nx,red\\ny,\"red, fox\"\\n"},
        {"d.jsonl",
         "{\"id\":\"x\",\"contents\":\"red\"}\\n{\"id\":\"y\",\"contents\":\"red fox\"}"},
        {"d.json", "[{\"_id\":\"x\",\"text\":\"red\"},{\"_id\":\"y\",\"text\":\"red fox\"}]"},
        {"disk", "<DOC><DOCNO>x</DOCNO>red</DOC>\\n<DOC><DOCNO>y</DOCNO><P>red fox</P></DOC>"},
    };
    for (size_t i = 0; i < sizeof files / sizeof *files; i++)
        test_prints("1\tx\n1\ty\n2\ty\n",
                    "printf '%s' > %s && pairdex build -f i %s && pairdex query i red fox",
                    files[i][1], files[i][0], files[i][0]);
    test_prints("1\ty\n", "gzip < d.jsonl | pairdex build -f i - && pairdex query i fox");
    test_prints("1\ty\n",
                "gzip < disk > disk.z && pairdex build -f i disk.z && pairdex query i fox");
    test_prints("1\ty\n", "tar czf d.tgz d.csv && pairdex build -f i d.tgz && pairdex query i fox");
    test_prints("1\ty\n",
                "iconv -t UTF-16 d.tsv > u.tsv && pairdex build -f i u.tsv && pairdex query i fox");
}

Test(build, walks_a_directory_that_holds_the_index_a_loop_and_a_binary)
{
    test_succeeds("mkdir -p t/sub && echo red > t/a.txt && echo red fox > t/sub/b.txt && "
                  "ln -s .. t/sub/loop && cp /bin/true t/program && pairdex build t/i t");
    test_run run = test_shell("pairdex build -f t/i t && pairdex query t/i red");
    test_expect_out(run, "1\tt/a.txt\n1\tt/sub/b.txt\n");
    test_holds(run.err, "1 binary file");
}

Test(build, fields_can_be_chosen)
{
    test_succeeds("echo '{\"key\":7,\"a\":\"one\",\"b\":\"two\",\"c\":\"three\"}' > d.jsonl && "
                  "pairdex build i d.jsonl --id-field key --text-field a --text-field c");
    test_prints("1\t7\n3\t7\n", "pairdex query i one two three");
}

Test(build, xml_is_read_by_its_records_and_no_phrase_crosses_a_field)
{
    test_succeeds("echo '<all><r id=\"a\"><t>black</t><t>cat</t></r><s id=\"s\">black cat</s>"
                  "<r id=\"b\"><t>black <n>cat</n></t></r></all>' > d.xml && "
                  "pairdex build i d.xml --format xml --record r --positions");
    test_prints("1\ta\n1\tb\n2\tb\n", "pairdex query i 'black cat' '\"black cat\"'");
}

Test(build, a_damaged_archive_leaves_the_old_index)
{
    test_build_pets("");
    test_write_collection(2000, 0);
    test_succeeds("gzip -k docs.tsv && head -c 9000 docs.tsv.gz > cut.gz");
    test_refuses(1, "cut.gz", "pairdex build -f pets cut.gz --quiet");
    test_prints("1\td\n", "pairdex query pets birds");
}

Test(build, a_malformed_record_is_skipped_unless_strict)
{
    test_succeeds("printf '%%s\\n' '{\"id\":1,\"text\":\"red\"}' '{\"id\":2,\"te' "
                  "'{\"id\":3,\"text\":\"red\"}' > d.jsonl");
    test_refuses(1, "d.jsonl", "pairdex build i d.jsonl --strict --quiet");
    test_run run = test_shell("pairdex build i d.jsonl && pairdex query i red");
    test_expect_out(run, "1\t1\n1\t3\n");
    test_holds(run.err, "1 malformed record");
}

Test(build, repeated_ids_warn_or_replace_or_fail)
{
    test_succeeds("printf 'twice\\told\\nonce\\t\\ntwice\\tnew\\n' > d.tsv");
    test_refuses(1, "twice", "pairdex build i d.tsv --duplicates error --quiet");
    test_run run = test_shell("pairdex build i d.tsv && pairdex query i old new");
    test_expect_out(run, "1\ttwice\n2\ttwice\n");
    test_holds(run.err, "twice");
    test_prints("2\ttwice\n",
                "pairdex build -f i d.tsv --duplicates last && pairdex query i old new");
}

Test(build, every_codec_and_algorithm_equals_the_oracle)
{
    static const char *const variants[][2] = {
        {"--codec repair --pairs-per-round 50", "auto"},
        {"--codec repair --rules 0 --block-size 1K", "merge"},
        {"--codec repair-fixed --sampling none --bitmaps off", "skip"},
        {"--codec repair-fixed --sampling b:8 --bitmaps paper", "lookup"},
        {"--codec vbyte --sampling a:2", "svs-exp"},
        {"--codec rice --sampling a:1 --bitmaps off", "by"},
    };
    test_write_collection(3000, 60);
    for (size_t i = 0; i < sizeof variants / sizeof *variants; i++)
        test_succeeds("pairdex build -f i docs.tsv %s && pairdex verify i && "
                      "pairdex query i -q queries --intersect %s | cmp - matches",
                      variants[i][0], variants[i][1]);
}

Test(build, packs_documents)
{
    test_build_pets("--pack 2");
    test_prints("1\t1\n", "pairdex query pets --count 'mat dog'");
}

Test(build, exports_and_imports_lists)
{
    test_write_collection(500, 30);
    test_succeeds("pairdex build i docs.tsv --freqs && pairdex query i -q queries --top 5 > run");
    test_succeeds("pairdex export i i.ciff && pairdex build c i.ciff --freqs && "
                  "pairdex query c -q queries --top 5 | cmp - run");
    test_succeeds("pairdex export i - --format ciff | cmp - i.ciff");
    test_succeeds("pairdex export i i.ciff.gz && gzip -dc i.ciff.gz | cmp - i.ciff");
    test_succeeds("pairdex export i lists --format pisa && pairdex build p lists --format pisa && "
                  "pairdex query p -q queries | cmp - matches");
    test_run run = test_shell("pairdex export p p.ciff");
    test_expect_status(run, 0);
    test_holds(run.err, "frequenc");
}

/* A sanitizer's own memory would count against the cap. */
Test(build, keeps_the_least_cap_with_few_descriptors,
     .disabled = PDX_ADDRESS_SANITIZER || PDX_THREAD_SANITIZER)
{
    test_succeeds("seq 600000 | sed 's/.*/d&\\tcommon a& b&/' > d.tsv");
    test_succeeds("ulimit -n 32; command time -o kib -f %%M pairdex build i d.tsv -S 32M && "
                  "(($(<kib) <= 32768))");
    test_prints("600000\n",
                "ulimit -n 32; command time -o kib -f %%M pairdex query i common -S 32M | "
                "wc -l && (($(<kib) <= 32768))");
}

Test(build, the_peak_memory_is_not_that_of_the_parent)
{
    test_succeeds("printf 'a\\tcat\\n' > d.tsv; peak() { grep -o 'peak_memory_bytes\":[0-9]*' | "
                  "cut -d: -f2; }; "
                  "alone=$(pairdex build i d.tsv --json | peak); "
                  "heir=$( (big=$(head -c 40000000 /dev/zero | tr '\\0' x); exec pairdex build -f "
                  "i d.tsv --json) | peak); "
                  "((alone > 1000000 && heir < alone + 20000000))");
}
