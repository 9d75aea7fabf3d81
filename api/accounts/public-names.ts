// What the public calls an account. Its `name` is for the admin alone.
import { z } from "@hono/zod-openapi";
import { sql } from "drizzle-orm";
import { arrayOf, type Db } from "../core/index.ts";
import { ADMIN_ACCOUNT_ID } from "./accounts.ts";
import { account } from "./tables.ts";

const MAX_LENGTH = 60;
const ADMIN_NAME = "Registry admin";
/** These show as nothing, break a line, or turn the text around them. */
const UNSEEN = /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}\p{Default_Ignorable_Code_Point}]/gu;

/** What can pass for each letter of the reserved words, in lower case. */
const LOOKALIKES: Record<string, string> = {
  a: "[a4@аαɑᴀ]",
  d: "[dԁᴅꭰ]",
  e: "[e3еεᴇ]",
  g: "[g9ɡԍɢ]",
  i: "[il1!|іιıɪӏ]",
  m: "(?:[mмμᴍ]|rn)",
  n: "[nνпηոɴ]",
  r: "[rгʀ]",
  s: "[s5$ѕꜱ]",
  t: "[t7тτᴛ]",
  y: "[yуγυʏ]",
};
const spelled = (word: string): string => [...word].map((letter) => LOOKALIKES[letter]).join("\\P{L}{0,3}");
const WORDS = `(?:${spelled("admin")}|${spelled("registry")})`;
/** At the start or the end of a word, which spares "badminton". The rest is the form of an unnamed account's label. */
const RESERVED = new RegExp(
  `(?<!\\p{L})${WORDS}|${WORDS}(?!\\p{L})|^acct_|^account\\W*[\\da-f]{4}\\W?[\\da-f]{4}`,
  "u",
);

function isReserved(name: string): boolean {
  return RESERVED.test(name.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase());
}

function tidied(name: string): string {
  return name.replace(/\s/g, " ").replace(UNSEEN, "").replace(/ +/g, " ").trim().normalize("NFC");
}

const isReadable = (name: string): boolean => /[\p{L}\p{N}]/u.test(name);

export const PublicName = z
  .string()
  .max(MAX_LENGTH, { abort: true })
  .overwrite(tidied)
  .refine(isReadable, "Expected a name with a letter or a digit")
  .refine(
    (name) => !isReserved(name),
    'It could pass for the registry or another account. Leave out "admin", "registry" and account numbers.',
  )
  .describe("Shown to anyone beside the account's evidence");

/** Text that was not checked as a public name, such as a profile's, made into one. Undefined if it cannot be. */
export function asPublicName(text: string): string | undefined {
  const letters = [...tidied(text)];
  const name = letters.length > MAX_LENGTH ? `${letters.slice(0, MAX_LENGTH - 1).join("")}…` : letters.join("");
  return isReadable(name) && !isReserved(name) ? name : undefined;
}

/** What tells an account from others, and is not of its choosing. Undefined for any other id. */
export function accountLabelOf(id: string): string | undefined {
  if (id === ADMIN_ACCOUNT_ID) return ADMIN_NAME;
  const digits = /^acct_([\da-f]{4})([\da-f]{4})[\da-f]{16}$/.exec(id);
  return digits ? `Account ${digits.slice(1).join("-").toUpperCase()}` : undefined;
}

/** The names that accounts among these ids have chosen. */
export async function chosenNamesOf(db: Db, ids: string[]): Promise<Map<string, string>> {
  const rows = await db
    .select({ id: account.id, name: account.publicName })
    .from(account)
    .where(sql`${account.id} = any(${arrayOf(ids, "text")})`);
  return new Map(rows.flatMap(({ id, name }) => (name === null ? [] : [[id, name]])));
}
