/* --reorder, as a user meets it. */
#include "collection.h"
#include "shell.h"

Test(reorder, changes_the_size_and_the_order_but_no_answer)
{
    test_write_families(6000);
    test_succeeds("pairdex build plain families.tsv --positions && "
                  "pairdex build i families.tsv --positions --reorder && pairdex verify i && "
                  "test $(cat i/* | wc -c) -lt $(cat plain/* | wc -c) && "
                  "pairdex merge merged plain --reorder && diff -r merged i");
    test_prints("2\n", "ls i | wc -l");
    test_succeeds(
        "ask() { pairdex query $1 f7w1 'f8w2 OR all' '\"f3w1 f3w2\"' ${@:2}; }; "
        "fails cmp -s <(ask plain) <(ask i) && cmp <(ask plain | sort) <(ask i | sort) && "
        "cmp <(ask plain --top 9000 | cut -d' ' -f1,3,5 | sort) "
        "<(ask i --top 9000 | cut -d' ' -f1,3,5 | sort)");
    test_succeeds(
        "pairdex export i i.ciff && pairdex build back i.ciff --freqs && "
        "cmp <(pairdex query i f7w1 all --top 50) <(pairdex query back f7w1 all --top 50)");
}

Test(reorder, keeps_an_order_that_it_cannot_better)
{
    test_run run = test_shell(
        "seq 3000 | awk '{print $1 \"\\tw\" int($1 / 50), \"x\" int($1 / 7)}' > d.tsv && "
        "pairdex build plain d.tsv && pairdex build i d.tsv --reorder && diff -r plain i");
    test_expect_status(run, 0);
    test_holds(run.err, "keep their order");
    test_prints("1\ta\n", "printf 'a\\tlone\\n' > one.tsv; pairdex build one one.tsv --reorder && "
                          "pairdex query one lone");
    test_succeeds("printf 'a\\t\\nb\\t\\n' > none.tsv; pairdex build none none.tsv --reorder && "
                  "pairdex delete none a b && pairdex merge none --reorder && pairdex verify none");
}

Test(reorder, refuses_more_documents_than_the_cap_allows_without_reading_on)
{
    test_refuses(1, "--reorder takes at most 2097152 documents",
                 "pairdex build i - --format lines --reorder -S 32M --quiet < <(yes 2> /dev/null)");
}
