// The entry point of a worker that scans blocks of delimited text.
import { serveBlocks } from '../columns/threads';
import { DelimitedScanner, type DelimitedNotes, type DelimitedSettings } from './scanner';

serveBlocks<DelimitedSettings, DelimitedNotes>(setup => new DelimitedScanner(setup));
