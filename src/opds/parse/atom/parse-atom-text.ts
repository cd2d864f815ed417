import { line } from '../../values/plain-text.js';
import { descriptionText, holdsMarkup, htmlToText } from '../html-to-text.js';
import { child, innerHtml, textOf, type XmlElement } from '../xml/xml-element.js';

/** A title or the like. Unlike a description, it is taken at its word when it says it is text. */
export function atomLine(parent: XmlElement, name: string): string | undefined {
  const element = child(parent, name);
  if (!element) return undefined;
  if (hasElements(element)) return line(htmlToText(innerHtml(element)));
  return line(isHtml(element) ? htmlToText(textOf(element)) : textOf(element));
}

/** Of `content` and `summary`, the one that says more. */
export function atomDescription(entry: XmlElement): string {
  const texts = ['content', 'summary', 'description'].map((name) => {
    const element = child(entry, name);
    return element ? withoutFileFacts(blockText(element)) : '';
  });
  return texts.reduce((longest, text) => (text.length > longest.length ? text : longest));
}

function blockText(element: XmlElement): string {
  if (!hasElements(element)) {
    return descriptionText(textOf(element), isHtml(element) ? 'html' : 'text');
  }
  // Some servers escape their HTML and then wrap it in the elements that XHTML content needs.
  const wrapper = element.nodes.filter((node) => typeof node !== 'string' || node.trim());
  const [only] = wrapper;
  const wrapsText = wrapper.length === 1 && typeof only === 'object' && !hasElements(only);
  const text = htmlToText(innerHtml(element, holdsMarkup));
  return wrapsText ? descriptionText(text, 'text') : text;
}

/** Kavita's content is the file's media type, and its summary opens with the file's size. */
function withoutFileFacts(text: string): string {
  if (/^(application|image|text|audio)\/[\w.+-]+$/.test(text)) return '';
  return text.replace(/^File Type: .{1,80}?\sSummary: /, '');
}

function hasElements({ nodes }: XmlElement): boolean {
  return nodes.some((node) => typeof node !== 'string');
}

function isHtml({ attributes }: XmlElement): boolean {
  return /html/i.test(attributes.type ?? '');
}
