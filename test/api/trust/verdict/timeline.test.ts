import { expect } from "chai";
import { decide, pathOf } from "../../../support/agents.ts";
import { report, scoreOf } from "../../../support/events.ts";
import { allPages, anyone, newAccount, newAgentId, refused, times } from "../../../support/http.ts";
import { watch } from "../../../support/receiver.ts";
import { useStack } from "../../../support/stack.ts";

describe("an agent's timeline", () => {
  useStack();
  const timelineOf = async (agentId) => (await allPages(anyone, pathOf(agentId, "/timeline"), "timeline", 3)).reverse();

  it("has each change of level, with the reasons that held then", async () => {
    const [account, agentId, seen] = [await newAccount(), newAgentId(), []];
    await refused(anyone.get(pathOf(agentId, "/timeline")), 404, "agent_not_found");
    for (const act of [
      () => report(account, agentId),
      () => decide("ban", agentId),
      () => decide("reactivate", agentId),
    ]) {
      await act();
      seen.push((await scoreOf(account, agentId)).verdict);
      await report(account, agentId);
    }
    const timeline = await timelineOf(agentId);
    expect(timeline.map(({ level, reasons }) => ({ level, reasons }))).to.deep.equal(seen);
    expect(timeline.map(({ sequence, previousLevel }) => [sequence, previousLevel])).to.deep.equal([
      [1, "unknown"],
      [2, "fair"],
      [3, "barred"],
    ]);
  });

  it("is one unbroken chain under concurrent changes, which webhooks can put in order", async () => {
    const [account, agentId] = [await newAccount(), newAgentId()];
    const hook = await watch(account, { agentIds: [agentId], events: ["verdict.changed"] });
    await report(account, agentId);
    await times(12, (index) => decide(index % 2 ? "reactivate" : "ban", agentId));
    const timeline = await timelineOf(agentId);
    expect(timeline.length).to.be.above(1);
    for (const [index, entry] of timeline.entries())
      expect(entry).to.include({ sequence: index + 1, previousLevel: timeline[index - 1]?.level ?? "unknown" });
    const told = (await hook.all()).toSorted((a, b) => a.sequence - b.sequence);
    expect(
      told.map(({ sequence, timestamp: createdAt, previousLevel, level, reasons }) => ({
        sequence,
        createdAt,
        previousLevel,
        level,
        reasons,
      })),
    ).to.deep.equal(timeline);
  });
});
