// The only way to make markup. Whatever is put into it is escaped, unless it is markup already.

export class Html {
  constructor(readonly markup: string) {}
}

export type Content = Html | string | number | false | null | undefined | readonly Content[];

function render(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (content === false || content === null || content === undefined) return '';
  if (typeof content === 'object') return content.map(render).join('');
  return String(content).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A template's line breaks and indentation mean nothing to the page, and are left out. */
export function html(pieces: TemplateStringsArray, ...values: readonly Content[]): Html {
  return new Html(pieces.map((piece, index) => piece.replace(/\s*\n\s*/g, ' ') + render(values[index])).join(''));
}

/** The first `labels` columns are text, and the others numbers. */
export function table(headings: readonly string[], rows: readonly Html[], labels = 1): Html {
  const cells = headings.map((heading, index) => html`<th class="${index < labels ? 'text' : ''}">${heading}</th>`);
  return html`<div class="scroll">
    <table>
      <thead>
        <tr>
          ${cells}
        </tr>
      </thead>
      <tbody>
        ${rows}
      </tbody>
    </table>
  </div>`;
}

export function row(labels: readonly Content[], numbers: readonly Content[], style = ''): Html {
  return html`<tr class="${style}">
    ${labels.map((cell) => html`<td class="text">${cell}</td>`)}${numbers.map((cell) => html`<td>${cell}</td>`)}
  </tr>`;
}

export function section(id: string, title: string, lead: Content, body: Content): Html {
  return html`<section id="${id}">
    <h2>${title}</h2>
    <p class="lead">${lead}</p>
    ${body}
  </section>`;
}

export const folded = (summary: Content, body: Content): Html =>
  html`<details>
    <summary>${summary}</summary>
    ${body}
  </details>`;
