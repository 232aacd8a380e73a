import ts from 'typescript';
import { expect, test } from 'vitest';

// Vitest does not check types, so the compiler is run on the programs beside this file.
test('the types accept the right programs, and refuse the wrong ones', () => {
  const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, '.');
  const files = ['test/types/released.ts', 'test/types/language.ts'];
  const program = ts.createProgram(files, { ...options, rootDir: '.', noEmit: true });
  const diagnostics = files.flatMap((file) => {
    const source = program.getSourceFile(file)!;
    return [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)];
  });
  expect(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options))).toBe('');
});
