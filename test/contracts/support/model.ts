const DAY = 86_400;
const TICK = 6 * 3600;
const [ACTIVE, SUSPENDED, DECOMMISSIONED] = [1, 2, 3];
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const sum = (values) => [...values].reduce((total, value) => total + value, 0);

/**
 * The rules, worked out from accepted calls alone, sharing no code with the contracts or the SDK. Where they solve for
 * what time does between two writes, this walks through it tick by tick.
 */
export class Model {
  agents = new Map();
  validators = new Map();
  accounts = new Map();
  time = 0;
  paused = false;
  /** The agents whose score the last call raised. */
  raised = [];

  apply({ time, accepted, from, functionName, args }) {
    for (const agent of this.agents.values()) agent.passTime(time);
    this.time = time;
    const before = new Map([...this.agents].map(([did, agent]) => [did, agent.score]));
    if (accepted && functionName) this.call(from.toLowerCase(), functionName, args);
    for (const agent of this.agents.values()) agent.settle();
    this.raised = [...this.agents].filter(([did, agent]) => agent.score > before.get(did)).map(([did]) => did);
  }

  /** Whether the DID names a wallet, and any DID of that wallet is barred. */
  hasBarredWallet(did) {
    const walletOf = (id) => /^did:(?:ethr|pkh):.*(0x[0-9a-f]{40})$/.exec(id)?.[1];
    const isBarred = ({ state, revokers }) => state >= SUSPENDED || revokers.size > 0;
    const wallet = walletOf(did);
    return !!wallet && [...this.agents].some(([other, agent]) => walletOf(other) === wallet && isBarred(agent));
  }

  call(from, name, args) {
    const [first, second, third] = args;
    const agent = this.agents.get(first);
    const attest = ({ agentDid, validatorDid, score, expiresAt }) =>
      this.agents.get(agentDid).attest(validatorDid, this.validators.get(validatorDid), score, expiresAt);
    const withdraw = () => agent.withdraw(second);
    const effects = {
      pause: () => (this.paused = true),
      unpause: () => (this.paused = false),
      registerAgent: () => this.agents.set(first, new ModelAgent(this.time, 0)),
      registerAgentBySig: () => this.agents.set(first.agentDid, new ModelAgent(this.time, Number(first.activate))),
      reclaimAgentDid: () => this.agents.delete(first),
      addValidator: () => (this.validators.set(first, third), this.accounts.set(first, args[3].toLowerCase())),
      acceptController: () => this.accounts.forEach((account, did) => account === from && agent.withdraw(did)),
      removeValidator: () => (this.accounts.delete(first), this.agents.forEach((each) => each.unseat(first))),
      addAttestation: () => attest({ agentDid: first, validatorDid: second, score: third }),
      attest: () => attest(first),
      attestBySig: () => attest(first),
      revokeAttestation: withdraw,
      pruneAttestation: withdraw,
      revokeAttestationBySig: withdraw,
      recordAction: () => agent.act(Number(second), Number(!second)),
      recordActions: () =>
        first.forEach((entry) => this.agents.get(entry.agentDid).act(entry.successes, entry.failures)),
      recordVerification: () => agent.verify(second),
      updateTrustScore: () => agent.adjust(second),
      reportScopeViolation: () => agent.adjust(-15),
      reportComplaint: () => agent.adjust(-5),
      reportDelegation: () => agent.delegate("reporter", second),
      revokeDelegation: () => agent.delegate("controller", false),
      restoreDelegation: () => agent.delegate("controller", true),
      setAgentState: () => agent.enter(second),
      setOwnAgentState: () => agent.enter(second),
      decommissionAgent: () => agent.enter(DECOMMISSIONED),
      promoteAgent: () => (agent.level = second),
    };
    effects[name]?.();
  }
}

class ModelAgent {
  level = 0;
  actions = 0;
  successes = 0;
  checks = 0;
  passes = 0;
  adjustment = 0;
  // Attestation points that would have put the score above 100.
  idle = 0;
  // Those of them that a fall of the score has caught there, each by the total that it would make.
  forfeited = new Set();
  lastAttested = 0;
  age = 0;
  delegatedFor = 0;
  lastSuspended = -Infinity;
  revokers = new Set();
  seats = new Map();
  reviews = new Map();
  ratings = new Map();

  constructor(time, state) {
    Object.assign(this, { born: time, time, state });
  }

