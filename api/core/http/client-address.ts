import { getConnInfo } from "@hono/node-server/conninfo";
import type { Context } from "hono";
import ipaddr from "ipaddr.js";

/**
 * What the per-address limit counts by. An IPv6 client usually has a whole /64, so that counts as one.
 * @param trustedProxies Each appends one entry to X-Forwarded-For. Entries further left are the client's own words.
 */
export function clientAddress(c: Context, trustedProxies: number): string {
  const forwarded = trustedProxies > 0 ? c.req.header("x-forwarded-for")?.split(",") : undefined;
  const entry = forwarded?.[Math.max(0, forwarded.length - trustedProxies)]?.trim();
  // Some proxies add the client's port.
  const claimed = entry?.replace(/^\[(.+)\](?::\d+)?$|^([\d.]+):\d+$/, "$1$2");
  const text = claimed !== undefined && ipaddr.isValid(claimed) ? claimed : getConnInfo(c).remote.address;
  if (text === undefined) return "unknown";

  const address = ipaddr.process(text);
  return address instanceof ipaddr.IPv6 ? address.parts.slice(0, 4).join(":") : address.toString();
}
