// Asks for the verdict on everyone who takes part in a payment. Only the seller's own can count in its favour.
import { getAddress } from "viem";
import { isDid } from "../../sdk/src/agent-id.ts";
import { meetsVerdict, VERDICT_LEVELS } from "../../sdk/src/enums.ts";
import { holderKeyOf, originIdOf } from "../agents/index.ts";
import { type Freshness, staleChainOf } from "../chain/index.ts";
import { type Db, isLoopbackHost, only, type PrivateAddresses } from "../core/index.ts";
import { type Found, type LookUp, NOBODY, type Verdict } from "../trust/index.ts";
import { isEvmWallet } from "./fields.ts";
import type { Vetting } from "./rules/decide.ts";

/** Origins and wallets have their one names. */
export interface Participants {
  origin: string | undefined;
  wallet: string | undefined;
  agentId: string | undefined;
  via: string[];
  recipients: string[];
}

export interface Vetted extends Vetting {
  /** The one that decides. */
  verdict: Verdict;
  /** The agent that an outcome would be shared about. */
  sharedAbout: string | null;
}

export interface VetterNeeds {
  lookUp: LookUp;
  freshness: Freshness | undefined;
  privateAddresses: PrivateAddresses;
}

type Checked = Found & { subject: string };
type Role = "origin" | "wallet" | "agentId" | "via" | "recipients";

const gradeOf = ({ judged }: Found): number => VERDICT_LEVELS.indexOf(judged.verdict.level);
const worstOf = (some: Checked[]): Checked => only(some.toSorted((a, b) => gradeOf(a) - gradeOf(b)));
const isAdverse = (one: Checked): boolean => !meetsVerdict(one.judged.verdict.level, "unknown");

export class Vetter {
  readonly #needs: VetterNeeds;

  constructor(needs: VetterNeeds) {
    this.#needs = needs;
  }

  async vet(call: Parameters<LookUp>[0], participants: Participants): Promise<Vetted> {
    const check = (role: Role): Promise<Checked[]> =>
      Promise.all(
        [participants[role] ?? []].flat().map(async (subject) => {
          const isOrigin = role === "origin" || role === "via";
          const asked = isOrigin
            ? { url: subject }
            : role === "agentId"
              ? { agentId: subject }
              : { wallet: isEvmWallet(subject) ? getAddress(subject) : subject };
          return { ...(await this.#needs.lookUp(call, asked, { neverWaits: true })), subject };
        }),
      );
    const [origin, wallet, agent, via, recipients] = await Promise.all([
      check("origin"),
      check("wallet"),
      check("agentId"),
      check("via"),
      check("recipients"),
    ]);
    return this.#weigh(call.db, {
      origin: origin[0],
      wallet: wallet[0],
      own: [...origin, ...wallet, ...agent],
      via,
      recipients,
    });
  }

  /** The same from one look-up that has been made. */
  of(db: Db, found: Found, subject: string, isOrigin: boolean): Promise<Vetted> {
    const one = { ...found, subject };
    return this.#weigh(db, {
      origin: isOrigin ? one : undefined,
      wallet: undefined,
      own: [one],
      via: [],
      recipients: [],
    });
  }

  async #weigh(
    db: Db,
    {
      origin,
      wallet,
      own,
      via,
      recipients,
    }: Record<"origin" | "wallet", Checked | undefined> & Record<"own" | "via" | "recipients", Checked[]>,
  ): Promise<Vetted> {
    const all = [...own, ...via, ...recipients];
    const isAuthentic = !origin || this.#isAuthentic(new URL(origin.subject));
    const { verdict } = own.some(isAdverse) ? worstOf(own).judged : isAuthentic ? only(own).judged : NOBODY;
    const objections = all.flatMap((one) => {
      const { level } = one.judged.verdict;
      return level === "barred" || level === "poor"
        ? { subject: one.subject, level, isRedirector: via.includes(one) }
        : [];
    });

    const standing = origin?.agents.map(({ agentId }) => agentId) ?? [];
    const paid = standing.find((id) => wallet?.agents.some(({ agentId }) => agentId === id));
    // Of several agents on one domain, none is to blame for another.
    const about =
      origin && isAuthentic && (paid ?? (standing.length === 1 ? standing[0] : originIdOf(new URL(origin.subject))));
    return {
      level: verdict.level,
      verdict: objections.length > 0 ? worstOf(all).judged.verdict : verdict,
      objections,
      staleness: all.find(({ doubt }) => doubt)?.doubt ?? ((await this.#isAnyBehind(db, all)) ? "index" : undefined),
      onlyNamesWallet: origin !== undefined && paid === undefined,
      sharedAbout: about || null,
    };
  }

  /** Without TLS anyone on the way could answer for an origin. */
  #isAuthentic({ protocol, hostname }: URL): boolean {
    const { privateAddresses } = this.#needs;
    return (
      protocol === "https:" ||
      privateAddresses === "all" ||
      (privateAddresses === "loopback" && isLoopbackHost(hostname))
    );
  }

  /** A chain that is behind holds up only the sellers that have an agent which it could have barred. */
  async #isAnyBehind(db: Db, all: Checked[]): Promise<boolean> {
    const ids = all.flatMap(({ agents }) => agents.map(({ agentId }) => agentId));
    if (this.#needs.freshness?.isStale && ids.some((id) => isDid(id) || holderKeyOf(id) !== null)) return true;
    return (await staleChainOf(db, ids)) !== undefined;
  }
}
