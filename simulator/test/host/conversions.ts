/** Questions about printf, scanf and strtod, in a form that both the host and oracle.c answer. */
import { inspect } from "node:util";
import { decode, encode, FakeGuest } from "./fake-guest.ts";

export type Question =
  | ["printf", string, ...(bigint[] | [number] | [string])]
  | ["scanf", string, string]
  | ["strtod", string];

const TARGETS = 3;
const TARGET_SIZE = 64;

const hex = (bytes: Uint8Array) => Buffer.from(bytes).toString("hex");

/** The line that asks oracle.c. */
export function forOracle([call, text, ...args]: Question) {
  const line = (kind: string, format: string, data: Uint8Array) =>
    `${kind} x${hex(encode(format))} x${hex(data)}`;
  const [first] = args;
  if (call === "strtod") return line("p", "", encode(text));
  if (typeof first === "string") return line(call === "scanf" ? "r" : "s", text, encode(first));
  if (typeof first === "number")
    return line("f", text, new Uint8Array(Float64Array.of(first).buffer));
  return line("i", text, new Uint8Array(BigInt64Array.from(args).buffer));
}

/** What oracle.c would print if it were the host. */
export function askHost([call, text, ...args]: Question) {
  if (call === "scanf") return scan(text, String(args[0]));
  const guest = new FakeGuest();
  if (call === "printf") {
    const buffer = guest.growHeap(4096);
    return hex(guest.bytes(buffer, guest.call("format", buffer, 4096, text, guest.list(...args))));
  }
  const report = guest.growHeap(16);
  const answers = [8, 4].map((size) => {
    const bits = guest.host.call("__host_parse_float", [
      guest.place(`${text}\0`),
      BigInt(size),
      report,
    ]);
    const bytes = new Uint8Array(BigUint64Array.of(bits).buffer, 0, size);
    return `${hex(bytes)} ${guest.word(report)} ${guest.word(report + 8n)}`;
  });
  return answers.join(" ");
}

function scan(format: string, input: string) {
  const guest = new FakeGuest({ stdin: encode(input) });
  const stdin = guest.stream(0);
  const start = guest.place("~".repeat(TARGETS * TARGET_SIZE));
  const targets = Array.from({ length: TARGETS }, (_, i) => start + BigInt(i * TARGET_SIZE));
  const result = guest.call("scan", stdin, format, guest.list(...targets));
  const atEnd = guest.field(stdin, "atEnd").readInt32LE();
  const stored = hex(guest.bytes(start, TARGETS * TARGET_SIZE));
  return `${result} ${atEnd} ${guest.call("seek", 0, 0, 1)} ${stored}`;
}

/** A question and its answer, on one line for a person to read. */
export function describeAnswer([call, ...args]: Question, answer: string) {
  const show = (value: unknown) => inspect(value, { breakLength: Infinity });
  const asked = `${call}(${args.map(show).join(", ")})`;
  if (call === "strtod") return `${asked} = ${answer}`;
  if (call === "printf") return `${asked} = ${show(decode(Buffer.from(answer, "hex")))}`;
  const [result, atEnd, position, stored] = answer.split(" ");
  const targets = stored.match(new RegExp(`.{${2 * TARGET_SIZE}}`, "g"));
  const written = targets.map((target) => target.replace(/(7e)*$/, "")).join(" ");
  return `${asked} = ${result}, at ${position}${atEnd === "1" ? " (end)" : ""}: ${written}`.trim();
}

const printf = (formats: string, values: (bigint | number | string)[]) =>
  formats
    .split("|")
    .flatMap((format) => values.map((value): Question => ["printf", format, value]));
const scanf = (format: string, ...inputs: string[]) =>
  inputs.map((input): Question => ["scanf", format, input]);

/** The corners. glibc.txt holds their answers. */
export const corners: Question[] = [
  ...printf("%d|%+05hhd|%-6.3hu|%#.0o|%#lX|% .0ld|%p|%#b", [0n, -1n, 0x180000080n]),
  ...printf("%.0f|%.2f|%#g|%010.3e|%a|%.1A", [0.5, 2.5, 0.125, -0, 999999.5, 5e-324, -Infinity]),
  ...printf("%f|%.30g|%+G", [1e23, 0.1, 0.0001, 0.00009999995, Number.NaN]),
  ...printf("%5s|%-5.2s|%.0s|100%% %s|%y%s", ["caf\xe9"]),
  ...printf("%s|%.3s|%3c", [0n]),
  ["printf", "%*.*d|", -6n, 3n, 7n],
  ["printf", "%0*.*d", 6n, -1n, 7n],
  ["printf", "%3$d %1$*2$d", 1n, 4n, 3n],
  ...scanf("%d %hhi%n", "12 0x1f!", "-3 017", "5", "", "  ", "x", "- 1", "4294967297 300"),
  ...scanf("%lu,%lx", "-1,0XfF", "99999999999999999999,0x", "1;2"),
  ...scanf("%f%lf", "0.1 0.1", "1e+ 2", "0x1.8p1-inf", "nan infinit", ".", "100ergs"),
  ...scanf("%2d%*c%3s%2c", "123 abcdef", "1"),
  ...scanf("%[]a-c-]%[^\n]%*c", "]b-d e\nf", "d"),
  ...scanf("%2$d %% %1$p", "1 % (nil)", "1%0x10"),
  ...[
    "9007199254740993",
    "9007199254740993.00000000000000000000000000000000000000000000000000000000000000001",
    "1.00000005960464477539062500000001",
    "1.7976931348623158e308",
    "1.7976931348623159e308",
    "2.2250738585072011e-308",
    "2.4703282292062327e-324",
    "2.4703282292062328e-324",
    "0x1p-1074",
    "1e99999999999999999999",
    "0e99999999999999999999",
    " \n-0x.8p",
    "0x",
    "1.e+x",
    "-nan(0x12)",
    "infinit",
    "+.e1",
  ].map((text): Question => ["strtod", text]),
];
