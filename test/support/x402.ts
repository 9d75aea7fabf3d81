import { getRequestListener } from "@hono/node-server";
import { x402Facilitator } from "@x402/core/facilitator";
import { toFacilitatorEvmSigner } from "@x402/evm";
import { ExactEvmScheme as FacilitatorScheme } from "@x402/evm/exact/facilitator";
import { ExactEvmScheme as SellerScheme } from "@x402/evm/exact/server";
import { paymentMiddleware, x402ResourceServer } from "@x402/hono";
import { Hono } from "hono";
import { erc20Abi } from "viem";
import { listen } from "./gated-apps.ts";
import { startOtherChain } from "./other-chain.ts";

export const NETWORK = "eip155:424242";
export const PRICE = 1000n;

/** A chain, a token that `buyer` holds, and the stock facilitator, which settles for real. */
export async function startMarket(buyer: string) {
  const chain = await startOtherChain(424_242);
  const asset = await chain.deploy("TestDollar", buyer);
  const facilitator = new x402Facilitator().register(NETWORK, new FacilitatorScheme(toFacilitatorEvmSigner(chain)));
  const inProcess = {
    verify: (...args) => facilitator.verify(...args),
    settle: (...args) => facilitator.settle(...args),
    getSupported: async () => facilitator.getSupported(),
  };

  /** The stock middleware before `/weather`, which answers with the status that its query asks for. */
  async function startSeller(payTo: string, { resource = undefined } = {}) {
    const price = { asset, amount: String(PRICE), extra: { name: "Test Dollar", version: "1" } };
    const routes = { "GET /weather": { accepts: { scheme: "exact", network: NETWORK, payTo, price }, resource } };
    const seller = { payments: 0, didDocument: undefined, url: "" };
    const app = new Hono()
      .get("/.well-known/did.json", (c) => (seller.didDocument ? c.json(seller.didDocument) : c.notFound()))
      .use((c, next) => ((seller.payments += Number(c.req.header("payment-signature") !== undefined)), next()))
      .use(paymentMiddleware(routes, new x402ResourceServer(inProcess).register(NETWORK, new SellerScheme())))
      .get("/weather", (c) => c.text("Sunny", Number(c.req.query("status") ?? 200)));
    seller.url = `${await listen(getRequestListener(app.fetch, { overrideGlobalObjects: false }))}/weather`;
    return seller;
  }

  const balanceOf = (address) =>
    chain.readContract({ address: asset, abi: erc20Abi, functionName: "balanceOf", args: [address] });
  return { startSeller, balanceOf, close: chain.close };
}
