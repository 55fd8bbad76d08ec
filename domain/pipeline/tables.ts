import { z } from 'zod';
import { isKind, type Kind } from '../sql/kinds';

/** All that a workflow knows of a table: where its description is stored, relative to the home, and its size. */
export const tableRefSchema = z.object({ url: z.string(), rows: z.number() });
export type TableRef = z.infer<typeof tableRefSchema>;

/** Tables by the names that relations use for them. */
export type Tables = Readonly<Record<string, TableRef>>;

const partSchema = z.object({
  url: z.string(),
  /** Of those that count. */
  rows: z.number(),
  /** Columns of the table that this part lacks. They read as NULL. */
  missing: z.array(z.string()).optional(),
  /** Rows do not count if their value of this column is in these parts, which have no other. */
  except: z.object({ column: z.string(), parts: z.array(z.object({ url: z.string(), rows: z.number() })) }).optional(),
});
export type Part = z.infer<typeof partSchema>;

/** A table is a list of parts. Neither the list nor a part ever changes. */
export const storedTableSchema = z.object({
  format: z.literal(1),
  columns: z.record(z.string(), z.custom<Kind>(isKind)),
  parts: z.array(partSchema),
});
export type StoredTable = z.infer<typeof storedTableSchema>;

/** Everything that reading a table takes. */
export const partsNeeded = ({ parts }: StoredTable): Part[] =>
  parts.flatMap((part) => [part, ...(part.except?.parts ?? [])]);

/** Where tables are written: a dataset of a project, and whose they are within it. */
export interface Dataset {
  readonly project: string;
  readonly name: string;
  readonly owner: string;
}
