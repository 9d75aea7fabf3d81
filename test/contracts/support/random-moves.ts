import { createWalletClient, custom, hexToBytes, keccak256, toHex, zeroAddress, zeroHash } from "viem";
import { authorizationArg, signAttestation, signRegistration, signRevocation } from "../../../sdk/src/index.ts";

const DAY = 86_400;
const [REGISTERED, ACTIVE, SUSPENDED, DECOMMISSIONED] = [0, 1, 2, 3];
const THRESHOLDS = [0, 60, 80, 90];
const MAX_LIVE_AGENTS = 7;
const CAPABILITIES = ["payments.transfer", "calendar.schedule", "search", 'a "quoted", {odd} \\ one', "x".repeat(64)];
const REASONS = ["", "late delivery", "a\0b", "\0", "späte Lieferung 🚚", "r".repeat(256), "r".repeat(257)];
const INVALID_UTF8 = ["0xff", "0x61c328", "0xeda080", "0x6100f09f"] as const;
const VALIDATOR_KINDS = [
  { attestation: "safety-audit", max: 15 },
  { attestation: "capability-verification", max: 10 },
  { attestation: "compliance-certificate", max: 10 },
  { attestation: "user-rating", max: 10 },
];

/** The moves of a random run. Each call of the returned function makes one, which is one or several steps. */
export function randomMoves({ provider, registry, seed, dice, accounts, agentDids, now, wait, send, read, stepsLeft }) {
  const { between, chance, pick, weighted } = dice;
  const tag = `run-${String(seed).replace(/[^a-z0-9-]/g, (char) => `_${char.charCodeAt(0)}`)}`;
  const [admin] = accounts;
  const owners = accounts.slice(2, 6);
  const validators = [0, 0, 1, 1, 2, 2, 3, 3, 3].map((type, i) => ({
    ...VALIDATOR_KINDS[type],
    type,
    did: `did:web:validator-${i}.${tag}.example`,
    account: accounts[6 + (i % 4)],
  }));
  const auditors = validators.filter(({ type }) => type === 0);
  const raters = validators.filter(({ type }) => type === 3);
  const given = [];
  const ended = new Set();
  let named = 0;

  const wallet = (account) => createWalletClient({ account, transport: custom(provider) });
  const usually = (account) => (chance(0.95) ? account : pick(accounts.slice(2, 10)));
  const capabilities = () => CAPABILITIES.filter(() => chance(0.4));
  const live = () => agentDids.filter((did) => !ended.has(did));
  const operatorOf = (owner) =>
    owners.indexOf(owner) === 0
      ? `did:ethr:${tag}:${owner.toLowerCase()}`
      : `did:web:operator-${owners.indexOf(owner)}.${tag}.example`;

  async function look(did) {
    const [record, { holder }] = await Promise.all([read("getAgent", did), read("getAgentHolding", did)]);
    return {
      ...record,
      did,
      controller: owners.find((owner) => owner.toLowerCase() === holder.toLowerCase()) ?? admin,
    };
  }

  async function register(owner = pick(owners), reusedDid?: string) {
    const name = `agent-${named++}`;
    const forms = [
      `did:web:${tag}.example:${name}`,
      `did:key:Z${tag}${name}`,
      `did:ethr:${tag}:${name}:${owner.toLowerCase()}`,
    ];
    const fields = { agentDid: reusedDid ?? pick(forms), operatorDid: operatorOf(owner), capabilities: capabilities() };
    if (chance(0.6)) return send("registerAgent", owner, ...Object.values(fields));
    const registration = { ...fields, controller: owner, activate: chance(0.7) };
    const signed = await signRegistration(wallet(owner), { registry, ...registration });
    return send("registerAgentBySig", admin, registration, [authorizationArg(signed)]);
  }

  const list = (validator, kind = "addValidator") =>
    send(kind, admin, validator.did, `Validator ${validator.attestation}`, validator.type, validator.account, false);

  async function attest({ did }, validator = pick(validators), score = between(0, validator.max + 1), life?: number) {
    const { account, attestation } = validator;
    const expires = validator.type < 3 && (life !== undefined || chance(0.6));
    const expiresAt = expires ? (await now()) + (life ?? pick([60, DAY, 20 * DAY, 200 * DAY, 4000 * DAY])) : 0;
    const request = {
      agentDid: did,
      validatorDid: validator.did,
      score,
      expiresAt,
      evidenceHash: keccak256(toHex(did)),
    };
    let accepted;
    if (!expires && chance(0.5)) {
      accepted = await send(`addAttestation:${attestation}`, usually(account), did, validator.did, score);
    } else if (chance(0.8)) {
      accepted = await send(`attest:${attestation}`, account, request);
    } else {
      const date = expires ? new Date(expiresAt * 1000) : undefined;
      const signed = await signAttestation(wallet(account), { registry, ...request, expiresAt: date });
      accepted = await send("attestBySig", admin, request, authorizationArg(signed));
    }
    if (accepted) given.push({ did, validator });
  }

  async function review(agent, score = between(0, 6)) {
    const reviewer = await look(pick(live()));
    if (reviewer.trustScore <= 80)
      await send("updateTrustScore", admin, reviewer.did, 85 - reviewer.trustScore, "vetted");
    await attest(agent, { did: reviewer.did, account: reviewer.controller, attestation: "peer-review" }, score);
    return reviewer;
  }

  async function replace(agent, validator = pick(validators), score?: number, life?: number) {
    await send("setValidatorConsent", agent.controller, agent.did, validator.did, score !== undefined || chance(0.8));
    await attest(agent, validator, score, life);
  }

  async function relist(validator, did) {
    await send("removeValidator", admin, validator.did);
    if (chance(0.5)) await wait(between(1, 20 * DAY));
    if (chance(0.7)) await send("pruneAttestation:rating", pick(owners), did, validator.did);
    return list(validator, "addValidator:again");
  }

  async function reclaim({ did }) {
    const claimant = chance(0.8) ? pick(owners) : zeroAddress;
    if (!(await send("reclaimAgentDid", admin, did, claimant))) return;
    ended.add(did);
    for (const entry of given.filter(({ validator }) => validator.did === did)) {
      await send("pruneAttestation:review", pick(owners), entry.did, did);
    }
    if (chance(0.8) && (await register(claimant === zeroAddress ? pick(owners) : claimant, did))) ended.delete(did);
  }

  const batch = (agentDid, successes, failures) => ({ agentDid, successes, failures });

  const setbacks = [
    ({ did }) => send("updateTrustScore", admin, did, -between(1, 40), pick(REASONS)),
    ({ did }) => send("recordVerification:failed", admin, did, false),
    ({ did }) => send("reportScopeViolation", admin, did, pick(REASONS)),
    ({ did }) => send("reportComplaint", admin, did, pick(REASONS)),
    ({ did }) => send("recordActions", admin, [batch(did, between(0, 50), between(1000, 9000))]),
    ({ did }) => send("setAgentState:suspend", admin, did, SUSPENDED),
    ({ did }) => send("reportDelegation:revoke", admin, did, false),
    ({ did, controller }) => send("revokeDelegation", usually(controller), did),
  ];

  /** Chance alone seldom makes a Principal. This puts an agent just above a threshold, and then trips it up. */
  async function career(agent) {
    const { did, controller } = agent;
    const level = pick([1, 2, 3, 3]);
    const [auditor, rater] = [pick(auditors), pick(raters)];
    const life = between(2, 60) * DAY;
    const topUp = async () => {
      const { trustScore } = await look(did);
      await send("updateTrustScore", admin, did, THRESHOLDS[level] + between(0, 1) - trustScore, "review");
    };
    if (agent.state === SUSPENDED) {
      await send("setAgentState:lift", admin, did, ACTIVE);
      await wait(30 * DAY);
    }
    if (agent.state === REGISTERED) await send("setOwnAgentState", controller, did, ACTIVE);
    if (!(await read("isTrusted", did, 0, 0))) {
      await send("restoreDelegation", controller, did);
      await send("reportDelegation:restore", admin, did, true);
    }
    if (agent.totalActions < 5000) await send("recordActions", admin, [batch(did, 5000, between(0, 200))]);
    await replace(agent, auditor, between(10, 15), life);

    const drift = { before: () => send("revokeDelegation", controller, did), trip: () => wait(between(30, 200) * DAY) };
    const fall = pick([
      ...setbacks.map((setback) => ({ trip: () => setback(agent) })),
      { trip: () => wait(life + pick([0, DAY, 90 * DAY])) },
      { trip: () => attest(agent, auditor, between(0, 9)) },
      { trip: () => send("revokeAttestation", auditor.account, did, auditor.did) },
      { trip: () => relist(auditor, did) },
      { before: () => attest(agent, rater, 10), trip: () => relist(rater, did) },
      { ...drift, before: () => attest(agent, auditor, 15, 3000 * DAY).then(drift.before) },
      { trip: () => send("updateTrustScore", admin, did, 100, "exemplary") },
      { trip: () => send("updateTrustScore", admin, did, 100, "exemplary").then(() => wait(life + DAY)) },
    ]);
    await fall.before?.();
    await topUp();
    await send("promoteAgent", level === 1 && chance(0.5) ? admin : controller, did, level);
    await fall.trip();
  }

  async function handOver({ did, controller }) {
    const next = pick(owners);
    await send("proposeController", usually(controller), did, next);
    if (chance(0.8)) await send("acceptController", usually(next), did, operatorOf(next));
  }

  async function disputeOperator() {
    const owner = pick(owners);
    const did = operatorOf(owner);
    if (chance(0.5)) return send("setOperatorProven", admin, did, owner, chance(0.4));
    // It goes back in the end, so that its owner can go on registering.
    if (await send("reclaimOperatorDid", admin, did, pick(owners))) {
      await send("reclaimOperatorDid", admin, did, pick([owner, zeroAddress]));
    }
  }

  async function end({ did, controller }) {
    const accepted = chance(0.5)
      ? await send("decommissionAgent", pick([controller, admin]), did)
      : await send("setAgentState:decommission", pick([controller, admin]), did, DECOMMISSIONED);
    if (accepted) ended.add(did);
    if (!accepted || chance(0.4)) return;
    await wait(between(1, 90) * DAY);
    await send("reportComplaint:mark", admin, did, "found out later");
  }

  /** An agent near 100 gets points, something happens, and they are taken back. */
  async function giveAndTake(agent) {
    const { did, trustScore } = agent;
    const validator = pick(validators);
    await send("updateTrustScore", admin, did, between(96, 100) - trustScore, "");
    await attest(agent, validator, validator.max);
    await pick([() => {}, () => pick(setbacks)(agent), () => wait(between(18, 90) * DAY)])();
    if (chance(0.5)) return send("revokeAttestation", validator.account, did, validator.did);
    const signed = await signRevocation(wallet(validator.account), {
      registry,
      agentDid: did,
      validatorDid: validator.did,
    });
    return send("revokeAttestationBySig", admin, did, validator.did, authorizationArg(signed));
  }

  async function holdBack({ did }) {
    const validator = pick(raters);
    const request = { agentDid: did, validatorDid: validator.did, score: 10, expiresAt: 0, evidenceHash: zeroHash };
    const call = { registry, ...request, expiresAt: undefined, nonceKey: BigInt(between(0, 2)) };
    const signed = await signAttestation(wallet(validator.account), call);
    await send("addAttestation:user-rating", validator.account, did, validator.did, 7);
    const voided = chance(0.5)
      ? await send("revokeAttestation", validator.account, did, validator.did)
      : await relist(validator, did);
    if (voided) await send("attestBySig:void", admin, request, authorizationArg(signed));
  }

  async function disgrace(agent) {
    const { did } = await review(agent, between(1, 5));
    await pick(setbacks.slice(-3))(await look(did));
    await send("pruneAttestation:barred", pick(owners), agent.did, did);
  }

  async function duringPause(agent) {
    // A run must not end paused.
    if (stepsLeft() < 5) return;
    await send("pause", admin);
    for (const move of [
      pick(setbacks),
      pick([revoke, attest]),
      ({ did }) => send("recordAction", admin, did, chance(0.5)),
    ])
      await move(agent);
    await send("unpause", admin);
  }

  function revoke() {
    const { did, validator } = pick(given.slice(-12)) ?? { did: agentDids[0], validator: validators[0] };
    return send("revokeAttestation", usually(validator.account), did, validator.did);
  }

  const moves = [
    [22, career],
    [10, (agent) => pick(setbacks)(agent)],
    [8, () => wait(pick([between(1, 600), between(1, 48) * 3600, between(2, 20) * DAY, between(1, 4) * 30 * DAY]))],
    [6, ({ did }) => send("recordAction", usually(admin), did, chance(0.8))],
    [
      3,
      () =>
        send(
          "recordActions",
          admin,
          [1, 2, 3].map(() => batch(pick(live()), between(0, 400), between(0, 9))),
        ),
    ],
    [8, ({ did }) => send("recordVerification:passed", usually(admin), did, true)],
    [3, ({ did }) => send("updateTrustScore", usually(admin), did, between(-128, 127), pick(REASONS))],
    [2, ({ did }) => send("reportComplaint:invalid-utf8", admin, did, hexToBytes(pick(INVALID_UTF8)))],
    [3, ({ did, controller }) => send("setAgentState:activate", usually(controller), did, ACTIVE)],
    [2, ({ did }) => send("setAgentState:lift", admin, did, pick([ACTIVE, ACTIVE, REGISTERED]))],
    [3, ({ did, controller }) => send("promoteAgent", usually(controller), did, between(0, 3))],
    [1, ({ did, controller }) => send("restoreDelegation", usually(controller), did)],
    [1, ({ did }) => send("reportDelegation:restore", admin, did, true)],
    [14, (agent) => attest(agent)],
    [3, (agent) => replace(agent)],
    [7, (agent) => review(agent)],
    [3, async (agent) => reclaim(await review(agent, between(1, 5)))],
    [3, revoke],
    [2, ({ did }) => relist(pick(validators), did)],
    [5, ({ did }) => send("refresh", pick(owners), did)],
    [2, ({ did, controller }) => send("setCapabilities", usually(controller), did, capabilities())],
    [2, handOver],
    [2, ({ did, controller }) => send("setAgentProven", admin, did, controller, chance(0.4))],
    [3, disputeOperator],
    [1, reclaim],
    [4, end],
    [6, giveAndTake],
    [2, holdBack],
    [3, disgrace],
    [3, duringPause],
  ] as const;

  let opened = false;
  return async function nextMove() {
    if (!opened) for (const validator of validators) await list(validator);
    opened = true;
    if (live().length < 3 || (live().length < MAX_LIVE_AGENTS && chance(0.2))) return register();
    const agent = await look(pick(chance(0.95) ? live() : agentDids));
    if (agent.state === undefined) return send("recordAction", admin, agent.did, true);
    return weighted(moves)(agent);
  };
}
