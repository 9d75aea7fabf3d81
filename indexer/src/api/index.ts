import { db } from "ponder:api";
import indexed from "ponder:schema";
import { drizzle } from "drizzle-orm/node-postgres";
import { pgSchema } from "drizzle-orm/pg-core";
import { Hono } from "hono";
import type { Pool } from "pg";
import { graphql } from "ponder";
import * as columns from "../../columns.ts";

// The worker reads the ERC-8004 logs, and a view of its table is served beside the index.
const others = { erc8004Event: pgSchema("app").table("erc8004_event", columns.erc8004Event) };
// Ponder looks up a single row through `db.query`, which has only the tables of its own schema.
const client = (db as unknown as { $client: Pool }).$client;
Object.assign(db.query, drizzle({ client, schema: others, casing: "snake_case" }).query);

export default new Hono().use("/graphql", graphql({ db, schema: { ...indexed, ...others } }));
