import { as, curator, ethers, Level, now, owner, registry, State, validator } from "./chain.ts";

export const AGENT = "did:web:example.com:agent";
export const PEER = "did:web:example.com:peer";
export const AUDITOR = "did:web:auditor.example";
export const PLATFORM = "did:web:platform.example";
export const REGULATOR = "did:web:regulator.example";
export const RATER = "did:web:rater.example";

export const operatorOf = (account) => `did:web:operator.example:${account.address}`;
export const walletDid = (account) => `did:ethr:${account.address.toLowerCase()}`;
export const scoreOf = async (did = AGENT) => Number((await registry.getAgent(did)).trustScore);
export const levelOf = async (did = AGENT) => Number((await registry.getAgent(did)).autonomy);
export const register = (did = AGENT, account = owner) =>
  as(account).registerAgent(did, operatorOf(account), ["search"]);
export const act = (successes: number, failures = 0, did = AGENT) =>
  registry.recordActions([[did, successes, failures]]);
export const setScore = async (score: number, did = AGENT) =>
  registry.updateTrustScore(did, score - (await scoreOf(did)), "");

export async function activeAgent(did = AGENT, account = owner) {
  await register(did, account);
  await as(account).setAgentState(did, State.Active);
}

/** Lists one validator of each type, all with the `validator` account. */
export async function listValidators() {
  for (const [type, did] of [AUDITOR, PLATFORM, REGULATOR, RATER].entries()) {
    await as(curator).addValidator(did, "Validator", type, validator, false);
  }
}

/** Attests `AGENT` for `life` seconds and returns the expiry. */
export async function attestFor(life: number, validatorDid: string, score: number) {
  const expiresAt = (await now()) + life;
  await as(validator).attest([AGENT, validatorDid, score, expiresAt, ethers.ZeroHash]);
  return expiresAt;
}

/** Gives `AGENT` 5,000 good actions, this score and this level. A Principal needs its audit first. */
export async function raise(level: number, score: number) {
  await act(5000);
  await setScore(score);
  if (level > Level.Intern) await as(owner).promoteAgent(AGENT, level);
}
