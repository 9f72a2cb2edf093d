/*
 * Runs a wholesaler's transactions on an object database, and then audits it.
 *
 * Arguments: SEED, then MIX TRANSACTIONS for each phase. A MIX is `grow`, `trade`, `report` or
 * `shrink`, and sets how often each kind of transaction comes.
 */
#include <stdio.h>
#include <string.h>

#include "business.h"

static const char *const mixes[] = {"grow", "trade", "report", "shrink"};

static const struct {
    Transaction *run;
    bool writes;
    int percent[COUNT_OF(mixes)];
} kinds[] = {
    {place_order, true, {14, 24, 4, 4}},     {add_part, true, {32, 5, 1, 1}},
    {add_customer, true, {28, 5, 1, 1}},     {add_assembly, true, {8, 3, 1, 1}},
    {add_supplier, true, {6, 1, 1, 0}},      {ship_order, true, {1, 14, 4, 24}},
    {amend_order, true, {1, 7, 2, 4}},       {restock, true, {1, 8, 2, 3}},
    {move_customer, true, {1, 4, 2, 3}},     {change_supplier, true, {1, 3, 1, 3}},
    {drop_part, true, {1, 3, 1, 22}},        {drop_customer, true, {1, 3, 1, 22}},
    {print_statement, false, {1, 6, 20, 4}}, {cost_assembly, false, {1, 4, 14, 2}},
    {find_customers, false, {1, 4, 15, 2}},  {find_bargains, false, {1, 3, 15, 2}},
    {find_due_orders, false, {1, 3, 15, 2}},
};

static void expect_ok(const Store *store, Status status) {
    if (status == OK)
        return;
    for (int i = 0; i < store->trace_depth; i++)
        fprintf(stderr, "in %s\n", store->trace[i]);
    fatal("the store failed: %s", status_name(status));
}

/* Commits a transaction, or rolls it back if the store refuses it. */
static Status attempt(Store *store, Business *business, Transaction *run, bool writes) {
    expect_ok(store, transaction_begin(store, writes));
    Status status = run(store, business);
    bool refused = status >= NOT_FOUND && status <= IN_USE;
    if (!refused)
        expect_ok(store, status);
    expect_ok(store, refused ? transaction_abort(store) : transaction_commit(store));
    business->digest = digest_word(business->digest, status);
    return status;
}

static void run_phase(Store *store, Business *business, int mix, int transactions) {
    int outcomes[IN_USE + 1] = {0};
    for (int i = 0; i < transactions; i++) {
        int kind = 0, draw = random_below(&business->random, 100);
        while (kind < COUNT_OF(kinds) - 1 && (draw -= kinds[kind].percent[mix]) >= 0)
            kind++;
        outcomes[attempt(store, business, kinds[kind].run, kinds[kind].writes)]++;
    }
    printf("%s: %d committed", mixes[mix], outcomes[OK]);
    for (Status status = NOT_FOUND; status <= IN_USE; status++)
        printf(", %d %s", outcomes[status], status_name(status));
    printf("\n");
}

static Status print_census(Store *store, Business *business) {
    printf("day %d", business->day);
    for (ClassId id = CUSTOMER; id < CLASS_COUNT; id++) {
        Word population;
        TRY(chunk_get(store, store->root, ROOT_POPULATIONS + id, &population));
        printf(", %s %u", store->classes[id].spec.name, (unsigned)population);
    }
    printf("\n");
    return OK;
}

static int parse_mix(const char *text) {
    int mix = 0;
    while (strcmp(text, mixes[mix]) != 0)
        if (++mix == COUNT_OF(mixes))
            fatal("MIX must be grow, trade, report or shrink, not '%s'", text);
    return mix;
}

int main(int argc, char **argv) {
    if (argc < 4 || argc % 2 != 0)
        fatal("arguments: SEED, then MIX TRANSACTIONS for each phase");
    Business business = {.random = random_from_seed(parse_argument(argv[1], "SEED", 0, MAX_SEED)),
                         .digest = DIGEST_START};
    Store store;
    expect_ok(&store, open_books(&store));
    for (int i = 2; i < argc; i += 2) {
        int mix = parse_mix(argv[i]);
        run_phase(&store, &business, mix, parse_argument(argv[i + 1], "TRANSACTIONS", 1, 100000));
    }
    expect_ok(&store, attempt(&store, &business, audit_books, false));
    expect_ok(&store, attempt(&store, &business, print_census, false));
    print_digest(business.digest);
    store_close(&store);
    return 0;
}
