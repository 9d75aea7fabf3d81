import { expect } from "chai";
import { Outbound } from "../../../../api/core/http/outbound.ts";

// Nothing here touches the network: the resolver is a stub, and the connector only records.
describe("the outgoing client", () => {
  async function attempt(url, { allow = "none", answers = [] } = {}) {
    const connections = [];
    const outbound = new Outbound({
      allow,
      resolve: async () => answers.shift(),
      connect: ({ hostname, servername }, callback) => {
        connections.push([hostname, servername]);
        callback(new Error("recorded"), null);
      },
    });
    const error = await outbound.send(url, { method: "GET", timeoutMs: 60_000 }).catch((thrown) => thrown);
    await outbound.close();
    return { connections, message: error.message };
  }

  const NOT_PUBLIC = [
    "127.0.0.1",
    "127.8.9.1",
    "0.0.0.0",
    "10.1.2.3",
    "172.16.0.1",
    "192.168.1.1",
    "169.254.10.10",
    "100.64.0.1",
    "224.0.0.1",
    "255.255.255.255",
    "::1",
    "::",
    "fe80::1",
    "fd00::1",
    "::ffff:10.0.0.1",
    "::a00:1",
    "64:ff9b::a00:1",
    "2002:a00:1::1",
  ];
  const PUBLIC = "93.184.216.34";

  it("refuses every address that is not public, written out or behind a name", async () => {
    for (const address of NOT_PUBLIC) {
      const written = await attempt(`http://${address.includes(":") ? `[${address}]` : address}/`);
      const named = await attempt("https://hooks.example/", { answers: [[PUBLIC, address]] });
      for (const { connections, message } of [written, named]) {
        expect(connections, address).to.deep.equal([]);
        expect(message, address).to.include("is not a public address");
      }
    }
  });

  it("sees through other spellings of loopback", async () => {
    for (const host of ["2130706433", "0x7f.1", "017700000001", "localhost", "LOCALHOST.", "a.localhost"]) {
      expect((await attempt(`http://${host}/`)).message, host).to.include("is not a public address");
    }
  });

  it("connects to the address that it checked, under the name's certificate", async () => {
    const { connections } = await attempt("https://hooks.example/", {
      answers: [[PUBLIC, "2606:2800::1"], ["10.0.0.1"]],
    });
    expect(connections).to.deep.equal([
      [PUBLIC, "hooks.example"],
      ["2606:2800::1", "hooks.example"],
    ]);
  });

  it("lets through as much as the setting says", async () => {
    const reached = async (allow, address) =>
      (await attempt("http://hooks.example/", { allow, answers: [[address]] })).connections.length === 1;
    expect([
      await reached("loopback", "127.0.0.1"),
      await reached("loopback", "10.0.0.1"),
      await reached("all", "10.0.0.1"),
    ]).to.deep.equal([true, false, true]);
  });

  it("takes only http and https, with no credentials", async () => {
    for (const url of ["ftp://hooks.example/", "file:///etc/hosts", "hooks.example"])
      expect((await attempt(url)).message).to.include("http or https");
    expect((await attempt("https://me:secret@hooks.example/")).message).to.include("user name or password");
  });

  it("gives up on a look-up that hangs", async () => {
    const outbound = new Outbound({
      allow: "none",
      resolve: () => new Promise(() => {}),
      connect: () => expect.fail(),
    });
    const keepAlive = setInterval(() => {}, 1000);
    const error = await outbound
      .send("https://hooks.example/", { method: "GET", timeoutMs: 20 })
      .catch((thrown) => thrown);
    clearInterval(keepAlive);
    expect(error.name).to.equal("TimeoutError");
  });
});
