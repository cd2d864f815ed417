import { innerHtml, textOf, type XmlElement } from '../../../opds/parse/xml/xml-element.js';
import { roleOf } from '../../../opds/values/contributor-roles.js';
import { decimal } from '../../../opds/values/field-values.js';
import { FlawError } from '../flaw.js';
import { type Contents, calibreEntry, type Facts } from './contents.js';
import { factsOf, type Stated } from './facts.js';
import { all, findElement, texts } from './xml.js';

/** An EPUB 3 `meta` that refines the element, or the attribute that did so in EPUB 2. */
type Detail = (element: XmlElement, property: string) => string | undefined;

/** Reads the package document of an EPUB. */
export function readOpf(text: string): Facts {
  return factsOf(statedIn(metadataOf(text)));
}

/** Reads an OPF that lies beside a book. Those that Calibre writes also say what only it knows. */
export function readSidecarOpf(text: string): Contents {
  const metadata = metadataOf(text);
  const metas = all(metadata, 'meta');
  const timestamp = calibreMeta(metas, 'timestamp');
  const hasCalibreId = all(metadata, 'identifier').some(
    ({ attributes }) => attributes.scheme === 'calibre',
  );
  const calibreRating = decimal(calibreMeta(metas, 'rating'));
  return {
    facts: factsOf({ ...statedIn(metadata), calibreRating }),
    calibre: timestamp || hasCalibreId ? calibreEntry(timestamp) : undefined,
  };
}

function metadataOf(text: string): XmlElement {
  const metadata = findElement(text, 'metadata');
  if (!metadata) throw new FlawError('broken', 'has no readable metadata');
  return metadata;
}

function statedIn(metadata: XmlElement): Stated {
  const metas = all(metadata, 'meta');
  const [publisher] = texts(metadata, 'publisher');
  const detail = detailsIn(metas);
  const [description] = all(metadata, 'description');
  const hasMarkup = description?.nodes.some((node) => typeof node !== 'string');
  return {
    title: titleOf(metadata, detail),
    ...peopleOf(metadata, detail),
    ...seriesOf(metas, detail, publisher),
    languages: texts(metadata, 'language'),
    identifiers: all(metadata, 'identifier').map(identifierOf),
    subjects: texts(metadata, 'subject'),
    description: description && (hasMarkup ? innerHtml(description) : textOf(description)),
    publisher,
    issued: all(metadata, 'date').filter(isPublication).map(textOf)[0],
    rights: texts(metadata, 'rights')[0],
  };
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

/**
 * A collection of no stated type may be an imprint, so it yields to a series that is called one.
 * A `set` is a list of unrelated books, such as a newspaper's hundred best.
 */
function seriesOf(metas: readonly XmlElement[], detail: Detail, publisher?: string): Stated {
  const ofType = (type: string | undefined): Stated[] =>
    metas
      .filter(({ attributes }) => attributes.property === 'belongs-to-collection')
      .filter((meta) => !meta.attributes.refines && detail(meta, 'collection-type') === type)
      .map((meta) => ({ series: textOf(meta).trim(), position: detail(meta, 'group-position') }));
  const untyped = ofType(undefined);
  const candidates = [
    ...ofType('series'),
    { series: calibreMeta(metas, 'series'), position: calibreMeta(metas, 'series_index') },
    ...untyped.filter(({ position }) => position),
    ...untyped.filter(({ series }) => series?.toLowerCase() !== publisher?.toLowerCase()),
  ];
  return candidates.find(({ series }) => series?.trim()) ?? {};
}

/** In the spelling of EPUB 2 or of EPUB 3. */
function calibreMeta(metas: readonly XmlElement[], field: string): string | undefined {
  const meta = metas.find(
    ({ attributes }) => (attributes.name ?? attributes.property) === `calibre:${field}`,
  );
  return meta && (meta.attributes.content ?? textOf(meta));
}

function identifierOf(element: XmlElement): string {
  const text = textOf(element).trim();
  const scheme = element.attributes.scheme?.toLowerCase().replace('mobi-asin', 'asin');
  return !scheme || text.includes(':') || /isbn|uuid|ean/.test(scheme) ? text : `${scheme}:${text}`;
}

function isPublication({ attributes }: XmlElement): boolean {
  return /^$|publi/i.test(attributes.event ?? '');
}
