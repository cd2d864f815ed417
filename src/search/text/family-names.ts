// All words here are folded.

const wordSet = (words: string): ReadonlySet<string> => new Set(words.split(/\s+/));

const CHINESE = wordSet(`bai cai cao chang chen cheng cui deng ding dong du fan fang feng fu gao gu
  guo han hao he hu huang jia jiang jin lao li liang liao lin liu lu luo ma mao meng mo pan peng qian
  qin qiu ren shen shi song su sun tan tang tian wang wei wu xia xiao xie xu xue yan yang yao ye yu
  yuan zeng zhang zhao zheng zhong zhou zhu`);
const KOREAN = wordSet(
  'bae cho choi chung han hwang jang jeong jung kim lee oh park seo shin yoon',
);
const VIETNAMESE = wordSet('nguyen pham tran');
const JAPANESE = wordSet(`abe akutagawa araki arakawa dazai endo fujimoto fujita hasegawa hayashi
  higashino ikeda inoue isayama ishida ishiguro ito kato kawabata kawaguchi kawahara kawakami kimura
  kirino kishimoto kobayashi kondo kubo matsumoto minato mishima miura miyabe miyazaki miyazawa mori
  murakami murata nakamura natsume oda oe ogawa otomo saito sasaki sato shimizu suzuki takahashi
  takeuchi tanaka tanizaki tezuka togashi toriyama urasawa watanabe yamada yamaguchi yamamoto
  yokomizo yoshida yoshikawa yoshimoto`);
const HUNGARIAN_GIVEN =
  wordSet(`antal arpad attila bela dezso endre ferenc frigyes gabor geza gyorgy
  gyula imre istvan janos jeno jozsef kalman lajos laszlo magda mihaly miklos mor sandor zoltan
  zsigmond zsuzsa`);
const SPANISH = wordSet(`alvarez blasco cabrera diaz dominguez fernandez garcia gomez gonzalez
  gutierrez hernandez jimenez lopez martinez menendez moreno munoz nunez pardo perez ramirez
  rodriguez romero ruiz sanchez torres vargas vazquez`);

const PINYIN =
  /^(?:(?:[zcs]h|tz|[bpmfdtnlgkhjqxrzcsyw])(?:[aeiou]|a[io]|ei|ou|i[aeu]|iao|u[aeio]|uai)(?:ng?)?){1,2}$/;
const ROMAJI = /^(?:(?:[kgsztdnhbpmr]y?|[sc]h|ts|kk|tt|[fjwy])?[aiueo]|n(?![aiueoy]))+$/;
const KOREAN_SYLLABLE =
  /^(?:[cs]h|[bdghjkmnstwy])?(?:[wy]?(?:a|ae|e|ee|eo|eu|i|o|oo|ou|u))(?:ng|[klmn])?$/;
const KOREAN_GIVEN = /^(?:kang|\p{L}{2,6}-\p{L}{2,5})$/u;

/** As "Liu Cixin", "Shin Kyung Sook", "Nguyễn Nhật Ánh" and "Márai Sándor" do. */
export function leadsWithFamilyName(words: readonly string[]): boolean {
  const [first = '', second = '', third = ''] = words;
  if (VIETNAMESE.has(first)) return words.length > 1;
  if (words.length !== 2)
    return (
      words.length === 3 &&
      KOREAN.has(first) &&
      [second, third].every((word) => KOREAN_SYLLABLE.test(word))
    );
  if (HUNGARIAN_GIVEN.has(second)) return !HUNGARIAN_GIVEN.has(first);
  if (JAPANESE.has(first)) return !JAPANESE.has(second) && isRomaji(second);
  if (CHINESE.has(second) || KOREAN.has(second)) return false;
  if (KOREAN.has(first) && KOREAN_GIVEN.test(second)) return true;
  return CHINESE.has(first) && PINYIN.test(second.replace('-', ''));
}

/** Whether it could be Japanese in Latin letters. */
export function isRomaji(word: string): boolean {
  return word.length <= 20 && ROMAJI.test(word);
}

/** Whether it is likely the first of two surnames, as in "García Márquez". */
export function isSpanishSurname(word: string): boolean {
  return SPANISH.has(word);
}
