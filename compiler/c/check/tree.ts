/**
 * The checked program. Names are resolved, constants are folded, and every conversion and every
 * read of an object is explicit, so lowering has no rule of C left to apply.
 */
import type { ArithmeticOperator, ComparisonOperator } from "../operators.ts";
import type { Location } from "../source.ts";
import type { BitField, CType, FunctionType, Member } from "./types.ts";

export interface Attributes {
  aligned?: number;
  packed?: boolean;
  noinline?: boolean;
  noreturn?: boolean;
  malloc?: boolean;
  weak?: boolean;
  /** The priorities of `constructor` and `destructor`. */
  beforeMain?: number;
  afterMain?: number;
  alias?: string;
  cleanup?: Static;
}

/** A parameter or an object with automatic storage. */
export interface Local {
  readonly kind: "local";
  readonly name: string;
  readonly at: Location;
  /** Completed by an initialiser, or given late in an old-style definition. */
  type: CType;
  align?: number | undefined;
  addressTaken: boolean;
  /** It is the target of a plain `=` somewhere. */
  assigned: boolean;
  /** Where `continue` goes at its declaration, if that is in a loop's body. */
  loop?: Label | undefined;
}

/** A function, or an object with static storage. */
export interface Static {
  readonly kind: "static";
  readonly name: string;
  /** Its name in the IR, unique in the translation unit. */
  symbol: string;
  readonly at: Location;
  internal: boolean;
  readonly attributes: Attributes;
  type: CType;
  inline: boolean;
  /** An object declared without `extern`, which is zero unless it is initialised somewhere. */
  tentative: boolean;
  initializer?: Initializer;
  definition?: FunctionDefinition;
}

export type Variable = Local | Static;

export interface FunctionDefinition {
  readonly at: Location;
  /** How callers pass arguments: an old-style definition takes them promoted. */
  readonly signature: FunctionType;
  readonly parameters: readonly Local[];
  readonly body: Statement;
  /** The labels whose address is taken. The address of each is its index plus one. */
  readonly addressedLabels: readonly Label[];
}

/** The parts of an object that are given values, without overlap. The rest is zero. */
export type Initializer = readonly InitializedPart[];

export interface InitializedPart {
  readonly offset: number;
  readonly bits: BitField | undefined;
  readonly inUnion: boolean;
  /** Has the part's type. A string is already cut to fit its array. */
  readonly value: Expr;
}

/** Stands for a value that a `let` or an `update` computes once. */
export type Placeholder = ExprOf<"placeholder">;

export type Intrinsic = "alloca" | "variadicArguments" | "unreachable" | "bitcast" | "sqrt" | "abs";

type Operation =
  /** An integer or a pointer by its value, or a floating number by its bits. */
  | { kind: "constant"; value: bigint }
  /** Without the terminator, unless the literal spells one. */
  | { kind: "string"; units: readonly number[] }
  /** `value` is what reading it gives, where that counts as a constant. */
  | { kind: "variable"; variable: Variable; value?: Expr }
  | { kind: "compoundLiteral"; variable: Local; initializer: Initializer }
  | { kind: "dereference"; operand: Expr }
  | { kind: "member"; object: Expr; member: Member }
  | { kind: "load"; operand: Expr }
  | { kind: "address"; operand: Expr }
  | { kind: "convert"; operand: Expr }
  /** Floating negation. Integers are subtracted from zero. */
  | { kind: "negate"; operand: Expr }
  /** Both operands have the result's type, except a shift's count and a pointer's byte offset. */
  | { kind: "arithmetic"; operator: ArithmeticOperator; left: Expr; right: Expr }
  | { kind: "compare"; operator: ComparisonOperator; left: Expr; right: Expr }
  | { kind: "logical"; operator: "&&" | "||"; left: Expr; right: Expr }
  | { kind: "not"; operand: Expr }
  | { kind: "conditional"; condition: Expr; ifTrue: Expr; ifFalse: Expr }
  | { kind: "comma"; effects: readonly Expr[]; value: Expr }
  | { kind: "assign"; target: Expr; value: Expr }
  /** Reads `target` into `old` and writes `value` back. */
  | { kind: "update"; target: Expr; old: Placeholder; value: Expr; yieldsOld: boolean }
  | { kind: "let"; name: Placeholder; value: Expr; body: Expr }
  | { kind: "placeholder" }
  | { kind: "call"; callee: Expr; signature: FunctionType; args: readonly Expr[] }
  | { kind: "intrinsic"; name: Intrinsic; args: readonly Expr[] }
  | { kind: "statements"; block: BlockStatement; value: Expr | undefined };

export type Expr = Readonly<Operation> & { readonly type: CType; readonly at: Location };
export type ExprOf<Kind extends Expr["kind"]> = Extract<Expr, { kind: Kind }>;

/** A variable that needs code when its scope is left, and those declared before it. */
export interface Scoped {
  readonly variable: Local;
  /** The call that its `cleanup` attribute asks for. Without one, it is an array to be freed. */
  readonly cleanup?: Expr;
  readonly outer: Scoped | undefined;
}

/** A place to jump to: named, or made for `case`, `break` and `continue`. */
export interface Label {
  scoped: Scoped | undefined;
}

export interface SwitchCase {
  readonly at: Location;
  readonly low: bigint;
  readonly high: bigint;
  readonly label: Label;
}

export type BlockStatement = StatementOf<"block">;

type Action =
  /** `scoped` are live at the block's end, and `outerScoped` after it. */
  | {
      kind: "block";
      body: readonly Statement[];
      scoped?: Scoped | undefined;
      outerScoped?: Scoped | undefined;
    }
  | { kind: "expression"; expression: Expr }
  | { kind: "initialize"; variable: Local; initializer: Initializer }
  | { kind: "allocate"; array: Scoped; size: Expr }
  /** An `else if` chain is flat, so that its length costs no stack. */
  | { kind: "if"; arms: readonly IfArm[]; otherwise: Statement | undefined }
  | {
      kind: "loop";
      testsFirst: boolean;
      condition: Expr | undefined;
      step: Expr | undefined;
      body: Statement;
      next: Label;
      exit: Label;
    }
  | {
      kind: "switch";
      value: Expr;
      cases: readonly SwitchCase[];
      otherwise: Label;
      body: Statement;
      exit: Label;
    }
  | { kind: "label"; label: Label }
  | { kind: "goto"; label: Label; scoped: Scoped | undefined }
  | { kind: "computedGoto"; address: Expr }
  | { kind: "return"; value: Expr | undefined; scoped: Scoped | undefined }
  | { kind: "region"; begins: boolean };

export interface IfArm {
  readonly condition: Expr;
  readonly body: Statement;
}

export type Statement = Readonly<Action> & { readonly at: Location };
export type StatementOf<Kind extends Statement["kind"]> = Extract<Statement, { kind: Kind }>;
