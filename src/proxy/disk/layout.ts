// An item is two files. `ID.VERSION.cached` or `.pinned` holds its bytes, which never change, and
// `ID.json` names the version that counts. Each gets its name by a rename, the bytes first, so a
// kill leaves the old item or the new one. Files with other names are never touched.

import { randomBytes } from 'node:crypto';
import { readdir, readFile, rename, stat, unlink, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { type Details, type Item, partsOfId } from './inventory.js';

export interface Label extends Details {
  readonly version: string;
  readonly size: number;
}

const OURS =
  /^(?:((?:file|cover|made)-[\da-f]{8}-[\da-f]{24})\.(?:json|([\da-f]{16})\.(cached|pinned))|[\da-f]{16}\.draft)$/;

export function newVersion(): string {
  return randomBytes(8).toString('hex');
}

export function draftPath(dir: string): string {
  return join(dir, `${newVersion()}.draft`);
}

export function bytesPath(dir: string, item: Pick<Item, 'id' | 'version' | 'pinned'>): string {
  return join(dir, `${item.id}.${item.version}.${item.pinned ? 'pinned' : 'cached'}`);
}

export function labelPath(dir: string, id: string): string {
  return join(dir, `${id}.json`);
}

/** Undefined if it is missing or damaged. */
export async function readLabel(dir: string, id: string): Promise<Label | undefined> {
  try {
    const label = JSON.parse(await readFile(labelPath(dir, id), 'utf8')) as Label;
    return /^[\da-f]{16}$/.test(label.version) && label.headers ? label : undefined;
  } catch {
    return undefined;
  }
}

export async function writeLabel(dir: string, id: string, label: Label): Promise<void> {
  const draft = draftPath(dir);
  try {
    await writeFile(draft, JSON.stringify(label), { mode: 0o600 });
    await rename(draft, labelPath(dir, id));
  } catch (error) {
    await remove(draft);
    throw error;
  }
}

/** Whether it was there to remove. */
export function remove(path: string): Promise<boolean> {
  return unlink(path).then(
    () => true,
    () => false,
  );
}

export interface Survey {
  readonly dir: string;
  /** Spares reading what hasn't changed since an earlier survey. */
  known(id: string): Item | undefined;
  /** What a kill has left is removed if it was last touched before this time. */
  readonly abandonedBefore: number;
}

/** The whole items in the folder, the least recently used first. */
export async function survey({ dir, known, abandonedBefore }: Survey): Promise<Item[]> {
  const names = new Set((await readdir(dir)).filter((name) => OURS.test(name)));
  const leftOver = new Set(names);
  const items: Item[] = [];
  for (const name of names) {
    const [, id, version, state] = OURS.exec(name) ?? [];
    if (!id || !version || !names.has(`${id}.json`)) continue;
    leftOver.delete(`${id}.json`);
    const item = await readItem(dir, { id, version, pinned: state === 'pinned' }, known(id));
    if (item !== 'replaced') leftOver.delete(name);
    if (typeof item === 'object') items.push(item);
  }
  for (const name of leftOver) {
    const stats = await stat(join(dir, name)).catch(() => undefined);
    if (stats && stats.ctimeMs <= abandonedBefore) await remove(join(dir, name));
  }
  return items.sort((a, b) => a.usedAt - b.usedAt);
}

/** What is `unreadable` is left alone, as the disk may have failed only this once. */
async function readItem(
  dir: string,
  named: Pick<Item, 'id' | 'version' | 'pinned'>,
  known: Item | undefined,
): Promise<Item | 'replaced' | 'unreadable'> {
  if (known?.version === named.version && known.pinned === named.pinned) return known;
  const [stats, label] = await Promise.all([
    stat(bytesPath(dir, named)).catch(() => undefined),
    readLabel(dir, named.id),
  ]);
  if (!stats || !label) return 'unreadable';
  const counts = label.version === named.version && label.size === stats.size;
  return counts ? itemOf(named, label, stats.mtimeMs) : 'replaced';
}

export function itemOf(
  { id, pinned }: Pick<Item, 'id' | 'pinned'>,
  label: Label,
  usedAt: number,
): Item {
  const details = pinned || partsOfId(id).kind !== 'cover' ? label : undefined;
  return { id, version: label.version, size: label.size, pinned, usedAt, details };
}
