export const SHELVES = `
.marks { margin-top: 1em; padding: .25em 0 .625em; border: solid var(--line); border-width: 1px 0; }
.marks .label { display: inline-block; width: 6em; }
.marks .button { padding: .45em .8em; }
.marks [aria-pressed=true] { border-color: var(--ink); background: var(--ink); color: var(--paper); }
.marks details { display: inline-block; max-width: 100%; }
.marks details[open] { display: block; }
.marks summary { padding: .7em .25em .45em; font-size: .9375em; }
.one-line { margin-top: .375em; }
.one-line input {
  width: 13em;
  max-width: 68%;
  padding: .45em .75em;
  border: 1px solid var(--edge);
  border-radius: 6px;
  background: var(--card);
}
.one-line input::placeholder { color: var(--muted); opacity: 1; }
.shelve a { display: inline-block; padding: .5em 0 .25em; font-size: .9375em; }
.missing .tap { float: right; }
.missing .tap .button { margin: 0 0 0 .5em; }
.transfer { margin-top: 2.5em; }
.action .tap .button { margin: 0; }
.feed-address { margin-top: .75em; font-size: 1.125em; }
.feed-address code { -webkit-user-select: all; user-select: all; }
.heading .notice { margin-bottom: 1em; }

@media (max-width: 420px) {
  .marks .label { display: block; margin-top: .625em; }
}
`;
