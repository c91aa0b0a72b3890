#include "io/csv/renaming.h"

#include <string.h>

#include "io/csv/heading.h"

static const SphCellText no_name = {"", 0};

static SphStatus refuse_list(const char *list, SphError *error) {
    return sph_fail(error, SPH_BAD_USAGE,
                    "--columns takes up to %d pairs, as in u_x=U,rho=Dens, or names in order, as in x,y,-,p; "
                    "not '%.200s'",
                    SPH_MOST_RENAMED, list);
}

SphStatus sph_parse_renaming(const char *list, SphRenaming *renaming, SphError *error) {
    renaming->count = 0;
    renaming->is_in_order = list && !strchr(list, '=');
    for (const char *at = list; at; renaming->count++) {
        const int length = (int)strcspn(at, ","), left = (int)strcspn(at, "=,");
        if (renaming->count == SPH_MOST_RENAMED || (left == length) != renaming->is_in_order)
            return refuse_list(list, error);
        const SphCellText ours = sph_trimmed(at, left),
                          theirs = left < length ? sph_trimmed(at + left + 1, length - left - 1) : no_name;
        if (!renaming->is_in_order && (ours.length == 0 || theirs.length == 0))
            return refuse_list(list, error);
        renaming->ours[renaming->count] = ours;
        renaming->theirs[renaming->count] = theirs;
        at = at[length] ? at + length + 1 : NULL;
    }
    return SPH_OK;
}

static bool is_same(SphCellText a, SphCellText b) {
    return a.length == b.length && memcmp(a.text, b.text, (size_t)a.length) == 0;
}

static bool is_alike(SphCellText a, SphCellText b) {
    for (int k = 0; a.length == b.length && k < a.length; k++) {
        const int lower = a.text[k] | 0x20;
        if (a.text[k] != b.text[k] && !(lower >= 'a' && lower <= 'z' && lower == (b.text[k] | 0x20)))
            return false;
    }
    return a.length == b.length;
}

/* With its unit or without, and in another case if there is no exact match. -1 if there is none. */
static int column_called(const SphCells *header, SphCellText name) {
    int alike = -1;
    for (int k = 0; k < header->count; k++) {
        const SphCellText bare = sph_heading(header->at[k]).name;
        if (is_same(bare, name) || is_same(header->at[k], name)) return k;
        if (alike < 0 && is_alike(bare, name)) alike = k;
    }
    return alike;
}

/* A pair may be written either way round, if the header has only its left side. */
static int column_of_pair(const SphRenaming *renaming, const SphCells *header, int pair, SphCellText *name) {
    const int column = column_called(header, renaming->theirs[pair]);
    *name = column >= 0 ? renaming->ours[pair] : renaming->theirs[pair];
    return column >= 0 ? column : column_called(header, renaming->ours[pair]);
}

SphCellText sph_renamed(const SphRenaming *renaming, const SphCells *header, int index) {
    if (renaming->is_in_order) return index < renaming->count ? renaming->ours[index] : no_name;
    const SphCellText own = sph_heading(header->at[index]).name;
    bool is_displaced = false;
    for (int pair = 0; pair < renaming->count; pair++) {
        const bool may_matter = is_alike(own, sph_heading(renaming->ours[pair]).name) ||
                                is_alike(own, sph_heading(renaming->theirs[pair]).name);
        if (!may_matter) continue;
        SphCellText name;
        if (column_of_pair(renaming, header, pair, &name) == index) return name;
        is_displaced |= is_same(own, name);
    }
    return is_displaced ? no_name : own;
}

SphCellText sph_absent_name(const SphRenaming *renaming, const SphCells *header) {
    SphCellText name;
    for (int pair = 0; !renaming->is_in_order && pair < renaming->count; pair++)
        if (column_of_pair(renaming, header, pair, &name) < 0) return name;
    return (SphCellText){NULL, 0};
}
