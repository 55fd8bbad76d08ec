import type { Report } from '../../../activities/reporting/gather';
import { html } from './html';
import { checkSection, fillSection, rejectSection } from './quality';
import { reconciliationSection } from './reconciliation';
import { runSection } from './run-graph';
import { STYLES } from './styles';
import { trendSection } from './trends';
import { headlineFigures, verdictBanner } from './verdict';

/** One file with no script. Its policy forbids the browser every request, whatever a file's name may hold. */
export function reportPage(report: Report): string {
  const { run, project, figures } = report;
  const when = `${run.createdAt.slice(0, 16).replace('T', ' ')} UTC`;
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta
          http-equiv="Content-Security-Policy"
          content="default-src 'none'; style-src 'unsafe-inline'; img-src data:"
        />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <link rel="icon" href="data:," />
        <title>${run.partner}: claims up to ${run.inputs.shard}</title>
        <style>
          ${STYLES}
        </style>
      </head>
      <body>
        <main>
          <header>
            <h1>${run.partner} <span>claims quality report</span></h1>
            <p>Deliveries up to ${run.inputs.shard} · project ${project} · run of ${when}</p>
          </header>
          ${[
            verdictBanner(report),
            headlineFigures(report),
            reconciliationSection(run),
            trendSection(figures),
            checkSection(run.checks),
            rejectSection(figures),
            fillSection(figures),
            runSection(run),
          ]}
          <footer>
            Counts and totals only: this page holds no member, claim or record. Run by Burnish ${run.productVersion}.
          </footer>
        </main>
      </body>
    </html>`.markup;
}
