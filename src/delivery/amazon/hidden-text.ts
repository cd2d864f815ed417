import { eventsIn } from '../../proxy/kepub/markup.js';

const NOT_DISPLAYED = /display\s*:\s*none/gi;

/** Amazon rejects a book with more characters than this under `display: none`. */
export const MOST_HIDDEN = 10_000;

/** The last step of each selector that hides, such as `aside`, `.note` or `#notes`. */
export function hidingSelectors(css: string): string[] {
  return css.split('}').flatMap((rule) => {
    const [declarations = '', selectors = ''] = rule.split('{').reverse();
    if (declarations.search(NOT_DISPLAYED) < 0) return [];
    return selectors.split(',').flatMap((one) => /[.#]?[\w-]+$/.exec(one.trim().slice(-100)) ?? []);
  });
}

export function hiddenLength(document: string, selectors: ReadonlySet<string>): number {
  let length = 0;
  /** How many elements are open, from the outermost hidden one on. */
  let depth = 0;
  for (const event of eventsIn(document, { xmlMode: true })) {
    if (event.kind === 'open' && (depth > 0 || isHidden(event, selectors))) depth++;
    else if (event.kind === 'close' && depth > 0) depth--;
    else if (event.kind === 'text' && depth > 0) length += event.text.length;
  }
  return length;
}

/** The text stays unseen, and Amazon doesn't count it. */
export function withoutDisplayNone(cssOrMarkup: string): string {
  return cssOrMarkup.replace(NOT_DISPLAYED, 'visibility: hidden');
}

function isHidden(
  { name, attributes }: { readonly name: string; readonly attributes: Record<string, string> },
  selectors: ReadonlySet<string>,
): boolean {
  const { id, class: classes = '', style = '' } = attributes;
  const names = [name, `#${id}`, ...classes.split(/\s+/).map((one) => `.${one}`)];
  return style.search(NOT_DISPLAYED) >= 0 || names.some((one) => selectors.has(one));
}
