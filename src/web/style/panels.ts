import { SERIF } from './theme.js';

export const PANELS = `
.panel {
  margin-bottom: 1.25em;
  padding: 1.125em;
  border: 1px solid var(--line);
  border-radius: 10px;
  background: var(--card);
}
.action { position: relative; float: right; margin-left: 1em; }
.source h2 a { color: var(--ink); text-decoration: none; }
.source h2 a:hover { text-decoration: underline; }
.figures { clear: right; }
.figures > div { display: inline-block; min-width: 45%; max-width: 100%; padding: 1em 1.25em 0 0; vertical-align: top; }
.progress { display: block; margin-top: 1em; font-size: .9375em; }
.progress progress { display: block; width: 100%; accent-color: var(--accent); }

.address .url { margin: .25em 0 .5em; font-size: 1.25em; font-weight: 600; }
.address .url code { font-weight: inherit; -webkit-user-select: all; user-select: all; }
.address .code { margin-top: 1em; text-align: center; }
.qr { border-radius: 8px; vertical-align: top; }
.steps { list-style: none; counter-reset: step; }
.steps li { position: relative; margin-bottom: .875em; padding-left: 2.5em; counter-increment: step; }
.steps li:before {
  content: counter(step);
  position: absolute;
  top: -1px;
  left: 0;
  width: 26px;
  border: 1px solid var(--accent);
  border-radius: 13px;
  color: var(--accent);
  font: 600 15px/24px ${SERIF};
  text-align: center;
}
.halves:after { content: ''; display: block; clear: both; }
.ways dt { font-weight: 600; }
.ways dd { margin-bottom: 1em; color: var(--muted); }
.ways code { color: var(--ink); }

.undo { margin: .75em 0; }
.upload { max-width: 44em; }
.section + .upload { margin-top: 2.5em; }
.upload p { margin: .5em 0 1.25em; color: var(--muted); }
.upload label { display: block; }
.upload input {
  display: block;
  width: 100%;
  margin: .375em 0 1em;
  padding: 1em;
  border: 1px dashed var(--edge);
  border-radius: 6px;
}

@media (min-width: 560px) {
  .panel { padding: 1.5em; }
  .figures > div { min-width: 30%; }
}
@media (min-width: 960px) {
  .source .figures > div { min-width: 19%; }
  .book .figures > div { min-width: 24%; }
  .address { padding: 2em; }
  .address .text { float: left; width: 74%; }
  .address .code { float: right; margin: 0; }
  .address .url { font-size: 2em; }
  .half { float: left; width: 47%; margin-top: 1.25em; }
  .half + .half { float: right; }
}
`;
