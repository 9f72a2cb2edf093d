#include "lex.h"

#include <ctype.h>
#include <string.h>

#include "../common/support.h"

void syntax_error(const Lexer *lexer, const char *problem) {
    fatal("%s:%d: %s, near '%.*s'", lexer->path, lexer->line, problem, lexer->token.length,
          lexer->token.text);
}

int name_length(const char *text) {
    int length = 0;
    while (isalnum((unsigned char)text[length]) || text[length] == '_')
        length++;
    return length;
}

/* Of a string or a regex, with both of its delimiters. */
static int quoted_length(const Lexer *lexer, const char *text) {
    int length = 1;
    for (; text[length] != text[0]; length++) {
        if (text[length] == '\\')
            length++;
        if (text[length] == '\0' || text[length] == '\n')
            syntax_error(lexer, "a string or regex is not closed");
    }
    return length + 1;
}

static int symbol_length(const char *text) {
    if (strncmp(text, "<=>", 3) == 0 || strncmp(text, "||=", 3) == 0)
        return 3;
    if (text[1] == '=' && strchr("=!<>+-*/%.", text[0]) != NULL)
        return 2;
    if (text[0] == '=')
        return text[1] == '~' ? 2 : 1;
    return (text[0] == '&' || text[0] == '|') && text[1] == text[0] ? 2 : 1;
}

void advance(Lexer *lexer) {
    const char *text = lexer->next;
    while (isspace((unsigned char)*text) || *text == '#') {
        if (*text == '#')
            text += strcspn(text, "\n");
        else if (*text++ == '\n')
            lexer->line++;
    }
    int length = name_length(text);
    if (length > 0)
        lexer->token = (Token){isdigit((unsigned char)*text) ? T_NUMBER : T_NAME, text, length};
    else if (*text == '\0')
        lexer->token = (Token){T_END, text, 0};
    else if (*text == '"')
        lexer->token = (Token){T_STRING, text, quoted_length(lexer, text)};
    else if (*text == '$' && isdigit((unsigned char)text[1]))
        lexer->token = (Token){T_GROUP, text, 2};
    else
        lexer->token = (Token){T_SYMBOL, text, symbol_length(text)};
    lexer->next = text + lexer->token.length;
}

bool looking_at(const Lexer *lexer, const char *text) {
    const Token *token = &lexer->token;
    return token->text[0] == text[0] && strncmp(token->text, text, token->length) == 0 &&
           text[token->length] == '\0';
}

bool accept(Lexer *lexer, const char *text) {
    if (!looking_at(lexer, text))
        return false;
    advance(lexer);
    return true;
}

void expect(Lexer *lexer, const char *text) {
    if (!accept(lexer, text))
        fatal("%s:%d: expected '%s'", lexer->path, lexer->line, text);
}

Token expect_name(Lexer *lexer) {
    Token name = lexer->token;
    if (name.kind != T_NAME)
        syntax_error(lexer, "expected a name");
    advance(lexer);
    return name;
}

/* Only the parser knows whether a slash divides, so it asks for this. Returns the pattern. */
Token take_regex(Lexer *lexer, bool *any_case) {
    const char *text = lexer->token.text;
    int length = quoted_length(lexer, text);
    *any_case = text[length] == 'i';
    lexer->next = text + length + *any_case;
    advance(lexer);
    return (Token){T_STRING, text + 1, length - 2};
}
