/* Every threaded path, with enough work to keep four threads busy. tools/test.sh also runs these on
 * a program built with ThreadSanitizer, under which Criterion itself cannot start. */
#include "collection.h"
#include "shell.h"

/* One thread has no race to find, so it never needs the slow program. */
#define ON_ONE_THREAD TEST_PROGRAM_DIR "/pairdex -j 1 "

Test(threads, build_the_same_bytes_as_one)
{
    static const char *const ways[] = {"--positions", "--codec repair-fixed --sampling b:8"};
    test_write_collection(30000, 0);
    test_succeeds("seq 250000 | sed 's/.*/x&\\tw1 y& z&/' >> docs.tsv");
    for (size_t i = 0; i < sizeof ways / sizeof *ways; i++)
        test_succeeds(ON_ONE_THREAD
                      "build -f one docs.tsv -S 48M %s && "
                      "pairdex build -f four docs.tsv -S 48M -j 4 %s && diff -r one four",
                      ways[i], ways[i]);
}

Test(threads, reorder_to_the_same_bytes_as_one)
{
    test_write_families(20000);
    test_succeeds(ON_ONE_THREAD
                  "build one families.tsv --reorder --positions && "
                  "pairdex build four families.tsv --reorder --positions -j 4 && diff -r one four");
}

Test(threads, change_and_search_an_index)
{
    static const char *const ways[] = {"--cache 0", "--cache 64K --io pread", "--buffered -S 32M",
                                       "--op or --top 20", "--explain --json --cache 0"};
    test_write_collection(20000, 200);
    test_succeeds("pairdex build i docs.tsv -j 4 --positions --block-size 1K && "
                  "pairdex add i docs.tsv -j 4 && pairdex merge i -j 4 && "
                  "pairdex query i -q queries -j 4 | cmp - matches");
    for (size_t i = 0; i < sizeof ways / sizeof *ways; i++)
        test_succeeds(ON_ONE_THREAD "query i -q queries %s > one && "
                                    "cat queries | pairdex query i -j 4 %s | cmp - one",
                      ways[i], ways[i]);
}

Test(threads, share_one_open_index)
{
    test_write_collection(20000, 30);
    test_prints("4 threads agree on 6 kinds of call\n",
                "pairdex build i docs.tsv -j 4 --freqs --store --block-size 1K && "
                "mapfile -t texts < <(cut -d : -f 2 queries) && "
                "shared_index i \"$(head -1 docs.tsv | cut -f 1)\" \"${texts[@]}\"");
}
