/* The wholesaler's schema, its made-up names, and the check that its books balance. */
#include "business.h"

static const ClassSpec classes[CLASS_COUNT] = {
    [PARTY] = {"party", NONE}, [CUSTOMER] = {"customer", PARTY}, [SUPPLIER] = {"supplier", PARTY},
    [PART] = {"part", NONE},   [ASSEMBLY] = {"assembly", PART},  [ORDER] = {"order", NONE},
    [LINE] = {"line", NONE},
};

static const FieldSpec fields[FIELD_COUNT] = {
    [PARTY_NAME] = {PARTY, "name", TEXT, INDEXED | UNIQUE, NONE, 0},
    [PARTY_TOWN] = {PARTY, "town", TEXT, INDEXED, NONE, 0},
    [CUSTOMER_NUMBER] = {CUSTOMER, "number", INTEGER, INDEXED | UNIQUE, NONE, INT32_MAX},
    [CUSTOMER_DEBT] = {CUSTOMER, "debt", INTEGER, 0, NONE, CREDIT_LIMIT},
    [CUSTOMER_ORDERS] = {CUSTOMER, "orders", SET, RESTRICTS, ORDER_CUSTOMER, 0},
    [SUPPLIER_NUMBER] = {SUPPLIER, "number", INTEGER, INDEXED | UNIQUE, NONE, INT32_MAX},
    [SUPPLIER_TURNOVER] = {SUPPLIER, "turnover", INTEGER, 0, NONE, INT32_MAX},
    [SUPPLIER_PARTS] = {SUPPLIER, "parts", SET, RESTRICTS, PART_SUPPLIER, 0},
    [PART_NUMBER] = {PART, "number", INTEGER, INDEXED | UNIQUE, NONE, INT32_MAX},
    [PART_TITLE] = {PART, "title", TEXT, 0, NONE, 0},
    [PART_PRICE] = {PART, "price", INTEGER, INDEXED, NONE, MAX_PRICE},
    [PART_STOCK] = {PART, "stock", INTEGER, 0, NONE, MAX_STOCK},
    [PART_SUPPLIER] = {PART, "supplier", REFERENCE, 0, SUPPLIER_PARTS, 0},
    [PART_USES] = {PART, "uses", SET, 0, ASSEMBLY_PARTS, 0},
    [PART_LINES] = {PART, "lines", SET, RESTRICTS, LINE_PART, 0},
    [ASSEMBLY_NUMBER] = {ASSEMBLY, "drawing", INTEGER, INDEXED | UNIQUE, NONE, INT32_MAX},
    [ASSEMBLY_PARTS] = {ASSEMBLY, "parts", SET, 0, PART_USES, 0},
    [ORDER_NUMBER] = {ORDER, "number", INTEGER, INDEXED | UNIQUE, NONE, INT32_MAX},
    [ORDER_DUE] = {ORDER, "due", INTEGER, INDEXED, NONE, INT32_MAX},
    [ORDER_TOTAL] = {ORDER, "total", INTEGER, 0, NONE, CREDIT_LIMIT},
    [ORDER_CUSTOMER] = {ORDER, "customer", REFERENCE, 0, CUSTOMER_ORDERS, 0},
    [ORDER_LINES] = {ORDER, "lines", SET, OWNS, LINE_ORDER, 0},
    [LINE_QUANTITY] = {LINE, "quantity", INTEGER, 0, NONE, MAX_QUANTITY},
    [LINE_AMOUNT] = {LINE, "amount", INTEGER, 0, NONE, CREDIT_LIMIT},
    [LINE_ORDER] = {LINE, "order", REFERENCE, 0, ORDER_LINES, 0},
    [LINE_PART] = {LINE, "part", REFERENCE, 0, PART_LINES, 0},
};

Status open_books(Store *store) {
    return store_open(store, classes, CLASS_COUNT, fields, FIELD_COUNT);
}

Status pick_object(Store *store, Business *business, FieldId numbering, Handle *object) {
    REQUIRE(business->issued[numbering] > 0, NOT_FOUND);
    int number = random_below(&business->random, business->issued[numbering]);
    TRY(index_seek(store, numbering, integer_value(number), object));
    return OK;
}

char *invent_word(Random *random, int syllables, char *out) {
    while (syllables-- > 0) {
        uint32_t bits = random_bits(random);
        *out++ = "bcdfghklmnprstvw"[bits & 15];
        *out++ = "aaeeiiou"[bits >> 4 & 7];
        if (bits >> 7 & 1)
            *out++ = "lnrs"[bits >> 8 & 3];
    }
    *out = '\0';
    return out;
}

const char *pick_town(Random *random) {
    static const char *const towns[] = {"Northgate", "Eastfield",  "Millbrook", "Southgate",
                                        "Westfield", "Highbridge", "Northwood", "Oakford",
                                        "Stonehill", "Eastwick",   "Redmarsh",  "Millhaven",
                                        "Ashford",   "Longmoor",   "Westbury",  "Saltcote"};
    return towns[random_skewed(random, COUNT_OF(towns))];
}

/* Requires an object's `total` to be the sum of `part` over a set of its own. */
static Status check_sum(Store *store, Handle object, FieldId total, FieldId set, FieldId part) {
    int32_t rest;
    Word count;
    TRY(object_get_integer(store, object, total, &rest));
    TRY(relation_count(store, object, set, &count));
    for (Word i = 0; i < count; i++) {
        Handle member;
        int32_t amount;
        TRY(relation_member(store, object, set, i, &member));
        TRY(object_get_integer(store, member, part, &amount));
        rest -= amount;
    }
    REQUIRE(rest == 0, CORRUPT);
    return OK;
}

Status audit_books(Store *store, Business *business) {
    Handle object = 0;
    TRY(store_audit(store, &business->digest));
    TRY(handle_next(store, &object));
    while (object != 0) {
        Place place;
        TRY(handle_locate(store, object, &place));
        if (place.class_id == CUSTOMER)
            TRY(check_sum(store, object, CUSTOMER_DEBT, CUSTOMER_ORDERS, ORDER_TOTAL));
        else if (place.class_id == ORDER)
            TRY(check_sum(store, object, ORDER_TOTAL, ORDER_LINES, LINE_AMOUNT));
        TRY(handle_next(store, &object));
    }
    return OK;
}
