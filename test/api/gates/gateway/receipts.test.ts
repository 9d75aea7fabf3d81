import { hash } from "node:crypto";
import { expect } from "chai";
import { addReceipt, claim, pathOf } from "../../../support/agents.ts";
import { allPages, answered, client, newAccount, newAgentId, times } from "../../../support/http.ts";
import { stack, useStack } from "../../../support/stack.ts";

describe("receipts", () => {
  useStack();
  let account, agentId;
  beforeEach(async () => ([account, agentId] = [await newAccount(), newAgentId()]));
  const verify = () => answered(account.get(pathOf(agentId, "/receipts/verify")));
  const tamper = (statement) => stack.sql.query(`${statement} and account_id = $1`, [account.id]);

  it("form one chain when 100 arrive at once on two replicas", async () => {
    const replica = await stack.startReplica();
    await times(100, (index) => addReceipt(index % 2 ? account : client(account.key, replica.url), agentId));
    await replica.stop();
    const receipts = await allPages(account, pathOf(agentId, "/receipts"), "receipts", 30);
    expect(receipts.map(({ previousHash }) => previousHash)).to.deep.equal([
      ...receipts.slice(1).map(({ receiptHash }) => receiptHash),
      null,
    ]);
    expect(await verify()).to.include({ valid: true, length: 100, brokenAt: null });
  });

  for (const [change, brokenAt, ...statements] of [
    ["an edited row", 2, "update app.receipt set result = 'success' where sequence = 2"],
    ["an edited time", 3, "update app.receipt set timestamp = timestamp - interval '1 ms' where sequence = 3"],
    ["a forged signature", 1, "update app.receipt set signature = receipt_hash where sequence = 1"],
    ["a deleted row", 2, "delete from app.receipt where sequence = 2"],
    ["a deleted last row", 4, "delete from app.receipt where sequence = 4"],
    ["all rows deleted", 1, "delete from app.receipt where true"],
    [
      "reordered rows",
      2,
      "update app.receipt set sequence = -sequence where sequence in (2, 3)",
      "update app.receipt set sequence = 5 + sequence where sequence < 0",
    ],
    ["an edited total", 5, "update app.receipt_chain set earned = 100 where true"],
  ])
    it(`show ${change}, also after another receipt`, async () => {
      await times(4, () => addReceipt(account, agentId, "violation"));
      for (const statement of statements) await tamper(statement);
      expect(await verify()).to.include({ valid: false, brokenAt });
      await addReceipt(account, agentId);
      expect((await verify()).valid).to.equal(false);
    });

  it("can go on after the record of the chain's end was deleted, which stays visible", async () => {
    await times(2, () => addReceipt(account, agentId));
    await tamper("delete from app.receipt_chain where true");
    expect(await addReceipt(account, agentId, "violation")).to.include({ sequence: 3 });
    expect(await verify()).to.include({ valid: false, length: 3 });
  });

  it("are written while the profile and the settings change", async () => {
    await answered(claim(account, agentId), 201);
    await times(15, (index) =>
      Promise.all([
        addReceipt(account, agentId),
        answered(account.patch(pathOf(agentId), { configHash: `c${index}` })),
        answered(account.put("/v1/tiers/1", { threshold: 0.11 + index / 100 })),
      ]),
    );
    expect(await verify()).to.include({ valid: true, length: 15 });
  });

  it("have a hash that their holder can check", async () => {
    await addReceipt(account, agentId);
    const { sequence, id, action, result, timestamp, previousHash, receiptHash } = await addReceipt(account, agentId);
    expect(
      hash("sha256", JSON.stringify([account.id, agentId, sequence, id, action, result, timestamp, previousHash])),
    ).to.equal(receiptHash);
  });
});
