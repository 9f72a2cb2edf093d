// @ts-check
/**
 * Tree-height reduction. ((a + b) + c) + d takes three cycles however wide the machine is, while
 * (a + b) + (c + d) takes two. Integer arithmetic wraps, so regrouping it changes no result.
 *
 * @import { Instruction, Plugin, Value } from "epicbench/plugin"
 */

const ASSOCIATIVE = ["add", "and", "or", "xor"];

/** @type {Plugin<{ minTerms: number }>} */
export default {
  apiVersion: 1,
  name: "balance",
  description: "Regroups chains of one integer operation as balanced trees.",
  knobs: {
    minTerms: {
      type: "integer",
      default: 4,
      minimum: 4,
      maximum: 64,
      description: "The fewest terms that a chain needs.",
    },
  },
  counters: { balanced: "Chains regrouped." },

  run(fn, { knobs, count, remark }) {
    const hot = fn.blocks.filter((block) => block.weight > 0);
    for (const last of hot.flatMap((block) => block.instructions).filter(endsChain)) {
      const { links, terms } = chainTo(last);
      if (terms.length < knobs.minTerms) {
        if (links.length > 2) remark(last, "the chain is shorter than minTerms");
        continue;
      }
      last.replaceWith(combine(terms, last));
      for (const link of links.slice(1)) link.remove();
      count("balanced");
    }
  },
};

/** @param {Instruction} instr */
function endsChain(instr) {
  const isInteger = instr.type === "i32" || instr.type === "i64";
  return isInteger && ASSOCIATIVE.includes(instr.op) && !feedsChain(instr);
}

/** Whether only the same operation, in the same block, reads it. @param {Instruction} instr */
function feedsChain({ op, type, block, result }) {
  const [user, another] = result?.uses ?? [];
  return !another && user?.op === op && user.type === type && user.block === block;
}

/**
 * @param {Instruction} last
 * @returns {{ links: Instruction[], terms: Value[] }} Each link before those that it reads.
 */
function chainTo(last) {
  const parts = last.operands.map((value) => {
    const source = typeof value === "object" && value.kind === "register" && value.definition;
    return source && feedsChain(source) ? chainTo(source) : { links: [], terms: [value] };
  });
  return {
    links: [last, ...parts.flatMap((part) => part.links)],
    terms: parts.flatMap((part) => part.terms),
  };
}

/**
 * @param {Value[]} terms
 * @param {Instruction} place
 * @returns {Value}
 */
function combine(terms, place) {
  const [first = 0n] = terms;
  if (terms.length === 1) return first;
  const middle = terms.length >> 1;
  const halves = [terms.slice(0, middle), terms.slice(middle)].map((half) => combine(half, place));
  return place.insertBefore(place.op, place.type, halves);
}
