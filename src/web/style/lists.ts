export const LISTS = `
.rows { max-width: 54em; }
.rows > li { padding: 1.25em 0; border-top: 1px solid var(--line); }
.section .rows > li:first-child { padding-top: .25em; border: 0; }
.rows .picture { float: left; width: 72px; }
.rows .cover { font-size: 9px; }
.rows .about { position: relative; margin-left: 88px; }
.rows .title { font-size: 1.1875em; }
.rows .title a { color: var(--ink); text-decoration: none; }
.rows .title a:hover { text-decoration: underline; }
.rows .byline a, .rows .facts a { color: inherit; }
.rows .byline { margin-top: .125em; font-size: .9375em; }
.rows .facts { font-size: .8125em; }
.rows .reason, .blurb p, .blurb summary { margin-top: .4em; }
.rows .offers { margin-top: .25em; }
.rows .button { padding: .45em .85em; font-size: .875em; }
.blurb { font-size: .9375em; }
.blurb summary { color: var(--accent); }
.related { margin-top: 1.5em; }

.tiles { margin: 0 -5px; }
.tiles li { display: inline-block; width: 50%; padding: 0 5px 10px; vertical-align: top; }
.tiles li > * {
  display: block;
  height: 100%;
  padding: .8em 1em;
  border: 1px solid var(--line);
  border-radius: 8px;
  background: var(--card);
  color: var(--ink);
  text-decoration: none;
}
.tiles a:hover { border-color: var(--accent); }
.tiles .title, .tiles .note { display: block; }
.tiles .title { font-size: 1.0625em; }
.tiles .note { margin-top: .125em; font-size: .8125em; }
.tiles .state { display: block; margin-top: .25em; font-size: 1em; }
.tiles .title .icon { color: var(--accent); }
.tiles + .section, .tiles + .rows { margin-top: 1.5em; }
/* Only evens out the heights in a row. */
@supports (display: flex) {
  .tiles { display: flex; flex-wrap: wrap; }
}

.filters { margin-bottom: .75em; }
.opener b { margin-left: .625em; font-size: .9375em; }
.choices, .filters:target .opener { display: none; }
.filters:target .choices { display: block; }
.choices ul { margin: .25em 0 1.25em; }
.choices li { display: inline-block; max-width: 100%; vertical-align: top; }
.choices li a {
  display: block;
  padding: .5em .625em;
  border-radius: 5px;
  color: var(--ink);
  font-size: .9375em;
  text-decoration: none;
}
.choices small { color: var(--muted); font-size: .8125em; }
.choices li a:hover { background: var(--wash); }
.choices li a[aria-current] { background: var(--wash); box-shadow: inset 3px 0 0 var(--accent); font-weight: 700; }

.examples { max-width: 32em; margin: 0 auto; font-size: .9375em; }
.examples dt { padding-top: .625em; border-top: 1px solid var(--line); }
.examples dd { padding-bottom: .625em; color: var(--muted); }

.missing { margin-top: .5em; }
.missing li { position: relative; overflow: hidden; padding: .7em 4px .7em 0; border-bottom: 1px solid var(--line); }
.missing .button { float: right; margin-left: 1em; }
.missing .title, .missing .byline { display: block; text-align: left; }
.missing .byline { font-size: .875em; }

@media (max-width: 559px) {
  .rows .blurb, .rows .offers { clear: left; margin-left: -88px; }
  .rows .blurb { padding-top: .25em; }
}
@media (min-width: 560px) {
  .rows .picture { width: 104px; }
  .rows .cover { font-size: 12px; }
  .rows .about { margin-left: 128px; }
  .tiles li { width: 33.33%; }
}
@media (min-width: 960px) {
  .tiles li { width: 20%; }
  .filters { float: left; width: 208px; }
  .filters + .results { float: right; width: 76%; }
  .opener, .button.closer { display: none; }
  .choices { display: block; }
  .choices ul { margin-left: -.6em; }
  .choices li a { padding: .25em .625em; }
  .choices li { display: block; }
  .choices li a { position: relative; padding-right: 4em; }
  .choices small { position: absolute; top: .5em; right: .75em; }
}
`;
