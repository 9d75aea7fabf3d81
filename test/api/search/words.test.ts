import { expect } from "chai";
import { decide } from "../../support/agents.ts";
import { applied, embedded, newToken } from "../../support/erc8004.ts";
import { eventually } from "../../support/eventually.ts";
import { newProfile, rateOften } from "../../support/feedback.ts";
import { answered, anyone, newAccount, times, unique } from "../../support/http.ts";
import { sized, slowIt } from "../../support/slow.ts";
import { stack, useStack } from "../../support/stack.ts";

const FOUND_IN = [
  ["audit", "Smart contract auditor"],
  ["audits", "Good at auditing"],
  ["auditors", "Will audit anything"],
  ["forecast", "Calls getForecast and more"],
  ["traduccion", "Hace traducciones rápidas"],
  ["assurance", "Spécialiste de l'assurance"],
  ["Versicherung", "Vergleicht jede Krankenversicherung"],
  ["переводы", "Помогает с переводом"],
  ["طقس", "يعرض أخبار والطقس"],
  ["טיסות", "מומחה לטיסות"],
  ["天气", "提供每日天气预报服务"],
  ["翻訳", "日本語の文書を翻訳します"],
  ["날씨", "오늘의 날씨를 알려줍니다"],
  ["อากาศ", "บริการพยากรณ์อากาศรายวัน"],
];

describe("search in words", () => {
  useStack();
  let account, tag;
  beforeEach(async () => ([account, tag] = [await newAccount({ limits: { maxAgents: 1000 } }), unique("only")]));
  const add = (name, description, more) => newProfile(account, { name, description, tags: [tag], ...more });
  const find = async (query, more) =>
    (await answered(account.post("/v1/search", { query, tags: [tag], ...more }))).agents.map(({ name }) => name);

  it("finds a word in another inflection, inside a longer one, and in unspaced text", async () => {
    await Promise.all(FOUND_IN.map(([, description], index) => add(`n${index}`, description)));
    for (const [index, [query]] of FOUND_IN.entries()) {
      const found = await find(query);
      expect(found, query).to.include(`n${index}`).and.length.at.most(3);
    }
  });

  it("puts the agent of that name first, a word in a name next, and gains nothing from repeating it", async () => {
    await add("Mentions", "Is no Quill Keeper");
    await add("Repeats", "quill keeper ".repeat(50));
    await add("Quill Keeper Pro");
    await add("Quill Keeper");
    const { agents } = await answered(account.post("/v1/search", { query: "QUILL keeper", tags: [tag] }));
    expect(agents.slice(0, 2).map(({ name }) => name)).to.deep.equal(["Quill Keeper", "Quill Keeper Pro"]);
    expect(agents[2].factors.relevance).to.equal(agents[3].factors.relevance);
  });

  it("puts a rare word before a common one, and lets no crowd of one text fill the answer", async () => {
    await times(sized(12, 250), (index) => add(`Clone ${index}`, "Trades zorkmids all day"));
    await add("Original", "Lends zorkmids against collateral");
    await add("Rare", "Polishes frobnicators");
    expect((await find("zorkmids frobnicator"))[0]).to.equal("Rare");
    const { agents } = await answered(account.post("/v1/search", { query: "zorkmid", limit: 3 }));
    expect(agents.map(({ name }) => name)).to.include("Original");
  });

  it("orders equals by verdict, is narrowed by the other criteria, and leaves out the barred", async () => {
    const [rated, , banned] = await Promise.all([
      add("Rated", "Bakes strudel well", { languages: ["de"] }),
      add("Unknown", "Bakes strudel often", { languages: ["hu"] }),
      add("Banned", "Bakes strudel badly"),
    ]);
    await rateOften(await newAccount(), rated, 1, { success: true, rating: 1 });
    await decide("ban", banned);
    expect(await find("strudel")).to.deep.equal(["Rated", "Unknown"]);
    expect(await find("strudel", { language: "hu" })).to.deep.equal(["Unknown"]);
    expect(await find("strudel", { minVerdict: "fair" })).to.deep.equal(["Rated"]);
  });

  it("finds an ERC-8004 agent by a tool's name, also from the explorer's box", async () => {
    const services = [{ name: "MCP", endpoint: "https://tides.example/mcp", tools: [{ name: "get_tidetable" }] }];
    const token = await newToken(embedded({ name: "Harbour", tags: [tag], services }));
    await applied();
    expect(await find("tidetables")).to.deep.equal(["Harbour"]);
    expect(await answered(anyone.get("/search?q=tidetables"))).to.include(token.id);
  });

  it("takes any text for a query", async () => {
    await add("Plain", "Nothing special");
    for (const query of ["' | & ! :* \\ (", "???", "\u200b", "😀", "a".repeat(1000), "of the", "x ".repeat(400), "ー"])
      expect(await find(query), query).to.deep.equal([]);
  });

  slowIt("indexes the listings that an older release stored", async () => {
    await add("Elder", "Mends astrolabes");
    await stack.restartWorker(async () => {
      await stack.sql.query("delete from app.listing_text");
      expect(await find("astrolabe")).to.deep.equal([]);
    });
    await eventually(async () => expect(await find("astrolabe")).to.deep.equal(["Elder"]));
  });
});
