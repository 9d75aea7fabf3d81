// The sellers of the payments demo. They speak a plain form of "402 Payment Required", and no money moves.
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { LOOPBACK } from "../process/ports.ts";

export const PAYMENT_HEADER = "demo-payment";
export const RECEIPT_HEADER = "demo-receipt";

interface Goods {
  priceUsd: number;
  isDelivered: boolean;
  /** How often the buyer asks for it. */
  calls: number;
}

export interface Seller {
  name: string;
  conduct: string;
  wallet: string;
  /** By path, in the order in which the buyer asks. */
  goods: Record<string, Goods>;
}

export interface Demand {
  wallet: string;
  amountUsd: number;
}

export interface Shop {
  seller: Seller;
  url: string;
  /** What the seller has taken, by its own count. */
  takenUsd(): number;
  close(): void;
}

const walletOf = (digit: string): string => `0x${"de30".padEnd(40, digit)}`;

export const SELLERS: Seller[] = [
  {
    name: "An honest seller",
    conduct: "delivers small calls, and then a larger one that it has earned",
    wallet: walletOf("1"),
    goods: {
      "/forecast": { priceUsd: 0.25, isDelivered: true, calls: 20 },
      "/yearbook": { priceUsd: 3, isDelivered: true, calls: 1 },
    },
  },
  {
    name: "A failing seller",
    conduct: "takes the money and answers 500",
    wallet: walletOf("2"),
    goods: { "/quote": { priceUsd: 0.01, isDelivered: false, calls: 30 } },
  },
  {
    name: "A long con",
    conduct: "delivers for cents, and then asks a lot for nothing",
    wallet: walletOf("3"),
    goods: {
      "/tip": { priceUsd: 0.01, isDelivered: true, calls: 30 },
      "/secret": { priceUsd: 40, isDelivered: false, calls: 1 },
    },
  },
];

export async function openShop(seller: Seller): Promise<Shop> {
  const { wallet, goods } = seller;
  let takenCents = 0;
  const server = createServer(({ url = "", headers }, response) => {
    if (!Object.hasOwn(goods, url)) return void response.writeHead(404).end();
    const { priceUsd, isDelivered } = goods[url] as Goods;
    if (Number(headers[PAYMENT_HEADER]) !== priceUsd)
      return void response.writeHead(402).end(JSON.stringify({ wallet, amountUsd: priceUsd } satisfies Demand));
    takenCents += Math.round(priceUsd * 100);
    response.writeHead(isDelivered ? 200 : 500, { [RECEIPT_HEADER]: priceUsd }).end();
  });
  await once(server.listen(0, LOOPBACK), "listening");
  return {
    seller,
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}`,
    takenUsd: () => takenCents / 100,
    close: () => server.close().closeAllConnections(),
  };
}
