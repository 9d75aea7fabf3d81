// For the Python client's tests: apps behind `requireAgent`, which ask the registry whose URL is the argument.
import { getRequestListener } from "@hono/node-server";
import { once } from "node:events";
import { createServer } from "node:http";
import express from "express";
import { Hono } from "hono";
import { requireAgent as forExpress } from "../../sdk/src/http/express.ts";
import { requireAgent as forHono } from "../../sdk/src/http/hono.ts";

const options = { registryUrl: process.argv[2] };
const onHono = new Hono()
  .use(forHono(options))
  .all("*", async (c) => c.json({ agent: c.get("agent"), body: c.req.method === "POST" ? await c.req.json() : null }));
const onExpress = express().use(forExpress(options), express.json(), ({ agent, body }, response) =>
  response.json({ agent, body }),
);

const servers = [getRequestListener(onHono.fetch), onExpress].map((app) => createServer(app).listen(0, "127.0.0.1"));
await Promise.all(servers.map((server) => once(server, "listening")));
console.log("Serving", ...servers.map((server) => `http://127.0.0.1:${server.address().port}`));
