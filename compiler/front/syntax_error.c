#include "front/syntax_error.h"

#include <string.h>
#include <strings.h>

#include "front/diagnostic.h"
#include "front/keywords.h"
#include "front/layout.h"
#include "front/parser.h"

static const char *text_at(Phrase phrase, int index) {
    return span_text(token_at(phrase, index).span);
}

static int find_kind(Phrase phrase, int kind) {
    for (int k = 0; k < phrase.count; k++)
        if (phrase.at[k].kind == kind) return k;
    return -1;
}

static bool is_reserved(int kind) {
    return kind == TOKEN_IF || kind == TOKEN_THEN || kind == TOKEN_ELSE || kind == TOKEN_AND ||
           kind == TOKEN_OR || kind == TOKEN_NOT;
}

static bool is_comparison(int kind) {
    return kind == '<' || kind == '>' || kind == TOKEN_LESS_EQUAL || kind == TOKEN_GREATER_EQUAL ||
           kind == TOKEN_EQUAL || kind == TOKEN_NOT_EQUAL;
}

/* The a of `d a/dt`, `d(a)/dt`, `Da/Dt` or `d/dt a`. */
static const char *intended_rate(Phrase left) {
    const char *first = text_at(left, 0);
    if (first[1]) return first + 1;
    for (int k = 1; k < left.count; k++)
        if (left.at[k].kind == TOKEN_NAME && strcasecmp(text_at(left, k), "dt")) return text_at(left, k);
    return "a";
}

static bool report_rate(Phrase left) {
    const int slash = find_kind(left, '/');
    if (slash < 0 || !strchr("dD", *text_at(left, 0)) || !strchr("dD", *text_at(left, slash + 1)))
        return false;
    const Span span = span_join(left.at[0].span, left.at[left.count - 1].span);
    error_at(span, "'%s' is not how a rate is written", span_text(span));
    if (find_kind(left, TOKEN_COMPONENT) >= 0)
        hint("give the rate of the whole vector: 'd%s/dt = (a, b)'", intended_rate(left));
    else if (text_at(left, slash + 1)[0] && text_at(left, slash + 1)[1] == '2')
        hint("write a second derivative as two rates, such as 'dr/dt = u' and 'du/dt = ...'");
    else
        hint("write 'd%s/dt = ...', with all other terms on the right", intended_rate(left));
    return true;
}

static const char *cure_for_start(Phrase phrase) {
    const char *word = text_at(phrase, 0);
    const int second = token_at(phrase, 1).kind;
    const Keyword *keyword = keyword_like(word);
    if (second == ':')
        return format("declare a field as 'field %s : scalar'; a definition needs no shape", word);
    if (second == TOKEN_COMPONENT) return format("define the whole vector: '%s = (a, b)'", word);
    if (second == TOKEN_EQUAL) return "a definition takes a single '='";
    if (second == TOKEN_UNIT)
        return format("a unit follows the value: '%s = 1 %s'", word, text_at(phrase, 1));
    if (second == '(' && find_kind(phrase, '=') > 0)
        return format("a function starts with 'operator': 'operator %s(...) = ...'", word);
    if (word_is_among(word, "advance repeat every"))
        return format("'%s' belongs within 'step { ... }'", word);
    if (keyword) return format("did you mean '%s'? For example: %s", keyword->word, keyword->example);
    if (word_is_among(word, "let var double float real int auto"))
        return format("remove '%s': a definition is just 'name = value'", word);
    if (word_is_among(word, "for while do end return"))
        return "there are no loops over particles: a definition holds for every particle, and sum_j(...) "
               "visits neighbours";
    return "a definition is 'name = value', and a comment starts with '#'";
}

/* The statement starts with no keyword, and is no definition. */
static void report_start(Phrase phrase) {
    const Token first = phrase.at[0];
    const int equals = find_kind(phrase, '=');
    if (first.kind == TOKEN_NAME && report_rate((Phrase){phrase.at, equals > 0 ? equals : phrase.count}))
        return;
    if (first.kind == TOKEN_NAME) {
        error_at(first.span, "'%s' is not a keyword, and no '=' follows it", span_text(first.span));
        hint("%s", cure_for_start(phrase));
        return;
    }
    error_at(first.span, "a statement cannot start with '%s'", span_text(first.span));
    if (first.kind == TOKEN_IF)
        hint("'if' chooses between values: 'a = if c then b else d'");
    else
        hint("to go on with the line above, end that line or start this one with an operator");
}

static const char *cure_for_missing_operator(Phrase phrase, int at) {
    const Token last = phrase.at[at - 1], token = phrase.at[at];
    const char *word = text_at(phrase, at);
    if (last.kind == TOKEN_NUMBER && word_is_among(word, "m s kg K Pa N J W Hz mm cm km ms kPa deg rad"))
        return format("a unit takes square brackets, as in %s [%s]; a product takes '*'",
                      text_at(phrase, at - 1), word);
    if (last.kind == TOKEN_NAME &&
        word_is_among(text_at(phrase, at - 1), "sin cos tan exp log sqrt abs sum_j"))
        return format("a function's argument takes brackets: %s(...)", text_at(phrase, at - 1));
    if (token.kind == TOKEN_NAME && word[0] == '_' && last.kind != TOKEN_NUMBER)
        return "a suffix follows with no space before it";
    if (token.kind == TOKEN_NUMBER && word[0] == '.' && last.kind != TOKEN_NUMBER)
        return "components are named: u.x, u.y, u.z";
    if (token.kind == TOKEN_NUMBER && last.kind == TOKEN_NUMBER)
        return "write a number with no spaces and one point, and put ',' between the entries of a vector";
    if (word_is_among(word, "elif elseif")) return "write 'else if'";
    if (token.starts_line) return "add the operator or ',' that joins this line to the one above";
    return format("a product needs '*': %s*%s", text_at(phrase, at - 1), word);
}

