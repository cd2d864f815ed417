import { Gauge, type Registry } from 'prom-client';

export interface GaugeName {
  /** Without `opds_`. */
  readonly name: string;
  readonly help: string;
  readonly labelNames?: readonly string[];
}

type Series = readonly [labels: Readonly<Record<string, string>>, value: number];

/** A gauge whose series are read anew at each scrape. */
export function addGauge(
  registry: Registry,
  { name, help, labelNames = [] }: GaugeName,
  read: () => readonly Series[],
): void {
  const gauge = new Gauge({
    name: `opds_${name}`,
    help,
    labelNames,
    registers: [registry],
    collect(): void {
      gauge.reset();
      for (const [labels, value] of read()) gauge.set(labels, value);
    },
  });
}
