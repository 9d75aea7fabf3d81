// Feeds the comparisons copies of 0.1.0 that break a promise, and copies that only add.
import { expect } from "chai";
import { missingFrom } from "./support/contains.ts";
import { edited, releases } from "./support/releases.ts";
import { commandsBreaks } from "./surface/commands.ts";
import { contractsBreaks } from "./surface/contracts.ts";
import { restBreaks } from "./surface/rest.ts";
import { sdkBreaks } from "./surface/sdk.ts";
import { settingsBreaks } from "./surface/settings.ts";

const TEXT = { type: "string" };

/** `broken` has an edit under a part of each message that it must bring about. */
function compares(fixture, breaks, { additions, broken }) {
  describe(`the comparison of ${fixture}`, () => {
    const released = releases.find(({ name }) => name === "0.1.0").read(fixture);
    const after = (edit) => breaks(released, edited(released, edit));
    it("passes additions", () => expect(after(additions)).to.deep.equal([]));
    for (const [message, edit] of Object.entries(broken))
      it(`finds that ${message}`, () => expect(after(edit).join("\n")).to.include(message));
  });
}

function addRequired(schema, name) {
  schema.properties[name] = TEXT;
  schema.required = [...(schema.required ?? []), name];
}

const named = (rest, schema) => (schema.$ref ? rest.schemas[schema.$ref.split("/").pop()] : schema);
const events = (rest) => rest.routes["POST /v1/events"];
const eventBody = (rest) => named(rest, events(rest).bodies["application/json"]);
const eventFields = (rest) => eventBody(rest).properties;
const keyRoute = (rest) => rest.routes["POST /v1/admin/accounts/{id}/keys"];
const listLimit = (rest) => rest.routes["GET /v1/admin/accounts"].parameters.properties["query.limit"];
const key = (rest) => rest.schemas.Key;

compares("rest", restBreaks, {
  additions(rest) {
    rest.routes["GET /v1/new"] = events(rest);
    eventFields(rest).extra = TEXT;
    eventFields(rest).kind.enum.push("mixed");
    eventFields(rest).eventType.maxLength += 1;
    eventBody(rest).required.pop();
    events(rest).parameters.properties["header.x-new"] = TEXT;
    events(rest).admits.push("anyone");
    events(rest).security = [];
    keyRoute(rest).bodies["application/json"] = { type: "object", properties: { label: TEXT } };
    listLimit(rest).type = "number";
    addRequired(key(rest), "label");
    key(rest).properties.revokedAt.type = "string";
    rest.schemas.Account.properties.plan.enum.push("enterprise");
  },
  broken: {
    "route POST /v1/events is gone": (rest) => delete rest.routes["POST /v1/events"],
    "operationId has changed": (rest) => (events(rest).operationId = "postEvent"),
    "access for free is gone": (rest) => events(rest).admits.shift(),
    "credential bearer is gone": (rest) => events(rest).security.pop(),
    "credential apiKey has changed": (rest) => (rest.credentials.apiKey.name = "api-key"),
    "header.x-new is required": (rest) => addRequired(events(rest).parameters, "header.x-new"),
    "header.idempotency-key is gone": (rest) => (events(rest).parameters.properties = {}),
    "limit has maximum 5": (rest) => (listLimit(rest).maximum = 5),
    "limit has default 1": (rest) => (listLimit(rest).default = 1),
    "details is required": (rest) => eventBody(rest).required.push("details"),
    "details is gone": (rest) => delete eventFields(rest).details,
    "refuses unknown fields": (rest) => (eventBody(rest).additionalProperties = false),
    "kind value negative is gone": (rest) => eventFields(rest).kind.enum.pop(),
    "eventType has minLength 9": (rest) => (eventFields(rest).eventType.minLength = 9),
    "eventType has pattern": (rest) => (eventFields(rest).eventType.pattern = "^a$"),
    "eventType has enum": (rest) => (eventFields(rest).eventType.enum = ["good"]),
    "eventType no longer takes string": (rest) => (eventFields(rest).eventType.type = "integer"),
    "body text/csv is gone": (rest) => delete rest.routes["POST /v1/admin/import"].bodies["text/csv"],
    "new body.label is required": (rest) =>
      (keyRoute(rest).bodies["application/json"] = { type: "object", required: ["label"] }),
    "answer 201 is gone": (rest) => delete events(rest).answers[201],
    "keys[].accountId is gone": (rest) => delete key(rest).properties.accountId,
    "key.id may be missing": (rest) => key(rest).required.shift(),
    "key.id may be null": (rest) => (key(rest).properties.id.type = ["string", "null"]),
    "a refusal.code is gone": (rest) => delete rest.schemas.Problem.properties.code,
  },
});

/** Rewrites the items of the registry's ABI. */
const inAbi = (from, to) => (contracts) =>
  (contracts.abis.AgentTrustRegistry = contracts.abis.AgentTrustRegistry.map((item) => item.replace(from, to)));

