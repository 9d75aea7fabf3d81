import { type Gate, type Part, type Platform, RateLimiter } from "../core/index.ts";
import { accountAdminRoutes } from "./admin-routes.ts";
import { auditRoute } from "./audit.ts";
import { createGate, keyIn, type IdentifySigner } from "./gate.ts";
import { inboxRoute, type Tray } from "./inbox.ts";
import { Keyring, type SettingsKeys } from "./keyring.ts";
import { payKeyRoutes } from "./pay-key-routes.ts";
import { accountRoutes } from "./routes.ts";
import { forgetOldSessions, Sessions } from "./sessions/sessions.ts";
import { staffRoutes } from "./staff-routes.ts";
import type { AccountWeights } from "./word.ts";

export interface AccountSettings {
  keys: SettingsKeys;
  isSignupOpen: boolean;
  publicRateLimit: number;
  trustedProxies: number;
}

export interface AccountsPart extends Part {
  gate: Gate;
  sessions: Sessions;
  hasValidKey: (request: Request, now: Date) => Promise<boolean>;
  /** Gives the keys in the settings their accounts. The database must be migrated by then. */
  adoptKeys: () => Promise<void>;
}

export function accountsPart(
  { db, vault }: Platform,
  settings: AccountSettings,
  { identifySigner, weights, trays }: { identifySigner: IdentifySigner; weights: AccountWeights; trays: Tray[] },
): AccountsPart {
  const { keys, isSignupOpen, publicRateLimit, trustedProxies } = settings;
  const keyring = new Keyring(db, keys);
  const limiter = new RateLimiter(db);
  return {
    routes: [
      accountRoutes(isSignupOpen),
      accountAdminRoutes(weights),
      payKeyRoutes(keyring),
      { tag: "Staff", endpoints: [inboxRoute(trays), auditRoute] },
      staffRoutes,
    ],
    gate: createGate({ db, keyring, identifySigner, limiter, publicRateLimit, trustedProxies }),
    sessions: new Sessions(db, keyring, vault),
    async hasValidKey(request, now) {
      const key = keyIn(request);
      return key !== undefined && (await keyring.callerOf(key, now)) !== undefined;
    },
    housekeeping: [forgetOldSessions],
    adoptKeys: () => keyring.adoptSettingsKeys(),
  };
}
