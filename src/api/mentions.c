/* pairdex_find_option. A message puts users' text between single quotes, so that is passed over. */
#include "api/common.h"

static bool is_name_byte(char byte)
{
    return (byte >= 'a' && byte <= 'z') || (byte >= '0' && byte <= '9') || byte == '-';
}

/* An option is followed by white space or by punctuation, but not by more of a file's name. */
static bool ends_word(const char *at)
{
    return *at == '\0' || strchr(" ,;)", *at) != NULL ||
           (strchr(":.", *at) != NULL && (at[1] == '\0' || at[1] == ' '));
}

/* The size of the option that `at` begins with, or 0. */
static size_t take_option(const char *at, pairdex_option_mention *mention)
{
    static const char *const letters[][2] = {
        {"-S", "memory"}, {"-T", "temp_dir"}, {"-j", "threads"}, {"-f", "force"}};
    for (size_t i = 0; i < PDX_COUNT_OF(letters); i++)
        if (strncmp(at, letters[i][0], 2) == 0 && ends_word(at + 2)) {
            memcpy(mention->name, letters[i][1], strlen(letters[i][1]) + 1);
            return 2;
        }
    if (strncmp(at, "--", 2) != 0 || at[2] < 'a' || at[2] > 'z')
        return 0;
    size_t size = 0;
    for (at += 2; is_name_byte(at[size]) && size + 1 < sizeof mention->name; size++)
        mention->name[size] = (char)(at[size] == '-' ? '_' : at[size]);
    mention->name[size] = '\0';
    return ends_word(at + size) ? size + 2 : 0;
}

bool pairdex_find_option(const char *message, pairdex_option_mention *mention)
{
    for (const char *at = message; *at != '\0'; at++) {
        if (at > message && at[-1] != ' ' && at[-1] != '(')
            continue;
        const char *closing = *at == '\'' ? strchr(at + 1, '\'') : NULL;
        size_t size = take_option(at, mention);
        if (size > 0) {
            mention->from = (size_t)(at - message);
            mention->until = mention->from + size;
            return true;
        }
        at = closing != NULL ? closing : at;
    }
    return false;
}
