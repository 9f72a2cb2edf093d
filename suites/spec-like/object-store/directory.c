/*
 * A two-level directory takes a handle to a slot in one of its class's pages. An entry's generation
 * changes when its object goes, so that an old handle does not reach the entry's next object.
 */
#include "store.h"

enum { GENERATION_BITS = 8, GENERATION_MASK = (1 << GENERATION_BITS) - 1 };
enum { DIRECTORY_PAGES = 1024, PAGE_ENTRIES = 256, PAGE_SLOTS = 32 };
/* An address packs a page with an offset in it. */
enum { OFFSET_BITS = 11, OFFSET_MASK = (1 << OFFSET_BITS) - 1 };
/* A free entry has the address 0. */
enum { ENTRY_GENERATION, ENTRY_CLASS, ENTRY_ADDRESS, ENTRY_NEXT_FREE, ENTRY_SIZE };

Status directory_create(Store *store) {
    ChunkId directory, first_page;
    TRY(chunk_create(store, DIRECTORY_PAGES, &directory));
    TRY(chunk_create(store, PAGE_ENTRIES * ENTRY_SIZE, &first_page));
    TRY(chunk_put(store, directory, 0, first_page));
    TRY(chunk_put(store, store->root, ROOT_DIRECTORY, directory));
    TRY(chunk_put(store, store->root, ROOT_ENTRY_COUNT, 1));
    return OK;
}

static Status find_entry(Store *store, Word number, ChunkId *page, Word *offset) {
    const Word *root;
    TRY(chunk_view(store, store->root, 0, ROOT_SIZE, &root));
    REQUIRE(number != 0 && number < root[ROOT_ENTRY_COUNT], BAD_HANDLE);
    TRY(chunk_get(store, root[ROOT_DIRECTORY], number / PAGE_ENTRIES, page));
    *offset = number % PAGE_ENTRIES * ENTRY_SIZE;
    return OK;
}

static Status read_entry(Store *store, Word number, const Word **entry) {
    ChunkId page;
    Word offset;
    TRY(find_entry(store, number, &page, &offset));
    TRY(chunk_view(store, page, offset, ENTRY_SIZE, entry));
    return OK;
}

static Status write_entry(Store *store, Word number, const Word *entry) {
    ChunkId page;
    Word offset;
    TRY(find_entry(store, number, &page, &offset));
    TRY(chunk_write(store, page, offset, ENTRY_SIZE, entry));
    return OK;
}

static Status take_entry(Store *store, Word *number, Word *generation) {
    TRY(chunk_get(store, store->root, ROOT_FREE_ENTRY, number));
    if (*number != 0) {
        const Word *entry;
        TRY(read_entry(store, *number, &entry));
        REQUIRE(entry[ENTRY_ADDRESS] == 0, CORRUPT);
        TRY(chunk_put(store, store->root, ROOT_FREE_ENTRY, entry[ENTRY_NEXT_FREE]));
        *generation = entry[ENTRY_GENERATION];
        return OK;
    }
    TRY(chunk_get(store, store->root, ROOT_ENTRY_COUNT, number));
    REQUIRE(*number < DIRECTORY_PAGES * PAGE_ENTRIES, FULL);
    if (*number % PAGE_ENTRIES == 0) {
        ChunkId directory, page;
        TRY(chunk_get(store, store->root, ROOT_DIRECTORY, &directory));
        TRY(chunk_create(store, PAGE_ENTRIES * ENTRY_SIZE, &page));
        TRY(chunk_put(store, directory, *number / PAGE_ENTRIES, page));
    }
    TRY(chunk_add(store, store->root, ROOT_ENTRY_COUNT, 1));
    *generation = 0;
    return OK;
}

/* Free slots are chained through their first words. */
static Status add_page(Store *store, Word slot_size, Word *first) {
    ChunkId page;
    TRY(chunk_create(store, PAGE_SLOTS * slot_size, &page));
    REQUIRE(page <= UINT32_MAX >> OFFSET_BITS, FULL);
    *first = page << OFFSET_BITS;
    for (Word offset = slot_size; offset < PAGE_SLOTS * slot_size; offset += slot_size)
        TRY(chunk_put(store, page, offset - slot_size, *first | offset));
    return OK;
}

static Status take_slot(Store *store, ClassId class_id, Word *address) {
    static const Word blank[MAX_FIELDS];
    const Class *class;
    Word next;
    TRY(schema_class(store, class_id, &class));
    TRY(chunk_get(store, store->root, ROOT_FREE_SLOTS + class_id, address));
    if (*address == 0)
        TRY(add_page(store, class->field_count, address));
    ChunkId page = *address >> OFFSET_BITS;
    TRY(chunk_get(store, page, *address & OFFSET_MASK, &next));
    TRY(chunk_put(store, store->root, ROOT_FREE_SLOTS + class_id, next));
    TRY(chunk_write(store, page, *address & OFFSET_MASK, class->field_count, blank));
    return OK;
}

Status handle_allocate(Store *store, ClassId class_id, Handle *handle) {
    Word number, entry[ENTRY_SIZE] = {[ENTRY_CLASS] = class_id};
    TRY(take_slot(store, class_id, &entry[ENTRY_ADDRESS]));
    TRY(take_entry(store, &number, &entry[ENTRY_GENERATION]));
    TRY(write_entry(store, number, entry));
    TRY(chunk_add(store, store->root, ROOT_POPULATIONS + class_id, 1));
    *handle = number << GENERATION_BITS | entry[ENTRY_GENERATION];
    return OK;
}

Status handle_free(Store *store, Handle handle) {
    Place place;
    TRY(handle_locate(store, handle, &place));
    Word free_slots = ROOT_FREE_SLOTS + place.class_id;
    TRY(chunk_copy(store, place.page, place.offset, store->root, free_slots, 1));
    TRY(chunk_put(store, store->root, free_slots, place.page << OFFSET_BITS | place.offset));

    Word entry[ENTRY_SIZE] = {[ENTRY_GENERATION] = (handle + 1) & GENERATION_MASK};
    TRY(chunk_get(store, store->root, ROOT_FREE_ENTRY, &entry[ENTRY_NEXT_FREE]));
    TRY(write_entry(store, handle >> GENERATION_BITS, entry));
    TRY(chunk_put(store, store->root, ROOT_FREE_ENTRY, handle >> GENERATION_BITS));
    TRY(chunk_add(store, store->root, ROOT_POPULATIONS + place.class_id, -1));
    return OK;
}

Status handle_locate(Store *store, Handle handle, Place *place) {
    const Word *entry;
    TRY(read_entry(store, handle >> GENERATION_BITS, &entry));
    Word address = entry[ENTRY_ADDRESS];
    REQUIRE(address != 0 && entry[ENTRY_GENERATION] == (handle & GENERATION_MASK), BAD_HANDLE);
    *place = (Place){(ClassId)entry[ENTRY_CLASS], address >> OFFSET_BITS, address & OFFSET_MASK};
    return OK;
}

Status handle_next(Store *store, Handle *handle) {
    Word count;
    TRY(chunk_get(store, store->root, ROOT_ENTRY_COUNT, &count));
    for (Word number = (*handle >> GENERATION_BITS) + 1; number < count; number++) {
        const Word *entry;
        TRY(read_entry(store, number, &entry));
        if (entry[ENTRY_ADDRESS] != 0) {
            *handle = number << GENERATION_BITS | entry[ENTRY_GENERATION];
            return OK;
        }
    }
    *handle = 0;
    return OK;
}