  get base() {
    const { age } = this;
    const terms = [
      [25 * this.passes, Math.max(this.checks, 10)],
      age === 0 ? [20, 1] : [20 * this.delegatedFor, age],
      [10 * Math.min(age, 180 * DAY), 180 * DAY],
      [20 * this.successes, Math.max(this.actions, 10)],
    ].map((pair) => pair.map(BigInt));
    const [top, bottom] = terms.reduce(([a, b], [c, d]) => [a * d + c * b, b * d]);
    return Number(top / bottom);
  }

  get attested() {
    const seats = sum([...this.seats.values()].map((seat) => seat.score));
    const votes = Math.min(sum(this.reviews.values()), 10) + clamp(sum(this.ratings.values()), -5, 5);
    return clamp(seats + votes, -5, 25);
  }

  get score() {
    return clamp(this.base + this.adjustment + this.attested - this.idle, 0, 100);
  }

  passTime(until) {
    while (this.time < until) {
      const edges = [this.born + 180 * DAY, ...[...this.seats.values()].flatMap(({ end }) => [end - 1, end])];
      // Only a falling score can hide a dip between two edges.
      const tick = this.revokers.size > 0 && this.level > 0 ? this.time + TICK : until;
      const next = Math.min(until, tick, ...edges.filter((edge) => edge > this.time));
      const aged = this.state === DECOMMISSIONED ? 0 : next - this.time;
      this.age += aged;
      if (this.revokers.size === 0) this.delegatedFor += aged;
      this.time = next;
      for (const [type, { end }] of this.seats) if (end <= next) this.seats.delete(type);
      this.settle();
    }
  }

  settle() {
    this.adjust(0);
    const { score } = this;
    const meets = [true, score >= 60, score >= 80, score >= 90 && this.seats.get(0)?.score >= 10];
    if (meets[this.level] && this.state !== SUSPENDED) return;
    this.level = this.state === ACTIVE && this.time >= this.lastSuspended + 30 * DAY ? meets.lastIndexOf(true) : 0;
  }

  adjust(delta) {
    const { base, attested } = this;
    const gained = attested - this.lastAttested;
    this.lastAttested = attested;
    const excess = () => Math.max(0, base + this.adjustment + attested - this.idle - 100);
    if (gained < 0) this.idle = Math.max(this.forfeitedUpTo(attested), this.idle + gained);
    if (gained > 0) this.idle += this.forfeitedUpTo(attested) - this.forfeitedUpTo(attested - gained);
    if (gained > 0) this.idle += excess();
    this.adjustment = Math.max(this.adjustment + delta, Math.min(this.adjustment, this.idle - 100));
    this.idle += clamp(attested - this.idle, 0, excess());
    this.adjustment -= excess();
    if (delta < 0) this.forfeit();
  }

  forfeitedUpTo(points) {
    return [...this.forfeited].filter((total) => total <= points).length;
  }

  forfeit() {
    for (let total = this.attested; this.forfeitedUpTo(this.attested) < this.idle; total--) this.forfeited.add(total);
  }

  act(successes, failures) {
    this.successes += successes;
    this.actions += successes + failures;
    this.settle();
  }

  verify(passed) {
    this.checks++;
    if (passed) this.passes++;
    else this.adjust(-5);
  }

  delegate(party, valid) {
    if (!valid && this.revokers.size === 0) this.adjust(-10);
    if (valid) this.revokers.delete(party);
    else this.revokers.add(party);
  }

  enter(state) {
    if (this.state === SUSPENDED) this.lastSuspended = this.time;
    if (state === SUSPENDED) this.adjust(-20);
    this.state = state;
  }

  attest(by, validatorType, score, expiresAt) {
    if (this.score < 100) this.forfeit();
    if (validatorType === undefined) this.reviews.set(by, score);
    else if (validatorType === 3) this.ratings.set(by, score - 5);
    else this.seats.set(validatorType, { by, score, end: expiresAt || this.time + 365 * DAY });
  }

  withdraw(by) {
    const stands =
      this.reviews.has(by) || this.ratings.has(by) || [...this.seats.values()].some((seat) => seat.by === by);
    if (stands && this.score < 100) this.forfeit();
    for (const votes of [this.reviews, this.ratings]) votes.delete(by);
    this.unseat(by);
    this.settle();
  }

  unseat(by) {
    for (const [type, seat] of this.seats) if (seat.by === by) this.seats.delete(type);
  }
}
