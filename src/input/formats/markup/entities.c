/* Decodes character references: numeric ones, and named ones by a binary search in a table. */
#include "input/formats/markup/entities.h"

#include <stdlib.h>

#include "base/ascii.h"
#include "input/stream/encodings/utf8.h"

enum { MOST_NAME_BYTES = 32, SOFT_HYPHEN = 0xAD };

typedef struct entity {
    char name[16];
    uint16_t character;
} entity;

/* In byte order: the names that the HTML standard gives to XML's five characters, to Latin-1, to
 * Latin, Greek and Cyrillic letters, and to the invisible joiners and marks inside words.
 * The rest are symbols, which separate words anyway. */
/* clang-format off */
static const entity entities[] = {
    {"AElig", 0xC6}, {"AMP", 0x26}, {"Aacute", 0xC1}, {"Abreve", 0x102}, {"Acirc", 0xC2},
    {"Acy", 0x410}, {"Agrave", 0xC0}, {"Alpha", 0x391}, {"Amacr", 0x100}, {"Aogon", 0x104},
    {"Aring", 0xC5}, {"Atilde", 0xC3}, {"Auml", 0xC4}, {"Bcy", 0x411}, {"Beta", 0x392},
    {"CHcy", 0x427}, {"COPY", 0xA9}, {"Cacute", 0x106}, {"Ccaron", 0x10C}, {"Ccedil", 0xC7},
    {"Ccirc", 0x108}, {"Cdot", 0x10A}, {"Chi", 0x3A7}, {"DJcy", 0x402}, {"DScy", 0x405},
    {"DZcy", 0x40F}, {"Dcaron", 0x10E}, {"Dcy", 0x414}, {"Delta", 0x394}, {"Dstrok", 0x110},
    {"ENG", 0x14A}, {"ETH", 0xD0}, {"Eacute", 0xC9}, {"Ecaron", 0x11A}, {"Ecirc", 0xCA},
    {"Ecy", 0x42D}, {"Edot", 0x116}, {"Egrave", 0xC8}, {"Emacr", 0x112}, {"Eogon", 0x118},
    {"Epsilon", 0x395}, {"Eta", 0x397}, {"Euml", 0xCB}, {"Fcy", 0x424}, {"GJcy", 0x403},
    {"GT", 0x3E}, {"Gamma", 0x393}, {"Gammad", 0x3DC}, {"Gbreve", 0x11E}, {"Gcedil", 0x122},
    {"Gcirc", 0x11C}, {"Gcy", 0x413}, {"Gdot", 0x120}, {"HARDcy", 0x42A}, {"Hcirc", 0x124},
    {"Hstrok", 0x126}, {"IEcy", 0x415}, {"IJlig", 0x132}, {"IOcy", 0x401}, {"Iacute", 0xCD},
    {"Icirc", 0xCE}, {"Icy", 0x418}, {"Idot", 0x130}, {"Igrave", 0xCC}, {"Imacr", 0x12A},
    {"Iogon", 0x12E}, {"Iota", 0x399}, {"Itilde", 0x128}, {"Iukcy", 0x406}, {"Iuml", 0xCF},
    {"Jcirc", 0x134}, {"Jcy", 0x419}, {"Jsercy", 0x408}, {"Jukcy", 0x404}, {"KHcy", 0x425},
    {"KJcy", 0x40C}, {"Kappa", 0x39A}, {"Kcedil", 0x136}, {"Kcy", 0x41A}, {"LJcy", 0x409},
    {"LT", 0x3C}, {"Lacute", 0x139}, {"Lambda", 0x39B}, {"Lcaron", 0x13D}, {"Lcedil", 0x13B},
    {"Lcy", 0x41B}, {"Lmidot", 0x13F}, {"Lstrok", 0x141}, {"Mcy", 0x41C}, {"Mu", 0x39C},
    {"NJcy", 0x40A}, {"Nacute", 0x143}, {"Ncaron", 0x147}, {"Ncedil", 0x145}, {"Ncy", 0x41D},
    {"NoBreak", 0x2060}, {"Ntilde", 0xD1}, {"Nu", 0x39D}, {"OElig", 0x152}, {"Oacute", 0xD3},
    {"Ocirc", 0xD4}, {"Ocy", 0x41E}, {"Odblac", 0x150}, {"Ograve", 0xD2}, {"Omacr", 0x14C},
    {"Omega", 0x3A9}, {"Omicron", 0x39F}, {"Oslash", 0xD8}, {"Otilde", 0xD5}, {"Ouml", 0xD6},
    {"Pcy", 0x41F}, {"Phi", 0x3A6}, {"Pi", 0x3A0}, {"Psi", 0x3A8}, {"QUOT", 0x22}, {"REG", 0xAE},
    {"Racute", 0x154}, {"Rcaron", 0x158}, {"Rcedil", 0x156}, {"Rcy", 0x420}, {"Rho", 0x3A1},
    {"SHCHcy", 0x429}, {"SHcy", 0x428}, {"SOFTcy", 0x42C}, {"Sacute", 0x15A}, {"Scaron", 0x160},
    {"Scedil", 0x15E}, {"Scirc", 0x15C}, {"Scy", 0x421}, {"Sigma", 0x3A3}, {"THORN", 0xDE},
    {"TSHcy", 0x40B}, {"TScy", 0x426}, {"Tau", 0x3A4}, {"Tcaron", 0x164}, {"Tcedil", 0x162},
    {"Tcy", 0x422}, {"Theta", 0x398}, {"Tstrok", 0x166}, {"Uacute", 0xDA}, {"Ubrcy", 0x40E},
    {"Ubreve", 0x16C}, {"Ucirc", 0xDB}, {"Ucy", 0x423}, {"Udblac", 0x170}, {"Ugrave", 0xD9},
    {"Umacr", 0x16A}, {"Uogon", 0x172}, {"Upsi", 0x3D2}, {"Upsilon", 0x3A5}, {"Uring", 0x16E},
    {"Utilde", 0x168}, {"Uuml", 0xDC}, {"Vcy", 0x412}, {"Wcirc", 0x174}, {"Xi", 0x39E},
    {"YAcy", 0x42F}, {"YIcy", 0x407}, {"YUcy", 0x42E}, {"Yacute", 0xDD}, {"Ycirc", 0x176},
    {"Ycy", 0x42B}, {"Yuml", 0x178}, {"ZHcy", 0x416}, {"Zacute", 0x179}, {"Zcaron", 0x17D},
    {"Zcy", 0x417}, {"Zdot", 0x17B}, {"Zeta", 0x396}, {"aacute", 0xE1}, {"abreve", 0x103},
    {"acirc", 0xE2}, {"acute", 0xB4}, {"acy", 0x430}, {"aelig", 0xE6}, {"agrave", 0xE0},
    {"alpha", 0x3B1}, {"amacr", 0x101}, {"amp", 0x26}, {"angst", 0xC5}, {"aogon", 0x105},
    {"apos", 0x27}, {"aring", 0xE5}, {"atilde", 0xE3}, {"auml", 0xE4}, {"bcy", 0x431},
    {"beta", 0x3B2}, {"brvbar", 0xA6}, {"cacute", 0x107}, {"ccaron", 0x10D}, {"ccedil", 0xE7},
    {"ccirc", 0x109}, {"cdot", 0x10B}, {"cedil", 0xB8}, {"cent", 0xA2}, {"chcy", 0x447},
    {"chi", 0x3C7}, {"copy", 0xA9}, {"curren", 0xA4}, {"dcaron", 0x10F}, {"dcy", 0x434},
    {"deg", 0xB0}, {"delta", 0x3B4}, {"digamma", 0x3DD}, {"divide", 0xF7}, {"djcy", 0x452},
    {"dscy", 0x455}, {"dstrok", 0x111}, {"dzcy", 0x45F}, {"eacute", 0xE9}, {"ecaron", 0x11B},
    {"ecirc", 0xEA}, {"ecy", 0x44D}, {"edot", 0x117}, {"egrave", 0xE8}, {"emacr", 0x113},
    {"eng", 0x14B}, {"eogon", 0x119}, {"epsi", 0x3B5}, {"epsilon", 0x3B5}, {"epsiv", 0x3F5},
    {"eta", 0x3B7}, {"eth", 0xF0}, {"euml", 0xEB}, {"fcy", 0x444}, {"ffilig", 0xFB03},
    {"fflig", 0xFB00}, {"ffllig", 0xFB04}, {"filig", 0xFB01}, {"fllig", 0xFB02}, {"fnof", 0x192},
    {"frac12", 0xBD}, {"frac14", 0xBC}, {"frac34", 0xBE}, {"gacute", 0x1F5}, {"gamma", 0x3B3},
    {"gammad", 0x3DD}, {"gbreve", 0x11F}, {"gcirc", 0x11D}, {"gcy", 0x433}, {"gdot", 0x121},
    {"gjcy", 0x453}, {"gt", 0x3E}, {"half", 0xBD}, {"hardcy", 0x44A}, {"hcirc", 0x125},
    {"hstrok", 0x127}, {"iacute", 0xED}, {"icirc", 0xEE}, {"icy", 0x438}, {"iecy", 0x435},
    {"iexcl", 0xA1}, {"igrave", 0xEC}, {"ijlig", 0x133}, {"imacr", 0x12B}, {"imath", 0x131},
    {"imped", 0x1B5}, {"inodot", 0x131}, {"iocy", 0x451}, {"iogon", 0x12F}, {"iota", 0x3B9},
    {"iquest", 0xBF}, {"itilde", 0x129}, {"iukcy", 0x456}, {"iuml", 0xEF}, {"jcirc", 0x135},
    {"jcy", 0x439}, {"jmath", 0x237}, {"jsercy", 0x458}, {"jukcy", 0x454}, {"kappa", 0x3BA},
    {"kappav", 0x3F0}, {"kcedil", 0x137}, {"kcy", 0x43A}, {"kgreen", 0x138}, {"khcy", 0x445},
    {"kjcy", 0x45C}, {"lacute", 0x13A}, {"lambda", 0x3BB}, {"laquo", 0xAB}, {"lcaron", 0x13E},
    {"lcedil", 0x13C}, {"lcy", 0x43B}, {"ljcy", 0x459}, {"lmidot", 0x140}, {"lrm", 0x200E},
    {"lstrok", 0x142}, {"lt", 0x3C}, {"macr", 0xAF}, {"mcy", 0x43C}, {"micro", 0xB5},
    {"middot", 0xB7}, {"mu", 0x3BC}, {"nacute", 0x144}, {"napos", 0x149}, {"nbsp", 0xA0},
    {"ncaron", 0x148}, {"ncedil", 0x146}, {"ncy", 0x43D}, {"njcy", 0x45A}, {"not", 0xAC},
    {"ntilde", 0xF1}, {"nu", 0x3BD}, {"oacute", 0xF3}, {"ocirc", 0xF4}, {"ocy", 0x43E},
    {"odblac", 0x151}, {"oelig", 0x153}, {"ograve", 0xF2}, {"ohm", 0x3A9}, {"omacr", 0x14D},
    {"omega", 0x3C9}, {"omicron", 0x3BF}, {"ordf", 0xAA}, {"ordm", 0xBA}, {"oslash", 0xF8},
    {"otilde", 0xF5}, {"ouml", 0xF6}, {"para", 0xB6}, {"pcy", 0x43F}, {"phi", 0x3C6},
    {"phiv", 0x3D5}, {"pi", 0x3C0}, {"piv", 0x3D6}, {"plusmn", 0xB1}, {"pound", 0xA3},
    {"psi", 0x3C8}, {"quot", 0x22}, {"racute", 0x155}, {"raquo", 0xBB}, {"rcaron", 0x159},
    {"rcedil", 0x157}, {"rcy", 0x440}, {"reg", 0xAE}, {"rho", 0x3C1}, {"rhov", 0x3F1},
    {"rlm", 0x200F}, {"sacute", 0x15B}, {"scaron", 0x161}, {"scedil", 0x15F}, {"scirc", 0x15D},
    {"scy", 0x441}, {"sect", 0xA7}, {"shchcy", 0x449}, {"shcy", 0x448}, {"shy", 0xAD},
    {"sigma", 0x3C3}, {"sigmaf", 0x3C2}, {"sigmav", 0x3C2}, {"softcy", 0x44C},
    {"straightepsilon", 0x3F5}, {"straightphi", 0x3D5}, {"sup1", 0xB9}, {"sup2", 0xB2},
    {"sup3", 0xB3}, {"szlig", 0xDF}, {"tau", 0x3C4}, {"tcaron", 0x165}, {"tcedil", 0x163},
    {"tcy", 0x442}, {"theta", 0x3B8}, {"thetasym", 0x3D1}, {"thetav", 0x3D1}, {"thorn", 0xFE},
    {"times", 0xD7}, {"tscy", 0x446}, {"tshcy", 0x45B}, {"tstrok", 0x167}, {"uacute", 0xFA},
    {"ubrcy", 0x45E}, {"ubreve", 0x16D}, {"ucirc", 0xFB}, {"ucy", 0x443}, {"udblac", 0x171},
    {"ugrave", 0xF9}, {"umacr", 0x16B}, {"uml", 0xA8}, {"uogon", 0x173}, {"upsi", 0x3C5},
    {"upsih", 0x3D2}, {"upsilon", 0x3C5}, {"uring", 0x16F}, {"utilde", 0x169}, {"uuml", 0xFC},
    {"varepsilon", 0x3F5}, {"varkappa", 0x3F0}, {"varphi", 0x3D5}, {"varpi", 0x3D6},
    {"varrho", 0x3F1}, {"varsigma", 0x3C2}, {"vartheta", 0x3D1}, {"vcy", 0x432}, {"wcirc", 0x175},
    {"xi", 0x3BE}, {"yacute", 0xFD}, {"yacy", 0x44F}, {"ycirc", 0x177}, {"ycy", 0x44B},
    {"yen", 0xA5}, {"yicy", 0x457}, {"yucy", 0x44E}, {"yuml", 0xFF}, {"zacute", 0x17A},
    {"zcaron", 0x17E}, {"zcy", 0x437}, {"zdot", 0x17C}, {"zeta", 0x3B6}, {"zhcy", 0x436},
    {"zwj", 0x200D}, {"zwnj", 0x200C},
};
/* clang-format on */

