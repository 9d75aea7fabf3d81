import { spawn } from "node:child_process";
import { createHmac } from "node:crypto";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { expect } from "chai";
import { Webhook } from "standardwebhooks";
import { report } from "../../support/events.ts";
import { eventually } from "../../support/eventually.ts";
import { answered, client, newAccount, newAgentId, times } from "../../support/http.ts";
import { startReceiver, watch } from "../../support/receiver.ts";
import { slowIt } from "../../support/slow.ts";
import { stack, useStack } from "../../support/stack.ts";

/** The real command in its own process, so that it can be killed. */
async function startRole(role) {
  const env = { ...process.env, ...stack.env, PORT: "0", ALLOW_PRIVATE_URLS: "true", STOP_WITH_PARENT: process.pid };
  const child = spawn(process.execPath, ["--import", "tsx", "scripts/cli.ts", role], {
    env,
    stdio: ["ignore", "pipe", "inherit"],
  });
  const [line] = await once(createInterface(child.stdout), "line");
  return { url: JSON.parse(line).url, kill: () => child.kill("SIGKILL") && once(child, "exit") };
}

describe("delivering webhooks", () => {
  useStack();
  let account;
  beforeEach(async () => (account = await newAccount()));
  const cross = (caller = account, agentId = newAgentId()) => report(caller, agentId, "bad");
  const firstDelivery = (hook) => eventually(async () => (await hook.deliveries()).at(-1) ?? false);

  it("signs both ways, and the Standard Webhooks library accepts a body with an emoji", async () => {
    const hook = await watch(account);
    await cross(account, `${newAgentId()}:🤖`);
    await hook.received(1);

    const [{ headers, body }] = hook.requests;
    expect(new Webhook(hook.secret).verify(body, headers).agentId).to.include("🤖");
    expect(() => new Webhook(hook.secret).verify(body.replace("42", "99"), headers)).to.throw();
    expect(headers).to.include({
      "content-type": "application/json",
      "x-trust-webhook-id": hook.id,
      "x-trust-signature": createHmac("sha256", hook.secret).update(body).digest("hex"),
    });
  });

  it("takes a secret of another form as its bytes", async () => {
    const hook = await watch(account, { secret: "pässword" });
    await cross();
    await hook.received(1);
    const [{ headers, body }] = hook.requests;
    expect(new Webhook(`whsec_${Buffer.from("pässword").toString("base64")}`).verify(body, headers).score).to.equal(42);
  });

  slowIt(
    "delivers a crossing although the process is killed after the commit, and the receiver is down at first",
    async () => {
      const hook = await watch(account);
      hook.close();
      await stack.restartWorker(async () => {
        const api = await startRole("api");
        await cross(client(account.key, api.url));
        await api.kill();
        expect(await hook.deliveries()).to.deep.equal([]);
      });
      const failed = await firstDelivery(hook);
      expect(failed).to.include({ status: 0, ok: false });
      expect(failed.error).to.include("ECONNREFUSED");

      const receiver = await startReceiver(hook.port);
      await receiver.received(1);
      expect(receiver.requests[0].headers["webhook-id"]).to.equal(failed.messageId);
      await eventually(async () =>
        expect((await hook.deliveries())[0]).to.include({ messageId: failed.messageId, ok: true }),
      );
    },
  );

  slowIt("sends again, under the same id, when the worker is killed during the attempt", async () => {
    const hook = await watch(account);
    hook.respond = () => {};
    await stack.restartWorker(async () => {
      const worker = await startRole("worker");
      await cross();
      await hook.received(1);
      await worker.kill();
      hook.respond = (response) => response.end();
    });
    await hook.received(2);
    expect(hook.requests[1].headers["webhook-id"]).to.equal(hook.requests[0].headers["webhook-id"]);
  });

  it("follows no redirect, and plans the retry for when the receiver asks", async () => {
    const [hook, elsewhere] = [await watch(account), await startReceiver()];
    hook.respond = (response) => response.writeHead(307, { location: elsewhere.url, "retry-after": "7200" }).end();
    await cross();
    const { status, ok, sentAt, nextAttemptAt } = await firstDelivery(hook);
    expect([
      status,
      ok,
      elsewhere.requests.length,
      Math.round((Date.parse(nextAttemptAt) - Date.parse(sentAt)) / 3_600_000),
    ]).to.deep.equal([307, false, 0, 2]);
  });

  it("disables a webhook whose receiver answers 410", async () => {
    const hook = await watch(account);
    hook.respond = (response) => response.writeHead(410).end();
    await cross();
    expect(await firstDelivery(hook))
      .to.include({ status: 410 })
      .and.not.have.property("nextAttemptAt");
    expect((await answered(account.get("/v1/webhooks"))).webhooks[0].enabled).to.equal(false);
  });

  it("times out on a receiver that hangs, and serves others ahead of its backlog", async () => {
    const [slow, other] = [await watch(account), await newAccount()];
    const quick = await watch(other);
    slow.respond = () => {};
    await times(300, () => cross());
    await slow.received(1);

    await cross(other);
    await quick.received(1);
    expect(slow.requests.length).to.be.below(100);
    expect(await firstDelivery(slow)).to.include({ status: 0, error: "No answer within 5 seconds" });
    await answered(account.delete(slow.path));
    slow.close();
  });
});
