/**
 * A run's memory spans more than a gigabyte, of which it touches little. V8 counts all of an ordinary
 * memory as allocated, and answers each with a full collection that costs more than most runs. It
 * counts none of a shared one, so a run takes that kind and then reports what it used.
 */

/** About what a run touches besides the guest's data: its stack, and the simulator's state. */
const OVERHEAD_BYTES = 4 * 2 ** 20;

export function reserveMemory(pages: number): WebAssembly.Memory {
  return new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
}

/** An untouched buffer of that size dies with the memory, so dead ones bring on a collection. */
export function reportUse(memory: WebAssembly.Memory, dataBytes: number): void {
  Object.assign(memory, { ballast: Buffer.allocUnsafeSlow(OVERHEAD_BYTES + dataBytes) });
}
