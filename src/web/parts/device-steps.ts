import { type Content, type Html, html } from '../html.js';

export function steps(title: string, items: readonly Content[]): Html {
  return html`<section class="section half"><h2>${title}</h2>
    <ol class="steps">${items.map((item) => item && html`<li>${item}</li>`)}</ol></section>`;
}

export function koreaderSteps(login: string): Html {
  return steps('KOReader', [
    'In the file browser, open the top menu and tap the magnifying glass.',
    html`Choose <b>OPDS catalog</b>.`,
    html`Tap the icon at the top left, then <b>Add catalog</b>.`,
    `Give it a name and the address above. ${login}`,
    html`Tap <b>Save</b>, and open the catalog.`,
  ]);
}

export function progressSyncSteps(root: string, name: string, secret: Content): Html {
  return steps('Keep your place', [
    html`With a book open in KOReader, open the tools menu, then <b>Progress sync</b>.`,
    html`Set <b>Custom sync server</b> to<br><code>${root}/kosync</code>`,
    html`Choose <b>Register / Login</b>, and log in as <b><bdi>${name}</bdi></b> with ${secret}.`,
    html`Books from here then show under <b>Continue reading</b>.`,
  ]);
}

export function koboSteps(url: string): Html {
  return steps('Sync with the Kobo', [
    html`Plug the Kobo into a computer, and open <code>.kobo/Kobo/Kobo eReader.conf</code> on it in a text editor.`,
    html`Below <code>[OneStoreServices]</code>, change the line <code>api_endpoint</code> to<br><code>api_endpoint=${url}</code>`,
    html`Save the file, eject the Kobo, and tap <b>Sync</b>.`,
    'Put books on a shelf here. They are on the Kobo after its next sync.',
  ]);
}

export function browserSteps(url: string): Html {
  return steps('In its browser', [
    'Open the web browser in the e-reader’s menu.',
    html`Go to <code>${url}</code> and bookmark it. It needs no password.`,
    html`Open a book and tap <b>Download</b>.`,
  ]);
}
