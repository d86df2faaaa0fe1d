/* --exclude in directories and archives, and what shards make of it. */
#include <fnmatch.h>
#include <unistd.h>

#include "input/excludes.h"
#include "input/shard.h"
#include "support/packing.h"
#include "support/reading.h"

#define EXCLUDING(...)                                                                             \
    .excludes = (const char *[]){__VA_ARGS__},                                                     \
    .exclude_count = sizeof((const char *[]){__VA_ARGS__}) / sizeof(char *)

/* Each file's text is a letter, so the letters that are read show which files were. */
static const char *const members[] = {
    ".git/config",    "a", "a.log",  "b", "build/x",        "c", "docs/build", "d",
    "docs/old/y.log", "e", "docs/z", "f", "src/docs/old/w", "g", NULL};

static void write_tree(void)
{
    static const char *const folders[] = {"t",          "t/.git", "t/build",    "t/docs",
                                          "t/docs/old", "t/src",  "t/src/docs", "t/src/docs/old"};
    for (size_t i = 0; i < PDX_COUNT_OF(folders); i++)
        test_make_directory(folders[i]);
    for (size_t i = 0; members[i] != NULL; i += 2)
        test_write_text(test_format("t/%s", members[i]), members[i + 1]);
}

static const char *letters_of(const char *input, pdx_reader_options options)
{
    test_reading reading = test_read_path(input, options);
    cr_assert(!pdx_failed(&reading.err), "%s", reading.err.message);
    const char *letters = "";
    for (const char *at = reading.records; (at = strchr(at, '|')) != NULL; at++)
        letters = test_format("%s%c", letters, at[1]);
    return letters;
}

Test(excludes, directories_and_archives_follow_the_same_rules)
{
    static const char *const cases[][2] = {
        {"*.log", "acdfg"},       {"*.LOG", "abcdefg"},   {".*", "bcdefg"},
        {"build", "abefg"},       {"build/", "abdefg"},   {"/build", "abdefg"},
        {"./build", "abdefg"},    {"old", "abcdf"},       {"docs/old", "abcdfg"},
        {"**/docs/old", "abcdf"}, {"docs/*", "abcg"},     {"*/*.log", "abcdefg"},
        {"**/*.log", "acdfg"},    {"src/**/w", "abcdef"}, {"docs/z/**", "abcdefg"},
        {"[w-y]", "abdef"},       {"", "abcdefg"},        {"/", "abcdefg"},
        {"t*", "abcdefg"}};
    write_tree();
    pdx_bytes tar = test_archive(false, members);
    pdx_bytes zip = test_archive(true, members);
    test_write("t.tar", tar.data, tar.size);
    test_write("t.zip", zip.data, zip.size);
    cr_assert_eq(chdir(test_dir()), 0);
    const char *inputs[] = {test_format("%s/t", test_dir()), test_format("%s/t/", test_dir()),
                            test_format("%s/t.tar", test_dir()),
                            test_format("%s/t.zip", test_dir())};
    for (size_t i = 0; i < PDX_COUNT_OF(cases); i++)
        for (size_t k = 0; k < PDX_COUNT_OF(inputs); k++)
            cr_assert_str_eq(letters_of(inputs[k], WITH(EXCLUDING(cases[i][0]))), cases[i][1],
                             "'%s' in %s", cases[i][0], inputs[k]);
    cr_assert_str_eq(letters_of("t", WITH(EXCLUDING("t/docs", "*.log"))), "acg");
    cr_assert_str_eq(letters_of(".", WITH(EXCLUDING("t/", "*.zip", "t.tar/docs", "/src"))), "abc");
    cr_assert_str_eq(letters_of(inputs[0], WITH(EXCLUDING(test_path("t/docs")))), "abcg");
}

/* Whether the names match the patterns, by trying every choice for each double star. */
static bool oracle(const char *const *patterns, size_t count, const char *names)
{
    if (count == 0 || names[0] == '\0')
        return count == 0 && names[0] == '\0';
    if (strcmp(patterns[0], "**") == 0)
        return count == 1 || oracle(patterns + 1, count - 1, names) ||
               oracle(patterns, count, names + 1);
    return fnmatch(patterns[0], (char[]){names[0], '\0'}, 0) == 0 &&
           oracle(patterns + 1, count - 1, names + 1);
}

Test(excludes, double_stars_match_as_by_brute_force)
{
    static const char *const parts[] = {"a", "b", "*", "**"};
    for (unsigned p = 0; p < 256; p++) {
        const char *patterns[] = {parts[p & 3], parts[p >> 2 & 3], parts[p >> 4 & 3],
                                  parts[p >> 6]};
        const char *pattern =
            test_format("%s/%s/%s/%s", patterns[0], patterns[1], patterns[2], patterns[3]);
        for (unsigned bits = 2; bits < 64; bits++) {
            char names[8] = "";
            char path[16] = "";
            for (size_t i = 0; bits >> i > 1; i++) {
                names[i] = path[2 * i + 1] = "ab"[bits >> i & 1];
                path[2 * i] = '/';
            }
            if (pdx_is_excluded(&WITH(EXCLUDING(pattern)), path + 1, 0) !=
                oracle(patterns, 4, names))
                cr_assert_fail("%s on %s", pattern, path + 1);
        }
    }
}

Test(excludes, a_named_file_is_read_with_a_notice_and_an_excluded_link_has_none)
{
    test_reading reading = test_documents("a.log", "x", WITH(EXCLUDING("*.log")));
    test_expect(reading, "a.log|x;", 0);
    test_expect_part(reading.notices, "a.log is read because it is named");
    pdx_bytes tar = test_archive(false, (const char *[]){"a", "x", "b", "=>a", NULL});
    cr_assert_null(strstr(test_read_bytes("a.tar", tar, WITH(EXCLUDING("b"))).notices, "link"));
}

static uint64_t fingerprint_of(const char *input, pdx_reader_options options)
{
    options.inputs = &input;
    options.input_count = 1;
    options.temp_dir = &(pdx_temp_dir){.path = test_dir()};
    uint64_t fingerprint = 0;
    bool known = false;
    pdx_error err = {0};
    test_ok(pdx_inputs_fingerprint(&options, &fingerprint, &known, &err) && known, &err);
    return fingerprint;
}

Test(excludes, shards_and_fingerprints_do_not_see_what_is_excluded)
{
    write_tree();
    pdx_reader_options options = WITH(EXCLUDING("*.log", "src"), .shards = 2);
    uint64_t before = fingerprint_of(test_path("t"), options);
    test_write_text("t/src/large", test_times("g", 1000));
    cr_assert_eq(fingerprint_of(test_path("t"), options), before);
    cr_assert_str_eq(letters_of(test_path("t"), options), "ac");
    options.shard = 1;
    cr_assert_str_eq(letters_of(test_path("t"), options), "df");
    pdx_bytes tar = test_archive(false, members);
    const char *path = test_write("t.tar", tar.data, tar.size);
    cr_assert_neq(fingerprint_of(path, WITH(EXCLUDING("src"))),
                  fingerprint_of(path, WITH(EXCLUDING("docs"))));
}
