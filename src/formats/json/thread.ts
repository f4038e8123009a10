import { SplittingScanner } from '../columns/scanner';
import { serveBlocks } from '../columns/threads';
import { JsonSplitter } from './scanner';

serveBlocks(setup => new SplittingScanner(setup, new JsonSplitter(setup)));
