// cleanse: load each file, normalise, cleanse, map to activities, save, and mark the batch done.
import { z } from 'zod';
import { savedBatchSchema } from '../../domain/cleanse/batch';
import { fileKindsOf, STANDARD_FORMAT } from '../../domain/cleanse/formats';
import { type CleanseModels, cleanseModels } from '../../domain/cleanse/models';
import { rejectsTable, rowsTable } from '../../domain/cleanse/normalise';
import { commonMark } from '../../domain/cleanse/spelling';
import { loadedSchema } from '../../domain/layout/layout';
import { REJECT_FIELDS } from '../../domain/layout/rejects';
import { compareText } from '../../domain/objects';
import type { GraphNode, Outputs } from '../../domain/pipeline/graph';
import type { TableRef, Tables } from '../../domain/pipeline/tables';
import type { ProcessorContext } from '../context';
import type { Job } from '../job';
import { modelProcessor, tablesAtHand } from '../model-processor';
import { loadBatchFile, type LoadedBatchFile, loadedFileSchema } from './load-batch-file';
import { resolveRun, type Run, runParamsSchema } from './run';
import { finishBatch, saveBatch } from './save-batch';
import { sortFiles } from './sort-files';

const LOAD = 'load-';

function loadedFiles(inputs: Outputs): LoadedBatchFile[] {
  return Object.entries(inputs)
    .filter(([name]) => name.startsWith(LOAD))
    .map(([, { result }]) => loadedFileSchema.parse(result))
    .sort((left, right) => compareText(left.rows.url, right.rows.url))
    .sort((left, right) => compareText(left.input.url, right.input.url));
}

/** All the files of each kind as one table, and their rejects as another. */
async function tablesByKind({ source, dataset }: Run, { inputs, warehouse }: ProcessorContext): Promise<Tables> {
  const tables: Record<string, TableRef> = {};
  for (const { name, layout } of fileKindsOf(source)) {
    const files = loadedFiles(inputs).filter(({ kind }) => kind === name);
    const columns = loadedSchema(layout);
    const [rows, rejects] = [files.map((file) => file.rows), files.map((file) => file.rejects)];
    tables[rowsTable(name)] = await warehouse.combine(rowsTable(name), rows, columns, dataset);
    tables[rejectsTable(name)] = await warehouse.combine(
      rejectsTable(name),
      rejects,
      { ...columns, ...REJECT_FIELDS },
      dataset,
    );
  }
  return tables;
}

export const cleanseJob: Job = {
  async plan(rawInput, context) {
    const startedAt = new Date().toISOString();
    const run = resolveRun(rawInput, context);
    const { source, batch } = run;
    // A fault in a source's own mapping shows here, before any file is read.
    cleanseModels(source, batch);
    const { files, dropFolder, warnings } = await sortFiles(run);
    if (!run.hasOwnFormat && batch.layoutFormat !== STANDARD_FORMAT) {
      warnings.unshift(
        `sourceFormats has no format ${batch.layoutFormat} of ${source.name}, so the standard layout was read.`,
      );
    }
    const loads = files.map((file, index): GraphNode => ({
      name: `${LOAD}${index + 1}`,
      label: `Load ${file.file.name}`,
      workflow: 'loadFile',
      needs: [],
      params: file,
    }));
    const loadNames = loads.map(({ name }) => name);
    return {
      label: `Cleanse ${source.name} batch ${batch.batch} of ${batch.customer}`,
      params: { startedAt, dropFolder },
      nodes: [
        ...loads,
        { name: 'normalise', label: 'Normalise', needs: loadNames },
        { name: 'cleanse', label: 'Cleanse', needs: [...loadNames, 'normalise'] },
        { name: 'map', label: 'Map to activities', needs: ['cleanse'] },
        { name: 'save', label: 'Save', needs: [...loadNames, 'cleanse', 'map'], params: warnings },
        { name: 'done', label: 'Write the .done file', needs: ['save'] },
      ],
    };
  },

  async process({ input, params: rawParams, node }, context) {
    const run = resolveRun(input, context);
    const params = runParamsSchema.parse(rawParams);
    const { inputs } = context;
    const decimalMark = run.source.decimalMark ?? commonMark(loadedFiles(inputs).map((file) => file.decimalMark));
    const models = (): CleanseModels => cleanseModels(run.source, run.batch, decimalMark);
    switch (node.name) {
      case 'normalise':
        return modelProcessor(node, [models().normalised], await tablesByKind(run, context), run.dataset).run(context);
      case 'cleanse':
        return modelProcessor(node, [models().cleansed], {}, run.dataset).run(context);
      case 'map':
        return modelProcessor(node, [models().activities], {}, run.dataset).run(context);
      case 'save': {
        const warnings = z.array(z.string()).parse(node.params);
        const work = { files: loadedFiles(inputs), tables: tablesAtHand({}, inputs), warnings };
        return { tables: {}, result: await saveBatch(run, params, work, context) };
      }
      case 'done':
        return {
          tables: {},
          result: await finishBatch(run, params, savedBatchSchema.parse(inputs.save?.result), context),
        };
      default:
        return loadBatchFile(node, run).run(context);
    }
  },
};
