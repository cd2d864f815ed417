import { encrypted } from '../../flaw.js';
import { entryTooLarge, LARGEST_ENTRY, LARGEST_METADATA, tooMuchMetadata } from '../../limits.js';
import { decodeXml } from '../xml.js';

export interface ArchiveEntry {
  /** With `/` between its names, and none in front. */
  readonly name: string;
  readonly size: number;
  /** Given a length, it may stop after about so many bytes. */
  read(length?: number): Promise<Buffer>;
}

export interface Archive {
  /** Without folders. */
  readonly entries: readonly ArchiveEntry[];
  readonly comment: string;
  /** Only a solid archive has it. It decodes every entry in one pass. */
  unpack?(keep: (name: string, bytes: Buffer) => void): void;
}

export function entryName(written: string): string {
  return written.replaceAll('\\', '/').replace(/^(\.?\/)+/, '');
}

export function admitEntry(size: number, isEncrypted: boolean): void {
  if (isEncrypted) throw encrypted();
  if (size > LARGEST_ENTRY) throw entryTooLarge();
}

export async function xmlOf(entry: ArchiveEntry | undefined): Promise<string> {
  if (entry && entry.size > LARGEST_METADATA) throw tooMuchMetadata();
  return entry ? decodeXml(await entry.read()) : '';
}
