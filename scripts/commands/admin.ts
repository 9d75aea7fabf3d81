import { type Command, InvalidArgumentError, Option } from "commander";
import { PLAN_NAMES } from "../../api/accounts/plans.ts";
import type { Schemas } from "../../sdk/src/index.ts";
import type { ImportOptions } from "./import.ts";
import { connect, onServer, print, printable, type ServerOptions, settings } from "./shared.ts";

function printKey(
  options: ServerOptions,
  made: { key: Schemas["Key"]; apiKey: string; account?: Schemas["Account"] },
): void {
  const word = made.account ? `${made.account.word}\n` : "";
  print(
    options,
    made,
    `Account  ${made.key.accountId}\nKey id   ${made.key.id}\nAPI key  ${made.apiKey}\n\n${word}The API key is shown only this once.`,
  );
}

type Word = Partial<{ weight: number | "earned"; impartial: boolean }>;

function readWeight(text: string): Word["weight"] {
  if (text === "earned") return text;
  if (text.trim() !== "" && Number(text) >= 0 && Number(text) <= 1) return Number(text);
  throw new InvalidArgumentError('Expected a number from 0 to 1, or "earned".');
}

function withWord(command: Command): Command {
  return command
    .option(
      "--weight <weight>",
      'what its evidence counts for, from 0 to 1, or "earned". A new account has 1.',
      readWeight,
    )
    .option("--impartial", "let its word count for the agents that it owns, as for a platform that hosts them");
}

const wordIn = ({ weight, impartial }: Word): { weight?: number | null; impartial?: boolean } => ({
  weight: weight === "earned" ? null : weight,
  impartial,
});

function addKeyCommands(keys: Command): void {
  withWord(onServer(keys.command("create")))
    .description("open an account, and print its first key")
    .argument("<name>", "the account's name, which is never public")
    .option("--public-name <name>", "the name that is shown beside its evidence")
    .addOption(new Option("--plan <plan>", "its plan").choices(PLAN_NAMES).default("free"))
    .option("--reporter", "let it report actions and violations to the chain", false)
    .action(
      async (
        name: string,
        options: ServerOptions & Pick<Schemas["Account"], "plan" | "reporter"> & Word & { publicName?: string },
      ) => {
        const { publicName, plan, reporter } = options;
        printKey(
          options,
          await (
            await connect(options)
          ).createAccount({ body: { name, publicName, plan, reporter, ...wordIn(options) } }),
        );
      },
    );

  withWord(onServer(keys.command("weigh")))
    .description("say, or change, what an account's word counts for")
    .argument("<accountId>")
    .option("--no-impartial", "make it its own agents' side again")
    .action(async (id: string, options: ServerOptions & Word) => {
      const [api, path] = [await connect(options), { id }];
      const isChange = options.weight !== undefined || options.impartial !== undefined;
      const { account } = await (isChange
        ? api.updateAccount({ path, body: wordIn(options) })
        : api.getAccount({ path }));
      print(options, { account }, account.word);
    });

  onServer(keys.command("issue"))
    .description("give an account another key")
    .argument("<accountId>")
    .action(async (id: string, options: ServerOptions) =>
      printKey(options, await (await connect(options)).issueKey({ path: { id } })),
    );

  onServer(keys.command("list"))
    .description("list every account's keys")
    .action(async (options: ServerOptions) => {
      const [api, found] = [await connect(options), [] as (Schemas["Key"] & { name: string; plan: string })[]];
      for await (const { id, name, plan } of api.paginate("listAccounts"))
        for await (const key of api.paginate("listKeys", { path: { id } })) found.push({ ...key, name, plan });
      const lines = found.map(({ id, accountId, plan, name, revokedAt }) =>
        [id, accountId, plan.padEnd(7), printable(name), revokedAt ? `(revoked as of ${revokedAt})` : ""]
          .join("  ")
          .trimEnd(),
      );
      print(options, { keys: found }, lines.join("\n") || 'There are no keys. "keys create <name>" makes one.');
    });

  onServer(keys.command("rotate"))
    .description("replace a key with a new one")
    .argument("<keyId>")
    .option("--overlap <seconds>", "how long the old key still works", "0")
    .action(async (id: string, options: ServerOptions & { overlap: string }) => {
      const body = { overlapSeconds: Number(options.overlap) };
      printKey(options, await (await connect(options)).rotateKey({ path: { id }, body }));
    });

  onServer(keys.command("revoke"))
    .description("revoke a key")
    .argument("<keyId>")
    .action(async (id: string, options: ServerOptions) =>
      print(options, await (await connect(options)).revokeKey({ path: { id } }), `Revoked ${id}.`),
    );
}

export function addAdminCommands(program: Command): void {
  onServer(program.command("import"))
    .description("import a history of ratings into a running server")
    .argument(
      "<file>",
      "CSV, NDJSON or a JSON array, with the fields source, agentId, kind, eventType, occurredAt and details",
    )
    .addOption(
      new Option("--format <format>", "what the file is (default: by its name)").choices(["csv", "ndjson", "json"]),
    )
    .option("--encoding <name>", "for a file that is neither UTF-8 nor UTF-16, such as windows-1252")
    .addOption(
      new Option("--date-order <order>", "for dates such as 01/02/2026, if no row settles it").choices([
        "dmy",
        "mdy",
        "ymd",
      ]),
    )
    .action(async (file: string, options: ImportOptions) =>
      (await import("./import.ts")).runImport(settings(), file, options),
    );

  addKeyCommands(program.command("keys").description("create, list, rotate and revoke API keys"));
}
