import { isBook } from '../../opds/links.js';
import { Pagers } from './filtered-pager.js';
import type { Hiding, VisibleTrees } from './visible-trees.js';

/** For a reader without `hide`: the sources' own feeds, less the books that the owner has hidden. */
export function treesWithoutHidden(hiding: Hiding, trees: VisibleTrees): VisibleTrees {
  const pagers = new Pagers();
  return {
    ...trees,
    async read(upstream, url, window) {
      const [library, { slug }] = [hiding.library(), upstream.source];
      if (!library.hasHiddenIn(slug)) return trees.read(upstream, url, window);
      const { view } = await pagers.of(hiding.revision(), `${slug} ${url}`).read(
        window,
        (raw) => trees.read(upstream, url, raw),
        async (entries) =>
          entries.map(
            (entry) =>
              isBook(entry) && entry.links.some(({ href }) => library.hidesFile(slug, href)),
          ),
      );
      return view;
    },
  };
}
