import { expect } from "chai";
import { network } from "hardhat";
import registryModule from "../../../ignition/modules/Registry.ts";

export const DAY = 86_400;
export const State = { Registered: 0, Active: 1, Suspended: 2, Decommissioned: 3 };
export const Level = { Intern: 0, Junior: 1, Senior: 2, Principal: 3 };
export const Proof = { Claimed: 0, Curator: 1, Wallet: 2 };
export const Party = { Controller: 0, Reporter: 1 };
export const Kind = { Audit: 0, Capability: 1, Compliance: 2, Review: 3, Rating: 4 };

const connection = await network.create();
export const { ethers, networkHelpers, provider } = connection;
export const [admin, relayer, owner, other, stranger, validator, rival, reporter, guardian, curator] =
  await ethers.getSigners();

/** The proxy, connected to the admin. Each other role also has an account that holds nothing else. */
export const { registry } = await connection.ignition.deploy(registryModule, {
  parameters: { Registry: { relayer: relayer.address } },
});
for (const [role, account] of Object.entries({
  REPORTER_ROLE: reporter,
  GUARDIAN_ROLE: guardian,
  CURATOR_ROLE: curator,
})) {
  await registry.grantRole(ethers.id(role), account);
}
const deployed = await networkHelpers.takeSnapshot();

/** Puts the chain back to just after the deployment. */
export const resetChain = () => deployed.restore();
export const as = (account) => registry.connect(account);
export const id = (did: string) => ethers.id(did);
export const now = () => networkHelpers.time.latest();
export const wait = (seconds: number) => networkHelpers.time.increase(seconds);
export const waitUntil = (time: number) => networkHelpers.time.increaseTo(time);
export const nextBlockAt = (time: number) => networkHelpers.time.setNextBlockTimestamp(time);

/** Asserts the custom error, and its arguments if any are given. */
export function refused(call, error: string, ...args: unknown[]) {
  const assertion = expect(call).to.be.revertedWithCustomError(registry, error);
  return args.length > 0 ? assertion.withArgs(...args) : assertion;
}

/** The registry's events in a transaction, each as its name and then its arguments. */
export async function eventsOf(call) {
  const { logs } = await (await call).wait();
  return logs
    .filter((log) => log.address === registry.target)
    .map((log) => registry.interface.parseLog(log))
    .map(({ name, args }) => [name, ...args.toArray(true).map((arg) => (typeof arg === "bigint" ? Number(arg) : arg))]);
}
