/* Anserini's scoring, --skip-own-id and --rm3, as a user runs them. */
#include "shell.h"

/* 5,000 documents tie, far more than the buffer of hits holds. Their ids come in no order, and
 * differ only after 300 bytes. */
Test(ranking, ties_go_by_id_also_at_the_cut_and_across_segments)
{
    test_succeeds(
        "seq 5000 | awk '{ printf \"%%0300d%%d\\tcat\\n\", 0, $1 * 7919 %% 5003 }' >all.tsv\n"
        "head -3000 all.tsv >a.tsv; tail -2000 all.tsv >b.tsv\n"
        "pairdex build i a.tsv --freqs && pairdex add i b.tsv");
    test_succeeds("cut -f1 all.tsv | LC_ALL=C sort >sorted\n"
                  "for k in 1 1100; do pairdex query i cat --top $k --scoring anserini -S 32M |"
                  " cut -d' ' -f3 | cmp - <(head -$k sorted) || exit; done");
}

/* More documents share the least id than a round of ranking takes. */
Test(ranking, ties_that_share_an_id_do_not_hide_the_next)
{
    test_succeeds("{ printf 'c\\tcat\\nb\\tcat\\n'; seq 9000 | sed 's/.*/a\\tcat/'; } >d.tsv\n"
                  "pairdex build i d.tsv --freqs");
    test_prints("a\nb\n", "pairdex query i cat --top 2 --scoring anserini | cut -d' ' -f3");
}

/* In one byte, lengths of 264 and 279 are the same, so all documents tie. The least id comes last,
 * in blocks whose stored bounds are below that score. With a huge k1, rounding errors are large. */
Test(ranking, pruning_allows_for_anserinis_lengths_and_rounding)
{
    test_succeeds(
        "seq 1999 -1 1000 | awk '{ printf \"%%d\\tcat\", $1\n"
        " for (i = $1 > 1500 ? 264 : 279; i > 1; i--) printf \" x\"; print \"\" }' >d.tsv\n"
        "pairdex build i d.tsv --freqs");
    test_prints("1000\n",
                "for o in '' '--b 1' '--b 0 --k1 '{98,87,79,72}0000; do\n"
                "pairdex query i cat --top 1 --scoring anserini $o; done | cut -d' ' -f3 | uniq");
}

/* The scores are those that Anserini's own tests state for these three documents. */
Test(ranking, anserini_scoring_is_the_default_with_its_analyzer)
{
    test_succeeds(
        "printf 'c\\tThis is head very simple text\\nb\\tHEAD simple enough text text text\\n"
        "a\\thead text 01/30/03 content\\nblank\\tthe\\n' >d.tsv\n"
        "pairdex build i d.tsv --analyzer anserini");
    test_prints("b 0.343200\nc 0.333400\na 0.068700\n",
                "pairdex query i 'simple text' --top 9 | cut -d' ' -f3,5");
}

Test(ranking, the_own_document_is_dropped_after_the_cut_and_the_spreading)
{
    test_succeeds("printf 'c\\tcat\\nb\\tcat\\na\\tcat\\nd\\tcat\\ne\\tdog\\n' >d.tsv\n"
                  "printf 'b\\tcat\\n' >q.tsv; pairdex build i d.tsv --freqs");
    test_prints(
        "a 1 0.151400\nc 2 0.151398\n",
        "pairdex query i -q q.tsv --top 3 --skip-own-id --scoring anserini | cut -d' ' -f3-5");
    test_prints("c 1\na 2\n", "pairdex query i -q q.tsv --top 3 --skip-own-id | cut -d' ' -f3,4");
}

Test(ranking, feedback_needs_stored_text)
{
    test_succeeds("printf 'a\\tcat\\n' >d.tsv; pairdex build i d.tsv --freqs");
    test_refuses(2, "--store", "pairdex query i cat --top 3 --rm3");
}

Test(ranking, feedback_takes_words_of_any_script_under_the_exact_scoring)
{
    test_succeeds("{ printf 'a\\tcat кошка\\nb\\tкошка\\n'; seq 30 | sed 's/$/\\tdog/'; } >d.tsv\n"
                  "pairdex build i d.tsv --freqs --store");
    test_prints("a\nb\n", "pairdex query i cat --top 9 --rm3 | cut -d' ' -f3");
    test_prints("a\n", "pairdex query i cat --top 9 --rm3 --scoring anserini | cut -d' ' -f3");
}

/* `steady` is the most frequent word of the whole document, and of no stretch of it. */
Test(ranking, feedback_counts_a_document_with_more_terms_than_its_table_holds)
{
    test_succeeds("{ printf 'huge\\tcat'; seq 70000 | awk '{ printf \" t%%d\", $1 }"
                  " $1 %% 10000 == 1 { printf \" steady\" }"
                  " $1 %% 20000 == 5 { for (i = 0; i < 6; i++) printf \" burst%%d\", $1 }'\n"
                  "printf '\\nfriend\\tsteady\\nstranger\\tburst5 burst20005 burst60005\\n'\n"
                  "seq 30 | sed 's/$/\\tdog/'; } >d.tsv; pairdex build i d.tsv --freqs --store");
    test_prints("friend\nhuge\n",
                "pairdex query i cat --top 9 --rm3 --fb-terms 1 -S 32M | cut -d' ' -f3 | sort");
}
