import { type Html, html } from '../html.js';

export const BOOKS_OUTLINE = 'M3 4h4v16H3zM9.5 7h3.5v13H9.5zM15 7.2l3.4-.9L22 19.1l-3.4.9z';

const OUTLINES = {
  books: BOOKS_OUTLINE,
  download: 'M12 4v11m-5-4.5 5 5 5-5M5 20h14',
  folder: 'M3 5.5h6.5l2 2.5H21v11H3z',
  tick: 'm5 12.5 4.5 4.5L19 7.5',
  warning: 'M12 3.5 2.5 20h19zM12 10v4.5m0 2.5v.1',
  refresh: 'M19.5 13A7.5 7.5 0 1 1 18 7.5M19 3.5v5h-5',
  clock: 'M12 3.5a8.5 8.5 0 1 0 .01 0zM12 7.5V12l3 2',
  info: 'M12 3.5a8.5 8.5 0 1 0 .01 0zM12 11.5V16m0-8v.1',
} as const;

export type IconName = keyof typeof OUTLINES;

/** Always beside words that say the same, because the oldest browsers draw no inline SVG. */
export function icon(name: IconName): Html {
  return html`<svg class="icon icon-${name}" viewBox="0 0 24 24" width="18" height="18"
    aria-hidden="true"><path d="${OUTLINES[name]}"></path></svg>`;
}
