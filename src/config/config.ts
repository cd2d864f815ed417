/** The validated settings, with every default filled in. Durations are in milliseconds. */
export interface Config {
  readonly server: ServerConfig;
  readonly search: { readonly timeout: number };
  readonly storage: StorageConfig;
  readonly wanted: { readonly webhook?: string };
  /** Absent unless it is enabled. */
  readonly openLibrary?: OpenLibraryConfig;
  /** Absent unless mail is set up. */
  readonly smtp?: SmtpConfig;
  readonly convert: ConvertConfig;
  readonly sources: readonly Source[];
  /** What a source has unless it says otherwise. */
  readonly sourceDefaults: Pick<Source, 'pageSize' | 'interval' | 'checkNew'>;
  readonly debug: boolean;
}

export interface ServerConfig {
  /** Absent for all interfaces. */
  readonly host?: string;
  readonly port: number;
  readonly title: string;
  /** The owner's login. */
  readonly auth?: Password & { readonly username: string };
  /** In lower case. A trusted single sign-on proxy names the user in it. */
  readonly authHeader?: string;
  /** 0 leaves a source's feeds unpaged. */
  readonly pageSize: number;
  readonly tokens: readonly string[];
  /** Readers besides the owner, who is `auth`. */
  readonly users: readonly User[];
  /** Without a trailing slash. */
  readonly baseUrl?: string;
  readonly trustProxy: boolean | number | string;
  readonly secret?: string;
  readonly contact?: string;
  /** Absolute. A folder that is added in the browser must lie below one of them. */
  readonly folderRoots: readonly string[];
}

/** The file spells a password out. Of one that was set in the browser, only a hash is kept. */
export interface Password {
  readonly password?: string;
  readonly passwordHash?: string;
}

export interface User extends Password {
  /** It outlives a rename. For a user of the file it is their name. */
  readonly id: string;
  readonly name: string;
  /** Where it is set, for messages: `users[1]`. Absent for one who was added in the browser. */
  readonly configKey?: string;
  readonly tokens: readonly string[];
  /** The slugs that they may see. Absent for all. */
  readonly sources?: readonly string[];
  /** A query whose hits they may not see. */
  readonly hide?: string;
}

/** An e-ink keyboard capitalises the first letter, so people's names are compared in this form. */
export function foldName(name: string): string {
  return name.normalize().toLowerCase();
}

/** Without one, the server is open to everyone. */
export function hasLogin({ auth, users }: ServerConfig): boolean {
  return auth !== undefined || users.length > 0;
}

export interface SmtpConfig {
  /** With its login. */
  readonly url: string;
  readonly from: string;
}

/** The bare address, which a reader has to approve at Amazon. Undefined while mail is off. */
export function senderOf({ smtp }: Pick<Config, 'smtp'>): string | undefined {
  return smtp?.from.replace(/.*<|>/g, '');
}

/** Read it through `conversionCommand`, which has the defaults. */
export interface ConvertConfig {
  readonly enabled?: boolean;
  readonly command?: string;
}

/** Undefined while conversion is off. */
export function conversionCommand({ convert }: Config): string | undefined {
  return convert.enabled ? (convert.command ?? 'ebook-convert') : undefined;
}

/** Neither has a trailing slash. */
export interface OpenLibraryConfig {
  readonly url: string;
  readonly coversUrl: string;
}

export interface StorageConfig {
  readonly dir: string;
  readonly url?: string;
  /** Read these two through `keptStorage`, which has their defaults. */
  readonly keepDir?: string;
  readonly keepLimit?: number;
}

/** Each level keeps on disk what the one before it does, and more. */
export const KEEP_LEVELS = ['none', 'used', 'covers', 'all'] as const;
export type KeepLevel = (typeof KEEP_LEVELS)[number];

export interface Credentials {
  readonly username: string;
  readonly password: string;
}

export interface Source {
  readonly name: string;
  readonly slug: string;
  /** Set by the registry of sources, not by the config. */
  readonly lastingSlug?: string;
  readonly formerSlugs?: readonly string[];
  /** Where it is set, for messages: `feeds[2]`. Absent for one that was added in the browser. */
  readonly configKey?: string;
  /** Of one that was added in the browser. It outlives a new name and a new address. */
  readonly id?: string;
  /** Normalised by `URL`; a login that stood in it has moved to `auth`. */
  readonly url: string;
  /** A folder of book files, absolute. Its `url` is then a made-up origin, which no path is in. */
  readonly path?: string;
  readonly auth?: Credentials;
  /** Names are in lower case. */
  readonly headers: Readonly<Record<string, string>>;
  readonly pollDepth: number | 'auto';
  /** Its own, else the server's; 0 is unpaged. */
  readonly pageSize: number;
  /** 0 is all. */
  readonly maxPaginate: number;
  readonly interval: number;
  /** How often, at most, a reader's visit looks for arrivals; 0 is never. */
  readonly checkNew: number;
  readonly maxBooks: number;
  readonly keep: KeepLevel;
  /** A query whose hits in this source stay out of the library. */
  readonly exclude?: string;
}
