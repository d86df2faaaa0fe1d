#include "collection.h"
#include "shell.h"

Test(inspect, stats_has_every_promised_key)
{
    static const char *const keys[] = {
        "format_version\":2",  "codec\":\"repair\"", "documents\":4",     "terms\":13",
        "postings\":16",       "segments\":1",       "block_size\":4096", "rules\":",
        "symbols\":",          "max_rule_height\":", "total_bytes\":",    "resident_bytes\":",
        "bits_per_posting\":",
    };
    test_build_pets("");
    test_run run = test_shell("pairdex stats pets --json");
    for (size_t i = 0; i < sizeof keys / sizeof *keys; i++)
        test_holds(run.out, keys[i]);
    test_succeeds("(($(pairdex stats pets | awk '$1 == \"total_bytes\" {print $2}') == $(cat "
                  "pets/* | wc -c)))");
}

Test(inspect, terms_lists_the_term_dictionary)
{
    test_build_pets("");
    test_prints("cat\t2\ncatalogue\t1\n", "pairdex terms pets cat | cut -f1,2");
    test_prints("13\n", "pairdex terms pets | awk -F'\\t' 'NF == 4' | wc -l");
    test_prints("", "pairdex terms pets zebra");
    test_holds(test_shell("pairdex terms pets dog --json").out,
               "{\"term\":\"dog\",\"documents\":2,\"bytes\":");
}

Test(inspect, damage_is_found_and_never_answered_from)
{
    test_write_collection(5000, 300);
    test_succeeds("pairdex build i docs.tsv && pairdex verify i && cp -r i cut");
    test_succeeds("file=i/$(ls -S i | head -1); for at in 5000 20000; do "
                  "printf damage | dd of=$file bs=1 seek=$at conv=notrunc; done");
    test_run run = test_shell("pairdex verify i");
    test_expect_status(run, 1);
    cr_assert_geq(test_occurrences(run.out, "block"), 2, "%s", run.out);
    run = test_shell("pairdex query i -q queries > answers");
    test_expect_status(run, 1);
    test_holds(run.err, "block");
    test_succeeds("cmp -n $(wc -c < answers) answers matches");
    test_expect_status(test_shell("truncate -s -1 cut/$(ls -S cut | head -1); pairdex verify cut"),
                       1);
}
