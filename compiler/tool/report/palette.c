/* All three sets stay distinct for colour-blind readers. The rising one samples viridis (Smith and van der
 * Walt), the signed one follows Brewer's red-blue, and the lines are Okabe and Ito's. */
#include "tool/report/palette.h"

#include <math.h>

#include "tool/base/words.h"

enum { STOPS = 9 };

static const unsigned stops[][STOPS] = {
    [PALETTE_RISING] = {0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30,
                        0xfde725},
    [PALETTE_SIGNED] = {0x0b3d75, 0x2f79b5, 0x72b1d3, 0xc2ddec, 0xf5f2ee, 0xfbccb4, 0xe88b6e, 0xc43c3c,
                        0x7a0622},
};
static const unsigned lines[LINE_COLOURS] = {0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7,
                                             0xe69f00, 0x56b4e9, 0x222222};

static Colour unpacked(unsigned code) {
    return (Colour){code >> 16, code >> 8 & 255, code & 255};
}

Colour colour_mix(Colour from, Colour to, double share) {
    return (Colour){from.red + share * (to.red - from.red), from.green + share * (to.green - from.green),
                    from.blue + share * (to.blue - from.blue)};
}

Colour palette_colour(Palette palette, double place) {
    const double position = fmin(fmax(place, 0), 1) * (STOPS - 1);
    const int below = (int)fmin(position, STOPS - 2);
    return colour_mix(unpacked(stops[palette][below]), unpacked(stops[palette][below + 1]), position - below);
}

const char *palette_command(Palette palette) {
    Words parts = {0};
    for (int k = 0; k < STOPS; k++) PUSH(parts, format("%d '#%06x'", k, stops[palette][k]));
    return format("set palette defined (%s)\n", words_join(parts, ", "));
}

Colour line_colour(int index) {
    return unpacked(lines[index % LINE_COLOURS]);
}

const char *colour_text(Colour colour) {
    return format("#%02x%02x%02x", (unsigned)colour.red, (unsigned)colour.green, (unsigned)colour.blue);
}

void put_colour(Colour colour, FILE *out) {
    const unsigned char bytes[] = {(unsigned char)colour.red, (unsigned char)colour.green,
                                   (unsigned char)colour.blue};
    fwrite(bytes, 1, sizeof bytes, out);
}
