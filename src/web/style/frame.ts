import { SERIF } from './theme.js';

export const FRAME = `
.page { max-width: 1160px; margin: 0 auto; padding: 0 16px; }
.page:after, .book:after, .panel:after, .rows > li:after { content: ''; display: block; clear: both; }
main.page { min-height: 72vh; }

.masthead { padding-top: .875em; border-bottom: 1px solid var(--line); }
.brand {
  display: block;
  overflow: hidden;
  color: var(--ink);
  font: 600 1.25em/1.6 ${SERIF};
  text-decoration: none;
  text-overflow: ellipsis;
  white-space: nowrap;
}
.brand .icon { width: 26px; height: 26px; color: var(--accent); vertical-align: -.25em; }
.menu li { display: inline-block; margin-right: .7em; }
.menu li:last-child { margin-right: 0; }
.menu a {
  display: block;
  padding: .625em 0 .5em;
  border-bottom: 3px solid transparent;
  color: var(--muted);
  font-size: .9375em;
  font-weight: 500;
  text-decoration: none;
}
.menu a:hover, .menu a[aria-current] { color: var(--ink); }
.menu a[aria-current] { border-color: var(--accent); }
.masthead .search { clear: both; margin: .5em 0 .875em; }

.colophon {
  margin-top: 4em;
  padding: 1.5em 0 2em;
  border-top: 1px solid var(--line);
  color: var(--muted);
  font-size: .875em;
}

.hero { max-width: 36em; margin: 2em auto 0; text-align: center; }
.hero .search { margin: 1.125em 0 .625em; }
.hero .search input { height: 3em; }
.heading { margin: 1em 0 .75em; }
.heading h1 { margin-bottom: .2em; }
.heading .muted { clear: right; }
.trail { margin-bottom: .375em; color: var(--muted); font-size: .9375em; }
.heading .trail a { padding: .4em 0; }
.more { text-decoration: none; }
.section { margin-top: 2.25em; }
.section > h2 { margin-bottom: .75em; padding-bottom: .375em; border-bottom: 1px solid var(--line); }
.more { float: right; padding: .3em 0 .3em 1em; font-size: .9375em; font-weight: 500; }
.more:after { content: ' ›'; }

.empty { max-width: 32em; margin: 3em auto 2em; text-align: center; }
.empty > .icon { width: 56px; height: 56px; margin: 0; color: var(--edge); }
.empty p { margin-top: .625em; color: var(--muted); }
.failure h1 { margin: .25em 0 .5em; }
.failure .message { color: var(--ink); font-size: 1.125em; white-space: pre-line; }
.failure .button { margin: 1em .25em 0; }

@media (max-width: 959px) {
  .masthead .visitor { float: right; max-width: 55%; }
  .masthead .menu { clear: both; }
}
@media (min-width: 560px) {
  .page { padding: 0 24px; }
  .masthead { padding-top: .5em; }
  .menu li { margin-right: 1.25em; }
  .hero { margin-top: 2.75em; }
}
@media (min-width: 960px) {
  .masthead { padding-top: 0; }
  .brand { float: left; max-width: 28%; line-height: 3.4; }
  .menu { float: right; margin-left: 2.25em; }
  .menu a { padding: 1.5em 0 1.35em; }
  .masthead .search { top: 0; float: right; clear: none; width: 22em; margin: .8em 0 0; }
  .heading { margin: 2.25em 0 1.75em; }
}
`;
