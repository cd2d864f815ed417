import { digest } from '../base/hash.js';
import { BOOKS_OUTLINE } from './parts/icon.js';
import { BASE } from './style/base.js';
import { BOOKS } from './style/books.js';
import { CONTROLS } from './style/controls.js';
import { CORRECTIONS } from './style/corrections.js';
import { FORMS } from './style/forms.js';
import { FRAME } from './style/frame.js';
import { LISTS } from './style/lists.js';
import { PANELS } from './style/panels.js';
import { SHELVES } from './style/shelves.js';
import { themed } from './style/theme.js';

export interface Asset {
  /** Holds a hash of the content, so a browser may keep it for ever. */
  readonly path: string;
  readonly type: string;
  readonly content: string;
}

export const STYLESHEET = asset(
  'css',
  'text/css; charset=utf-8',
  themed([BASE, CONTROLS, FORMS, FRAME, BOOKS, LISTS, PANELS, SHELVES, CORRECTIONS].join('')),
);

export const FAVICON = asset(
  'svg',
  'image/svg+xml',
  `<svg xmlns="http://www.w3.org/2000/svg" viewBox="-3 -3 30 30">
<rect x="-3" y="-3" width="30" height="30" rx="6" fill="#8c3220"/>
<path d="${BOOKS_OUTLINE}" fill="#faf7f1"/>
</svg>`,
);

function asset(extension: string, type: string, content: string): Asset {
  return { path: `/assets/${digest(content)}.${extension}`, type, content };
}
