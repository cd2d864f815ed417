import { CLOTHS, SERIF } from './theme.js';

export const BOOKS = `
.cover {
  position: relative;
  z-index: 0;
  display: block;
  overflow: hidden;
  padding-top: 150%;
  border-radius: 2px 5px 5px 2px;
  box-shadow: 0 1px 2px rgba(0, 0, 0, .25), 0 5px 14px -4px rgba(0, 0, 0, .35);
  color: #f7f0e1;
  font: 12px/1.25 ${SERIF};
}
${CLOTHS.map((colour, at) => `.cloth-${at} { background: ${colour}; }`).join('\n')}
.cover img, .cover:after { position: absolute; top: 0; left: 0; width: 100%; height: 100%; }
.cover img { z-index: 1; object-fit: contain; }
.cover .mount { z-index: 0; object-fit: fill; filter: contrast(0) brightness(1.85); }
@media (prefers-color-scheme: dark) {
  .cover .mount { filter: contrast(0) brightness(.35); }
}
/* Only a broken image has this box, which pushes the browser's own sign for that out of sight. */
.cover img:before { content: ''; display: block; height: 101%; }
/* The fold of the spine. */
.cover:after { content: ''; width: 4%; border-right: 1px solid rgba(255, 255, 255, .18); background: rgba(0, 0, 0, .14); }
.binding {
  position: absolute;
  top: 5%;
  right: 7%;
  bottom: 5%;
  left: 10%;
  overflow: hidden;
  padding: 18% 4% 0;
  border: 1px solid rgba(247, 240, 225, .45);
  text-align: center;
}
.binding b, .binding i { display: block; }
.binding i { margin-top: .9em; font-size: .85em; }

.covers { margin: 0 -7px; }
.covers li { display: inline-block; width: 33.33%; padding: 0 7px 1.375em; vertical-align: top; }
.covers a { display: block; color: var(--ink); text-decoration: none; }
.covers a:hover .title { text-decoration: underline; }
.covers .title, .covers .byline, .covers .reason { display: block; overflow: hidden; text-align: left; }
.covers .title {
  display: -webkit-box;
  max-height: 3.75em;
  margin-top: .625em;
  font-size: .9375em;
  -webkit-box-orient: vertical;
  -webkit-line-clamp: 3;
}
.covers .byline { margin-top: .125em; font-size: .8125em; text-overflow: ellipsis; white-space: nowrap; }
.covers .reason { margin-top: .25em; font-size: .8125em; line-height: 1.3; }
.reason { color: var(--accent); font-family: ${SERIF}; font-style: italic; }

.offers li, .tags li { display: inline-block; max-width: 100%; margin: .5em .5em 0 0; vertical-align: top; }
.book { margin-top: 1.75em; }
.book .picture { float: left; width: 32%; margin-bottom: 1em; }
.book .about { margin-left: 37%; }
.book h1 { font-size: 1.5em; }
.book h1.long { font-size: 1.125em; line-height: 1.25; }
.book .subtitle { margin-top: .25em; font: italic 1.125em/1.35 ${SERIF}; }
.book .byline { margin-top: .5em; font-size: 1.0625em; }
.book .particulars { clear: both; }
.in-series { overflow: hidden; margin-top: .5em; border-bottom: 1px solid var(--line); font-size: .9375em; }
.in-series li { float: left; width: 48%; padding: .625em 0; }
.in-series .next { float: right; text-align: right; }
.in-series a, .in-series .label, .in-series .note { display: block; }
.in-series a { text-decoration: none; }
.in-series bdi { text-decoration: underline; }
.in-series .note { font-size: .875em; }
.prose { margin: 1.25em 0 1em; font: 1.0625em/1.6 ${SERIF}; }
.prose p + p { margin-top: .75em; }
.tags a {
  display: block;
  padding: .3em .85em;
  border-radius: 1.1em;
  background: var(--wash);
  color: var(--ink);
  font-size: .875em;
  text-decoration: none;
}
.chosen a { border: 1px solid var(--edge); font-weight: 600; }
.tags a:hover { text-decoration: underline; }
.book .figures { margin-top: 1.5em; border-top: 1px solid var(--line); }

@media (min-width: 560px) {
  .covers { margin: 0 -10px; }
  .covers li { width: 25%; padding: 0 10px 1.625em; }
  .covers .cover { font-size: 14px; }
  .book .cover { font-size: 19px; }
  .book h1 { font-size: 2em; }
  .book h1.long { font-size: 1.375em; }
}
@media (min-width: 960px) {
  .covers { margin: 0 -13px; }
  .covers li { width: 16.66%; padding: 0 13px 1.75em; }
  .covers .cover { font-size: 16px; }
  .filters + .results .covers li { width: 20%; }
  .book { margin: 3em 0; }
  .book .picture { width: 280px; }
  .book .cover { font-size: 27px; }
  .book .about, .book .particulars { clear: none; max-width: 44em; margin-left: 336px; }
  .book h1 { font-size: 2.625em; }
  .book h1.long { font-size: 1.875em; }
  .book .offers { margin-top: 1em; }
  .prose { font-size: 1.1875em; }
}
/* The home page shows whole rows of each sample. */
@media (max-width: 559px), (min-width: 960px) {
  .samples .covers li:nth-child(n+7) { display: none; }
}
@media (min-width: 560px) and (max-width: 959px) {
  .samples .covers li:nth-child(n+9) { display: none; }
}
`;
