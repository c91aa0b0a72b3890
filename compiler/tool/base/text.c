#include "tool/base/text.h"

#include <stdlib.h>

#include "tool/base/message.h"

static _Noreturn void out_of_memory(void) {
    exit((int)bad_input("out of memory; raise the memory limit"));
}

Text *text_begin(void) {
    Text *text = NEW(Text);
    text->out = open_memstream(&text->data, &text->size);
    if (!text->out) out_of_memory();
    return text;
}

Bytes text_end(Text *text) {
    if (ferror(text->out) || fclose(text->out) != 0 || !text->data) out_of_memory();
    const Bytes bytes = {arena_copy(text->data, text->size), text->size};
    free(text->data);
    return bytes;
}
