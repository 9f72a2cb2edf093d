/** The translation unit and function definitions (C11 6.9), old-style ones included. */
import { must } from "../../ir/support.ts";
import { quoteType } from "../check/compatibility.ts";
import { argumentType } from "../check/conversions.ts";
import { Labels } from "../check/labels.ts";
import type { Local, Statement, Static } from "../check/tree.ts";
import { type FunctionType, functionOf, isComplete } from "../check/types.ts";
import { fail } from "../diagnostics.ts";
import { type Declared, declaration, evaluateLengths } from "./declarations.ts";
import { declarator, parameterSpecifiers, parameterType } from "./declarators.ts";
import type { Parser } from "./parser.ts";
import { blockItemList } from "./statements.ts";

/** Every function and static object that the unit declares. */
export function translationUnit(p: Parser): readonly Static[] {
  for (let token = p.peek(); token.kind !== "end"; token = p.peek()) {
    if (token.text === "asm") fail(token, "inline assembly is not supported");
    if (token.text === ";" || token.kind === "pragma") p.next();
    else if (seesExternalDeclaration(p)) declaration(p, []);
    else p.unexpected("a declaration");
  }
  p.symbols.finish();
  return p.symbols.statics;
}

function seesExternalDeclaration(p: Parser): boolean {
  return p.seesType() || p.seesIdentifier() || ["_Static_assert", "*", "("].includes(p.peek().text);
}

export function functionDefinition(p: Parser, declared: Declared): void {
  const { name, storage } = declared;
  if (!p.symbols.names.atFileScope) fail(name, "nested functions are not supported");
  if (storage && storage !== "static" && storage !== "extern") {
    fail(name, `a function definition cannot be '${storage}'`);
  }
  const type = declared.type as FunctionType;
  if (type.result.kind === "record" && !isComplete(type.result)) {
    fail(name, `'${name.text}' returns incomplete type ${quoteType(type.result)}`);
  }
  const entity = p.symbols.declareLinked(declared);
  if (entity.definition) fail(name, `redefinition of '${name.text}'`);
  const { locals, lengths } = must(declared.parameters, "the parameters of a definition");
  const labels = new Labels();
  const body: Statement[] = [];
  evaluateLengths(lengths, body);
  const end = p.symbols.inScope(() => {
    for (const local of locals) {
      if (local.name) p.symbols.declare(Object.assign({}, local.at, { text: local.name }), local);
    }
    const [, oldStyleLengths] = p.withLengths(() => declarationList(p, locals));
    evaluateLengths(oldStyleLengths, body);
    for (const local of locals) {
      if (!isComplete(local.type)) fail(local.at, `incomplete type ${quoteType(local.type)}`);
    }
    p.function = { name: name.text, type, labels };
    const close = blockItemList(p, body);
    p.function = undefined;
    return close;
  });
  labels.finish();
  body.push({ kind: "return", at: end, value: undefined, scoped: labels.scoped });
  entity.definition = {
    at: name,
    signature: signatureOf(entity, type, locals),
    parameters: locals,
    body: { kind: "block", at: name, body },
    addressedLabels: [...labels.addressed.keys()],
  };
}

/** The declarations between an old-style definition's parameter names and its body. */
function declarationList(p: Parser, parameters: readonly Local[]): void {
  while (!p.sees("{")) {
    const start = p.peek();
    const specifiers = parameterSpecifiers(p);
    do {
      const declared = declarator(p, specifiers, "named");
      const parameter = parameters.find(({ name }) => name === declared.name?.text);
      if (!parameter) fail(declared.name ?? start, `'${declared.name?.text}' is not a parameter`);
      parameter.type = parameterType(declared, start);
    } while (p.accept(","));
    p.expect(";");
  }
}

/** An old-style definition takes promoted arguments, unless an earlier prototype says otherwise. */
function signatureOf(entity: Static, type: FunctionType, locals: readonly Local[]): FunctionType {
  if (type.parameters) return type;
  const prototype = entity.type as FunctionType;
  if (!prototype.parameters) {
    return functionOf(
      type.result,
      locals.map((local) => argumentType(local.type)),
    );
  }
  if (prototype.parameters.length !== locals.length) {
    fail(entity.at, `the definition of '${entity.name}' does not match this prototype`);
  }
  return prototype;
}
