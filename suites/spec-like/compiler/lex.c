/* Source text to tokens. Each name is stored once, so a keyword costs no extra lookup. */
#include <ctype.h>
#include <string.h>

#include "compiler.h"

static Name *intern(Unit *unit, const char *text, size_t length) {
    unsigned hash = 0;
    for (size_t i = 0; i < length; i++)
        hash = hash * 31 + (unsigned char)text[i];
    Name **bucket = &unit->names[hash % NAME_BUCKETS];
    for (Name *name = *bucket; name != NULL; name = name->next)
        if (strncmp(name->text, text, length) == 0 && name->text[length] == '\0')
            return name;

    Name *name = unit_allocate(unit, sizeof *name + length + 1);
    memcpy(name->text, text, length);
    name->token = T_NAME;
    name->next = *bucket;
    return *bucket = name;
}

static bool follows(Lexer *lexer, char c) {
    if (*lexer->cursor != c)
        return false;
    lexer->cursor++;
    return true;
}

static int operator_token(Lexer *lexer, Op op) {
    lexer->as.op = op;
    return op == OP_MOVE || (!IS_COMPARISON(op) && follows(lexer, '=')) ? T_ASSIGN : T_OPERATOR;
}

static int scan_word(Lexer *lexer, const char *start) {
    if (isdigit((unsigned char)*start)) {
        uint32_t number = *start - '0';
        while (isdigit((unsigned char)*lexer->cursor))
            number = 10 * number + (*lexer->cursor++ - '0');
        lexer->as.number = (int32_t)number;
        return T_NUMBER;
    }
    if (!isalpha((unsigned char)*start))
        return *start;
    while (isalnum((unsigned char)*lexer->cursor))
        lexer->cursor++;
    lexer->as.name = intern(lexer->unit, start, lexer->cursor - start);
    return lexer->as.name->token;
}

static int scan(Lexer *lexer) {
    for (;;) {
        switch (*lexer->cursor++) {
        case '\0': lexer->cursor--; return T_END;
        case '\n': lexer->line++; break;
        case ' ': break;
        case '/':
            if (!follows(lexer, '/'))
                return operator_token(lexer, OP_DIV);
            lexer->cursor += strcspn(lexer->cursor, "\n");
            break;
        case '+': return operator_token(lexer, OP_ADD);
        case '-': return operator_token(lexer, OP_SUB);
        case '*': return operator_token(lexer, OP_MUL);
        case '%': return operator_token(lexer, OP_REM);
        case '^': return operator_token(lexer, OP_XOR);
        case '&': return follows(lexer, '&') ? T_AND : operator_token(lexer, OP_AND);
        case '|': return follows(lexer, '|') ? T_OR : operator_token(lexer, OP_OR);
        case '!': return follows(lexer, '=') ? operator_token(lexer, OP_NE) : '!';
        case '=': return operator_token(lexer, follows(lexer, '=') ? OP_EQ : OP_MOVE);
        case '<':
            return operator_token(lexer, follows(lexer, '<')   ? OP_SHL
                                         : follows(lexer, '=') ? OP_LE
                                                               : OP_LT);
        case '>':
            return operator_token(lexer, follows(lexer, '>')   ? OP_SHR
                                         : follows(lexer, '=') ? OP_GE
                                                               : OP_GT);
        default: return scan_word(lexer, lexer->cursor - 1);
        }
    }
}

void next_token(Lexer *lexer) {
    lexer->token = scan(lexer);
}

void start_lexer(Lexer *lexer, Unit *unit, const char *source) {
    static const char *const keywords[] = {"int", "if",    "else",     "while",
                                           "for", "break", "continue", "return"};
    for (int i = 0; i < COUNT_OF(keywords); i++)
        intern(unit, keywords[i], strlen(keywords[i]))->token = T_INT + i;
    *lexer = (Lexer){.unit = unit, .cursor = source, .line = 1};
    next_token(lexer);
}
