import type { Column } from '../../model.js';
import { detailIn } from '../../values/calibre-details.js';
import { line } from '../../values/plain-text.js';
import { htmlToText } from '../html-to-text.js';
import { child, innerHtml, type XmlElement } from '../xml/xml-element.js';

type Nodes = XmlElement['nodes'];

const LABELLED = /^(.{1,100}?)(?:: |：|:$)(.*)$/;

/**
 * Calibre and Calibre-Web open an entry's content with `Name: value<br/>` for each custom column.
 * The book's description follows inside an element, so its own labelled lines are left alone.
 * Gives the columns, and the entry without them.
 */
export function splitColumns(entry: XmlElement): { columns: Column[]; rest: XmlElement } {
  const content = child(entry, 'content');
  const body = content && child(content, 'div');
  if (!content || !body) return { columns: [], rest: entry };
  const columns: Column[] = [];
  let isInDescription = false;
  const nodes = rowsOf(body.nodes).flatMap((row) => {
    const text = isInDescription ? '' : labelledText({ ...body, nodes: row });
    const [, name, value] = LABELLED.exec(text) ?? [];
    if (!name) isInDescription = true;
    if (!name || detailIn(text)) return row;
    if (value) columns.push({ name: name.trim(), value });
    return [];
  });
  if (nodes.length === body.nodes.length) return { columns, rest: entry };
  const shortened = { ...content, nodes: [{ ...body, nodes }] };
  const fields = entry.nodes.map((node) => (node === content ? shortened : node));
  return { columns, rest: { ...entry, nodes: fields } };
}

/** Each row but the last ends with its `<br/>`. */
function rowsOf(nodes: Nodes): Nodes[] {
  const ends = nodes.flatMap((node, at) => (isBreak(node) ? at + 1 : []));
  return [...ends, nodes.length].map((end, at) => nodes.slice(ends[at - 1] ?? 0, end));
}

/** Empty unless the row opens with a label in plain text, and ends with a break. */
function labelledText(row: XmlElement): string {
  const [first] = row.nodes;
  if (typeof first !== 'string' || !/[:：]/.test(first) || !isBreak(row.nodes.at(-1))) return '';
  const text = row.nodes.length === 2 ? first : htmlToText(innerHtml(row));
  return line(text) ?? '';
}

function isBreak(node: Nodes[number] | undefined): boolean {
  return typeof node === 'object' && node.name === 'br';
}
