#include "terms.h"

#include <stdio.h>

#include "base/ascii.h"

pdx_analyzer *test_analyzer(pdx_analyzer_settings settings)
{
    pdx_error err = {0};
    pdx_analyzer *analyzer = pdx_analyzer_from(&settings, NULL, &err);
    test_ok(analyzer, &err);
    return analyzer;
}

static const char *list_terms(pdx_analyzer_settings settings, const char *text, bool placed)
{
    static char list[4096];
    pdx_error err = {0};
    pdx_analyzer *analyzer = test_analyzer(settings);
    pdx_tokenizer *tokenizer = pdx_tokenizer_create(analyzer, &err);
    pdx_tokenizer_start(tokenizer, pdx_string(text), true);
    FILE *out = fmemopen(memset(list, 0, sizeof list), sizeof list - 1, "w");
    for (pdx_token token; pdx_tokenizer_next(tokenizer, &token, &err) && token.term.data != NULL;) {
        (void)fprintf(out, " %s%s%.*s", token.stop ? "-" : "", token.part ? "+" : "",
                      (int)token.term.size, (const char *)token.term.data);
        if (placed)
            (void)fprintf(out, "@%u", token.position);
    }
    cr_assert(fclose(out) == 0 && !pdx_failed(&err));
    pdx_tokenizer_free(tokenizer);
    pdx_analyzer_free(analyzer);
    return list + 1;
}

const char *test_terms(pdx_analyzer_settings settings, const char *text)
{
    return list_terms(settings, text, false);
}

const char *test_placed_terms(pdx_analyzer_settings settings, const char *text)
{
    return list_terms(settings, text, true);
}

void test_expect_pairs(pdx_analyzer_settings settings, const char *const (*pairs)[2], size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const char *found = test_terms(settings, pairs[i][0]);
        cr_expect_str_eq(found, pairs[i][1], "'%s' gives '%s', not '%s'", pairs[i][0], found,
                         pairs[i][1]);
    }
}

uint32_t test_random_repeats(test_random *random)
{
    static const uint32_t limits[] = {60, 82, 124, 250, 1018};
    if (test_random_below(random, 150) != 0)
        return 1;
    return limits[test_random_below(random, PDX_COUNT_OF(limits))] + test_random_below(random, 8);
}
