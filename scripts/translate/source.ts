import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { type Declaration, parseSync, type Span } from 'oxc-parser';

/** A name declared at the top of a source file. */
export interface Definition {
  readonly name: string;
  readonly source: Source;
  readonly node: Declaration;
  /** The doc comment above it. */
  readonly comment: string;
}

/** One parsed file of formulas, which can find any name that it declares or imports. */
export class Source {
  readonly definitions = new Map<string, Definition>();
  private readonly imports = new Map<string, { file: string; name: string }>();
  private static readonly opened = new Map<string, Source>();

  static open(file: string): Source {
    const source = Source.opened.get(file) ?? new Source(file, readFileSync(file, 'utf8'));
    Source.opened.set(file, source);
    return source;
  }

  constructor(
    readonly file: string,
    private readonly text: string,
  ) {
    const { program, comments, errors } = parseSync(file, text, { preserveParens: false });
    if (errors.length > 0) throw this.fault(errors[0].labels[0], errors[0].message);
    for (const statement of program.body) {
      if (statement.type === 'ImportDeclaration') {
        const from = resolve(dirname(file), statement.source.value.replace(/\.js$/, '.ts'));
        for (const item of statement.specifiers) {
          if (item.type !== 'ImportSpecifier' || item.imported.type !== 'Identifier') continue;
          this.imports.set(item.local.name, { file: from, name: item.imported.name });
        }
        continue;
      }
      const node = statement.type === 'ExportNamedDeclaration' ? statement.declaration : (statement as Declaration);
      if (!node) continue;
      const above = comments.find(({ end }) => end <= statement.start && !text.slice(end, statement.start).trim());
      const id = node.type === 'VariableDeclaration' ? node.declarations[0].id : 'id' in node ? node.id : undefined;
      if (id?.type !== 'Identifier') continue;
      this.definitions.set(id.name, { name: id.name, source: this, node, comment: above?.value ?? '' });
    }
  }

  find(name: string): Definition | undefined {
    const imported = this.imports.get(name);
    return imported ? Source.open(imported.file).find(imported.name) : this.definitions.get(name);
  }

  fault(at: Span, message: string): Error {
    return new Error(`${this.file}:${this.text.slice(0, at.start).split('\n').length}: ${message}`);
  }
}

/** The text after `@tag` in a doc comment, to the end of its line. */
export function tagOf({ comment }: Definition, tag: string): string | undefined {
  return new RegExp(`@${tag}\\b(.*)`).exec(comment)?.[1].trim();
}
