import { expect, test } from "vitest";
import { copies } from "../passes/scalar/copies.ts";
import { pluginPass } from "../plugin/pass.ts";
import { countedLoop, optimise } from "./passes/support.ts";

const LOOP = countedLoop("%4 = mul.i64 %9, 3\n%2 = add.i64 %2, %4");

function withPlugin(run) {
  const plugin = { apiVersion: 1, name: "mine", description: "", run };
  const find = (fn) => (op) =>
    fn.blocks.flatMap((block) => block.instructions).find((instr) => instr.op === op);
  const pass = pluginPass(
    { ...plugin, run: (fn, context) => run(find(fn), context, fn) },
    "",
    (error) => error.message,
  );
  return optimise(LOOP, [copies, pass], { train: [12, 0] });
}

test("a plugin sees weights, loops, dominance, definitions and uses", () => {
  const { counters } = withPlugin((find, _, { blocks: [entry] }) => {
    const { block, result, operands, isPure } = find("mul");
    expect([block.weight, block.loopDepth, entry.loopDepth, isPure]).toEqual([12, 1, 0, true]);
    expect([entry.dominates(block), block.dominates(entry)]).toEqual([true, false]);
    expect([operands[0].definition, operands[1]]).toEqual([undefined, 3n]);
    expect(result.definition).toBe(find("mul"));
    expect(result.uses.map(({ op }) => op)).toEqual(["add"]);
  });
  expect(counters.mine).toEqual({ edits: 0 });
});

test("it can move an instruction, and replace one", () => {
  const result = withPlugin((find, { remark }, { blocks: [entry] }) => {
    const product = find("mul");
    product.moveBefore(entry.instructions.at(-1));
    const [x] = product.operands;
    const twice = product.insertBefore("shl", "i64", [x, 1n]);
    remark(product, "seen");
    product.replaceWith(product.insertBefore("add", "i64", [twice, x]));
  });
  expect([result.where("mul"), result.where("shl"), result.remarks]).toEqual([[], [0], ["seen"]]);
  expect(result.run(4, 5)).toBe(60n);
});

test.each([
  [(find) => find("mul").remove(), "failed in f: this mul cannot be removed, since add reads it"],
  [(find) => find("ret").remove(), "exit cannot be moved or removed"],
  [
    (find) => find("mul").setOperand(1, 3),
    "expected a bigint or a value of this function, not the number 3",
  ],
  [(find) => find("mul").insertBefore("load", "i64", [0n]), '"load" is not an operation'],
  [(find) => find("mul").moveBefore(find("ret")), "plugin mine left invalid code in f"],
  [(find) => find("mul").insertBefore("add", "f64", [0n]), "plugin mine left invalid code in f"],
  [(_, { count }) => count("hits"), 'it has no counter "hits"'],
])("a mistake is named: %#", (run, message) => {
  expect(() => withPlugin(run)).toThrow(message);
});
