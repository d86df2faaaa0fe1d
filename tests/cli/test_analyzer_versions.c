/* An index of format 1 keeps version 1 of the standard analyzer, whatever is done to it. */
#include "cli/shell.h"

static void make_old_index_and_documents(void)
{
    test_succeeds("cp -r '%s/compat/v1/rice' old && chmod -R u+w old", TEST_SOURCE_DIR);
    test_succeeds("printf 'x\\tDonau\u00ADdampf 서울은 q.p\\n' > x.tsv");
}

static void expect_version_1(const char *index)
{
    test_prints("1\t1\n2\t0\n3\t1\n4\t0\n5\t1\n",
                "printf '1:dampf\\n2:donaudampf\\n3:서울은\\n4:서울\\n5:p.q\\n' | "
                "pairdex query %s --count -q -",
                index);
    test_succeeds("pairdex stats %s | grep -E '^analyzer.version.* 1$'", index);
}

Test(analyzer_versions, additions_and_merges_keep_version_1)
{
    make_old_index_and_documents();
    test_succeeds("pairdex add --stem english old x.tsv");
    expect_version_1("old");
    test_succeeds("pairdex merge merged old");
    expect_version_1("merged");
}

Test(analyzer_versions, two_versions_are_not_merged)
{
    make_old_index_and_documents();
    test_succeeds("pairdex build --positions new x.tsv");
    test_prints(
        "1\t0\n2\t1\n3\t1\n4\t0\n",
        "printf '1:dampf\\n2:donaudampf\\n3:서울\\n4:p.q\\n' | pairdex query new --count -q -");
    test_refuses(2, "standard version 1 and standard version 2", "pairdex merge both old new");
    test_succeeds("test ! -e both");
}
