import type { Caller } from "../../core/index.ts";

/** Whom a page or a form is for. It only spares people what they cannot use: the API decides what each may do. */
export type Audience = "anyone" | "account" | "staff" | "admin";

export function isIn(audience: Audience, caller: Caller | undefined): boolean {
  if (audience === "anyone") return true;
  if (!caller) return false;
  if (audience === "account") return caller.staff?.role !== "moderator";
  return audience === "staff" ? caller.staff !== undefined : caller.isAdmin;
}

/** What the header calls whoever is signed in. */
export function titleOf(caller: Caller): string {
  return caller.staff?.name ?? "Account";
}
