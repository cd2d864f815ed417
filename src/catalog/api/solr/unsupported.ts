import { refusal } from '../parameters.js';

/** Solr's parameters that change which books or counts it gives, and the values that don't. */
const UNSUPPORTED: readonly (readonly [name: RegExp, harmless?: RegExp])[] = [
  [
    /^(group|expand|stats|mlt|terms|suggest|tv|clustering|lowercaseOperators|mm\.autoRelax)$/,
    /^(false|off|no)$/i,
  ],
  [/^(f\.\w+\.)?facet\.(pivot|interval|heatmap|date|matches)$/],
  [/^(f\.\w+\.)?facet\.(exists|range\.hardend)$/, /^(false|off|no)$/i],
  [/^(f\.\w+\.)?facet\.range\.other$/, /^none$/],
  [/^(f\.\w+\.)?facet\.range\.include$/, /^lower$/],
  [/^json($|\.(?!nl$|wrf$))/],
  [/^(cursorMark|shards|collection|ids?|elevateIds|excludeIds|useParams|f\.\w+\.qf)$/],
  [/^qs$/, /^0$/],
  [/^uf$/, /^\*( -_query_)?$/],
  [/^qt$/, /^(\/?select|standard)$/],
];

/** These change no book and no count: at most the order of the hits, or the answer's form. */
const IGNORED = /^(pf[23]?|ps[23]?|tie|bq|bf|boost|rq|spellcheck|debug|debugQuery|json\.wrf)$/;

export function refuseUnsupported(query: URLSearchParams): void {
  for (const [name, value] of query) {
    const rule = UNSUPPORTED.find(([pattern]) => pattern.test(name));
    if (rule && value !== '' && !rule[1]?.test(value)) throw refusal(name, 'is not supported');
  }
}

export function ignoredIn(query: URLSearchParams): string[] | undefined {
  const ignored = [...query].flatMap(([name, value]) =>
    IGNORED.test(name) || (name === 'wt' && value !== 'json') ? name : [],
  );
  return ignored.length > 0 ? [...new Set(ignored)] : undefined;
}