static int compare_names(const void *name, const void *known)
{
    return strcmp(name, ((const entity *)known)->name);
}

/* The three functions below return 0 for what is no reference. */

static uint32_t named_character(pdx_bytes name)
{
    PDX_ASSERT(name.size <= MOST_NAME_BYTES);
    char text[MOST_NAME_BYTES + 1] = "";
    memcpy(text, name.data, name.size);
    const entity *found =
        bsearch(text, entities, PDX_COUNT_OF(entities), sizeof *entities, compare_names);
    return found != NULL ? found->character : 0;
}

/* Removes the digits that follow "&#" from *rest. Browsers read the numbers 128 to 159 as
 * Windows-1252. */
static uint32_t numbered_character(pdx_bytes *rest)
{
    bool hexadecimal = pdx_starts_with(*rest, "x");
    int base = hexadecimal ? 16 : 10;
    uint32_t number = 0;
    for (*rest = pdx_after(*rest, hexadecimal); rest->size > 0; *rest = pdx_after(*rest, 1)) {
        int digit = pdx_hex_value(rest->data[0]);
        if (digit < 0 || digit >= base)
            break;
        number = PDX_MIN(number * (uint32_t)base + (uint32_t)digit, 0x110000);
    }
    return number < 0x100 ? pdx_windows1252((uint8_t)number) : number;
}

