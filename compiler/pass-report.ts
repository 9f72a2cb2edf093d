/** What the passes count and say. */
import type { Fn, Position } from "./ir/ir.ts";
import type { Pass, PassContext } from "./pass.ts";

/** What a pass counted and said in one run over one function, or over the whole program. */
export interface Visit {
  readonly pass: Pass;
  /** Absent if the pass works on the whole program at once. */
  readonly fn: Fn | undefined;
  readonly counters: Record<string, number>;
  /** With those that it has made before. */
  readonly remarks: Remark[];
}

export interface Remark {
  readonly pass: string;
  readonly position: Position | undefined;
  readonly reason: string;
}

export interface PassReport {
  /** Each counter of each pass that ran. */
  readonly counters: Record<string, Record<string, number>>;
  readonly remarks: Remark[];
}

export class Reporter {
  readonly report: PassReport;
  /** Grows whenever a pass counts something, which is how a change shows. */
  changes = 0;
  private readonly remarksMade = new Set<string>();

  /** The report goes on from `earlier`, which is left as it was. */
  constructor(earlier: PassReport) {
    this.report = { counters: structuredClone(earlier.counters), remarks: [] };
    for (const remark of earlier.remarks) this.remark(remark);
  }

  /** From now on the report has all the pass's counters, even those that stay at zero. */
  counterFor(pass: Pass): PassContext["count"] {
    const counters =
      this.report.counters[pass.name] ??
      Object.fromEntries(Object.keys(pass.counters).map((name) => [name, 0]));
    this.report.counters[pass.name] = counters;
    return (counter, amount = 1) => {
      counters[counter] = (counters[counter] ?? 0) + amount;
      if (amount !== 0) this.changes++;
    };
  }

  /** A pass that runs again, or meets a copy of the same code, says each thing once. */
  remark(remark: Remark): void {
    const { pass, position, reason } = remark;
    const key = [pass, position?.file, position?.line, position?.column, reason].join("\n");
    if (!this.remarksMade.has(key)) this.report.remarks.push(remark);
    this.remarksMade.add(key);
  }
}

/** A context that also writes in `visit` what the pass counts and says. */
export function noting({ pass, counters, remarks }: Visit, context: PassContext): PassContext {
  return {
    ...context,
    count(counter, amount = 1) {
      if (amount !== 0) counters[counter] = (counters[counter] ?? 0) + amount;
      context.count(counter, amount);
    },
    remark(position, reason) {
      remarks.push({ pass: pass.name, position, reason });
      context.remark(position, reason);
    },
  };
}
