import type { Source } from '../../config/config.js';
import { folderLink } from '../../opds/links.js';
import type { Entry } from '../../opds/model.js';
import type { Hrefs, Parameters } from '../../proxy/links/hrefs.js';
import type { Ancestor } from '../catalog.js';

// Sources give no path, and their titles and `up` links are often wrong. So the address of a web
// page holds the way to it: `entry` names the entry that led there, and `trail` has a line for each
// folder above, with its sealed link and its name.

/** Proxies refuse long addresses, so the outermost folders of a very deep trail are dropped. */
const LONGEST_TRAIL = 2000;
const LONGEST_NAME = 120;

interface Step {
  readonly sealed: string;
  readonly name: string;
}

/** The way by which a visitor came to one of a source's feeds. */
export class SourceTrail {
  readonly #source: Source;
  readonly #hrefs: Hrefs;
  readonly #above: readonly Step[];
  /** None at the source's root. */
  readonly #here?: Step;

  constructor(source: Source, hrefs: Hrefs, here: Step | undefined, trail: string | null) {
    const lines = [...(trail ?? '').slice(0, LONGEST_TRAIL).matchAll(/^([\w-]+) (.+)$/gm)];
    this.#source = source;
    this.#hrefs = hrefs;
    this.#above = lines.map(([, sealed = '', name = '']) => ({ sealed, name }));
    this.#here = here;
  }

  /** What this page's links to itself keep: those to its other pages, orders and facets. */
  get parameters(): Parameters {
    return this.#here ? this.#parametersOf(this.#here.name, this.#above) : {};
  }

  get ancestors(): Ancestor[] {
    if (!this.#here) return [];
    const { name, slug } = this.#source;
    const folders = this.#above.map((step, at) => ({
      title: step.name,
      href: this.#href(step, this.#above.slice(0, at)),
    }));
    return [{ title: name, href: this.#hrefs.feed(`/source/${slug}/`) }, ...folders];
  }

  /** For another view of this feed, such as a facet. */
  beside(href: string): string {
    return this.#here ? this.#named(href, this.#here.name, this.#above) : href;
  }

  /** Makes the links of a sealed entry carry the trail on. */
  extend(entry: Entry): Entry {
    if (this.#hrefs.format !== 'html') return entry;
    const way = [...this.#above, ...(this.#here ? [this.#here] : [])];
    const folder = folderLink(entry);
    // An author's or a series' feed is not below this one, so it starts a trail of its own.
    const aside = <T extends { readonly name: string; readonly href?: string }>(owner: T): T => ({
      ...owner,
      href: owner.href && this.#named(owner.href, owner.name, []),
    });
    const { title, authors, series, group, links } = entry;
    return {
      ...entry,
      authors: authors?.map(aside),
      series: series && aside(series),
      group: group && { ...group, href: group.href && this.#named(group.href, group.title, way) },
      links: links.map((link) =>
        link === folder ? { ...link, href: this.#named(link.href, title, way) } : link,
      ),
    };
  }

  #named(href: string, name: string, way: readonly Step[]): string {
    const prefix = this.#hrefs.feed(`/feed/${this.#source.slug}/`);
    if (this.#hrefs.format !== 'html' || !href.startsWith(prefix)) return href;
    const sealed = href.slice(prefix.length);
    // A folder that leads back to one above shortens the trail, or it would grow without end.
    const again = way.findIndex((step) => step.sealed === sealed);
    return this.#href({ sealed, name }, again < 0 ? way : way.slice(0, again));
  }

  #href({ sealed, name }: Step, above: readonly Step[]): string {
    const path = `/feed/${this.#source.slug}/${sealed}`;
    return this.#hrefs.feed(path, this.#parametersOf(name, above));
  }

  #parametersOf(name: string, above: readonly Step[]): Parameters {
    if (this.#hrefs.format !== 'html') return {};
    const trail = above.map((step) => `${step.sealed} ${shortened(step.name)}`).join('\n');
    if (new URLSearchParams({ trail }).toString().length > LONGEST_TRAIL) {
      return this.#parametersOf(name, above.slice(1));
    }
    return { entry: shortened(name), trail: trail || undefined };
  }
}

function shortened(name: string): string {
  const characters = [...name.replace(/\s+/g, ' ')];
  const isLong = characters.length > LONGEST_NAME;
  return characters.slice(0, LONGEST_NAME).join('') + (isLong ? '…' : '');
}
