/**
 * A run's memory spans a gigabyte or more, of which it touches little. V8 counts all of an ordinary
 * buffer as allocated, and answers each with a full collection that costs more than most runs. It
 * counts none of a shared one, so the engines take that kind and then report what they used.
 */

/** About what a run touches besides the guest's data: its stack, and the simulator's state. */
const OVERHEAD_BYTES = 4 * 2 ** 20;

/** An untouched buffer of that size dies with the memory, so dead ones bring on a collection. */
export function reportUse(memory: WebAssembly.Memory | ArrayBufferLike, dataBytes: number): void {
  Object.assign(memory, { ballast: Buffer.allocUnsafeSlow(OVERHEAD_BYTES + dataBytes) });
}