compares("contracts", contractsBreaks, {
  additions(contracts) {
    contracts.abis.AgentTrustRegistry.push("function refresh(bytes32 id)", "event Moved()", "error TooLate()");
    inAbi(/(function getAgent\(.*string\[\] capabilities)/, "$1, uint256 stake")(contracts);
    contracts.enums.AgentState.push("Dormant");
  },
  broken: {
    "contract IAgentValidator is gone": (contracts) => delete contracts.abis.IAgentValidator,
    "function refresh(string) is gone": inAbi("refresh(string", "refresh(bytes"),
    "error EnforcedPause() is gone": inAbi("EnforcedPause", "IsPaused"),
    "event Paused(address).indexed.0": inAbi("event Paused(address", "event Paused(address indexed"),
    "function paused().outputs.0.type": inAbi("paused() view returns (bool)", "paused() view returns (uint8)"),
    "function paused().constant": inAbi("paused() view", "paused()"),
    'was "trustScore", is "score"': inAbi("trustScore", "score"),
    "enum.AgentState.0": (contracts) => contracts.enums.AgentState.unshift("Dormant"),
  },
});

const main = (sdk) => sdk.entries["@agent-trust-registry/sdk"];
const clientOptions = (sdk) => main(sdk).createClient.function.parameters.properties[0];

compares("sdk", sdkBreaks, {
  additions(sdk) {
    main(sdk).NEW = { constant: 1 };
    main(sdk).AGENT_STATES.constant.push("dormant");
    main(sdk).AgentState.type.enum.push("dormant");
    main(sdk).isDid.function.parameters.properties[1] = TEXT;
    clientOptions(sdk).properties.region = TEXT;
    addRequired(main(sdk).Agent.type, "stake");
    sdk.client.methods.push("getNew");
  },
  broken: {
    "sdk/hono is gone": (sdk) => delete sdk.entries["@agent-trust-registry/sdk/hono"],
    "ClientOptions is gone": (sdk) => delete main(sdk).ClientOptions,
    "RegistryError is no function": (sdk) => (main(sdk).RegistryError = { type: {} }),
    "isDid().1 is required": (sdk) => addRequired(main(sdk).isDid.function.parameters, "1"),
    "isDid result may be string": (sdk) => (main(sdk).isDid.function.returns = TEXT),
    "createClient().0.apiKey is required": (sdk) => clientOptions(sdk).required.push("apiKey"),
    "Agent.trustScore is gone": (sdk) => delete main(sdk).Agent.type.properties.trustScore,
    "AGENT_STATES.0": (sdk) => main(sdk).AGENT_STATES.constant.reverse(),
    "agentValidatorAbi function validateAgent": (sdk) => (main(sdk).agentValidatorAbi.abi = []),
    "client method settled is gone": (sdk) => sdk.client.methods.pop(),
  },
});

const create = ({ commands }) => commands["agent-trust-registry keys create"];

compares("commands", commandsBreaks, {
  additions(cli) {
    cli.commands["agent-trust-registry new"] = create(cli);
    create(cli).properties["--note"] = TEXT;
    create(cli).properties["--plan"].enum.push("enterprise");
    cli.npm.scripts.push("new");
  },
  broken: {
    "worker is gone": (cli) => delete cli.commands["agent-trust-registry worker"],
    "--json is gone": (cli) => delete create(cli).properties["--json"],
    "--reporter no longer takes boolean": (cli) => (create(cli).properties["--reporter"] = TEXT),
    "--plan value pro is gone": (cli) => create(cli).properties["--plan"].enum.pop(),
    "argument 2 is required": (cli) => addRequired(create(cli), "argument 2"),
    "npm script start is gone": (cli) => cli.npm.scripts.shift(),
  },
});

compares("settings", settingsBreaks, {
  additions({ settings }) {
    settings.NEW = { takes: [] };
    settings.PORT.takes.push("true");
  },
  broken: {
    "setting HOST is gone": ({ settings }) => delete settings.HOST,
    "PORT default: was 8080, is 80": ({ settings }) => (settings.PORT.default = 80),
    "PORT value 0 is gone": ({ settings }) => settings.PORT.takes.shift(),
  },
});

describe("the comparison of rows and answers", () => {
  const released = { items: [{ score: 50, reason: null }] };

  it("passes a new field", () => {
    expect(missingFrom({ items: [{ score: 50, reason: null, rank: 1 }], more: true }, released)).to.deep.equal([]);
  });

  it("finds a changed value, a lost field and a list of another length", () => {
    expect(missingFrom({ items: [{ score: "50" }] }, released)).to.deep.equal([
      'items.0.score: was 50, is "50"',
      "items.0.reason: was null, is undefined",
    ]);
    expect(missingFrom({ items: [...released.items, {}] }, released)).to.deep.equal(["items: had 1 items, has 2"]);
  });
});
