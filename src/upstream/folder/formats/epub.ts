import { posix } from 'node:path';
import { unescape as percentDecoded } from 'node:querystring';
import { encrypted, FlawError } from '../flaw.js';
import { type Archive, type ArchiveEntry, xmlOf } from './archive/archive.js';
import { type Contents, imageOf } from './contents.js';
import { readOpf } from './opf.js';
import { all, findElement } from './xml.js';

/** Finds the entry that `href` names, from the entry `from`. */
type Find = (href: string | undefined, from?: ArchiveEntry) => ArchiveEntry | undefined;

const IMAGE = /\.(jpe?g|png|gif|webp|svg|avif)$/i;
/** Of a page or an SVG that does no more than show the cover. */
const LARGEST_WRAPPER = 64 * 1024;
const FONT_OBFUSCATION = /idpf\.org\/2008\/embedding|ns\.adobe\.com\/pdf\/enc#RC/;

export async function readEpub(archive: Archive): Promise<Contents> {
  const find = finderIn(archive);
  const container = findElement(await xmlOf(find('META-INF/container.xml')), 'container');
  const opf =
    all(container, 'rootfile')
      .map(({ attributes }) => find(attributes['full-path']))
      .find((entry) => entry && !/\.pdf$/i.test(entry.name)) ??
    archive.entries.find(({ name }) => /(^|\/)[^./][^/]*\.opf$/i.test(name));
  if (!opf) throw new FlawError('broken', 'is a zip file but no EPUB');
  if (await hasDrm(find)) throw encrypted();
  const text = await xmlOf(opf);
  const declared = await coverOf(text, (href, from = opf) => find(href, from));
  const cover = (await linkedPicture(declared, find)) ?? declared;
  return { facts: readOpf(text), cover: cover && imageOf(cover.read) };
}

/** Books made on Windows and macOS get away with hrefs in another case or Unicode form. */
function finderIn({ entries }: Archive): Find {
  const loose = (name: string): string => name.normalize('NFC').toLowerCase();
  const exactly = new Map(entries.map((entry) => [entry.name, entry]));
  const loosely = new Map(entries.map((entry) => [loose(entry.name), entry]));
  return (href, from) => {
    if (!href) return undefined;
    const folder = href.startsWith('/') ? '' : posix.dirname(from?.name ?? '');
    return [percentDecoded(href.replace(/#.*/s, '')), href]
      .map((path) => posix.join('/', folder, path.replaceAll('\\', '/')).slice(1))
      .map((name) => exactly.get(name) ?? loosely.get(loose(name)))
      .find(Boolean);
  };
}

/** Fonts are often scrambled in books that anyone can read, and so is what removed DRM leaves. */
async function hasDrm(find: Find): Promise<boolean> {
  const encryption = findElement(await xmlOf(find('META-INF/encryption.xml')), 'encryption');
  return all(encryption, 'encrypteddata').some((data) => {
    const algorithm = all(data, 'encryptionmethod')[0]?.attributes.algorithm ?? '';
    const target = find(all(data, 'cipherreference')[0]?.attributes.uri);
    return !FONT_OBFUSCATION.test(algorithm) && /\.(x?html?|xml)$/i.test(target?.name ?? '');
  });
}

async function coverOf(opf: string, find: Find): Promise<ArchiveEntry | undefined> {
  const attributesOf = (parent: string, name: string): Record<string, string | undefined>[] =>
    all(findElement(opf, parent), name).map(({ attributes }) => attributes);
  const items = attributesOf('manifest', 'item');
  const named = attributesOf('metadata', 'meta').find(({ name }) => name === 'cover')?.content;
  const declared = [
    items.find(({ properties }) => properties?.split(/\s+/).includes('cover-image')),
    items.find(({ id }) => named && id === named),
  ];
  for (const item of declared) {
    const entry = find(item?.href);
    if (entry && item?.['media-type']?.startsWith('image/')) return entry;
  }
  const hints = [
    ...declared.map((item) => item?.href),
    named,
    attributesOf('guide', 'reference').find(({ type }) => type?.toLowerCase() === 'cover')?.href,
    items.find(({ href }) => /(^|\/)cover(-?image)?\.(jpe?g|png)$/i.test(href ?? ''))?.href,
    items.find(({ href }) => /(^|\/)cover(-?page)?\.x?html?$/i.test(href ?? ''))?.href,
  ];
  for (const hint of hints) {
    const image = await imageAt(find(hint), find);
    if (image) return image;
  }
  return undefined;
}

/** An SVG is drawn without the files that it links to, so the largest of those stands in for it. */
async function linkedPicture(
  cover: ArchiveEntry | undefined,
  find: Find,
): Promise<ArchiveEntry | undefined> {
  if (!cover || !/\.svg$/i.test(cover.name) || cover.size > LARGEST_WRAPPER) return undefined;
  return all(findElement(await xmlOf(cover), 'svg'), 'image')
    .flatMap(({ attributes }) => find(attributes.href, cover) ?? [])
    .sort((a, b) => b.size - a.size)[0];
}

/** The entry itself, or the image that it shows if it is a page. */
async function imageAt(
  entry: ArchiveEntry | undefined,
  find: Find,
): Promise<ArchiveEntry | undefined> {
  if (!entry || IMAGE.test(entry.name)) return entry;
  if (entry.size > LARGEST_WRAPPER) return undefined;
  const body = findElement(await xmlOf(entry), 'body');
  const [image] = [...all(body, 'img'), ...all(body, 'image')];
  return find(image?.attributes.src ?? image?.attributes.href, entry);
}
