/* The manifest says that ids are distinct only if they are, whichever command wrote it. */
#include <stdio.h>

#include "index/segment/manifest.h"
#include "pairdex.h"
#include "support/scratch.h"

static pairdex_error error;

static bool is_distinct(const char *name)
{
    pdx_manifest manifest;
    pdx_error err = {0};
    test_ok(pdx_manifest_read(&manifest, test_path(name), &err), &err);
    bool distinct = manifest.distinct_ids;
    pdx_manifest_free(&manifest);
    return distinct;
}

typedef bool command(const char *path, const char *const *inputs, size_t input_count,
                     const pairdex_build_options *options, const pairdex_runtime *runtime,
                     pairdex_report *report, pairdex_error *failure);

static bool apply(command *run, const char *name, const char *const *inputs, size_t count,
                  const char *policy)
{
    pairdex_build_options options = {sizeof options, .replace = true, .duplicates = policy};
    test_ok(run(test_path(name), inputs, count, &options, NULL, NULL, &error), &error);
    return is_distinct(name);
}

/* Builds or adds one document for each letter of `ids`. */
static bool with_ids(command *run, const char *name, const char *ids, const char *policy)
{
    const char *input = test_path("in.tsv");
    FILE *out = fopen(input, "w");
    for (; *ids != '\0'; ids++)
        (void)fprintf(out, "%c\tred fox\n", *ids);
    cr_assert_eq(fclose(out), 0);
    return apply(run, name, &input, 1, policy);
}

Test(distinct_ids, after_a_build_or_an_import)
{
    cr_assert(with_ids(pairdex_build, "i", "abc", NULL));
    cr_assert(with_ids(pairdex_build, "i", "cab", NULL));
    cr_assert(with_ids(pairdex_build, "i", "aba", "last"));
    cr_assert_not(with_ids(pairdex_build, "i", "aba", NULL));
    cr_assert_not(with_ids(pairdex_build, "i", "aab", NULL));
    const char *ciff = test_path("i.ciff");
    test_ok(pairdex_export(test_path("i"), ciff, "ciff", NULL, &error), &error);
    cr_assert_not(apply(pairdex_build, "j", &ciff, 1, NULL));
    cr_assert(apply(pairdex_build, "j", &ciff, 1, "last"));
}

Test(distinct_ids, after_additions_and_deletions)
{
    const char *gone = "e";
    cr_assert(with_ids(pairdex_build, "i", "abc", NULL));
    cr_assert(with_ids(pairdex_add, "i", "dbd", NULL));
    test_ok(pairdex_delete(test_path("i"), &gone, 1, NULL, NULL, NULL, &error), &error);
    cr_assert(is_distinct("i"));
    cr_assert_not(with_ids(pairdex_add, "i", "ee", "keep"));
    cr_assert_not(with_ids(pairdex_add, "i", "f", NULL));
    cr_assert_not(apply(pairdex_merge, "i", NULL, 0, NULL));
    test_ok(pairdex_delete(test_path("i"), &gone, 1, NULL, NULL, NULL, &error), &error);
    cr_assert(apply(pairdex_merge, "i", NULL, 0, NULL));
}

Test(distinct_ids, after_a_merge_or_a_join)
{
    command *const commands[] = {pairdex_merge, pairdex_join};
    cr_assert(with_ids(pairdex_build, "0", "ab", NULL) &&
              with_ids(pairdex_build, "1", "cd", NULL) && with_ids(pairdex_build, "2", "de", NULL));
    for (size_t i = 0; i < 2; i++) {
        const char *parts[] = {test_path("0"), test_path("1"), test_path("2")};
        cr_assert(apply(commands[i], "all", parts, 1, NULL));
        cr_assert(apply(commands[i], "all", parts, 2, NULL));
        cr_assert_not(apply(commands[i], "all", parts, 3, NULL));
        cr_assert(apply(commands[i], "all", parts, 3, "last"));
    }
}
