// The requests that the API page starts from. One that is not here is made from its schema's examples.

export interface Sample {
  parameters?: Record<string, string | number>;
  /** Text is sent as it is. */
  body?: unknown;
  /** What the reader must supply, since no fixed sample can have it. */
  needs?: string;
}

export const AGENT = "did:web:agent.example.com";
const OPERATOR = "did:web:operator.example.com";
const VALIDATOR = "did:web:auditor.example.com";
const SOURCE = "did:web:reviewer.example.com";
const WALLET = "0x00000000000000000000000000000000000a11ce";
/** Its private half was thrown away. */
const PUBLIC_KEY = { kty: "OKP", crv: "Ed25519", x: "K6fcGgSwy-w_w4OjLvsHEhgAjriswBCSb2fQ50wRW0c" };
const FILE = { name: "Forecaster", services: [{ name: "MCP", endpoint: "https://agent.example.com/mcp" }] };

const AUTHORIZATION = { signer: WALLET, nonce: "1", deadline: 4_102_444_800, signature: `0x${"00".repeat(65)}` };
const STATEMENT = [{ alg: "EdDSA" }, { iss: "provider.example.com", sub: AGENT, exp: 4_102_444_800 }, "unsigned"]
  .map((part) => Buffer.from(JSON.stringify(part)).toString("base64url"))
  .join(".");
const SIGNED_BY_VALIDATOR = "Replace `authorization` with one that the validator has signed, as the SDK does.";
const SIGNED_BY_AGENT = "The agent must sign this request, which this page cannot do. The SDK's signer can.";

export const SAMPLES: Record<string, Sample> = {
  askPayment: { body: { url: "https://api.example.com/weather", amountUsd: 0.01 } },
  endPayment: { body: { result: "delivered", charged: true } },
  changeSeller: { body: { seller: "https://api.example.com", limitUsd: 5 } },
  setSpendingPolicy: { body: { riskPerDayUsd: 25 } },
  capPayKey: { body: { perDayUsd: 10 } },
  getVerdict: { parameters: { agentId: AGENT } },
  checkPayment: { body: { agentId: AGENT, amountUsd: 25 } },
  preflightPayment: { body: { agentId: AGENT, amountUsd: 25 } },

  setAnchor: { parameters: { id: SOURCE }, body: { weight: 0.5 } },
  getSource: { parameters: { id: SOURCE } },
  importEvidence: { body: `source,agentId,kind\n${SOURCE},${AGENT},positive\n` },
  voidEvidence: { body: { source: SOURCE, from: "2020-01-01T00:00:00Z", reason: "Its key was stolen." } },
  createWebhook: { body: { url: "https://example.com/hooks/trust", events: ["verdict.changed", "payment.review"] } },

  createProfile: {
    body: { agentId: AGENT, name: "Forecaster", description: "Forecasts the weather.", intents: ["weather.forecast"] },
  },
  updateProfile: { body: { description: "Forecasts the weather, up to ten days ahead." } },
  approveClaim: { body: { agentId: "did:web:claimed.example.com", accountId: "acct_admin" } },
  bindKey: { needs: SIGNED_BY_AGENT },
  createChallenge: { needs: SIGNED_BY_AGENT },
  answerChallenge: { body: { answers: ["0"] }, needs: SIGNED_BY_AGENT },
  addStatement: {
    body: { jws: STATEMENT },
    needs: "Replace `jws` with a statement that a provider has signed.",
  },
  registerProvider: { body: { domain: "provider.example.com", name: "Example Provider", keys: [PUBLIC_KEY] } },
  replaceProviderKeys: { body: { keys: [PUBLIC_KEY] } },

  endorseAgent: { body: { message: "Its forecasts have been right all year." } },
  reportAgent: { body: { reason: "It charged twice for one forecast." } },
  giveFeedback: { body: { agentId: AGENT, success: true, rating: 0.9, latencyMs: 400 } },
  quarantineAgent: { body: { reason: "Several customers say that it charges twice." } },
  banAgent: { body: { reason: "It charges twice." } },
  listErc8004Feedback: { parameters: { id: "" } },
  searchAgents: { body: { query: "weather forecast" } },
  inspectRegistrationFile: { body: { uri: `data:application/json;base64,${btoa(JSON.stringify(FILE))}` } },

  setPolicy: { body: { requiredTier: 1 } },
  setTierThreshold: { parameters: { tier: 1 }, body: { threshold: 0.25 } },
  setWeights: { body: { identity: 0.3, config: 0.2, behavior: 0.5 } },
  reportTraffic: {
    body: { visits: [{ endpoint: "GET /forecast", agentId: AGENT, verificationLevel: "unverified", allowed: true }] },
  },

  registerAgent: { body: { agentDid: AGENT, operatorDid: OPERATOR, activate: false } },
  addValidator: { body: { validatorDid: VALIDATOR, name: "Example Auditor", type: "safety-auditor", address: WALLET } },
  removeValidator: { parameters: { did: VALIDATOR } },
  attest: { body: { validatorDid: VALIDATOR, score: 10, authorization: AUTHORIZATION }, needs: SIGNED_BY_VALIDATOR },
  revokeAttestation: { body: { validatorDid: VALIDATOR, authorization: AUTHORIZATION }, needs: SIGNED_BY_VALIDATOR },
  requestValidation: {
    body: { validatorDid: VALIDATOR, attestationData: "0x01" },
    needs: "Name a validator that is a hook contract, and give the data that it asks for.",
  },
  setValidatorConsent: { body: { validatorDid: VALIDATOR, given: true } },
  promoteAgent: { body: { targetLevel: "Junior" } },
  setCapabilities: { body: { capabilities: ["weather.forecast"] } },
  transferAgent: { body: { newController: WALLET } },
  reportScopeViolation: { body: { reason: "It read files outside its folder." } },
  reportComplaint: { body: { reason: "It charged twice for one forecast." } },
  adjustTrustScore: { body: { delta: -5, reason: "A complaint was upheld." } },
  setOperatorProven: { parameters: { did: OPERATOR } },
  reclaimOperatorDid: { parameters: { did: OPERATOR } },

  setPublicName: { body: { publicName: "Example Marketplace" } },
  createAccount: { body: { name: "Example Marketplace", plan: "starter" } },
  updateAccount: { body: { plan: "pro" } },
  callMcp: { body: { jsonrpc: "2.0", id: 1, method: "tools/list" } },
};
