import { randomBytes } from "node:crypto";
import { and, eq, gt, lt, type SQL, sql } from "drizzle-orm";
import { type Caller, type Db, HOUR_MS, sha256, type Vault } from "../../core/index.ts";
import type { Keyring } from "../keyring.ts";
import { apiKey } from "../tables.ts";
import { session } from "./tables.ts";

export const SESSION_MS = 12 * HOUR_MS;

export interface Session {
  tokenHash: string;
  keyHash: string;
  caller: Caller;
  hasFlash: boolean;
}

/** The secret for the cookie, or why there is none. */
export type Started = { token: string; session: Session } | { refusal: "unknown_key" | "pay_key" | "used_link" };

const vouchedFor = new WeakMap<Request, string>();

/** Lets a page's own request to the API pass as one with the session's key. Nothing that comes over the network can. */
export function onBehalfOf({ keyHash }: Session, request: Request): Request {
  vouchedFor.set(request, keyHash);
  return request;
}

export function sessionKeyHashOf(request: Request): string | undefined {
  return vouchedFor.get(request);
}

/** Who is signed in to the pages. Only hashes are stored, of the cookie's token and of the key. */
export class Sessions {
  readonly #db: Db;
  readonly #keyring: Keyring;
  readonly #vault: Vault;

  constructor(db: Db, keyring: Keyring, vault: Vault) {
    this.#db = db;
    this.#keyring = keyring;
    this.#vault = vault;
  }

  start(key: string, now: Date): Promise<Started> {
    return this.#start(sha256(key), now);
  }

  async startFromLink(token: string, now: Date): Promise<Started> {
    const [link] = await this.#db
      .delete(session)
      .where(isLive(token, true, now))
      .returning();
    return link ? this.#start(link.keyHash, now) : { refusal: "used_link" };
  }

  /** A token that signs the account in once. Undefined if it has no key that works. */
  async newLink(accountId: string, now: Date): Promise<string | undefined> {
    const keys = await this.#db.select().from(apiKey).where(eq(apiKey.accountId, accountId)).orderBy(apiKey.position);
    for (const { hash } of keys) if (await this.#keyring.callerOfHash(hash, now)) return this.#store(hash, true, now);
    return undefined;
  }

  async find(token: string, now: Date): Promise<Session | undefined> {
    const [row] = await this.#db
      .select()
      .from(session)
      .where(isLive(token, false, now));
    if (!row) return undefined;
    const { tokenHash, keyHash, sealedFlash } = row;
    const caller = await this.#keyring.callerOfHash(keyHash, now);
    if (caller) return { tokenHash, keyHash, caller, hasFlash: sealedFlash !== null };
    // A key that comes back into the settings must not bring its sessions back.
    await this.end(token);
    return undefined;
  }

  async end(token: string): Promise<void> {
    await this.#db.delete(session).where(eq(session.tokenHash, sha256(token)));
  }

  async leaveFlash({ tokenHash }: Session, flash: object): Promise<void> {
    const sealedFlash = this.#vault.seal(JSON.stringify(flash));
    await this.#db.update(session).set({ sealedFlash }).where(eq(session.tokenHash, tokenHash));
  }

  /** Of two pages that ask at once, only one gets it. */
  async takeFlash({ tokenHash }: Session): Promise<unknown> {
    const { rows } = await this.#db.execute<{ sealed: string }>(sql`
      update ${session} set sealed_flash = null
      from (select sealed_flash as sealed from ${session} where token_hash = ${tokenHash} for update) before
      where token_hash = ${tokenHash} and before.sealed is not null returning before.sealed`);
    return rows[0] && JSON.parse(await this.#vault.open(rows[0].sealed));
  }

  async #start(keyHash: string, now: Date): Promise<Started> {
    const caller = await this.#keyring.callerOfHash(keyHash, now);
    if (!caller) return { refusal: "unknown_key" };
    // The agent that spends must not be able to approve its own payments.
    if (caller.payKey) return { refusal: "pay_key" };
    const token = await this.#store(keyHash, false, now);
    return { token, session: { tokenHash: sha256(token), keyHash, caller, hasFlash: false } };
  }

  async #store(keyHash: string, isLink: boolean, now: Date): Promise<string> {
    const token = randomBytes(32).toString("base64url");
    const expiresAt = new Date(now.getTime() + SESSION_MS);
    await this.#db.insert(session).values({ tokenHash: sha256(token), keyHash, isLink, expiresAt });
    return token;
  }
}

function isLive(token: string, isLink: boolean, now: Date): SQL | undefined {
  return and(eq(session.tokenHash, sha256(token)), eq(session.isLink, isLink), gt(session.expiresAt, now));
}

export async function forgetOldSessions(db: Db): Promise<void> {
  await db.delete(session).where(lt(session.expiresAt, sql`now()`));
}
