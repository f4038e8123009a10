import { serveBlocks } from '../columns/threads';
import { JsonScanner, type JsonNotes, type JsonSettings } from './scanner';

serveBlocks<JsonSettings, JsonNotes>(setup => new JsonScanner(setup));
