/** The `printf` family, as glibc has it in the C locale. */
import { DOUBLE } from "./binary-float.ts";
import { formatMagnitude } from "./format-float.ts";
import {
  type GuestMemory,
  integerSize,
  load,
  store,
  stringAt,
  toInt,
  toText,
  VariadicArguments,
} from "./guest.ts";
import { checkOutputSize, MAX_OUTPUT_BYTES } from "./limits.ts";

interface Directive {
  flags: string;
  width: number;
  precision: number | undefined;
  modifier: string;
  conversion: string;
}

/** Groups: position, flags, width, precision, length modifier, conversion. */
const DIRECTIVE =
  /%(?:([1-9]\d{0,3})\$)?([-+ #0']*)(\*(?:[1-9]\d{0,3}\$)?|\d*)(?:\.(\*(?:[1-9]\d{0,3}\$)?|\d*))?(hh|ll|[hlLqjzt]?)(.?)/sy;

const WCHAR_SIZE = 4;

/** The text that `vprintf` would print for the format and `va_list` at these addresses. */
export function format(memory: GuestMemory, formatAddress: bigint, list: bigint): string {
  const template = textAt(memory, formatAddress);
  const args = new VariadicArguments(memory, list);
  let output = "";
  for (let next = 0; ; ) {
    const percent = template.indexOf("%", next);
    DIRECTIVE.lastIndex = percent;
    const match = percent < 0 ? null : DIRECTIVE.exec(template);
    if (!match) return output + template.slice(next);
    output += template.slice(next, percent);
    next = percent + match[0].length;
    const directive = readDirective(match, args);
    const argument = () => args.take(match[1] === undefined ? undefined : Number(match[1]));
    if (directive.conversion === "n") {
      store(memory, argument(), BigInt(output.length), integerSize(directive.modifier));
    } else {
      output += convert(memory, directive, argument) ?? match[0];
    }
    checkOutputSize(output.length);
  }
}

function textAt(memory: GuestMemory, address: bigint, limit = Infinity): string {
  const bytes = stringAt(memory, address, Math.min(limit, MAX_OUTPUT_BYTES + 1));
  checkOutputSize(bytes.length);
  return toText(bytes);
}

function readDirective(match: RegExpExecArray, args: VariadicArguments): Directive {
  const [, , flags = "", widthText = "", precisionText, modifier = "", conversion = ""] = match;
  const amount = (text: string): number => {
    if (!text.startsWith("*")) return Number(text);
    return toInt(args.take(text === "*" ? undefined : Number(text.slice(1, -1))));
  };
  const width = amount(widthText);
  const precision = precisionText === undefined ? -1 : amount(precisionText);
  checkOutputSize(Math.max(Math.abs(width), conversion === "s" ? 0 : precision));
  return {
    flags: width < 0 ? `${flags}-` : flags,
    width: Math.abs(width),
    precision: precision < 0 ? undefined : precision,
    modifier,
    conversion,
  };
}

/** Returns `undefined` for an unknown conversion, which is then printed as it stands. */
function convert(
  memory: GuestMemory,
  directive: Directive,
  argument: () => bigint,
): string | undefined {
  const bits = 8 * integerSize(directive.modifier);
  switch (directive.conversion) {
    case "d":
    case "i": {
      const value = BigInt.asIntN(bits, argument());
      return integer(directive, sign(directive, value < 0n), String(value < 0n ? -value : value));
    }
    case "u":
      return integer(directive, "", String(BigInt.asUintN(bits, argument())));
    case "o":
      return octal(directive, BigInt.asUintN(bits, argument()));
    case "x":
    case "b":
      return prefixed(directive, BigInt.asUintN(bits, argument()));
    case "X":
    case "B":
      return prefixed(directive, BigInt.asUintN(bits, argument())).toUpperCase();
    case "p":
      return pointer(directive, argument());
    case "c":
      return pad(directive, String.fromCharCode(toInt(argument()) & 0xff));
    case "s":
      return pad(directive, string(memory, directive, argument()));
    case "f":
    case "e":
    case "g":
    case "a":
      return floating(directive, argument());
    case "F":
    case "E":
    case "G":
    case "A":
      return floating(directive, argument()).toUpperCase();
    case "%":
      return "%";
    default:
      return undefined;
  }
}

function sign({ flags }: Directive, negative: boolean): string {
  if (negative) return "-";
  if (flags.includes("+")) return "+";
  return flags.includes(" ") ? " " : "";
}

function pad({ flags, width }: Directive, text: string): string {
  return flags.includes("-") ? text.padEnd(width) : text.padStart(width);
}

/** Pads a number; the `0` flag puts zeros between its prefix and its digits. */
function padNumber(directive: Directive, prefix: string, digits: string): string {
  const { flags, width } = directive;
  const zeros = flags.includes("0") && !flags.includes("-");
  return pad(directive, prefix + (zeros ? digits.padStart(width - prefix.length, "0") : digits));
}

function integer(directive: Directive, prefix: string, digits: string): string {
  const { precision } = directive;
  if (precision === undefined) return padNumber(directive, prefix, digits);
  return pad(directive, prefix + (digits === "0" ? "" : digits).padStart(precision, "0"));
}

function octal(directive: Directive, value: bigint): string {
  const digits = value.toString(8);
  const { flags, precision } = directive;
  const startsWithZero = value === 0n ? precision !== 0 : (precision ?? 0) > digits.length;
  return integer(directive, flags.includes("#") && !startsWithZero ? "0" : "", digits);
}

/** Hexadecimal or binary. */
function prefixed(directive: Directive, value: bigint): string {
  const letter = directive.conversion.toLowerCase();
  const prefix = directive.flags.includes("#") && value !== 0n ? `0${letter}` : "";
  return integer(directive, prefix, value.toString(letter === "x" ? 16 : 2));
}

function pointer(directive: Directive, address: bigint): string {
  if (address === 0n) return pad(directive, "(nil)");
  return integer(directive, `${sign(directive, false)}0x`, address.toString(16));
}

function string(memory: GuestMemory, directive: Directive, address: bigint): string {
  const limit = directive.precision ?? Infinity;
  if (address === 0n) return limit < "(null)".length ? "" : "(null)";
  if (directive.modifier !== "l") return textAt(memory, address, limit);
  let text = "";
  while (text.length < limit) {
    const character = load(memory, address + BigInt(text.length * WCHAR_SIZE), WCHAR_SIZE);
    if (character === 0n) break;
    text += String.fromCharCode(Number(character & 0xffn));
  }
  return text;
}

function floating(directive: Directive, bits: bigint): string {
  const magnitude = bits & (DOUBLE.signBit - 1n);
  const prefix = sign(directive, magnitude !== bits);
  if (magnitude >= DOUBLE.infinity) {
    return pad(directive, prefix + (magnitude === DOUBLE.infinity ? "inf" : "nan"));
  }
  const style = directive.conversion.toLowerCase();
  const digits = formatMagnitude(
    magnitude,
    style,
    directive.precision,
    directive.flags.includes("#"),
  );
  return padNumber(directive, style === "a" ? `${prefix}0x` : prefix, digits);
}
