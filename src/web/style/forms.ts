export const FORMS = `
.form { max-width: 34em; }
.narrow { max-width: 34em; margin: 0 auto; }
.field { min-width: 0; margin: 1.25em 0 0; padding: 0; border: 0; }
.field > label, .field > legend { display: block; padding: 0; font-weight: 600; }
.field > input, .field > select, .field > textarea {
  display: block;
  width: 100%;
  margin-top: .375em;
  padding: .55em .75em;
  border: 1px solid var(--edge);
  border-radius: 6px;
  background: var(--card);
  color: inherit;
  font: inherit;
}
.field > [aria-invalid] { border: 3px solid var(--bad); }
.field .choice { display: block; padding: .5em 0; font-weight: 400; cursor: pointer; }
.choice input { width: 1.25em; height: 1.25em; margin-right: .375em; vertical-align: -.25em; accent-color: var(--accent); }
.hint { color: var(--muted); font-size: .9375em; }
.problem { margin-top: .25em; padding-left: .625em; border-left: 4px solid var(--bad); color: var(--bad); font-weight: 600; }
.buttons { margin-top: 1.25em; }
.tap { display: inline-block; }
.tap .button, .buttons .button { margin: .375em .25em 0 0; }
.form details { margin-top: 1.25em; }
.form summary, .danger summary { padding: .375em 0; font-weight: 600; }

.tabs { margin-top: 1em; border-bottom: 1px solid var(--line); }
.tabs .menu { float: none; margin: 0; }
.tabs .menu a { padding: .625em 0 .5em; }
.items > li { overflow: hidden; padding: .875em 0; border-bottom: 1px solid var(--line); }
.items h2, .items h3 { margin: 0; font-size: 1.125em; }
.picker a { display: block; padding: .625em 0; border-bottom: 1px solid var(--line); }
.found { margin: .75em 0 .75em 1.25em; list-style: disc; }
.visitor { overflow: hidden; padding: 3px; color: var(--muted); font-size: .875em; text-align: right; }
.visitor a { display: inline-block; padding: .25em 0; }
.visitor .tap .button { margin: 0 0 0 .5em; padding: .2em .75em; }
`;
