/* The application: a wholesaler's customers, suppliers, parts and orders. */
#ifndef BUSINESS_H
#define BUSINESS_H

#include "store.h"

enum { PARTY, CUSTOMER, SUPPLIER, PART, ASSEMBLY, ORDER, LINE, CLASS_COUNT };

enum {
    PARTY_NAME,
    PARTY_TOWN,
    CUSTOMER_NUMBER,
    CUSTOMER_DEBT,
    CUSTOMER_ORDERS,
    SUPPLIER_NUMBER,
    SUPPLIER_TURNOVER,
    SUPPLIER_PARTS,
    PART_NUMBER,
    PART_TITLE,
    PART_PRICE,
    PART_STOCK,
    PART_SUPPLIER,
    PART_USES,
    PART_LINES,
    ASSEMBLY_NUMBER,
    ASSEMBLY_PARTS,
    ORDER_NUMBER,
    ORDER_DUE,
    ORDER_TOTAL,
    ORDER_CUSTOMER,
    ORDER_LINES,
    LINE_QUANTITY,
    LINE_AMOUNT,
    LINE_ORDER,
    LINE_PART,
    FIELD_COUNT
};

enum { MAX_PRICE = 500, MAX_STOCK = 400, MAX_QUANTITY = 30, CREDIT_LIMIT = 40000, LEAD_DAYS = 60 };

typedef struct {
    Random random;
    int issued[FIELD_COUNT]; /* how many numbers each numbering field has given out */
    int day;
    uint64_t digest; /* of all that has been read */
} Business;

typedef Status Transaction(Store *store, Business *business);

/* business.c */
Status open_books(Store *store);
/* Picks an object by one of the numbers that the field has given out. */
Status pick_object(Store *store, Business *business, FieldId numbering, Handle *object);
/* Writes a made-up word of at most three letters a syllable, and returns its end. */
char *invent_word(Random *random, int syllables, char *out);
const char *pick_town(Random *random);
Transaction audit_books;

/* updates.c */
Transaction add_customer, add_supplier, add_part, add_assembly, place_order, amend_order,
    ship_order, restock, move_customer, change_supplier, drop_part, drop_customer;

/* reports.c */
Transaction print_statement, cost_assembly, find_customers, find_bargains, find_due_orders;

#endif
