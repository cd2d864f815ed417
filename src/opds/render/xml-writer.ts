import { XMLWriter } from 'xmlbuilder2/lib/writers/XMLWriter.js';
import { legalText } from '../values/plain-text.js';

type Value = string | number | undefined;
export type Attributes = Readonly<Record<string, Value>>;

const MAY_BE_UNSAFE = /[^\n -%'-~]/;
const NodeType = { element: 1, text: 3, document: 9 } as const;

interface TextNode {
  readonly nodeType: typeof NodeType.text;
  readonly data: string;
}

type Serializer = { serialize(document: object): string };
const Serializer = XMLWriter as unknown as new (builder: object, writer: object) => Serializer;

/**
 * An element being written. It has just what xmlbuilder2's serializer reads of a DOM element, with
 * prefixes as part of the names. That library's own DOM takes several times as long to build.
 */
export class XmlWriter {
  readonly nodeType = NodeType.element;
  readonly attributes: { localName: string; value: string }[] = [];
  readonly _children: (XmlWriter | TextNode)[] = [];

  private constructor(readonly localName: string) {}

  static document(name: string, attributes: Attributes, fill?: (root: XmlWriter) => void): string {
    const root = new XmlWriter(name);
    root.set(attributes);
    fill?.(root);
    const serializer = new Serializer(
      { version: '1.0', encoding: 'UTF-8' },
      // KOReader loses the entries that follow a tag such as `<dc:isPartOf/>`.
      { spaceBeforeSlash: true },
    );
    return serializer.serialize({ nodeType: NodeType.document, _children: [root] });
  }

  element(name: string, attributes?: Attributes): XmlWriter {
    const element = new XmlWriter(name);
    if (attributes) element.set(attributes);
    this._children.push(element);
    return element;
  }

  /** Undefined attributes are left out. None may be set twice. */
  set(attributes: Attributes): void {
    for (const localName in attributes) {
      const value = attributes[localName];
      if (value !== undefined) this.attributes.push({ localName, value: safe(value) });
    }
  }

  /** Writes nothing if there is no text. */
  text(name: string, value: Value, attributes?: Attributes): void {
    const data = value === undefined ? '' : safe(value);
    if (data) this.element(name, attributes)._children.push({ nodeType: NodeType.text, data });
  }

  hasChildNodes(): boolean {
    return this._children.length > 0;
  }
}

/** xmlbuilder2 passes control characters through, and any `&` that looks like an entity. */
function safe(value: string | number): string {
  if (typeof value === 'number') return String(value);
  return MAY_BE_UNSAFE.test(value) ? legalText(value).replaceAll('&', '&amp;') : value;
}
