import { type Content, type Html, html } from '../html.js';
import type { Site } from '../layout.js';
import { notice } from './notice.js';

/** What a form's fields hold, and why it was refused, if it was. */
export interface Form {
  readonly values: Readonly<Record<string, unknown>>;
  /** By field. Each reads on from the field's name: "is required". */
  readonly problems?: Readonly<Record<string, string>>;
  readonly refusal?: string;
}

export interface Field {
  readonly name: string;
  readonly label: string;
  readonly hint?: Content;
}

export interface TextField extends Field {
  /** An `address` is text that the keyboard must leave as typed. A password is never filled in. */
  readonly type?: 'text' | 'address' | 'password' | 'lines';
  readonly required?: boolean;
  readonly autocomplete?: string;
}

export type Choice = readonly [value: string, label: Content];

/** After it, the browser comes back to this page, unless the action leads elsewhere. */
export function postForm(site: Site, path: string, form: Form, content: Content): Html {
  const fields = html`${content}`;
  const problems = Object.keys(form.problems ?? {});
  const areAllShown = problems.every((name) => String(fields).includes(`id="${name}-problem"`));
  const refusal =
    problems.length > 0 && areAllShown ? 'Nothing was changed. See the note below.' : form.refusal;
  return html`<form class="form" method="post" action="${site.hrefs.feed(path)}">
    ${refusal && notice('warning', refusal)}${hidden({ back: site.here })}${fields}
  </form>`;
}

/** A form of one tap. */
export function postButton(
  site: Site,
  path: string,
  label: Content,
  fields: Readonly<Record<string, string>> = {},
): Html {
  return html`<form class="tap" method="post" action="${site.hrefs.feed(path)}">
    ${hidden({ back: site.here, ...fields })}<button class="button">${label}</button>
  </form>`;
}

export function hidden(fields: Readonly<Record<string, string>>): Html[] {
  return Object.entries(fields).map(
    ([name, value]) => html`<input type="hidden" name="${name}" value="${value}">`,
  );
}

export function submit(label: Content, beside?: Content): Html {
  return html`<p class="buttons"><button class="button primary">${label}</button> ${beside}</p>`;
}

export function textField(form: Form, field: TextField): Html {
  const { name, type = 'text', required, autocomplete = 'off' } = field;
  const value = type === 'password' ? '' : String(form.values[name] ?? '');
  const attributes = html`${control(form, field)} autocomplete="${autocomplete}"${required && html` required`}${
    type === 'address'
      ? html` autocapitalize="none" autocorrect="off" spellcheck="false"`
      : html` dir="auto"`
  }`;
  const input =
    type === 'lines'
      ? html`<textarea ${attributes} rows="5">${value}</textarea>`
      : html`<input ${attributes} type="${type === 'password' ? type : 'text'}" value="${value}">`;
  return labelled(form, field, input);
}

export function selectField(form: Form, field: Field, choices: readonly Choice[]): Html {
  const chosen = String(form.values[field.name] ?? '');
  const options = choices.map(
    ([value, label]) =>
      html`<option value="${value}"${value === chosen && html` selected`}>${label}</option>`,
  );
  return labelled(form, field, html`<select ${control(form, field)}>${options}</select>`);
}

/** Checkboxes arrive as a list, which is empty if none is ticked. Radio buttons give one value. */
export function choiceField(
  form: Form,
  field: Field,
  type: 'checkbox' | 'radio',
  choices: readonly Choice[],
): Html {
  const chosen = [form.values[field.name]].flat();
  const name = type === 'checkbox' ? `${field.name}[]` : field.name;
  const boxes = choices.map(
    ([value, label]) => html`<label class="choice"><input type="${type}" name="${name}"
      value="${value}"${chosen.includes(value) && html` checked`}> ${label}</label>`,
  );
  return html`<fieldset class="field"><legend>${field.label}</legend>
    ${notes(form, field)}${type === 'checkbox' && hidden({ [name]: '' })}${boxes}
  </fieldset>`;
}

/** It arrives as `true` or not at all. */
export function checkbox(form: Form, { name, label }: Field): Html {
  return html`<p class="field"><label class="choice"><input type="checkbox" name="${name}"
    value="true"${Boolean(form.values[name]) && html` checked`}> ${label}</label></p>`;
}

function labelled(form: Form, field: Field, input: Html): Html {
  return html`<div class="field"><label for="${field.name}">${field.label}</label>
    ${notes(form, field)}${input}</div>`;
}

function control({ problems }: Form, { name, hint }: Field): Html {
  const notes = [hint && `${name}-hint`, problems?.[name] && `${name}-problem`].filter(Boolean);
  return html`id="${name}" name="${name}"${problems?.[name] && html` aria-invalid="true"`}${
    notes.length > 0 && html` aria-describedby="${notes.join(' ')}"`
  }`;
}

function notes({ problems }: Form, { name, hint }: Field): Html {
  const problem = problems?.[name]?.replace(/(?<![.?])$/, '.');
  return html`${hint && html`<p class="hint" id="${name}-hint">${hint}</p>`}${
    problem && html`<p class="problem" id="${name}-problem">This ${problem}</p>`
  }`;
}
