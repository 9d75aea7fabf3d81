import type { IdentifySigner } from "../accounts/index.ts";
import type { Relayer } from "../chain/index.ts";
import type { Part, Platform } from "../core/index.ts";
import { identityRoutes } from "./identity/routes.ts";
import { forgetOldNonces, signerIdentifier } from "./identity/signed-requests.ts";
import { DidWebResolver } from "./ownership/did-web/document.ts";
import { carryProofsToChain } from "./ownership/did-web/on-chain.ts";
import { recheckDomainProofs } from "./ownership/did-web/proofs.ts";
import type { Witnesses } from "./ownership/entitlement.ts";
import { type ProfileListener, Profiles } from "./profiles/profiles.ts";
import { profileRoutes } from "./profiles/routes.ts";
import { challengeRoutes, forgetOldChallenges } from "./verification/challenge-routes.ts";
import type { LinkNeeds } from "./verification/email-link.ts";
import { EmailVerification, MAIL_QUEUE } from "./verification/email.ts";
import { Mailer, type MailSettings } from "./verification/mailer.ts";
import { providerRoutes } from "./verification/provider-routes.ts";
import { statementRoutes } from "./verification/statement-routes.ts";

const PROOFS_PAUSE_MS = 1000;

export interface AgentSettings {
  /** Whether this is the local stack on loopback. */
  isLocal: boolean;
  /** The origin under which clients reach the API, if the settings give one. */
  publicUrl: string | undefined;
  /** That, or else where the API listens. */
  ownUrl: string;
  mail: MailSettings | undefined;
}

export interface AgentsNeeds extends Omit<Witnesses, "didWeb">, LinkNeeds {
  relayer: Relayer | undefined;
  listeners: ProfileListener[];
}

export interface AgentsPart extends Part {
  identifySigner: IdentifySigner;
}

export function agentsPart(
  { db, jobs, log, clock, outbound }: Platform,
  { isLocal, publicUrl, ownUrl, mail }: AgentSettings,
  { chain, relayer, reputation, listeners, ...link }: AgentsNeeds,
): AgentsPart {
  const email = new EmailVerification({ mailer: mail && new Mailer(mail), linkOrigin: ownUrl, ...link, jobs, log });
  const didWeb = new DidWebResolver(outbound, isLocal);
  const profiles = new Profiles({ listeners: [email, ...listeners], reputation, isLocal });
  return {
    routes: [
      profileRoutes(profiles, { chain, reputation, didWeb }),
      identityRoutes,
      challengeRoutes,
      email.routes(),
      statementRoutes,
      providerRoutes,
    ],
    queues: [MAIL_QUEUE],
    housekeeping: [forgetOldNonces, forgetOldChallenges],
    async startWork() {
      await email.startWork(db);
      jobs.loop("did:web proofs", PROOFS_PAUSE_MS, async () => {
        await recheckDomainProofs(db, didWeb, clock());
        if (relayer) await carryProofsToChain(db, relayer, clock());
      });
    },
    identifySigner: signerIdentifier(db, reputation, publicUrl),
  };
}
