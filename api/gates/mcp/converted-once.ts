import type { StandardSchemaWithJSON } from "@modelcontextprotocol/server";

type Convert = StandardSchemaWithJSON["~standard"]["jsonSchema"]["input"];

function remembered(convert: Convert): Convert {
  const byTarget = new Map<string, ReturnType<Convert>>();
  return (options) => {
    const converted = byTarget.get(options.target) ?? convert(options);
    byTarget.set(options.target, converted);
    return converted;
  };
}

/** Each request has a server of its own, which would turn a tool's schemas into JSON Schema anew for every call. */
export function convertedOnce<Input, Output>({
  "~standard": standard,
}: StandardSchemaWithJSON<Input, Output>): StandardSchemaWithJSON<Input, Output> {
  const { input, output } = standard.jsonSchema;
  return { "~standard": { ...standard, jsonSchema: { input: remembered(input), output: remembered(output) } } };
}
