// Generated from the OpenAPI document by "npm run generate".

export interface components {
  schemas: {
    Payment: {
      id: string;
      /** @enum {string} */
      status:
        | "open"
        | "delivered"
        | "lost"
        | "not_charged"
        | "unconfirmed"
        | "refused"
        | "in_review"
        | "approved"
        | "denied"
        | "expired";
      /** @description What was asked for. Null if the asset has no price. */
      amountUsd: number | null;
      /** @description What it counts for toward the day's spending */
      spentUsd: number;
      /** @description The origin, or without a URL the wallet or the agent id */
      seller: string;
      /** @description Without its query */
      url: string | null;
      /** @description An EVM address in lower case, or else a did:pkh */
      wallet: string | null;
      /** @description As it was given */
      agentId: string | null;
      /** @description Its CAIP-2 id */
      network: string | null;
      /** @description The token */
      asset: string | null;
      /** @description In the token's units */
      amount: string | null;
      /** @description Of the key that asked. A rotated pay key keeps its first id here. */
      keyId: string;
      /** @description Of a pay key */
      keyName: string | null;
      /** @enum {string} */
      decision: "block" | "review" | "allow";
      /** @description All that apply, the gravest first */
      reasons: {
        /** @enum {string} */
        code:
          | "barred"
          | "poor"
          | "below_min_verdict"
          | "paused"
          | "over_budget"
          | "over_limit"
          | "over_daily_risk"
          | "unknown_price"
          | "stale"
          | "new_seller"
          | "good_seller"
          | "known_seller"
          | "own_limit"
          | "approved";
        text: string;
      }[];
      /** @enum {string|null} */
      result: "delivered" | "failed" | "rejected" | "not_sent" | null;
      /** @description Null while that is not known */
      charged: boolean | null;
      httpStatus: number | null;
      /** @description As it was reported */
      transaction: string | null;
      /** @description The approval that this payment used */
      approvalId: string | null;
      /** @description Of an approval, the payment that used it */
      usedBy: string | null;
      /** Format: date-time */
      createdAt: string;
      /**
       * Format: date-time
       * @description When a review, or an approval that is not used, expires
       */
      expiresAt: string | null;
      /** Format: date-time */
      endedAt: string | null;
    };
    /** @description Whether to deal with the agent. It is the same on every route. */
    Verdict: {
      /** @enum {string} */
      level: "barred" | "poor" | "caution" | "unknown" | "fair" | "good";
      /** @description All that apply, the gravest first */
      reasons: {
        /** @enum {string} */
        code:
          | "banned"
          | "suspended"
          | "decommissioned"
          | "no_delegation"
          | "quarantined"
          | "low_score"
          | "failure_rate"
          | "incident"
          | "recent_failures"
          | "no_evidence"
          | "proven_record"
          | "thin_record"
          | "mixed_record"
          | "no_such_token";
        text: string;
        /** @description The other spelling of the id that a bar or quarantine was decided about */
        under?: string;
      }[];
    };
    Problem: {
      type: string;
      title: string;
      status: number;
      /** @description Stable: branch on this */
      code: string;
      /** @description Names the field or rule, and the way out */
      detail: string;
    } & {
      [key: string]: unknown;
    };
    Seller: {
      seller: string;
      /**
       * @description Its verdict when a payment to it was last asked for
       * @enum {string}
       */
      verdict: "barred" | "poor" | "caution" | "unknown" | "fair" | "good";
      /** @description By that verdict, and for a wallet that has delivered there */
      limitUsd: number;
      /** @description If you have set its limit yourself */
      ownLimitUsd: number | null;
      /** @description Half of what it delivered in the last 90 days, less what was lost */
      earnedUsd: number;
      openUsd: number;
      /** @description This and the next four are of all time */
      deliveredUsd: number;
      /** @description With what is unconfirmed */
      lostUsd: number;
      /** @description Those that were allowed */
      payments: number;
      deliveries: number;
      losses: number;
      /**
       * Format: date-time
       * @description For its own losses. Those of a wallet that it names can pause it too.
       */
      pausedUntil: string | null;
      /** Format: date-time */
      lastAskedAt: string;
    };
    Spending: {
      /** @description Every day up to today, oldest first. A payment counts on the day on which it was asked for. */
      days: {
        /**
         * Format: date
         * @description In UTC
         */
        date: string;
        /** @description How many were allowed */
        payments: number;
        /** @description What was charged or is still held, losses included */
        spentUsd: number;
        /** @description The part that was lost, or is unconfirmed */
        lostUsd: number;
      }[];
      /** @description Of those days */
      total: {
        /** @description How many were allowed */
        payments: number;
        /** @description What was charged or is still held, losses included */
        spentUsd: number;
        /** @description The part that was lost, or is unconfirmed */
        lostUsd: number;
      };
      /** @description What the daily limits are held against */
      last24Hours: {
        /** @description What counts toward the policy's `perDayUsd` */
        spentUsd: number;
        /** @description What counts toward the policy's `riskPerDayUsd` */
        atRiskUsd: number;
      };
    };
    SpendingPolicy: {
      /** @description The limit that a seller starts with. 1 at first. */
      newSellerUsd: number;
      /** @description The same for a seller whose verdict is good. 20 at first. */
      goodSellerUsd: number;
      /** @description The most that may be at risk or lost in 24 hours, beyond what sellers have earned. 25 at first. */
      riskPerDayUsd: number;
      /** @description The most that may be spent in 24 hours. 100 at first. */
      perDayUsd: number;
      /** @description Whether how your payments went counts in sellers' public reliability. No amounts are shared. */
      shareOutcomes: boolean;
      /** @description Whether the preflight is to be as strict as a payment would be */
      applyToPreflight: boolean;
      /**
       * @description Sellers below it are blocked. Null for none.
       * @enum {string|null}
       */
      minVerdict: "barred" | "poor" | "caution" | "unknown" | "fair" | "good" | null;
      /** @description For tokens that are no known dollar tokens */
      prices: {
        network: string;
        asset: string;
        /** @description Of the token */
        decimals: number;
        /** @description Of one whole token */
        usd: number;
      }[];
      /** @description Limits that you set yourself. Each replaces the earned one, lies outside the daily risk, and overrides `poor` and `minVerdict`. */
      sellerLimits: {
        seller: string;
        limitUsd: number;
      }[];
    };
    Key: {
      id: string;
      accountId: string;
      /**
       * @description A pay key can only make and end its own payments, and read verdicts. A staff key has its role here.
       * @enum {string}
       */
      scope: "full" | "pay" | "admin" | "moderator";
      /** @description Of a member of staff, or of a pay key, on whose payments it shows */
      name: string | null;
      /** @description The most that a pay key may spend in 24 hours, if it has a cap */
      perDayUsd: number | null;
      fromSettings: boolean;
      /** Format: date-time */
      createdAt: string;
      /** Format: date-time */
      revokedAt: string | null;
    };
    TimelineEntry: {
      /** @description 1 for the agent's first change, and one more with each. `verdict.changed` has the same. */
      sequence: number;
      /**
       * Format: date-time
       * @description When the registry noticed the change
       */
      createdAt: string;
      /**
       * @description Null for the first verdict after an upgrade from 0.1.0
       * @enum {string|null}
       */
      previousLevel: "barred" | "poor" | "caution" | "unknown" | "fair" | "good" | null;
      /**
       * @description The level from then on
       * @enum {string}
       */
      level: "barred" | "poor" | "caution" | "unknown" | "fair" | "good";
      /** @description As they were then, the gravest first */
      reasons: {
        /** @enum {string} */
        code:
          | "banned"
          | "suspended"
          | "decommissioned"
          | "no_delegation"
          | "quarantined"
          | "low_score"
          | "failure_rate"
          | "incident"
          | "recent_failures"
          | "no_evidence"
          | "proven_record"
          | "thin_record"
          | "mixed_record"
          | "no_such_token";
        text: string;
        /** @description The other spelling of the id that a bar or quarantine was decided about */
        under?: string;
      }[];
    };
    /** @description The chance that the next dealing goes well, with a 90% interval */
    Reliability: {
      value: number;
      low: number;
      high: number;
      /** @description Weighted, and faded by age */
      good: number;
      bad: number;
    };
    /** @description EIP-712, for a contract that extends VerdictConsumer */
    SignedVerdict: {
      signer: string;
      typedData: {
        domain: {
          name: string;
          version: string;
          chainId: number;
        };
        types: {
          Verdict: {
            name: string;
            type: string;
          }[];
        };
        /** @enum {string} */
        primaryType: "Verdict";
        message: {
          /** @description The EVM wallet that was asked about, padded to 32 bytes, or else keccak256 of another wallet's did:pkh or of `agentId` */
          subject: string;
          /** @description 0 barred, 1 poor, 2 caution, 3 unknown, 4 fair, 5 good */
          level: number;
          score: number;
          /** @description `reliability.low` in ten-thousandths, rounded down */
          reliabilityLow: number;
          /** @description Unix seconds */
          issuedAt: number;
          expiresAt: number;
        };
      };
      signature: string;
    };
    /** @description How a piece of evidence counts */
    Counts: {
      /** @description What its source counts for with this agent, from 0 to 1 */
      sourceWeight: number;
      /** @description If so, it can lower the agent's figures and never raise them */
      ownSide: boolean;
      text: string;
    };
    ShortScore: {
      value: number;
      /** @enum {string} */
      level: "Very High" | "High" | "Medium" | "Low" | "Very Low";
      explanation: string;
    };
    Event: {
      id: string;
      agentId: string;
      /** @enum {string} */
      kind: "positive" | "neutral" | "negative";
      eventType: string;
      details: string | null;
      /** @description The key's public id, never the key */
      sourceApiKey: string | null;
      /**
       * Format: date-time
       * @description occurredAt, if that was given
       */
      createdAt: string;
    };
    OnChain: {
      trustScore: number;
      /** @enum {string} */
      autonomyLevel: "Intern" | "Junior" | "Senior" | "Principal";
      /** @enum {string} */
      state: "registered" | "active" | "suspended" | "decommissioned";
    };
    Score: {
      agentId: string;
      verdict: components["schemas"]["Verdict"];
      reliability: components["schemas"]["Reliability"];
      score: number;
      /** @enum {string} */
      level: "Very High" | "High" | "Medium" | "Low" | "Very Low";
      /** @description Of the evidence that counts */
      explanation: string;
      /**
       * @description How much independent evidence of weight is behind the score
       * @enum {string}
       */
      confidence: "high" | "medium" | "low" | "none";
      /** @description Of all that is stored, whether it counts or not */
      breakdown: {
        positive30d: number;
        neutral30d: number;
        negative30d: number;
        lifetimeEvents: number;
      };
      /** @description The newest ten */
      history: {
        id: string;
        /** @enum {string} */
        kind: "positive" | "neutral" | "negative";
        eventType: string;
        details: string | null;
        /** Format: date-time */
        createdAt: string;
      }[];
      onChain: components["schemas"]["OnChain"] | null;
    };
    /** @description With by=score it has the verdict, reliability and the decayed score. An agent that is on chain has its record's summary. */
    LeaderboardEntry: {
      position: number;
      agentId: string;
      verdict?: components["schemas"]["Verdict"];
      reliability?: components["schemas"]["Reliability"];
      score?: number;
      /** @enum {string} */
      level?: "Very High" | "High" | "Medium" | "Low" | "Very Low";
      /**
       * @description How much independent evidence of weight is behind the score
       * @enum {string}
       */
      confidence?: "high" | "medium" | "low" | "none";
      agentDid?: string;
      /** @description Empty once the curator has reclaimed that DID */
      operatorDid?: string;
      trustScore?: number;
      /** @enum {string} */
      trustLevel?: "Excellent" | "Good" | "Fair" | "Low" | "Poor";
      /** @enum {string} */
      autonomyLevel?: "Intern" | "Junior" | "Senior" | "Principal";
      /** @enum {string} */
      state?: "registered" | "active" | "suspended" | "decommissioned";
      delegationValid?: boolean;
      /** @description False if the DID is only claimed: anyone could have registered it */
      proven?: boolean;
      capabilities?: string[];
      stats?: {
        totalActions: number;
        successfulActions: number;
        /** @description 0 to 1, and 0 with no actions */
        successRate: number;
        /** Format: date-time */
        registeredAt: string;
        daysSinceRegistration: number;
      };
    };
    Explanation: {
      agentId: string;
      score: number;
      /**
       * @description How much independent evidence of weight is behind the score
       * @enum {string}
       */
      confidence: "high" | "medium" | "low" | "none";
      /** @description Those that count, by how far they move the score. At most 100. */
      sources: {
        source: string;
        /** @description For people: an account's public name or else its label, an agent's public profile name, or else the id. Not unique. */
        name: string;
        /** @description What it counts for with this agent */
        weight: number;
        reason: string;
        /** @description The same, with a name in place of any id */
        reasonWithNames: string;
        /** @description How many pieces it gave */
        evidence: number;
        /** @description What they add to the score now */
        points: number;
      }[];
      countedSources: number;
      /** @description What attestations and penalties add */
      chainPoints: number;
      discounted: {
        /** @description All pieces that move nothing: the next three together */
        evidence: number;
        fromSourcesWithoutWeight: number;
        praiseOwedToTheAgent: number;
        /** @description Which counts only where it lowers the score */
        fromOwnSide: number;
        /** @description Further pieces of sources that have one vote */
        repeats: number;
      };
    };
    Source: {
      id: string;
      anchor: boolean;
      weight: number;
      reason: string;
    };
    Webhook: {
      id: string;
      url: string;
      threshold: number | null;
      events: (
        | "score.dropped"
        | "agent.incident"
        | "agent.promoted"
        | "agent.demoted"
        | "agent.state_changed"
        | "attestation.added"
        | "attestation.revoked"
        | "tier.changed"
        | "agent.quarantined"
        | "agent.banned"
        | "agent.reactivated"
        | "verdict.changed"
        | "payment.review"
        | "payment.lost"
      )[];
      /** @description Null for every agent that the account has written about */
      agentIds: string[] | null;
      /** Format: date-time */
      createdAt: string;
      enabled: boolean;
    };
    Delivery: {
      /** @description The webhook-id header, the same in every attempt */
      messageId: string;
      type: string;
      /** Format: date-time */
      sentAt: string;
      agentId: string;
      score: number;
      /** @description The receiver's HTTP status, or 0 if none came */
      status: number;
      ok: boolean;
      error?: string;
      /** Format: date-time */
      nextAttemptAt?: string;
    };
    Profile: {
      agentId: string;
      name?: string;
      version?: string;
      description?: string;
      /** @description As the owner tells it. A provider's own word is under `verification`. */
      provider?: string;
      configHash?: string;
      capabilities?: string[];
      /** @description An https URL */
      endpoint?: string;
      /** @description Dotted names, such as travel.flight.book */
      intents?: string[];
      tasks?: string[];
      categories?: string[];
      tags?: string[];
      languages?: string[];
      /** @description Global, or a place from narrow to wide, such as Lisbon, Portugal */
      locationScope?: string;
      inputSchema?: {
        [key: string]: unknown;
      };
      owner?: {
        github: string;
      };
      publicKey?: components["schemas"]["PublicKey"];
      /** @description Whether the owner has signed with the key or wallet that the id names, or that its DID document lists */
      proven?: boolean;
      /** Format: date-time */
      createdAt: string;
      /** Format: date-time */
      updatedAt: string;
    };
    /** @description Shown once it is bound */
    PublicKey: {
      kty: string;
      /** @enum {string} */
      crv: "Ed25519" | "P-256";
      x: string;
      y?: string;
    };
    ChainAgent: {
      agentDid: string;
      /** @description Empty once the curator has reclaimed that DID */
      operatorDid: string;
      trustScore: number;
      /** @enum {string} */
      trustLevel: "Excellent" | "Good" | "Fair" | "Low" | "Poor";
      /** @enum {string} */
      autonomyLevel: "Intern" | "Junior" | "Senior" | "Principal";
      /** @enum {string} */
      state: "registered" | "active" | "suspended" | "decommissioned";
      delegationValid: boolean;
      /** @description False if the DID is only claimed: anyone could have registered it */
      proven: boolean;
      capabilities: string[];
      stats: {
        totalActions: number;
        successfulActions: number;
        /** @description 0 to 1, and 0 with no actions */
        successRate: number;
        /** Format: date-time */
        registeredAt: string;
        daysSinceRegistration: number;
      };
      controller: string;
      proposedController: string | null;
      /** @enum {string} */
      proof: "claimed" | "curator" | "wallet";
      operatorProven: boolean;
      /** Format: date-time */
      lastUpdated: string;
      /** @description Standing ones: those that expire, and the newest 100 reviews and ratings */
      attestations: components["schemas"]["Attestation"][];
      attestationCount: number;
      /** @description The last score of each UTC day on which it was stored or is current. Newest first, at most 90. */
      scoreHistory: {
        /** Format: date */
        date: string;
        score: number;
      }[];
      /** @description Points per term */
      breakdown: {
        verification: number;
        delegation: number;
        longevity: number;
        success: number;
        attestations: number;
        adjustment: number;
      };
      /** @description Null for a Principal or a decommissioned agent */
      nextLevel: {
        /** @enum {string} */
        level: "Intern" | "Junior" | "Senior" | "Principal";
        eligible: boolean;
        needsOperatorApproval: boolean;
        missing: components["schemas"]["UnmetRequirement"][];
      } | null;
      /** @description The figures equal getAgent at this block */
      indexedBlock: number;
    };
    Attestation: {
      /** @description The DID of the validator or reviewing agent */
      validator: string;
      validatorName: string | null;
      /** @enum {string} */
      type: "safety-audit" | "capability-verification" | "compliance-certificate" | "peer-review" | "user-rating";
      score: number;
      /** Format: date-time */
      issuedAt: string;
      /** Format: date-time */
      expiresAt: string | null;
      evidenceHash: string | null;
    };
    UnmetRequirement: {
      /** @enum {string} */
      requirement: "state" | "suspension" | "score" | "actions" | "safetyAudit";
      required: number | string;
      actual: number | string;
      message: string;
    };
    Erc8004Agent: {
      agentId: string;
      chainId: number;
      tokenId: string;
      /** Format: date-time */
      registeredAt: string | null;
      /** @description Null once the token is burnt */
      owner: string | null;
      agentWallet: string | null;
      /** @description The newest 20. The reputation goes with the token, so it may have been earned by someone else. */
      ownerChanges: {
        from: string;
        to: string | null;
        /** Format: date-time */
        at: string;
      }[];
      /** @description Its first 2048 characters */
      uri: string | null;
      /** @enum {string} */
      fileStatus: "pending" | "read" | "unreadable";
      /** Format: date-time */
      fileReadAt: string | null;
      file: components["schemas"]["Erc8004Registration"] | null;
      warnings: string[];
      /** @description The hosts of its endpoints that name this token, or serve its file */
      provenDomains: string[];
      /** @description Whether its file has a service that can be called, and does not say it is inactive */
      searchable: boolean;
      feedback: {
        total: number;
        revoked: number;
        /** @description Says why, if there is feedback and none of it counts */
        notice: string | null;
      };
      unweighted?: components["schemas"]["Erc8004Unweighted"];
    };
    /** @description What could be read of a registration file. Nothing in it is verified. */
    Erc8004Registration: {
      name: string | null;
      description: string | null;
      image: string | null;
      /** @description Only those with an endpoint */
      services: {
        name: string | null;
        endpoint: string;
        version: string | null;
        /** @description Its skills, a2aSkills and mcpTools */
        skills: string[];
        /** @description Further names of tools and skills: from `tools`, from objects, and past the 64th */
        tools?: string[];
        domains: string[];
      }[];
      active: boolean | null;
      x402Support: boolean | null;
      registrations: {
        agentId: string;
        agentRegistry: string | null;
      }[];
      supportedTrust: string[];
      tags: string[];
    };
    /** @description Left out in lists */
    Erc8004Unweighted: {
      /** @description The 20 commonest. A tag is scored if it has a scale. */
      tags: {
        tag: string;
        count: number;
        median: number;
        scored: boolean;
      }[];
      reviewers: number;
      /** @description 0 to 1, of all its feedback */
      busiestReviewerShare: number | null;
      /** @description Those who have reviewed no other agent on this chain */
      singleAgentReviewers: number;
      selfRatings: number;
    };
    Verification: {
      /** @enum {string} */
      level: "unverified" | "bronze" | "silver" | "gold" | "trusted";
      keyBound: boolean;
      challengesSolved: number;
      /** @description Per task, from the batch's issue to its answer */
      meanSolveMs: number | null;
      emailVerified: boolean;
      vouchedBy: string[];
      /** @description Standing ones */
      statements: components["schemas"]["Statement"][];
    };
    Statement: {
      id: string;
      /** @description Its domain */
      provider: string;
      claims: {
        [key: string]: unknown;
      };
      /** Format: date-time */
      expiresAt: string;
    };
    Endorsement: {
      source: string;
      /** @description For people: an account's public name or else its label, an agent's public profile name, or else the id. Not unique. */
      name: string;
      message: string | null;
      /** @description Of its source, 0 to 1. At 0 it moves nothing. */
      weight: number;
      /** Format: date-time */
      createdAt: string;
    };
    Agent: {
      agentId: string;
      verdict: components["schemas"]["Verdict"];
      reliability: components["schemas"]["Reliability"];
      profile: components["schemas"]["Profile"] | null;
      score: {
        value: number;
        /** @enum {string} */
        level: "Very High" | "High" | "Medium" | "Low" | "Very Low";
        explanation: string;
        /**
         * @description How much independent evidence of weight is behind the score
         * @enum {string}
         */
        confidence: "high" | "medium" | "low" | "none";
        /** @description Of all that is stored, whether it counts or not */
        breakdown: {
          positive30d: number;
          neutral30d: number;
          negative30d: number;
          lifetimeEvents: number;
        };
      };
      /** @description Null too if the record under this DID is neither proven nor the profile's owner's */
      onChain: components["schemas"]["ChainAgent"] | null;
      erc8004: components["schemas"]["Erc8004Agent"] | null;
      /** @enum {string} */
      verificationLevel: "unverified" | "bronze" | "silver" | "gold" | "trusted";
      verification: components["schemas"]["Verification"];
      standing: {
        /** @enum {string} */
        status: "active" | "quarantine" | "banned";
        reason: string | null;
        barred: boolean;
        barredReason: string | null;
      };
      /** @description With weight or without */
      endorsementCount: number;
      /** @description Ten: the newest with weight, and then the newest without */
      endorsements: components["schemas"]["Endorsement"][];
    };
    OwnProfile: {
      agentId: string;
      name?: string;
      version?: string;
      description?: string;
      /** @description As the owner tells it. A provider's own word is under `verification`. */
      provider?: string;
      configHash?: string;
      capabilities?: string[];
      /** @description An https URL */
      endpoint?: string;
      /** @description Dotted names, such as travel.flight.book */
      intents?: string[];
      tasks?: string[];
      categories?: string[];
      tags?: string[];
      languages?: string[];
      /** @description Global, or a place from narrow to wide, such as Lisbon, Portugal */
      locationScope?: string;
      inputSchema?: {
        [key: string]: unknown;
      };
      owner: {
        email?: string;
        emailVerified: boolean;
        github?: string;
      };
      publicKey?: components["schemas"]["PublicKey"];
      /** @description Whether the owner has signed with the key or wallet that the id names, or that its DID document lists */
      proven: boolean;
      /** Format: date-time */
      createdAt: string;
      /** Format: date-time */
      updatedAt: string;
      key: {
        keyId: string;
        bound: boolean;
      } | null;
      privateFields: string[];
    };
    /** @description The id's holder's signature over the SDK's `claimMessage` */
    ClaimProof: {
      /** @description Unix seconds, at most an hour ahead */
      expiresAt: number;
      /** @description Hex from a wallet, or base64url from a key */
      signature: string;
    };
    OwnAgent: {
      /** @description The agent's id */
      agentId: string;
      /** @description Its public name, or else its id */
      name: string;
      verdict: components["schemas"]["Verdict"];
      reliability: components["schemas"]["Reliability"];
      /** @description For recent conduct */
      score: number;
    };
    Evidence: {
      /** @description For a reply, a dispute or a void */
      id: string;
      /** @description Whom it is about */
      agentId: string;
      /** @description The id of whoever gave it */
      source: string;
      /** @description For people: an account's public name or else its label, an agent's public profile name, or else the id. Not unique. */
      sourceName: string;
      /**
       * @description How it came in
       * @enum {string}
       */
      channel: "event" | "endorsement" | "report" | "feedback" | "import" | "erc8004" | "payments";
      /**
       * @description Whether it speaks for the agent or against it
       * @enum {string}
       */
      kind: "positive" | "neutral" | "negative";
      /** @description What happened, such as failed_payment */
      eventType: string;
      /** @description In the source's words */
      details: string | null;
      /**
       * Format: date-time
       * @description When it occurred, according to its source
       */
      createdAt: string;
      /**
       * Format: date-time
       * @description When the registry stored it
       */
      receivedAt: string;
      /** @description Before any weight and before fading */
      points: number;
      /** @description How much of one dealing it says went well */
      good: number;
      /** @description How much of one dealing it says went badly */
      bad: number;
      /** @description Whether its source counts with this agent, and it is not void */
      counts: boolean;
      /** @description What its source counts for with this agent, from 0 to 1, before any shared vote */
      sourceWeight: number;
      /** @description If so, it can lower the agent's figures and never raise them */
      ownSide: boolean;
      /** @description The import that it came with, if any */
      importId: string | null;
      /** @description The void that holds it, if any */
      voidId: string | null;
      /** @description The owner's public reply */
      reply: string | null;
      /** @description The newest dispute of it */
      dispute: {
        /** @description The dispute's id */
        id: string;
        /**
         * @description Open until staff decide
         * @enum {string}
         */
        status: "open" | "upheld" | "dismissed";
        /** @description What staff gave as their reason */
        decisionReason: string | null;
      } | null;
    };
    Reply: {
      /** @description In the owner's words */
      text: string;
      /**
       * Format: date-time
       * @description When it was last written
       */
      createdAt: string;
      /** @description What it answers, without the source's own words, which are not public */
      evidence: {
        /** @description The piece's id */
        id: string;
        /** @description The id of whoever gave it */
        source: string;
        /** @description For people: an account's public name or else its label, an agent's public profile name, or else the id. Not unique. */
        sourceName: string;
        /**
         * @description How it came in
         * @enum {string}
         */
        channel: "event" | "endorsement" | "report" | "feedback" | "import" | "erc8004" | "payments";
        /**
         * @description Whether it speaks for the agent or against it
         * @enum {string}
         */
        kind: "positive" | "neutral" | "negative";
        /** @description What happened, such as failed_payment */
        eventType: string;
        /**
         * Format: date-time
         * @description When it occurred, according to its source
         */
        createdAt: string;
      };
    };
    Dispute: {
      /** @description For upholding or dismissing it */
      id: string;
      /** @description The agent that the evidence is about */
      agentId: string;
      /** @description The owner that raised it */
      accountId: string;
      /** @description As it was when it was disputed */
      evidence: {
        /** @description The piece's id */
        id: string;
        /** @description The id of whoever gave it */
        source: string;
        /** @description For people: an account's public name or else its label, an agent's public profile name, or else the id. Not unique. */
        sourceName: string;
        /**
         * @description How it came in
         * @enum {string}
         */
        channel: "event" | "endorsement" | "report" | "feedback" | "import" | "erc8004" | "payments";
        /**
         * @description Whether it speaks for the agent or against it
         * @enum {string}
         */
        kind: "positive" | "neutral" | "negative";
        /** @description What happened, such as failed_payment */
        eventType: string;
        /** @description In the source's words */
        details: string | null;
        /**
         * Format: date-time
         * @description When it occurred, according to its source
         */
        createdAt: string;
      };
      /** @description In the owner's words */
      reason: string;
      /**
       * @description Open until staff decide
       * @enum {string}
       */
      status: "open" | "upheld" | "dismissed";
      /**
       * Format: date-time
       * @description When it was raised
       */
      createdAt: string;
      /** @description What staff gave as their reason */
      decisionReason: string | null;
      /**
       * Format: date-time
       * @description Null while it is open
       */
      decidedAt: string | null;
      /** @description The void that upholding it made. Null if the piece had gone by then. */
      voidId: string | null;
    };
    Provider: {
      id: string;
      domain: string;
      name: string;
      accountId: string;
      keys: (components["schemas"]["PublicKey"] & {
        kid: string;
      })[];
      /** Format: date-time */
      createdAt: string;
    };
    Report: {
      id: string;
      agentId: string;
      source: string;
      reason: string;
      evidence: string | null;
      /**
       * @description It counts unless it is dismissed
       * @enum {string}
       */
      status: "open" | "upheld" | "dismissed";
      /** Format: date-time */
      createdAt: string;
      /** @description The piece of evidence that it became */
      evidenceId: string;
      /** @description What staff gave as their reason */
      decisionReason: string | null;
      /**
       * Format: date-time
       * @description Null while it is open
       */
      decidedAt: string | null;
    };
    AgentHealth: {
      agentId: string;
      /** @enum {string} */
      status: "active" | "quarantine" | "banned";
      reason: string | null;
      /** Format: date-time */
      since: string | null;
      /** @description 0 to 100: the four factors of search that come from feedback. 57 with none. */
      healthScore: number;
      metrics: {
        /** @description 0 to 1. Like the other means it is weighted, and null while no feedback with weight bears on it. */
        successRate: number | null;
        avgRating: number | null;
        avgLatencyMs: number | null;
        /** @description All, with weight or without */
        totalFeedbacks: number;
        /** @description As the minimums for a quarantine count them */
        countedFeedbacks: number;
        /** @description Acts of fraud by the agent's own side */
        fraudDetected: number;
        fraudPercentage: number;
        selfRatingPercentage: number;
      };
      warnings: string[];
      /** @enum {string} */
      quarantineRisk: "low" | "medium" | "high";
    };
    Ban: {
      /** @description An agent's id, a wallet, or an origin as its did:web */
      agentId: string;
      /** @description Public */
      reason: string | null;
      /** @description Whether staff decided it, and not the daily review */
      manual: boolean;
      /**
       * Format: date-time
       * @description When the ban began
       */
      since: string | null;
    };
    Feedback: {
      id: string;
      agentId: string;
      points: number;
      /** @description The source's weight × repetition × self-rating */
      weight: number;
      sourceWeight: number;
      repetitionWeight: number;
      selfRating: boolean;
      /** Format: date-time */
      createdAt: string;
    };
    FraudEntry: {
      /** @enum {string} */
      type: "self_rating" | "spam" | "extreme_pattern";
      source: string;
      agentId: string;
      /** @description Only then does it count against the agent */
      byOwnSide: boolean;
      /** Format: date-time */
      createdAt: string;
    };
    SearchResult: {
      agentId: string;
      name?: string;
      version?: string;
      description?: string;
      /** @description As the owner tells it. A provider's own word is under `verification`. */
      provider?: string;
      configHash?: string;
      capabilities?: string[];
      /** @description An https URL */
      endpoint?: string;
      /** @description Dotted names, such as travel.flight.book */
      intents?: string[];
      tasks?: string[];
      categories?: string[];
      tags?: string[];
      languages?: string[];
      /** @description Global, or a place from narrow to wide, such as Lisbon, Portugal */
      locationScope?: string;
      inputSchema?: {
        [key: string]: unknown;
      };
      owner?: {
        github: string;
      };
      publicKey?: components["schemas"]["PublicKey"];
      /** @description Whether the owner has signed with the key or wallet that the id names, or that its DID document lists */
      proven?: boolean;
      /** Format: date-time */
      createdAt: string;
      /** Format: date-time */
      updatedAt: string;
      /** @description With a `query`, its relevance, lowered if better agents have the same text */
      rank: number;
      /** @description Those that apply to this query */
      factors: {
        relevance?: number;
        intent?: number;
        geography?: number;
        description?: number;
        categories?: number;
        tags?: number;
        successRate: number;
        rating: number;
        honesty: number;
        latency: number;
      };
      verdict: components["schemas"]["Verdict"];
      reliability: components["schemas"]["Reliability"];
      score: number;
      /** @enum {string} */
      status: "active" | "quarantine";
      /** @description A JWT to show to this agent */
      executionKey: string;
      /** Format: date-time */
      keyExpiresAt: string;
    };
    Erc8004Chain: {
      chainId: number;
      name: string;
      identity: string;
      reputation: string | null;
      startBlock: number;
      /** @description How many blocks must follow a log before it counts, at the chain's present pace */
      confirmations: number;
      /** @description Every log up to this block has been applied */
      block: number | null;
      /** @description The newest that a node has shown */
      headBlock: number | null;
      /** @description Blocks that have their confirmations and have not been read */
      lagBlocks: number | null;
      /** @description The share of the blocks from `startBlock` on that has been read */
      progress: number;
      /** @description At the recent pace. Null while there is none. */
      secondsLeft: number | null;
      /** @description The provider's limit on a range of logs. Null if none was met. */
      blocksPerCall: number | null;
      /** @description For the blocks that have not been read, at that limit */
      callsLeft: number | null;
      /** @description True until the chain has once been read to its head */
      firstReading: boolean;
      /** @description Whether answers about this chain's agents may be out of date */
      stale: boolean;
      /** @description Why a stale chain cannot be read, if that is known */
      problem: string | null;
    };
    Erc8004Tag: {
      tag: string;
      feedbacks: number;
      reviewers: number;
      lowest: number;
      highest: number;
      /** @description Null if the tag is not scored */
      scale: {
        worst: number;
        best: number;
      } | null;
    };
    Erc8004Reviewer: {
      id: string;
      chainId: number;
      address: string;
      anchor: boolean;
      weight: number;
      agentsRated: number;
      feedbacks: number;
      scored: number;
      /** @description 0 to 1: how much of what is scored is in the lower half of its scale */
      badShare: number | null;
      /** Format: date-time */
      firstSeenAt: string;
      /** @description Of the agent that was asked for */
      onAgent: {
        feedbacks: number;
        scored: number;
        /** @description 0 to 1: how much of what is scored is in the lower half of its scale */
        badShare: number | null;
        selfRatings: number;
      } | null;
    };
    Erc8004Feedback: {
      reviewer: string;
      index: string;
      /** @description A decimal number */
      value: string;
      tag1: string;
      tag2: string;
      endpoint: string;
      feedbackUri: string;
      feedbackHash: string;
      /**
       * @description What is scored still counts only by its reviewer's weight
       * @enum {string}
       */
      status: "scored" | "revoked" | "unknown_tag" | "out_of_range";
      /** @description 0 to 1, if it is scored */
      rating: number | null;
      selfRating: boolean;
      /** @description Up to 5: the owner's first, and then the newest */
      responses: {
        responder: string;
        /** @description Whether it is from the agent's present owner or wallet. Anyone can respond. */
        byOwner: boolean;
        uri: string;
        hash: string;
        /** Format: date-time */
        createdAt: string;
      }[];
      transactionHash: string;
      /** Format: date-time */
      createdAt: string;
    };
    Decision: {
      allowed: boolean;
      agentId: string;
      action: string;
      currentTier: number;
      requiredTier: number;
      currentScore: number;
      /** @description The policy's own, or else where the required tier starts */
      requiredScore: number;
      /** @enum {string|null} */
      requiredAutonomy: "Intern" | "Junior" | "Senior" | "Principal" | null;
      /** @enum {string|null} */
      minVerdict: "barred" | "poor" | "caution" | "unknown" | "fair" | "good" | null;
      verdict: components["schemas"]["Verdict"];
      /** @description The name of the one that applied */
      policy: string | null;
      reason: string;
    };
    GatewayTrust: {
      agentId: string;
      verdict: components["schemas"]["Verdict"];
      identityScore: number;
      configScore: number;
      behaviorScore: number;
      compositeScore: number;
      tier: number;
      tierName: string;
      weights: {
        identity: number;
        config: number;
        behavior: number;
      };
      factors: {
        missingIdentity: string[];
        /** @description In the last 30 days, up to 5 */
        configChanges: number;
        receipts: number;
        earned: number;
        ceiling: number;
      };
    };
    Receipt: {
      id: string;
      agentId: string;
      /** @description Its place in the chain, from 1 */
      sequence: number;
      action: string;
      /** @enum {string} */
      result: "success" | "failure" | "violation";
      /** Format: date-time */
      timestamp: string;
      previousHash: string | null;
      receiptHash: string;
      signature: string;
    };
    Policy: {
      action: string;
      requiredTier: number;
      requiredScore: number | null;
      /** @enum {string|null} */
      requiredAutonomy: "Intern" | "Junior" | "Senior" | "Principal" | null;
      /** @enum {string|null} */
      minVerdict: "barred" | "poor" | "caution" | "unknown" | "fair" | "good" | null;
    };
    Tiers: {
      tiers: {
        tier: number;
        /** @enum {string} */
        name: "Untrusted" | "Limited" | "Trusted" | "Privileged";
        threshold: number;
      }[];
      weights: {
        identity: number;
        config: number;
        behavior: number;
      };
    };
    Stats: {
      /** @description Those with a receipt */
      totalAgents: number;
      totalActions: number;
      agentsByTier: {
        0: number;
        1: number;
        2: number;
        3: number;
      };
      /** @description Receipts of the last 24 hours */
      recentActions: number;
      /** @description Agents by composite, in tenths */
      trustScoreDistribution: {
        from: number;
        to: number;
        count: number;
      }[];
    };
    Analytics: {
      /** @description From agents whose signature was good */
      totalRequests: number;
      /** @description Those of them that missed a requirement */
      refusedRequests: number;
      uniqueAgents: number;
      topAgents: {
        agentId: string;
        /** @description Null unless it has a public one */
        name: string | null;
        requests: number;
      }[];
      /** @description Requests by the agent's verification level */
      levelDistribution: {
        unverified?: number;
        bronze?: number;
        silver?: number;
        gold?: number;
        trusted?: number;
      };
    };
    ChainAgentSummary: {
      agentDid: string;
      /** @description Empty once the curator has reclaimed that DID */
      operatorDid: string;
      trustScore: number;
      /** @enum {string} */
      trustLevel: "Excellent" | "Good" | "Fair" | "Low" | "Poor";
      /** @enum {string} */
      autonomyLevel: "Intern" | "Junior" | "Senior" | "Principal";
      /** @enum {string} */
      state: "registered" | "active" | "suspended" | "decommissioned";
      delegationValid: boolean;
      /** @description False if the DID is only claimed: anyone could have registered it */
      proven: boolean;
      capabilities: string[];
      stats: {
        totalActions: number;
        successfulActions: number;
        /** @description 0 to 1, and 0 with no actions */
        successRate: number;
        /** Format: date-time */
        registeredAt: string;
        daysSinceRegistration: number;
      };
    };
    HistoryEntry: {
      /** @description The contract's event */
      event: string;
      args: {
        [key: string]: unknown;
      };
      blockNumber: number;
      logIndex: number;
      transactionHash: string;
      /** Format: date-time */
      timestamp: string;
    };
    Validator: {
      validatorDid: string;
      name: string;
      /** @enum {string} */
      type: "safety-auditor" | "platform" | "regulator" | "rating-provider";
      /** @description Set for a wallet */
      address: string | null;
      /** @description Set for a hook */
      contractAddress: string | null;
      /** Format: date-time */
      addedAt: string;
    };
    Write: {
      id: string;
      /** @description The contract function that is called */
      function: string;
      /**
       * @description Once it is indexed, reads show it
       * @enum {string}
       */
      status: "queued" | "sent" | "mined" | "indexed" | "failed";
      note: string | null;
      transactionHash: string | null;
      blockNumber: number | null;
      /** @description Why the node does not take it yet, such as a lack of funds */
      delayReason: string | null;
      error: {
        status: number;
        code: string;
        detail: string;
      } | null;
      /** Format: date-time */
      createdAt: string;
    };
    AcceptedWrite: {
      write: components["schemas"]["Write"];
      url: string;
    };
    /** @description An EIP-712 signature, as the SDK's sign functions return it */
    Authorization: {
      signer: string;
      nonce: string | number;
      /** @description Unix seconds */
      deadline: number;
      signature: string;
    };
    Void: {
      /** @description For undoing it */
      id: string;
      /**
       * @description One piece, what a source said in a span of time, or a whole import
       * @enum {string}
       */
      scope: "evidence" | "source" | "import";
      /** @description The id of that piece, source or import */
      target: string;
      /**
       * Format: date-time
       * @description The start of a source's span
       */
      from: string | null;
      /**
       * Format: date-time
       * @description Its end, which is not part of it
       */
      to: string | null;
      /**
       * @description Whether the span is of when the source said it, which it cannot backdate, or of when it says that it occurred
       * @enum {string|null}
       */
      time: "said" | "occurred" | null;
      /** @description How many pieces it took out when it was made */
      pieces: number;
      /** @description How many agents they were about */
      agents: number;
      /** @description That agent, if there was one alone */
      agentId: string | null;
      /** @description Why it was made */
      reason: string | null;
      /** @description The staff member's name */
      createdBy: string;
      /**
       * Format: date-time
       * @description When it was made
       */
      createdAt: string;
      /** @description Why it was undone */
      undoReason: string | null;
      /** @description The name of the staff member who undid it */
      undoneBy: string | null;
      /**
       * Format: date-time
       * @description Null while it stands
       */
      undoneAt: string | null;
    };
    InboxItem: {
      /**
       * @description What waits
       * @enum {string}
       */
      kind: "report" | "dispute" | "quarantine" | "dead_webhook" | "stuck_write";
      /** @description Of the report, dispute, agent, webhook or write */
      id: string;
      /**
       * Format: date-time
       * @description Since when it has waited
       */
      since: string;
      /** @description The agent that it is about, if any */
      agentId: string | null;
      /** @description In a sentence. It may quote users. */
      summary: string;
      /** @description What the summary is made of, and more. It differs by kind. */
      facts: {
        [key: string]: unknown;
      };
    };
    AuditEntry: {
      /** @description The operationId */
      action: string;
      /** @description Who did it */
      actor: {
        /** @description A staff member's id, or acct_admin for ADMIN_API_KEY */
        id: string;
        /** @description The staff member's name */
        name: string;
      };
      /** @description The id of the key that was used */
      keyId: string;
      /** @description The thing that was touched. Null in some entries of older releases. */
      subject: {
        /**
         * @description What kind of thing it is
         * @enum {string}
         */
        type:
          | "agent"
          | "source"
          | "evidence"
          | "import"
          | "void"
          | "report"
          | "dispute"
          | "account"
          | "key"
          | "staff"
          | "webhook"
          | "provider"
          | "statement"
          | "operator"
          | "validator"
          | "registry";
        /** @description Null for the registry as a whole */
        id: string | null;
      } | null;
      /** @description The agent that it bears on, if there is a single one */
      agentId: string | null;
      /** @description The request's params and body, and what it made */
      details: {
        [key: string]: unknown;
      };
      /**
       * Format: date-time
       * @description When it was asked for
       */
      createdAt: string;
    };
    StaffMember: {
      /** @description It stays the same when the key is rotated */
      id: string;
      /** @description As the audit log shows it */
      name: string;
      /**
       * @description An admin may do everything. A moderator decides cases, and cannot touch accounts, weights, staff or the chain.
       * @enum {string}
       */
      role: "admin" | "moderator";
      /** @description The id of the newest key */
      keyId: string;
      /**
       * Format: date-time
       * @description When the first key was made
       */
      createdAt: string;
      /**
       * Format: date-time
       * @description Null while the member has access
       */
      revokedAt: string | null;
    };
    Plan: {
      maxAgents: number;
      maxEventsPerMonth: number;
      maxChecksPerMonth: number;
      /** @description A minute */
      eventWrites: number;
      /** @description A minute */
      scoreReads: number;
      webhooks: boolean;
      bulkExports: boolean;
      support: string;
    };
    Usage: {
      accountId: string;
      publicName: string | null;
      /** @enum {string} */
      plan: "free" | "starter" | "pro";
      /** @description UTC, as 2026-01 */
      month: string;
      /** Format: date-time */
      resetsAt: string;
      trackedAgents: number;
      eventsLogged: number;
      scoreChecks: number;
      limits: components["schemas"]["Plan"];
    };
    Account: {
      id: string;
      /** @description Never public */
      name: string;
      publicName: string | null;
      /** @enum {string} */
      plan: "free" | "starter" | "pro";
      limits: {
        maxAgents: number;
        maxEventsPerMonth: number;
        maxChecksPerMonth: number;
        /** @description A minute */
        eventWrites: number;
        /** @description A minute */
        scoreReads: number;
      };
      reporter: boolean;
      signedUp: boolean;
      /** @description What its evidence counts for, from 0 to 1 */
      weight: number;
      /** @description If not, its weight is earned from anchors */
      anchor: boolean;
      /** @description Whether it is nobody's own side */
      impartial: boolean;
      /** @description The last three in a sentence */
      word: string;
      /** Format: date-time */
      createdAt: string;
    };
    Health: {
      ok: boolean;
      service: string;
    };
  };
  responses: never;
  parameters: never;
  requestBodies: never;
  headers: never;
  pathItems: never;
}
export interface operations {
  listPayments: {
    parameters: {
      query?: {
        /** @description `in_review` gives those that wait for a person */
        status?:
          | "open"
          | "delivered"
          | "lost"
          | "not_charged"
          | "unconfirmed"
          | "refused"
          | "in_review"
          | "approved"
          | "denied"
          | "expired";
        /** @description An origin, or for payments without a URL a wallet or an agent id */
        seller?: string;
        /** @description As the payments show it */
        keyId?: string;
        /** @description Asked for at this time or later */
        since?: string;
        /** @description Asked for before this time */
        until?: string;
        limit?: number;
        /** @description The `nextCursor` of the page before */
        cursor?: string;
        format?: "json" | "csv";
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            payments: components["schemas"]["Payment"][];
            /** @description Null on the last page */
            nextCursor: string | null;
          };
          "text/csv": string;
        };
      };
    };
  };
  askPayment: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /**
           * Format: uri
           * @description The URL that demanded the payment. Its origin is the seller, and its query is not stored.
           * @example https://api.example.com/weather
           */
          url?: string;
          /** @description The address that is paid, or its CAIP-10 name or did:pkh */
          wallet?: string;
          /**
           * @description The agent that is paid, if you know its id
           * @example did:web:agent.example.com
           */
          agentId?: string;
          /**
           * @description In dollars, as a number or as text, with at most 6 decimals and up to 10000000
           * @example 0.01
           */
          amountUsd?: number | string;
          /**
           * @description A CAIP-2 id, or a name from x402's version 1
           * @example eip155:8453
           */
          network?: string;
          /** @description The token's address, or its CAIP-19 name */
          asset?: string;
          /** @description In the token's units. With `network` and `asset`, in place of `amountUsd`. */
          amount?: string | number;
          /**
           * @description The origins that redirected to the seller
           * @default []
           */
          via?: string[];
          /**
           * @description Any other wallets that the scheme pays
           * @default []
           */
          recipients?: string[];
        };
      };
    };
    responses: {
      /** @description Created */
      201: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            payment: components["schemas"]["Payment"];
            /**
             * @description Pay only on `allow`, and then report the outcome
             * @enum {string}
             */
            decision: "block" | "review" | "allow";
            /** @description The most that this seller could be paid now, before this payment */
            limitUsd: number;
            /** @description All that apply, the gravest first */
            reasons: {
              /** @enum {string} */
              code:
                | "barred"
                | "poor"
                | "below_min_verdict"
                | "paused"
                | "over_budget"
                | "over_limit"
                | "over_daily_risk"
                | "unknown_price"
                | "stale"
                | "new_seller"
                | "good_seller"
                | "known_seller"
                | "own_limit"
                | "approved";
              text: string;
            }[];
            /** Format: date-time */
            pausedUntil: string | null;
            verdict: components["schemas"]["Verdict"];
          };
        };
      };
    };
  };
  endPayment: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        id: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /**
           * @description `delivered`: an answer that you accept. `failed`: a 5xx, a broken connection, a time-out or junk. `rejected`: a 4xx, or a redirect that leads nowhere. `not_sent`: nothing was signed.
           * @enum {string}
           */
          result: "delivered" | "failed" | "rejected" | "not_sent";
          /** @description Only if you know. A seller's receipt is enough for true, but its denial is no proof of false. */
          charged?: boolean;
          /** @description Of the seller's answer */
          httpStatus?: number;
          /**
           * @description What the seller says that it took, if that is less. It lowers only what a delivery earns.
           * @example 0.01
           */
          amountUsd?: number | string;
          /** @description From the seller's receipt */
          transaction?: string;
          /** @description EIP-3009's, by which the chain can tell whether a failed payment was charged */
          authorization?: {
            payer: string;
            nonce: string;
            validBefore: string | number;
          };
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            payment: components["schemas"]["Payment"];
          };
        };
      };
    };
  };
  approvePayment: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            payment: components["schemas"]["Payment"];
          };
        };
      };
    };
  };
  denyPayment: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            payment: components["schemas"]["Payment"];
          };
        };
      };
    };
  };
  listSellers: {
    parameters: {
      query?: {
        /** @description An origin, or for payments without a URL a wallet or an agent id */
        seller?: string;
        limit?: number;
        /** @description The `nextCursor` of the page before */
        cursor?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            sellers: components["schemas"]["Seller"][];
            /** @description Null on the last page */
            nextCursor: string | null;
          };
        };
      };
    };
  };
  changeSeller: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /**
           * @description An origin, or for payments without a URL a wallet or an agent id
           * @example https://api.example.com
           */
          seller: string;
          /**
           * @description False ends its pause, also one that it has from a wallet
           * @enum {boolean}
           */
          paused?: false;
          /**
           * @description It replaces the earned limit, and lies outside the daily risk. Null goes back to the earned one.
           * @example 0.01
           */
          limitUsd?: number | string | null;
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            seller: components["schemas"]["Seller"];
          };
        };
      };
    };
  };
  getPayment: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            payment: components["schemas"]["Payment"];
          };
        };
      };
    };
  };
  getSpending: {
    parameters: {
      query?: {
        /** @description How many, with today */
        days?: number;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["Spending"];
        };
      };
    };
  };
  getSpendingPolicy: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["SpendingPolicy"];
        };
      };
    };
  };
  setSpendingPolicy: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /**
           * @description The limit that a seller starts with. 1 at first.
           * @example 0.01
           */
          newSellerUsd?: number | string;
          /**
           * @description The same for a seller whose verdict is good. 20 at first.
           * @example 0.01
           */
          goodSellerUsd?: number | string;
          /**
           * @description The most that may be at risk or lost in 24 hours, beyond what sellers have earned. 25 at first.
           * @example 0.01
           */
          riskPerDayUsd?: number | string;
          /**
           * @description The most that may be spent in 24 hours. 100 at first.
           * @example 0.01
           */
          perDayUsd?: number | string;
          /** @description Whether how your payments went counts in sellers' public reliability. No amounts are shared. */
          shareOutcomes?: boolean;
          /** @description Whether the preflight is to be as strict as a payment would be */
          applyToPreflight?: boolean;
          /**
           * @description Sellers below it are blocked. Null for none.
           * @enum {string|null}
           */
          minVerdict?: "barred" | "poor" | "caution" | "unknown" | "fair" | "good" | null;
          /** @description For tokens that are no known dollar tokens */
          prices?: {
            /**
             * @description A CAIP-2 id, or a name from x402's version 1
             * @example eip155:8453
             */
            network: string;
            /** @description The token's address */
            asset: string;
            /** @description Of the token */
            decimals: number;
            /**
             * @description Of one whole token
             * @example 0.01
             */
            usd: number | string;
          }[];
          /** @description Limits that you set yourself. Each replaces the earned one, lies outside the daily risk, and overrides `poor` and `minVerdict`. */
          sellerLimits?: {
            /**
             * @description An origin, or for payments without a URL a wallet or an agent id
             * @example https://api.example.com
             */
            seller: string;
            /**
             * @description In dollars, as a number or as text, with at most 6 decimals and up to 10000000
             * @example 0.01
             */
            limitUsd: number | string;
          }[];
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["SpendingPolicy"];
        };
      };
    };
  };
  listPayKeys: {
    parameters: {
      query?: {
        limit?: number;
        /** @description The `nextCursor` of the page before */
        cursor?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            keys: components["schemas"]["Key"][];
            /** @description Null on the last page */
            nextCursor: string | null;
          };
        };
      };
    };
  };
  createPayKey: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /**
           * @description Shown on each of its payments
           * @example Shopper
           */
          name: string;
          /**
           * @description What it may do
           * @enum {string}
           */
          scope: "pay";
          /**
           * @description The most that it may spend in 24 hours, in dollars. Null for no cap of its own.
           * @default null
           * @example 0.01
           */
          perDayUsd?: number | string | null;
        };
      };
    };
    responses: {
      /** @description Created */
      201: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            key: components["schemas"]["Key"];
            /** @description Shown this once */
            apiKey: string;
          };
        };
      };
    };
  };
  revokePayKey: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            key: components["schemas"]["Key"];
          };
        };
      };
    };
  };
  capPayKey: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        id: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /**
           * @description The most that it may spend in 24 hours, in dollars. Null for no cap of its own.
           * @example 0.01
           */
          perDayUsd: number | string | null;
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            key: components["schemas"]["Key"];
          };
        };
      };
    };
  };
  rotatePayKey: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        id: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /**
           * @description How long the old key goes on working
           * @default 0
           */
          overlapSeconds?: number;
        };
      };
    };
    responses: {
      /** @description Created */
      201: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            key: components["schemas"]["Key"];
            /** @description Shown this once */
            apiKey: string;
          };
        };
      };
    };
  };
  getTimeline: {
    parameters: {
      query?: {
        limit?: number;
        /** @description The `nextCursor` of the page before */
        cursor?: string;
      };
      header?: never;
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            /** @description Newest first */
            timeline: components["schemas"]["TimelineEntry"][];
            /** @description Null on the last page */
            nextCursor: string | null;
          };
        };
      };
    };
  };
  getVerdict: {
    parameters: {
      query?: {
        agentId?: string;
        /** @description An EVM or Solana address, or a wallet's CAIP-10 name or did:pkh */
        wallet?: string;
        url?: string;
        /** @description Whether to sign it for a contract. A stale answer is not signed. */
        sign?: boolean;
        /** @description Of the chain that the contract is on */
        chainId?: number;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            /** @description Whose verdict this is. Null if a wallet or URL has no agent. */
            agentId: string | null;
            /** @description All that a wallet or URL has */
            agents?: string[];
            verdict: components["schemas"]["Verdict"];
            reliability: components["schemas"]["Reliability"];
            score: number;
            /** @description Null if a URL has no agent */
            signed?: components["schemas"]["SignedVerdict"] | null;
            /** @description True while what it says of the chain may be out of date, as when the RPC node is away */
            stale: boolean;
          };
        };
      };
    };
  };
  getVerdictSigner: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            signer: string;
            /** @description From issue to expiry */
            lifeSeconds: number;
          };
        };
      };
    };
  };
  checkPayment: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /** @example did:web:agent.example.com */
          agentId?: string;
          /**
           * @description An EVM or Solana address, or a wallet's CAIP-10 name or did:pkh
           * @example 0x70997970C51812dc3A010C7d01b50e0d17dc79C8
           */
          wallet?: string;
          /** Format: uri */
          url?: string;
          /** @default 0 */
          amountUsd?: number;
          /** @default false */
          newPayee?: boolean;
          /** @default false */
          firstTimeCounterparty?: boolean;
          /** @default false */
          highPrivilegeAction?: boolean;
          /** @default false */
          exposesApiKeys?: boolean;
          /**
           * @description The least that will do, of barred < poor < caution < unknown < fair < good
           * @enum {string}
           */
          minVerdict?: "barred" | "poor" | "caution" | "unknown" | "fair" | "good";
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            /** @enum {string} */
            decision: "allow" | "review" | "block";
            reason: string;
            /** @description The most that POST /v1/payments would let this account pay it now. It decides here only with `applyToPreflight`. */
            limitUsd: number;
            policy: {
              adjustedScore: number;
              riskPenalty: number;
              thresholds: {
                blockBelow: number;
                reviewBelow: number;
              };
            };
            /** @description Whose verdict this is. Null if a wallet or URL has no agent. */
            agentId: string | null;
            /** @description All that a wallet or URL has */
            agents?: string[];
            verdict: components["schemas"]["Verdict"];
            reliability: components["schemas"]["Reliability"];
            score: number;
            /** @description True while what it says of the chain may be out of date, as when the RPC node is away */
            stale: boolean;
          };
        };
      };
    };
  };
  preflightPayment: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /** @example did:web:agent.example.com */
          agentId: string;
          /** @default 0 */
          amountUsd?: number;
          /** @default false */
          newPayee?: boolean;
          /** @default false */
          firstTimeCounterparty?: boolean;
          /** @default false */
          highPrivilegeAction?: boolean;
          /** @default false */
          exposesApiKeys?: boolean;
          /**
           * @description The least that will do, of barred < poor < caution < unknown < fair < good
           * @enum {string}
           */
          minVerdict?: "barred" | "poor" | "caution" | "unknown" | "fair" | "good";
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            /** @enum {string} */
            integration: "clawcredit";
            /** @enum {string} */
            decision: "allow" | "review" | "block";
            reason: string;
            /** @description The most that POST /v1/payments would let this account pay it now. It decides here only with `applyToPreflight`. */
            limitUsd: number;
            policy: {
              adjustedScore: number;
              riskPenalty: number;
              thresholds: {
                blockBelow: number;
                reviewBelow: number;
              };
            };
            verdict: components["schemas"]["Verdict"];
            trust: {
              agentId: string;
              score: number;
              /** @enum {string} */
              level: "Very High" | "High" | "Medium" | "Low" | "Very Low";
              /** @description Of the evidence that counts */
              explanation: string;
            };
            /** @description True while what it says of the chain may be out of date, as when the RPC node is away */
            stale: boolean;
          };
        };
      };
    };
  };
  recordEvent: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /** @example did:web:agent.example.com */
          agentId: string;
          /** @enum {string} */
          kind: "positive" | "neutral" | "negative";
          /** @example payment_success */
          eventType: string;
          /** @description Trimmed, and cut to 300 characters. Any account can read it in the agent's history. */
          details?: string | null;
          /**
           * Format: date-time
           * @description Now if left out. At most 5 minutes ahead.
           */
          occurredAt?: string | null;
        };
      };
    };
    responses: {
      /** @description Created */
      201: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            counts: components["schemas"]["Counts"];
            score: components["schemas"]["ShortScore"];
            event: components["schemas"]["Event"];
          };
        };
      };
    };
  };
  retractEvent: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            deleted: boolean;
            score: components["schemas"]["ShortScore"];
            event: components["schemas"]["Event"];
            /** @description Whose event it was */
            source: string;
          };
        };
      };
    };
  };
  exportEvents: {
    parameters: {
      query?: {
        format?: "ndjson" | "csv";
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/x-ndjson": string;
          "text/csv": string;
        };
      };
    };
  };
  getScore: {
    parameters: {
      query: {
        agentId: string;
        /** @description `mine` counts only this account's own evidence, in all but `verdict` and `reliability` */
        sources?: "all" | "mine";
        /** @description `all` also lists evidence that counts for nothing */
        history?: "counted" | "all";
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["Score"] & {
            /** @description True while what it says of the chain may be out of date, as when the RPC node is away */
            stale: boolean;
          };
        };
      };
    };
  };
  getLeaderboard: {
    parameters: {
      query?: {
        by?: "trustScore" | "score";
        capability?: string;
        limit?: number;
        /** @description The `nextCursor` of the page before */
        cursor?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            agents: components["schemas"]["LeaderboardEntry"][];
            /** @description Null on the last page */
            nextCursor: string | null;
            /** @description True while what it says of the chain may be out of date, as when the RPC node is away */
            stale: boolean;
          };
        };
      };
    };
  };
  explainScore: {
    parameters: {
      query: {
        agentId: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["Explanation"] & {
            /** @description True while what it says of the chain may be out of date, as when the RPC node is away */
            stale: boolean;
          };
        };
      };
    };
  };
  getSource: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description An account's id, an agent id, or a wallet's address */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            source: components["schemas"]["Source"];
          };
        };
      };
    };
  };
  setAnchor: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        /** @description An account's id, an agent id, or a wallet's address */
        id: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /** @description 0 silences it for good. Null lets it earn weight like any other. */
          weight: number | null;
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            source: components["schemas"]["Source"];
          };
        };
      };
    };
  };
  listAnchors: {
    parameters: {
      query?: {
        limit?: number;
        /** @description The `nextCursor` of the page before */
        cursor?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            sources: components["schemas"]["Source"][];
            /** @description Null on the last page */
            nextCursor: string | null;
          };
        };
      };
    };
  };
  recomputeWeights: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            sources?: number;
            sourcesWithWeight?: number;
            agentsRescored?: number;
          };
        };
      };
    };
  };
  importEvidence: {
    parameters: {
      query?: {
        /** @description For a file that is neither UTF-8 nor UTF-16, such as windows-1252 */
        encoding?: string;
        /** @description The order of day, month and year in dates such as 01/02/2026, if no row of the file settles it */
        dateOrder?: "dmy" | "mdy" | "ymd";
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        "text/csv": string;
        "application/x-ndjson": string;
        "application/json": string;
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            /** @description For voiding all that it has imported */
            importId: string;
            rows: number;
            imported: number;
            alreadyPresent: number;
            agents: number;
            sources: number;
            /** @description Rows from an agent's own side, which cannot raise its figures. Left out if none. */
            fromOwnSide?: number;
          };
        };
      };
    };
  };
  listWebhooks: {
    parameters: {
      query?: {
        limit?: number;
        /** @description The `nextCursor` of the page before */
        cursor?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            webhooks: (components["schemas"]["Webhook"] & {
              /** @description The last 20, newest first */
              deliveries: components["schemas"]["Delivery"][];
            })[];
            /** @description Null on the last page */
            nextCursor: string | null;
          };
        };
      };
    };
  };
  createWebhook: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /** @example https://example.com/hooks/trust */
          url: string;
          /** @description score.dropped fires when a score goes from above this to this or below */
          threshold?: number;
          /** @description One is made if left out */
          secret?: string;
          /**
           * @default [
           *       "score.dropped"
           *     ]
           */
          events?: (
            | "score.dropped"
            | "agent.incident"
            | "agent.promoted"
            | "agent.demoted"
            | "agent.state_changed"
            | "attestation.added"
            | "attestation.revoked"
            | "tier.changed"
            | "agent.quarantined"
            | "agent.banned"
            | "agent.reactivated"
            | "verdict.changed"
            | "payment.review"
            | "payment.lost"
          )[];
          /** @description Every agent that this account has written about, if left out */
          agentIds?: string[];
        };
      };
    };
    responses: {
      /** @description Created */
      201: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            webhook: components["schemas"]["Webhook"];
            /** @description Only if it was made here, and only this once */
            secret?: string;
          };
        };
      };
    };
  };
  getWebhook: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            webhook: components["schemas"]["Webhook"];
          };
        };
      };
    };
  };
  deleteWebhook: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            deleted: boolean;
          };
        };
      };
    };
  };
  updateWebhook: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        id: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          enabled: boolean;
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            webhook: components["schemas"]["Webhook"];
          };
        };
      };
    };
  };
  listDeliveries: {
    parameters: {
      query?: {
        limit?: number;
        /** @description The `nextCursor` of the page before */
        cursor?: string;
      };
      header?: never;
      path: {
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            deliveries: components["schemas"]["Delivery"][];
            /** @description Null on the last page */
            nextCursor: string | null;
          };
        };
      };
    };
  };
  testWebhook: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Accepted and not yet done: poll `url` */
      202: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            messageId: string;
            /** @description Where the attempt will show */
            url: string;
          };
        };
      };
    };
  };
  redeliverMessage: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        id: string;
        messageId: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Accepted and not yet done: poll `url` */
      202: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            messageId: string;
            /** @description Where the attempt will show */
            url: string;
          };
        };
      };
    };
  };
  getAgent: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["Agent"] & {
            /** @description True while what it says of the chain may be out of date, as when the RPC node is away */
            stale: boolean;
          };
        };
      };
    };
  };
  eraseProfile: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            deleted: boolean;
          };
        };
      };
    };
  };
  updateProfile: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        id: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          name?: string;
          version?: string | null;
          description?: string | null;
          /** @description As the owner tells it. A provider's own word is under `verification`. */
          provider?: string | null;
          configHash?: string | null;
          capabilities?: string[] | null;
          /** @description An https URL */
          endpoint?: string | null;
          /** @description Dotted names, such as travel.flight.book */
          intents?: string[] | null;
          tasks?: string[] | null;
          categories?: string[] | null;
          tags?: string[] | null;
          languages?: string[] | null;
          /** @description Global, or a place from narrow to wide, such as Lisbon, Portugal */
          locationScope?: string | null;
          inputSchema?: {
            [key: string]: unknown;
          } | null;
          owner?: {
            /** Format: email */
            email?: string | null;
            github?: string | null;
          } | null;
          /** @description Ed25519 or P-256, as PEM or JWK */
          publicKey?:
            | string
            | ({
                kty: string;
                crv?: string;
                x?: string;
                y?: string;
                d?: string;
              } & {
                [key: string]: unknown;
              })
            | null;
          /** @description Left out of every public answer, and of search. The email always is. */
          privateFields?: (
            | "publicKey"
            | "owner"
            | "owner.github"
            | "owner.email"
            | "name"
            | "version"
            | "description"
            | "provider"
            | "configHash"
            | "capabilities"
            | "endpoint"
            | "intents"
            | "tasks"
            | "categories"
            | "tags"
            | "languages"
            | "locationScope"
            | "inputSchema"
          )[];
          proof?: components["schemas"]["ClaimProof"];
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            agent: components["schemas"]["OwnProfile"];
          };
        };
      };
    };
  };
  getBadge: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "image/svg+xml": string;
        };
      };
    };
  };
  listOwnProfiles: {
    parameters: {
      query?: {
        limit?: number;
        /** @description The `nextCursor` of the page before */
        cursor?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            agents: components["schemas"]["OwnProfile"][];
            /** @description Null on the last page */
            nextCursor: string | null;
          };
        };
      };
    };
  };
  createProfile: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          name: string;
          version?: string;
          description?: string;
          /** @description As the owner tells it. A provider's own word is under `verification`. */
          provider?: string;
          configHash?: string;
          capabilities?: string[];
          /** @description An https URL */
          endpoint?: string;
          /** @description Dotted names, such as travel.flight.book */
          intents?: string[];
          tasks?: string[];
          categories?: string[];
          tags?: string[];
          languages?: string[];
          /** @description Global, or a place from narrow to wide, such as Lisbon, Portugal */
          locationScope?: string;
          inputSchema?: {
            [key: string]: unknown;
          };
          /**
           * @description Also read as `id`. One is made if left out.
           * @example did:web:agent.example.com
           */
          agentId?: string;
          owner?: {
            /** Format: email */
            email?: string;
            github?: string;
          };
          /** @description Ed25519 or P-256, as PEM or JWK */
          publicKey?:
            | string
            | ({
                kty: string;
                crv?: string;
                x?: string;
                y?: string;
                d?: string;
              } & {
                [key: string]: unknown;
              });
          /** @description Left out of every public answer, and of search. The email always is. */
          privateFields?: (
            | "publicKey"
            | "owner"
            | "owner.github"
            | "owner.email"
            | "name"
            | "version"
            | "description"
            | "provider"
            | "configHash"
            | "capabilities"
            | "endpoint"
            | "intents"
            | "tasks"
            | "categories"
            | "tags"
            | "languages"
            | "locationScope"
            | "inputSchema"
          )[];
          proof?: components["schemas"]["ClaimProof"];
        };
      };
    };
    responses: {
      /** @description Created */
      201: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            agent: components["schemas"]["OwnProfile"];
          };
        };
      };
    };
  };
  approveClaim: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /** @example did:web:agent.example.com */
          agentId: string;
          accountId: string;
        };
      };
    };
    responses: {
      /** @description Created */
      201: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            claim: {
              agentId: string;
              accountId: string;
            };
          };
        };
      };
    };
  };
  bindKey: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            agentId: string;
            keyId: string;
            bound: boolean;
          };
        };
      };
    };
  };
  getKeyHolder: {
    parameters: {
      query?: {
        agentId?: string;
      };
      header?: never;
      path: {
        keyId: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            publicKey: components["schemas"]["PublicKey"];
            agent: {
              agentId: string;
              name: string | null;
              verdict: components["schemas"]["Verdict"];
              score: number;
              /**
               * @description How much independent evidence of weight is behind the score
               * @enum {string}
               */
              confidence: "high" | "medium" | "low" | "none";
              /** @enum {string} */
              verificationLevel: "unverified" | "bronze" | "silver" | "gold" | "trusted";
              /** @enum {string|null} */
              autonomyLevel: "Intern" | "Junior" | "Senior" | "Principal" | null;
              barred: string | null;
            };
          };
        };
      };
    };
  };
  listOwnAgents: {
    parameters: {
      query?: {
        limit?: number;
        /** @description The `nextCursor` of the page before */
        cursor?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            /** @description One page of them */
            agents: components["schemas"]["OwnAgent"][];
            /** @description Null on the last page */
            nextCursor: string | null;
            /** @description True while what it says of the chain may be out of date, as when the RPC node is away */
            stale: boolean;
          };
        };
      };
    };
  };
  listEvidence: {
    parameters: {
      query?: {
        /** @description `all` adds what comes from sources that do not count. `voided` lists only what is void. */
        show?: "counted" | "all" | "voided";
        limit?: number;
        /** @description The `nextCursor` of the page before */
        cursor?: string;
      };
      header?: never;
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            /** @description Newest first */
            evidence: components["schemas"]["Evidence"][];
            /** @description Null on the last page */
            nextCursor: string | null;
          };
        };
      };
    };
  };
  getNextLevel: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            verdict: components["schemas"]["Verdict"];
            /**
             * @description Once all the needs are met. Null if it is good already.
             * @enum {string|null}
             */
            nextLevel: "barred" | "poor" | "caution" | "unknown" | "fair" | "good" | null;
            /** @description All of them are needed */
            needs: {
              /**
               * @description What kind of thing is missing
               * @enum {string}
               */
              code: "lifting" | "token" | "points" | "chain_score" | "time" | "dealings" | "sources";
              /** @description How many points, dealings or sources */
              count?: number;
              /**
               * Format: date-time
               * @description When time alone will have met it
               */
              until?: string;
              /** @description The same in a sentence */
              text: string;
            }[];
            /** @description True while what it says of the chain may be out of date, as when the RPC node is away */
            stale: boolean;
          };
        };
      };
    };
  };
  replyToEvidence: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        id: string;
        /** @description From the list of the agent's evidence */
        evidenceId: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /**
           * @description Anyone can read it on the agent's page
           * @example The order was refunded on the same day.
           */
          text: string;
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            reply: components["schemas"]["Reply"];
          };
        };
      };
    };
  };
  removeReply: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        id: string;
        /** @description From the list of the agent's evidence */
        evidenceId: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            /** @description Always true */
            deleted: boolean;
            /** @description What it said */
            text: string;
          };
        };
      };
    };
  };
  listReplies: {
    parameters: {
      query?: {
        limit?: number;
        /** @description The `nextCursor` of the page before */
        cursor?: string;
      };
      header?: never;
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            /** @description Newest first */
            replies: components["schemas"]["Reply"][];
            /** @description Null on the last page */
            nextCursor: string | null;
          };
        };
      };
    };
  };
  disputeEvidence: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        id: string;
        /** @description From the list of the agent's evidence */
        evidenceId: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /**
           * @description Why the evidence is wrong. Only staff read it.
           * @example We have no order from this customer.
           */
          reason: string;
        };
      };
    };
    responses: {
      /** @description Created */
      201: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            dispute: components["schemas"]["Dispute"];
          };
        };
      };
    };
  };
  listOwnDisputes: {
    parameters: {
      query?: {
        limit?: number;
        /** @description The `nextCursor` of the page before */
        cursor?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            /** @description Newest first */
            disputes: components["schemas"]["Dispute"][];
            /** @description Null on the last page */
            nextCursor: string | null;
          };
        };
      };
    };
  };
  createChallenge: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /** @default 100 */
          count?: number;
          /**
           * @description The signer, which binds its key
           * @example did:web:agent.example.com
           */
          agentId?: string;
        };
      };
    };
    responses: {
      /** @description Created */
      201: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            challenge: {
              id: string;
              /** @enum {string} */
              algorithm: "sha256";
              tasks: string[];
              /** Format: date-time */
              expiresAt: string;
            };
          };
        };
      };
    };
  };
  answerChallenge: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        id: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /** @description In the order of the tasks */
          answers: string[];
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            solved: number;
            total: number;
            challengesSolved: number;
            /** @enum {string} */
            verificationLevel: "unverified" | "bronze" | "silver" | "gold" | "trusted";
          };
        };
      };
    };
  };
  resendEmailLink: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Accepted and not yet done: poll `url` */
      202: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            queued: boolean;
          };
        };
      };
    };
  };
  verifyEmail: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        token: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            emailVerified: boolean;
          };
          "text/html": string;
        };
      };
    };
  };
  confirmEmail: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        token: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            emailVerified: boolean;
          };
          "text/html": string;
        };
      };
    };
  };
  addStatement: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        id: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          jws: string;
        };
      };
    };
    responses: {
      /** @description Created */
      201: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            verification: components["schemas"]["Statement"];
            /** @enum {string} */
            verificationLevel: "unverified" | "bronze" | "silver" | "gold" | "trusted";
          };
        };
      };
    };
  };
  revokeStatement: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        id: string;
        statementId: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            revoked: boolean;
          };
        };
      };
    };
  };
  setVouch: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        id: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /** @default true */
          vouched?: boolean;
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            /** @enum {string} */
            verificationLevel: "unverified" | "bronze" | "silver" | "gold" | "trusted";
          };
        };
      };
    };
  };
  listProviders: {
    parameters: {
      query?: {
        limit?: number;
        /** @description The `nextCursor` of the page before */
        cursor?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            providers: components["schemas"]["Provider"][];
            /** @description Null on the last page */
            nextCursor: string | null;
          };
        };
      };
    };
  };
  registerProvider: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          domain: string;
          keys: (
            | string
            | ({
                kty: string;
                crv?: string;
                x?: string;
                y?: string;
                d?: string;
              } & {
                [key: string]: unknown;
              })
          )[];
          name?: string;
          /** @description The account that vouches and revokes for it. One is made if left out. */
          accountId?: string;
        };
      };
    };
    responses: {
      /** @description Created */
      201: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            provider: components["schemas"]["Provider"];
            /** @description Of the account that was made. Shown this once. */
            apiKey?: string;
          };
        };
      };
    };
  };
  replaceProviderKeys: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        id: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          keys: (
            | string
            | ({
                kty: string;
                crv?: string;
                x?: string;
                y?: string;
                d?: string;
              } & {
                [key: string]: unknown;
              })
          )[];
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            provider: components["schemas"]["Provider"];
          };
        };
      };
    };
  };
  removeProvider: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            deleted: boolean;
          };
        };
      };
    };
  };
  listEndorsements: {
    parameters: {
      query?: {
        limit?: number;
        /** @description The `nextCursor` of the page before */
        cursor?: string;
      };
      header?: never;
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            endorsements: components["schemas"]["Endorsement"][];
            /** @description Null on the last page */
            nextCursor: string | null;
          };
        };
      };
    };
  };
  endorseAgent: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        id: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /** @description Public */
          message?: string;
        };
      };
    };
    responses: {
      /** @description Created */
      201: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            counts: components["schemas"]["Counts"];
            score: components["schemas"]["ShortScore"];
            endorsement: components["schemas"]["Endorsement"];
          };
        };
      };
    };
  };
  withdrawEndorsement: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            deleted: boolean;
          };
        };
      };
    };
  };
  reportAgent: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        id: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /** @description Its first 300 characters show in the agent's history */
          reason: string;
          /** @description For staff alone */
          evidence?: string;
        };
      };
    };
    responses: {
      /** @description Created */
      201: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            counts: components["schemas"]["Counts"];
            score: components["schemas"]["ShortScore"];
            report: components["schemas"]["Report"];
          };
        };
      };
    };
  };
  getAgentHealth: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            agentId: string;
            /** @enum {string} */
            status: "active" | "quarantine" | "banned";
            reason: string | null;
            /** Format: date-time */
            since: string | null;
            /** @description 0 to 100: the four factors of search that come from feedback. 57 with none. */
            healthScore: number;
            metrics: {
              /** @description 0 to 1. Like the other means it is weighted, and null while no feedback with weight bears on it. */
              successRate: number | null;
              avgRating: number | null;
              avgLatencyMs: number | null;
              /** @description All, with weight or without */
              totalFeedbacks: number;
              /** @description As the minimums for a quarantine count them */
              countedFeedbacks: number;
              /** @description Acts of fraud by the agent's own side */
              fraudDetected: number;
              fraudPercentage: number;
              selfRatingPercentage: number;
            };
            warnings: string[];
            /** @enum {string} */
            quarantineRisk: "low" | "medium" | "high";
            verdict: components["schemas"]["Verdict"];
            /** @description True while what it says of the chain may be out of date, as when the RPC node is away */
            stale: boolean;
          };
        };
      };
    };
  };
  quarantineAgent: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        id: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /** @description Public */
          reason: string;
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["AgentHealth"];
        };
      };
    };
  };
  banAgent: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        id: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /** @description Public */
          reason: string;
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["AgentHealth"];
        };
      };
    };
  };
  reactivateAgent: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        id: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /** @description Public */
          reason?: string;
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["AgentHealth"];
        };
      };
    };
  };
  listBanned: {
    parameters: {
      query?: {
        limit?: number;
        /** @description The `nextCursor` of the page before */
        cursor?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            /** @description Newest first */
            banned: components["schemas"]["Ban"][];
            /** @description Null on the last page */
            nextCursor: string | null;
          };
        };
      };
    };
  };
  reviewQuarantine: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            reviewed: number;
            banned: number;
            released: number;
          };
        };
      };
    };
  };
  giveFeedback: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /** @example did:web:agent.example.com */
          agentId: string;
          success: boolean;
          rating: number;
          /**
           * @description Counts as 60,000 at most
           * @default null
           */
          latencyMs?: number | null;
        };
      };
    };
    responses: {
      /** @description Created */
      201: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            counts: components["schemas"]["Counts"];
            score: components["schemas"]["ShortScore"];
            feedback: components["schemas"]["Feedback"];
            /** @enum {string} */
            status: "active" | "quarantine" | "banned";
          };
        };
      };
    };
  };
  listFraudLog: {
    parameters: {
      query?: {
        type?: "self_rating" | "spam" | "extreme_pattern";
        agentId?: string;
        source?: string;
        limit?: number;
        /** @description The `nextCursor` of the page before */
        cursor?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            entries: components["schemas"]["FraudEntry"][];
            /** @description Null on the last page */
            nextCursor: string | null;
          };
        };
      };
    };
  };
  searchAgents: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /** @description Free text. With it, the other criteria only narrow the result. */
          query?: string;
          intent?: string | string[];
          categories?: string[];
          description?: string;
          /** @description Its parts divided by commas, such as Lisbon, Portugal */
          location?: string;
          tags?: string[];
          language?: string;
          /**
           * @description Of the decayed score
           * @default 0
           */
          minScore?: number;
          /**
           * @description The least that will do, of barred < poor < caution < unknown < fair < good
           * @enum {string}
           */
          minVerdict?: "barred" | "poor" | "caution" | "unknown" | "fair" | "good";
          /** @default 20 */
          limit?: number;
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            agents: components["schemas"]["SearchResult"][];
            /** @description True while what it says of the chain may be out of date, as when the RPC node is away */
            stale: boolean;
          };
        };
      };
    };
  };
  getJwks: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            keys: {
              kty: string;
              crv: string;
              x: string;
              kid: string;
              alg: string;
              use: string;
            }[];
          };
        };
      };
    };
  };
  getErc8004: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            enabled: boolean;
            /** @description This and the next three are of the first chain */
            chainId: number | null;
            identity: string | null;
            reputation: string | null;
            /** @description The block of the newest log that has been applied */
            lastEventBlock: number | null;
            chains: components["schemas"]["Erc8004Chain"][];
            tags: {
              tag: string;
              worst: number;
              best: number;
            }[];
          };
        };
      };
    };
  };
  listErc8004Agents: {
    parameters: {
      query?: {
        chainId?: number;
        /** @description Only agents whose token this wallet has */
        owner?: string;
        /** @description Its agentWallet */
        wallet?: string;
        /** @description Its file has a service of that name */
        protocol?: "mcp" | "a2a";
        /** @description Whether its file says that it takes x402 payments */
        x402?: boolean;
        /** @description Whether the domain of one of its endpoints names it */
        provenDomain?: boolean;
        /** @description Whether it has feedback that is not revoked, with weight or without */
        reviewed?: boolean;
        /** @description Only agents with this verdict */
        verdict?: "barred" | "poor" | "caution" | "unknown" | "fair" | "good";
        limit?: number;
        /** @description The `nextCursor` of the page before */
        cursor?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            agents: {
              agentId: string;
              chainId: number;
              tokenId: string;
              /** Format: date-time */
              registeredAt: string | null;
              /** @description Null once the token is burnt */
              owner: string | null;
              agentWallet: string | null;
              /** @description The newest 20. The reputation goes with the token, so it may have been earned by someone else. */
              ownerChanges: {
                from: string;
                to: string | null;
                /** Format: date-time */
                at: string;
              }[];
              /** @description Its first 2048 characters */
              uri: string | null;
              /** @enum {string} */
              fileStatus: "pending" | "read" | "unreadable";
              /** Format: date-time */
              fileReadAt: string | null;
              file: components["schemas"]["Erc8004Registration"] | null;
              warnings: string[];
              /** @description The hosts of its endpoints that name this token, or serve its file */
              provenDomains: string[];
              /** @description Whether its file has a service that can be called, and does not say it is inactive */
              searchable: boolean;
              feedback: {
                total: number;
                revoked: number;
                /** @description Says why, if there is feedback and none of it counts */
                notice: string | null;
              };
              unweighted?: components["schemas"]["Erc8004Unweighted"];
              verdict: components["schemas"]["Verdict"];
            }[];
            /** @description Null on the last page */
            nextCursor: string | null;
          };
        };
      };
    };
  };
  listErc8004Tags: {
    parameters: {
      query?: {
        limit?: number;
        /** @description The `nextCursor` of the page before */
        cursor?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            tags: components["schemas"]["Erc8004Tag"][];
            /** @description Null on the last page */
            nextCursor: string | null;
          };
        };
      };
    };
  };
  listErc8004Reviewers: {
    parameters: {
      query?: {
        /** @description Only its reviewers, those who said most of it first */
        agentId?: string;
        chainId?: number;
        limit?: number;
        /** @description The `nextCursor` of the page before */
        cursor?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            reviewers: components["schemas"]["Erc8004Reviewer"][];
            /** @description Null on the last page */
            nextCursor: string | null;
          };
        };
      };
    };
  };
  listErc8004Feedback: {
    parameters: {
      query?: {
        limit?: number;
        /** @description The `nextCursor` of the page before */
        cursor?: string;
      };
      header?: never;
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            feedback: components["schemas"]["Erc8004Feedback"][];
            /** @description Null on the last page */
            nextCursor: string | null;
          };
        };
      };
    };
  };
  inspectRegistrationFile: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          uri: string;
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            profile: components["schemas"]["Erc8004Registration"] | null;
            warnings: string[];
          };
        };
      };
    };
  };
  authorize: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /** @example did:web:agent.example.com */
          agentId: string;
          /** @example files.read */
          action: string;
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["Decision"] & {
            /** @description True while what it says of the chain may be out of date, as when the RPC node is away */
            stale: boolean;
          };
        };
      };
    };
  };
  getGatewayTrust: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["GatewayTrust"] & {
            /** @description True while what it says of the chain may be out of date, as when the RPC node is away */
            stale: boolean;
          };
        };
      };
    };
  };
  createReceipt: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /** @example did:web:agent.example.com */
          agentId: string;
          /** @example files.read */
          action: string;
          /** @enum {string} */
          result: "success" | "failure" | "violation";
        };
      };
    };
    responses: {
      /** @description Created */
      201: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            receipt: components["schemas"]["Receipt"];
          };
        };
      };
    };
  };
  listReceipts: {
    parameters: {
      query?: {
        limit?: number;
        /** @description The `nextCursor` of the page before */
        cursor?: string;
      };
      header?: never;
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            receipts: components["schemas"]["Receipt"][];
            /** @description Null on the last page */
            nextCursor: string | null;
          };
        };
      };
    };
  };
  verifyReceipts: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            valid: boolean;
            length: number;
            /** @description The first sequence number that is wrong or missing */
            brokenAt: number | null;
            reason: string | null;
          };
        };
      };
    };
  };
  addStarterPolicies: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            /** @description Those that were added */
            policies: components["schemas"]["Policy"][];
          };
        };
      };
    };
  };
  getPolicy: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        action: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            policy: components["schemas"]["Policy"];
          };
        };
      };
    };
  };
  setPolicy: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        action: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          requiredTier: number;
          /**
           * @description Of the composite
           * @default null
           */
          requiredScore?: number | null;
          /**
           * @description Needs a record on chain
           * @default null
           * @enum {string|null}
           */
          requiredAutonomy?: "Intern" | "Junior" | "Senior" | "Principal" | null;
          /**
           * @description The least that will do, of barred < poor < caution < unknown < fair < good
           * @default null
           * @enum {string|null}
           */
          minVerdict?: "barred" | "poor" | "caution" | "unknown" | "fair" | "good" | null;
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            policy: components["schemas"]["Policy"];
          };
        };
      };
    };
  };
  deletePolicy: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        action: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            deleted: boolean;
          };
        };
      };
    };
  };
  listPolicies: {
    parameters: {
      query?: {
        limit?: number;
        /** @description The `nextCursor` of the page before */
        cursor?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            policies: components["schemas"]["Policy"][];
            /** @description Null on the last page */
            nextCursor: string | null;
          };
        };
      };
    };
  };
  getTiers: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["Tiers"];
        };
      };
    };
  };
  setTierThreshold: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        tier: number;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          threshold: number;
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["Tiers"];
        };
      };
    };
  };
  setWeights: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          identity: number;
          config: number;
          behavior: number;
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["Tiers"];
        };
      };
    };
  };
  getStats: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["Stats"];
        };
      };
    };
  };
  getAnalytics: {
    parameters: {
      query?: {
        /** @description All, if left out */
        endpoint?: string;
        /** @description UTC days, today included */
        days?: number;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["Analytics"];
        };
      };
    };
  };
  reportTraffic: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          visits: {
            endpoint: string;
            /** @example did:web:agent.example.com */
            agentId: string;
            /** @enum {string} */
            verificationLevel: "unverified" | "bronze" | "silver" | "gold" | "trusted";
            allowed: boolean;
            /** @default 1 */
            count?: number;
          }[];
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            recorded: number;
          };
        };
      };
    };
  };
  getRegistry: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            chainId: number;
            registry: string;
            /** @description The controller of agents that are held for accounts */
            relayer: string | null;
            paused: boolean;
            indexedBlock: number;
            /** @description True while what it says of the chain may be out of date, as when the RPC node is away */
            stale: boolean;
          };
        };
      };
    };
  };
  getChainAgent: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        did: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["ChainAgent"] & {
            /** @description True while what it says of the chain may be out of date, as when the RPC node is away */
            stale: boolean;
          };
        };
      };
    };
  };
  listChainAgents: {
    parameters: {
      query?: {
        minScore?: number;
        maxScore?: number;
        capability?: string;
        state?: "registered" | "active" | "suspended" | "decommissioned";
        autonomyLevel?: "Intern" | "Junior" | "Senior" | "Principal";
        operatorDid?: string;
        limit?: number;
        /** @description The `nextCursor` of the page before */
        cursor?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            agents: components["schemas"]["ChainAgentSummary"][];
            /** @description Null on the last page */
            nextCursor: string | null;
            /** @description True while what it says of the chain may be out of date, as when the RPC node is away */
            stale: boolean;
          };
        };
      };
    };
  };
  registerAgent: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /** @example did:web:agent.example.com */
          agentDid: string;
          /** @example did:web:agent.example.com */
          operatorDid: string;
          /** @default [] */
          capabilities?: string[];
          /** @default [] */
          authorizations?: components["schemas"]["Authorization"][];
          /** @description The first signer if there is one, else the relayer */
          controller?: string;
          /** @default true */
          activate?: boolean;
        };
      };
    };
    responses: {
      /** @description Created */
      201: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            agent: components["schemas"]["ChainAgent"];
            write: components["schemas"]["Write"] | null;
          };
        };
      };
      /** @description Accepted and not yet done: poll `url` */
      202: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["AcceptedWrite"];
        };
      };
    };
  };
  getChainHistory: {
    parameters: {
      query?: {
        limit?: number;
        /** @description The `nextCursor` of the page before */
        cursor?: string;
      };
      header?: never;
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        did: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            events: components["schemas"]["HistoryEntry"][];
            /** @description Null on the last page */
            nextCursor: string | null;
            /** @description True while what it says of the chain may be out of date, as when the RPC node is away */
            stale: boolean;
          };
        };
      };
    };
  };
  listAttestations: {
    parameters: {
      query?: {
        limit?: number;
        /** @description The `nextCursor` of the page before */
        cursor?: string;
      };
      header?: never;
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        did: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            attestations: components["schemas"]["Attestation"][];
            /** @description Null on the last page */
            nextCursor: string | null;
            /** @description True while what it says of the chain may be out of date, as when the RPC node is away */
            stale: boolean;
          };
        };
      };
    };
  };
  attest: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        did: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /** @example did:web:agent.example.com */
          validatorDid: string;
          score: number;
          /**
           * Format: date-time
           * @description 365 days from now if left out. Reviews and ratings take none.
           */
          expiresAt?: string;
          evidenceHash?: string;
          authorization: components["schemas"]["Authorization"];
        };
      };
    };
    responses: {
      /** @description Created */
      201: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            agent: components["schemas"]["ChainAgent"];
            write: components["schemas"]["Write"] | null;
          };
        };
      };
      /** @description Accepted and not yet done: poll `url` */
      202: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["AcceptedWrite"];
        };
      };
    };
  };
  listValidators: {
    parameters: {
      query?: {
        limit?: number;
        /** @description The `nextCursor` of the page before */
        cursor?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            validators: components["schemas"]["Validator"][];
            /** @description Null on the last page */
            nextCursor: string | null;
            /** @description True while what it says of the chain may be out of date, as when the RPC node is away */
            stale: boolean;
          };
        };
      };
    };
  };
  addValidator: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /** @example did:web:agent.example.com */
          validatorDid: string;
          name: string;
          /** @enum {string} */
          type: "safety-auditor" | "platform" | "regulator" | "rating-provider";
          /** @description For a wallet */
          address?: string;
          /** @description For a hook */
          contractAddress?: string;
        };
      };
    };
    responses: {
      /** @description Created */
      201: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            validator: components["schemas"]["Validator"] | null;
            write: components["schemas"]["Write"] | null;
          };
        };
      };
      /** @description Accepted and not yet done: poll `url` */
      202: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["AcceptedWrite"];
        };
      };
    };
  };
  promoteAgent: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        did: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /** @enum {string} */
          targetLevel: "Intern" | "Junior" | "Senior" | "Principal";
          /** @description Kept with the write, off chain */
          justification?: string;
          authorization?: components["schemas"]["Authorization"];
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            agent: components["schemas"]["ChainAgent"];
            write: components["schemas"]["Write"] | null;
          };
        };
      };
      /** @description Accepted and not yet done: poll `url` */
      202: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["AcceptedWrite"];
        };
      };
    };
  };
  activateAgent: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        did: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            agent: components["schemas"]["ChainAgent"];
            write: components["schemas"]["Write"] | null;
          };
        };
      };
      /** @description Accepted and not yet done: poll `url` */
      202: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["AcceptedWrite"];
        };
      };
    };
  };
  setCapabilities: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        did: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          capabilities: string[];
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            agent: components["schemas"]["ChainAgent"];
            write: components["schemas"]["Write"] | null;
          };
        };
      };
      /** @description Accepted and not yet done: poll `url` */
      202: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["AcceptedWrite"];
        };
      };
    };
  };
  requestValidation: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        did: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /** @example did:web:agent.example.com */
          validatorDid: string;
          attestationData: string;
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            agent: components["schemas"]["ChainAgent"];
            write: components["schemas"]["Write"] | null;
          };
        };
      };
      /** @description Accepted and not yet done: poll `url` */
      202: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["AcceptedWrite"];
        };
      };
    };
  };
  setValidatorConsent: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        did: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /** @example did:web:agent.example.com */
          validatorDid: string;
          /** @default true */
          given?: boolean;
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            agent: components["schemas"]["ChainAgent"];
            write: components["schemas"]["Write"] | null;
          };
        };
      };
      /** @description Accepted and not yet done: poll `url` */
      202: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["AcceptedWrite"];
        };
      };
    };
  };
  revokeDelegation: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        did: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            agent: components["schemas"]["ChainAgent"];
            write: components["schemas"]["Write"] | null;
          };
        };
      };
      /** @description Accepted and not yet done: poll `url` */
      202: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["AcceptedWrite"];
        };
      };
    };
  };
  restoreDelegation: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        did: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            agent: components["schemas"]["ChainAgent"];
            write: components["schemas"]["Write"] | null;
          };
        };
      };
      /** @description Accepted and not yet done: poll `url` */
      202: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["AcceptedWrite"];
        };
      };
    };
  };
  transferAgent: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        did: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /** @description Null withdraws the offer */
          newController: string | null;
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            agent: components["schemas"]["ChainAgent"];
            write: components["schemas"]["Write"] | null;
          };
        };
      };
      /** @description Accepted and not yet done: poll `url` */
      202: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["AcceptedWrite"];
        };
      };
    };
  };
  decommissionAgent: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        did: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            agent: components["schemas"]["ChainAgent"];
            write: components["schemas"]["Write"] | null;
          };
        };
      };
      /** @description Accepted and not yet done: poll `url` */
      202: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["AcceptedWrite"];
        };
      };
    };
  };
  recordActions: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          actions: {
            /** @example did:web:agent.example.com */
            agentDid: string;
            success: boolean;
            /** @default 1 */
            count?: number;
          }[];
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            recorded: number;
            agents: number;
            write: components["schemas"]["Write"] | null;
          };
        };
      };
      /** @description Accepted and not yet done: poll `url` */
      202: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["AcceptedWrite"];
        };
      };
    };
  };
  recordVerification: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        did: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          passed: boolean;
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            agent: components["schemas"]["ChainAgent"];
            write: components["schemas"]["Write"] | null;
          };
        };
      };
      /** @description Accepted and not yet done: poll `url` */
      202: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["AcceptedWrite"];
        };
      };
    };
  };
  reportScopeViolation: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        did: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /** @description At most 256 bytes. It goes on chain, for anyone to read. */
          reason: string;
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            agent: components["schemas"]["ChainAgent"];
            write: components["schemas"]["Write"] | null;
          };
        };
      };
      /** @description Accepted and not yet done: poll `url` */
      202: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["AcceptedWrite"];
        };
      };
    };
  };
  reportComplaint: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        did: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /** @description At most 256 bytes. It goes on chain, for anyone to read. */
          reason: string;
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            agent: components["schemas"]["ChainAgent"];
            write: components["schemas"]["Write"] | null;
          };
        };
      };
      /** @description Accepted and not yet done: poll `url` */
      202: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["AcceptedWrite"];
        };
      };
    };
  };
  reportDelegation: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        did: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          valid: boolean;
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            agent: components["schemas"]["ChainAgent"];
            write: components["schemas"]["Write"] | null;
          };
        };
      };
      /** @description Accepted and not yet done: poll `url` */
      202: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["AcceptedWrite"];
        };
      };
    };
  };
  removeValidator: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        did: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            deleted: boolean;
            write: components["schemas"]["Write"] | null;
          };
        };
      };
      /** @description Accepted and not yet done: poll `url` */
      202: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["AcceptedWrite"];
        };
      };
    };
  };
  revokeAttestation: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        did: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /** @example did:web:agent.example.com */
          validatorDid: string;
          authorization: components["schemas"]["Authorization"];
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            agent: components["schemas"]["ChainAgent"];
            write: components["schemas"]["Write"] | null;
          };
        };
      };
      /** @description Accepted and not yet done: poll `url` */
      202: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["AcceptedWrite"];
        };
      };
    };
  };
  suspendAgent: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        did: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /** @description Kept with the write, off chain */
          reason?: string;
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            agent: components["schemas"]["ChainAgent"];
            write: components["schemas"]["Write"] | null;
          };
        };
      };
      /** @description Accepted and not yet done: poll `url` */
      202: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["AcceptedWrite"];
        };
      };
    };
  };
  liftSuspension: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        did: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /** @description Kept with the write, off chain */
          reason?: string;
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            agent: components["schemas"]["ChainAgent"];
            write: components["schemas"]["Write"] | null;
          };
        };
      };
      /** @description Accepted and not yet done: poll `url` */
      202: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["AcceptedWrite"];
        };
      };
    };
  };
  adjustTrustScore: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        /** @description Percent-encode it, as with encodeURIComponent */
        did: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          delta: number;
          /** @description At most 256 bytes. It goes on chain, for anyone to read. */
          reason: string;
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            agent: components["schemas"]["ChainAgent"];
            write: components["schemas"]["Write"] | null;
          };
        };
      };
      /** @description Accepted and not yet done: poll `url` */
      202: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["AcceptedWrite"];
        };
      };
    };
  };
  setAgentProven: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        did: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          proven: boolean;
          /** @description Who was checked. If given, the call fails when the DID has changed hands. */
          holder?: string;
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            proven: boolean;
            write: components["schemas"]["Write"] | null;
          };
        };
      };
      /** @description Accepted and not yet done: poll `url` */
      202: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["AcceptedWrite"];
        };
      };
    };
  };
  reclaimAgentDid: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        did: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /** @description Keep the DID for this account */
          accountId?: string;
          /** @description Keep it for this wallet. With neither, it is free for anyone. */
          address?: string;
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            reclaimed: boolean;
            write: components["schemas"]["Write"] | null;
          };
        };
      };
      /** @description Accepted and not yet done: poll `url` */
      202: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["AcceptedWrite"];
        };
      };
    };
  };
  setOperatorProven: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        did: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          proven: boolean;
          /** @description Who was checked. If given, the call fails when the DID has changed hands. */
          holder?: string;
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            proven: boolean;
            write: components["schemas"]["Write"] | null;
          };
        };
      };
      /** @description Accepted and not yet done: poll `url` */
      202: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["AcceptedWrite"];
        };
      };
    };
  };
  reclaimOperatorDid: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        did: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /** @description Keep the DID for this account */
          accountId?: string;
          /** @description Keep it for this wallet. With neither, it is free for anyone. */
          address?: string;
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            reclaimed: boolean;
            write: components["schemas"]["Write"] | null;
          };
        };
      };
      /** @description Accepted and not yet done: poll `url` */
      202: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["AcceptedWrite"];
        };
      };
    };
  };
  getWrite: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            write: components["schemas"]["Write"];
          };
        };
      };
    };
  };
  listVoids: {
    parameters: {
      query?: {
        limit?: number;
        /** @description The `nextCursor` of the page before */
        cursor?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            /** @description Newest first */
            voids: components["schemas"]["Void"][];
            /** @description Null on the last page */
            nextCursor: string | null;
          };
        };
      };
    };
  };
  voidEvidence: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /**
           * @description One piece, by the id that its answer or a list of evidence gave
           * @example evt_019b76daa8007a3c9f1e5d2b4c6a8e01
           */
          evidenceId?: string;
          /**
           * @description An account's, agent's or reviewer's id. It needs `from`.
           * @example did:web:agent.example.com
           */
          source?: string;
          /**
           * Format: date-time
           * @description The start of the source's span
           */
          from?: string;
          /**
           * Format: date-time
           * @description Its end, which is not part of it. Now, if left out.
           */
          to?: string;
          /**
           * @description Whether the span is of when the source said it, which it cannot backdate, or of when it says that it occurred
           * @default said
           * @enum {string}
           */
          time?: "said" | "occurred";
          /** @description From the import's answer, the audit log, or any of its pieces */
          importId?: string;
          /**
           * @description Why. It is kept with the decision.
           * @example The source's logs do not bear it out
           */
          reason?: string;
        };
      };
    };
    responses: {
      /** @description Created */
      201: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            void: components["schemas"]["Void"];
          };
        };
      };
    };
  };
  undoVoid: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        /** @description The void's id */
        id: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /**
           * @description Why. It is kept with the decision.
           * @example The source's logs do not bear it out
           */
          reason?: string;
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            void: components["schemas"]["Void"];
            /** @description How many pieces count again */
            restored: number;
          };
        };
      };
    };
  };
  getVoid: {
    parameters: {
      query?: {
        limit?: number;
        /** @description The `nextCursor` of the page before */
        cursor?: string;
      };
      header?: never;
      path: {
        /** @description The void's id */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            /** @description Newest first */
            evidence: components["schemas"]["Evidence"][];
            /** @description Null on the last page */
            nextCursor: string | null;
            void: components["schemas"]["Void"];
          };
        };
      };
    };
  };
  listDisputes: {
    parameters: {
      query?: {
        /** @description Only those in this state */
        status?: "open" | "upheld" | "dismissed";
        limit?: number;
        /** @description The `nextCursor` of the page before */
        cursor?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            /** @description Newest first */
            disputes: components["schemas"]["Dispute"][];
            /** @description Null on the last page */
            nextCursor: string | null;
          };
        };
      };
    };
  };
  getDispute: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The dispute's id */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            dispute: components["schemas"]["Dispute"];
          };
        };
      };
    };
  };
  upholdDispute: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        /** @description The dispute's id */
        id: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /**
           * @description Why. It is kept, and the owner can read it.
           * @example The source's logs do not bear it out
           */
          reason?: string;
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            dispute: components["schemas"]["Dispute"];
          };
        };
      };
    };
  };
  dismissDispute: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        /** @description The dispute's id */
        id: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /**
           * @description Why. It is kept, and the owner can read it.
           * @example The source's logs do not bear it out
           */
          reason?: string;
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            dispute: components["schemas"]["Dispute"];
          };
        };
      };
    };
  };
  listReports: {
    parameters: {
      query?: {
        /** @description Only those in this state */
        status?: "open" | "upheld" | "dismissed";
        limit?: number;
        /** @description The `nextCursor` of the page before */
        cursor?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            reports: components["schemas"]["Report"][];
            /** @description Null on the last page */
            nextCursor: string | null;
          };
        };
      };
    };
  };
  getReport: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The report's id */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            report: components["schemas"]["Report"];
          };
        };
      };
    };
  };
  upholdReport: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        /** @description The report's id */
        id: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /**
           * @description Why. It is kept with the decision.
           * @example The source's logs do not bear it out
           */
          reason?: string;
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            report: components["schemas"]["Report"];
          };
        };
      };
    };
  };
  dismissReport: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        /** @description The report's id */
        id: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /**
           * @description Why. It is kept with the decision.
           * @example The source's logs do not bear it out
           */
          reason?: string;
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            report: components["schemas"]["Report"];
          };
        };
      };
    };
  };
  getInbox: {
    parameters: {
      query?: {
        /** @description Only this kind */
        kind?: "report" | "dispute" | "quarantine" | "dead_webhook" | "stuck_write";
        limit?: number;
        /** @description The `nextCursor` of the page before */
        cursor?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            /** @description Oldest first */
            items: components["schemas"]["InboxItem"][];
            /** @description How many of each kind wait, up to 1000 */
            counts: {
              report?: number;
              dispute?: number;
              quarantine?: number;
              dead_webhook?: number;
              stuck_write?: number;
            };
            /** @description Null on the last page */
            nextCursor: string | null;
          };
        };
      };
    };
  };
  listAuditLog: {
    parameters: {
      query?: {
        /** @description A staff member's id or exact name */
        actor?: string;
        /** @description Only what bears on this agent */
        agentId?: string;
        /** @description An operationId, such as banAgent */
        action?: string;
        /** @description Only from this time on */
        from?: string;
        /** @description Only before this time */
        to?: string;
        limit?: number;
        /** @description The `nextCursor` of the page before */
        cursor?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            /** @description Newest first */
            entries: components["schemas"]["AuditEntry"][];
            /** @description Null on the last page */
            nextCursor: string | null;
          };
        };
      };
    };
  };
  listStaff: {
    parameters: {
      query?: {
        limit?: number;
        /** @description The `nextCursor` of the page before */
        cursor?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            /** @description Newest first */
            staff: components["schemas"]["StaffMember"][];
            /** @description Null on the last page */
            nextCursor: string | null;
          };
        };
      };
    };
  };
  addStaff: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /**
           * @description Shown in the audit log
           * @example Night shift
           */
          name: string;
          /**
           * @description An admin may do everything. A moderator decides cases, and cannot touch accounts, weights, staff or the chain.
           * @example moderator
           * @enum {string}
           */
          role: "admin" | "moderator";
        };
      };
    };
    responses: {
      /** @description Created */
      201: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            key: components["schemas"]["Key"];
            /** @description Shown this once */
            apiKey: string;
            staff: components["schemas"]["StaffMember"];
          };
        };
      };
    };
  };
  rotateStaffKey: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        /** @description The staff member's id */
        id: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /**
           * @description How long the old key goes on working
           * @default 0
           */
          overlapSeconds?: number;
        };
      };
    };
    responses: {
      /** @description Created */
      201: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            key: components["schemas"]["Key"];
            /** @description Shown this once */
            apiKey: string;
            staff: components["schemas"]["StaffMember"];
          };
        };
      };
    };
  };
  revokeStaff: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        /** @description The staff member's id */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            staff: components["schemas"]["StaffMember"];
          };
        };
      };
    };
  };
  getPlans: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            plans: {
              free: components["schemas"]["Plan"];
              starter: components["schemas"]["Plan"];
              pro: components["schemas"]["Plan"];
            };
          };
        };
      };
    };
  };
  getUsage: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["Usage"];
        };
      };
    };
  };
  setPublicName: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /** @description Shown to anyone beside the account's evidence */
          publicName: string | null;
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            accountId: string;
            publicName: string | null;
          };
        };
      };
    };
  };
  signUp: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /** @default Unnamed */
          name?: string;
          /** @description Shown to anyone beside the account's evidence */
          publicName?: string;
        };
      };
    };
    responses: {
      /** @description Created */
      201: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            account: components["schemas"]["Account"];
            key: components["schemas"]["Key"];
            /** @description Shown this once */
            apiKey: string;
          };
        };
      };
    };
  };
  listAccounts: {
    parameters: {
      query?: {
        limit?: number;
        /** @description The `nextCursor` of the page before */
        cursor?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            accounts: components["schemas"]["Account"][];
            /** @description Null on the last page */
            nextCursor: string | null;
          };
        };
      };
    };
  };
  createAccount: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          name: string;
          /** @description Shown to anyone beside the account's evidence */
          publicName?: string;
          /** @enum {string} */
          plan: "free" | "starter" | "pro";
          /**
           * @description In place of the plan's numbers
           * @default {}
           */
          limits?: {
            maxAgents?: number;
            maxEventsPerMonth?: number;
            maxChecksPerMonth?: number;
            /** @description A minute */
            eventWrites?: number;
            /** @description A minute */
            scoreReads?: number;
          };
          /** @default false */
          reporter?: boolean;
          /** @description What its evidence counts for, as an anchor. A new account has 1. With null it must earn its weight. */
          weight?: number | null;
          /** @description Whether its word also counts for the agents that it owns, as for a platform that hosts others' agents */
          impartial?: boolean;
        };
      };
    };
    responses: {
      /** @description Created */
      201: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            account: components["schemas"]["Account"];
            key: components["schemas"]["Key"];
            /** @description Shown this once */
            apiKey: string;
          };
        };
      };
    };
  };
  getAccount: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            account: components["schemas"]["Account"];
            usage: components["schemas"]["Usage"];
          };
        };
      };
    };
  };
  updateAccount: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        id: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          name?: string;
          /** @description Shown to anyone beside the account's evidence */
          publicName?: string | null;
          /** @enum {string} */
          plan?: "free" | "starter" | "pro";
          /** @description In place of the plan's numbers */
          limits?: {
            maxAgents?: number;
            maxEventsPerMonth?: number;
            maxChecksPerMonth?: number;
            /** @description A minute */
            eventWrites?: number;
            /** @description A minute */
            scoreReads?: number;
          };
          reporter?: boolean;
          /** @description What its evidence counts for, as an anchor. A new account has 1. With null it must earn its weight. */
          weight?: number | null;
          /** @description Whether its word also counts for the agents that it owns, as for a platform that hosts others' agents */
          impartial?: boolean;
        };
      };
    };
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            account: components["schemas"]["Account"];
          };
        };
      };
    };
  };
  listKeys: {
    parameters: {
      query?: {
        scope?: "full" | "pay";
        limit?: number;
        /** @description The `nextCursor` of the page before */
        cursor?: string;
      };
      header?: never;
      path: {
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            keys: components["schemas"]["Key"][];
            /** @description Null on the last page */
            nextCursor: string | null;
          };
        };
      };
    };
  };
  issueKey: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Created */
      201: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            key: components["schemas"]["Key"];
            /** @description Shown this once */
            apiKey: string;
          };
        };
      };
    };
  };
  rotateKey: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        id: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        "application/json": {
          /**
           * @description How long the old key goes on working
           * @default 0
           */
          overlapSeconds?: number;
        };
      };
    };
    responses: {
      /** @description Created */
      201: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            key: components["schemas"]["Key"];
            /** @description Shown this once */
            apiKey: string;
          };
        };
      };
    };
  };
  revokeKey: {
    parameters: {
      query?: never;
      header?: {
        /** @description A repeat within 24 hours gives the first answer and changes nothing */
        "idempotency-key"?: string;
      };
      path: {
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            key: components["schemas"]["Key"];
          };
        };
      };
    };
  };
  getHealth: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["Health"];
        };
      };
    };
  };
  getDatabaseHealth: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": components["schemas"]["Health"];
        };
      };
    };
  };
  getReadiness: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            ready: boolean;
            chainBlock: number;
            indexedBlock: number | null;
            lagBlocks: number;
            erc8004: components["schemas"]["Erc8004Chain"][];
          };
        };
      };
    };
  };
  getOpenApiDocument: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "application/json": {
            [key: string]: unknown;
          };
        };
      };
    };
  };
  getMetrics: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Done */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          "text/plain": string;
        };
      };
    };
  };
}
