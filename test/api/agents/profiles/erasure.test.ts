import { expect } from "chai";
import { claim, keyedAgent, overview, pathOf } from "../../../support/agents.ts";
import { report } from "../../../support/events.ts";
import { eventually } from "../../../support/eventually.ts";
import { answered, newAccount, newAgentId, refused, times, unique } from "../../../support/http.ts";
import { mailsTo } from "../../../support/mail.ts";
import { stack, useStack } from "../../../support/stack.ts";

describe("erasure", () => {
  useStack();
  async function tablesHolding(text) {
    const { rows } = await stack.sql.query(
      "select format('%I.%I', schemaname, tablename) as name from pg_tables where schemaname !~ '^(pg_|information_schema)'",
    );
    expect(rows.some(({ name }) => name.startsWith("pgboss."))).to.equal(true);
    const holding = [];
    for (const { name } of rows)
      if ((await stack.sql.query(`select from ${name} t where strpos(t::text, $1) > 0`, [text])).rowCount > 0)
        holding.push(name);
    return holding;
  }

  it("leaves the email in no table, mail file or stored reply", async () => {
    const [account, agentId, email] = [await newAccount(), newAgentId(), `${unique("erased")}@example.com`];
    await answered(
      account.post("/v1/agents", { agentId, name: "A", owner: { email } }, { "idempotency-key": "k" }),
      201,
    );
    await eventually(() => mailsTo(email).length === 1);
    expect(await tablesHolding(email)).to.deep.equal(["app.profile"]);
    await answered(account.delete(pathOf(agentId)));
    expect([await tablesHolding(email), mailsTo(email)]).to.deep.equal([[], []]);
    expect(
      (await stack.sql.query("select from app.idempotent_reply where owner = $1", [account.id])).rowCount,
    ).to.equal(0);
  });

  it("ends the key, and neither cleans the record nor frees the id", async () => {
    const [account, other] = await times(2, () => newAccount());
    const agent = await keyedAgent(account);
    await report(other, agent.agentId, "bad");
    await answered(account.delete(pathOf(agent.agentId)));
    expect(await overview(agent.agentId)).to.nested.include({ profile: null, "score.value": 42 });
    await refused(agent.post("/v1/challenges"), 401, "key_rotated");
    await refused(claim(other, agent.agentId), 409, "agent_id_taken");
    await answered(claim(account, agent.agentId), 201);
  });
});
