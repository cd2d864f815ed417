import type { MirrorSize } from '../../catalog/keeping/mirror-size.js';
import { type Content, html } from '../html.js';
import { type Choice, checkbox, type Form, selectField, textField } from './form.js';
import { mirrorHint } from './keeping.js';

const KEEP: readonly Choice[] = [
  // The default, which a stored `used` falls back to as well.
  ['', 'Books downloaded or shelved'],
  ['covers', 'Those, and every cover'],
  ['all', 'Every book: a full mirror'],
  ['none', 'Only covers that were viewed'],
];

/** The settings that few people need. */
const RARE = [
  [
    'exclude',
    'Leave out',
    'A search whose hits stay out of the library, such as subject:magazine.',
  ],
  ['interval', 'Poll every', 'Such as 30m or 6h.'],
  ['poll_depth', 'Crawl depth', 'How many levels of folders to read, or auto.'],
  ['max_books', 'Limit of books', undefined],
  ['max_paginate', 'Limit of pages', 'For each list. 0 reads all.'],
] as const;

export interface SourceFormView {
  readonly isNew: boolean;
  readonly isFolder: boolean;
  /** A login is stored, and is never shown. */
  readonly hasLogin?: boolean;
  /** The demo's folder is not the owner's to change. */
  readonly isFixed?: boolean;
  readonly mirror?: MirrorSize | 'never';
}

export function sourceFields(form: Form, view: SourceFormView): Content {
  const { isNew, isFolder, isFixed } = view;
  const rare = RARE.filter(([name]) => !isFolder || name === 'interval' || name === 'exclude');
  const hasFailedTrial = Object.values(form.problems ?? {}).some((problem) =>
    problem.startsWith('did not work'),
  );
  return [
    !isFixed &&
      (isFolder
        ? textField(form, { name: 'path', label: 'Folder', type: 'address', required: true })
        : accessFields(form, view)),
    textField(form, {
      name: 'name',
      label: 'Name',
      required: !isNew,
      hint: isNew && 'Leave it empty to use its own.',
    }),
    !isFolder &&
      selectField(
        form,
        { name: 'keep', label: 'Keep for when it is away', hint: mirrorHint(view.mirror) },
        KEEP,
      ),
    html`<details${rare.some(([name]) => form.problems?.[name]) && html` open`}><summary>More settings</summary>
      ${rare.map(([name, label, hint]) => textField(form, { name, label, hint, type: 'address' }))}
    </details>`,
    hasFailedTrial &&
      checkbox(form, {
        name: 'untried',
        label: 'It is only switched off. Take it without a trial.',
      }),
  ];
}

function accessFields(form: Form, { hasLogin }: SourceFormView): Content {
  const kept = 'A login is stored. Leave this empty to keep it.';
  return [
    textField(form, {
      name: 'url',
      label: 'Address',
      type: 'address',
      required: true,
      hint: 'Its home page will do, such as 192.168.1.20:8080. For Kavita, paste your OPDS address.',
    }),
    textField(form, {
      name: 'auth.username',
      label: 'Username',
      type: 'address',
      hint: hasLogin ? kept : 'If it asks for a login.',
    }),
    textField(form, {
      name: 'auth.password',
      label: 'Password',
      type: 'password',
      autocomplete: 'new-password',
      hint: form.refusal && 'If it has one, type it again. It is never sent back to a page.',
    }),
    hasLogin && checkbox(form, { name: 'forgetLogin', label: 'Forget the stored login' }),
  ];
}
