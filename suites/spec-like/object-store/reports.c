/* Transactions that only read. What they would show goes into the digest. */
#include "business.h"

enum { SHOWN_ROWS = 3, MAX_ASSEMBLY_DEPTH = 4 };

static Status show_order(Store *store, Business *business, Handle order) {
    Word count;
    TRY(object_digest(store, order, &business->digest));
    TRY(relation_count(store, order, ORDER_LINES, &count));
    for (Word i = 0; i < count; i++) {
        Handle line, part;
        TRY(relation_member(store, order, ORDER_LINES, i, &line));
        TRY(relation_member(store, line, LINE_PART, 0, &part));
        TRY(object_digest(store, line, &business->digest));
        TRY(object_digest(store, part, &business->digest));
    }
    return OK;
}

Status print_statement(Store *store, Business *business) {
    Handle customer, order;
    Word count;
    TRY(pick_object(store, business, CUSTOMER_NUMBER, &customer));
    TRY(object_digest(store, customer, &business->digest));
    TRY(relation_count(store, customer, CUSTOMER_ORDERS, &count));
    for (Word i = 0; i < count; i++) {
        TRY(relation_member(store, customer, CUSTOMER_ORDERS, i, &order));
        TRY(show_order(store, business, order));
    }
    return OK;
}

/* Adds up the prices of the parts that a part comes down to. */
static Status add_cost(Store *store, Handle part, int depth, int32_t *cost) {
    Place place;
    Word count = 0;
    TRY(handle_locate(store, part, &place));
    if (place.class_id == ASSEMBLY && depth < MAX_ASSEMBLY_DEPTH)
        TRY(relation_count(store, part, ASSEMBLY_PARTS, &count));
    if (count == 0) {
        int32_t price;
        TRY(object_get_integer(store, part, PART_PRICE, &price));
        *cost += price;
    }
    for (Word i = 0; i < count; i++) {
        Handle inner;
        TRY(relation_member(store, part, ASSEMBLY_PARTS, i, &inner));
        TRY(add_cost(store, inner, depth + 1, cost));
    }
    return OK;
}

Status cost_assembly(Store *store, Business *business) {
    Handle assembly;
    int32_t cost = 0;
    TRY(pick_object(store, business, ASSEMBLY_NUMBER, &assembly));
    TRY(add_cost(store, assembly, 0, &cost));
    business->digest = digest_word(business->digest, (uint64_t)cost);
    return OK;
}

static Status show_query(Store *store, Business *business, const Query *query) {
    Result result;
    TRY(query_run(store, query, &result));
    business->digest = digest_word(business->digest, (uint64_t)result.count);
    for (int i = 0; i < MIN(result.count, SHOWN_ROWS); i++)
        TRY(object_digest(store, result.rows[i], &business->digest));
    return OK;
}

Status find_customers(Store *store, Business *business) {
    char from[MAX_TEXT + 1];
    invent_word(&business->random, 2, from);
    Query query = {CUSTOMER,
                   PARTY_NAME,
                   text_value(from),
                   text_value("z"),
                   {{"town", UNEQUAL, text_value(pick_town(&business->random))},
                    {"orders", EQUAL, integer_value(0)}},
                   "town",
                   6};
    return show_query(store, business, &query);
}

Status find_bargains(Store *store, Business *business) {
    int price = random_below(&business->random, MAX_PRICE);
    Query query = {PART,
                   PART_PRICE,
                   integer_value(price),
                   integer_value(price + 20),
                   {{"stock", AT_LEAST, integer_value(MAX_QUANTITY)},
                    {"supplier.town", STARTS_WITH, text_value("North")}},
                   "title",
                   6};
    return show_query(store, business, &query);
}

Status find_due_orders(Store *store, Business *business) {
    int day = business->day + random_below(&business->random, LEAD_DAYS);
    Query query = {ORDER,
                   ORDER_DUE,
                   integer_value(day),
                   integer_value(day + 7),
                   {{"lines", AT_LEAST, integer_value(2)},
                    {"customer.debt", BELOW, integer_value(CREDIT_LIMIT / 4)}},
                   "customer.name",
                   6};
    return show_query(store, business, &query);
}
