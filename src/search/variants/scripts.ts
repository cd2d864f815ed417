import {
  startingWith,
  type TermRange,
  termId,
  UNKNOWN,
  type Vocabulary,
} from '../segment/vocabulary.js';
import { hanForms } from './han.js';

const FIRST_ARABIC = '\u0600';
const HANGUL = /[가-힣]/;
const ARABIC = /^\p{sc=Arabic}{3}/u;
/** `The`, alone and after `and`, `with` and `for`. */
const ARABIC_ARTICLES = ['وال', 'بال', 'لل', 'ال'];
const KANA_SIZES = ['ぁあ', 'ぃい', 'ぅう', 'ぇえ', 'ぉお', 'っつ', 'ゃや', 'ゅゆ', 'ょよ', 'ゖけ'];

const hangulTerms = new WeakMap<Vocabulary, readonly number[]>();

/**
 * The other terms that readers of its script take for the same word, such as its traditional
 * Chinese form.
 */
export function alikeTerms(vocabulary: Vocabulary, term: string): number[] {
  if (term < FIRST_ARABIC) return [];
  return termsOfScript(vocabulary, term).filter((id) => id !== UNKNOWN && vocabulary[id] !== term);
}

function termsOfScript(vocabulary: Vocabulary, term: string): number[] {
  if (HANGUL.test(term)) return containing(vocabulary, term);
  if (ARABIC.test(term)) return withAnyArticle(term).map((word) => termId(vocabulary, word));
  return inAnyForm(vocabulary, term);
}

/** Korean joins nouns to each other and to their particles. */
function containing(vocabulary: Vocabulary, term: string): number[] {
  let ids = hangulTerms.get(vocabulary);
  if (!ids) {
    const found: number[] = [];
    vocabulary.forEach((word, id) => {
      if (HANGUL.test(word)) found.push(id);
    });
    hangulTerms.set(vocabulary, found);
    ids = found;
  }
  return ids.filter((id) => vocabulary[id]?.includes(term));
}

function withAnyArticle(term: string): string[] {
  const article = ARABIC_ARTICLES.find(
    (start) => term.startsWith(start) && term.length > start.length + 2,
  );
  const noun = term.slice(article?.length ?? 0);
  return [noun, ...ARABIC_ARTICLES.map((start) => start + noun)];
}

/** Follows only the spellings that some term starts with, since there may be very many. */
function inAnyForm(vocabulary: Vocabulary, term: string): number[] {
  let heads: { head: string; range?: TermRange }[] = [{ head: '' }];
  for (const character of term) {
    const forms = [...(KANA_SIZES.find((pair) => pair.includes(character)) ?? hanForms(character))];
    heads = heads
      .flatMap(({ head, range }) =>
        forms.map((form) => ({
          head: head + form,
          range: startingWith(vocabulary, head + form, range),
        })),
      )
      .filter(({ range }) => range.start < range.end);
  }
  return heads.map(({ head, range }) => termId(vocabulary, head, range));
}
