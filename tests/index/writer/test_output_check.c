/* pairdex_check_output and pairdex_remove know a file by what it is, not by its name. */
#include <sys/stat.h>
#include <unistd.h>

#include "pairdex.h"
#include "support/scratch.h"

static pairdex_error error;

static bool may_write(const char *out, const char *input)
{
    const char *inputs[] = {NULL, test_path(input)};
    return pairdex_check_output(test_path(out), inputs, 2, &error);
}

Test(output_check, an_input_is_known_by_any_path)
{
    const char *input = test_write("q", "cat\n", 4);
    test_write("other", "cat\n", 4);
    cr_assert(link(input, test_path("hard")) == 0 && symlink("q", test_path("soft")) == 0 &&
              mkdir(test_path("sub"), 0777) == 0 &&
              symlink("../later", test_path("sub/ahead")) == 0 &&
              symlink("loop", test_path("loop")) == 0);
    cr_assert(!may_write("q", "q") && error.code == PAIRDEX_ERROR_USAGE);
    cr_assert(!may_write("hard", "q") && !may_write("soft", "q") && !may_write("q", "soft"));
    cr_assert(!may_write("sub/../q", "q") && !may_write("later", "sub/../later"));
    cr_assert_not(may_write("sub/ahead", "later"));
    cr_assert(may_write("other", "q") && may_write("later", "q") &&
              may_write("sub/later", "later"));
    cr_assert(may_write("loop", "q") && may_write("no/a", "none/a"));
    cr_assert(pairdex_check_output("/dev/null", &(const char *){"/dev/null"}, 1, &error));
}

Test(output_check, removing_an_index_leaves_the_rest)
{
    const char *input = test_write("d.tsv", "a\tcat\n", 6);
    test_ok(pairdex_build(test_path("i"), &input, 1, NULL, NULL, NULL, &error), &error);
    const char *mine = test_write("i/0123456789abcdef.seg", "mine", 4);
    cr_assert_not(pairdex_remove(test_path("i"), &error));
    cr_assert(access(mine, F_OK) == 0 && access(test_path("i/manifest"), F_OK) != 0);

    test_ok(pairdex_build(test_path("j.pairdex-new"), &input, 1, NULL, NULL, NULL, &error), &error);
    test_ok(pairdex_remove(test_path("j"), &error), &error);
    test_ok(pairdex_verify(test_path("j.pairdex-new"), NULL, NULL, NULL, &error), &error);

    cr_assert_eq(symlink("j.pairdex-new", test_path("link")), 0);
    test_ok(pairdex_remove(test_path("link"), &error), &error);
    cr_assert(access(test_path("link"), F_OK) == 0 &&
              access(test_path("link/manifest"), F_OK) != 0);
}
