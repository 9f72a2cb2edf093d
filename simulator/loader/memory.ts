import type { MemoryAccess } from "../../compiler/ir/ir.ts";
import { alignUp } from "../../compiler/ir/support.ts";
import { type GuestMemory, Trap } from "../host/index.ts";
import { unmappedAccess } from "../stops.ts";
import {
  DATA_START,
  GUEST_BYTES,
  HEAP_START,
  PAGE_BYTES,
  STACK_BOTTOM,
  STACK_TOP,
  TASK_STACKS_END,
} from "./address-space.ts";
import type { Image } from "./image.ts";

/** The guest's memory, in the first `GUEST_BYTES` of a buffer whose offsets are its addresses. */
export class Memory implements GuestMemory {
  private readonly view: DataView;
  private readonly dataEnd: number;
  private readonly stackEnd: number;
  private heapBreak = HEAP_START;

  /** `onMap` hears of every range of pages that becomes mapped. */
  constructor(
    readonly buffer: ArrayBufferLike,
    private readonly image: Image,
    private readonly onMap?: (start: number, end: number) => void,
  ) {
    this.view = new DataView(buffer);
    this.dataEnd = alignUp(image.dataEnd, PAGE_BYTES);
    this.stackEnd = image.stacks.length > 1 ? TASK_STACKS_END : STACK_TOP;
    onMap?.(STACK_BOTTOM, this.stackEnd);
    onMap?.(DATA_START, this.dataEnd);
    this.growHeap(image.heapGap);
    for (const global of image.program.globals) {
      const start = Number(image.addressOf({ symbol: global.name, offset: 0 }));
      new Uint8Array(buffer, start, global.size).set(global.bytes);
      for (const { at, target } of global.relocations) {
        this.view.setBigInt64(start + at, image.addressOf(target), true);
      }
    }
  }

  /** The size of the static data and the heap. */
  get dataBytes(): number {
    return this.dataEnd - DATA_START + this.heapBreak - HEAP_START;
  }

  bytes(address: bigint, length: number): Uint8Array {
    if (length === 0) return new Uint8Array();
    if (this.mappedLength(address) < length) {
      throw new Trap(unmappedAccess("access", address, length));
    }
    return new Uint8Array(this.buffer, Number(address), length);
  }

  /** The unsigned integer at an address that is known to be mapped. */
  read(address: number, size: MemoryAccess["size"]): bigint {
    const { view } = this;
    if (size === 8) return view.getBigUint64(address, true);
    if (size === 4) return BigInt(view.getUint32(address, true));
    return BigInt(size === 2 ? view.getUint16(address, true) : view.getUint8(address));
  }

  write(address: number, size: MemoryAccess["size"], bits: bigint): void {
    const { view } = this;
    const low = Number(BigInt.asUintN(32, bits));
    if (size === 8) view.setBigInt64(address, bits, true);
    else if (size === 4) view.setUint32(address, low, true);
    else if (size === 2) view.setUint16(address, low, true);
    else view.setUint8(address, low);
  }

  announceCore(core: number): void {
    const { coreVariable } = this.image;
    if (coreVariable !== undefined) this.view.setUint8(coreVariable, core);
  }

  mappedLength(address: bigint): number {
    const start = Number(address);
    return Math.max(0, this.endOfSegment(start) - Math.max(0, start));
  }

  growHeap(bytes: number): bigint | undefined {
    const old = this.heapBreak;
    if (bytes > GUEST_BYTES - old) return undefined;
    this.heapBreak += bytes;
    this.onMap?.(alignUp(old, PAGE_BYTES), alignUp(this.heapBreak, PAGE_BYTES));
    return BigInt(old);
  }

  /** The end of the last segment that starts at or below `address`. */
  private endOfSegment(address: number): number {
    if (address >= HEAP_START) return alignUp(this.heapBreak, PAGE_BYTES);
    if (address >= DATA_START) return this.dataEnd;
    return address >= STACK_BOTTOM ? this.stackEnd : 0;
  }
}
