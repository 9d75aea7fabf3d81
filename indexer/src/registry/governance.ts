import { registry, roleMember } from "ponder:schema";
import { onEvent } from "./mirror.ts";

// The proxy's first log is Upgraded, so the row exists by the time of any pause.
onEvent("Upgraded", ({ db, address, args: { implementation } }) =>
  db.insert(registry).values({ address, implementation, paused: false }).onConflictDoUpdate({ implementation }),
);

onEvent("Paused", ({ db, address }) => db.update(registry, { address }).set({ paused: true }));
onEvent("Unpaused", ({ db, address }) => db.update(registry, { address }).set({ paused: false }));

onEvent("RoleGranted", ({ db, args: { role, account } }) => db.insert(roleMember).values({ role, account }));
onEvent("RoleRevoked", ({ db, args: { role, account } }) => db.delete(roleMember, { role, account }));
// It only goes into the history.
onEvent("AdminAccepted", () => Promise.resolve());
