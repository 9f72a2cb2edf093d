/* Transactions that write. They leave it to the store to refuse what breaks the schema's rules. */
#include "business.h"

static Setting next_number(Business *business, FieldId numbering) {
    return (Setting){numbering, integer_value(business->issued[numbering]++)};
}

static Status add_party(Store *store, Business *business, ClassId class_id, FieldId numbering,
                        FieldId account) {
    char name[MAX_TEXT + 1];
    Handle party;
    invent_word(&business->random, 2 + random_below(&business->random, 3), name);
    Setting settings[] = {next_number(business, numbering),
                          {PARTY_TOWN, text_value(pick_town(&business->random))},
                          {PARTY_NAME, text_value(name)},
                          {account, integer_value(0)}};
    TRY(object_create(store, class_id, settings, COUNT_OF(settings), &party));
    return OK;
}

Status add_customer(Store *store, Business *business) {
    return add_party(store, business, CUSTOMER, CUSTOMER_NUMBER, CUSTOMER_DEBT);
}

Status add_supplier(Store *store, Business *business) {
    return add_party(store, business, SUPPLIER, SUPPLIER_NUMBER, SUPPLIER_TURNOVER);
}

static Status create_part(Store *store, Business *business, ClassId class_id, Handle *part) {
    Random *random = &business->random;
    char title[MAX_TEXT + 1], *end = invent_word(random, 2, title);
    *end++ = ' ';
    invent_word(random, 3, end);
    int price = 1 + random_below(random, MAX_PRICE), stock = random_below(random, MAX_STOCK);
    Setting settings[5] = {next_number(business, PART_NUMBER),
                           {PART_TITLE, text_value(title)},
                           {PART_PRICE, integer_value(price)},
                           {PART_STOCK, integer_value(stock)}};
    int count = 4;
    if (class_id == ASSEMBLY)
        settings[count++] = next_number(business, ASSEMBLY_NUMBER);
    Handle supplier;
    TRY(pick_object(store, business, SUPPLIER_NUMBER, &supplier));
    TRY(object_create(store, class_id, settings, count, part));
    TRY(relation_link(store, *part, PART_SUPPLIER, supplier));
    return OK;
}

Status add_part(Store *store, Business *business) {
    Handle part;
    return create_part(store, business, PART, &part);
}

/* The parts are picked first, so that no assembly can contain itself. */
Status add_assembly(Store *store, Business *business) {
    Handle assembly, parts[5];
    int count = 2 + random_below(&business->random, COUNT_OF(parts) - 1);
    for (int i = 0; i < count; i++)
        TRY(pick_object(store, business, PART_NUMBER, &parts[i]));
    TRY(create_part(store, business, ASSEMBLY, &assembly));
    for (int i = 0; i < count; i++)
        TRY(relation_link(store, assembly, ASSEMBLY_PARTS, parts[i]));
    return OK;
}

static Status charge(Store *store, Handle order, int32_t amount) {
    Handle customer;
    TRY(object_adjust(store, order, ORDER_TOTAL, amount));
    TRY(relation_member(store, order, ORDER_CUSTOMER, 0, &customer));
    TRY(object_adjust(store, customer, CUSTOMER_DEBT, amount));
    return OK;
}

static Status add_line(Store *store, Business *business, Handle order) {
    Handle part, line;
    int32_t price, quantity = 1 + random_skewed(&business->random, MAX_QUANTITY);
    TRY(pick_object(store, business, PART_NUMBER, &part));
    TRY(object_get_integer(store, part, PART_PRICE, &price));
    TRY(object_adjust(store, part, PART_STOCK, -quantity));
    Setting settings[] = {{LINE_QUANTITY, integer_value(quantity)},
                          {LINE_AMOUNT, integer_value(quantity * price)}};
    TRY(object_create(store, LINE, settings, COUNT_OF(settings), &line));
    TRY(relation_link(store, line, LINE_ORDER, order));
    TRY(relation_link(store, line, LINE_PART, part));
    TRY(charge(store, order, quantity * price));
    return OK;
}

