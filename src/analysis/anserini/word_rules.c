/* The transitions of the two automata. One that is not listed leads to PDX_RULE_DEAD.
 *
 * They accept the language of Lucene's grammar, which follows the word boundaries of Unicode
 * Standard Annex 29 (the rules WB4 and so on) and the sequences of Technical Standard 51. Where the
 * grammar departs from those, so do they: in `a.א'` the quote is not part of the word, for
 * instance, because its Hebrew letter came after a full stop. */
#include "analysis/anserini/word_rules.h"

/* A state is named for what was read last. */
enum word_state {
    ONLY_CONNECTORS = PDX_RULE_START + 1,
    LETTER_AND_MID,
    DIGIT_AND_MID,
    HEBREW_AND_QUOTE,
    HALF_A_FLAG,
    LETTER = PDX_RULE_FIRST_ACCEPTING,
    HEBREW,
    HEBREW_ABBREVIATION, /* א' or א"ב */
    DIGIT,
    KATAKANA,
    CONNECTOR,
    COMPLEX,
    FINISHED, /* an ideograph or a flag, which only marks can follow */
};

/* clang-format off */
/* WB4: marks and format characters change nothing. */
#define MARKS(state) [PDX_WB_EXTEND] = (state), [PDX_WB_COMPLEX_MARK] = (state)
/* WB5, WB8 to WB10 and WB13a. */
#define WORD_GOES_ON [PDX_WB_LETTER] = LETTER, [PDX_WB_HEBREW] = HEBREW, [PDX_WB_DIGIT] = DIGIT
#define CONNECTS [PDX_WB_CONNECTOR] = CONNECTOR

const uint8_t pdx_word_rules[PDX_RULE_STATES][PDX_WORD_CLASSES] = {
    [PDX_RULE_START] = {WORD_GOES_ON, [PDX_WB_KATAKANA] = KATAKANA,
                        [PDX_WB_CONNECTOR] = ONLY_CONNECTORS, [PDX_WB_COMPLEX_MARK] = COMPLEX,
                        [PDX_WB_COMPLEX_LETTER] = COMPLEX, [PDX_WB_IDEOGRAPH] = FINISHED,
                        [PDX_WB_REGION] = HALF_A_FLAG},
    /* WB13, WB13a and WB13b */
    [ONLY_CONNECTORS] = {MARKS(ONLY_CONNECTORS), WORD_GOES_ON, [PDX_WB_KATAKANA] = KATAKANA,
                         [PDX_WB_CONNECTOR] = ONLY_CONNECTORS},
    [CONNECTOR] = {MARKS(CONNECTOR), WORD_GOES_ON, CONNECTS, [PDX_WB_KATAKANA] = KATAKANA},
    [KATAKANA] = {MARKS(KATAKANA), CONNECTS, [PDX_WB_KATAKANA] = KATAKANA},
    /* WB6 and WB7 */
    [LETTER] = {MARKS(LETTER), WORD_GOES_ON, CONNECTS, [PDX_WB_MID_LETTER] = LETTER_AND_MID,
                [PDX_WB_MID_EITHER] = LETTER_AND_MID, [PDX_WB_SINGLE_QUOTE] = LETTER_AND_MID},
    [LETTER_AND_MID] = {MARKS(LETTER_AND_MID), [PDX_WB_LETTER] = LETTER, [PDX_WB_HEBREW] = LETTER},
    /* WB7a to WB7c */
    [HEBREW] = {MARKS(HEBREW), WORD_GOES_ON, CONNECTS, [PDX_WB_MID_LETTER] = LETTER_AND_MID,
                [PDX_WB_MID_EITHER] = LETTER_AND_MID, [PDX_WB_SINGLE_QUOTE] = HEBREW_ABBREVIATION,
                [PDX_WB_DOUBLE_QUOTE] = HEBREW_AND_QUOTE},
    [HEBREW_AND_QUOTE] = {MARKS(HEBREW_AND_QUOTE), [PDX_WB_HEBREW] = HEBREW_ABBREVIATION},
    [HEBREW_ABBREVIATION] = {MARKS(HEBREW_ABBREVIATION), WORD_GOES_ON, CONNECTS},
    /* WB11 and WB12 */
    [DIGIT] = {MARKS(DIGIT), WORD_GOES_ON, CONNECTS, [PDX_WB_MID_NUMBER] = DIGIT_AND_MID,
               [PDX_WB_MID_EITHER] = DIGIT_AND_MID, [PDX_WB_SINGLE_QUOTE] = DIGIT_AND_MID},
    [DIGIT_AND_MID] = {MARKS(DIGIT_AND_MID), [PDX_WB_DIGIT] = DIGIT},
    /* A run of Thai, Lao, Khmer or Burmese stays whole, as there is no dictionary to cut it by. */
    [COMPLEX] = {MARKS(COMPLEX), [PDX_WB_COMPLEX_LETTER] = COMPLEX},
    [HALF_A_FLAG] = {MARKS(HALF_A_FLAG), [PDX_WB_REGION] = FINISHED},
    [FINISHED] = {MARKS(FINISHED)},
};
/* clang-format on */

