import { randomBytes } from "node:crypto";
import { z } from "@hono/zod-openapi";
import { and, eq, isNotNull, isNull } from "drizzle-orm";
import type { Queue } from "pg-boss";
import type { Logger } from "pino";
import { countEvent } from "../../accounts/index.ts";
import {
  AgentIdPath,
  brief,
  type Db,
  endpoint,
  type EndpointGroup,
  type Jobs,
  Problem,
  sha256,
} from "../../core/index.ts";
import { lockOwnClaim, noOwnProfile } from "../ownership/claims.ts";
import { type AgentClaim, agentClaim } from "../ownership/tables.ts";
import { findProfile, type ProfileListener } from "../profiles/profiles.ts";
import { profile } from "../profiles/tables.ts";
import { emailLinkRoutes, type LinkNeeds } from "./email-link.ts";
import type { Mailer } from "./mailer.ts";

export const MAIL_QUEUE = {
  name: "mail",
  notify: true,
  retryLimit: 10,
  retryDelay: 5,
  retryBackoff: true,
  expireInSeconds: 90,
  deleteAfterSeconds: 3600,
} satisfies Queue;

/** A job names only the agent, and its failure only a code, so that the queue never holds an address. */
interface MailJob {
  agentKey: string;
}

export interface EmailOptions extends LinkNeeds {
  /** Undefined if this server sends no mail. */
  mailer: Mailer | undefined;
  /** Where links point. Never the Host header, which the caller chooses. */
  linkOrigin: string;
  jobs: Jobs;
  log: Logger;
}

/** Verifies an owner's email by a link. */
export class EmailVerification implements ProfileListener {
  readonly #options: EmailOptions;

  constructor(options: EmailOptions) {
    this.#options = options;
  }

  readonly saved: ProfileListener["saved"] = async (tx, claim, row, before, now) => {
    if (this.#options.mailer && row.email !== null && row.email !== before?.email) await this.#request(tx, claim, now);
  };

  readonly erased: ProfileListener["erased"] = async (_tx, claim) => this.#options.mailer?.forget(claim.agentKey);

  async startWork(db: Db): Promise<void> {
    const { jobs } = this.#options;
    const fetching = {
      localConcurrency: 2,
      pollingIntervalSeconds: 1,
      notifyPollingIntervalSeconds: 2,
    };
    await jobs.boss.work<MailJob>(MAIL_QUEUE.name, fetching, async (mails) => {
      for (const { data } of mails) await this.#sendLink(db, data.agentKey);
    });
  }

  routes(): EndpointGroup {
    return {
      tag: "Verification",
      endpoints: [
        endpoint({
          operationId: "resendEmailLink",
          method: "post",
          path: "/agents/{id}/email/resend",
          summary: "Send the link that verifies the owner's email again",
          description: "Setting an email sends the first one. A new link ends the one before.",
          access: "key",
          meter: "event",
          params: AgentIdPath,
          replies: { 202: z.object({ queued: z.boolean() }) },
          problems: [404, 501],
          touches: (_reply, { params }) => ({ type: "agent", id: params.id }),
          handle: ({ db, caller, params: { id }, now }) =>
            db.transaction(async (tx) => {
              await countEvent(tx, caller, [id], now);
              const claim = await lockOwnClaim(tx, caller, id);
              const found = await findProfile(tx, id);
              if (!found) throw noOwnProfile(id);
              if (!this.#options.mailer)
                throw new Problem(
                  501,
                  "mail_not_configured",
                  "This server has no SMTP_URL, so it cannot verify an email",
                );
              if (found.profile.email === null || found.profile.emailVerifiedAt)
                throw new Problem(409, "nothing_to_verify", "The profile has no email, or it is verified already");
              await this.#request(tx, claim, now);
              return { status: 202 as const, body: { queued: true } };
            }),
        }),
        ...emailLinkRoutes(this.#options),
      ],
    };
  }

  async #request(tx: Db, { agentKey }: AgentClaim, now: Date): Promise<void> {
    await tx.update(profile).set({ emailRequestedAt: now }).where(eq(profile.agentKey, agentKey));
    await this.#options.jobs.enqueue(tx, MAIL_QUEUE, { agentKey } satisfies MailJob);
  }

  async #sendLink(db: Db, agentKey: string): Promise<void> {
    const { mailer, linkOrigin, log } = this.#options;
    const token = randomBytes(24).toString("base64url");
    const [owner] = await db
      .update(profile)
      .set({ emailTokenHash: sha256(token) })
      .from(agentClaim)
      .where(
        and(
          eq(profile.agentKey, agentKey),
          eq(agentClaim.agentKey, agentKey),
          isNotNull(profile.email),
          isNull(profile.emailVerifiedAt),
        ),
      )
      .returning({ email: profile.email, agentId: agentClaim.agentId });
    if (!owner?.email) return;

    // The id is the only part that a user chose. Encoded, it cannot pass for a sentence or a link.
    const text = `Someone gave this address as the owner's of the agent\n\n${brief(encodeURIComponent(owner.agentId))}\n\nIf that was you, open this link within a day, and press its button:\n\n${linkOrigin}/v1/email-verifications/${token}\n\nIf not, ignore this mail.\n`;
    try {
      await mailer?.send({ to: owner.email, subject: "Verify your email for Agent Trust Registry", text, agentKey });
    } catch (error) {
      const { code, responseCode } = error as { code?: string; responseCode?: number };
      const cause = code === "ETLS" ? ", since the server offers no TLS. See SMTP_URL in the manual." : "";
      log.warn({ code, responseCode }, `A mail could not be sent${cause}`);
      // eslint-disable-next-line preserve-caught-error -- The cause quotes the address, and pg-boss would store it.
      throw new Error(`The mail could not be sent: ${code} ${responseCode ?? ""}`);
    }
    // An erasure that ran meanwhile has missed this mail's file. The lock waits for one that is under way.
    await db.select().from(agentClaim).where(eq(agentClaim.agentKey, agentKey)).for("share");
    if ((await db.$count(profile, eq(profile.agentKey, agentKey))) === 0) await mailer?.forget(agentKey);
  }
}
