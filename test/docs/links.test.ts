import { expect } from "chai";
import { existsSync, globSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";

const PAGES = ["README.md", ...globSync("docs/**/*.md")];
const prose = (page) => readFileSync(page, "utf8").replace(/^```[^]*?^```/gm, "");
const linksOf = (page) =>
  [...prose(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)].map(([, path, heading]) => ({
    file: path ? join(dirname(page), path) : page,
    heading,
  }));
const headingsOf = (page) =>
  [...prose(page).matchAll(/^#+ (.+)/gm)].map(([, text]) =>
    text
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

describe("the manual's links", () => {
  it("lead to files and headings that are there", () => {
    const isBroken = ({ file, heading }) => !existsSync(file) || (heading && !headingsOf(file).includes(heading));
    const broken = PAGES.flatMap((page) =>
      linksOf(page)
        .filter(isBroken)
        .map(({ file, heading }) => `${page}: ${file}#${heading}`),
    );
    expect(broken).to.deep.equal([]);
  });

  it("reach every page from the README", () => {
    expect(["README.md", ...linksOf("README.md").map(({ file }) => file)]).to.include.members(PAGES);
  });
});
