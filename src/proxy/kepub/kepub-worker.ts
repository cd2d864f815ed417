import { workerData } from 'node:worker_threads';
import { writeKepub } from './write-kepub.js';

const { epubPath, kepubPath } = workerData as { epubPath: string; kepubPath: string };
await writeKepub(epubPath, kepubPath);
