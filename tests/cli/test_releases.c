/* The two promises, from the shell: a program of release 1.0.0 runs, and the fixtures of format 2
 * give back each kind of data that is new in it. The expected outputs follow from the rules in
 * tools/make-fixtures.sh. */
#include "collection.h"
#include "shell.h"

#define V2 "cd " TEST_SOURCE_DIR "/compat/v2 && "

Test(releases, a_program_of_the_first_release_runs_on_this_library)
{
    test_build_pets("");
    test_prints("3 documents\ncat 2\ncatalogue 1\nskipped birds\n"
                "7 b 0.000\n7 c 0.000\n2 hits\n1 a 0.511\n1 hits\n",
                "printf '6:birds\\n7:dog\\n' > queries && release_1_0_0 pets.tsv queries");
}

Test(releases, version_2_is_whole_and_merges)
{
    test_prints("8\n", "for index in " TEST_SOURCE_DIR "/compat/v2/*; do pairdex verify $index && "
                       "pairdex merge -f new $index && pairdex verify new >&2; done | wc -l");
}

Test(releases, version_2_keeps_fields_and_text)
{
    test_prints("{\"id\":\"d307\",\"fields\":{\"title\":\"Running dogs t6\",\"text\":\"body w16\","
                "\"url\":\"u/307\"}}\n",
                V2 "pairdex get fields d307");
    test_refuses(1, "d150", V2 "pairdex get fields d150");
    test_prints("1\t318\n2\t0\n3\t45\n4\t4\n",
                V2 "pairdex query fields --count 'title:\"run dog\"' text:dog title:t0 'w16'");
    /* Of 318 documents, all of one length, 4 have the word: ln(1 + 314.5 / 4.5) / 1.9. */
    test_prints("1 Q0 d113 1 2.242700 pairdex\n", V2 "pairdex query fields --top 1 w16");
}

Test(releases, version_2_keeps_an_order_and_near_copies)
{
    test_prints("106\n", V2 "pairdex query versions '\"f3w7 f3w8\"' | wc -l");
    test_succeeds(V2 "fails cmp -s <(pairdex query versions all) "
                     "<(seq -f $'1\\tpage/%%g' 2000)");
    test_succeeds(V2
                  "pairdex get versions page/1940 | cmp - <(echo '{\"id\":\"page/1940\",\"fields\":"
                  "{\"text\":\"all '$(seq -f f11w%%g 0 99 | grep -vx f11w20)'\"}}')");
}

Test(releases, version_2_keeps_impacts_and_analyzers)
{
    test_prints("1 Q0 d299 1 150.000000 pairdex\n1 Q0 d298 2 149.500000 pairdex\n",
                V2 "pairdex query impacts --top 2 'rising rising ##flat'");
    test_prints("1\ta\n2\ta\n3\ta\n", V2 "pairdex query code c++ user cafe c the");
}
