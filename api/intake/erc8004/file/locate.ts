import { brief, unpadded } from "../../../core/index.ts";
import { UnreadableError } from "./limits.ts";

const MAX_URL_LENGTH = 2048;
/** Version 0, and version 1 in base32 or base36. */
const CID = /^(Qm[1-9A-HJ-NP-Za-km-z]{44}|b[a-z2-7]{45,}|k[a-z0-9]{45,})(?=$|[/?#])/;

/** Where a file is: in the URI itself, on the web, or at a path in IPFS. */
export type Location = { bytes: Buffer } | { url: string } | { ipfsPath: string };

export function locate(given: string, warn: (message: string) => void): Location {
  const uri = unpadded(given);
  if (uri === "") throw new UnreadableError("It is empty, so the agent has no registration file");
  if (/^[{[]/.test(uri)) return { bytes: Buffer.from(uri) };
  if (/^data:/i.test(uri)) return { bytes: bytesOfDataUri(uri, warn) };
  if (uri.length > MAX_URL_LENGTH)
    throw new UnreadableError(`It is too long for a URL: over ${MAX_URL_LENGTH} characters`);
  if (/^https?:\/\//i.test(uri)) return { url: uri };

  const ipfsPath = uri.replace(/^(ipfs:\/*)?(\/?ipfs\/)?/i, "");
  if (CID.test(ipfsPath)) {
    if (!/^ipfs:/i.test(uri)) warn("It is a bare IPFS address. Put ipfs:// before it");
    return { ipfsPath };
  }
  const quoted = JSON.stringify(brief(uri));
  throw new UnreadableError(
    /^ipfs:/i.test(uri)
      ? `${quoted} does not hold an IPFS CID`
      : `${quoted} is not an https:, ipfs: or data: URI, nor JSON`,
  );
}

function bytesOfDataUri(uri: string, warn: (message: string) => void): Buffer {
  const comma = uri.indexOf(",");
  if (comma < 0) throw new UnreadableError("A data: URI needs a comma before its content");
  const content = unpadded(uri.slice(comma + 1));
  const saysBase64 = /;\s*base64\s*(;|$)/i.test(uri.slice(0, comma));
  if (/^\s*\{/.test(content)) {
    if (saysBase64) warn("It says base64, and holds plain JSON");
    // Written with no encoding at all, a % in it is only a %.
    if (content.includes('"')) return Buffer.from(content);
  }
  const bytes = percentDecoded(content);
  if (!saysBase64) return bytes;
  const digits = unpadded(bytes.toString("latin1")).replace(/\s/g, "");
  if (!/^[\w+/-]*={0,2}$/.test(digits)) throw new UnreadableError("Its content is not valid base64");
  return Buffer.from(digits, "base64");
}

/** Byte by byte, since the content may be gzip, which decodeURIComponent refuses. */
function percentDecoded(text: string): Buffer {
  const bytesAsText = Buffer.from(text).toString("latin1");
  return Buffer.from(
    bytesAsText.replace(/%([0-9a-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16))),
    "latin1",
  );
}
