import type { Availability, Link, PageStream, Price } from '../model.js';
import { timestamp } from './dates.js';
import { compact, decimal, wholeNumber } from './field-values.js';

// Each takes loose values, from a document or from the model, and keeps what both schemas allow.

/** ISO 4217, as far as the OPDS schemas list it. */
const CURRENCIES = new Set(
  `AED AFN ALL AMD ANG AOA ARS AUD AWG AZN BAM BBD BDT BGN BHD BIF BMD BND BOB BOV BRL BSD BTN BWP
  BYN BZD CAD CDF CHE CHF CHW CLF CLP CNY COP COU CRC CUC CUP CVE CZK DJF DKK DOP DZD EGP ERN ETB
  EUR FJD FKP GBP GEL GHS GIP GMD GNF GTQ GYD HKD HNL HRK HTG HUF IDR ILS INR IQD IRR ISK JMD JOD
  JPY KES KGS KHR KMF KPW KRW KWD KYD KZT LAK LBP LKR LRD LSL LYD MAD MDL MGA MKD MMK MNT MOP MRU
  MUR MVR MWK MXN MXV MYR MZN NAD NGN NIO NOK NPR NZD OMR PAB PEN PGK PHP PKR PLN PYG QAR RON RSD
  RUB RWF SAR SBD SCR SDG SEK SGD SHP SLL SOS SRD SSP STN SVC SYP SZL THB TJS TMT TND TOP TRY TTD
  TWD TZS UAH UGX USD USN UYI UYU UZS VEF VES VND VUV WST XAF XCD XDR XOF XPF YER ZAR ZMW
  ZWL`.split(/\s+/),
);

const STATES = ['available', 'unavailable', 'reserved', 'ready'] as const;

type Fields = Readonly<Record<string, unknown>> | undefined;

const textOf = (value: unknown): string => (typeof value === 'string' ? value.trim() : '');

export function price(amount: unknown, currencyCode: unknown): Price | undefined {
  const value = decimal(amount) ?? -1;
  const currency = textOf(currencyCode).toUpperCase();
  return value >= 0 && value < 1e15 && CURRENCIES.has(currency) ? { value, currency } : undefined;
}

export function availability(fields: Fields): Availability | undefined {
  const name = textOf(fields?.state ?? fields?.status).toLowerCase();
  const state = STATES.find((each) => each === name);
  if (!state) return undefined;
  const [since, until] = [fields?.since, fields?.until].map((date) => timestamp(textOf(date)));
  return compact({ state, since, until });
}

export function holds(fields: Fields): Link['holds'] {
  return fields && unlessEmpty(wholeNumbers(fields, ['total', 'position']));
}

export function copies(fields: Fields): Link['copies'] {
  return fields && unlessEmpty(wholeNumbers(fields, ['total', 'available']));
}

export function pageStream(pages: unknown, read: unknown, date: unknown): PageStream | undefined {
  const count = wholeNumber(pages);
  if (count === undefined) return undefined;
  return compact({ count, lastRead: wholeNumber(read), lastReadDate: timestamp(textOf(date)) });
}

export function unlessEmpty<T extends object>(fields: T): T | undefined {
  const present = compact(fields);
  return Object.keys(present).length ? present : undefined;
}

function wholeNumbers(fields: Fields, names: string[]): Record<string, number | undefined> {
  return Object.fromEntries(names.map((name) => [name, wholeNumber(fields?.[name])]));
}
