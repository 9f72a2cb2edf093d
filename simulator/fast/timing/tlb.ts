import { GUEST_BYTES } from "../../loader/address-space.ts";
import { pageBytes, type TlbShape } from "../../timing/geometry.ts";
import type { Runtime } from "../runtime.ts";
import { branch, type Code, loop, select, usually, when } from "../wasm/code.ts";
import type { Table } from "../wasm/memory.ts";
import type { Func } from "../wasm/module.ts";
import { i32, over } from "../wasm/numeric.ts";

const ABSENT = i32.const(0);
const PRESENT = i32.const(1);
const REFERENCED = i32.const(2);

/** A TLB with second-chance replacement, as a byte for each page of the address space. */
export class Tlb {
  /** Includes one past the last, which stands for an empty entry. */
  readonly pageCount: number;
  private readonly pages: Table;
  /** `(page)`: makes it present, and gives the page that it evicted. */
  private readonly insert: Func;

  constructor(
    { own, module }: Runtime,
    private readonly shape: TlbShape,
  ) {
    this.pageCount = GUEST_BYTES / pageBytes(shape) + 1;
    this.pages = own.table("i32u8", this.pageCount);
    const ring = own.filled("i32", new Array<number>(shape.entries).fill(this.pageCount - 1));
    const hand = own.cell("i32");
    this.insert = module.define({ page: "i32" }, ["i32"], ({ page }, func) => {
      const [entry, victim] = [func.local("i32"), func.local("i32")];
      const isLast = i32.eq(entry.get, i32.const(shape.entries - 1));
      const victimState = this.pages.at(victim.get);
      return [
        loop((again) => [
          victim.set(ring.at(entry.tee(hand.get)).get),
          hand.set(select(isLast, i32.const(0), i32.add(entry.get, i32.const(1)))),
          when(i32.eq(victimState.get, REFERENCED), [victimState.set(PRESENT), branch(again)]),
        ]),
        victimState.set(ABSENT),
        ring.at(entry.get).set(page.get),
        this.pages.at(page.get).set(PRESENT),
        victim.get,
      ];
    });
  }

  pageOf(address: Code): Code {
    return over(address, pageBytes(this.shape));
  }

  lacks(address: Code): Code {
    return i32.eq(this.pages.at(this.pageOf(address)).get, ABSENT);
  }

  /** False if an access would hit and change nothing. */
  needsAccess(address: Code): Code {
    return i32.ne(this.pages.at(this.pageOf(address)).get, REFERENCED);
  }

  /** An access that is known to hit. */
  touch(address: Code): Code {
    return this.pages.at(this.pageOf(address)).set(REFERENCED);
  }

  /** `onMiss` takes the evicted page from the operand stack. */
  access(address: Code, onMiss: Code): Code {
    const page = this.pageOf(address);
    return when(usually(this.pages.at(page).get), this.touch(address), [
      this.insert.call(page),
      onMiss,
    ]);
  }
}
