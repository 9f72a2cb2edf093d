/**
 * The copies of a core's state. With several cores they follow the shared state, and code finds the
 * running core's through a base address. With one, the two states are the same and there is no base.
 */
import { alignUp } from "../../compiler/ir/support.ts";
import { branchIf, type Code, loop, when } from "./wasm/code.ts";
import { type Cell, State } from "./wasm/memory.ts";
import { type Func, TooLarge } from "./wasm/module.ts";
import { i32 } from "./wasm/numeric.ts";

const WASM_PAGE_BYTES = 65_536;
const MAX_PAGES = 65_535;

export class Copies {
  readonly own: State;
  private readonly base: Cell;
  /** The address of the first copy and their size, which are known only after all code is written. */
  private readonly first: Cell;
  private readonly stride: Cell;

  constructor(
    private readonly shared: State,
    private readonly cores: number,
  ) {
    this.base = shared.cell("i32");
    this.first = shared.cell("i32");
    this.stride = shared.cell("i32");
    this.own = cores === 1 ? shared : new State(0, this.base.get);
  }

  /** The size of a memory that holds everything. */
  get pages(): number {
    const end = this.cores === 1 ? this.shared.end : this.baseOf(this.cores);
    const pages = Math.ceil(end / WASM_PAGE_BYTES);
    if (pages > MAX_PAGES) throw new TooLarge();
    return pages;
  }

  baseOf(core: number): number {
    if (this.cores === 1) return 0;
    const whole = (bytes: number) => alignUp(bytes, WASM_PAGE_BYTES);
    return whole(this.shared.end) + core * whole(this.own.end);
  }

  initialise(view: DataView): void {
    this.shared.initialise(view);
    if (this.cores === 1) return;
    for (let core = 0; core < this.cores; core++) this.own.initialise(view, this.baseOf(core));
    view.setUint32(this.first.address, this.baseOf(0), true);
    view.setUint32(this.stride.address, this.baseOf(1) - this.baseOf(0), true);
  }

  /** Takes the `baseOf` a core. */
  select(view: DataView, base: number): void {
    view.setUint32(this.base.address, base, true);
  }

  /** Runs `body` on the copy of each core but the running one. */
  onOthers(func: Func, body: Code): Code {
    const { base } = this;
    const [running, left] = [func.local("i32"), func.local("i32")];
    return [
      running.set(base.get),
      base.set(this.first.get),
      left.set(i32.const(this.cores)),
      loop((again) => [
        when(i32.ne(base.get, running.get), body),
        base.add(this.stride.get),
        branchIf(left.tee(i32.sub(left.get, i32.const(1))), again),
      ]),
      base.set(running.get),
    ];
  }
}
