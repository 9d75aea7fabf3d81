import { expect } from "chai";
import { activeAgent, AGENT, AUDITOR, operatorOf } from "./support/agents.ts";
import {
  admin,
  as,
  curator,
  ethers,
  guardian,
  id,
  other,
  owner,
  refused,
  registry,
  relayer,
  reporter,
  resetChain,
  stranger,
  validator,
} from "./support/chain.ts";

const ROLES = {
  admin: ethers.ZeroHash,
  curator: id("CURATOR_ROLE"),
  guardian: id("GUARDIAN_ROLE"),
  reporter: id("REPORTER_ROLE"),
};
const CALLS = {
  admin: [
    ["grantRole", ROLES.reporter, stranger],
    ["revokeRole", ROLES.guardian, guardian],
    ["upgradeToAndCall", stranger, "0x"],
    ["acceptAdminRole"],
  ],
  curator: [
    ["addValidator", AUDITOR, "x", 0, validator, false],
    ["removeValidator", AUDITOR],
    ["setAgentProven", AGENT, owner, true],
    ["setOperatorProven", operatorOf(owner), owner, true],
    ["reclaimAgentDid", AGENT, other],
    ["reclaimOperatorDid", operatorOf(owner), other],
  ],
  guardian: [["pause"], ["unpause"]],
  reporter: [
    ["recordAction", AGENT, true],
    ["recordActions", [[AGENT, 1, 0]]],
    ["updateTrustScore", AGENT, 1, ""],
    ["recordVerification", AGENT, true],
    ["reportScopeViolation", AGENT, ""],
    ["reportComplaint", AGENT, ""],
    ["reportDelegation", AGENT, false],
  ],
};

describe("roles", () => {
  beforeEach(async () => {
    await resetChain();
    await activeAgent();
  });

  it("all go to the admin, and all but admin to the relayer", async () => {
    const held = (account) => Promise.all(Object.values(ROLES).map((role) => registry.hasRole(role, account)));
    expect(await held(admin)).to.deep.equal([true, true, true, true]);
    expect(await held(relayer)).to.deep.equal([false, true, true, true]);
  });

  for (const [role, calls] of Object.entries(CALLS)) {
    for (const [name, ...args] of calls) {
      it(`keep ${name} to the ${role}`, async () => {
        const otherRoles = Object.entries({ curator, guardian, reporter }).filter(([held]) => held !== role);
        for (const account of [owner, stranger, ...otherRoles.map(([, holder]) => holder)]) {
          await refused(as(account)[name](...args), "AccessControlUnauthorizedAccount", account, ROLES[role]);
        }
      });
    }
  }

  for (const name of ["renounceRole", "revokeRole"]) {
    it(`keep their last admin through ${name}`, async () => {
      const leave = (account) => as(account)[name](ROLES.admin, account);
      for (const account of [admin, ethers.ZeroAddress, registry, validator])
        await registry.grantRole(ROLES.admin, account);
      await registry.revokeRole(ROLES.admin, stranger);
      await refused(leave(admin), "LastAdmin", admin);
      await registry[name](ROLES.curator, admin);

      await registry.grantRole(ROLES.admin, other);
      await refused(leave(admin), "LastAdmin", admin);
      await expect(as(other).acceptAdminRole()).to.emit(registry, "AdminAccepted").withArgs(other);
      await as(other).acceptAdminRole();
      await expect(leave(admin)).to.emit(registry, "RoleRevoked");
      await refused(leave(other), "LastAdmin", other);
    });
  }

  it("work for a new admin at once, whose first act accepts", async () => {
    await registry.grantRole(ROLES.admin, other);
    await as(other).revokeRole(ROLES.admin, admin);
    await as(other).grantRole(ROLES.admin, admin);
    await refused(as(other).renounceRole(ROLES.admin, other), "LastAdmin", other);
  });

  it("end when the admin revokes them, and are not gained through multicall", async () => {
    await registry.revokeRole(ROLES.reporter, reporter);
    const call = registry.interface.encodeFunctionData("recordAction", [AGENT, true]);
    await refused(as(reporter).multicall([call]), "AccessControlUnauthorizedAccount", reporter, ROLES.reporter);
  });
});
