import ts from "typescript";

const { TypeFlags: Flags } = ts;
const PRIMITIVES = {
  string: Flags.StringLike,
  number: Flags.NumberLike,
  boolean: Flags.BooleanLike,
  bigint: Flags.BigIntLike,
  null: Flags.Null,
  undefined: Flags.VoidLike,
};

const fileOf = (symbol) => symbol?.declarations?.[0]?.getSourceFile().fileName ?? "";
const isForeign = (symbol) => fileOf(symbol).includes("/node_modules/");
const isGenerated = (symbol) => fileOf(symbol).includes(".generated.");

/**
 * A TypeScript type in the form that schema.ts compares. A library's type is only named. What is generic, or generated
 * from the OpenAPI document or an ABI, is left open: those two are compared themselves.
 */
export function typeSchema(checker, type, within = []) {
  const inner = (part) => typeSchema(checker, part, [...within, type]);
  if (within.includes(type)) return {};
  if (type.isUnion()) return union(type.types.map(inner));
  for (const [name, flag] of Object.entries(PRIMITIVES))
    if (type.flags & flag) return { type: name, ...(type.isStringLiteral() && { enum: [type.value] }) };
  if (!(type.flags & (Flags.Object | Flags.Intersection))) return {};
  if (type.isIntersection() && type.types.some(({ flags }) => !(flags & Flags.Object))) return {};
  if (checker.isArrayType(type) || checker.isTupleType(type))
    return { type: "array", items: inner(type.getNumberIndexType()) };
  if (type.symbol?.name === "Promise") return { type: "Promise", items: inner(checker.getAwaitedType(type)) };

  const fields = type.getProperties().filter((field) => !/^(#|__)|^prototype$/.test(field.name));
  const [signature] = [...type.getCallSignatures(), ...type.getConstructSignatures()];
  if (fields.some(isGenerated)) return {};
  if (!signature && fields.length > 0 && fields.every(isForeign))
    return { type: (type.aliasSymbol ?? type.symbol)?.name ?? "object" };
  // What only adds to a library's class still is one.
  const base = type.isClassOrInterface() && type.getBaseTypes().find(({ symbol }) => isForeign(symbol));
  if (base && fields.every((field) => isForeign(field) || field.flags & ts.SymbolFlags.Optional)) return inner(base);

  const own = fields.filter((field) => !isForeign(field));
  const schema = {
    type: "object",
    properties: Object.fromEntries(own.map((field) => [field.name, inner(checker.getTypeOfSymbol(field))])),
    required: own.filter(({ flags }) => !(flags & ts.SymbolFlags.Optional)).map(({ name }) => name),
  };
  if (!signature) return schema;
  const parameters = {
    type: "object",
    properties: { ...signature.parameters.map((parameter) => inner(checker.getTypeOfSymbol(parameter))) },
    required: Object.keys(signature.parameters.slice(0, signature.minArgumentCount)),
  };
  return { ...schema, type: "function", parameters, returns: inner(signature.getReturnType()) };
}

function union(options) {
  const values = options.flatMap((option) => option.enum ?? []).sort();
  const others = new Set(options.filter((option) => !option.enum).map((option) => JSON.stringify(option)));
  const anyOf = [
    ...(values.length > 0 ? [{ type: "string", enum: values }] : []),
    ...[...others].map((text) => JSON.parse(text)),
  ];
  return anyOf.length === 1 ? anyOf[0] : { anyOf };
}
