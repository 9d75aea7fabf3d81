import { expect } from "chai";
import { guardPayments, payingFetch, PaymentRefused } from "../../../sdk/src/http/x402.ts";
import { newAddress } from "../../support/erc8004.ts";
import { eventually } from "../../support/eventually.ts";
import { answered, countBy, times } from "../../support/http.ts";
import { slowIt } from "../../support/slow.ts";
import { withVerdict } from "../../support/sources.ts";
import { stack, useStack } from "../../support/stack.ts";
import {
  demanding,
  newBuyer,
  offer,
  receipt,
  redirectTo,
  scriptedSeller,
  startServer,
  stockClient,
} from "../../support/x402.ts";

const answering =
  (status, headers = receipt()) =>
  (response) =>
    response.writeHead(status, headers).end("Goods");
const thrownBy = (promise) =>
  promise.then(
    () => expect.fail("Nothing was thrown"),
    (error) => error,
  );
const endings = async (buyer) => (await buyer.payments()).map(({ result, status }) => `${result} ${status}`);

/** Stands before the registry. `intercept` gets each call and a way to pass it on, and by giving nothing hangs up. */
async function registryProxy(intercept = (_, forward) => forward()) {
  const proxy = await startServer(async (response, call) => {
    const { method, url, headers, body } = call;
    const answer = await intercept(call, () => fetch(stack.url + url, { method, headers, body: body || undefined }));
    if (answer) response.writeHead(answer.status, { "content-type": "application/json" }).end(await answer.text());
    else response.destroy();
  });
  const callsTo = (pattern) => proxy.requests.filter(({ url }) => pattern.test(url));
  return { url: proxy.origin, asks: () => callsTo(/payments$/), reports: () => callsTo(/outcome$/) };
}
const isReport = ({ url }) => url.endsWith("/outcome");
const bodiesOf = (calls) => calls.map(({ body }) => JSON.parse(body));

