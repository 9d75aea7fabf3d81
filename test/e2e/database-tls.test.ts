import { chownSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect } from "chai";
import { eventually } from "../support/eventually.ts";
import { cleanUp, temporaryFolder } from "./support/clean-up.ts";
import { Command } from "./support/command.ts";
import { query, startDatabase } from "./support/database.ts";
import { startStack } from "./support/stack.ts";

describe("PGSSLMODE=require", () => {
  after(cleanUp);

  it("has every part reach the database over TLS, trusting PGSSLROOTCERT", async () => {
    const [{ url, cluster }, folder] = [await startDatabase(), temporaryFolder()];
    const [certificate, key] = ["server.crt", "server.key"].map((name) => join(folder, name));
    const subject = ["-subj", "/CN=localhost", "-addext", "subjectAltName=DNS:localhost"];
    const request = ["req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", ...subject];
    await new Command("openssl", [...request, "-keyout", key, "-out", certificate], {}).succeeded();
    // The server may run as another user, and takes only a key of its own.
    for (const file of [certificate, key]) {
      const copy = join(cluster, basename(file));
      writeFileSync(copy, readFileSync(file), { mode: 0o600 });
      chownSync(copy, statSync(cluster).uid, statSync(cluster).gid);
    }
    await query(url, "alter system set ssl = on");
    await query(url, "select pg_reload_conf()");
    await eventually(async () => (await query(url, "show ssl"))[0].ssl === "on");

    const DATABASE_URL = url.replace("127.0.0.1", "localhost");
    const { api } = await startStack({ DATABASE_URL, PGSSLMODE: "require", PGSSLROOTCERT: certificate });
    await api.register("did:web:tls.example");
    const connections = await query(
      url,
      `select application_name as name, ssl from pg_stat_ssl join pg_stat_activity using (pid)
      where backend_type = 'client backend' and pid <> pg_backend_pid()`,
    );
    expect(connections.filter(({ ssl }) => !ssl)).to.deep.equal([]);
    expect(connections.map(({ name }) => name).join())
      .to.match(/index_/)
      .and.match(/pgboss/);
  });
});
