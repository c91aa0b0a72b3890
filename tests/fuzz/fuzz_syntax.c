/* The parser alone, which gets through far more inputs than the whole compiler. */
#include <string.h>

#include "front/ast.h"
#include "front/diagnostic.h"
#include "fuzz/fuzz.h"

static void check_within(const Expr *expr, Span outer) {
    if (!expr) return;
    REQUIRE(outer.start <= expr->span.start && expr->span.start < expr->span.end &&
            expr->span.end <= outer.end);
    for (int k = 0; k < expr->operands.count; k++) check_within(expr->operands.at[k], expr->span);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = NULL;
    size_t length = 0;
    FILE *out = open_memstream(&text, &length);
    diagnostics_reset(out);
    const Source *source = source_from_bytes("a.sph", (const char *)data, size);
    const File *file = source ? parse(source) : NULL;
    for (int k = 0; file && k < file->statements.count; k++)
        check_within(file->statements.at[k]->value, file->statements.at[k]->span);
    fclose(out);
    REQUIRE(!error_count() == !length && strlen(text) == length && !strchr(text, '\033'));
    free(text);
    arena_release();
    return 0;
}
