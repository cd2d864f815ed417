import type { Feed } from '../../opds/model.js';
import type { Dialect } from '../../opds/parse/dialect.js';

/** The first page at a source's URL. */
export interface RootPage {
  readonly url: string;
  readonly feed: Omit<Feed, 'entries'>;
  /** Where its folders lead. */
  readonly folders: readonly string[];
}

/**
 * All that is special about one kind of server. Patterns match the end of a URL, so that they also
 * hold below a sub-path, and never a title, which may be translated.
 */
export interface Profile {
  readonly name: string;
  /** Where its catalog is, relative to its home page. */
  readonly catalogs?: readonly string[];
  /** Where all books are listed with the fewest requests. Empty if the root isn't this server's. */
  listings(root: RootPage): readonly string[];
  /** Folders to follow from there, if those listings don't hold the books themselves. */
  readonly descend?: RegExp;
  /** Its folders are directories, so one that is called "Random" is no trap. */
  readonly showsDirectories?: boolean;
  /** It answers 404 for a listing without books. */
  readonly emptyIsNotFound?: boolean;
  /** How to read a feed of this id, if it is this server's. */
  dialect?(feedId: string): Dialect | undefined;
  /** Corrects any page of this server. It is given every source's, and returns others as they are. */
  mend?(feed: Feed, url: string): Feed;
}

/** The root's first folder that matches, rewritten as by `String.replace`. */
export function folder(root: RootPage, pattern: RegExp, replacement = '$&'): string[] {
  const found = root.folders.find((url) => pattern.test(url));
  return found ? [found.replace(pattern, replacement)] : [];
}
