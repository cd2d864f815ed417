import { escapeAttribute, escapeText } from 'entities';
import { eventsIn, inChunks, type MarkupEvent } from './markup.js';

const XHTML = 'http://www.w3.org/1999/xhtml';
const NAME = /^[a-z_][\w.-]*(?::[a-z_][\w.-]*)?$/i;
const VOID = /^(?:area|base|br|col|embed|hr|img|input|link|meta|param|source|track|wbr)$/;
/** Their names are case-sensitive, where those of HTML are not. */
const FOREIGN = /^(?:svg|math)$/;
/** The parser gives their text as it is written, references included. */
const RAW_TEXT = /^(?:script|style|textarea|xmp)$/;
/** XML parsers refuse more than 256 levels, which a tag left open in each paragraph soon makes. */
const DEEPEST = 200;
const AS_A_BROWSER = {
  recognizeSelfClosing: true,
  recognizeCDATA: true,
  lowerCaseAttributeNames: false,
};

/** Closes what is open, quotes attributes, and drops what closes nothing. The text stays whole. */
export function htmlAsXml(html: string): string {
  // Without their end tags, whatever strays behind them ends up inside the body.
  const inOneRoot = html.replace(/<\/(?:body|html)\s*>/gi, '');
  const hasRoot = /^<html[\s>]/i.test(html);
  const hasBody = /<body[\s>]/i.test(html);
  const whole = hasRoot ? inOneRoot : `<html>${hasBody ? '' : '<body>'}${inOneRoot}`;
  return [...inChunks(pieces(whole))].join('');
}

interface OpenElement {
  readonly name: string;
  readonly isForeign: boolean;
  readonly startTag: string;
  readonly endTag: string;
}

function* pieces(html: string): Iterable<string> {
  const open: OpenElement[] = [];
  for (const event of eventsIn(html, AS_A_BROWSER)) {
    if (event.kind === 'open') {
      const written = html.slice(event.start + 1, event.start + 1 + event.name.length);
      const element = elementOf(event, written, open);
      open.push(element);
      yield element.startTag;
    }
    if (event.kind === 'close') yield open.pop()?.endTag ?? '';
    if (event.kind === 'text') yield textAsXml(event.text, open.at(-1));
  }
}

function elementOf(
  { name, attributes }: Extract<MarkupEvent, { kind: 'open' }>,
  written: string,
  ancestors: readonly OpenElement[],
): OpenElement {
  const parent = ancestors.at(-1);
  const isForeign = Boolean(parent?.isForeign) || FOREIGN.test(name);
  const element = { name, isForeign, startTag: '', endTag: '' };
  if (!NAME.test(name) || (name === 'html' && parent)) return element;
  const spelled = isForeign && written.toLowerCase() === name ? written : name;
  const start = `<${spelled}${attributesOf(parent ? attributes : { xmlns: XHTML, ...attributes }, isForeign)}`;
  return VOID.test(name) || ancestors.length >= DEEPEST
    ? { ...element, startTag: `${start}/>` }
    : { ...element, startTag: `${start}>`, endTag: `</${spelled}>` };
}

function attributesOf(attributes: Record<string, string>, isForeign: boolean): string {
  const named = Object.entries(attributes)
    .filter(([name]) => NAME.test(name))
    .map(([name, value]) => [isForeign ? name : name.toLowerCase(), value] as const);
  return Array.from(
    new Map(named),
    ([name, value]) => ` ${name}="${escaped(escapeAttribute(value)).replaceAll('<', '&lt;')}"`,
  ).join('');
}

function textAsXml(text: string, parent: OpenElement | undefined): string {
  if (!RAW_TEXT.test(parent?.name ?? '')) return escaped(escapeText(text));
  // Its references are sound already, except inside a CDATA section or a comment.
  return text
    .replace(/<!\[CDATA\[|\]\]>/g, '')
    .replace(/&(?!(?:amp|lt|gt|quot|apos|#\d+);)/g, '&amp;')
    .replaceAll('<', '&lt;');
}

/** HTML's escapes are XML's, but for this one. */
function escaped(html: string): string {
  return html.replaceAll('&nbsp;', '&#160;');
}
