// The entry point of a worker that scans blocks of delimited text.
import { SplittingScanner } from '../columns/scanner';
import { serveBlocks } from '../columns/threads';
import { DelimitedSplitter } from './scanner';

serveBlocks(setup => new SplittingScanner(setup, new DelimitedSplitter(setup.wasmModule)));
