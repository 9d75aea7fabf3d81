// The domains of api/, in the order that evidence takes. Each may import only from the rows above its own.
const ROWS = [
  ["core"],
  ["accounts"],
  ["chain"],
  ["agents"],
  ["trust"],
  ["intake"],
  ["payments"],
  ["registry", "gates", "search", "webhooks"],
  ["explorer"],
  ["wiring"],
];

const inDomains = (domains) => `^api/(${domains.join("|")})/`;

const directionRules = ROWS.map((domains, row) => ({
  name: `direction-${domains.join("-")}`,
  comment: "A domain imports only from the rows above its own. Take what it needs of a later one as an interface.",
  from: { path: inDomains(domains) },
  to: { path: inDomains(ROWS.slice(row).flat()), pathNot: "^api/$1/" },
}));

const rules = [
  ...directionRules,
  {
    name: "entry",
    comment: "Another domain is entered through its index.ts.",
    from: { path: "^api/([^/]+)/" },
    to: { path: "^api/", pathNot: ["^api/$1/", "^api/[^/]+/index\\.ts$"] },
  },
  {
    name: "unknown-domain",
    comment: "A new domain needs its row in this file.",
    from: { path: "^api/", pathNot: inDomains(ROWS.flat()) },
    to: {},
  },
  { name: "cycle", from: {}, to: { circular: true } },
  { name: "sdk-stands-alone", from: { path: "^sdk/" }, to: { path: "^(api|indexer|scripts)/" } },
  { name: "indexer-only-mirrors", from: { path: "^indexer/" }, to: { path: "^(api|scripts)/" } },
  { name: "api-runs-no-scripts", from: { path: "^api/" }, to: { path: "^(scripts|indexer/src)/" } },
];

export default {
  forbidden: rules.map((rule) => ({ ...rule, severity: "error" })),
  // Imports of types count too.
  options: { tsPreCompilationDeps: true, doNotFollow: "node_modules" },
};
