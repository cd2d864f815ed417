const IMAGE = /^(jpe?g|png|gif|webp|avif|bmp|jxl|tiff?|svg)$/;
/** Nobody expects these to be listed: metadata, checksums, backups and unfinished downloads. */
const COMPANION =
  /^(opf|ncx|xml|json|ya?ml|db(-\w+)?|ini|nfo|sfv|md5|par2|log|cue|m3u8?|url|lnk|torrent|bak|tmp|part|crdownload|!qb|original_\w+)$/;
/** Fewer are covers and the like. So many, with no book beside them, may be a comic's pages. */
const LEAST_LOOSE_PAGES = 10;

/** The kind of each of a folder's unlisted files that its owner may have meant as a book. */
export function kindsPassedOver(names: readonly string[], hasBooks: boolean): string[] {
  const endings = names
    .flatMap((name) => /.\.([\w!-]{1,16})$/.exec(name)?.[1]?.toLowerCase() ?? [])
    .filter((ending) => !COMPANION.test(ending));
  const others = endings.filter((ending) => !IMAGE.test(ending));
  const hasLoosePages = !hasBooks && endings.length - others.length >= LEAST_LOOSE_PAGES;
  return (hasLoosePages ? endings : others).map((ending) => `.${ending}`);
}
