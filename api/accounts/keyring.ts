import { eq, sql } from "drizzle-orm";
import { batched, type Caller, type Db, lockUntilCommit, newId, prepared, sha256, type Staff } from "../core/index.ts";
import { ADMIN_ACCOUNT_ID, createAccount } from "./accounts.ts";
import { limitsOf, type PlanName } from "./plans.ts";
import { account, type AccountRow, apiKey, scopedKey, type ScopedKeyRow } from "./tables.ts";

/** How long another replica may go on accepting a revoked key. */
const CACHE_MS = 500;

const SETTINGS_ADMIN: Staff = { id: ADMIN_ACCOUNT_ID, name: "Admin", role: "admin" };

export interface SettingsKeys {
  adminKey: string;
  accountKeys: { key: string; plan: PlanName }[];
}

interface Entry {
  caller: Caller;
  revokedAt: Date | null;
}

const keysQuery = prepared((db) =>
  db
    .select({ hash: sql<string>`asked.hash`, full: apiKey, scoped: scopedKey, account })
    .from(sql`unnest(${sql.placeholder("hashes")}::text[]) asked(hash)`)
    .leftJoin(apiKey, eq(apiKey.hash, sql`asked.hash`))
    .leftJoin(scopedKey, eq(scopedKey.hash, sql`asked.hash`))
    .innerJoin(account, eq(account.id, sql`coalesce(${scopedKey.accountId}, ${apiKey.accountId})`))
    .prepare("keys_by_hash"),
);

/** With many accounts most requests miss the cache, so those that arrive together share a statement. */
const findKey = batched(async (db, hashes: string[]) => {
  const byHash = new Map((await keysQuery(db).execute({ hashes })).map((row) => [row.hash, row]));
  return hashes.map((hash) => byHash.get(hash));
});

/** Finds the account behind a key. */
export class Keyring {
  readonly #db: Db;
  readonly #settings: SettingsKeys;
  readonly #settingsHashes: Set<string>;
  readonly #cache = new Map<string, Promise<Entry | undefined>>();
  #cacheClearedAt = 0;

  constructor(db: Db, settings: SettingsKeys) {
    this.#db = db;
    this.#settings = settings;
    this.#settingsHashes = new Set([settings.adminKey, ...settings.accountKeys.map(({ key }) => key)].map(sha256));
  }

  /** Gives each key in the settings its account, the same one at every start. */
  async adoptSettingsKeys(): Promise<void> {
    await this.#db.transaction(async (tx) => {
      await lockUntilCommit(tx, "settings keys");
      await tx.insert(account).values({ id: ADMIN_ACCOUNT_ID, name: "Admin", plan: "pro" }).onConflictDoNothing();
      await bindKey(tx, this.#settings.adminKey, ADMIN_ACCOUNT_ID, null);

      for (const [index, { key, plan }] of this.#settings.accountKeys.entries()) {
        const [known] = await tx
          .select()
          .from(apiKey)
          .where(eq(apiKey.hash, sha256(key)));
        if (!known || known.accountId === ADMIN_ACCOUNT_ID) {
          await bindKey(tx, key, (await createAccount(tx, { name: `TRUST_API_KEYS ${index + 1}`, plan })).id, plan);
        } else if (known.settingsPlan !== plan) {
          await tx.update(account).set({ plan }).where(eq(account.id, known.accountId));
          await tx.update(apiKey).set({ settingsPlan: plan }).where(eq(apiKey.id, known.id));
        }
      }
    });
  }

  callerOf(key: string, now: Date): Promise<Caller | undefined> {
    return this.callerOfHash(sha256(key), now);
  }

  async callerOfHash(hash: string, now: Date): Promise<Caller | undefined> {
    // Dropping all entries at once bounds both their age and their number.
    if (performance.now() - this.#cacheClearedAt > CACHE_MS) this.forget();
    const lookUp = this.#cache.get(hash) ?? this.#lookUp(hash);
    this.#cache.set(hash, lookUp);
    const entry = await lookUp;
    return entry?.revokedAt && entry.revokedAt <= now ? undefined : entry?.caller;
  }

  forget(): void {
    this.#cache.clear();
    this.#cacheClearedAt = performance.now();
  }

  async #lookUp(hash: string): Promise<Entry | undefined> {
    const found = await findKey(this.#db, hash);
    if (found?.scoped) return { caller: scopedCaller(found.account, found.scoped), revokedAt: found.scoped.revokedAt };
    if (!found?.full || (found.full.fromSettings && !this.#settingsHashes.has(hash))) return undefined;
    return { caller: callerFor(found.account, found.full.id), revokedAt: found.full.revokedAt };
  }
}

function callerFor({ id, plan, limitOverrides, isReporter, signedUp }: AccountRow, keyId: string): Caller {
  const isAdmin = id === ADMIN_ACCOUNT_ID;
  const limits = limitsOf(plan, limitOverrides);
  const powers = { isAdmin, isReporter: isAdmin || isReporter, staff: isAdmin ? SETTINGS_ADMIN : undefined };
  return { accountId: id, keyId, plan, limits, ...powers, startsAsAnchor: !signedUp };
}

function scopedCaller(owner: AccountRow, { id, scope, lineId, name, perDay }: ScopedKeyRow): Caller {
  const caller = { ...callerFor(owner, id), isAdmin: scope === "admin", isReporter: scope === "admin" };
  if (scope === "pay") return { ...caller, staff: undefined, payKey: { lineId, name, perDay } };
  return { ...caller, staff: { id: lineId, name, role: scope } };
}

async function bindKey(tx: Db, key: string, accountId: string, settingsPlan: PlanName | null): Promise<void> {
  const binding = { accountId, fromSettings: true, settingsPlan, revokedAt: null };
  await tx
    .insert(apiKey)
    .values({ id: newId("key"), hash: sha256(key), ...binding })
    .onConflictDoUpdate({ target: apiKey.hash, set: binding });
}
