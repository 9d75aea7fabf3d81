import { FieldReader } from "./fields.ts";
import { UnreadableError } from "./limits.ts";
import { locate } from "./locate.ts";
import { parseFile } from "./parse.ts";
import { readRegistration, type Registration } from "./registration.ts";

export interface Reading {
  /** Null if nothing was readable. */
  profile: Registration | null;
  /** Each starts with the field that it is about. */
  warnings: string[];
}

export interface Remote {
  download: (url: string) => Promise<Buffer>;
  ipfsGateway: string | undefined;
}

/** Whether reading a URI takes a request. */
export function isRemote(uri: string): boolean {
  try {
    return !("bytes" in locate(uri, () => undefined));
  } catch (error) {
    if (error instanceof UnreadableError) return false;
    throw error;
  }
}

/** Reads what can be read of the file that an agent's URI names. A bad file gives warnings, never an error. */
export async function readUri(uri: string, { download, ipfsGateway }: Remote): Promise<Reading> {
  const fields = new FieldReader();
  try {
    const location = locate(uri, (message) => fields.warn("uri", message));
    const bytes = "bytes" in location ? location.bytes : await download(urlOf(uri, ipfsGateway));
    return { profile: readRegistration(parseFile(bytes), fields), warnings: fields.warnings };
  } catch (error) {
    if (!(error instanceof UnreadableError)) throw error;
    fields.warn("uri", error.message);
    return { profile: null, warnings: fields.warnings };
  }
}

/** Where the file of a remote URI is fetched from. */
export function urlOf(uri: string, ipfsGateway: string | undefined): string {
  const location = locate(uri, () => undefined);
  if ("bytes" in location) throw new UnreadableError("It holds the file itself");
  return "url" in location ? location.url : gatewayUrl(location.ipfsPath, ipfsGateway);
}

function gatewayUrl(ipfsPath: string, gateway: string | undefined): string {
  if (gateway === undefined) throw new UnreadableError("It is in IPFS, and this server has no IPFS_GATEWAY");
  const base = new URL(`${gateway.replace(/(\/ipfs)?\/*$/, "")}/ipfs/`);
  const { href } = new URL(ipfsPath, base);
  // Dots in the path must not lead to the gateway's other routes.
  if (!href.startsWith(base.href + ipfsPath.split(/[/?#]/)[0]) || /%2f|%5c/i.test(ipfsPath))
    throw new UnreadableError("Its IPFS path leads out of its CID");
  return href;
}
