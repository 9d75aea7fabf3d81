import { globSync, mkdirSync, readFileSync, renameSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { PACKAGE_ROOT } from "../../../scripts/process/package-root.ts";
import { temporaryFolder } from "./clean-up.ts";
import { Command } from "./command.ts";

/** Packs a folder, and unpacks it beside the packed file. */
export async function install(source, alsoLinked = []) {
  const folder = temporaryFolder();
  await new Command("npm", ["pack", "--offline", "--pack-destination", folder], {}, { cwd: source }).succeeded();
  return unpack(globSync("*.tgz", { cwd: folder })[0], alsoLinked, folder);
}

/** Lays a package out as npm would. Its dependencies are linked, so that nothing is fetched. */
export async function unpack(file, alsoLinked = [], folder = temporaryFolder()) {
  await new Command("tar", ["-xzf", file], {}, { cwd: folder }).succeeded();
  const manifest = JSON.parse(readFileSync(join(folder, "package/package.json"), "utf8"));
  const placeOf = (name) => {
    mkdirSync(dirname(join(folder, "node_modules", name)), { recursive: true });
    return join(folder, "node_modules", name);
  };
  renameSync(join(folder, "package"), placeOf(manifest.name));
  for (const name of [...Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }), ...alsoLinked])
    symlinkSync(join(PACKAGE_ROOT, "node_modules", name), placeOf(name));
  return { folder, manifest, root: placeOf(manifest.name) };
}