Status place_order(Store *store, Business *business) {
    Handle customer, order;
    int due = business->day + random_below(&business->random, LEAD_DAYS);
    TRY(pick_object(store, business, CUSTOMER_NUMBER, &customer));
    Setting settings[] = {next_number(business, ORDER_NUMBER),
                          {ORDER_DUE, integer_value(due)},
                          {ORDER_TOTAL, integer_value(0)}};
    TRY(object_create(store, ORDER, settings, COUNT_OF(settings), &order));
    TRY(relation_link(store, order, ORDER_CUSTOMER, customer));
    for (int lines = 1 + random_below(&business->random, 4); lines > 0; lines--)
        TRY(add_line(store, business, order));
    return OK;
}

/* Swaps an order's first line for another, and puts it off by a week. */
Status amend_order(Store *store, Business *business) {
    Handle order, line, part;
    int32_t quantity, amount;
    TRY(pick_object(store, business, ORDER_NUMBER, &order));
    TRY(relation_member(store, order, ORDER_LINES, 0, &line));
    TRY(relation_member(store, line, LINE_PART, 0, &part));
    TRY(object_get_integer(store, line, LINE_QUANTITY, &quantity));
    TRY(object_get_integer(store, line, LINE_AMOUNT, &amount));
    TRY(object_adjust(store, part, PART_STOCK, quantity));
    TRY(charge(store, order, -amount));
    TRY(object_delete(store, line));
    TRY(add_line(store, business, order));
    TRY(object_adjust(store, order, ORDER_DUE, 7));
    return OK;
}

/* Ships the order that is due first, and takes its payment. */
Status ship_order(Store *store, Business *business) {
    Handle order;
    int32_t total;
    TRY(index_seek(store, ORDER_DUE, integer_value(0), &order));
    TRY(object_digest(store, order, &business->digest));
    TRY(object_get_integer(store, order, ORDER_DUE, &business->day));
    TRY(object_get_integer(store, order, ORDER_TOTAL, &total));
    TRY(charge(store, order, -total));
    TRY(object_delete(store, order));
    return OK;
}

Status restock(Store *store, Business *business) {
    Handle part, supplier;
    int32_t stock, price;
    TRY(pick_object(store, business, PART_NUMBER, &part));
    TRY(object_get_integer(store, part, PART_STOCK, &stock));
    TRY(object_get_integer(store, part, PART_PRICE, &price));
    TRY(relation_member(store, part, PART_SUPPLIER, 0, &supplier));
    int32_t quantity = (MAX_STOCK - stock) / 2;
    TRY(object_adjust(store, part, PART_STOCK, quantity));
    TRY(object_adjust(store, supplier, SUPPLIER_TURNOVER, quantity * price));
    TRY(object_adjust(store, part, PART_PRICE, random_below(&business->random, 41) - 20));
    return OK;
}

Status move_customer(Store *store, Business *business) {
    Handle customer;
    TRY(pick_object(store, business, CUSTOMER_NUMBER, &customer));
    TRY(object_set(store, customer, PARTY_TOWN, text_value(pick_town(&business->random))));
    return OK;
}

Status change_supplier(Store *store, Business *business) {
    Handle part, supplier;
    TRY(pick_object(store, business, PART_NUMBER, &part));
    TRY(pick_object(store, business, SUPPLIER_NUMBER, &supplier));
    TRY(relation_link(store, part, PART_SUPPLIER, supplier));
    return OK;
}

static Status drop_object(Store *store, Business *business, FieldId numbering) {
    Handle object;
    TRY(pick_object(store, business, numbering, &object));
    TRY(object_digest(store, object, &business->digest));
    TRY(object_delete(store, object));
    return OK;
}

Status drop_part(Store *store, Business *business) {
    return drop_object(store, business, PART_NUMBER);
}

Status drop_customer(Store *store, Business *business) {
    return drop_object(store, business, CUSTOMER_NUMBER);
}
