/* Pairdex deletes and overwrites only what it made. */
#include "shell.h"

#define INPUT "printf 'a\\tcat\\nb\\tdog\\n' > d.tsv; "
/* Every name, link target and content under a directory. */
#define PICTURE                                                                                    \
    "picture() { find $1 -printf '%%p %%y %%l\\n' | sort; find $1 -type f | sort | xargs -r cat "  \
    "| cksum; }; "

Test(ownership, whatever_has_the_staging_name_is_left_alone)
{
    static const char *const makers[] = {
        "mkdir $s; echo mine > $s/notes.txt",
        "echo mine > $s",
        "mkdir keep/real; echo mine > keep/real/x; ln -s real $s",
        "mkdir keep/real; ln -s real $s",
        "ln -s nowhere $s",
        "pairdex build $s d.tsv --quiet",
        "mkdir $s; echo mine > $s/manifest; : > $s/writer.lock",
        "mkdir $s; echo mine > $s/new-0.part; : > $s/writer.lock",
        "mkdir $s; seq 999 > $s/0123456789abcdef.seg; : > $s/writer.lock",
        "mkdir $s; echo mine > $s/writer.lock",
    };
    for (size_t i = 0; i < sizeof makers / sizeof *makers; i++)
        test_prints(
            "1\ta\n",
            INPUT PICTURE
            "set -e; rm -rf keep; mkdir keep; s=keep/i.pairdex-new; %s; picture keep > before; "
            "fails pairdex build keep/i missing.tsv || exit 9; picture keep | cmp - before; "
            "pairdex build keep/i d.tsv; pairdex query keep/i cat; rm -r keep/i; "
            "picture keep | cmp - before",
            makers[i]);
}

Test(ownership, what_a_killed_release_1_left_is_cleared)
{
    test_prints("i\n2\n", INPUT
                "set -e; pairdex build old d.tsv; s=i.pairdex-new; mkdir $s; : > $s/writer.lock; "
                "cp old/*.seg $s; cp old/*.seg $s/new-0.part; : > $s/new-1.part; "
                "pairdex build i d.tsv --freqs; ls -d i*; ls i | wc -l");
}

Test(ownership, files_that_look_like_those_of_an_index_stay_in_it)
{
    test_prints(
        "2\n", INPUT
        "set -e; pairdex build i d.tsv; mkdir mine; cd mine; seq 999 > 0123456789abcdef.seg; "
        ": > 0123456789abcdef.del; echo mine | tee new-0.part new-notes.part writer.lock > notes; "
        ": > new-1.part; ln -s ../d.tsv fedcba9876543210.seg; cd ..; cp -P mine/* i; "
        "pairdex add i d.tsv; pairdex delete i a; pairdex merge i; pairdex build -f i d.tsv; "
        "for f in $(ls mine); do cmp mine/$f i/$f; rm i/$f; done; ls i | wc -l");
}

Test(ownership, force_replaces_nothing_but_an_index)
{
    static const char *const makers[] = {
        "mkdir i; seq 999 > i/0123456789abcdef.seg",
        "mkdir i; seq 999 | tee i/manifest > i/0123456789abcdef.seg",
        "mkdir i; printf 'PAIRDEX\\nto do\\n' > i/manifest",
        "mkdir i; echo mine > i/new-0.part",
        "mkdir i; echo mine > i/writer.lock",
        "ln -s nowhere i",
    };
    for (size_t i = 0; i < sizeof makers / sizeof *makers; i++)
        test_succeeds(INPUT PICTURE "set -e; rm -rf i; %s; picture 'i*' > before; fails pairdex "
                                    "build -f i d.tsv || exit 9; "
                                    "picture 'i*' | cmp - before",
                      makers[i]);
    test_prints("2\n", "rm i; pairdex build i d.tsv && echo junk > i/manifest && "
                       "pairdex build -f i d.tsv --freqs && ls i | wc -l");
}

Test(ownership, a_link_in_place_of_the_lock_is_not_followed)
{
    test_succeeds(INPUT "pairdex build i d.tsv && ln -s ../made i/writer.lock");
    test_refuses(1, "left alone", "pairdex delete i a");
    test_succeeds("test -L i/writer.lock -a ! -e made");
}

Test(ownership, an_export_never_lands_on_an_index)
{
    static const char *const outputs[] = {
        "i/manifest --format ciff",
        "i/new.ciff",
        "sub/../i/x --format pisa",
        "soft.ciff",
        "hard.ciff",
        "dangling.ciff",
        "folder/x.ciff",
        "j/x.ciff",
        "other.ciff",
        "p --format pisa",
        "- --format ciff >> i/manifest",
    };
    test_succeeds(
        INPUT PICTURE
        "set -e; pairdex build i d.tsv; pairdex build j d.tsv --freqs; mkdir sub; "
        "ln -s i/*.seg soft.ciff; ln i/*.seg hard.ciff; ln -s i/none dangling.ciff; ln -s i "
        "folder; "
        "ln j/manifest other.ciff; ln -s i/manifest p.terms; : > .before; picture '*' > .before");
    for (size_t i = 0; i < sizeof outputs / sizeof *outputs; i++)
        test_refuses(2, "cannot write", "pairdex export i %s", outputs[i]);
    test_succeeds(PICTURE "picture '*' | cmp - .before");
}

Test(ownership, an_export_leaves_files_with_its_staging_name)
{
    test_prints(
        "mine\nmine\n4\n", INPUT
        "set -e; pairdex build i d.tsv; echo mine | tee o.ciff.pairdex-new > notes; "
        "ln -s notes o.ciff.pairdex-new-2; pairdex export i o.ciff; pairdex build o.idx o.ciff; "
        "cat o.ciff.pairdex-new notes; ls -d o.* | wc -l");
}
