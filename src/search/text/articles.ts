const ENGLISH = 'the a an';
const NORWEGIAN = 'den det en et ei';

/** By language. One that ends in an apostrophe is joined to its word. */
const ARTICLES: Readonly<Record<string, string>> = {
  en: ENGLISH,
  de: 'der die das ein eine',
  fr: "le la les l' un une",
  es: 'el la los las un una unos unas',
  it: "il lo la i gli le l' un uno una un'",
  pt: 'o a os as um uma uns umas',
  gl: 'o a os as un unha',
  ca: "el la els les l' un una",
  nl: "de het een 't",
  af: "die 'n",
  sv: 'den det en ett',
  da: 'den det en et',
  no: NORWEGIAN,
  nb: NORWEGIAN,
  nn: `${NORWEGIAN} ein eit`,
  hu: 'a az egy',
  ro: 'un o',
  el: 'ο η το οι τα ένας μια μία ένα',
  eo: 'la',
  ga: 'an na',
  cy: 'y yr',
  tl: 'ang',
};

/** "A is for Alibi" and "A to Z" begin with a letter, and "Los Angeles" is a name. */
const NO_ARTICLE = /^(?:a (?:is|to z|&|b c)\b|l[oa]s (?:angeles|ángeles|vegas)\b)/i;
const ARABIC_ARTICLE = /^ال(?=\p{L}{2})/u;

function leading(articles: string): RegExp {
  const forms = articles.split(' ').map((word) => (word.endsWith("'") ? word : `${word} `));
  return new RegExp(`^["“„«‘¿¡[(]? ?(?:${forms.join('|').replaceAll("'", "['’ʼ]")})`, 'i');
}

// Many an English title is filed under the wrong language, and no other language has "the".
const PATTERNS = new Map(
  Object.entries(ARTICLES).map(([code, all]) => [code, leading(`the ${all}`)]),
);
const THE = leading('the');

/** "Die" is an article in "Die Verwandlung", but not in "Die Trying". */
export function withoutArticle(title: string, language = 'en'): string {
  const pattern = language === 'ar' ? ARABIC_ARTICLE : (PATTERNS.get(language) ?? THE);
  const article = pattern.exec(title)?.[0];
  if (!article || NO_ARTICLE.test(title)) return title;
  const rest = title.slice(article.length);
  return /[\p{L}\p{N}]/u.test(rest) ? rest : title;
}
