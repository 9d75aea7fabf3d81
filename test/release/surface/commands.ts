import { createRequire } from "node:module";
import { join } from "node:path";
import { importFile, readJson } from "../support/checkout.ts";
import { eachMember, gone } from "../support/contains.ts";
import { schemaComparison } from "./schema.ts";

/** The command line with its flags and arguments, and the npm scripts. */
export async function commandsSurface(checkout: string) {
  const { bin, scripts } = readJson(checkout, "package.json");
  const commands = Object.fromEntries(describeCommands(await programOf(checkout)));
  return { commands, npm: { programs: Object.keys(bin), scripts: Object.keys(scripts) } };
}

/** cli.ts runs its program as it is imported, so the program is caught on its way to the parser. */
async function programOf(checkout) {
  const { prototype } = createRequire(join(checkout, "package.json"))("commander").Command;
  const { parseAsync } = prototype;
  const caught = [];
  prototype.parseAsync = function () {
    caught.push(this);
  };
  try {
    await importFile(checkout, "scripts/cli.ts");
  } finally {
    prototype.parseAsync = parseAsync;
  }
  return caught[0];
}

function describeCommands(command, parents = []) {
  const words = [...parents, command.name()];
  const valueOf = ({ argChoices, defaultValue }, type) => ({ type, enum: argChoices, default: defaultValue });
  const flags = command.options.flatMap((option) =>
    [option.long, option.short].filter(Boolean).map((flag) => ({
      name: flag,
      isRequired: option.mandatory,
      value: valueOf(option, option.required ? "string" : "boolean"),
    })),
  );
  const positions = command.registeredArguments.map((argument, index) => ({
    name: `argument ${index + 1}`,
    isRequired: argument.required,
    value: valueOf(argument, "string"),
  }));
  const inputs = [...flags, ...positions];
  const schema = {
    type: "object",
    properties: Object.fromEntries(inputs.map(({ name, value }) => [name, value])),
    required: inputs.filter(({ isRequired }) => isRequired).map(({ name }) => name),
  };
  return [[words.join(" "), schema], ...command.commands.flatMap((child) => describeCommands(child, words))];
}

export function commandsBreaks(released, now): string[] {
  return [
    ...eachMember("command", released.commands, now.commands, schemaComparison().sent),
    ...gone("program", released.npm.programs, now.npm.programs),
    ...gone("npm script", released.npm.scripts, now.npm.scripts),
  ];
}
