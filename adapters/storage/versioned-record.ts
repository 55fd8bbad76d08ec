import type { z } from 'zod';
import type { Home } from './home';

export interface Versioned<T> {
  readonly version: number;
  readonly value: T;
}

/**
 * A small record that changes by compare-and-swap: a writer creates the file of the next version, which only one can.
 * Disks, GCS and S3 all offer that.
 */
export class VersionedRecord<T extends { readonly format: number }> {
  constructor(
    private readonly home: Home,
    private readonly folder: string,
    private readonly schema: z.ZodType<T>,
  ) {}

  pathOf(version: number): string {
    return `${this.folder}/${String(version).padStart(8, '0')}.json`;
  }

  /** Oldest first. */
  async versions(): Promise<number[]> {
    const names = (await this.home.list(this.folder)).map((path) => path.slice(this.folder.length + 1));
    return names
      .filter((name) => /^\d+\.json$/.test(name))
      .map((name) => Number.parseInt(name, 10))
      .sort((left, right) => left - right);
  }

  at(version: number): Promise<T | undefined> {
    return this.home.read(this.pathOf(version), this.schema);
  }

  async latest(): Promise<Versioned<T> | undefined> {
    const version = (await this.versions()).at(-1);
    if (version === undefined) return undefined;
    const value = await this.at(version);
    return value ? { version, value } : this.latest();
  }

  /** `change` runs again if another writer came first. Giving back the current value writes nothing. */
  async update(change: (current: T | undefined) => T | Promise<T>): Promise<Versioned<T>> {
    for (;;) {
      const current = await this.latest();
      const value = await change(current?.value);
      if (current && value === current.value) return current;
      const version = (current?.version ?? 0) + 1;
      if (await this.home.create(this.pathOf(version), value)) return { version, value };
    }
  }
}