/* Removes the name that follows "&" from *rest. A single letter is no name, as in "R&D;". */
static uint32_t character_by_name(pdx_bytes *rest, bool lenient)
{
    pdx_bytes name = {rest->data, 0};
    while (name.size < rest->size &&
           (pdx_is_letter(name.data[name.size]) || pdx_is_digit(name.data[name.size])))
        name.size++;
    *rest = pdx_after(*rest, name.size);
    bool closed = rest->size > 0 && rest->data[0] == ';';
    if (name.size < 2 || (!closed && !lenient))
        return 0;
    uint32_t character = named_character(name);
    if (closed)
        return character != 0 ? character : ' ';
    return character < 0x100 ? character : 0;
}

void pdx_take_entity(pdx_text *to, pdx_window *in, bool lenient, pdx_error *err)
{
    PDX_ASSERT(*in->at == '&');
    pdx_bytes rest = {in->at + 1, PDX_MIN(pdx_window_size(in) - 1, (size_t)MOST_NAME_BYTES)};
    bool numbered = rest.size > 0 && rest.data[0] == '#';
    rest = pdx_after(rest, numbered);
    uint32_t character = numbered ? numbered_character(&rest) : character_by_name(&rest, lenient);
    if (character == 0) {
        pdx_text_take_byte(to, in, err);
        return;
    }
    in->at = rest.data + (rest.size > 0 && rest.data[0] == ';');
    if (character != SOFT_HYPHEN)
        pdx_text_add_character(to, character, err);
}
