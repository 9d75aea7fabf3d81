import { once } from "node:events";
import { createServer } from "node:http";
import { getRequestListener } from "@hono/node-server";
import express from "express";
import { Hono } from "hono";
import { requireAgent as forExpress } from "../../sdk/src/http/express.ts";
import { requireAgent as forHono } from "../../sdk/src/http/hono.ts";
import { stack } from "./stack.ts";

const echo = (request, response) => response.json({ agent: request.agent, body: request.body });

/** Apps that answer with the agent and the body that their handler got. */
export const APPS = {
  Hono: [
    forHono,
    (gate) =>
      getRequestListener(
        new Hono()
          .use(gate)
          .all("*", async (c) =>
            c.json({ agent: c.get("agent"), body: c.req.method === "POST" ? await c.req.json() : undefined }),
          ).fetch,
        { overrideGlobalObjects: false },
      ),
  ],
  "Express, parsing after": [forExpress, (gate) => express().use(gate, express.json({ limit: "1mb" }), echo)],
  "Express, parsing before": [forExpress, (gate) => express().use(express.json({ limit: "1mb" }), gate, echo)],
};

export async function listen(listener) {
  const server = createServer(listener);
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  return `http://127.0.0.1:${server.address().port}`;
}

export async function gatedApp(kind: string, options = {}) {
  const [requireAgent, build] = APPS[kind];
  const gate = requireAgent({ registryUrl: stack.url, cacheMs: 0, ...options });
  return { url: await listen(build(gate)), flush: gate.flush };
}

/** A fetch's answer in the form that `answered` and `refused` take. */
export async function read(fetching) {
  const response = await fetching;
  return { status: response.status, body: await response.json() };
}
