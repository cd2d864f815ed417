import { koboTime } from './time.js';

// An entitlement is the store's word for a book that a Kobo may have.

const NO_GENRE = '00000000-0000-0000-0000-000000000001';

export function entitlement(id: string, now: number, isRemoved = false): object {
  const time = koboTime(now);
  return {
    ...{ Id: id, RevisionId: id, CrossRevisionId: id },
    ...{ Created: time, LastModified: time, ActivePeriod: { From: time } },
    ...{ Accessibility: 'Full', Status: 'Active', OriginCategory: 'Imported' },
    ...{ IsRemoved: isRemoved, IsHiddenFromArchive: false, IsLocked: false },
  };
}

/** `details` are the fields that describe the book. */
export function bookMetadata(
  id: string,
  details: object,
  file?: { url: string; size: number },
): object {
  return {
    ...{ EntitlementId: id, RevisionId: id, CrossRevisionId: id, WorkId: id },
    ...details,
    DownloadUrls: file
      ? [{ Format: 'KEPUB', Url: file.url, Size: file.size, Platform: 'Generic' }]
      : [],
    ...{ Categories: [NO_GENRE], Genre: NO_GENRE, ExternalIds: [], PhoneticPronunciations: {} },
    CurrentDisplayPrice: { CurrencyCode: 'USD', TotalAmount: 0 },
    CurrentLoveDisplayPrice: { TotalAmount: 0 },
    ...{ IsSocialEnabled: true, IsEligibleForKoboLove: false },
    ...{ IsInternetArchive: false, IsPreOrder: false },
  };
}

/** It says nothing of the book, which the reader may no longer be allowed to see. */
export function removal(id: string, now: number): object {
  return {
    BookEntitlement: entitlement(id, now, true),
    BookMetadata: bookMetadata(id, { Title: id, CoverImageId: id }),
  };
}

export function tag(id: string, name: string, books: readonly string[], now: number): object {
  const Items = books.map((RevisionId) => ({ RevisionId, Type: 'ProductRevisionTagItem' }));
  const time = koboTime(now);
  return { Tag: { Id: id, Name: name, Type: 'UserTag', Created: time, LastModified: time, Items } };
}
