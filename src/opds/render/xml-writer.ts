import { create } from 'xmlbuilder2';
import { legalText } from '../values/plain-text.js';

type Value = string | number | undefined;
export type Attributes = Readonly<Record<string, Value>>;
type Namespaces = Attributes & { readonly xmlns: string };

/** The part of xmlbuilder2's DOM that is used here. */
interface DomNode {
  appendChild(child: DomNode): unknown;
  setAttribute(name: string, value: string): void;
  createElement(name: string): DomNode;
  createTextNode(text: string): DomNode;
}

/**
 * An element being written. It goes through xmlbuilder2's DOM, with prefixes as part of the names,
 * which is three times as quick as `ele()` and its namespace lookups.
 */
export class XmlWriter {
  private constructor(
    private readonly document: DomNode,
    private readonly node: DomNode,
  ) {}

  static document(name: string, namespaces: Namespaces, fill: (root: XmlWriter) => void): string {
    const { xmlns, ...prefixes } = namespaces;
    const builder = create({ version: '1.0', encoding: 'UTF-8' });
    const document = builder.node as unknown as DomNode;
    fill(new XmlWriter(document, document).element(name, prefixes));
    // KOReader loses the entries that follow a tag such as `<dc:isPartOf/>`.
    const xml = builder.end({ spaceBeforeSlash: true });
    // Added last, because with it in the DOM every element goes through the namespace algorithm.
    return xml.replace(`<${name}`, `<${name} xmlns="${xmlns}"`);
  }

  element(name: string, attributes?: Attributes): XmlWriter {
    const element = new XmlWriter(this.document, this.document.createElement(name));
    if (attributes) element.set(attributes);
    this.node.appendChild(element.node);
    return element;
  }

  /** Undefined attributes are left out. */
  set(attributes: Attributes): void {
    for (const key in attributes) {
      const value = attributes[key];
      if (value !== undefined) this.node.setAttribute(key, safe(value));
    }
  }

  /** Writes nothing if there is no text. */
  text(name: string, value: Value, attributes?: Attributes): void {
    const text = value === undefined ? '' : safe(value);
    if (text) this.element(name, attributes).node.appendChild(this.document.createTextNode(text));
  }
}

/** xmlbuilder2 passes control characters through, and any `&` that looks like an entity. */
function safe(value: string | number): string {
  const text = legalText(String(value));
  return text.includes('&') ? text.replaceAll('&', '&amp;') : text;
}
