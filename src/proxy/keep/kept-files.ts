import { LATE, within } from '../../base/clock.js';
import { RequestError } from '../../base/request-error.js';
import { sourceFailure } from '../../upstream/blame.js';
import { PATIENCE_WITH_A_COPY } from '../../upstream/patience.js';
import { isOutage } from '../../upstream/upstream-error.js';
import type { Item } from '../disk/inventory.js';
import type { FileCopy } from '../relay/one-copy.js';
import type { Relayed, RelayRequest } from '../relay/relay.js';
import { relayFile } from '../relay/relay-file.js';
import { isUnchanged, sendCopy, sizeOf } from './kept-copy.js';
import { type Keepable, keptId, unlessUnchanged } from './kept-details.js';
import { type Disk, record } from './recording.js';
import { isWholeBook } from './whole-file.js';

/** What only the library knows. Neither call fails. */
export interface KeepPolicy {
  /** Undefined for a file that isn't known to be a whole book, such as a sample or a loan. */
  keepable(file: FileCopy): Promise<Keepable | undefined>;
  /** A reader has asked for it, and the source didn't deliver. Says whether that was noted. */
  fetchLater(file: FileCopy): Promise<boolean>;
}

export interface KeptFilesParts extends Disk {
  readonly policy: KeepPolicy;
  onDiskFailure(error: unknown): void;
}

/** Downloads, with a kept copy behind them. The source is asked first, so a change gets through. */
export class KeptFiles {
  readonly #parts: KeptFilesParts;

  constructor(parts: KeptFilesParts) {
    this.#parts = parts;
  }

  /** Like `relayFile`. A whole download is kept on its way to the reader. */
  async relay(file: FileCopy, request: RelayRequest): Promise<Relayed> {
    const { folder } = this.#parts;
    const { source } = file.upstream;
    if (source.keep === 'none') return relayFile(file.upstream, file, request);
    const copy = await folder.open(keptId('file', source, file.url));
    if (!copy) return this.#keeping(file, request, await this.#ask(file, request));

    const changed = await this.#askIfChanged(file, request, copy);
    if (!changed) return sendCopy(file, request, copy);
    await copy.handle.close();
    // It stays until the new bytes are whole, as an old edition is better than none.
    if (changed.status === 200) await folder.amend(copy, { outdated: true });
    return this.#keeping(file, request, changed, copy.pinned);
  }

  async #ask(file: FileCopy, request: RelayRequest): Promise<Relayed> {
    try {
      return await relayFile(file.upstream, file, request);
    } catch (error) {
      const isNoted = isOutage(sourceFailure(error)) && (await this.#parts.policy.fetchLater(file));
      if (!isNoted) throw error;
      const { status, message } = error as RequestError;
      throw new RequestError(status, `${message} The book will be fetched when it answers again.`);
    }
  }

  /** Undefined if the copy is to be sent: it is current, or the source has failed or is late. */
  async #askIfChanged(
    file: FileCopy,
    request: RelayRequest,
    copy: Item,
  ): Promise<Relayed | undefined> {
    const { policy, clock } = this.#parts;
    const ask = async (headers: RelayRequest['headers']): Promise<Relayed> => {
      const answer = await relayFile(file.upstream, file, { ...request, headers });
      if (answer.status !== 206 || !headers?.range || sizeOf(answer) === copy.size) return answer;
      answer.rest.destroy();
      return ask({});
    };
    // A part of a changed file wouldn't continue the copy, so a condition is about the whole.
    const asked = ask(unlessUnchanged(copy.details) ?? request.headers).catch(() => undefined);
    const answer = await within(clock, PATIENCE_WITH_A_COPY, asked);
    if (answer === LATE) {
      void asked.then((late) => late?.rest.destroy());
      void file.upstream.health?.check();
      void policy.fetchLater(file);
      return undefined;
    }
    if (answer && !isUnchanged(answer, copy)) return answer;
    answer?.rest.destroy();
    return undefined;
  }

  async #keeping(
    file: FileCopy,
    { method }: RelayRequest,
    answer: Relayed,
    wasPinned = false,
  ): Promise<Relayed> {
    const { policy, onDiskFailure } = this.#parts;
    const keepable = method === 'GET' && isWholeBook(answer) && (await policy.keepable(file));
    if (!keepable) return answer;
    const how = { ...keepable, pin: keepable.pin || wasPinned };
    const { relayed, isKept } = await record(this.#parts, file.upstream.source, answer, how);
    isKept.catch(onDiskFailure);
    return relayed;
  }
}
