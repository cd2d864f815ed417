/** By Windows' primary language number, from 1. */
const LANGUAGES =
  `ar bg ca zh cs da de el en es fi fr he hu is it ja ko nl no pl pt rm ro ru hr sk sq
  sv th tr ur id uk be sl et lv lt tg fa vi hy az eu`.split(/\s+/);

export function languageOfLocale(locale: number): string | undefined {
  return LANGUAGES[(locale & 0xff) - 1];
}
