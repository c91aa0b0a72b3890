/* The program around a solver may have chosen a locale with decimal commas, which strtod would follow. */
#ifndef SPHC_NUMBERS_H
#define SPHC_NUMBERS_H

#include <locale.h>

/* Gives this thread the C locale, and returns its former one. */
static inline locale_t sph_use_plain_numbers(void) {
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return plain ? uselocale(plain) : (locale_t)0;
}

static inline void sph_restore_numbers(locale_t former) {
    if (former) freelocale(uselocale(former));
}

#endif
