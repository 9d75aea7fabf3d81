import { expect } from "chai";
import { eventually } from "../../support/eventually.ts";

export const OPERATOR = "did:web:operator.example";
export const NO_LIMITS = {
  maxAgents: 1e9,
  maxEventsPerMonth: 1e9,
  maxChecksPerMonth: 1e9,
  eventWrites: 1e9,
  scoreReads: 1e9,
};

/** The REST API at a URL, called with one key. */
export class Api {
  url;
  key;

  constructor(url, key) {
    this.url = url;
    this.key = key;
  }

  as(key) {
    return new Api(this.url, key);
  }

  async request(method, path, body, more = {}) {
    const headers = { "x-api-key": this.key, "content-type": "application/json", ...more };
    const response = await fetch(this.url + path, { method, headers, body: body && JSON.stringify(body) });
    return { status: response.status, body: await response.json() };
  }

  get(path) {
    return this.request("GET", path);
  }

  post(path, body) {
    return this.request("POST", path, body);
  }

  profile(did) {
    return this.get(`/v1/trust-registry/agents/${encodeURIComponent(did)}`);
  }

  offer(agentDid) {
    return this.post("/v1/trust-registry/agents", { agentDid, operatorDid: OPERATOR });
  }

  /** Registers an agent through the relayer, and gives the write once it is in the index. */
  async register(agentDid) {
    const { status, body } = await this.offer(agentDid);
    expect(status, JSON.stringify(body)).to.be.oneOf([201, 202]);
    return this.indexed(body.write);
  }

  indexed({ id }) {
    return eventually(async () => {
      const { write } = (await this.get(`/v1/writes/${id}`)).body;
      expect(write.status).to.equal("indexed");
      return write;
    });
  }

  /** A new account's key. */
  async newAccount(limits = {}) {
    const { status, body } = await this.post("/v1/admin/accounts", { name: "Acme", plan: "pro", limits });
    expect(status).to.equal(201);
    return body.apiKey;
  }

  /** The DIDs of the first hundred agents, sorted. */
  async agents() {
    const { status, body } = await this.get("/v1/trust-registry/agents?limit=100");
    expect(status, JSON.stringify(body)).to.equal(200);
    return body.agents.map(({ agentDid }) => agentDid).sort();
  }

  ready() {
    return eventually(async () => expect((await this.get("/ready")).status).to.equal(200));
  }
}
