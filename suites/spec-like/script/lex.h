/* Splits a script into tokens. */
#ifndef LEX_H
#define LEX_H

#include <stdbool.h>

typedef enum { T_END, T_NAME, T_NUMBER, T_STRING, T_GROUP, T_SYMBOL } TokenKind;

typedef struct {
    TokenKind kind;
    const char *text;
    int length;
} Token;

typedef struct {
    const char *path, *next;
    int line;
    Token token;
} Lexer;

void syntax_error(const Lexer *lexer, const char *problem);
int name_length(const char *text);
void advance(Lexer *lexer);
bool looking_at(const Lexer *lexer, const char *text);
bool accept(Lexer *lexer, const char *text);
void expect(Lexer *lexer, const char *text);
Token expect_name(Lexer *lexer);
Token take_regex(Lexer *lexer, bool *any_case);

#endif