describe("payingFetch", () => {
  useStack();

  async function watchedBuyer(options = {}, intercept?) {
    const proxy = await registryProxy(intercept);
    return { ...(await newBuyer({ registryUrl: proxy.url, ...options })), proxy };
  }

  it("asks nothing for an answer that is free, and keeps a query from the registry", async () => {
    const [buyer, seller] = [await watchedBuyer(), await scriptedSeller()];
    expect(await buyer.attempt((await startServer(answering(404))).url)).to.equal(404);
    expect(buyer.proxy.asks()).to.deep.equal([]);
    for (let call = 0; call < 2; call++) await buyer.attempt(`${seller.url}?secret=1`);
    expect(bodiesOf(buyer.proxy.asks()).map(({ url }) => url)).to.deep.equal([seller.url, seller.url]);
    expect(buyer.warnings).to.have.length(1);
    expect(buyer.warnings[0]).to.include("no node for eip155:8453");
  });

  it("refuses options that it cannot work with", () => {
    const [client, options] = [stockClient(), { registryUrl: stack.url, apiKey: "key" }];
    for (const name of ["registryUrl", "apiKey", "timeoutMs", "waitForReviewMs"])
      expect(() => payingFetch(client, { ...options, [name]: NaN })).to.throw(TypeError, name);
    expect(() => payingFetch(guardPayments(client, options), options)).to.throw(TypeError, "not a wrapper");
  });

  describe("with redirects", () => {
    it("takes the origin that demands for the seller, and gives it no credentials of another", async () => {
      const [buyer, seller] = [await watchedBuyer(), await scriptedSeller()];
      const front = await startServer((response, { url }) =>
        response.writeHead(307, { location: url === "/moved" ? seller.url : "/moved" }).end(),
      );
      const headers = { authorization: "Bearer a", cookie: "b=c", "x-api-key": "d", "accept-language": "fr" };
      const response = await buyer.buy(new Request(front.url, { method: "PUT", headers, body: "Order" }));
      expect([response.url, response.redirected, response.clone().url]).to.deep.equal([seller.url, true, seller.url]);
      expect(bodiesOf(buyer.proxy.asks())[0]).to.deep.include({ url: seller.url, via: [front.origin] });
      expect(front.requests.map(({ signature }) => signature)).to.deep.equal([undefined, undefined]);
      expect(front.requests[1].headers).to.include(headers);
      expect(seller.requests.map(({ method, body }) => method + body)).to.deep.equal(["PUTOrder", "PUTOrder"]);
      for (const request of seller.requests)
        expect(Object.keys(headers).filter((name) => name in request.headers)).to.deep.equal(["accept-language"]);
    });

    it("changes methods and bodies as fetch does", async () => {
      const [{ buy }, end] = [await newBuyer(), await startServer(answering(200))];
      for (const status of [301, 302, 303, 307, 308]) {
        const front = await redirectTo(end.url, status);
        for (const method of ["POST", "PUT"]) {
          for (const send of [fetch, buy]) await (await send(front.url, { method, body: "Order" })).text();
          const [stock, own] = end.requests
            .splice(0)
            .map((seen) => [seen.method, seen.body, seen.headers["content-type"]]);
          expect(own, `${method} ${status}`).to.deep.equal(stock);
        }
      }
    });

    it("pays through five other origins and not through six, and ends a loop", async () => {
      const [buyer, chain] = [await newBuyer(), [await scriptedSeller()]];
      while (chain.length <= 6) chain.push(await redirectTo(chain.at(-1).url));
      expect([await buyer.attempt(chain[5].url), await buyer.attempt(chain[6].url)]).to.deep.equal([
        200,
        "too_many_redirects",
      ]);
      for (const location of ["/again", "data:,Goods"])
        expect(await buyer.attempt((await redirectTo(location)).url)).to.equal("TypeError");
    });

    it("follows none where the caller says manual or error, and pays through no fetch that hides them", async () => {
      const [buyer, seller] = [await newBuyer(), await scriptedSeller()];
      const front = await redirectTo(seller.url);
      expect(await buyer.attempt(front.url, { redirect: "manual" })).to.equal(307);
      expect(await buyer.attempt(front.url, { redirect: "error" })).to.equal("TypeError");
      expect(seller.requests).to.deep.equal([]);
      expect(await (await newBuyer({ fetch: (url) => fetch(url) })).attempt(front.url)).to.equal("hidden_redirect");
    });

    it("follows one after the payment without the signature, and goes by the last answer", async () => {
      const [buyer, store, second] = [await newBuyer(), await startServer(answering(200, {})), await scriptedSeller()];
      const leadingTo = (location) => scriptedSeller(answering(303, { ...receipt(), ...(location && { location }) }));
      const answers = [];
      for (const location of [store.url, second.url, undefined, "ftp://127.0.0.1/"])
        answers.push(await buyer.attempt((await leadingTo(location)).url));
      expect(answers).to.deep.equal([200, 402, 303, "TypeError"]);
      expect(await endings(buyer)).to.deep.equal(["delivered delivered", ...Array(3).fill("rejected lost")]);
      expect([...store.requests, ...second.requests].map(({ signature }) => signature)).to.deep.equal([
        undefined,
        undefined,
      ]);
      expect(buyer.client.signed).to.have.length(4);
    });

    it("counts a paid redirect that the caller follows by itself only if accept says so", async () => {
      const seller = await scriptedSeller(answering(302, { ...receipt(), location: "/download" }));
      for (const [accept, ending] of [
        [undefined, "rejected lost"],
        [() => true, "delivered delivered"],
      ]) {
        const buyer = await newBuyer({ accept });
        expect(await buyer.attempt(seller.url, { redirect: "manual" })).to.equal(302);
        expect(await endings(buyer)).to.deep.equal([ending]);
      }
    });
  });

  describe("when it signs", () => {
    it("asks once for just what is signed, with many calls and several guards on one client", async () => {
      const client = stockClient();
      const buyers = [await watchedBuyer({ client }), await watchedBuyer({ client })];
      guardPayments(client, { registryUrl: stack.url, apiKey: buyers[0].apiKey });
      const seller = await startServer((response, { url, signature }) => {
        const offers = [offer({ scheme: "unheard-of", amount: "1" }), offer({ amount: url.slice(1) })];
        response.writeHead(signature ? 200 : 402, signature ? receipt() : demanding(...offers)).end();
      });
      await times(12, (index) => buyers[index % 2].attempt(`${seller.origin}/${100 + index}`));
      const asked = buyers.map(({ proxy }) => bodiesOf(proxy.asks()));
      expect(asked.map((asks) => asks.map(({ amount }) => amount % 2))).to.deep.equal([
        Array(6).fill(0),
        Array(6).fill(1),
      ]);
      expect(asked.flat().map(({ wallet, amount }) => `${wallet.toLowerCase()} ${amount}`)).to.have.members(
        client.signed.map(({ to, value }) => `${to.toLowerCase()} ${value}`),
      );
    });

    it("asks again before a retry that a hook wants, and retries once", async () => {
      const client = stockClient().onPaymentResponse(async () => ({ recovered: true }));
      const [buyer, refusing] = [await newBuyer({ client }), answering(402, demanding(offer()))];
      expect(await buyer.attempt((await scriptedSeller(refusing)).url)).to.equal(402);
      expect(await endings(buyer)).to.deep.equal(["rejected open", "rejected open"]);
      expect(await buyer.attempt((await scriptedSeller(refusing, { amount: "600000" })).url)).to.equal("over_limit");
      expect(client.signed).to.have.length(3);
    });

    const failOnce = (client) =>
      client.onAfterPaymentCreation(async () => void (client.signed.length === 1 && expect.fail("Locked")));
    const recoverBy = (client, demandOf) =>
      failOnce(client).onPaymentCreationFailure(async ({ paymentRequired }) => ({
        recovered: true,
        payload: await client.createPaymentPayload(demandOf(paymentRequired)),
      }));
    const MEDDLING = {
      "signing fails": [failOnce, "AssertionError"],
      "a later hook aborts": [(client) => client.onBeforePaymentCreation(async () => ({ abort: true })), "Error"],
      "a hook signs again": [(client) => recoverBy(client, (demand) => demand), "not_as_cleared"],
      "a hook signs a copy": [(client) => recoverBy(client, structuredClone), "not_as_cleared"],
      "a hook changes the price": [
        (client) => client.onBeforePaymentCreation(async (context) => void (context.selectedRequirements.amount = "9")),
        "not_as_cleared",
      ],
    };
    for (const [name, [meddle, answer]] of Object.entries(MEDDLING))
      it(`sends nothing and frees the amount if ${name}`, async () => {
        const [buyer, seller] = [await newBuyer(), await scriptedSeller()];
        // A first call adds the guard's hooks, so that the others come after them.
        await buyer.attempt(seller.url);
        buyer.client.signed.length = 0;
        meddle(buyer.client);
        expect(await buyer.attempt(seller.url)).to.equal(answer);
        expect(await endings(buyer)).to.deep.equal(["delivered delivered", "not_sent not_charged"]);
        expect(seller.requests.filter(({ signature }) => signature)).to.have.length(1);
      });

    it("pays nothing where an extension of the client gets in by itself", async () => {
      const onPaymentRequired = async () => ({ headers: { "x-member": "yes" } });
      const client = stockClient().registerExtension({ key: "club", transportHooks: { http: { onPaymentRequired } } });
      const demand = btoa(JSON.stringify({ x402Version: 2, accepts: [offer()], extensions: { club: {} } }));
      const club = await startServer((response, { headers }) =>
        response.writeHead(headers["x-member"] ? 200 : 402, { "payment-required": demand }).end(),
      );
      const buyer = await newBuyer({ client });
      expect([await buyer.attempt(club.url), await buyer.payments()]).to.deep.equal([200, []]);
    });

    it("reads version 1, by the amount that is signed", async () => {
      const accepts = [offer({ network: "base", amount: "1", maxAmountRequired: "250000" })];
      const seller = await startServer((response, { headers }) =>
        headers["x-payment"]
          ? response.writeHead(500, { "x-payment-response": receipt()["payment-response"] }).end()
          : response.writeHead(402).end(JSON.stringify({ x402Version: 1, accepts })),
      );
      const buyer = await newBuyer();
      await buyer.attempt(seller.url);
      expect((await buyer.payments())[0]).to.include({ network: "eip155:8453", amountUsd: 0.25, status: "lost" });
    });

    it("checks every other recipient", async () => {
      const [buyer, poor] = [await newBuyer(), await withVerdict("poor", newAddress())];
      const answerTo = async (extra) =>
        buyer.attempt((await scriptedSeller(undefined, { extra: { ...offer().extra, ...extra } })).url);
      expect(await answerTo({ feeRecipient: poor })).to.equal("poor");
      expect(await answerTo({ feeRecipient: `0x${"0".repeat(40)}`, captureAuthorizer: poor })).to.equal("poor");
      expect(await answerTo({ splits: [{ recipient: poor }] })).to.equal("poor");
      expect(await answerTo({ recipients: Array.from({ length: 6 }, newAddress) })).to.equal("too_many_recipients");
      expect(await answerTo({ feeRecipient: newAddress() })).to.equal(200);
    });

    it("signs no demand that it or the registry cannot read", async () => {
      const buyer = await newBuyer();
      for (const headers of [{}, { "payment-required": "?" }, { "payment-required": btoa("null") }])
        expect(await buyer.attempt((await startServer(answering(402, headers))).url)).to.equal("unreadable_demand");
      for (const changes of [
        { amount: "0x10" },
        { amount: "-1" },
        { amount: ["5"] },
        { amount: 0.5 },
        { payTo: [newAddress()] },
      ])
        expect(await buyer.attempt((await scriptedSeller(undefined, changes)).url)).to.equal("unreadable_demand");
      for (const changes of [{ network: "eip155:8453x" }, { payTo: "me" }, { amount: "9".repeat(70) }])
        expect(await thrownBy(buyer.buy((await scriptedSeller(undefined, changes)).url))).to.include({
          refusedBy: "registry",
        });
      expect([buyer.client.signed, await buyer.payments()]).to.deep.equal([[], []]);
    });

    it("says whether the client's own cap refused or the registry", async () => {
      const seller = await scriptedSeller(undefined, { amount: "2000000" });
      const refusalWith = async (config) =>
        thrownBy((await newBuyer({ client: stockClient(undefined, config) })).buy(seller.url));
      const capped = await refusalWith({});
      expect(capped).to.be.instanceOf(PaymentRefused).and.include({ code: "client_cap", refusedBy: "client" });
      expect(capped.message).to.include("spendControls: { maxAmountPerPayment: false }");
      const held = await refusalWith({ spendControls: { maxAmountPerPayment: false } });
      expect(held).to.include({ code: "over_limit", refusedBy: "registry", decision: "review", limitUsd: 1 });
      expect(held.paymentId).to.match(/^pay_/);
    });
  });

  describe("when a payment is held for review", () => {
    async function waiting(waitForReviewMs, init?) {
      const [buyer, seller] = [
        await newBuyer({ waitForReviewMs }),
        await scriptedSeller(undefined, { amount: "5000000" }),
      ];
      const answer = buyer.attempt(seller.url, init);
      const id = await eventually(async () => (await buyer.payments())[0].id);
      return { buyer, answer, id };
    }

    for (const [verb, expected, signatures] of [
      ["approve", 200, 1],
      ["deny", "denied", 0],
    ])
      it(`waits for a person to ${verb} it`, async () => {
        const { buyer, answer, id } = await waiting(Infinity);
        await answered(buyer.owner.post(`/v1/payments/${id}/${verb}`));
        expect([await answer, buyer.client.signed.length]).to.deep.equal([expected, signatures]);
      });

    it("stops waiting when its time is up, or the caller aborts", async () => {
      expect(await (await waiting(50)).answer).to.equal("over_limit");
      const caller = new AbortController();
      const { answer } = await waiting(Infinity, { signal: caller.signal });
      caller.abort();
      expect(await answer).to.equal("AbortError");
    });
  });

  describe("when it judges an answer", () => {
    const begin = (response, bytes = 1) => response.writeHead(200, receipt()).write(Buffer.alloc(bytes));

    it("lets accept call junk a failure, and leaves the body to the caller", async () => {
      const buyer = await newBuyer({ accept: async (response) => (await response.json()).isReal });
      for (const body of ['{"isReal":true}', '{"isReal":false}', "Junk"]) {
        const seller = await scriptedSeller((response) => response.writeHead(200, receipt()).end(body));
        expect(await (await buyer.buy(seller.url)).text()).to.equal(body);
      }
      expect(await endings(buyer)).to.deep.equal(["delivered delivered", "failed lost", "failed lost"]);
    });

    it("streams a body, and counts it only at its end", async () => {
      for (const [finish, ending] of [
        ["end", "delivered delivered"],
        ["destroy", "failed lost"],
      ]) {
        let open;
        const [buyer, seller] = [await watchedBuyer(), await scriptedSeller((response) => begin((open = response)))];
        const reader = (await buyer.buy(seller.url)).body.getReader();
        expect((await reader.read()).value).to.have.length(1);
        expect((await answered(buyer.owner.get("/v1/payments"))).payments[0].status).to.equal("open");
        open[finish]();
        expect(
          await reader.read().then(
            ({ done }) => done,
            () => false,
          ),
        ).to.equal(finish === "end");
        expect(await endings(buyer)).to.deep.equal([ending]);
      }
    });

    it("counts a body that the caller never reads or cancels, and corrects a long one that then breaks off", async () => {
      let open;
      const buyer = await newBuyer();
      await buyer.buy((await scriptedSeller()).url);
      await (await buyer.buy((await scriptedSeller((response) => begin(response))).url)).body.cancel();
      const long = await buyer.buy((await scriptedSeller((response) => begin((open = response), 3 << 20))).url);
      expect(await endings(buyer)).to.deep.equal(Array(3).fill("delivered delivered"));
      open.destroy();
      await thrownBy(long.arrayBuffer());
      expect((await endings(buyer))[2]).to.equal("failed lost");
    });

    it("calls an abort a failure, before the answer or within its body", async () => {
      const [buyer, early, late] = [await newBuyer(), new AbortController(), new AbortController()];
      expect(await buyer.attempt((await scriptedSeller(() => early.abort())).url, { signal: early.signal })).to.equal(
        "AbortError",
      );
      const response = await buyer.buy((await scriptedSeller((response) => begin(response))).url, {
        signal: late.signal,
      });
      late.abort(new DOMException("Too slow", "TimeoutError"));
      expect((await thrownBy(response.text())).name).to.equal("TimeoutError");
      expect(await endings(buyer)).to.deep.equal(["failed open", "failed lost"]);
    });

    it("says charged only on a receipt, and otherwise gives the authorization", async () => {
      const buyer = await watchedBuyer();
      for (const headers of [
        receipt(),
        receipt({ success: false }),
        receipt({ success: "true" }),
        { "payment-response": "?" },
        {},
      ]) {
        await buyer.attempt((await scriptedSeller(answering(502, headers))).url);
        await buyer.buy.flush();
      }
      const [charged, ...unknown] = bodiesOf(buyer.proxy.reports());
      expect(charged).to.include({ charged: true, httpStatus: 502 }).and.not.have.property("authorization");
      expect(unknown.map((report) => [report.charged, report.authorization.nonce])).to.deep.equal(
        buyer.client.signed.slice(1).map(({ nonce }) => [undefined, nonce]),
      );
    });

    it("gets its report through, whatever junk the seller adds", async () => {
      const errors = [];
      const buyer = await newBuyer({ onError: (error) => errors.push(error) });
      const junk = [
        { transaction: "=SUM(A1) " },
        { transaction: "a".repeat(300) },
        { transaction: {} },
        { amount: "-1" },
        { amount: "9".repeat(70) },
        { amount: "1" },
      ];
      for (const fields of junk) await buyer.attempt((await scriptedSeller(answering(999, receipt(fields)))).url);
      for (const maxTimeoutSeconds of ["9".repeat(60), "60 "])
        await buyer.attempt((await scriptedSeller(answering(500, {}), { maxTimeoutSeconds })).url);
      expect(countBy(await endings(buyer), String)).to.deep.equal({ "failed lost": 6, "failed open": 2 });
      expect(errors).to.deep.equal([]);
    });
  });

  describe("when the registry is in trouble", () => {
    it("answers before the report is in, and pays that seller again only after it", async () => {
      const gate = Promise.withResolvers();
      const buyer = await watchedBuyer(
        {},
        async (call, forward) => (isReport(call) && (await gate.promise), forward()),
      );
      const seller = await scriptedSeller(answering(500));
      expect(await buyer.attempt(seller.url)).to.equal(500);
      const next = buyer.attempt(seller.url);
      expect(await buyer.attempt((await scriptedSeller()).url)).to.equal(200);
      gate.resolve();
      expect(await next).to.equal("paused");
    });

    it("repeats a report whose answer was lost, under one key", async () => {
      let losses = 1;
      const errors = [];
      const buyer = await watchedBuyer({ onError: (error) => errors.push(error) }, async (call, forward) => {
        const answer = await forward();
        return isReport(call) && losses-- > 0 ? undefined : answer;
      });
      await buyer.attempt((await scriptedSeller()).url);
      expect([await endings(buyer), errors]).to.deep.equal([["delivered delivered"], []]);
      const [first, second] = buyer.proxy.reports().map(({ headers }) => headers["idempotency-key"]);
      expect(first).to.be.a("string").and.equal(second);
    });

    slowIt("keeps a report through an outage, and pays that seller nothing meanwhile", async () => {
      let isDown = true;
      const buyer = await watchedBuyer({}, (call, forward) => (isDown && isReport(call) ? undefined : forward()));
      const seller = await scriptedSeller(answering(500));
      expect([await buyer.attempt(seller.url), await buyer.attempt(seller.url)]).to.deep.equal([500, "no_answer"]);
      expect((await thrownBy(buyer.buy.flush())).name).to.equal("ConnectionError");
      isDown = false;
      expect(await buyer.attempt(seller.url)).to.equal("paused");
    });

    it("pays nothing when an ask's answer is lost or the caller aborts, and frees what was held", async () => {
      const caller = new AbortController();
      let losses = 2;
      const buyer = await watchedBuyer({}, async (call, forward) => {
        const answer = await forward();
        if (call.body.includes("/aborted")) caller.abort();
        return losses-- > 0 ? undefined : answer;
      });
      const seller = await scriptedSeller();
      expect(await buyer.attempt(seller.url)).to.equal("no_answer");
      expect(await buyer.attempt(`${seller.origin}/aborted`, { signal: caller.signal })).to.equal("AbortError");
      expect(await endings(buyer)).to.deep.equal(Array(2).fill("not_sent not_charged"));
      expect(buyer.client.signed).to.deep.equal([]);
    });

    it("looks for no hold after both tries of an ask met the rate limit", async () => {
      const limited = () => Response.json({ code: "rate_limited", detail: "Too many requests" }, { status: 429 });
      const buyer = await watchedBuyer({}, limited);
      expect(await buyer.attempt((await scriptedSeller()).url)).to.equal("rate_limited");
      await buyer.buy.flush();
      expect(buyer.proxy.asks()).to.have.length(2);
    });

    it("pays nothing while it hangs, or refuses the key", async () => {
      const [gate, seller] = [Promise.withResolvers(), await scriptedSeller()];
      const buyer = await watchedBuyer({ timeoutMs: 200 }, async (_, forward) => (await gate.promise, forward()));
      expect(await buyer.attempt(seller.url)).to.equal("no_answer");
      gate.resolve();
      expect(await eventually(() => endings(buyer))).to.deep.equal(["not_sent not_charged"]);
      const refusal = await thrownBy((await newBuyer({ client: buyer.client, apiKey: "wrong" })).buy(seller.url));
      expect(refusal.message).to.include("unknown or was revoked");
      expect(buyer.client.signed).to.deep.equal([]);
    });
  });
});
