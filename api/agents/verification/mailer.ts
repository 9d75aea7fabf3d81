import { mkdir, readdir, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { createTransport } from "nodemailer";
import { isLoopbackHost } from "../../core/index.ts";

const SMTP_TIMEOUT_MS = 15_000;

export type MailSettings = { from: string } & ({ smtpUrl: string } | { folder: string });

export interface Mail {
  to: string;
  subject: string;
  text: string;
  /** Whose it is, for erasure. */
  agentKey: string;
}

/** Sends through SMTP or, on the local stack, writes a file for each mail. */
export class Mailer {
  readonly #settings: MailSettings;

  constructor(settings: MailSettings) {
    this.#settings = settings;
  }

  async send({ to, subject, text, agentKey }: Mail): Promise<void> {
    const settings = this.#settings;
    if ("smtpUrl" in settings) {
      await createTransport(transportUrl(settings.smtpUrl)).sendMail({
        from: settings.from,
        to: { name: "", address: to },
        subject,
        text,
      });
    } else {
      // Not encoded as for SMTP, which would break the link across lines.
      const message = `From: ${settings.from}\nTo: ${to}\nSubject: ${subject}\n\n${text}`;
      await mkdir(settings.folder, { recursive: true, mode: 0o700 });
      await writeFile(join(settings.folder, `${Date.now()}-${agentKey}.eml`), message);
    }
  }

  async forget(agentKey: string): Promise<void> {
    if (!("folder" in this.#settings)) return;
    const { folder } = this.#settings;
    for (const file of await readdir(folder).catch(() => [])) {
      if (file.endsWith(`${agentKey}.eml`)) await rm(join(folder, file), { force: true });
    }
  }
}

/** Left to itself, nodemailer sends a password in clear to a server that offers no TLS, or whose offer was cut out. */
function transportUrl(smtpUrl: string): string {
  const url = new URL(smtpUrl);
  const options = url.searchParams;
  for (const name of ["connectionTimeout", "greetingTimeout", "socketTimeout"])
    if (!options.has(name)) options.set(name, String(SMTP_TIMEOUT_MS));
  const hasPassword = url.password !== "";
  const isAskedFor =
    options.has("requireTLS") || ["ignoreTLS", "opportunisticTLS"].some((name) => options.get(name) === "true");
  if (hasPassword && !isAskedFor && !isLoopbackHost(url.hostname)) options.set("requireTLS", "true");
  return url.href;
}
