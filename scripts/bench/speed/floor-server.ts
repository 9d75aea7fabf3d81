// The floor for the API: bare Hono routes with one prepared statement each.
import { serve } from "@hono/node-server";
import { Hono } from "hono";
import pg from "pg";

const pool = new pg.Pool({ connectionString: process.env.DATABASE_URL, max: 20 });
await pool.query(`
  create table if not exists floor_row as select id, total from app.agent_tally;
  create unique index if not exists floor_row_id on floor_row (id);
  create table if not exists floor_write (position bigserial primary key, id text not null)`);

const app = new Hono()
  .get("/health", (c) => c.json({ ok: true }))
  .get("/read", async (c) => {
    const read = {
      name: "read",
      text: "select id, total from floor_row where id = $1",
      values: [c.req.query("agentId")],
    };
    return c.json((await pool.query<object>(read)).rows);
  })
  .post("/write", async (c) => {
    const { agentId } = await c.req.json<{ agentId: string }>();
    await pool.query({ name: "write", text: "insert into floor_write (id) values ($1)", values: [agentId] });
    return c.json({ ok: true }, 201);
  });

serve({ fetch: app.fetch, hostname: "127.0.0.1", port: Number(process.env.PORT) });
