import { fileURLToPath } from 'node:url';
import { expect } from 'chai';
import ts from 'typescript';

const fixture = fileURLToPath(new URL('usage.ts', import.meta.url));
const configuration = fileURLToPath(new URL('../../tsconfig.json', import.meta.url));
const host = ts.createCompilerHost({});

describe('The types', () => {
  const plain = { exactOptionalPropertyTypes: false, noUncheckedIndexedAccess: false };
  for (const [title, changes] of Object.entries({ strict: plain, 'the strictest': {} })) {
    it(`infer what usage.ts expects and refuse its mistakes, in ${title} mode`, () => {
      const { options } = ts.getParsedCommandLineOfConfigFile(configuration, changes, ts.sys);
      const program = ts.createProgram([fixture], options);
      const diagnostics = ts.getPreEmitDiagnostics(program, program.getSourceFile(fixture));
      expect(options.strict).to.equal(true);
      expect(ts.formatDiagnostics(diagnostics, host)).to.equal('');
    }).timeout(120_000);
  }
});
