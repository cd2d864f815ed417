import { decodeHTMLStrict } from 'entities';
import { XMLParser } from 'fast-xml-parser';
import { line } from '../../values/plain-text.js';
import { remembered } from '../../values/remembered.js';
import { DEEPEST, ParseError } from '../parse-error.js';
import { escapeXml, localNameOf } from './xml-tokens.js';

/** Names are local and in lower case: servers get namespaces wrong too often to go by them. */
export interface XmlElement {
  readonly name: string;
  readonly prefix: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly nodes: readonly (XmlElement | string)[];
}

type ParsedNode = Record<string, unknown>;

const ATTRIBUTES = ':@';
const TEXT = '#text';
const ATTRIBUTE_MARK = '@';
const NO_ATTRIBUTES = Object.freeze({});

const ignore = (): undefined => undefined;

const parser = new XMLParser({
  preserveOrder: true,
  ignoreAttributes: false,
  attributeNamePrefix: ATTRIBUTE_MARK,
  parseTagValue: false,
  trimValues: false,
  jPath: false,
  maxNestedTags: DEEPEST,
  // `entities` decodes instead: it knows all of HTML's names, and leaves a bare `&` alone.
  processEntities: false,
  // Or it builds a decoder for each entry.
  entityDecoder: {
    decode: (text) => text,
    reset: ignore,
    setXmlVersion: ignore,
    addInputEntities: ignore,
    setExternalEntities: ignore,
  },
  // Nothing reads the text between an entry's fields. Without an answer, a value stays as it is.
  tagValueProcessor: (parent) => (parent === 'entry' ? '' : undefined),
  attributeValueProcessor: ignore,
});

const nameOf = remembered((written) => ({
  name: localNameOf(written),
  prefix: written.slice(0, written.indexOf(':') + 1),
}));
const attributeNameOf = remembered((key) => localNameOf(key.slice(ATTRIBUTE_MARK.length)));

export function parseElement(xml: string): XmlElement {
  try {
    return toNode(parser.parse(xml)[0]) as XmlElement;
  } catch {
    throw new ParseError('malformed', 'the document is not readable XML');
  }
}

export function children(parent: XmlElement, name: string): XmlElement[] {
  return parent.nodes.filter(
    (node): node is XmlElement => typeof node !== 'string' && node.name === name,
  );
}

/** Prefers the parent's own vocabulary: `title` to `media:title`. */
export function child(parent: XmlElement, name: string): XmlElement | undefined {
  let foreign: XmlElement | undefined;
  for (const node of parent.nodes) {
    if (typeof node === 'string' || node.name !== name) continue;
    if (node.prefix === parent.prefix) return node;
    foreign ??= node;
  }
  return foreign;
}

export function textOf(node: XmlElement | string): string {
  if (typeof node === 'string') return node;
  let text = '';
  for (const inner of node.nodes) text += textOf(inner);
  return text;
}

export function childText(parent: XmlElement, name: string): string | undefined {
  const element = child(parent, name);
  return element && line(textOf(element));
}

/** The content as HTML, without attributes or prefixes. Text that `isHtml` goes in as it is. */
export function innerHtml({ name, nodes }: XmlElement, isHtml?: (text: string) => boolean): string {
  const test = name === 'code' || name === 'pre' ? undefined : isHtml;
  const markup = nodes.map((node) => {
    if (typeof node === 'string') return test?.(node) ? node : escapeXml(node);
    return node.name === 'br' ? '<br>' : `<${node.name}>${innerHtml(node, test)}</${node.name}>`;
  });
  return markup.join('');
}

function toNode(parsed: ParsedNode): XmlElement | string {
  const written = Object.keys(parsed)[0] ?? '';
  if (written === TEXT) return decode(String(parsed[TEXT]));
  const { name, prefix } = nameOf(written);
  return {
    name,
    prefix,
    attributes: toAttributes(parsed[ATTRIBUTES] as Record<string, string> | undefined),
    nodes: (parsed[written] as ParsedNode[]).map(toNode),
  };
}

function toAttributes(parsed: Record<string, string> | undefined): XmlElement['attributes'] {
  if (!parsed) return NO_ATTRIBUTES;
  const attributes: Record<string, string> = {};
  for (const key in parsed) {
    const name = attributeNameOf(key);
    const yields = key.includes(':') && (name in attributes || key.startsWith('@xmlns:'));
    if (!yields) attributes[name] = decode(parsed[key] ?? '');
  }
  return attributes;
}

function decode(text: string): string {
  return text.includes('&') ? decodeHTMLStrict(text) : text;
}
