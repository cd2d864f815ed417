import type { Source } from '../config/config.js';
import { connectFolder } from './folder/connect-folder.js';
import type { FolderParts } from './folder/folder-upstream.js';
import {
  createUpstream,
  type Outcome,
  type UpstreamDependencies,
} from './remote/create-upstream.js';
import { FeedParser } from './remote/feed-parser.js';
import type { Upstream } from './upstream.js';

export interface ConnectorParts
  extends Omit<UpstreamDependencies, 'parser' | 'observe'>,
    FolderParts {
  readonly observe?: (slug: string, outcome: Outcome) => void;
}

/** The one place that knows which kinds of source there are. It owns what they share. */
export interface Connector {
  connect(source: Source): Upstream;
  close(): Promise<void>;
}

export function createConnector({ observe, ...parts }: ConnectorParts): Connector {
  const parser = new FeedParser();
  return {
    connect: (source) =>
      source.path
        ? connectFolder(source, source.path, parts)
        : createUpstream(source, {
            ...parts,
            parser,
            observe: (outcome) => observe?.(source.slug, outcome),
          }),
    close: () => parser.close(),
  };
}
