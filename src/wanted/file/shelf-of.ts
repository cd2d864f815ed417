import { fold } from '../../search/text/analyzer.js';
import type { ReadingRow } from '../reading-row.js';
import type { Column, Header } from './columns.js';

type Shelf = ReadingRow['shelf'];

/** Folded, without spaces and punctuation. Of several collections, the first here decides. */
const NAMES: readonly (readonly [Shelf, RegExp])[] = [
  ['reading', /^(?:(?:currently|now|re)?reading|inprogress|started|encours|leyendo|читаю)$/],
  [
    'other',
    /reading$|^(?:didnotfinish|dnf|abandoned|paused|onhold|stopped|dropped|unfinished|ignored|notinterested|abgebrochen)$/,
  ],
  [
    'to-read',
    /^(?:toread|wanttoread|toberead|tbr|unread|notread|wanted|wishlist|planned|plantoread|ungelesen|wunschliste|alire|porleer|хочупрочитать)$/,
  ],
  [
    'read',
    /^(?:read|alreadyread|haveread|readbutunowned|finished|completed|done|gelesen|lu|leido|lido|letto|gelezen|прочитан[оа]?|прочитала?)$/,
  ],
];
const NO = /^(?:no?|false|0|nein|non|нет|[^\p{L}1-9✓✔]*)$/iu;

/** By the name of its shelf, else by its dates, else by what a blank means in this kind of file. */
export function shelfOf(value: (column: Column) => string, { columns }: Header): Shelf {
  // These sites export every book that the reader has touched, whether it is wanted or not.
  const isWholeLibrary = columns.siteMark.length > 0;
  const exclusive = value('shelf');
  const collections = isWholeLibrary ? value('collections').split(/[,|]/) : [];
  const names = [exclusive || value('status'), ...collections].map((name) =>
    fold(name).replace(/\P{L}/gu, ''),
  );
  const named = NAMES.find(([, pattern]) => names.some((name) => pattern.test(name)));
  if (named) return named[0];
  if (exclusive) return 'other';
  if (!NO.test(value('finished'))) return 'read';
  if (!isWholeLibrary) return 'to-read';
  return Number.parseFloat(value('rating')) > 0 ? 'read' : 'other';
}
