import { unescape as percentDecode } from 'node:querystring';
import { untilAborted } from '../base/abort.js';
import { MINUTE, SECOND } from '../base/clock.js';
import { type SmtpConfig, senderOf } from '../config/config.js';
import { JobError } from '../store/job.js';

export interface Letter {
  /** The same at each try, so that a receiver can tell a repeat. */
  readonly id: string;
  readonly to: string;
  readonly subject: string;
  readonly text: string;
  readonly attachment: {
    readonly filename: string;
    readonly contentType: string;
    readonly path: string;
  };
}

interface SmtpFailure {
  readonly code?: string;
  readonly responseCode?: number;
  readonly command?: string;
  readonly message?: string;
}

const THIS_MACHINE = /^(localhost|127(\.\d+){3}|::1)$/;

/** Both throw a `JobError`, which holds nothing of the server's address or login. */
export async function sendLetter(
  smtp: SmtpConfig,
  { id, to, attachment, ...words }: Letter,
  signal: AbortSignal,
): Promise<void> {
  const transport = await transportFor(smtp);
  const messageId = `<${id}@${senderOf({ smtp })?.split('@')[1]}>`;
  const mail = {
    ...words,
    from: smtp.from,
    to: { name: '', address: to },
    messageId,
    attachments: [attachment],
  };
  await untilAborted(transport.sendMail(mail), signal)
    .catch(explain)
    .finally(() => transport.close());
}

/** Connects and logs in, and sends nothing. */
export async function testSmtp(smtp: SmtpConfig): Promise<void> {
  const transport = await transportFor(smtp);
  await transport
    .verify()
    .catch(explain)
    .finally(() => transport.close());
}

/** nodemailer would take the URL itself, but some of its parameters run a program. */
async function transportFor(smtp: SmtpConfig) {
  const { createTransport } = await import('nodemailer');
  const { protocol, hostname, port, username, password, searchParams } = new URL(smtp.url);
  const host = hostname.replace(/^\[|\]$/g, '');
  const secure = protocol === 'smtps:';
  const is = (name: string, value: string): boolean => searchParams.get(name) === value;
  const hasSecret = username !== '' && !THIS_MACHINE.test(host);
  return createTransport({
    ...{ host, secure, port: Number(port) || (secure ? 465 : 587) },
    auth: username ? { user: percentDecode(username), pass: percentDecode(password) } : undefined,
    requireTLS: is('requireTLS', 'true') || (hasSecret && !is('requireTLS', 'false')),
    tls: { rejectUnauthorized: !is('tls.rejectUnauthorized', 'false') },
    ...{ connectionTimeout: 15 * SECOND, greetingTimeout: 15 * SECOND, socketTimeout: 2 * MINUTE },
  });
}

function explain({ code, responseCode = 0, command = '', message = '' }: SmtpFailure): never {
  const status = responseCode ? ` (${responseCode})` : '';
  // The owner can mend these, and the book then goes out by itself.
  if (code === 'EAUTH' || responseCode === 530)
    throw new JobError(`The mail server refused the login${status}.`);
  if (code === 'ETLS' || /certificate|SSL/i.test(message)) {
    throw new JobError(
      "The mail server's TLS or its certificate can't be used. Port 465 takes smtps://, and 587 smtp://.",
    );
  }
  if (!responseCode)
    throw new JobError(`The mail server could not be reached (${code ?? 'no answer'}).`);
  if (responseCode === 552)
    throw new JobError('The file is too large for the mail server (552).', true);
  const what = { MAIL: 'sender', RCPT: "device's address" }[command.slice(0, 4)] ?? 'message';
  throw new JobError(`The mail server refused the ${what}${status}.`, responseCode >= 500);
}
