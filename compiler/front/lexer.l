/* Words and signs. Which words are keywords, and where a statement ends, is decided in layout.c. */
%option reentrant 8bit never-interactive nodefault warn
%option noyywrap noinput nounput noyyalloc noyyrealloc noyyfree
%option prefix="lexer_"

%{
#include "front/diagnostic.h"
#include "front/parser.h"
#include "front/token.h"
%}

DIGITS    [0-9]+
MANTISSA  {DIGITS}|{DIGITS}"."[0-9]*|"."{DIGITS}
FOREIGN   [\x80-\xff]

%%

[ \t\f\v\x1a]+                      |
"#".*                               ;
\n                                  return '\n';

"if"                                return TOKEN_IF;
"then"                              return TOKEN_THEN;
"else"                              return TOKEN_ELSE;
"and"                               return TOKEN_AND;
"or"                                return TOKEN_OR;
"not"                               return TOKEN_NOT;
[A-Za-z_][A-Za-z0-9_]*              return TOKEN_NAME;
{MANTISSA}([eE][-+]?{DIGITS})?      return TOKEN_NUMBER;
"."[A-Za-z][A-Za-z0-9]*             return TOKEN_COMPONENT;
\"[^"\n]*\"                         return TOKEN_STRING;
"["[^\]\n#]*"]"                     return TOKEN_UNIT;
"<="                                return TOKEN_LESS_EQUAL;
">="                                return TOKEN_GREATER_EQUAL;
"=="                                return TOKEN_EQUAL;
"!="                                return TOKEN_NOT_EQUAL;
[-+*/^<>=(),:]                      return yytext[0];

    /* Mistakes, taken whole so that stray.c can name the cure. */
\"[^"\n]*                           |
"'"[^'\n]*"'"                       |
"["[^\]\n#]*                        |
("//"|"/*"|"%").*                   |
"**"|"&&"|"||"|"<>"|"~="|"/="       |
":="|"+="|"-="|"*="|"=<"|"=>"       |
".*"|"./"|".^"|"..."                |
"\\"[A-Za-z]*                       |
{MANTISSA}[dD][-+]?{DIGITS}         |
{FOREIGN}+                          |
.                                   return TOKEN_STRAY;

%%

void *yyalloc(yy_size_t bytes, yyscan_t scanner) {
    (void)scanner;
    return arena_alloc(bytes);
}

/* The scanner reads one whole buffer, so it never grows one. */
void *yyrealloc(void *memory, yy_size_t bytes, yyscan_t scanner) {
    (void)memory, (void)bytes, (void)scanner;
    return NULL;
}

void yyfree(void *memory, yyscan_t scanner) {
    (void)memory, (void)scanner;
}

static TokenList refuse_count(Span span) {
    error_at(span, "the file is longer than the limit of %d names, numbers and signs", MAX_TOKENS);
    hint("write what repeats once, as an operator");
    return (TokenList){0};
}

TokenList scan(const Source *source) {
    yyscan_t scanner;
    yylex_init(&scanner);
    const char *text = yy_scan_bytes(source->text, source->length, scanner)->yy_ch_buf;
    TokenList tokens = {0};
    for (int kind, previous = '\n'; (kind = yylex(scanner)); previous = kind) {
        if (kind == '\n') continue;
        const int start = (int)(yyget_text(scanner) - text);
        const Token token = {{source, start, start + (int)yyget_leng(scanner)}, kind, previous == '\n'};
        if (tokens.count == MAX_TOKENS) return refuse_count(token.span);
        PUSH(tokens, token);
    }
    return tokens;
}
