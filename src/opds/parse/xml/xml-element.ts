import { decodeHTMLStrict } from 'entities';
import { XMLParser } from 'fast-xml-parser';
import { line } from '../../values/plain-text.js';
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
});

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
  const named = children(parent, name);
  return named.find(({ prefix }) => prefix === parent.prefix) ?? named[0];
}

export function textOf(node: XmlElement | string): string {
  return typeof node === 'string' ? node : node.nodes.map(textOf).join('');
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
  if (TEXT in parsed) return decode(String(parsed[TEXT]));
  const [name = ''] = Object.keys(parsed);
  return {
    name: localNameOf(name),
    prefix: name.slice(0, name.indexOf(':') + 1),
    attributes: toAttributes(parsed[ATTRIBUTES] as Record<string, string> | undefined),
    nodes: (parsed[name] as ParsedNode[]).map(toNode),
  };
}

function toAttributes(parsed: Record<string, string> | undefined): XmlElement['attributes'] {
  if (!parsed) return NO_ATTRIBUTES;
  const attributes: Record<string, string> = {};
  for (const key in parsed) {
    const name = localNameOf(key.slice(ATTRIBUTE_MARK.length));
    const yields = key.includes(':') && (name in attributes || key.startsWith('@xmlns:'));
    if (!yields) attributes[name] = decode(parsed[key] ?? '');
  }
  return attributes;
}

function decode(text: string): string {
  return text.includes('&') ? decodeHTMLStrict(text) : text;
}
