import { XMLWriter } from 'xmlbuilder2/lib/writers/XMLWriter.js';
import { legalText } from '../values/plain-text.js';

type Value = string | number | undefined;
export type Attributes = Readonly<Record<string, Value>>;

/** Most values have none of these, and are written as they are. */
const NEEDS_CARE = /[^ !#-%'-;=?-~\xa0-\ud7ff]/;
const NodeType = { element: 1, text: 3, document: 9 } as const;

interface TextNode {
  readonly nodeType: typeof NodeType.text;
  readonly data: string;
  readonly isPlain: boolean;
}

/** As xmlbuilder2's serializer has it: namespace, prefix, name and value. */
type Attribute = [null, null, string, string];

interface DomSerializer {
  serialize(document: object): string;
  text(markup: string): void;
  _serializeText(node: TextNode): void;
  _serializeAttributeValue(value: string): string;
}
const DomSerializer = XMLWriter as unknown as new (
  builder: object,
  writer: object,
) => DomSerializer;

/** xmlbuilder2's serializer, spared its two searches through each value with nothing to escape. */
class Serializer extends DomSerializer {
  override _serializeText(node: TextNode): void {
    if (node.isPlain) this.text(node.data);
    else super._serializeText(node);
  }

  _serializeAttributes({ attributes }: XmlWriter): Attribute[] {
    for (const attribute of attributes) {
      const value = attribute[3];
      if (NEEDS_CARE.test(value)) attribute[3] = this._serializeAttributeValue(safe(value));
    }
    return attributes;
  }
}

/**
 * An element being written. It has just what xmlbuilder2's serializer reads of a DOM element, with
 * prefixes as part of the names. That library's own DOM takes several times as long to build.
 */
export class XmlWriter {
  readonly nodeType = NodeType.element;
  readonly attributes: Attribute[] = [];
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
    for (const name in attributes) {
      const value = attributes[name];
      if (value !== undefined) this.attributes.push([null, null, name, String(value)]);
    }
  }

  /** Writes nothing if there is no text. */
  text(name: string, value: Value, attributes?: Attributes): void {
    if (value === undefined) return;
    const text = String(value);
    const isPlain = !NEEDS_CARE.test(text);
    const data = isPlain ? text : safe(text);
    if (!data) return;
    this.element(name, attributes)._children.push({ nodeType: NodeType.text, data, isPlain });
  }

  hasChildNodes(): boolean {
    return this._children.length > 0;
  }
}

/** xmlbuilder2 passes control characters through, and any `&` that looks like an entity. */
function safe(value: string): string {
  return legalText(value).replaceAll('&', '&amp;');
}
