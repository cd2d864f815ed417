export const CONTROLS = `
input, button { margin: 0; color: inherit; font: inherit; }
button, summary { cursor: pointer; }
.button {
  display: inline-block;
  max-width: 100%;
  padding: .55em 1em;
  border: 1px solid var(--edge);
  border-radius: 6px;
  background: var(--card);
  color: var(--ink);
  font-size: .9375em;
  font-weight: 500;
  line-height: 1.5;
  text-decoration: none;
}
.button:hover { background: var(--wash); }
.button small { margin-left: .25em; font-weight: 400; }
.button.primary, .book .offers li:first-child .button, .hero .search button {
  border-color: var(--accent);
  background: var(--accent);
  color: var(--paper);
  font-weight: 600;
}

.search { position: relative; }
.search input {
  width: 100%;
  height: 2.625em;
  padding: 0 5.75em 0 .875em;
  border: 1px solid var(--edge);
  border-radius: 6px;
  background: var(--card);
  text-overflow: ellipsis;
  -webkit-appearance: none;
}
.search input::placeholder { color: var(--muted); opacity: 1; }
.search button {
  position: absolute;
  top: 0;
  right: 0;
  width: 5.25em;
  height: 100%;
  padding: 0;
  border: 1px solid var(--edge);
  border-radius: 0 6px 6px 0;
  background: var(--wash);
  font-weight: 500;
}

.notice {
  position: relative;
  margin-top: 1em;
  padding: .75em 1em .75em 2.75em;
  border: 1px solid var(--wash);
  border-radius: 6px;
  background: var(--wash);
  font-size: .9375em;
}
.notice .icon { position: absolute; top: .9em; left: .95em; }
.notice-tick .icon { color: var(--good); }
.notice-warning { border-color: var(--bad); background: var(--alarm); }
.notice-warning .icon { color: var(--bad); }

.state { font-size: .875em; font-weight: 600; white-space: nowrap; }
.state-ok { color: var(--good); }
.state-error { color: var(--bad); }

.pager { margin-top: 1.5em; text-align: center; }
.pager.top { margin: 0 0 1em; }
.pager:after { content: ''; display: block; clear: both; }
.top .numbers { display: none; }
.pager .back { float: left; }
.pager .forth { float: right; }
.pager .range { display: block; color: var(--muted); line-height: 2.5; }
.numbers { clear: both; padding-top: .25em; }
.numbers li, .letters li { display: inline-block; vertical-align: top; }
.numbers .gap:before { content: '…'; color: var(--muted); }
.numbers a, .letters a {
  position: relative;
  display: inline-block;
  min-width: 2.25em;
  padding: .45em .3em;
  border-radius: 5px;
  color: var(--ink);
  text-align: center;
  text-decoration: none;
}
.numbers a:hover, .letters a:hover { background: var(--wash); }
.numbers a[aria-current], .letters a[aria-current] { background: var(--ink); color: var(--paper); font-weight: 700; }
.letters { margin-bottom: .75em; }
.letters li:first-child a { padding: .45em .6em; }
.letters small { display: none; }

@media (min-width: 560px) {
  .top .numbers { display: block; clear: none; padding: 0; }
  .top .range:nth-last-child(2) { display: none; }
  .letters a { min-width: 2.25em; padding: .25em .2em; line-height: 1.2; }
  .letters small { display: block; font-size: .6875em; }
}
`;
