import { expect } from "chai";
import { Lifetime } from "../../scripts/process/lifetime.ts";
import { PACKAGE_ROOT } from "../../scripts/process/package-root.ts";
import { releases } from "./support/releases.ts";
import { startServers } from "./support/servers.ts";
import { commandsBreaks, commandsSurface } from "./surface/commands.ts";
import { contractsBreaks, contractsSurface } from "./surface/contracts.ts";
import { restBreaks, restSurface } from "./surface/rest.ts";
import { sdkBreaks, sdkSurface } from "./surface/sdk.ts";
import { settingsBreaks, settingsSurface } from "./surface/settings.ts";

describe("a program written against a release", () => {
  const lifetime = new Lifetime();
  after(() => lifetime.close());

  for (const [fixture, what, surfaceOf, breaks] of [
    ["rest", "the routes", async (checkout) => restSurface(checkout, await startServers(lifetime)), restBreaks],
    ["contracts", "the contracts' functions, events and errors", contractsSurface, contractsBreaks],
    ["sdk", "the SDK's exports", sdkSurface, sdkBreaks],
    ["commands", "the commands, flags and npm scripts", commandsSurface, commandsBreaks],
    ["settings", "the settings", settingsSurface, settingsBreaks],
  ]) {
    it(`finds ${what}`, async () => {
      const now = JSON.parse(JSON.stringify(await surfaceOf(PACKAGE_ROOT)));
      for (const { name, read } of releases) expect(breaks(read(fixture), now), name).to.deep.equal([]);
    });
  }
});
