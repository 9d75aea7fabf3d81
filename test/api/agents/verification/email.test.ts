import { once } from "node:events";
import { text } from "node:stream/consumers";
import { expect } from "chai";
import { SMTPServer } from "smtp-server";
import { claim, overview, pathOf } from "../../../support/agents.ts";
import { DAY_MS } from "../../../support/events.ts";
import { eventually } from "../../../support/eventually.ts";
import { answered, anyone, client, newAccount, newAgentId, refused, unique } from "../../../support/http.ts";
import { linkIn, mailsTo } from "../../../support/mail.ts";
import { stack, useStack } from "../../../support/stack.ts";

describe("email verification", () => {
  useStack();
  let account, agentId, email;
  beforeEach(
    async () => ([account, agentId, email] = [await newAccount(), newAgentId(), `${unique("owner")}@example.com`]),
  );
  const create = () => answered(claim(account, agentId, { owner: { email } }), 201);
  const isVerified = async () => (await overview(agentId)).verification.emailVerified;

  it("reaches an SMTP server, with a link under PUBLIC_URL", async () => {
    const mails = [];
    const smtp = new SMTPServer({
      authOptional: true,
      disabledCommands: ["STARTTLS"],
      disableReverseLookup: true,
      onData: (stream, { envelope }, done) =>
        text(stream).then((body) => {
          mails.push({
            from: envelope.mailFrom.address,
            to: envelope.rcptTo[0].address,
            body: body.replaceAll("=\r\n", ""),
          });
          done();
        }),
    });
    await once(smtp.listen(0, "127.0.0.1"), "listening");
    const settings = {
      SMTP_URL: `smtp://127.0.0.1:${smtp.server.address().port}`,
      PUBLIC_URL: "https://registry.example.com",
    };
    await stack.restartWorker(async () => {
      const worker = await stack.startReplica({ working: true, settings });
      try {
        await create();
        await eventually(() => mails.some(({ to }) => to === email));
      } finally {
        await worker.stop();
        smtp.close();
      }
    });
    const { from, body } = mails.find(({ to }) => to === email);
    expect(from).to.equal("no-reply@registry.example.com");
    for (const header of [`From: ${from}`, `To: ${email}`, "Subject: Verify your email"])
      expect(body).to.include(header);
    expect(body).to.include(settings.PUBLIC_URL + linkIn(body));
    await answered(anyone.get(linkIn(body)));
    expect(await isVerified()).to.equal(true);
  });

  it("writes a file locally, whose newest link works once and for that address alone", async () => {
    await create();
    const first = await eventually(() => linkIn(mailsTo(email)[0]));
    await answered(account.post(pathOf(agentId, "/email/resend")), 202);
    const second = await eventually(() => linkIn(mailsTo(email)[1]));
    await refused(anyone.get(first), 404, "link_invalid");
    const tomorrow = await stack.startReplica({ clock: () => new Date(Date.now() + DAY_MS) });
    await refused(client(undefined, tomorrow.url).get(second), 404, "link_invalid");
    await tomorrow.stop();
    await answered(anyone.get(second));
    await refused(anyone.get(second), 404, "link_invalid");
    await refused(account.post(pathOf(agentId, "/email/resend")), 409, "nothing_to_verify");
    await answered(account.patch(pathOf(agentId), { owner: { email: `new-${email}` } }));
    expect(await isVerified()).to.equal(false);
  });
});