static bool resembles_clause(const char *word, const Expectation *expected) {
    for (int k = 0; k < expected->words.count; k++)
        if (strlen(word) > 1 && spelling_distance(word, expected->words.at[k] + 1) >= 0) return true;
    return false;
}

static const char *cure_after_value(Phrase phrase, int at, const Expectation *expected) {
    const Token token = token_at(phrase, at);
    const Keyword *keyword = keyword_of(phrase.at[0]);
    const bool wants_clause = keyword && keyword->clauses[0];
    const bool is_attached = token.span.start == phrase.at[at - 1].span.end;
    if (is_comparison(token.kind)) return "comparisons do not chain: write 'a < b and b < c'";
    if (token.kind == '=') return "compare with '=='; each definition takes a line of its own";
    if (token.kind == ',' && token_at(phrase, at + 1).kind)
        return "a vector takes round brackets, as in (1, 0), and a decimal takes a point, as in 0.5";
    if (token.kind == TOKEN_UNIT && is_attached)
        return "write u.x or entry(u, 0) for a component, and u_i or u_j for a particle's value";
    if (token.kind == TOKEN_UNIT)
        return "a unit follows a number or a round bracket, as in 2 [m] or (a + b) [m]";
    for (int k = 0; k < expected->words.count; k++)
        if (word_is_among(expected->words.at[k], "'then' 'else'") && token.kind != TOKEN_NAME)
            return "a choice has all three parts: 'if c then a else b'";
    if (is_reserved(token.kind)) return "a choice is written 'if c then a else b'";
    if (token.kind != TOKEN_NAME && token.kind != TOKEN_NUMBER && token.kind != '(') return NULL;
    if (!is_attached &&
        (wants_clause || clause_named(token) || resembles_clause(span_text(token.span), expected)))
        return NULL;
    return cure_for_missing_operator(phrase, at);
}

static const char *cure_before_value(Phrase phrase, int at) {
    const int kind = token_at(phrase, at).kind, last = phrase.at[at - 1].kind;
    if (kind == TOKEN_UNIT)
        return "square brackets hold a unit, after a number; vectors and groups take round ones";
    if (kind == TOKEN_STRING) return "values are numbers and names, with no quotes";
    if (last == ',' && kind == ')') return "remove the last ','";
    if (at == 1) return NULL;
    return format("add the value, or remove the '%s'",
                  text_at(phrase, kind == 0 || kind == ')' ? at - 1 : at));
}

static const char *cure_for(Phrase phrase, int at, const Expectation *expected) {
    const Token token = token_at(phrase, at);
    if (phrase.at[at - 1].kind == TOKEN_STRING && at > 1 && phrase.at[at - 2].kind == '(')
        return "values are numbers and names, with no quotes; a file is read by table(\"file.csv\", "
               "\"column\", s)";
    if (expected->value) return cure_before_value(phrase, at);
    if (expected->infix) return cure_after_value(phrase, at, expected);
    if (expected->name && is_reserved(token.kind)) return "this word is reserved; choose another name";
    if (token.kind == '-' || (at == 1 && expected->name && token.kind == TOKEN_NUMBER))
        return "a name is made of letters, digits and '_', and starts with a letter";
    if (phrase.at[0].kind == TOKEN_FIELD && token.kind == '=')
        return format("declare 'field %s : scalar', and give its start value with 'initial %s = ...'",
                      text_at(phrase, 1), text_at(phrase, 1));
    return NULL;
}

static const char *describe(const Expectation *expected) {
    if (expected->value) return "a value";
    const char *text = expected->infix ? "an operator" : "";
    for (int k = 0; k < expected->words.count; k++) {
        const char *joint = !*text ? "" : k + 1 < expected->words.count ? ", " : " or ";
        text = format("%s%s%s", text, joint, expected->words.at[k]);
    }
    return text;
}

void report_syntax_error(Phrase phrase, int at, const Expectation *expected) {
    const Token first = phrase.at[0], token = token_at(phrase, at);
    if (is_reserved(first.kind) && token_at(phrase, 1).kind == '=') {
        error_at(first.span, "'%s' is a reserved word", span_text(first.span));
        hint("choose another name");
        return;
    }
    if (at == 0 || (at == 1 && first.kind == TOKEN_NAME)) {
        report_start(phrase);
        return;
    }
    if (token.kind)
        error_at(token.span, "expected %s, but found '%s'", describe(expected), span_text(token.span));
    else
        error_at(token.span, "expected %s after '%s'", describe(expected), text_at(phrase, at - 1));
    const char *cure = cure_for(phrase, at, expected);
    const Keyword *keyword = keyword_of(first);
    if (cure)
        hint("%s", cure);
    else if (keyword)
        hint("for example: %s", keyword->example);
    else
        hint("each statement takes a line of its own, and a comment starts with '#'");
}
