/* Parquet and --exclude through the program, on the files of tests/input/formats/parquet. */
#include "cli/shell.h"

#define FIXTURES "'" TEST_SOURCE_DIR "/input/formats/parquet/fixtures'/"

Test(parquet, fields_are_indexed_and_stored_as_those_of_json)
{
    test_succeeds(
        "for form in parquet jsonl; do "
        "pairdex build $form " FIXTURES "nested.$form --positions --fields title,text "
        "--store-field meta.url,notes && "
        "{ pairdex get $form d{0..29} && pairdex terms $form; } >$form.txt || exit; done; "
        "cmp parquet.txt jsonl.txt && grep -q '\"meta.url\":\"u29\"' parquet.txt && "
        "grep -q '^title:zebra' parquet.txt");
}

Test(parquet, each_form_of_a_vector_gives_the_weights_of_json)
{
    test_succeeds("pairdex build i " FIXTURES
                  "vector.jsonl --impacts && pairdex export i json.ciff");
    static const char *const forms[] = {"map", "pairs", "struct"};
    for (size_t i = 0; i < sizeof forms / sizeof *forms; i++)
        test_succeeds("pairdex build -f i " FIXTURES "vector_%s.parquet --impacts && "
                      "pairdex export i - --format ciff | cmp - json.ciff",
                      forms[i]);
}

Test(parquet, the_cap_that_a_refusal_names_does)
{
    test_succeeds("fails pairdex build i " FIXTURES "past_cap.parquet -S 32M 2>log");
    test_succeeds("pairdex build i " FIXTURES
                  "past_cap.parquet $(grep -oP 'give \\K-S \\d+M' log || echo -S 32M)");
}

Test(parquet, stdin_may_be_a_file_but_no_pipe)
{
    test_succeeds("pairdex build i - <" FIXTURES "nested.parquet");
    test_run run = test_shell("cat " FIXTURES "nested.parquet | pairdex build k -");
    test_expect_status(run, 1);
    test_holds(run.err, "stdin: Parquet cannot be read from a pipe");
}

Test(parquet, an_archive_of_files_is_read_without_those_that_are_excluded)
{
    test_succeeds("mkdir -p d/old && cp " FIXTURES "{ids_pisa,brotli}.parquet d && "
                  "cp " FIXTURES "encrypted.parquet d/old && tar czf d.tgz d && "
                  "pairdex build i d d.tgz --exclude old --exclude 'b*.parquet'");
    test_prints("1\t6\n", "pairdex query i x --count");
}
