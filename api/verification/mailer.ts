import { mkdir, readdir, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { createTransport, type SendMailOptions } from "nodemailer";

const SMTP_TIMEOUT_MS = 15_000;

export type MailSettings = { from: string } & ({ smtpUrl: string } | { folder: string });

export interface Mail {
  to: string;
  subject: string;
  /** In ASCII. It goes out unencoded, so that a link stays on one line. */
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
    const raw = `Content-Type: text/plain; charset=us-ascii\r\nContent-Transfer-Encoding: 7bit\r\n\r\n${text.replaceAll("\n", "\r\n")}`;
    const mail: SendMailOptions = { from: settings.from, to: { name: "", address: to }, subject, text: { raw } };
    if ("smtpUrl" in settings) {
      const url = new URL(settings.smtpUrl);
      for (const name of ["connectionTimeout", "greetingTimeout", "socketTimeout"])
        url.searchParams.append(name, String(SMTP_TIMEOUT_MS));
      await createTransport(url.href).sendMail(mail);
    } else {
      const { message } = await createTransport({ streamTransport: true, buffer: true }).sendMail(mail);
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
