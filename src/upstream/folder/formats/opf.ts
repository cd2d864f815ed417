import { innerHtml, textOf, type XmlElement } from '../../../opds/parse/xml/xml-element.js';
import { roleOf } from '../../../opds/values/contributor-roles.js';
import { FlawError } from '../flaw.js';
import type { Facts } from './contents.js';
import { factsOf, type Stated } from './facts.js';
import { all, findElement, texts } from './xml.js';

/** An EPUB 3 `meta` that refines the element, or the attribute that did so in EPUB 2. */
type Detail = (element: XmlElement, property: string) => string | undefined;

/** Reads the package document of an EPUB, and Calibre's `metadata.opf`. */
export function readOpf(text: string): Facts {
  const metadata = findElement(text, 'metadata');
  if (!metadata) throw new FlawError('broken', 'has no readable metadata');
  const metas = all(metadata, 'meta');
  const detail = detailsIn(metas);
  const [description] = all(metadata, 'description');
  const hasMarkup = description?.nodes.some((node) => typeof node !== 'string');
  return factsOf({
    title: titleOf(metadata, detail),
    ...peopleOf(metadata, detail),
    ...seriesOf(metas, detail),
    languages: texts(metadata, 'language'),
    identifiers: all(metadata, 'identifier').map(identifierOf),
    subjects: texts(metadata, 'subject'),
    description: description && (hasMarkup ? innerHtml(description) : textOf(description)),
    publisher: texts(metadata, 'publisher')[0],
    issued: all(metadata, 'date').filter(isPublication).map(textOf)[0],
    rights: texts(metadata, 'rights')[0],
  });
}

function detailsIn(metas: readonly XmlElement[]): Detail {
  const details = new Map<string, string>();
  for (const meta of metas) {
    const { refines, property } = meta.attributes;
    const key = `${refines?.replace(/^#/, '')} ${property}`;
    // Someone may have many roles, of which being the author counts most.
    if (refines && (!details.has(key) || textOf(meta).trim() === 'aut')) {
      details.set(key, textOf(meta).trim());
    }
  }
  return ({ attributes }, property) =>
    details.get(`${attributes.id} ${property}`) ?? attributes[property];
}

/** With its subtitle, as Calibre and so most catalogs give it. */
function titleOf(metadata: XmlElement, detail: Detail): string | undefined {
  const titles = all(metadata, 'title').filter((title) => textOf(title).trim());
  const ofType = (type: string): XmlElement | undefined =>
    titles.find((title) => detail(title, 'title-type') === type);
  const parts = new Set([ofType('main') ?? titles[0], ofType('subtitle')]);
  return [...parts].flatMap((part) => (part ? textOf(part).trim() : [])).join(': ');
}

function peopleOf(metadata: XmlElement, detail: Detail): Stated {
  const credit = (element: XmlElement): { name: string; code?: string } => ({
    name: textOf(element),
    code: detail(element, 'role')?.trim().toLowerCase(),
  });
  const creators = all(metadata, 'creator').map(credit);
  const writers = creators.filter(({ code }) => !code || code === 'aut' || code === 'author');
  // An anthology is known by its editors.
  const authors = new Set(writers.length > 0 ? writers : creators);
  const others = [...creators, ...all(metadata, 'contributor').map(credit)];
  return {
    authors: [...authors].map(({ name }) => name),
    contributors: others
      .filter((person) => !authors.has(person))
      .map(({ name, code }) => ({ name, role: roleOf(code) })),
  };
}

function seriesOf(metas: readonly XmlElement[], detail: Detail): Stated {
  // A `set` is a list of unrelated books, such as a newspaper's hundred best.
  const collection = metas.find(
    (meta) =>
      meta.attributes.property === 'belongs-to-collection' &&
      !meta.attributes.refines &&
      (detail(meta, 'collection-type') ?? 'series') === 'series',
  );
  if (collection) {
    return { series: textOf(collection), position: detail(collection, 'group-position') };
  }
  const named = (name: string): string | undefined =>
    metas.find(({ attributes }) => attributes.name === name)?.attributes.content;
  return { series: named('calibre:series'), position: named('calibre:series_index') };
}

function identifierOf(element: XmlElement): string {
  const text = textOf(element).trim();
  const scheme = element.attributes.scheme?.toLowerCase().replace('mobi-asin', 'asin');
  return !scheme || text.includes(':') || /isbn|uuid|ean/.test(scheme) ? text : `${scheme}:${text}`;
}

function isPublication({ attributes }: XmlElement): boolean {
  return /^$|publi/i.test(attributes.event ?? '');
}
