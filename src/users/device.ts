export const DEVICE_KINDS = ['koreader', 'kobo', 'kindle', 'other'] as const;
export const DEVICE_FORMATS = ['epub', 'kepub', 'azw3', 'mobi', 'pdf'] as const;

export type DeviceKind = (typeof DEVICE_KINDS)[number];
export type DeviceFormat = (typeof DEVICE_FORMATS)[number];

/** What a reader chooses for a device. */
export interface DeviceSettings {
  readonly name: string;
  /** Decides only which steps its page shows. */
  readonly kind?: DeviceKind;
  /** Offered first. */
  readonly format?: DeviceFormat;
  readonly email?: string;
  /** The ids of the shelves that are synced or mailed to it. */
  readonly shelves?: readonly string[];
}

/** A reader's named token. Part of the store format. */
export interface Device extends DeviceSettings {
  readonly id: string;
  /** The id of its reader. */
  readonly reader: string;
  readonly token: string;
  readonly createdAt: number;
}
