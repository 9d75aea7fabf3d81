import { getRequestListener } from "@hono/node-server";
import { x402Client } from "@x402/core/client";
import { x402Facilitator } from "@x402/core/facilitator";
import { toFacilitatorEvmSigner } from "@x402/evm";
import { ExactEvmScheme } from "@x402/evm/exact/client";
import { ExactEvmScheme as FacilitatorScheme } from "@x402/evm/exact/facilitator";
import { ExactEvmScheme as SellerScheme } from "@x402/evm/exact/server";
import { ExactEvmSchemeV1 } from "@x402/evm/exact/v1/client";
import { paymentMiddleware, x402ResourceServer } from "@x402/hono";
import { Hono } from "hono";
import { text } from "node:stream/consumers";
import { erc20Abi } from "viem";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { payingFetch } from "../../sdk/src/http/x402.ts";
import { newAddress } from "./erc8004.ts";
import { listen } from "./gated-apps.ts";
import { allPages, answered, newAccount } from "./http.ts";
import { startOtherChain } from "./other-chain.ts";
import { stack } from "./stack.ts";

export const NETWORK = "eip155:424242";
export const PRICE = 1000n;
const TOKEN_DOMAIN = { name: "Test Dollar", version: "1" };

/** A chain, a token that `buyer` holds, and the stock facilitator, which settles for real. */
export async function startMarket(buyer: string) {
  const chain = await startOtherChain(424_242);
  const asset = await chain.deploy("TestDollar", buyer);
  const facilitator = new x402Facilitator().register(NETWORK, new FacilitatorScheme(toFacilitatorEvmSigner(chain)));
  let lastSettlement = Promise.resolve();
  const inProcess = {
    verify: (...args) => facilitator.verify(...args),
    // One at a time, since they share an account's nonces.
    settle: (...args) => (lastSettlement = lastSettlement.then(() => facilitator.settle(...args))),
    getSupported: async () => facilitator.getSupported(),
  };

  /**
   * The stock middleware before `/weather`. Its query can set the `status`, the price in `units` and the wallet in
   * `payTo`. `afterSettling` may replace a paid answer, once the money is taken.
   */
  async function startSeller(payTo: string, { resource, afterSettling, maxTimeoutSeconds = 3600 } = {}) {
    const accepts = {
      ...{ scheme: "exact", network: NETWORK, maxTimeoutSeconds },
      payTo: ({ adapter }) => adapter.getQueryParam("payTo") ?? payTo,
      price: ({ adapter }) => ({ asset, amount: adapter.getQueryParam("units") ?? String(PRICE), extra: TOKEN_DOMAIN }),
    };
    const routes = { "GET /weather": { accepts, resource } };
    const seller = { payments: 0, didDocument: undefined, url: "" };
    const app = new Hono()
      .get("/.well-known/did.json", (c) => (seller.didDocument ? c.json(seller.didDocument) : c.notFound()))
      .use(async (c, next) => {
        seller.payments += Number(c.req.header("payment-signature") !== undefined);
        await next();
        if (!afterSettling || !c.res.headers.has("payment-response")) return;
        const replaced = await afterSettling(c.res.headers.get("payment-response"), c.env.incoming.socket);
        // Hono would otherwise carry the receipt over.
        c.res = undefined;
        c.res = replaced;
      })
      .use(paymentMiddleware(routes, new x402ResourceServer(inProcess).register(NETWORK, new SellerScheme())))
      .get("/weather", (c) => c.text("Sunny", Number(c.req.query("status") ?? 200)));
    seller.url = `${await listen(getRequestListener(app.fetch, { overrideGlobalObjects: false }))}/weather`;
    return seller;
  }

  /** Mines a block that is so much later. */
  async function passTime(seconds: number) {
    await chain.request({ method: "evm_increaseTime", params: [seconds] });
    await chain.request({ method: "evm_mine", params: [] });
  }

  const balanceOf = (address) =>
    chain.readContract({ address: asset, abi: erc20Abi, functionName: "balanceOf", args: [address] });
  return { asset, rpcUrl: chain.rpcUrl, startSeller, balanceOf, passTime, close: chain.close };
}

/** A stock client with no cap of its own, and all that it has signed. */
export function stockClient(wallet = privateKeyToAccount(generatePrivateKey()), config = { spendControls: false }) {
  const signed = [];
  const signer = { ...wallet, signTypedData: (data) => (signed.push(data.message), wallet.signTypedData(data)) };
  const schemes = [
    { network: "eip155:*", client: new ExactEvmScheme(signer) },
    { network: "base", client: new ExactEvmSchemeV1(signer), x402Version: 1 },
  ];
  return Object.assign(x402Client.fromConfig({ schemes, ...config }), { signed });
}

/** A new account, and a `payingFetch` with a key of it that can only pay. */
export async function newBuyer({ client = stockClient(), policy = undefined, ...options } = {}) {
  const owner = await newAccount();
  if (policy) await answered(owner.put("/v1/spending-policy", policy));
  const { apiKey } = await answered(owner.post("/v1/keys", { name: "Shopper", scope: "pay" }), 201);
  const warnings = [];
  const onWarning = (warning) => warnings.push(warning);
  const buy = payingFetch(client, { registryUrl: stack.url, apiKey, onWarning, ...options });
  return {
    ...{ owner, apiKey, client, buy, warnings },
    /** The answer's status, or the code of the refusal, or the name of another error. */
    attempt: (url, init?) =>
      buy(url, init).then(
        async (response) => (await response.arrayBuffer(), response.status),
        (error) => (error.name === "PaymentRefused" ? error.code : error.name),
      ),
    /** Oldest first, once all is reported. */
    async payments() {
      await buy.flush();
      return (await allPages(owner, "/v1/payments", "payments")).reverse();
    },
  };
}

export const encoded = (value) => Buffer.from(JSON.stringify(value)).toString("base64");
export const receipt = (fields = {}) => ({
  "payment-response": encoded({ success: true, transaction: `0x${"ab".repeat(32)}`, ...fields }),
});

/** A server that notes each request, and answers as it is told. It has no files for the registry to read. */
export async function startServer(answer) {
  const requests = [];
  const origin = await listen(async (request, response) => {
    if (request.url.startsWith("/.well-known/")) return response.writeHead(404).end();
    const { method, url, headers } = request;
    const seen = {
      method,
      url,
      headers,
      body: await text(request),
      signature: headers["payment-signature"] ?? headers["x-payment"],
    };
    requests.push(seen);
    await answer(response, seen);
  });
  return { origin, url: `${origin}/goods`, requests };
}

export const redirectTo = (location: string, status = 307) =>
  startServer((response) => response.writeHead(status, { location }).end());

/** A cent in a dollar token that both x402 and the registry know. The tests only sign for it, and have no node for it. */
export const offer = (changes = {}) => ({
  ...{ scheme: "exact", network: "eip155:8453", asset: "0x833589fCD6eDb6E08f4c7C32D4f71b54bdA02913", amount: "10000" },
  ...{ payTo: newAddress(), maxTimeoutSeconds: 60, extra: { name: "USD Coin", version: "2" }, ...changes },
});

export const demanding = (...accepts) => ({ "payment-required": encoded({ x402Version: 2, accepts }) });

/** A seller with no chain behind it, for answers that the stock middleware would never give. */
export async function scriptedSeller(
  paid = (response) => response.writeHead(200, receipt()).end("Goods"),
  changes = {},
) {
  const terms = offer(changes);
  const server = await startServer((response, request) =>
    request.signature ? paid(response, request) : response.writeHead(402, demanding(terms)).end(),
  );
  return { ...server, terms };
}
