/**
 * Where things lie in the guest. No address depends on the size of the code, so a program sees the
 * same pointers under every config. Only the stack, the data and the heap below its break are mapped.
 */
const MIB = 2 ** 20;

/** The unit of mapping. The first page is the null page. */
export const PAGE_BYTES = 4096;

/** A function pointer is a number in this unmapped range, and not the place of the code. */
export const FUNCTION_POINTERS = 0x1_0000;
export const FUNCTION_POINTER_STEP = 16;

export const STACK_BOTTOM = 16 * MIB;
export const STACK_TOP = 80 * MIB;
export const DATA_START = 128 * MIB;
export const HEAP_START = 384 * MIB;

/** The stacks of all cores but the first share what lies between its stack and here. */
export const TASK_STACKS_END = DATA_START - PAGE_BYTES;

export function taskStackBytes(cores: number): number {
  return Math.floor((TASK_STACKS_END - STACK_TOP) / (cores - 1) / PAGE_BYTES) * PAGE_BYTES;
}

/** The heap's limit. A power of two, so that one mask tests all the high bits of an address. */
export const GUEST_BYTES = 1024 * MIB;

/** Code takes room in the caches, but no load reaches it. */
export const CODE_START = GUEST_BYTES;

/**
 * How deep calls may nest, whether or not they take a frame. An activation counts once for every
 * `REGISTERS_PER_DEPTH` registers that its function names, which bounds what the host must hold.
 */
export const MAX_DEPTH = 250_000;
export const REGISTERS_PER_DEPTH = 64;
