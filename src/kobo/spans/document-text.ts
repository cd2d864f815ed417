import { localName, type MarkupEvent } from '../../proxy/kepub/markup.js';

export interface Span {
  readonly id: string;
  /** How many of the document's characters lie before it. */
  readonly offset: number;
  readonly elementPath: string;
}

interface OpenElement {
  readonly path: string;
  readonly blockPath: string;
  /** How many children of each name it has had. */
  readonly children: Map<string, number>;
}

/** In characters. It keeps a book of very short spans from filling the memory. */
const LEAST_DISTANCE = 100;
/** An image counts as so many characters. */
const IMAGE_LENGTH = 500;
const BLOCK = /^(?:p|div|h[1-6]|li|dd|dt|blockquote|section|article|aside|figure|table)$/;
/** The two elements that a kepub puts around a body's content. */
const WRAPPER = /^book-(?:columns|inner)$/;

/** Measures one document of a kepub, and notes where its spans lie. */
export class DocumentText {
  readonly spans: Span[] = [];
  length = 0;
  readonly #wasKepub: boolean;
  /** From the body inwards. */
  readonly #open: OpenElement[] = [];

  /** Paths are those of the source's file, which has the wrappers only if it was a kepub already. */
  constructor(wasKepub: boolean) {
    this.#wasKepub = wasKepub;
  }

  /** Events must come in order. */
  take(event: MarkupEvent): void {
    const parent = this.#open.at(-1);
    if (event.kind === 'close') this.#open.pop();
    if (event.kind === 'text' && parent) this.length += event.text.replace(/\s+/g, ' ').length;
    if (event.kind !== 'open') return;
    const name = localName(event.name);
    if (parent) this.#enter(parent, name, event.attributes.id ?? '');
    else if (name === 'body') this.#open.push({ path: '', blockPath: '', children: new Map() });
  }

  #enter(parent: OpenElement, name: string, id: string): void {
    const isSpan = /^kobo\.\d+\.\d+$/.test(id);
    if (isSpan && isApart(this.spans, this.length, LEAST_DISTANCE)) {
      this.spans.push({ id, offset: this.length, elementPath: parent.blockPath });
    }
    if (name === 'img' || name === 'image') this.length += IMAGE_LENGTH;
    const isAdded = !this.#wasKepub && (isSpan || WRAPPER.test(id));
    this.#open.push(isAdded ? parent : childOf(parent, name));
  }
}

export function isApart(spans: readonly Span[], offset: number, distance: number): boolean {
  return offset - (spans.at(-1)?.offset ?? -Infinity) >= distance;
}

function childOf(parent: OpenElement, name: string): OpenElement {
  const number = (parent.children.get(name) ?? 0) + 1;
  parent.children.set(name, number);
  const path = `${parent.path}/${name}[${number}]`;
  return { path, blockPath: BLOCK.test(name) ? path : parent.blockPath, children: new Map() };
}
