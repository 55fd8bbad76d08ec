#!/usr/bin/env node
import { runProgram } from './program';

// Each running query holds a thread of Node's pool, and with the default of four, file reads would stall behind them.
process.env.UV_THREADPOOL_SIZE ??= '16';

void runProgram(process.argv).then((code) => {
  process.exitCode = code;
});
