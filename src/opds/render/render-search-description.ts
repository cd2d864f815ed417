import { MediaType } from '../links.js';
import { line } from '../values/plain-text.js';
import { uriTemplate } from './uri-syntax.js';
import { XmlWriter } from './xml-writer.js';

export interface SearchTemplates {
  readonly title: string;
  readonly atomTemplate: string;
  readonly opds2Template?: string;
}

/** OpenSearch's own limit. */
const LONGEST_SHORT_NAME = 16;

export function renderSearchDescription(search: SearchTemplates): string {
  const xmlns = 'http://a9.com/-/spec/opensearch/1.1/';
  const title = line(search.title) ?? 'Catalog';
  return XmlWriter.document('OpenSearchDescription', { xmlns }, (root) => {
    root.text('ShortName', [...title].slice(0, LONGEST_SHORT_NAME).join('').trim());
    root.text('Description', `Search ${title}`);
    root.text('InputEncoding', 'UTF-8');
    root.text('OutputEncoding', 'UTF-8');
    root.element('Url', {
      type: MediaType.acquisition,
      template: uriTemplate(search.atomTemplate),
    });
    if (!search.opds2Template) return;
    // A description speaks OpenSearch's template syntax, whatever the format of the results.
    const template = search.opds2Template.replace(/\{([?&])query\}/, '$1query={searchTerms}');
    root.element('Url', { type: MediaType.opds2, template: uriTemplate(template) });
  });
}
