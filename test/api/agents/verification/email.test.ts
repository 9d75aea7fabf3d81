import { once } from "node:events";
import { text } from "node:stream/consumers";
import { expect } from "chai";
import { SMTPServer } from "smtp-server";
import { Mailer } from "../../../../api/agents/verification/mailer.ts";
import { claim, overview, pathOf } from "../../../support/agents.ts";
import { DAY_MS } from "../../../support/events.ts";
import { eventually } from "../../../support/eventually.ts";
import { answered, anyone, client, newAccount, newAgentId, refused, unique } from "../../../support/http.ts";
import { linkIn, mailsTo } from "../../../support/mail.ts";
import { stack, useStack } from "../../../support/stack.ts";

const AS_JSON = { accept: "application/json" };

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
    await answered(anyone.get(linkIn(body), AS_JSON));
    expect(await isVerified()).to.equal(true);
  });

  it("is not done by a scanner that opens the link, but by the button on its page", async () => {
    await create();
    const link = await eventually(() => linkIn(mailsTo(email)[0]));
    const browser = { accept: "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8" };
    expect((await fetch(stack.url + link, { method: "HEAD", headers: AS_JSON })).status).to.equal(200);
    for (const headers of [{}, browser, { "x-api-key": "no key of ours" }, { accept: "application/json;q=0, */*" }])
      expect(await answered(anyone.get(link, headers))).to.match(/<form method="post"><button>/);
    expect(await isVerified()).to.equal(false);

    const press = () => fetch(stack.url + link, { method: "POST", headers: browser, body: new URLSearchParams() });
    expect([await (await press()).text(), await isVerified()]).to.satisfy(
      ([page, is]) => is && page.includes("is verified"),
    );
    expect(await (await press()).text()).to.match(/^<!doctype html>.*This link was used/);
  });

  it("sends no password in clear, unless on loopback or asked to", async () => {
    const passwords = [];
    const smtp = new SMTPServer({
      allowInsecureAuth: true,
      disabledCommands: ["STARTTLS"],
      disableReverseLookup: true,
      onAuth: ({ password }, _, done) => done(null, { user: passwords.push(password) }),
    });
    await once(smtp.listen(0, "127.0.0.1"), "listening");
    const send = (password, host, options = "") =>
      new Mailer({ from: email, smtpUrl: `smtp://user:${password}@${host}:${smtp.server.address().port}${options}` })
        .send({ to: email, subject: "A", text: "B" })
        .then(
          () => "sent",
          ({ code }) => code,
        );
    // This address reaches the same server, and does not look like loopback.
    const far = "[::ffff:127.0.0.1]";
    const outcomes = [
      await send("far", far),
      await send("near", "127.0.0.1"),
      await send("asked", far, "?requireTLS=false&socketTimeout=9000"),
    ];
    smtp.close();
    expect([outcomes, passwords]).to.deep.equal([
      ["ETLS", "sent", "sent"],
      ["near", "asked"],
    ]);
  });

  it("writes a file locally, whose newest link works once and for that address alone", async () => {
    await create();
    const first = await eventually(() => linkIn(mailsTo(email)[0]));
    await answered(account.post(pathOf(agentId, "/email/resend")), 202);
    const second = await eventually(() => linkIn(mailsTo(email)[1]));
    await refused(anyone.get(first, AS_JSON), 404, "link_invalid");
    const tomorrow = await stack.startReplica({ clock: () => new Date(Date.now() + DAY_MS) });
    await refused(client(undefined, tomorrow.url).get(second, AS_JSON), 404, "link_invalid");
    await tomorrow.stop();
    await answered(anyone.get(second, AS_JSON));
    await refused(anyone.get(second, AS_JSON), 404, "link_invalid");
    await refused(account.post(pathOf(agentId, "/email/resend")), 409, "nothing_to_verify");
    await answered(account.patch(pathOf(agentId), { owner: { email: `new-${email}` } }));
    expect(await isVerified()).to.equal(false);
  });
});
