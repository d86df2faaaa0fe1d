/* Finding the options that a message names. */
#include <string.h>

#include "pairdex.h"
#include "support/scratch.h"

Test(mentions, options_are_found_and_users_text_is_not)
{
    static const char *const cases[][3] = {
        {"build it with --store", "--store", "store"},
        {"--store-field: no record has it", "--store-field", "store_field"},
        {"raise -S, or use --k1", "-S", "memory"},
        {"an index of impacts (--impacts) needs one", "--impacts", "impacts"},
        {"the id 'a --store b' isn't in a--b; see --id-field.", "--id-field", "id_field"},
        {"--store.tsv, -Sx, -- and --a-name-far-too-long-to-be-that-of-an-option", NULL, NULL},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const char *message = cases[i][0], *spelling = cases[i][1];
        pairdex_option_mention found;
        cr_assert_eq(pairdex_find_option(message, &found), spelling != NULL, "%s", message);
        if (spelling == NULL)
            continue;
        cr_assert_eq(message + found.from, strstr(message, spelling), "%s", message);
        cr_assert_eq(found.until - found.from, strlen(spelling), "%s", message);
        cr_assert_str_eq(found.name, cases[i][2]);
    }
}