/* An emoji is a pictograph with its marks and perhaps a selector, or a modifier with its marks.
 * Joiners chain several. Only the first can take tags after its selector, so it has states of its
 * own. */
enum emoji_state {
    ONLY_JOINERS = PDX_RULE_START + 1,
    SELECTOR_AND_JOINER,
    SELECTOR_AND_JOINERS,
    TAGS,
    KEY,
    KEY_AND_SELECTOR,
    FIRST = PDX_RULE_FIRST_ACCEPTING,
    FIRST_AND_JOINER,
    FIRST_AND_SELECTOR,
    LATER,
    LATER_AND_JOINER,
    LATER_AND_SELECTOR,
    MODIFIER,
    MODIFIER_AND_JOINER,
    TAG_END,
    KEY_AND_KEYCAP, /* the keycap may yet count as a mark of the key */
    KEYCAP,
};

/* clang-format off */
/* All marks and format characters but selectors. Joiners and keycaps may lead elsewhere. */
#define ATTACHED(state, joiner, keycap) \
    [PDX_EMOJI_EXTEND] = (state), [PDX_EMOJI_MODIFIER] = (state), [PDX_EMOJI_TAG] = (state), \
    [PDX_EMOJI_TAG_END] = (state), [PDX_EMOJI_JOINER] = (joiner), [PDX_EMOJI_KEYCAP] = (keycap)
#define AFTER_FIRST \
    ATTACHED(FIRST, FIRST_AND_JOINER, FIRST), [PDX_EMOJI_SELECTOR] = FIRST_AND_SELECTOR
#define AFTER_LATER \
    ATTACHED(LATER, LATER_AND_JOINER, LATER), [PDX_EMOJI_SELECTOR] = LATER_AND_SELECTOR
#define AFTER_MODIFIER ATTACHED(MODIFIER, MODIFIER_AND_JOINER, MODIFIER)
#define CHAINS [PDX_EMOJI_PICTOGRAPH] = LATER

const uint8_t pdx_emoji_rules[PDX_RULE_STATES][PDX_EMOJI_CLASSES] = {
    [PDX_RULE_START] = {[PDX_EMOJI_PICTOGRAPH] = FIRST, [PDX_EMOJI_MODIFIER] = MODIFIER,
                        [PDX_EMOJI_JOINER] = ONLY_JOINERS, [PDX_EMOJI_KEY] = KEY},
    [ONLY_JOINERS] = {[PDX_EMOJI_PICTOGRAPH] = FIRST, [PDX_EMOJI_JOINER] = ONLY_JOINERS},
    [FIRST] = {AFTER_FIRST},
    [FIRST_AND_JOINER] = {AFTER_FIRST, CHAINS},
    [FIRST_AND_SELECTOR] = {[PDX_EMOJI_JOINER] = SELECTOR_AND_JOINER, [PDX_EMOJI_TAG] = TAGS},
    [LATER] = {AFTER_LATER},
    [LATER_AND_JOINER] = {AFTER_LATER, CHAINS},
    [LATER_AND_SELECTOR] = {[PDX_EMOJI_JOINER] = SELECTOR_AND_JOINER},
    [MODIFIER] = {AFTER_MODIFIER},
    [MODIFIER_AND_JOINER] = {AFTER_MODIFIER, CHAINS},
    [SELECTOR_AND_JOINER] = {CHAINS, [PDX_EMOJI_MODIFIER] = MODIFIER,
                             [PDX_EMOJI_JOINER] = SELECTOR_AND_JOINERS},
    [SELECTOR_AND_JOINERS] = {CHAINS, [PDX_EMOJI_JOINER] = SELECTOR_AND_JOINERS},
    [TAGS] = {[PDX_EMOJI_TAG] = TAGS, [PDX_EMOJI_TAG_END] = TAG_END},
    [KEY] = {ATTACHED(KEY, KEY, KEY_AND_KEYCAP), [PDX_EMOJI_SELECTOR] = KEY_AND_SELECTOR},
    [KEY_AND_KEYCAP] = {ATTACHED(KEY_AND_KEYCAP, KEY_AND_KEYCAP, KEY_AND_KEYCAP),
                        [PDX_EMOJI_SELECTOR] = KEY_AND_SELECTOR},
    [KEY_AND_SELECTOR] = {[PDX_EMOJI_KEYCAP] = KEYCAP},
    [KEYCAP] = {ATTACHED(KEYCAP, KEYCAP, KEYCAP)},
};
/* clang-format on */
