import { isFeedType } from '../links.js';
import type { SearchDescription } from '../model.js';
import { resolveTemplate } from '../resolve-href.js';
import { compact, mediaType, wholeNumber } from '../values/field-values.js';
import { ParseError } from './parse-error.js';
import { children, childText, type XmlElement } from './xml/xml-element.js';

/** Best first. Standard Ebooks lists a plain Atom search, without downloads, before its OPDS one. */
const TYPE_PREFERENCES: readonly ((type: string) => boolean)[] = [
  (type) => isFeedType(type) && type.includes('opds'),
  isFeedType,
  (type) => /^((application|text)\/xml\b|$)/.test(type),
];

export const notADescription = (): ParseError =>
  new ParseError('malformed', 'the answer is not an OpenSearch description');

export function readSearchDescription(root: XmlElement, url: string): SearchDescription {
  if (root.name !== 'opensearchdescription') throw notADescription();
  const searches = children(root, 'url').flatMap(({ attributes }) => {
    const template = resolveTemplate(attributes.template ?? '', url);
    const givesResults = /results|^$/i.test(attributes.rel ?? '');
    return template?.includes('{') && givesResults ? { attributes, template } : [];
  });
  const [best] = TYPE_PREFERENCES.flatMap((suits) =>
    searches.filter(({ attributes }) => suits(mediaType(attributes.type) ?? '')),
  );
  if (!best) throw new ParseError('malformed', 'the search description offers no OPDS search');
  return compact({
    title: childText(root, 'shortname') ?? childText(root, 'longname') ?? '',
    template: best.template,
    pageOffset: unlessOne(best.attributes.pageoffset),
    indexOffset: unlessOne(best.attributes.indexoffset),
  });
}

function unlessOne(text: string | undefined): number | undefined {
  const offset = wholeNumber(text);
  return offset === 1 ? undefined : offset;
}
